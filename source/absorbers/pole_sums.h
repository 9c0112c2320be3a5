#pragma once

#include <algorithm>
#include <complex>
#include <limits>
#include <vector>

namespace anechoic
{
/// A reflection coefficient that need not be passive.
template <typename Pole>
struct PoleSum
{
  /// At the angular frequency @p omega.
  std::complex<double> operator()(double omega) const;

  /// The angular frequencies at which the modulus has a local maximum. The ends of the axis count.
  std::vector<double> peaks() const;

  double largest_modulus() const;

  double constant;
  const std::vector<Pole> &poles;
};

template <typename Pole>
PoleSum(double, const std::vector<Pole> &) -> PoleSum<Pole>;

template <typename Pole>
std::complex<double> PoleSum<Pole>::operator()(double omega) const
{
  const std::complex<double> s(0, omega);
  std::complex<double> sum = constant;
  for (const Pole &pole : poles)
  {
    sum += pole.residue / (s - pole.position);
    if (!pole.is_real())
      sum += std::conj(pole.residue) / (s - std::conj(pole.position));
  }
  return sum;
}

template <typename Pole>
std::vector<double> PoleSum<Pole>::peaks() const
{
  // The sum varies no faster than the distance to its nearest pole.
  double farthest = 0;
  for (const Pole &pole : poles)
    farthest = std::max(farthest, std::abs(pole.position));
  std::vector<double> grid{0};
  while (grid.back() < 1e5 * farthest)
  {
    double distance = std::numeric_limits<double>::infinity();
    for (const Pole &pole : poles)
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

template <typename Pole>
double PoleSum<Pole>::largest_modulus() const
{
  double largest = std::abs(constant);
  for (const double omega : peaks())
    largest = std::max(largest, std::abs((*this)(omega)));
  return largest;
}
} // namespace anechoic
