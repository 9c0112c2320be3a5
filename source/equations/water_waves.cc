#include <anechoic/equations/water_waves.h>

#include <cmath>
#include <stdexcept>

namespace anechoic
{
LinearWaterWave::LinearWaterWave(double period, double depth, double gravity)
    : omega(2 * M_PI / period), h(depth), g(gravity)
{
  if (!(period > 0 && depth > 0 && gravity > 0) || !std::isfinite(period * depth * gravity))
    throw std::invalid_argument("A LinearWaterWave needs a positive period, depth and gravity.");
  // Eckart's approximation is within 5 %, so Newton's method needs few steps.
  const double target = omega * omega * h / g;
  double kh = target / std::sqrt(std::tanh(target));
  for (int step = 0; step < 6; ++step)
  {
    const double t = std::tanh(kh);
    kh -= (kh * t - target) / (t + kh * (1 - t * t));
  }
  k = kh / h;
}

LinearWaterWave LinearWaterWave::with_wave_number(double wave_number, double depth, double gravity)
{
  return {2 * M_PI / std::sqrt(gravity * wave_number * std::tanh(wave_number * depth)), depth,
          gravity};
}

std::optional<LinearWaterWave> LinearWaterWave::on_current(double period, double depth,
                                                           double current, double gravity)
{
  LinearWaterWave wave(period, depth, gravity);
  if (current == 0)
    return wave;
  // The frequency at a fixed point is concave in k, so Newton's method from k = 0 rises to the
  // first root, and passes the maximum only if there is none.
  const double target = wave.omega;
  double number = 0;
  double excess = -target;
  double speed = std::sqrt(gravity * depth) + current;
  for (int step = 0; step < 100 && speed > 0; ++step)
  {
    number -= excess / speed;
    wave = with_wave_number(number, depth, gravity);
    excess = wave.omega + number * current - target;
    speed = wave.group_speed() + current;
    if (std::abs(excess) < 1e-13 * wave.omega)
      return wave;
  }
  return std::nullopt;
}

double LinearWaterWave::period() const
{
  return 2 * M_PI / omega;
}

double LinearWaterWave::wavelength() const
{
  return 2 * M_PI / k;
}

double LinearWaterWave::group_speed() const
{
  return phase_speed() * (0.5 + k * h / std::sinh(2 * k * h));
}

double LinearWaterWave::breaking_amplitude() const
{
  return 0.071 * wavelength() * std::tanh(k * h);
}

LinearWaterWave::Motion LinearWaterWave::motion(double amplitude, double x, double z,
                                                double time) const
{
  // cosh(k (z + h)) and sinh(k (z + h)) over cosh(k h), in a form that deep water cannot overflow.
  const double scale = amplitude / (1 + std::exp(-2 * k * h));
  const double rising = scale * std::exp(k * z);
  const double falling = scale * std::exp(-k * (z + 2 * h));
  const double phase = omega * time - k * x;
  const double head = (rising + falling) * std::sin(phase);
  return {head, g / phase_speed() * head, g / phase_speed() * (rising - falling) * std::cos(phase)};
}
} // namespace anechoic
