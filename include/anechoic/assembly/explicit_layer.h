#pragma once

#include <anechoic/assembly/flux_layer.h>
#include <anechoic/assembly/runge_kutta_scheme.h>
#include <anechoic/assembly/views.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/affine_constraints.h>

#include <iosfwd>
#include <memory>

namespace anechoic
{
/// An absorbing layer for a solver with explicit Runge-Kutta time steps, based on either MatrixFree
/// or FEValues. The object stores the layer's memory variables, in the layer's cells only, and
/// advances them with the solver's scheme. See FluxLayer for the equations and meshes that it
/// supports. The solver must:
///  1. call start();
///  2. call begin_step() before each time step;
///  3. call one of add_to_residual(), add_to_rate() and add_to_updates() once in each stage.
///
/// FE_DGQ elements up to degree 8 use vectorised, sum-factorised kernels if the layer has no
/// hanging nodes. All other cases use slower kernels. All functions are collective. Misuse causes a
/// std::invalid_argument or a std::logic_error.
template <int dim>
class ExplicitLayer : public FluxLayer<dim>
{
public:
  ExplicitLayer(const Layers<dim> &layers, const ConservationLaw<dim> &law,
                const RungeKuttaScheme &scheme);
  ExplicitLayer(ExplicitLayer &&) noexcept;
  ExplicitLayer &operator=(ExplicitLayer &&) noexcept;
  ~ExplicitLayer();

  /// Sets up the layer, with memory variables of zero. The DoFHandler must outlive this object and
  /// keep its numbering. Pass the @p quadrature with which you integrate your flux. Only continuous
  /// elements need @p constraints.
  void
  start(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
        const dealii::Quadrature<dim> &quadrature,
        const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>());

  /// Returns the longest time step for which the damping terms alone are stable. If your own scheme
  /// is stable up to dt, a step of 1 / (1 / dt + 1 / longest_step()) is safe.
  double longest_step() const;

  /// Begins a time step of the given @p length. Throws if the previous step had too few stages, or
  /// if this one is longer than longest_step().
  void begin_step(double length);

  /// Adds the layer's terms for this stage's @p state to the right side of M dw/dt = residual, and
  /// advances the memory variables to the next stage.
  void add_to_residual(const InputVector &state, const OutputVector &residual);

  /// Works like add_to_residual(), but adds to the time derivative dw/dt itself. The elements must
  /// be discontinuous.
  void add_to_rate(const InputVector &state, const OutputVector &rate);

  /// Works like add_to_rate(), for a solver whose cell loop updates the scheme's vectors directly
  /// and never stores dw/dt. The function adds the layer's contribution to dw/dt, times the given
  /// factor, to each vector in @p updates. Call it after the cell loop, as in
  /// add_to_updates(stage_state, {{b * dt, solution}, {a * dt, next_stage}}). That loop must not
  /// have changed @p state.
  void add_to_updates(const InputVector &state,
                      const std::vector<std::pair<double, OutputVector>> &updates);

  /// Writes this rank's memory variables to @p stream, in binary. Call it between two time steps.
  /// Throws std::runtime_error if the stream fails.
  void save(std::ostream &stream) const;

  /// Reads what save() wrote. Call it after start(), on a mesh with the same layer cells; the other
  /// cells may have been refined. If the partition has changed, give every rank the concatenated
  /// streams of all ranks. If the stream fails, the function throws std::runtime_error and leaves
  /// the memory variables unchanged.
  void load(std::istream &stream);

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
