#pragma once

namespace anechoic
{
/// A small regular wave on water of uniform depth, by Airy's theory: omega^2 = g k tanh(k h).
class LinearWaterWave
{
public:
  /// Throws std::invalid_argument unless all three are positive.
  LinearWaterWave(double period, double depth, double gravity = 9.81);

  static LinearWaterWave with_wave_number(double wave_number, double depth, double gravity = 9.81);

  double period() const;
  double angular_frequency() const { return omega; }
  double wave_number() const { return k; }
  double wavelength() const;
  double phase_speed() const { return omega / k; }
  double group_speed() const;

  /// The amplitude at which such a wave breaks, by Miche's criterion.
  double breaking_amplitude() const;

  struct Motion
  {
    double head; ///< (p - p_atm) / (rho g) + z, which is the elevation at the surface
    double forward_velocity;
    double upward_velocity;
  };

  /// Under the elevation @p amplitude times sin(omega t - k x), at the height @p z above the still
  /// surface.
  Motion motion(double amplitude, double x, double z, double time) const;

private:
  double omega;
  double k;
  double h;
  double g;
};
} // namespace anechoic
