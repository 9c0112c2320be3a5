#pragma once

#include <anechoic/equations/water_waves.h>

#include <vector>

/// @file
/// Water waves of permanent form and finite height, on water of uniform depth. Their Fourier series
/// satisfy the full nonlinear surface conditions, by the method of Rienecker and Fenton (J. Fluid
/// Mech. 104, 1981). The constructors throw std::invalid_argument for a wave that is too near
/// breaking, or that the current blocks.

namespace anechoic
{
/// What a steep regular wave and a solitary wave have in common. The wave travels towards
/// positive x, and its crest passes x = 0 at the time 0.
class SteadyWave
{
public:
  /// Returns the speed of the crest past a fixed point.
  double speed() const { return relative_speed + flow; }

  /// Returns the height of the surface above the still level.
  double elevation(double x, double time) const;

  /// Returns the head, and the velocity less the current, at the height @p z above the still level.
  /// The series does not converge far above the crest, so the values are held from just above it.
  LinearWaterWave::Motion motion(double x, double z, double time) const;

protected:
  /// Solves for a solitary wave if the @p period is 0.
  SteadyWave(double height, double period, double depth, double current, double gravity);

  double wave_number = 0;

private:
  double phase(double x, double time) const;

  double h;
  double g;
  double flow;
  bool is_solitary;
  double relative_speed = 0;
  double return_current = 0;
  double bernoulli = 0;
  double highest = 0;
  double series_level = 0; ///< The height at which the terms of the series have unit size.
  std::vector<double> velocities;
  std::vector<double> elevations;
};

/// A regular wave of any height short of breaking, in deep or shallow water. The mean level is the
/// still level. The mean volume flux is that of the current alone, so a return current balances the
/// wave's own drift, as it does in a closed flume.
class StreamFunctionWave : public SteadyWave
{
public:
  /// @param height The distance from trough to crest.
  /// @param period The period at a fixed point.
  /// @param current The uniform current in the wave's direction.
  StreamFunctionWave(double height, double period, double depth, double current = 0,
                     double gravity = 9.81);

  double wavelength() const;
};

/// A single crest on still water. Its @p height may reach about 0.7 times the depth.
class SolitaryWave : public SteadyWave
{
public:
  SolitaryWave(double height, double depth, double current = 0, double gravity = 9.81);

  /// Returns the length that holds 99 % of the wave's volume, by Boussinesq's profile. A layer for
  /// this wave should be designed for that wavelength.
  double length() const;
};
} // namespace anechoic
