#pragma once

#include "solvers/finite_element/assembly.h"
#include "solvers/finite_element/volume_terms.h"
#include "solvers/linear/preconditioners.h"
#include "solvers/linear/rebuild_rule.h"

namespace anechoic::finite_element
{
/// The equations of a step. The matrix holds the convection by the velocity of some earlier step,
/// and the rest is applied without a matrix, so it and its preconditioner can be kept for long.
template <int dim>
class LinearSystem
{
public:
  LinearSystem(const Space<dim> &elements, const HyperbolicSystem<dim> &equations,
               const Assembly<dim> &weak_form, VolumeTerms<dim> &volume_terms,
               std::vector<int> free_components, const Case &settings);
  ~LinearSystem();

  /// Newton's method from the guess in @p solution, which must hold the given velocities. One
  /// iteration is usually enough; lagging the convecting velocity instead would make long steps
  /// oscillate. Throws an Error, on every rank, if it or the linear solver does not converge.
  /// @param extra_velocity that of the guess, less the mean flow; null for linear equations
  void solve(const Stage &stage, double time, Vector *extra_velocity, const Vector &rhs,
             Vector &solution);

  /// An estimate, for this rank.
  double bytes() const;

  /// If given, it adds to its first argument a further linear term of a flow, applied to the
  /// second.
  std::function<void(Vector &, const Vector &)> add_further_term;

  /// Set this before the first step.
  bool is_direct = true;
  std::int64_t n_iterations = 0;
  std::int64_t n_builds = 0;

private:
  void solve_linearized(const Stage &stage, double time, const Vector *extra_velocity,
                        const Vector &rhs, Vector &solution);
  void rebuild(const Stage &stage, const Vector *extra_velocity);
  void measure_rows();
  std::unique_ptr<Preconditioner> make_multigrid(const Stage &stage) const;

  /// The residual of each free row over its size, so that small cells count like large ones.
  void apply_scaled(Vector &result, const Vector &field, bool as_derivative) const;

  /// The number of iterations; empty if they were too few.
  std::optional<unsigned int> iterate(const Vector &rhs, Vector &solution);

  const Space<dim> &space;
  const HyperbolicSystem<dim> &system;
  const Assembly<dim> &assembly;
  VolumeTerms<dim> &volume;
  std::vector<int> components;
  double tolerance;
  int most_iterations;
  Place place;
  Place place_of_step;

  std::unique_ptr<typename Assembly<dim>::Matrix> matrix;
  std::unique_ptr<Preconditioner> preconditioner;
  double built_for_gamma = 0;
  bool is_stale = false;
  bool convects = false;
  Vector frozen_velocity;
  Vector row_sizes;
  Vector row_scales; ///< zero in the rows that are not free
  Vector residual;
  Vector correction;
  double starting_residual = 0;
  RebuildRule rebuild_rule;
};
} // namespace anechoic::finite_element
