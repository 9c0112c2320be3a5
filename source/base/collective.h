#pragma once

#include <deal.II/base/mpi.h>

#include <string>

namespace anechoic
{
/// The first of the ranks' messages that is not empty, on every rank.
std::string first_message(const std::string &message, MPI_Comm communicator);

/// Throws std::invalid_argument on every rank if any rank has a @p complaint.
void throw_if_any(const std::string &complaint, MPI_Comm communicator);

/// One, in a program that has not started MPI.
unsigned int n_ranks(MPI_Comm communicator);
} // namespace anechoic
