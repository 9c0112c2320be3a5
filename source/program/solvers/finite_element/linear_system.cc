#include "solvers/finite_element/linear_system.h"

#include "solvers/finite_element/assembly.h"

#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <fmt/format.h>

namespace anechoic::finite_element
{
namespace
{
/// What a new matrix and preconditioner cost, in iterations.
constexpr double cost_of_build = 100;
} // namespace

template <int dim>
LinearSystem<dim>::LinearSystem(const Space<dim> &elements, const HyperbolicSystem<dim> &equations,
                                const Assembly<dim> &weak_form, VolumeTerms<dim> &volume_terms,
                                std::vector<int> free_components, const Case &settings)
    : space(elements), system(equations), assembly(weak_form), volume(volume_terms),
      components(std::move(free_components)),

      tolerance(*settings.discretization.solver_tolerance),
      most_iterations(*settings.discretization.solver_iterations),
      place(settings.place("Discretization/Solver iterations")),
      place_of_step(settings.place("Discretization/Time step")),
      matrix(make_matrix(assembly, false)), frozen_velocity(volume.make_vector()),
      row_sizes(frozen_velocity), row_scales(frozen_velocity), residual(frozen_velocity),
      correction(frozen_velocity)
{
}

template <int dim>
LinearSystem<dim>::~LinearSystem() = default;

template <int dim>
double LinearSystem<dim>::bytes() const
{
  constexpr double per_entry = sizeof(double) + sizeof(int);
  constexpr double krylov_vectors = 30;
  const double copies = !is_direct ? 2.5 : dim == 3 ? 15 : 7;
  return copies * per_entry * matrix->trilinos_matrix().NumMyNonzeros() +
         krylov_vectors * sizeof(double) * static_cast<double>(components.size());
}

template <int dim>
std::unique_ptr<Preconditioner> LinearSystem<dim>::make_multigrid(const Stage &stage) const
{
  const auto helmholtz = make_matrix(assembly, true);
  Vector lumped_mass = volume.make_vector();
  assemble_pressure_operators(assembly, stage, *helmholtz, lumped_mass);
  const double c2 = std::pow(system.jacobian(0)(dim, 0), 2);
  const double nu = system.diffusion()(0, 0);
  const double stiffness = c2 + stage.gamma * nu;
  return make_block_multigrid(matrix->trilinos_matrix(), components, space.fe.n_components(),
                              {dim, helmholtz->trilinos_matrix(), stage.gamma * c2 / stiffness,
                               lumped_mass, nu / stiffness});
}

/// These sizes turn a residual into an error of the velocity, at any Mach number.
template <int dim>
void LinearSystem<dim>::measure_rows()
{
  for (unsigned int i = 0; i < components.size(); ++i)
  {
    int length = 0;
    double *values = nullptr;
    matrix->trilinos_matrix().ExtractMyRowView(static_cast<int>(i), length, values);
    double size = std::abs(matrix->diag_element(row_sizes.get_partitioner()->local_to_global(i)));
    for (int k = 0; k < length && components[i] == dim; ++k)
      size = std::max(size, std::abs(values[k]));
    row_sizes.local_element(i) = size;
    row_scales.local_element(i) = components[i] == not_free ? 0 : 1 / size;
  }
}

template <int dim>
void LinearSystem<dim>::rebuild(const Stage &stage, const Vector *extra_velocity)
{
  if (extra_velocity != nullptr)
    frozen_velocity.copy_locally_owned_data_from(*extra_velocity);
  frozen_velocity.update_ghost_values();
  assembly.assemble_matrix(stage, extra_velocity != nullptr ? &frozen_velocity : nullptr, *matrix);
  frozen_velocity.zero_out_ghost_values();
  measure_rows();
  preconditioner.reset();
  preconditioner =
      is_direct ? make_factorization(matrix->trilinos_matrix(), components) : make_multigrid(stage);
  built_for_gamma = stage.gamma;
  is_stale = false;
  rebuild_rule = RebuildRule(cost_of_build);
  ++n_builds;
}

template <int dim>
void LinearSystem<dim>::apply_scaled(Vector &result, const Vector &field, bool as_derivative) const
{
  matrix->vmult(result, field);
  if (convects)
    volume.add_convection(result, field, as_derivative);
  if (convects && add_further_term)
    add_further_term(result, field);
  result.scale(row_scales);
}

template <int dim>
std::optional<unsigned int> LinearSystem<dim>::iterate(const Vector &rhs, Vector &solution)
{
  if (!preconditioner)
    return std::nullopt;
  apply_scaled(residual, solution, false);
  for (unsigned int i = 0; i < components.size(); ++i)
    residual.local_element(i) =
        row_scales.local_element(i) * rhs.local_element(i) - residual.local_element(i);
  starting_residual = residual.l2_norm();
  Vector unscaled = residual;
  const MatrixFreeOperator scaled_matrix{[&](Vector &result, const Vector &field)
                                         { apply_scaled(result, field, true); }};
  const MatrixFreeOperator scaled_inverse{[&](Vector &result, const Vector &scaled)
                                          {
                                            unscaled = scaled;
                                            unscaled.scale(row_sizes);
                                            preconditioner->vmult(result, unscaled);
                                          }};
  unsigned int count = 1;
  if (preconditioner->is_exact() && !convects)
    scaled_inverse.vmult(correction, residual);
  else
  {
    // From the left, a poor preconditioner could pass for convergence.
    constexpr bool from_the_right = true;
    dealii::ReductionControl control(most_iterations, 1e-14 * solution.l2_norm(), tolerance, false,
                                     false);
    correction = 0;
    try
    {
      dealii::SolverGMRES<Vector>(control,
                                  dealii::SolverGMRES<Vector>::AdditionalData(40, from_the_right))
          .solve(scaled_matrix, correction, residual, scaled_inverse);
    }
    catch (const dealii::SolverControl::NoConvergence &)
    {
      n_iterations += control.last_step();
      return std::nullopt;
    }
    count = control.last_step();
  }
  assembly.apply_constraints(correction);
  solution += correction;
  n_iterations += count;
  return count;
}

template <int dim>
void LinearSystem<dim>::solve_linearized(const Stage &stage, double time,
                                         const Vector *extra_velocity, const Vector &rhs,
                                         Vector &solution)
{
  convects = extra_velocity != nullptr;
  const auto attempt = [&](bool with_new_matrix)
  {
    if (with_new_matrix)
      rebuild(stage, extra_velocity);
    if (convects)
      volume.linearize_at(*extra_velocity, &frozen_velocity);
    return iterate(rhs, solution);
  };
  const bool rebuilds = stage.gamma != built_for_gamma || is_stale;
  std::optional<unsigned int> count = attempt(rebuilds);
  if (!count && convects && !rebuilds)
    count = attempt(true);
  if (!preconditioner)
    throw Error(
        ExitStatus::diverged,
        fmt::format("the matrix could not be factorised at t = {:g}: it is singular, or memory ran "
                    "out. Lower Discretization/Time step, or set Linear solver = iterative.",
                    time));
  if (!count)
    throw Error(ExitStatus::diverged,
                place.says(fmt::format(
                    "the linear solver did not converge within {} iterations at t = {:g}. Lower "
                    "Discretization/Time step{}, or allow more iterations.",
                    most_iterations, time, is_direct ? "" : ", set Linear solver = direct")));

  is_stale = convects && rebuild_rule.is_due_after(*count);
}

template <int dim>
void LinearSystem<dim>::solve(const Stage &stage, double time, Vector *extra_velocity,
                              const Vector &rhs, Vector &solution)
{
  constexpr int most_newton_steps = 10;
  // The guess is already of second order in the step, so this is far below the error of the scheme.
  constexpr double newton_reduction = 1e-2;
  double allowed = 0;
  for (int iteration = 0; iteration < most_newton_steps; ++iteration)
  {
    solve_linearized(stage, time, extra_velocity, rhs, solution);
    if (extra_velocity == nullptr)
      return;
    if (iteration == 0)
      allowed = newton_reduction * starting_residual;

    // What Newton's method leaves of a quadratic term is that term of its correction.
    residual = 0;
    volume.add_self_convection(residual, correction);
    residual.scale(row_scales);
    if (residual.l2_norm() <= allowed)
      return;
    *extra_velocity += correction;
  }
  throw Error(ExitStatus::diverged,
              place_of_step.says(fmt::format(
                  "Newton's method did not converge at t = {:g}. Lower the step.", time)));
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class LinearSystem);
} // namespace anechoic::finite_element
