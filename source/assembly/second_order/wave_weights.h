#pragma once

#include <anechoic/assembly/wave_step.h>

#include <array>

namespace anechoic
{
/// How a scheme forms the displacement or the velocity at which its equation holds: as a multiple
/// of its unknown, and of the three fields that it remembers. Those are u, and then the u before it
/// for leapfrog, or the velocity and the acceleration for Newmark's method.
struct Blend
{
  double of_unknown = 0;
  std::array<double, 3> of_past{};
};

struct WaveWeights
{
  Blend displacement;
  Blend velocity;
  double of_force = 1; ///< in the solver's equation
};

inline WaveWeights unscaled_weights(const WaveStep &step, bool for_acceleration)
{
  const double dt = step.length();
  const double theta = step.theta();
  const double beta = step.beta();
  switch (step.scheme())
  {
    case WaveStep::Scheme::theta_rule:
      return {{theta, {1 - theta}}, {1 / dt, {-1 / dt}}, theta * dt * dt};
    case WaveStep::Scheme::leapfrog:
      return for_acceleration ? WaveWeights{{0, {1}}, {dt / 2, {1 / dt, -1 / dt}}, 1}
                              : WaveWeights{{0, {1}}, {0.5 / dt, {0, -0.5 / dt}}, dt * dt};
    case WaveStep::Scheme::newmark:
      break;
  }
  const Blend displacement{beta * dt * dt, {1, dt, (0.5 - beta) * dt * dt}};
  Blend velocity{theta * dt, {0, 1, (1 - theta) * dt}};
  if (for_acceleration)
    return {displacement, velocity, 1};
  if (beta == 0)
    throw std::invalid_argument("WaveBoundary: with beta = 0, Newmark's method must solve for the "
                                "acceleration. Use WaveStep::with_acceleration_as_unknown().");
  velocity.of_unknown /= displacement.of_unknown;
  for (int i = 0; i < 3; ++i)
    velocity.of_past[i] -= velocity.of_unknown * displacement.of_past[i];
  return {{1, {}}, velocity, displacement.of_unknown};
}

inline WaveWeights weights_of(const WaveStep &step)
{
  WaveWeights weights = unscaled_weights(step, step.unknown_is_acceleration());
  weights.of_force *= step.scale();
  return weights;
}
} // namespace anechoic
