#pragma once

#include <anechoic/equations/linear_acoustics.h>

#include <stdexcept>

/// @file
/// Boundary conditions for linear acoustics. Each condition is expressed as the outside state to
/// pass to the upwind flux.

namespace anechoic
{
/// The characteristic boundary condition, imposed by a penalty. Every mode that enters the domain
/// is driven towards its value in a given incoming wave, with a weight of `penalty` times its
/// speed. A penalty of 1 gives the upwind flux. In a medium at rest, a wave at the angle theta from
/// the normal has the reflection coefficient tan^2(theta / 2).
class CharacteristicCondition
{
public:
  /// The smallest stable penalty. With a smaller one, the boundary can feed energy into the domain.
  static constexpr double least_penalty = 0.5;

  /// Throws std::invalid_argument if @p penalty is less than #least_penalty.
  explicit CharacteristicCondition(double penalty = 1) : factor(penalty)
  {
    if (!(penalty >= least_penalty))
      throw std::invalid_argument("The characteristic condition needs a penalty of 0.5 or more.");
  }

  /// Returns the outside state for the upwind flux, given the state @p inside the domain and that
  /// of the @p incoming wave.
  template <int size, typename Number>
  SmallVector<size, Number> outside_state(const SmallVector<size, Number> &inside,
                                          const SmallVector<size, Number> &incoming = {}) const
  {
    return inside + factor * (incoming - inside);
  }

  /// Returns the term to integrate over the face and add to the left side of the strong form. The
  /// @p normal is the outward unit normal.
  template <int dim, typename Number, typename Component>
  AcousticState<dim, Number> face_term(const LinearAcoustics<dim> &equations,
                                       const AcousticState<dim, Number> &inside,
                                       const SmallVector<dim, Component> &normal,
                                       const AcousticState<dim, Number> &incoming = {}) const
  {
    return factor * equations.incoming_flux(incoming - inside, normal);
  }

  /// Returns the face term for a normal that is given as a dealii::Tensor.
  template <int dim, typename Number, typename Tensor, typename = IfTensor<Tensor>>
  auto face_term(const LinearAcoustics<dim> &equations, const AcousticState<dim, Number> &inside,
                 const Tensor &normal, const AcousticState<dim, Number> &incoming = {}) const
  {
    return face_term(equations, inside, small_vector(normal), incoming);
  }

private:
  double factor;
};

/// Returns the outside state that imposes @p normal_velocity along the unit @p normal.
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

/// Returns the outside state of a rigid wall. The mean flow must be parallel to the wall.
template <int dim, typename Number>
AcousticState<dim, Number> wall_state(const AcousticState<dim, Number> &inside,
                                      const SmallVector<dim, Number> &normal)
{
  return prescribed_velocity_state(inside, normal, Number{});
}

/// Returns the outside state that imposes the scaled pressure P = p / (rho c).
template <int size, typename Number>
SmallVector<size, Number> prescribed_pressure_state(const SmallVector<size, Number> &inside,
                                                    const Number &scaled_pressure)
{
  SmallVector<size, Number> outside = inside;
  outside[size - 1] = 2 * scaled_pressure - inside[size - 1];
  return outside;
}

/// Returns the state of a plane wave that has the scaled pressure P = p / (rho c) and enters the
/// domain against the outward @p normal.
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

/// An overload of prescribed_velocity_state() that takes the normal as a dealii::Tensor.
template <int size, typename Number, typename Tensor, typename = IfTensor<Tensor>>
auto prescribed_velocity_state(const SmallVector<size, Number> &inside, const Tensor &normal,
                               const Number &normal_velocity)
{
  return prescribed_velocity_state(inside, small_vector(normal), normal_velocity);
}

/// An overload of wall_state() that takes the normal as a dealii::Tensor.
template <int size, typename Number, typename Tensor, typename = IfTensor<Tensor>>
auto wall_state(const SmallVector<size, Number> &inside, const Tensor &normal)
{
  return wall_state(inside, small_vector(normal));
}

/// An overload of entering_plane_wave() that takes the normal as a dealii::Tensor.
template <typename Number, typename Tensor, typename = IfTensor<Tensor>>
auto entering_plane_wave(const Tensor &normal, const Number &scaled_pressure)
{
  return entering_plane_wave(small_vector(normal), scaled_pressure);
}
} // namespace anechoic
