#include "commands/set_up.h"
#include "output/own_input.h"

namespace anechoic
{
void check_command(const CaseArguments &arguments, const Communicator &communicator,
                   Console &console)
{
  const Case settings = read_case(arguments, communicator);
  communicator.on_root([&] { require_input_is_safe(settings, false); });
  console.result(set_up(settings, communicator, console)->description);
}
} // namespace anechoic
