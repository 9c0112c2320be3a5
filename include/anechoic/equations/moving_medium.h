#pragma once

#include <anechoic/equations/linear_acoustics.h>

namespace anechoic
{
/// The medium at one point, for sound in any density rho, sound speed c and subsonic flow U. The
/// equations are those of Pierce (1990), for the momentum w = rho u and the compression
/// r = p / (rho c^2):
///
///     dw/dt + grad B = 0,     m = w / rho + U r,
///     dr/dt + div m = 0,      B = U.w + rho c^2 r.
///
/// They are the equations of a uniform medium at rest, applied to the fluxes (m, B). They hold no
/// derivative of the medium, and conserve the energy (w.m + r B) / 2. They are exact at rest, and
/// for irrotational sound in a potential flow of constant density. In shear they are a model, and
/// they do not carry vortices.
///
/// The pairs (w, r) and (m, B) are each stored as an AcousticState.
template <int dim, typename Number = double>
class MovingMedium
{
public:
  /// Creates a medium at rest, whose density and sound speed are 1.
  MovingMedium() : MovingMedium(Number{} + 1, Number{} + 1, {}) {}

  /// Takes 1 / rho, the bulk modulus rho c^2, and U.
  MovingMedium(const Number &inverse_density, const Number &bulk_modulus,
               const SmallVector<dim, Number> &mean_flow)
      : volume(inverse_density), rho(1 / volume), modulus(bulk_modulus), flow(mean_flow),
        compliance(1 / (modulus - rho * dot(flow, flow)))
  {
  }

  /// Returns (m, B) for the conserved fields (w, r). This map is symmetric and positive definite.
  AcousticState<dim, Number> fluxes(const AcousticState<dim, Number> &conserved) const
  {
    AcousticState<dim, Number> result;
    for (int d = 0; d < dim; ++d)
      result[d] = volume * conserved[d] + flow[d] * conserved[dim];
    result[dim] = dot(flow, conserved) + modulus * conserved[dim];
    return result;
  }

  /// Returns (w, r) for the @p fluxes (m, B).
  AcousticState<dim, Number> conserved(const AcousticState<dim, Number> &fluxes) const
  {
    AcousticState<dim, Number> result;
    result[dim] = compliance * (fluxes[dim] - rho * dot(flow, fluxes));
    for (int d = 0; d < dim; ++d)
      result[d] = rho * (fluxes[d] - flow[d] * result[dim]);
    return result;
  }

  /// Returns (m, B) for a @p wave that is given by its velocity u and its pressure p.
  AcousticState<dim, Number> from_velocity_and_pressure(AcousticState<dim, Number> wave) const
  {
    for (int d = 0; d < dim; ++d)
      wave[d] *= rho;
    wave[dim] /= modulus;
    return fluxes(wave);
  }

  /// Returns (u, p) for the @p fluxes (m, B).
  AcousticState<dim, Number> velocity_and_pressure(const AcousticState<dim, Number> &fluxes) const
  {
    AcousticState<dim, Number> wave = conserved(fluxes);
    for (int d = 0; d < dim; ++d)
      wave[d] *= volume;
    wave[dim] *= modulus;
    return wave;
  }

private:
  Number volume;
  Number rho;
  Number modulus;
  SmallVector<dim, Number> flow;
  Number compliance;
};

/// What a numerical flux adds to the values inside a face.
template <typename Number = double>
struct FluxChange
{
  Number of_normal_velocity; ///< The change of m.n, which enters the equation of r.
  Number of_pressure;        ///< The change of B, which enters the equation of w along n.
};

/// The admittances 1 / (rho c) on the two sides of a face.
template <typename Number = double>
struct Admittances
{
  Number inside;
  Number outside;
};

/// Returns the upwind flux of a MovingMedium, less the flux inside the face. It does not depend on
/// the flow. A jump is the value outside minus that inside, and the normal points outwards.
template <typename Number>
FluxChange<Number> upwind_change(const Number &normal_velocity_jump, const Number &pressure_jump,
                                 const Admittances<Number> &admittance)
{
  const Number change = (admittance.outside * pressure_jump - normal_velocity_jump) /
                        (admittance.inside + admittance.outside);
  return {-admittance.inside * change, change};
}
} // namespace anechoic
