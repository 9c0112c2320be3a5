#include <anechoic/base/warnings.h>

#include "messages.h"

#include <deal.II/base/mpi.h>

#include <iostream>

namespace anechoic
{
namespace
{
std::function<void(const std::string &)> &users_handler()
{
  static std::function<void(const std::string &)> handler;
  return handler;
}
} // namespace

void set_warning_handler(const std::function<void(const std::string &)> &handler)
{
  users_handler() = handler;
}

void issue_warning(const std::string &message, bool is_local)
{
  // Without MPI, MPI_COMM_WORLD lies in this namespace.
  using namespace dealii;
  if (users_handler())
    users_handler()(message);
  else if (is_local || !Utilities::MPI::job_supports_mpi() ||
           Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    print_warning(message);
}

void print_warning(const std::string &message)
{
  std::cerr << "Warning: " + message + '\n';
}
} // namespace anechoic
