#include "output/report/film.h"

#include "output/report/pictures.h"

namespace anechoic
{
namespace
{
constexpr std::size_t most_frames = 28;

/// With less of the largest energy than this, nothing happens.
constexpr double lively_share = 3e-3;
} // namespace

void Film::observe(const Solver &solver, const Raster &raster, double time, const Case &settings,
                   const Communicator &communicator)
{
  if (reel.spacing == 0)
  {
    const double crossing = (raster.ranges[0][1] - raster.ranges[0][0]) /
                            (settings.wave_speed() + settings.medium.speed());
    reel.spacing = std::clamp(crossing / 16, settings.end_time / 400, settings.end_time / 16);
  }
  const bool is_last = time >= settings.end_time * (1 - 1e-9);
  if (time < reel.next_time && !is_last)
    return;
  reel.next_time = time + reel.spacing * (1 - 1e-6);
  const double energy = std::abs(solver.energy());
  reel.peak_energy = std::fmax(reel.peak_energy, energy);
  if (!is_last && !(energy > lively_share * reel.peak_energy))
    return;

  const std::vector<Raster::Pixel> pixels = raster.draw(solver);
  FilmFrame frame{time, 0, 0, ""};
  communicator.on_root([&] { frame = field_frame(raster, pixels, time, settings); });
  frame.energy = energy;
  reel.frames = lively_frames();
  if (reel.frames.size() >= most_frames)
  {
    for (std::size_t i = 1; i < reel.frames.size(); ++i)
      reel.frames.erase(reel.frames.begin() + static_cast<std::ptrdiff_t>(i));
    reel.spacing *= 2;
  }
  reel.frames.push_back(frame);
}

std::vector<FilmFrame> Film::lively_frames() const
{
  std::vector<FilmFrame> lively;
  std::copy_if(reel.frames.begin(), reel.frames.end(), std::back_inserter(lively),
               [&](const FilmFrame &frame)
               { return frame.energy > lively_share * reel.peak_energy; });
  return lively;
}

std::string Film::snapshots_html(const Raster &raster, const Case &settings) const
{
  if (reel.frames.empty())
    return "";
  const std::vector<FilmFrame> lively = lively_frames();
  const bool ends_lively = !lively.empty() && lively.back().time == reel.frames.back().time;
  // The last of the lively frames may hold only stragglers.
  const std::size_t n_earlier = lively.size() - (ends_lively ? 1 : 0);
  const std::size_t n_shown = std::min<std::size_t>(n_earlier, 5);
  std::string html;
  for (std::size_t i = 0; i < n_shown; ++i)
    html += frame_html(raster, lively[i * n_earlier / n_shown], settings);
  return html + frame_html(raster, reel.frames.back(), settings);
}

std::string Film::animation_html(const Raster &raster, const Case &settings) const
{
  const std::vector<FilmFrame> lively = lively_frames();
  return settings.dimension == 1 || lively.size() < 4
             ? ""
             : chart_html(animation(raster, lively, settings));
}
} // namespace anechoic
