#pragma once

#include "input/case.h"

#include <anechoic/design/arriving_waves.h>

namespace anechoic
{
/// A wave counts as carried if its amplitude and phase are this accurate after crossing the region.
constexpr double carried_error = 0.1;

/// The number of intervals between the nodes of the scalar, along one edge of a cell.
int intervals_in_cell(const Case &settings);

/// How accurately a case's mesh and time step carry a plane wave, by the dispersion relations of
/// their schemes in 1D.
class Resolution
{
public:
  struct Parts
  {
    double of_mesh = 0;
    double of_step = 0;
  };

  /// @param cell_size of a typical cell
  /// @param crossing_time of that cell, for a wave in a medium at rest
  /// @param step zero if the time is not discretised
  Resolution(const Case &settings, double cell_size, double crossing_time, double region_size,
             double step = 0);

  /// The rms error of these waves after the @p distance, relative to their amplitude.
  /// @param speed_factor by which the mean flow changes their speed
  Parts errors_of(const std::vector<SpectralLine> &lines, double speed_factor,
                  double distance) const;

  /// The highest frequencies that are carried across the region.
  Parts highest_frequencies(double speed_factor) const;

  /// That of the highest frequency that both carry at rest.
  double highest_wavenumber() const;

  double time_step() const { return dt; }
  double region_size() const { return length; }

private:
  Parts errors_at(double frequency, double speed_factor, double distance) const;

  /// These are errors for each radian that the wave advances.
  double mesh_error(double kh) const;
  double step_error(double omega_dt) const;

  DiscretizationSettings keys;
  int intervals;
  double h;
  double cell_time;
  double length;
  double dt;
  double viscous_length; ///< The kinematic viscosity over the wave speed.
};
} // namespace anechoic
