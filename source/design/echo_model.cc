#include <anechoic/design/echo_model.h>
#include <anechoic/design/fitted_constants.h>

#include "rays.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace anechoic
{
namespace
{
/// The share of a wave's energy that upwind elements leave after so many cells: the leading term of
/// their dissipation on Gauss-Lobatto nodes.
double surviving_share(double kh, int degree, double cells)
{
  const double factor = std::tgamma(degree) / std::tgamma(2 * degree + 1);
  return std::exp(-std::pow(kh, 2 * degree + 2) * factor * factor * cells);
}

/// A flow out of the region squeezes the echo, and one into it stretches it. Upwind cells damp a
/// short echo before it has left the layer behind.
double share_in_region(double frequency, const Outlet &outlet)
{
  const NormalDiscretization &mesh = outlet.resolution;
  const double mach = std::clamp(outlet.normal_flow / outlet.wave_speed, -0.9, 0.9);
  const double kh = 2 * M_PI * frequency / (outlet.wave_speed * (1 - mach)) * mesh.cell_size;
  const auto squeeze = [](double m) { return (1 - m) / (1 + m); };
  if (mesh.scheme != SpaceScheme::collocation)
    return squeeze(mach);
  return squeeze(mach) * std::pow(squeeze(std::clamp(mach, 0., 0.5)), fitted::outflow_exponent) *
         std::max(surviving_share(kh, static_cast<int>(mesh.degree), 1), fitted::clinging_share);
}

/// Waves that fit the cells a whole number of times resonate with them, but in too narrow a band
/// for the line of a broad spectrum to stand there.
double off_resonance(const PlaneWave &wave, double phase_speed, const Outlet &outlet)
{
  const double mach = std::clamp(outlet.normal_flow / outlet.wave_speed, -0.9, 0.9);
  const double fits = 2 * wave.frequency / phase_speed * outlet.resolution.cell_size *
                      (std::cos(wave.angle) + mach) / (1 - mach * mach);
  const double whole = std::round(fits);
  return whole < 1 || std::abs(fits - whole) > 0.15
             ? wave.frequency
             : wave.frequency * (whole + std::copysign(0.15, fits - whole)) / fits;
}

/// Below its first cut-off, a duct carries only waves along its axis.
bool is_below_cut_off(double frequency, const SideView &view, const Outlet &outlet)
{
  const double mach = std::min(std::abs(outlet.normal_flow) / outlet.slowest_speed, 1.);
  return view.duct_width > 0 &&
         2 * view.duct_width * frequency < 0.8 * outlet.slowest_speed * std::sqrt(1 - mach * mach);
}

std::vector<double> angles_up_to(double widest, const Outlet &outlet)
{
  std::vector<double> angles{0};
  for (int i = 1; i <= 4 && widest > 0; ++i)
    for (const double sign : {1, -1})
      if (sign > 0 || outlet.tangential_flow > 0)
        angles.push_back(sign * widest * i / 4);
  return angles;
}
} // namespace

std::vector<double> frequencies_between(const std::array<double, 2> &ends, double largest_ratio)
{
  const double span = std::log(ends[1]) - std::log(ends[0]);
  const int n = static_cast<int>(std::min(std::ceil(span / std::log(largest_ratio) - 1e-9), 39.));
  std::vector frequencies{ends[0]};
  for (int i = 1; i <= n; ++i)
    frequencies.push_back(i == n ? ends[1] : ends[0] * std::exp(span * i / n));
  return frequencies;
}

EchoModel::EchoModel(OutletPredictor &shared, Outlet side, SideView geometry,
                     const ArrivingWaves &arriving, double target_reflection)
    : predictor(shared), outlet(std::move(side)), view(std::move(geometry)),
      sources(arriving.sources),
      least_weight(std::pow(0.03 * std::max(target_reflection, 1e-9), 2)),
      highest(arriving.highest_frequency), has_stated_frequencies(arriving.band),
      has_stated_angle(arriving.widest_angle || (view.spans.empty() && view.radius == 0)),
      angles(arriving.widest_angle ? angles_up_to(*arriving.widest_angle, outlet)
                                   : ray_angles(view))
{
  if (has_stated_frequencies)
    for (const double frequency : frequencies_between(*arriving.band, 1.4))
      lines.push_back({frequency, 1});

  const NormalDiscretization &mesh = outlet.resolution;
  if (!(outlet.wave_speed > 0 && outlet.slowest_speed > 0 && mesh.cell_size > 0 && highest > 0))
    throw std::invalid_argument("EchoModel needs positive wave speeds, a positive cell size, and "
                                "the highest frequency that the cells carry.");
  double cells_to_cross = 0;
  for (const WaveSource &source : sources)
    cells_to_cross += source.energy * view.distance(source.position) / mesh.cell_size;
  for (SpectralLine line : arriving.lines)
  {
    if (mesh.scheme == SpaceScheme::collocation)
      line.share *= surviving_share(2 * M_PI * line.frequency / outlet.wave_speed * mesh.cell_size,
                                    static_cast<int>(mesh.degree), cells_to_cross);
    line.share *= share_in_region(line.frequency, outlet);
    if (!has_stated_frequencies && line.frequency <= highest && line.share > least_weight)
      lines.push_back(line);
  }
  // The waves may be too short for the cells at this side, but some will come all the same.
  if (std::none_of(lines.begin(), lines.end(),
                   [](const SpectralLine &line) { return line.share > 1e-3; }))
    lines.push_back({highest / 4, 1});

  for (const SpectralLine &line : lines)
    for (const double ray_angle : angles)
    {
      const double angle =
          !has_stated_angle && is_below_cut_off(line.frequency, view, outlet) ? 0 : ray_angle;
      const double flow =
          outlet.normal_flow * std::cos(angle) + outlet.tangential_flow * std::sin(angle);
      const double doppler =
          line.moves_with_flow ? std::max(1 + flow / outlet.wave_speed, 0.05) : 1;
      PlaneWave &wave = waves.emplace_back(PlaneWave{line.frequency * doppler, angle});
      if (line.share < 0.3 && outlet.wave_speed + flow > 0)
        wave.frequency = off_resonance(wave, outlet.wave_speed + flow, outlet);
    }

  // The weights are those of a point source's field, in octaves of its rate of decay.
  const double distance = std::max(cells_to_cross, 1.) * mesh.cell_size;
  for (const SpectralLine &line : lines)
    for (const double decay : {0.7, 1.4, 2.8, 5.6})
    {
      const double k = 2 * M_PI * line.frequency / outlet.wave_speed;
      const double weight =
          (line.moves_with_flow ? fitted::near_field_of_pulse : fitted::near_field_of_source) *
          line.share * std::exp(-2 * decay) / (decay * decay);
      const double along = std::hypot(decay / distance, k);
      // No mode of a duct varies more slowly across it than the first.
      if (has_stated_angle || k * distance > 2 || weight < least_weight ||
          (view.duct_width > 0 && 2 * along * view.duct_width < M_PI))
        continue;
      near_waves.push_back({line.frequency, along});
      near_weights.push_back(weight);
    }
}

const std::vector<double> &EchoModel::weights(double width)
{
  const auto [entry, is_new] = weights_by_width.try_emplace(width);
  if (!is_new)
    return entry->second;
  const std::vector<double> shares =
      has_stated_angle ? std::vector(angles.size(), 1.) : ray_shares(view, sources, width);
  for (const SpectralLine &line : lines)
    for (std::size_t i = 0; i < angles.size(); ++i)
    {
      const double weight = line.share * shares[i];
      entry->second.push_back(weight > least_weight ? weight : 0);
    }
  return entry->second;
}

Echo EchoModel::combine(const std::vector<double> &reflections, double width)
{
  const std::vector<double> &weight = weights(width);
  Echo echo;
  double loudest = -1;
  for (std::size_t first = 0; first < waves.size(); first += angles.size())
  {
    double of_line = 0;
    for (std::size_t i = first; i < first + angles.size(); ++i)
    {
      const double energy = weight[i] * std::pow(std::max(reflections[i], 0.), 2);
      of_line = has_stated_angle ? std::max(of_line, energy) : of_line + energy;
      if (energy > loudest)
      {
        loudest = energy;
        echo.loudest = waves[i];
      }
    }
    echo.size = has_stated_frequencies ? std::max(echo.size, of_line) : echo.size + of_line;
  }
  echo.size = std::sqrt(echo.size);
  return echo;
}

Echo EchoModel::near_field_echo()
{
  const std::vector<double> errors = predictor.near_field_errors(outlet, near_waves);
  Echo echo{0, {}, true};
  double loudest = 0;
  for (std::size_t i = 0; i < errors.size(); ++i)
  {
    const double size = std::sqrt(near_weights[i]) * errors[i];
    echo.size = has_stated_frequencies ? std::max(echo.size, size) : std::hypot(echo.size, size);
    if (std::exchange(loudest, std::max(loudest, size)) < size)
      echo.loudest.frequency = near_waves[i].frequency;
  }
  return echo;
}

Echo EchoModel::predict(const Absorber &absorber)
{
  if (has_stated_frequencies && lines.back().frequency > highest)
    return {1, {lines.back().frequency, 0}};
  const std::vector<double> &weight = weights(absorber.width);
  // The echo of any other layer is too loud for faint waves to matter.
  const bool is_matched =
      absorber.model == LayerModel::pml || absorber.model == LayerModel::perturbative;
  const double least = is_matched ? 0 : 1e-5;
  std::vector<PlaneWave> chosen;
  for (std::size_t i = 0; i < waves.size(); ++i)
    if (weight[i] > least)
      chosen.push_back(waves[i]);
  outlet.absorber = absorber;
  const std::vector<double> values = predictor.reflections(outlet, chosen);
  std::vector<double> reflections(waves.size());
  for (std::size_t i = 0, next = 0; i < waves.size(); ++i)
    reflections[i] = weight[i] > least ? values[next++] : 0;
  const Echo travelling = combine(reflections, absorber.width);
  const Echo near = absorber.model == LayerModel::pml ? near_field_echo() : Echo();
  Echo echo = near.size > travelling.size ? near : travelling;
  echo.size = std::hypot(near.size, travelling.size);
  return echo;
}

double EchoModel::least_pml_strength(const Absorber &absorber, double goal)
{
  // The logarithm of each wave's reflection falls in proportion to the strength.
  auto &[undamped, damped] = pml_reflections[absorber.frequency_shift];
  if (undamped.empty())
  {
    std::vector<std::size_t> indices;
    std::vector<PlaneWave> chosen;
    for (std::size_t i = 0; i < waves.size(); ++i)
      if (weights(0)[i] > 0)
      {
        indices.push_back(i);
        chosen.push_back(waves[i]);
      }
    Outlet continuous = outlet;
    continuous.resolution = {};
    continuous.absorber = absorber;
    continuous.absorber.width = outlet.resolution.cell_size;
    for (std::vector<double> *reflections : {&undamped, &damped})
    {
      continuous.absorber.strength = reflections == &damped ? 1 : 0;
      const std::vector<double> values = predictor.reflections(continuous, chosen);
      reflections->resize(waves.size());
      for (std::size_t i = 0; i < indices.size(); ++i)
        (*reflections)[indices[i]] = values[i];
    }
  }

  const auto meets_goal = [&, &bare = undamped, &unit = damped](double strength)
  {
    std::vector<double> reflections(waves.size());
    for (std::size_t i = 0; i < waves.size(); ++i)
      if (bare[i] > 1e-12)
        reflections[i] = bare[i] * std::pow(std::min(unit[i] / bare[i], 1.), strength);
    return combine(reflections, absorber.width).size <= goal;
  };
  // In quarters, so that neither rounding nor the units change the answer.
  int quarters = 0;
  for (int step = 512; step > 0; step /= 2)
    quarters += meets_goal((quarters + step) / 4.) ? 0 : step;
  return quarters == 1023 ? HUGE_VAL : (quarters + 1) / 4.;
}

bool EchoModel::is_like(EchoModel &other)
{
  const auto near = [](double a, double b)
  { return std::abs(a - b) <= 1e-6 * std::max(std::abs(a), std::abs(b)); };
  const auto same_wave = [&](const PlaneWave &a, const PlaneWave &b)
  { return near(a.frequency, b.frequency) && near(a.angle, b.angle); };
  const auto same_weights = [&](double width)
  {
    return std::equal(weights(width).begin(), weights(width).end(), other.weights(width).begin(),
                      near);
  };
  return outlet.name == other.outlet.name && near(outlet.normal_flow, other.outlet.normal_flow) &&
         near(outlet.tangential_flow, other.outlet.tangential_flow) &&
         near(outlet.wave_speed, other.outlet.wave_speed) &&
         near(outlet.slowest_speed, other.outlet.slowest_speed) &&
         near(outlet.resolution.cell_size, other.outlet.resolution.cell_size) &&
         std::equal(waves.begin(), waves.end(), other.waves.begin(), other.waves.end(),
                    same_wave) &&
         same_weights(0) && same_weights(4 * outlet.resolution.cell_size);
}

std::array<double, 2> EchoModel::frequencies() const
{
  std::array<double, 2> range{HUGE_VAL, 0};
  for (const SpectralLine &line : lines)
    range = {std::min(range[0], line.frequency), std::max(range[1], line.frequency)};
  return range;
}

double EchoModel::widest_angle(double width)
{
  double widest = 0;
  for (std::size_t i = 0; i < waves.size(); ++i)
    widest = std::max(widest, weights(width)[i] > 1e-4 ? std::abs(waves[i].angle) : 0);
  return widest;
}
} // namespace anechoic
