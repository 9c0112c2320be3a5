#include <anechoic/absorbers/wall_impedance.h>

#include "pole_sums.h"

#include <algorithm>
#include <cmath>

namespace anechoic
{
std::complex<double> PoleSum::operator()(double omega) const
{
  const std::complex<double> s(0, omega);
  std::complex<double> sum = constant;
  for (const WallImpedance::Pole &pole : poles)
  {
    sum += pole.residue / (s - pole.position);
    if (!pole.is_real())
      sum += std::conj(pole.residue) / (s - std::conj(pole.position));
  }
  return sum;
}

std::vector<double> PoleSum::peaks() const
{
  // The sum varies no faster than the distance to its nearest pole.
  double farthest = 0;
  for (const WallImpedance::Pole &pole : poles)
    farthest = std::max(farthest, std::abs(pole.position));
  std::vector<double> grid{0};
  while (grid.back() < 1e5 * farthest)
  {
    double distance = std::numeric_limits<double>::infinity();
    for (const WallImpedance::Pole &pole : poles)
      distance = std::min(
          distance, std::hypot(pole.position.real(), grid.back() - std::abs(pole.position.imag())));
    grid.push_back(grid.back() + std::max(0.05 * distance, 1e-12 * grid.back()));
  }
  const auto size_at = [this](double omega) { return std::norm((*this)(omega)); };
  std::vector<double> sizes(grid.size());
  std::transform(grid.begin(), grid.end(), sizes.begin(), size_at);

  std::vector<double> found{0, 1e6 * grid.back()};
  for (std::size_t i = 1; i + 1 < grid.size(); ++i)
    if (sizes[i] > sizes[i - 1] && sizes[i] >= sizes[i + 1])
    {
      double low = grid[i - 1];
      double high = grid[i + 1];
      for (int round = 0; round < 40; ++round)
        if (const double third = (high - low) / 3; size_at(low + third) < size_at(high - third))
          low += third;
        else
          high -= third;
      found.push_back(low);
    }
  return found;
}

double PoleSum::largest_modulus() const
{
  double largest = std::abs(constant);
  for (const double omega : peaks())
    largest = std::max(largest, std::abs((*this)(omega)));
  return largest;
}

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
  using Complex = std::complex<double>;
  const double ratio = 1000 * frequency / flow_resistivity;
  const Complex characteristic = 1. + Complex(5.50, -8.43) * std::pow(ratio, -0.632);
  if (std::isinf(thickness))
    return characteristic;
  const Complex wave_number =
      2 * M_PI * frequency / sound_speed * (1. + Complex(7.81, -11.41) * std::pow(ratio, -0.618));
  return characteristic / std::tanh(Complex(0, thickness) * wave_number);
}
} // namespace anechoic
