#pragma once

#include <anechoic/equations/linear_acoustics.h>

#include <stdexcept>

/// @file
/// Boundary conditions, each as the outside state to hand to the upwind flux.

namespace anechoic
{
/// The penalised characteristic condition: every mode that enters the domain is drawn to that of
/// an incoming wave, at a rate of `penalty` times its speed. A penalty of 1 is the upwind flux.
/// At rest it reflects tan^2(theta / 2) of a wave at the angle theta from the normal.
class CharacteristicCondition
{
public:
  /// Below this the boundary can feed energy into the domain.
  static constexpr double least_penalty = 0.5;

  explicit CharacteristicCondition(double penalty = 1) : factor(penalty)
  {
    if (!(penalty >= least_penalty))
      throw std::invalid_argument("The characteristic condition needs a penalty of 0.5 or more.");
  }

  template <int size, typename Number>
  SmallVector<size, Number> outside_state(const SmallVector<size, Number> &inside,
                                          const SmallVector<size, Number> &incoming = {}) const
  {
    return inside + factor * (incoming - inside);
  }

  /// The term to add to the left side of the strong form, integrated over the face.
  template <int dim, typename Number, typename Component>
  AcousticState<dim, Number> face_term(const LinearAcoustics<dim> &equations,
                                       const AcousticState<dim, Number> &inside,
                                       const SmallVector<dim, Component> &normal,
                                       const AcousticState<dim, Number> &incoming = {}) const
  {
    return factor * equations.incoming_flux(incoming - inside, normal);
  }

  template <int dim, typename Number, typename Tensor, typename = IfTensor<Tensor>>
  auto face_term(const LinearAcoustics<dim> &equations, const AcousticState<dim, Number> &inside,
                 const Tensor &normal, const AcousticState<dim, Number> &incoming = {}) const
  {
    return face_term(equations, inside, small_vector(normal), incoming);
  }

private:
  double factor;
};

/// The outside state that imposes the velocity along the normal.
template <int dim, typename Number>
AcousticState<dim, Number> prescribed_velocity_state(const AcousticState<dim, Number> &inside,
                                                     const SmallVector<dim, Number> &normal,
                                                     const Number &normal_velocity)
{
  const Number mismatch = normal_velocity - dot(normal, inside);
  AcousticState<dim, Number> outside = inside;
  for (int d = 0; d < dim; ++d)
    outside[d] += 2 * mismatch * normal[d];
  return outside;
}

/// The outside state of a rigid wall. The mean flow must run along the wall.
template <int dim, typename Number>
AcousticState<dim, Number> wall_state(const AcousticState<dim, Number> &inside,
                                      const SmallVector<dim, Number> &normal)
{
  return prescribed_velocity_state(inside, normal, Number{});
}

/// The outside state that imposes P = p / (rho c).
template <int size, typename Number>
SmallVector<size, Number> prescribed_pressure_state(const SmallVector<size, Number> &inside,
                                                    const Number &scaled_pressure)
{
  SmallVector<size, Number> outside = inside;
  outside[size - 1] = 2 * scaled_pressure - inside[size - 1];
  return outside;
}

/// A plane wave of P = p / (rho c) that enters against the outward @p normal.
template <int dim, typename Number>
AcousticState<dim, Number> entering_plane_wave(const SmallVector<dim, Number> &normal,
                                               const Number &scaled_pressure)
{
  AcousticState<dim, Number> wave;
  for (int d = 0; d < dim; ++d)
    wave[d] = -scaled_pressure * normal[d];
  wave[dim] = scaled_pressure;
  return wave;
}

/// These three take a dealii::Tensor as the normal.
template <int size, typename Number, typename Tensor, typename = IfTensor<Tensor>>
auto prescribed_velocity_state(const SmallVector<size, Number> &inside, const Tensor &normal,
                               const Number &normal_velocity)
{
  return prescribed_velocity_state(inside, small_vector(normal), normal_velocity);
}

template <int size, typename Number, typename Tensor, typename = IfTensor<Tensor>>
auto wall_state(const SmallVector<size, Number> &inside, const Tensor &normal)
{
  return wall_state(inside, small_vector(normal));
}

template <typename Number, typename Tensor, typename = IfTensor<Tensor>>
auto entering_plane_wave(const Tensor &normal, const Number &scaled_pressure)
{
  return entering_plane_wave(small_vector(normal), scaled_pressure);
}
} // namespace anechoic
