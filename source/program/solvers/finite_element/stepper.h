#pragma once

#include "solvers/finite_element/water_terms.h"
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
  Stepper(const Space<dim> &elements, const Case &settings);

  void step(double time, double length);
  void transfer_state(StateArchive &archive);

  /// The DoFs of an owned cell. In a layer, they are without the incoming wave.
  dealii::Vector<double> cell_values(int cell) const;

  const Space<dim> &space;
  const HyperbolicSystem<dim> system;
  Boundaries<dim> boundaries;
  const dealii::AffineConstraints<double> constraints;
  VolumeTerms<dim> volume;

  std::optional<WaterTerms<dim>> water;
  NodalSources<dim> sources;
  /// With its ghosts.
  Vector solution;

private:
  void set_initial_state(const Case &settings);
  std::vector<int> free_components() const;
  void assemble_rhs(const Stage &stage, double time, double of_previous);

  const bool is_flow;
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
  OpenBoundary<dim> open;
  Assembly<dim> assembly;

public:
  LinearSystem<dim> equations;
};
} // namespace anechoic::finite_element
