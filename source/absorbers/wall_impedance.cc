#include <anechoic/absorbers/wall_impedance.h>

#include "pole_sums.h"

#include <algorithm>
#include <cmath>

namespace anechoic
{
WallImpedance::WallImpedance(double constant, std::vector<Pole> terms)
    : instant(constant), all_poles(std::move(terms))
{
  for (const Pole &pole : all_poles)
    if (!(pole.position.real() < 0 && std::isfinite(std::abs(pole.position + pole.residue))) ||
        (pole.is_real() && pole.residue.imag() != 0))
      throw std::invalid_argument("Each pole of a WallImpedance needs a negative real part, and a "
                                  "real pole needs a real residue.");
  if (!(PoleSum{instant, all_poles}.largest_modulus() <= 1 + 1e-12))
    throw std::invalid_argument("The reflection coefficient of a WallImpedance must not exceed 1 "
                                "at any frequency. Use fit_impedance() to get a passive wall.");
}

WallImpedance WallImpedance::with_impedance(double impedance)
{
  if (!(impedance > 0))
    throw std::invalid_argument("The impedance of a wall must be positive.");
  return WallImpedance(1 - 2 / (impedance + 1));
}

WallImpedance WallImpedance::with_absorption(double coefficient)
{
  if (!(coefficient >= 0 && coefficient <= 1))
    throw std::invalid_argument("The absorption coefficient of a wall must lie from 0 to 1.");
  return WallImpedance(std::sqrt(1 - coefficient));
}

std::complex<double> WallImpedance::reflection(double frequency, double cosine) const
{
  const std::complex<double> normal = PoleSum{instant, all_poles}(2 * M_PI * frequency);
  if (normal == 1.)
    return 1;
  return ((1. + normal) * cosine - (1. - normal)) / ((1. + normal) * cosine + (1. - normal));
}

int WallImpedance::memory_size() const
{
  int size = 0;
  for (const Pole &pole : all_poles)
    size += pole.is_real() ? 1 : 2;
  return size;
}

double WallImpedance::fastest_rate() const
{
  double rate = 0;
  for (const Pole &pole : all_poles)
    rate = std::max(rate, std::abs(pole.position));
  return rate;
}

std::complex<double> PorousLayer::impedance(double frequency) const
{
  if (!(flow_resistivity > 0 && thickness > 0 && sound_speed > 0 && frequency > 0))
    throw std::invalid_argument(
        "A PorousLayer needs a positive flow resistivity, thickness, sound speed and frequency.");
  const double ratio = 1000 * frequency / flow_resistivity;
  const std::complex<double> characteristic =
      1. + std::complex(5.50, -8.43) * std::pow(ratio, -0.632);
  if (std::isinf(thickness))
    return characteristic;
  const std::complex<double> wave_number =
      2 * M_PI * frequency / sound_speed *
      (1. + std::complex(7.81, -11.41) * std::pow(ratio, -0.618));
  return characteristic / std::tanh(std::complex(0., thickness) * wave_number);
}
} // namespace anechoic
