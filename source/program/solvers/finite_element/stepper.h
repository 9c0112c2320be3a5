#pragma once

#include "solvers/finite_element/linear_system.h"
#include "solvers/nodal_sources.h"
#include "solvers/state_archive.h"

namespace anechoic::finite_element
{
/// Holds the solution, and advances it by the theta rule or BDF2. Each step starts from an
/// extrapolated guess.
template <int dim>
class Stepper
{
public:
  /// Solves the equations of a step for the last vector, which holds a guess, from the right-hand
  /// side before it. The first vector is gamma X^h with the sources, and may be overwritten.
  using Solve = std::function<void(const Stage &, double time, Vector &, const Vector &, Vector &)>;

  Stepper(const Space<dim> &elements, HyperbolicSystem<dim> linear_system, const Case &settings);

  /// Sets the initial state, from the index of each owned DoF that does not start undisturbed.
  void start(const std::function<double(unsigned int)> &initial_value, const Case &settings);

  void step(double time, double length, const Solve &solve);
  void transfer_state(StateArchive &archive);

  /// The DoFs of an owned cell. In a layer, they are without the incoming wave.
  dealii::Vector<double> cell_values(int cell) const;

  const Space<dim> &space;
  const HyperbolicSystem<dim> system;
  Boundaries<dim> boundaries;
  const dealii::AffineConstraints<double> constraints;
  VolumeTerms<dim> volume;

  NodalSources<dim> sources;
  /// With its ghosts.
  Vector solution;
  /// So many steps at the start are taken with backward Euler.
  int n_damped_steps = 0;

private:
  std::vector<int> free_components() const;
  void tabulate_profiles();

  /// The deviation from the reference state that the layers and conditions must leave alone.
  Vector expected_field() const;
  void assemble_rhs(const Stage &stage, double time, double of_previous);

  const bool uses_bdf2;
  const double chosen_theta;
  std::int64_t n_steps = 0;
  double last_length = 0;
  Vector previous;
  Vector guess;
  Vector rhs;
  Vector scratch;
  /// At the entrances, the newest first; empty if there are none.
  std::vector<Vector> waves;
  /// The steady profiles in the layers and on the open faces; empty if there are none.
  std::optional<Vector> profiles;
  OpenBoundary<dim> open;
  ExactEnds<dim> exact;

public:
  Assembly<dim> assembly;
  LinearSystem<dim> equations;
};
} // namespace anechoic::finite_element
