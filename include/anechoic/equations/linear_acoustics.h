#pragma once

#include <anechoic/equations/small_vector.h>

#include <stdexcept>

namespace anechoic
{
/// The deviation from the mean flow, q = (u, P): the velocity, then P = p / (rho c). All entries
/// are speeds, and the acoustic energy density is rho |q|^2 / 2.
template <int dim, typename Number = double>
using AcousticState = SmallVector<dim + 1, Number>;

/// One number for each family of waves along a normal n.
template <typename Number = double>
struct PerAcousticMode
{
  Number forward;   ///< sound that runs along n, at U.n + c
  Number convected; ///< tangential velocity, carried at U.n
  Number backward;  ///< sound that runs against n, at U.n - c
};

/// Linear acoustics in a uniform mean flow U, as the symmetric hyperbolic system
///
///     dq/dt + sum_d A_d dq/dx_d = 0,     A_n = (U.n) I + c [[0, n], [n^T, 0]].
///
/// The functions apply matrices to a state; matrix_of() gives the matrices themselves. A normal
/// points out of the domain and, unless stated, has unit length.
template <int dim>
class LinearAcoustics
{
public:
  explicit LinearAcoustics(double sound_speed = 1, double density = 1,
                           const SmallVector<dim> &mean_flow = {})
      : c(sound_speed), rho(density), flow(mean_flow)
  {
    if (!(sound_speed > 0) || !(density > 0))
      throw std::invalid_argument("LinearAcoustics needs a positive sound speed and density.");
  }

  double sound_speed() const { return c; }
  double density() const { return rho; }
  double impedance() const { return rho * c; }
  const SmallVector<dim> &mean_flow() const { return flow; }
  bool is_at_rest() const { return dot(flow, flow) == 0; }

  /// The same medium without its flow.
  LinearAcoustics at_rest() const
  {
    LinearAcoustics copy = *this;
    copy.flow = {};
    return copy;
  }

  template <typename Number>
  AcousticState<dim, Number> state(const SmallVector<dim, Number> &velocity,
                                   const Number &pressure) const
  {
    AcousticState<dim, Number> q;
    for (int d = 0; d < dim; ++d)
      q[d] = velocity[d];
    q[dim] = pressure / impedance();
    return q;
  }

  template <typename Number>
  Number pressure(const AcousticState<dim, Number> &q) const
  {
    return impedance() * q[dim];
  }

  /// A_n q, for a normal of any length.
  template <typename Number, typename Component>
  AcousticState<dim, Number> flux(const AcousticState<dim, Number> &q,
                                  const SmallVector<dim, Component> &n) const
  {
    AcousticState<dim, Number> result = dot(flow, n) * q;
    for (int d = 0; d < dim; ++d)
      result[d] += c * n[d] * q[dim];
    result[dim] += c * dot(n, q);
    return result;
  }

  /// The eigenvalues of A_n.
  template <typename Component>
  PerAcousticMode<Component> wave_speeds(const SmallVector<dim, Component> &n) const
  {
    const Component normal_flow = dot(flow, n);
    return {normal_flow + c, normal_flow, normal_flow - c};
  }

  /// The sum of the three characteristic projections of @p q, each times its weight. The weights
  /// {1, 0, 0}, {0, 1, 0} and {0, 0, 1} give the projectors themselves.
  template <typename Number, typename Component, typename Weight = double>
  static AcousticState<dim, Number> weigh_modes(const AcousticState<dim, Number> &q,
                                                const SmallVector<dim, Component> &n,
                                                const PerAcousticMode<Weight> &weights)
  {
    const Number normal_velocity = dot(n, q);
    const Number forward = (0.5 * weights.forward) * (normal_velocity + q[dim]);
    const Number backward = (0.5 * weights.backward) * (normal_velocity - q[dim]);
    const Number along_normal = forward + backward - weights.convected * normal_velocity;
    AcousticState<dim, Number> result;
    for (int d = 0; d < dim; ++d)
      result[d] = weights.convected * q[d] + along_normal * n[d];
    result[dim] = forward - backward;
    return result;
  }

