#include "support/mpi_session.h"

#include <deal.II/base/mpi.h>

#include <array>
#include <cstdlib>
#include <string>

namespace anechoic
{
struct MpiSession::Libraries
{
  // The real arguments are withheld, since PETSc would act on flags such as --help.
  std::string program = "anechoic";
  std::array<char *, 2> arguments{program.data(), nullptr};
  int argc = 1;
  char **argv = arguments.data();
  dealii::Utilities::MPI::MPI_InitFinalize guard{argc, argv, 1};
};

MpiSession::MpiSession()
{
  // Without mpirun, Open MPI would start a daemon that only process spawning needs.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  // PETSc's handlers would turn a closed pipe or Ctrl-C into a page of its own messages.
  setenv("PETSC_OPTIONS", "-no_signal_handler", 0);
  libraries = std::make_unique<Libraries>();

  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &ranks_sharing_memory);
  MPI_Comm_free(&machine);
}

MpiSession::~MpiSession() = default;
} // namespace anechoic
