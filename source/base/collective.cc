#include "collective.h"

#include <stdexcept>

namespace anechoic
{
unsigned int n_ranks(MPI_Comm communicator)
{
  return dealii::Utilities::MPI::job_supports_mpi()
             ? dealii::Utilities::MPI::n_mpi_processes(communicator)
             : 1;
}

std::string first_message(const std::string &message, MPI_Comm communicator)
{
  if (n_ranks(communicator) == 1 ||
      dealii::Utilities::MPI::max(message.empty() ? 0 : 1, communicator) == 0)
    return message;
  for (const std::string &other : dealii::Utilities::MPI::all_gather(communicator, message))
    if (!other.empty())
      return other;
  return message;
}

void throw_if_any(const std::string &complaint, MPI_Comm communicator)
{
  if (const std::string first = first_message(complaint, communicator); !first.empty())
    throw std::invalid_argument(first);
}
} // namespace anechoic
