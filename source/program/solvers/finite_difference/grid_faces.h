#pragma once

#include "solvers/acoustic_face.h"
#include "solvers/data_monitor.h"

#include <anechoic/sbp/schemes.h>

namespace anechoic::finite_difference
{
/// The conditions on the faces of an SbpGrid, and their data.
template <int dim>
class GridFaces
{
public:
  struct Face : AcousticFace<dim>
  {
    SmallVector<dim> normal;
    std::vector<SmallVector<dim>> positions; ///< Empty if no wave comes in.
  };

  GridFaces(const SbpGrid &box, const Case &settings);

  /// Empty for a periodic face.
  const std::optional<Face> &operator[](int face) const { return faces[face]; }

  /// The penalty of the characteristic condition on @p face, and 1 for any other.
  double penalty(int face) const { return faces[face] ? faces[face]->penalty : 1; }

  /// How much faster than the upwind flux the face may damp its nodes, in units of that flux's
  /// rate.
  double excess_damping(int face) const;

  /// The wave that comes in at node @p i of a face.
  AcousticState<dim> incoming(const Face &face, std::size_t i, double time);

  DataMonitor monitor;

private:
  const SbpGrid &grid;
  std::array<std::optional<Face>, 2 * dim> faces;
};
} // namespace anechoic::finite_difference
