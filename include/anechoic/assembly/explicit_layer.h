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
/// The layer for a solver with explicit Runge-Kutta steps, whether it uses MatrixFree or FEValues.
/// It owns its memory, keeps it in the layer's cells alone, and steps it with the solver's scheme.
/// FluxLayer says what it serves. The solver:
///  1. calls start();
///  2. calls begin_step() before each step;
///  3. in each stage, calls add_to_residual(), add_to_rate() or add_to_updates() once.
///
/// FE_DGQ elements up to degree 8 get vectorised, sum-factorised kernels if the layer has no
/// hanging nodes; all others get slower ones. All ranks call each function together. Misuse throws
/// std::invalid_argument or std::logic_error.
template <int dim>
class ExplicitLayer : public FluxLayer<dim>
{
public:
  ExplicitLayer(const Layers<dim> &layers, const ConservationLaw<dim> &law,
                const RungeKuttaScheme &scheme);
  ExplicitLayer(ExplicitLayer &&) noexcept;
  ExplicitLayer &operator=(ExplicitLayer &&) noexcept;
  ~ExplicitLayer();

  /// Starts with an empty memory. The DoFHandler must outlive this object and keep its numbering,
  /// and the quadrature is that of your flux. Only continuous elements need @p constraints.
  void
  start(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
        const dealii::Quadrature<dim> &quadrature,
        const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>());

  /// The damping alone makes any longer step unstable. With your own limit dt, a step of
  /// 1 / (1 / dt + 1 / longest_step()) is safe.
  double longest_step() const;

  /// Throws if the last step had too few stages, or this one is longer than longest_step().
  void begin_step(double length);

  /// Adds the layer's terms for this stage's @p state to the right side of M dw/dt = residual, and
  /// moves the memory on to the next stage.
  void add_to_residual(const InputVector &state, const OutputVector &residual);

  /// The same for dw/dt itself, with discontinuous elements.
  void add_to_rate(const InputVector &state, const OutputVector &rate);

  /// For a solver that never stores the rate, since its cell loop updates the scheme's vectors:
  /// adds the layer's share of dw/dt to each of them, times its factor. Call it after that loop, as
  /// in add_to_updates(stage_state, {{b * dt, solution}, {a * dt, next_stage}}). The loop must have
  /// left @p state as it was.
  void add_to_updates(const InputVector &state,
                      const std::vector<std::pair<double, OutputVector>> &updates);

  /// This rank's memory, in binary, between two steps. It loads after start() with the same layer
  /// cells; the others may have been refined. For another partition, give each rank all ranks'
  /// streams, one after the other. A stream that fails throws std::runtime_error, and leaves the
  /// memory as it was.
  void save(std::ostream &stream) const;
  void load(std::istream &stream);

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
