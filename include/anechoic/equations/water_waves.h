#pragma once

#include <optional>

namespace anechoic
{
/// A regular wave of small amplitude on water of uniform depth, according to Airy's theory. Its
/// dispersion relation is omega^2 = g k tanh(k h).
class LinearWaterWave
{
public:
  /// Throws std::invalid_argument unless the period, the depth and the gravity are positive.
  LinearWaterWave(double period, double depth, double gravity = 9.81);

  /// Returns the wave that has the given @p wave_number, in radians per unit length.
  static LinearWaterWave with_wave_number(double wave_number, double depth, double gravity = 9.81);

  /// Returns the wave that has this @p period at a fixed point, on a uniform @p current that is
  /// positive in the wave's direction. The result describes the wave as seen from the moving water,
  /// so its period is the intrinsic one, and motion() takes x - current t. The result is empty if
  /// an opposing current blocks the wave.
  static std::optional<LinearWaterWave> on_current(double period, double depth, double current,
                                                   double gravity = 9.81);

  double period() const;
  double angular_frequency() const { return omega; }
  double wave_number() const { return k; }
  double wavelength() const;
  double phase_speed() const { return omega / k; }
  double group_speed() const;

  /// Returns the amplitude at which the wave breaks, according to Miche's criterion.
  double breaking_amplitude() const;

  /// The head and the velocity at one point in the water.
  struct Motion
  {
    double head; ///< (p - p_atm) / (rho g) + z. At the surface, this equals the elevation.
    double forward_velocity;
    double upward_velocity;
  };

  /// Returns the motion under a wave whose elevation is @p amplitude times sin(omega t - k x). The
  /// height @p z is measured upwards from the still surface.
  Motion motion(double amplitude, double x, double z, double time) const;

private:
  double omega;
  double k;
  double h;
  double g;
};
} // namespace anechoic
