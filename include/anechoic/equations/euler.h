#pragma once

#include <anechoic/equations/conservation_law.h>

#include <stdexcept>

namespace anechoic
{
/// The Euler equations of an ideal gas. The unknowns are the density, the momentum and the total
/// energy, in that order, as in deal.II's step-67.
template <int dim>
struct IdealGas
{
  template <typename Number>
  using State = dealii::Tensor<1, dim + 2, Number>;

  /// The index of the first momentum component, as FluxLayer::set_walls() needs it.
  static constexpr unsigned int first_momentum = 1;

  double specific_heat_ratio = 1.4;

  /// Returns the conserved variables for the given primitive variables.
  State<double> state(double density, const dealii::Tensor<1, dim> &velocity, double pressure) const
  {
    State<double> w;
    w[0] = density;
    for (int d = 0; d < dim; ++d)
      w[1 + d] = density * velocity[d];
    w[dim + 1] = pressure / (specific_heat_ratio - 1) + density * velocity.norm_square() / 2;
    return w;
  }

  template <typename Number>
  Number pressure(const State<Number> &w) const
  {
    Number square = w[1] * w[1];
    for (int d = 1; d < dim; ++d)
      square += w[1 + d] * w[1 + d];
    return (specific_heat_ratio - 1) * (w[dim + 1] - 0.5 * square / w[0]);
  }

  template <typename Number>
  dealii::Tensor<1, dim + 2, dealii::Tensor<1, dim, Number>> flux(const State<Number> &w) const
  {
    const Number p = pressure(w);
    const Number volume = 1. / w[0];
    dealii::Tensor<1, dim + 2, dealii::Tensor<1, dim, Number>> result;
    for (int d = 0; d < dim; ++d)
    {
      const Number velocity = volume * w[1 + d];
      for (int c = 0; c < dim + 2; ++c)
        result[c][d] = velocity * w[c];
      result[1 + d][d] += p;
      result[dim + 1][d] += velocity * p;
    }
    return result;
  }

  /// Returns the Euler equations as a ConservationLaw with this far-field state. Throws
  /// std::invalid_argument unless the density and the absolute pressure are positive and the ratio
  /// of specific heats exceeds 1.
  ConservationLaw<dim> law(double density, const dealii::Tensor<1, dim> &velocity,
                           double far_pressure) const
  {
    if (!(density > 0 && far_pressure > 0 && specific_heat_ratio > 1))
      throw std::invalid_argument(
          "An IdealGas needs a positive density and absolute pressure, and a "
          "ratio of specific heats above 1.");
    return {[gas = *this](const auto &w) { return gas.flux(w); },
            state(density, velocity, far_pressure)};
  }
};
} // namespace anechoic
