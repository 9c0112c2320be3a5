#pragma once

#include "green_functions.h"

#include <vector>

namespace anechoic::green
{
/// The frequencies s_k = damping + i k spacing.
struct Frequencies
{
  Complex operator[](std::size_t k) const { return {damping, static_cast<double>(k) * spacing}; }

  double damping;
  double spacing;
  std::size_t size;
};

/// Listeners are taken so many at a time, for the vector instructions.
constexpr int block = 8;

/// A complex number for each listener of a block.
struct Block
{
  std::array<double, block> real{};
  std::array<double, block> imag{};
};

/// The pressures of many sources, at many listeners and frequencies.
class PressureSums
{
public:
  /// The listeners are at @p points, and the time of each counts from its entry in @p times.
  PressureSums(const Medium &fluid, std::vector<SmallVector<3>> points, std::vector<double> times,
               const Frequencies &band, bool is_revolved);

  /// Sets the channels of the sources that follow, for the first @p count frequencies.
  /// @param values those of each frequency, one after the other
  void set_channels(const Complex *values, std::size_t count);

  void add(const Source &source);

  std::vector<Complex> spectrum(std::size_t listener) const;

private:
  /// The number of frequencies in use below an angular frequency.
  std::size_t count_below(double omega) const;

  void add_in_space(const Source &source, std::size_t first_listener, std::size_t count);
  void add_in_plane(const Source &source, std::size_t first_listener);
  void add_ring(const Source &source, std::size_t first_listener);
  void add_waves(const std::array<CylindricalWave, block> &waves, const Complex &factor,
                 std::size_t first_listener, std::size_t first_frequency);

  Medium medium;
  std::vector<SmallVector<3>> listeners; ///< The last is repeated to fill its block.
  std::vector<double> delays;
  Frequencies frequencies;
  bool has_rings;
  std::vector<std::array<Complex, n_orders>> powers; ///< s^(1/2 - j)
  std::vector<std::vector<Block>> sums;

  const Complex *channels = nullptr;
  std::size_t n_used = 0;
  /// For each frequency, the products of the channels with the powers of s that a wave needs.
  std::vector<Complex> spherical_terms;
  std::vector<Complex> cylindrical_terms;
};
} // namespace anechoic::green
