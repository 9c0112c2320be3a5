#pragma once

#include <deal.II/base/mpi.h>

#include <string>

namespace anechoic
{
#ifndef DEAL_II_WITH_MPI
/// Without MPI, deal.II defines this type: globally at first, and later in its own namespace.
namespace without_mpi
{
using namespace dealii;
using Communicator = MPI_Comm;
} // namespace without_mpi
using MPI_Comm = without_mpi::Communicator;
#endif

/// The first of the ranks' messages that is not empty, on every rank.
std::string first_message(const std::string &message, MPI_Comm communicator);

/// Throws std::invalid_argument on every rank if any rank has a @p complaint.
void throw_if_any(const std::string &complaint, MPI_Comm communicator);

/// One, in a program that has not started MPI.
unsigned int n_ranks(MPI_Comm communicator);
} // namespace anechoic
