#pragma once

#include "physics/water/water_settings.h"

namespace anechoic
{
/// The shallow-water equations, scaled so that small waves at the reference depth are in the
/// symmetric form that the layers need. With d the water's depth over the reference
/// depth, c the speed of waves there, and U the current, a state is
///
///     v = d (u - U),     P = g eta / c.
///
/// Both are conserved. `still` is d without waves; a `deviation` is (u - U, P).
template <int dim>
struct ShallowWater
{
  explicit ShallowWater(const Case &settings)
      : c(settings.wave_speed()), inverse_c(1 / c),
        current(small_vector<dim>(settings.medium.mean_flow))
  {
  }

  template <typename Number>
  Number depth(const AcousticState<dim, Number> &q, const Number &still) const
  {
    return still + inverse_c * q[dim];
  }

  template <typename Number>
  AcousticState<dim, Number> conserved(const AcousticState<dim, Number> &deviation,
                                       const Number &still) const
  {
    AcousticState<dim, Number> q = depth(deviation, still) * deviation;
    q[dim] = deviation[dim];
    return q;
  }

  template <typename Number>
  AcousticState<dim, Number> deviation(const AcousticState<dim, Number> &q,
                                       const Number &still) const
  {
    AcousticState<dim, Number> result = (1 / depth(q, still)) * q;
    result[dim] = q[dim];
    return result;
  }

  /// (u, P), as the output wants it.
  AcousticState<dim> total(const AcousticState<dim> &q, double still) const
  {
    AcousticState<dim> result = deviation(q, still);
    for (int d = 0; d < dim; ++d)
      result[d] += current[d];
    return result;
  }

  /// (d u, P), the unknowns of finite elements.
  AcousticState<dim> discharge(const AcousticState<dim> &deviation, double still) const
  {
    AcousticState<dim> result = deviation;
    for (int d = 0; d < dim; ++d)
      result[d] = depth(deviation, still) * (current[d] + deviation[d]);
    return result;
  }

  /// The flux along @p n, less that of the undisturbed water.
  template <typename Number>
  AcousticState<dim, Number> flux(const AcousticState<dim, Number> &q, const Number &still,
                                  const SmallVector<dim, Number> &n) const
  {
    const Number d = depth(q, still);
    AcousticState<dim, Number> result = (dot(current, n) + dot(n, q) / d) * q;
    for (int i = 0; i < dim; ++i)
      result[i] += 0.5 * c * (d + still) * q[dim] * n[i];
    result[dim] = dot(current, n) * q[dim] + c * dot(n, q);
    return result;
  }

  double c;
  double inverse_c;
  SmallVector<dim> current;
};
} // namespace anechoic
