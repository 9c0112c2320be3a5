#include "setup/reflection_table.h"

#include <anechoic/design/arriving_waves.h>

#include <algorithm>
#include <set>

namespace anechoic
{
namespace
{
/// The band, with some room around it if it is narrow, and the frequency of any tone.
std::vector<double> frequencies_for(const std::vector<Outlet> &outlets, const Case &settings)
{
  std::array<double, 2> band{never, 0};
  for (const Outlet &outlet : outlets)
    band = {std::min(band[0], outlet.frequencies[0]), std::max(band[1], outlet.frequencies[1])};
  std::vector<double> frequencies =
      frequencies_between(band, std::max(1.2, std::pow(band[1] / band[0], 1. / 12)));
  if (band[1] < 4 * band[0])
    frequencies.insert(frequencies.end(), {band[0] / 4, band[0] / 2, band[0] * 0.8, band[1] * 1.2,
                                           band[1] * 1.5, band[1] * 2});
  for (const BoundarySettings &boundary : settings.boundaries)
    if (boundary.incoming.period)
      frequencies.push_back(1 / *boundary.incoming.period);
  std::sort(frequencies.begin(), frequencies.end());
  frequencies.erase(std::unique(frequencies.begin(), frequencies.end()), frequencies.end());
  return frequencies;
}

void add_outlet(ReflectionTable &table, const Outlet &outlet, OutletPredictor &predictor)
{
  for (const double sign : {1, -1})
  {
    if (sign < 0 && outlet.tangential_flow == 0)
      continue;
    std::vector<PlaneWave> waves;
    for (const double frequency : table.frequencies)
      for (const double angle : table.angles)
        waves.push_back({frequency, sign * angle * M_PI / 180});
    const std::vector<double> values = predictor.reflections(outlet, waves);
    auto value = values.begin();
    for (std::vector<double> &row : table.values)
      for (double &worst : row)
        worst = std::max(worst, *value++);
  }
}

/// Alike for outlets of one boundary that reflect alike.
std::vector<float> signature(const Outlet &outlet)
{
  const WaterWaveLayer tank = outlet.wave_layer.value_or(WaterWaveLayer());
  const Absorber &layer = outlet.absorber;
  const std::vector<double> values{outlet.wave_speed,
                                   outlet.slowest_speed,
                                   outlet.normal_flow,
                                   outlet.tangential_flow,
                                   outlet.resolution.cell_size,
                                   static_cast<double>(layer.model),
                                   layer.width,
                                   layer.strength,
                                   1. * layer.cells,
                                   tank.width,
                                   tank.depth,
                                   tank.options.strength};
  return {values.begin(), values.end()};
}

} // namespace

std::vector<ReflectionTable> reflection_tables(const Case &settings,
                                               const std::vector<Outlet> &all_outlets,
                                               const ReflectionQuery &query)
{
  std::vector<ReflectionTable> tables;
  OutletPredictor predictor;
  for (const BoundarySettings &boundary : settings.boundaries)
  {
    std::vector<Outlet> outlets;
    std::copy_if(all_outlets.begin(), all_outlets.end(), std::back_inserter(outlets),
                 [&](const Outlet &outlet) { return outlet.name == boundary.name; });
    if (outlets.empty())
      continue;
    ReflectionTable &table = tables.emplace_back();
    table.boundary = boundary.name;
    table.absorbs = boundary.is_open() || !boundary.width.empty();
    table.frequencies =
        query.frequencies.empty() ? frequencies_for(outlets, settings) : query.frequencies;
    table.angles = query.angles;
    for (int angle = 0; query.angles.empty() && angle < (settings.mesh_dimension() == 1 ? 1 : 90);
         angle += outlets[0].wave_layer ? 15 : 5)
      table.angles.push_back(angle);
    table.values.assign(table.frequencies.size(), std::vector(table.angles.size(), -1.));
    std::set<std::vector<float>> seen;
    for (Outlet &outlet : outlets)
      if (seen.insert(signature(outlet)).second)
      {
        if (query.is_continuous)
          outlet.resolution = {};
        add_outlet(table, outlet, predictor);
      }
  }
  return tables;
}

} // namespace anechoic
