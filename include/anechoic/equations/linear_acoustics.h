#pragma once

#include <anechoic/equations/small_vector.h>

#include <stdexcept>

namespace anechoic
{
/// The acoustic state q = (u, P), as a deviation from the mean flow: the velocity u, followed by
/// the scaled pressure P = p / (rho c). All entries have the units of a speed, and the acoustic
/// energy density is rho |q|^2 / 2.
template <int dim, typename Number = double>
using AcousticState = SmallVector<dim + 1, Number>;

/// One number for each family of waves along a normal n.
template <typename Number = double>
struct PerAcousticMode
{
  Number forward;   ///< Sound that travels along n, at the speed U.n + c.
  Number convected; ///< The tangential velocity, which is convected at the speed U.n.
  Number backward;  ///< Sound that travels against n, at the speed U.n - c.
};

/// Linear acoustics in a uniform mean flow U, as the symmetric hyperbolic system
///
///     dq/dt + sum_d A_d dq/dx_d = 0,     A_n = (U.n) I + c [[0, n], [n^T, 0]].
///
/// The member functions apply matrices to a state; use matrix_of() to obtain the matrices
/// themselves. A normal points out of the domain and has unit length, unless stated otherwise.
template <int dim>
class LinearAcoustics
{
public:
  /// Throws std::invalid_argument unless the sound speed and the density are positive.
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

  /// Returns the same medium without its mean flow.
  LinearAcoustics at_rest() const
  {
    LinearAcoustics copy = *this;
    copy.flow = {};
    return copy;
  }

  /// Returns the state q for the given @p velocity and unscaled @p pressure.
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

  /// Returns the unscaled pressure p of the state @p q.
  template <typename Number>
  Number pressure(const AcousticState<dim, Number> &q) const
  {
    return impedance() * q[dim];
  }

  /// Returns the flux A_n q. The normal @p n may have any length.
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

  /// Returns the eigenvalues of A_n.
  template <typename Component>
  PerAcousticMode<Component> wave_speeds(const SmallVector<dim, Component> &n) const
  {
    const Component normal_flow = dot(flow, n);
    return {normal_flow + c, normal_flow, normal_flow - c};
  }

  /// Returns the weighted sum of the three characteristic projections of @p q. The weights {1, 0,
  /// 0}, {0, 1, 0} and {0, 0, 1} give the individual projections.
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

  /// Returns the projection of @p q onto the modes that enter the domain, which are those of
  /// strictly negative speed.
  template <typename Number, typename Component>
  AcousticState<dim, Number> incoming_part(const AcousticState<dim, Number> &q,
                                           const SmallVector<dim, Component> &n) const
  {
    return apply_function(
        q, n, [](const Component &speed) { return speed < 0 ? Component{} + 1 : Component{}; });
  }

  /// Returns the part of the flux A_n q that enters the domain. If @p q is a jump (outside minus
  /// inside), the result is the upwind flux minus the flux of the inside state.
  template <typename Number, typename Component>
  AcousticState<dim, Number> incoming_flux(const AcousticState<dim, Number> &q,
                                           const SmallVector<dim, Component> &n) const
  {
    return apply_function(q, n,
                          [](const Component &speed) { return speed < 0 ? speed : Component{}; });
  }

  /// Returns |A_n| q.
  template <typename Number, typename Component>
  AcousticState<dim, Number> absolute_flux(const AcousticState<dim, Number> &q,
                                           const SmallVector<dim, Component> &n) const
  {
    return apply_function(q, n, [](const Component &speed) { return speed < 0 ? -speed : speed; });
  }

  /// Returns f(A_n) q for a function @p f of the wave speed.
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

  /// A constructor that takes the mean flow as a dealii::Tensor.
  template <typename Tensor, typename = IfTensor<Tensor>>
  LinearAcoustics(double sound_speed, double density, const Tensor &mean_flow)
      : LinearAcoustics(sound_speed, density, small_vector(mean_flow))
  {
  }

  /// An overload of state() that takes the velocity as a dealii::Tensor.
  template <typename Number, typename Tensor, typename = IfTensor<Tensor>>
  auto state(const Tensor &velocity, const Number &pressure) const
  {
    return state(small_vector(velocity), pressure);
  }

  /// An overload of wave_speeds() that takes the normal as a dealii::Tensor.
  template <typename Tensor, typename = IfTensor<Tensor>>
  auto wave_speeds(const Tensor &n) const
  {
    return wave_speeds(small_vector(n));
  }

  /// An overload of flux() that takes the normal as a dealii::Tensor.
  template <typename Number, typename Tensor, typename = IfTensor<Tensor>>
  auto flux(const AcousticState<dim, Number> &q, const Tensor &n) const
  {
    return flux(q, small_vector(n));
  }

  /// An overload of incoming_part() that takes the normal as a dealii::Tensor.
  template <typename Number, typename Tensor, typename = IfTensor<Tensor>>
  auto incoming_part(const AcousticState<dim, Number> &q, const Tensor &n) const
  {
    return incoming_part(q, small_vector(n));
  }

  /// An overload of incoming_flux() that takes the normal as a dealii::Tensor.
  template <typename Number, typename Tensor, typename = IfTensor<Tensor>>
  auto incoming_flux(const AcousticState<dim, Number> &q, const Tensor &n) const
  {
    return incoming_flux(q, small_vector(n));
  }

  /// An overload of absolute_flux() that takes the normal as a dealii::Tensor.
  template <typename Number, typename Tensor, typename = IfTensor<Tensor>>
  auto absolute_flux(const AcousticState<dim, Number> &q, const Tensor &n) const
  {
    return absolute_flux(q, small_vector(n));
  }

  /// An overload of weigh_modes() that takes the normal as a dealii::Tensor.
  template <typename Number, typename Tensor, typename Weight = double, typename = IfTensor<Tensor>>
  static auto weigh_modes(const AcousticState<dim, Number> &q, const Tensor &n,
                          const PerAcousticMode<Weight> &weights)
  {
    return weigh_modes(q, small_vector(n), weights);
  }

  /// An overload of apply_function() that takes the normal as a dealii::Tensor.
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
