#pragma once

#include "solvers/acoustic_face.h"
#include "solvers/data_monitor.h"
#include "solvers/exact_side.h"

#include <anechoic/sbp/schemes.h>

namespace anechoic::finite_difference
{
/// The conditions on the faces of an SbpGrid, as the outside values that its schemes take.
template <int dim>
class GridFaces
{
public:
  GridFaces(const SbpGrid &box, Case &settings);

  /// Of the exact conditions.
  std::size_t memory_size() const;

  /// Of the characteristic condition on @p face; 1 for any other.
  double penalty(int face) const { return faces[face] ? faces[face]->penalty : 1; }
  std::array<bool, 6> walls() const;

  /// How much faster than the upwind flux it may damp its nodes, in units of that flux's rate.
  double excess_damping(int face) const;

  const OnFaces<double> &for_advection(double time, const double *u);
  const OnFaces<double> &for_wave(double time);

  /// Adds the rates of the memory too, which follows the fields in both vectors.
  const OnFaces<AcousticState<dim>> &for_acoustics(double time, const double *q, double *rates);

  DataMonitor monitor;

private:
  struct Face : AcousticFace<dim>
  {
    SmallVector<dim> normal;
    std::vector<SmallVector<dim>> positions; ///< empty if no wave comes in
  };

  AcousticState<dim> incoming(const Face &face, std::size_t i, double time);

  const SbpGrid &grid;
  LinearAcoustics<dim> medium;
  std::array<std::optional<Face>, 2 * dim> faces;
  std::vector<ExactSide> exact_sides;
  OnFaces<double> values;
  OnFaces<AcousticState<dim>> states;
};
} // namespace anechoic::finite_difference
