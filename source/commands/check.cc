#include "commands/set_up.h"

namespace anechoic
{
void check_command(const CaseArguments &arguments, const Communicator &communicator,
                   Console &console)
{
  console.result(set_up(read_case(arguments, communicator), communicator, console)->description);
}
} // namespace anechoic
