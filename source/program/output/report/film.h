#pragma once

#include "output/checkpoint/manifest.h"
#include "output/report/raster.h"

namespace anechoic
{
/// Takes the frames for the snapshots and the animation. A run does not know when its waves will
/// come, so it takes frames whenever the region holds energy, and thins them as they grow many.
class Film
{
public:
  /// All ranks call this together.
  void observe(const Solver &solver, const Raster &raster, double time, const Case &settings,
               const Communicator &communicator);

  /// A few of the frames in which something happens, and the last one.
  std::string snapshots_html(const Raster &raster, const Case &settings) const;

  /// It is empty in 1D, and for very few frames.
  std::string animation_html(const Raster &raster, const Case &settings) const;

  FilmReel reel;

private:
  std::vector<FilmFrame> lively_frames() const;
};
} // namespace anechoic
