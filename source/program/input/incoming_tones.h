#pragma once

#include "input/case.h"
#include "input/incoming_record.h"

#include <anechoic/equations/plane_waves.h>

namespace anechoic
{
/// Whether a wave is a sum of tones that the solver can tabulate.
inline bool is_made_of_tones(const IncomingSettings &incoming)
{
  return incoming.has_spectrum() || (incoming.is_tone() && !incoming.direction.empty());
}

/// Those tones, once the plan has set the repeat time.
inline std::vector<PlaneTone> tones_of(const IncomingSettings &incoming)
{
  constexpr double degree = M_PI / 180;
  const double angle = incoming.direction.empty() ? 0 : degree * incoming.direction[0];
  if (!incoming.has_spectrum())
    return {{1 / *incoming.period, angle, {0, -*incoming.amplitude}}};
  return directional_sea(spectrum_of(incoming).waves(*incoming.repeat_time, *incoming.seed), angle,
                         degree * incoming.spreading.value_or(0));
}

/// The factor by which such a wave starts gently, over two periods.
inline double ramp_of_tones(double time, double period)
{
  const double part = std::clamp(time / (2 * period), 0., 1.);
  return part - std::sin(2 * M_PI * part) / (2 * M_PI);
}

/// The unit vector of a wave that runs at this @p angle from the x axis, in radians.
inline SmallVector<3> direction_of(const IncomingSettings &incoming, double angle)
{
  const double tilt = incoming.direction.size() > 1 ? M_PI / 180 * incoming.direction[1] : 0;
  return {{std::cos(angle) * std::cos(tilt), std::sin(angle) * std::cos(tilt), std::sin(tilt)}};
}

/// That of the Incoming direction.
inline SmallVector<3> direction_of(const IncomingSettings &incoming)
{
  return direction_of(incoming, M_PI / 180 * incoming.direction.at(0));
}

/// A wave counts as running along a wall if the sine of their angle is below this.
constexpr double grazing_sine = 1e-4;
} // namespace anechoic