  /// The projection of @p q on the modes that enter the domain: those of strictly negative speed.
  template <typename Number, typename Component>
  AcousticState<dim, Number> incoming_part(const AcousticState<dim, Number> &q,
                                           const SmallVector<dim, Component> &n) const
  {
    return apply_function(
        q, n, [](const Component &speed) { return speed < 0 ? Component{} + 1 : Component{}; });
  }

  /// The part of A_n q that enters the domain. Applied to a jump, outside minus inside, it is the
  /// upwind flux minus the flux of the inside state.
  template <typename Number, typename Component>
  AcousticState<dim, Number> incoming_flux(const AcousticState<dim, Number> &q,
                                           const SmallVector<dim, Component> &n) const
  {
    return apply_function(q, n,
                          [](const Component &speed) { return speed < 0 ? speed : Component{}; });
  }

  /// |A_n| q.
  template <typename Number, typename Component>
  AcousticState<dim, Number> absolute_flux(const AcousticState<dim, Number> &q,
                                           const SmallVector<dim, Component> &n) const
  {
    return apply_function(q, n, [](const Component &speed) { return speed < 0 ? -speed : speed; });
  }

  /// f(A_n) q, for a function @p f of the wave speed.
  template <typename Number, typename Component, typename Function>
  AcousticState<dim, Number> apply_function(const AcousticState<dim, Number> &q,
                                            const SmallVector<dim, Component> &n,
                                            const Function &f) const
  {
    const PerAcousticMode<Component> speeds = wave_speeds(n);
    return weigh_modes(
        q, n,
        PerAcousticMode<Component>{f(speeds.forward), f(speeds.convected), f(speeds.backward)});
  }

  /// These take a dealii::Tensor in place of the SmallVector.
  template <typename Tensor, typename = IfTensor<Tensor>>
  LinearAcoustics(double sound_speed, double density, const Tensor &mean_flow)
      : LinearAcoustics(sound_speed, density, small_vector(mean_flow))
  {
  }

  template <typename Number, typename Tensor, typename = IfTensor<Tensor>>
  auto state(const Tensor &velocity, const Number &pressure) const
  {
    return state(small_vector(velocity), pressure);
  }

  template <typename Tensor, typename = IfTensor<Tensor>>
  auto wave_speeds(const Tensor &n) const
  {
    return wave_speeds(small_vector(n));
  }

  template <typename Number, typename Tensor, typename = IfTensor<Tensor>>
  auto flux(const AcousticState<dim, Number> &q, const Tensor &n) const
  {
    return flux(q, small_vector(n));
  }

  template <typename Number, typename Tensor, typename = IfTensor<Tensor>>
  auto incoming_part(const AcousticState<dim, Number> &q, const Tensor &n) const
  {
    return incoming_part(q, small_vector(n));
  }

  template <typename Number, typename Tensor, typename = IfTensor<Tensor>>
  auto incoming_flux(const AcousticState<dim, Number> &q, const Tensor &n) const
  {
    return incoming_flux(q, small_vector(n));
  }

  template <typename Number, typename Tensor, typename = IfTensor<Tensor>>
  auto absolute_flux(const AcousticState<dim, Number> &q, const Tensor &n) const
  {
    return absolute_flux(q, small_vector(n));
  }

  template <typename Number, typename Tensor, typename Weight = double, typename = IfTensor<Tensor>>
  static auto weigh_modes(const AcousticState<dim, Number> &q, const Tensor &n,
                          const PerAcousticMode<Weight> &weights)
  {
    return weigh_modes(q, small_vector(n), weights);
  }

  template <typename Number, typename Function, typename Tensor, typename = IfTensor<Tensor>>
  auto apply_function(const AcousticState<dim, Number> &q, const Tensor &n, const Function &f) const
  {
    return apply_function(q, small_vector(n), f);
  }

private:
  double c;
  double rho;
  SmallVector<dim> flow;
};
} // namespace anechoic
