#pragma once

#include "../flux_region.h"
#include "line_kernels.h"

#include <deal.II/base/aligned_vector.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace anechoic::collocated
{
/// Where a cell lies among the batches, and its faces in space.
template <int dim>
struct CellSeat
{
  std::size_t batch = 0;
  unsigned int lane = 0;
  std::array<std::vector<dealii::Tensor<1, dim>>, 2 * dim> face_points;
  std::array<std::vector<dealii::Tensor<1, dim>>, 2 * dim> face_normals; ///< of any length and sign
};

/// Each cell's part of the numerical flux on each of its faces, and how the two parts of a face are
/// joined, also across ranks.
template <int dim>
class TraceLinks
{
public:
  /// All ranks call this together, and exchange() too.
  /// @param seats of the region's cells
  /// @param n_carried how many fields the flow carries, if the traces are theirs; 0 for the
  /// solver's
  TraceLinks(const FluxRegion<dim> &region, const std::vector<CellSeat<dim>> &seats,
             std::size_t n_batches, unsigned int nodes_per_face, unsigned int n_carried);

  /// One component after the other.
  Lanes *trace(std::size_t batch, unsigned int face)
  {
    return &traces[(2 * dim * batch + face) * face_length];
  }

  void exchange();

  /// The numerical flux out of one face of a batch.
  void join(std::size_t batch, unsigned int face, Lanes *flux);

private:
  struct Link
  {
    Beyond beyond = Beyond::region;
    bool is_remote = false;
    std::size_t offset = 0; ///< of the neighbour's part or the wall's normals, in doubles
    unsigned int order = 0; ///< an index into orders
  };

  std::size_t offset_of(const CellSeat<dim> &seat, unsigned int face) const
  {
    return (2 * dim * seat.batch + face) * face_length * Lanes::size() + seat.lane;
  }

  /// How the neighbour numbers the points of a face.
  unsigned int order_between(std::vector<dealii::Tensor<1, dim>> own,
                             std::vector<dealii::Tensor<1, dim>> theirs);

  void link_ranks(const FluxRegion<dim> &region, const std::vector<CellSeat<dim>> &seats,
                  const std::vector<std::pair<std::size_t, unsigned int>> &remote_faces);

  Link &link_of(const CellSeat<dim> &seat, unsigned int face)
  {
    return links[(2 * dim * seat.batch + face) * Lanes::size() + seat.lane];
  }

  unsigned int n_nodes;
  unsigned int n_components;
  unsigned int first_momentum;
  std::size_t face_length;
  dealii::AlignedVector<Lanes> traces;
  std::vector<Link> links;
  std::vector<std::vector<unsigned int>> orders;
  std::vector<dealii::Tensor<1, dim>> wall_normals;
  std::vector<std::size_t> sent_offsets;
  dealii::LinearAlgebra::distributed::Vector<double> shared;
};
} // namespace anechoic::collocated
