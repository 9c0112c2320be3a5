#pragma once

#include "input/case.h"
#include "physics/compressible/gas_settings.h"

namespace anechoic::compressible
{
/// The primitive variables at a node. Each is a velocity, and vanishes far away.
template <int dim, typename Number = double>
struct Primitive
{
  SmallVector<dim, Number> velocity; ///< u - U
  Number pressure{};                 ///< p / (rho_0 c), with the gauge pressure p
  Number excess{};                   ///< c (rho / rho_0 - 1)
};

/// An ideal gas in the frame of the mean flow U. Its conserved fields are
///
///     v = rho (u - U) / rho_0,     P = (p + (gamma - 1) rho |u - U|^2 / 2) / (rho_0 c),
///     s = c (rho / rho_0 - 1) - P.
///
/// Small waves in (v, P) then have the symmetric form that the layers need, and the flow carries s.
///
/// The layers' `fade` multiplies every product of two deviations. At 1 these are the equations of
/// the gas, and at 0 they are linear.
template <int dim>
struct Gas
{
  template <typename Number = double>
  using State = SmallVector<dim + 2, Number>;

  explicit Gas(const Case &settings)
      : c(settings.medium.sound_speed), inverse_c(1 / c),
        gamma(settings.own.get<GasSettings>().specific_heat_ratio),
        viscosity(settings.medium.viscosity / settings.medium.density),
        conductivity(viscosity / settings.own.get<GasSettings>().prandtl_number),
        flow(small_vector<dim>(settings.medium.mean_flow))
  {
  }

  /// Over the density far away.
  template <typename Number>
  Number density(const Number &excess, const Number &fade) const
  {
    return 1 + inverse_c * fade * excess;
  }

  /// The absolute pressure, over that far away.
  template <typename Number>
  Number pressure_ratio(const Number &pressure, const Number &fade) const
  {
    return 1 + gamma * inverse_c * fade * pressure;
  }

  template <typename Number>
  Primitive<dim, Number> primitive(const State<Number> &q, const Number &fade) const
  {
    Primitive<dim, Number> w;
    w.excess = q[dim] + q[dim + 1];
    const Number volume = 1 / density(w.excess, fade);
    Number square{};
    for (int d = 0; d < dim; ++d)
    {
      w.velocity[d] = volume * q[d];
      square += w.velocity[d] * q[d];
    }
    w.pressure = q[dim] - (gamma - 1) / 2 * inverse_c * fade * square;
    return w;
  }

  State<> conserved(const Primitive<dim> &w, double fade) const
  {
    const double mass = density(w.excess, fade);
    State<> q;
    for (int d = 0; d < dim; ++d)
      q[d] = mass * w.velocity[d];
    q[dim] = w.pressure + (gamma - 1) / 2 * inverse_c * fade * mass * dot(w.velocity, w.velocity);
    q[dim + 1] = w.excess - q[dim];
    return q;
  }

  /// The excess of the density at this @p pressure, with the entropy of the gas far away.
  double isentropic_excess(double pressure, double fade) const
  {
    const double rise = gamma * inverse_c * fade * pressure;
    return rise == 0 ? pressure : c / fade * std::expm1(std::log1p(rise) / gamma);
  }

  /// The flux of Shima et al. (2020) between two nodes along @p normal, which keeps the kinetic
  /// energy and a uniform pressure. With equal states it is the flux itself.
  /// @param left, right half of each state, so that their sum is the mean
  /// @param drift the flow along the normal that does not fade
  template <typename Number, typename Normal>
  State<Number> flux_between(const Primitive<dim, Number> &left,
                             const Primitive<dim, Number> &right, const Normal &normal,
                             const Number &fade, const Number &drift) const
  {
    const Number left_speed = dot(left.velocity, normal);
    const Number right_speed = dot(right.velocity, normal);
    const Number speed = left_speed + right_speed;
    const Number carrier = drift + fade * speed;
    const Number pressure = left.pressure + right.pressure;
    const Number excess = left.excess + right.excess;
    const Number mass_flux = density(excess, fade) * carrier;
    const Number work =
        carrier * pressure + 2 * (gamma - 1) * fade *
                                 (inverse_c * mass_flux * dot(left.velocity, right.velocity) +
                                  left.pressure * right_speed + right.pressure * left_speed);
    State<Number> flux;
    for (int d = 0; d < dim; ++d)
      flux[d] = mass_flux * (left.velocity[d] + right.velocity[d]) + c * pressure * normal[d];
    flux[dim] = c * speed + work;
    flux[dim + 1] = carrier * excess - work;
    return flux;
  }

  double c;
  double inverse_c;
  double gamma;
  double viscosity;    ///< Over the density far away.
  double conductivity; ///< That over the Prandtl number.
  SmallVector<dim> flow;
};

template <int dim, typename Number>
Primitive<dim, Number> halved(const Primitive<dim, Number> &w)
{
  return {0.5 * w.velocity, 0.5 * w.pressure, 0.5 * w.excess};
}
} // namespace anechoic::compressible
