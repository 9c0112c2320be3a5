#pragma once

#include "physics/free_surface/layout/tank_settings.h"

#include <anechoic/equations/water_waves.h>

namespace anechoic::wave_tank
{
/// The water at the entrance of a wave maker.
struct MakerSite
{
  double depth;
  double current; ///< In the wave's direction.
  double cell_size;
};

/// The wave that a boundary makes, however the case gives it.
struct WaveMaker
{
  using Motion = std::function<LinearWaterWave::Motion(double x, double z, double time)>;

  /// Returns the motion in a layer of the given width, with x = 0 at its entrance.
  std::function<Motion(double width)> motion_in;
  std::string name; ///< "a solitary wave"
  double ramp_time = 0;
  double period = 0; ///< Of the wave, of the peak of its spectrum, or of a wave of its length.
  /// The heights that the surface reaches, both positive.
  double crest = 0;
  double trough = 0;
  /// When a solitary wave's crest reaches the entrance, in a layer of the given width.
  std::function<double(double width)> arrival;
};

/// Chooses the Incoming theory and the other automatic keys of the wave, and writes them into
/// @p boundary. Throws an input error for a wave that breaks, or that the current blocks.
WaveMaker plan_wave(BoundarySettings &boundary, const MakerSite &site, const Case &settings,
                    Warnings &warnings);
} // namespace anechoic::wave_tank
