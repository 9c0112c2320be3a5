#pragma once

#include "solvers/finite_element/linear_system.h"

namespace anechoic::finite_element
{
/// What shallow water adds to the solver. Its unknowns are those of system_of(). The matrix holds
/// the bed, and fixed-point iterations bring in what is nonlinear.
template <int dim>
class WaterTerms
{
public:
  WaterTerms(const Space<dim> &elements, const VolumeTerms<dim> &volume_terms,
             const Case &settings);

  /// Sets the nodes that are not zero in @p chosen. All ranks call this together.
  void set_initial_state(const Case &settings, const Vector &chosen, Vector &solution) const;

  /// From the guess in @p solution. Throws an Error, on every rank, if the water runs dry or the
  /// iteration fails.
  /// @param past as VolumeTerms::add_water_remainder() takes it
  void solve(LinearSystem<dim> &equations, const Stage &stage, double time, const Vector &past,
             const Vector &rhs, Vector &solution) const;

  /// The still depths at the Gauss-Lobatto nodes of a cell.
  std::vector<double> depths_in(int cell) const;

  /// Turns the unknowns there into (u, P).
  void to_velocities(int cell, std::vector<AcousticState<dim>> &states) const;

  /// Over the reference depth, in the place of P; with ghosts.
  Vector still_depths;

private:
  void require_wet(const Vector &solution, double time) const;

  const Space<dim> &space;
  const VolumeTerms<dim> &volume;
  ShallowWater<dim> water;
  Place place_of_step;
  std::vector<double> node_depths; ///< of every owned DoF
};
} // namespace anechoic::finite_element
