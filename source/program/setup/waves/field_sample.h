#pragma once

#include "setup/waves/spectrum.h"

#include <anechoic/equations/small_vector.h>

#include <cmath>

namespace anechoic
{
double energy_of(const std::vector<WaveSource> &sources);

/// A function's values on a grid, over the part of a box where it does not vanish.
class FieldSample
{
public:
  /// An axis on which the box has no extent is left out.
  /// @param spacing that resolves all that the mesh does; the grid is coarser if it must be
  FieldSample(const std::function<double(const SmallVector<3> &)> &field,
              const SmallVector<3> &box_lower, const SmallVector<3> &box_upper, double spacing);

  double peak() const { return largest; }
  SmallVector<3> place_of_peak() const { return peak_position; }
  double spacing() const { return std::pow(cell_volume(), 1. / dim); }

  /// The places and values of the highest positive local maxima, the highest first.
  std::vector<std::pair<SmallVector<3>, double>> maxima(std::size_t most) const;

  /// Its square, lumped into a few points.
  std::vector<WaveSource> sources() const;

  /// Calls @p add with the frequency and energy of each wave that it falls apart into. Returns
  /// false if the grid is too coarse to tell.
  bool analyse(double wave_speed, const std::function<void(double, double)> &add) const;

private:
  void sample(const std::function<double(const SmallVector<3> &)> &field, double spacing);
  void shrink_to_support();
  std::array<int, 3> indices(std::size_t point) const;
  SmallVector<3> position(std::size_t point) const;
  double cell_volume() const;

  SmallVector<3> lower;
  SmallVector<3> extent;
  int dim = 0;
  std::array<int, 3> counts{1, 1, 1};
  bool is_coarse = false;
  std::vector<double> values;
  double largest = 0;
  SmallVector<3> peak_position;
};
} // namespace anechoic
