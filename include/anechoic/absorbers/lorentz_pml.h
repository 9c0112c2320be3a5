#pragma once

#include <anechoic/absorbers/split_pml.h>

#include <array>
#include <stdexcept>

namespace anechoic
{
/// A perfectly matched layer around a 2D box in a subsonic flow that is oblique to its sides,
/// after Marchner et al. (2021). Time is shifted by the Lorentz transform, and space is stretched
/// along the conormals. It is matched for sound, corners included, but reflects vortices.
class LorentzPml
{
public:
  /// The layer's own unknowns at a point. They are zero at the start of a run.
  template <typename Number>
  struct Auxiliaries
  {
    std::array<AcousticState<2, Number>, 2> chi; ///< Needed only in the damped directions.
    Number vorticity{};                          ///< Keeps vortical modes from growing.
  };

  template <typename Number>
  struct Terms
  {
    AcousticState<2, Number> divergence; ///< Replaces the sum of A_d dq/dx_d over d.
    Auxiliaries<Number> rates;
  };

  LorentzPml(const LinearAcoustics<2> &acoustics, double frequency_shift)
      : equations(acoustics), alpha(frequency_shift)
  {
    const SmallVector<2> &flow = equations.mean_flow();
    const double c = equations.sound_speed();
    if (equations.is_at_rest() || norm(flow) >= c)
      throw std::invalid_argument("LorentzPml needs a subsonic mean flow that is not zero.");
    for (int d = 0; d < 2; ++d)
    {
      const SmallVector<2> axis = unit_vector<2>(d);
      conormals[d] = (1 / (c * c - flow[d] * flow[d])) * (c * c * axis - flow[d] * flow);
      beta[d] = pml_time_shift(equations, axis);
    }
  }

  /// Returns the terms at a point. @p gradient holds dq/dx and dq/dy; in a DG method, these must
  /// include the upwind terms lifted from the faces.
  template <typename Number>
  Terms<Number>
  terms(const AcousticState<2, Number> &q, const std::array<AcousticState<2, Number>, 2> &gradient,
        const Auxiliaries<Number> &auxiliaries, const SmallVector<2, Number> &sigma) const
  {
    const SmallVector<2> &flow = equations.mean_flow();
    Terms<Number> result;
    std::array<AcousticState<2, Number>, 2> stretched;
    SmallVector<2, Number> drift;
    for (int d = 0; d < 2; ++d)
    {
      const AcousticState<2, Number> gap = beta[d] * q - auxiliaries.chi[d];
      stretched[d] = gradient[d] + sigma[d] * gap;
      result.divergence += equations.flux(stretched[d], unit_vector<2>(d));
      result.rates.chi[d] = alpha * gap;
      drift += (sigma[d] * flow[d]) * conormals[d];
    }
    for (int d = 0; d < 2; ++d)
      result.rates.chi[d] += conormals[d][0] * stretched[0] + conormals[d][1] * stretched[1];

    const Number drift_along_flow = dot(drift, flow) * (1 / dot(flow, flow));
    const SmallVector<2, Number> drift_across = drift - drift_along_flow * flow;
    result.divergence[0] -= auxiliaries.vorticity * drift_across[1];
    result.divergence[1] += auxiliaries.vorticity * drift_across[0];
    result.rates.vorticity =
        stretched[0][1] - stretched[1][0] - (alpha + drift_along_flow) * auxiliaries.vorticity;
    return result;
  }

private:
  LinearAcoustics<2> equations;
  double alpha;
  SmallMatrix<2> conormals;
  SmallVector<2> beta;
};
} // namespace anechoic
