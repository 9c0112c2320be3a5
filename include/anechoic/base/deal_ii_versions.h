#pragma once

#include <deal.II/base/config.h>

#include <deal.II/base/index_set.h>

#if DEAL_II_VERSION_GTE(9, 7, 0)
#include <deal.II/numerics/solution_transfer.h>
#else
#include <deal.II/distributed/solution_transfer.h>
#endif

#include <boost/container/small_vector.hpp>

#include <type_traits>

/// @file
/// What differs between releases of deal.II. The library and the program share this header. It is
/// not part of the interface, and may change in any release.

namespace anechoic
{

/// The MPI communicator of a Triangulation or a DoFHandler. It also serves in a deal.II without
/// MPI, for the functions of Utilities::MPI.
template <typename Mesh>
auto communicator_of(const Mesh &mesh)
{
#if DEAL_II_VERSION_GTE(9, 7, 0)
  return mesh.get_mpi_communicator();
#else
  return mesh.get_communicator();
#endif
}

/// Empties an AffineConstraints for a distributed mesh. From 9.6 on, it needs the owned DoFs too.
template <typename Constraints>
void reinit_constraints(Constraints &constraints, [[maybe_unused]] const dealii::IndexSet &owned,
                        const dealii::IndexSet &relevant)
{
#if DEAL_II_VERSION_GTE(9, 6, 0)
  constraints.reinit(owned, relevant);
#else
  constraints.reinit(relevant);
#endif
}

/// A MappingQ that shows its support points. From 9.8 on, they are written to an argument.
template <typename MappingQ>
class WithSupportPoints : public MappingQ
{
public:
  using MappingQ::MappingQ;

  /// In the hierarchic order.
  template <typename Cell>
  auto support_points_of(const Cell &cell) const
  {
#if DEAL_II_VERSION_GTE(9, 8, 0)
    boost::container::small_vector<std::decay_t<decltype(cell->vertex(0))>, 200> points;
    this->compute_mapping_support_points(cell, points);
    return points;
#else
    return this->compute_mapping_support_points(cell);
#endif
  }
};

/// The SolutionTransfer for a parallel::distributed::Triangulation. From 9.7 on, one class serves
/// all triangulations.
template <int dim, typename Vector>
#if DEAL_II_VERSION_GTE(9, 7, 0)
using DistributedTransfer = dealii::SolutionTransfer<dim, Vector>;
#else
using DistributedTransfer = dealii::parallel::distributed::SolutionTransfer<dim, Vector>;
#endif

/// From 9.7 on, a serial SolutionTransfer keeps the old values itself.
template <typename Transfer, typename Vectors>
void finish_serial_transfer(Transfer &transfer, [[maybe_unused]] const Vectors &before,
                            Vectors &after)
{
#if DEAL_II_VERSION_GTE(9, 7, 0)
  transfer.interpolate(after);
#else
  transfer.interpolate(before, after);
#endif
}
} // namespace anechoic
