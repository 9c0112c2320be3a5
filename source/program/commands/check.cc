#include "commands/set_up.h"
#include "output/own_input.h"

namespace anechoic
{
void check_command(const CaseArguments &arguments, const Communicator &communicator,
                   Console &console)
{
  Warnings warnings;
  const Case request = read_case(arguments, communicator, warnings);
  communicator.on_root([&] { require_input_is_safe(request, false); });
  console.result(describe(set_up(request, communicator, warnings, console), communicator));
}
} // namespace anechoic
