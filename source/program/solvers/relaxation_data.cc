#include "solvers/relaxation_data.h"

#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace anechoic
{
template <int dim>
RelaxationData<dim>::RelaxationData(const RelaxationSettings &zone, const Case &settings)
    : windows(zone.time_windows), equations(small_waves_of<dim>(settings)),
      fields(zone.data, equations, settings.place(zone, settings.scalar_key()),
             settings.place(zone, "Velocity")),
      origin(settings.place(zone, !zone.file.empty()           ? "File"
                                  : zone.data.scalar().empty() ? "Velocity"
                                                               : settings.scalar_key())),
      place_of_stations(settings.place(zone, "Stations")),
      has_pressure(zone.data.empty() || !zone.data.scalar().empty()),
      has_velocity(settings.equation->fields.has_velocity &&
                   (zone.data.empty() || !zone.data.velocity.empty()))
{
  for (const std::vector<double> &station : zone.stations)
    stations.push_back(small_vector<dim>(station));
  if (zone.file.empty())
    return;
  std::vector<std::size_t> counts{stations.size()};
  if (has_velocity)
    counts.push_back((dim + 1) * stations.size());
  table.emplace(zone.file, origin, counts);
  has_velocity = table->n_signals() > stations.size();
  for (const TimeTable::Signal &signal : table->signals)
    if (!signal.gaps.empty())
      throw input_error(
          signal.gaps[0].place,
          fmt::format("{} marks a gap, which a relaxation cannot bridge. Remove the row, or "
                      "fill the gap. If that is a value, change its last digit.",
                      signal.gaps[0].mark));
  for (const std::vector<double> &window :
       windows.empty() ? std::vector<std::vector<double>>{{0, settings.end_time}} : windows)
    if (window[0] < settings.end_time && window[1] > 0)
      table->require_range(std::max(window[0], 0.), std::min(window[1], settings.end_time));
  arrange_stations();
}

template <int dim>
void RelaxationData<dim>::arrange_stations()
{
  std::size_t n_nodes = 1;
  for (int d = 0; d < dim; ++d)
  {
    for (const SmallVector<dim> &station : stations)
      lines[d].push_back(station[d]);
    std::sort(lines[d].begin(), lines[d].end());
    lines[d].erase(std::unique(lines[d].begin(), lines[d].end()), lines[d].end());
    n_nodes *= lines[d].size();
  }
  std::vector<std::size_t> order(stations.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](std::size_t a, std::size_t b)
            { return stations[a].entries < stations[b].entries; });
  const auto coincide = [&](std::size_t a, std::size_t b)
  { return stations[a].entries == stations[b].entries; };
  if (n_nodes == stations.size() &&
      std::adjacent_find(order.begin(), order.end(), coincide) == order.end())
    station_at_node = order;
}

template <int dim>
bool RelaxationData<dim>::is_active(double middle_of_step) const
{
  return windows.empty() ||
         std::any_of(windows.begin(), windows.end(),
                     [&](const std::vector<double> &window)
                     { return window[0] <= middle_of_step && middle_of_step <= window[1]; });
}

template <int dim>
void RelaxationData<dim>::check_at(const SmallVector<dim> &x) const
{
  if (!table)
  {
    fields.initial_value(x);
    return;
  }
  refuse_if(station_at_node.empty(), place_of_stations,
            "do not form a grid, so the data cannot be spread over a region. Give each combination "
            "of their coordinates once, or remove the Region.");
  for (int d = 0; d < dim; ++d)
    if (const double margin = 1e-9 * (std::abs(lines[d].front()) + std::abs(lines[d].back()));
        x[d] < lines[d].front() - margin || x[d] > lines[d].back() + margin)
      throw input_error(place_of_stations,
                        fmt::format("do not cover the point {}, where data are needed. Add "
                                    "stations, or shrink the Region.",
                                    point_text(x)));
}

template <int dim>
AcousticState<dim> RelaxationData<dim>::at_station(std::size_t station, double time) const
{
  if (!table)
    return fields(stations[station], time);
  const std::size_t first = has_velocity ? (dim + 1) * station : station;
  SmallVector<dim> velocity;
  for (int d = 0; d < dim && has_velocity; ++d)
    velocity[d] = (*table)(time, first + 1 + d);
  return equations.state(velocity, (*table)(time, first));
}

template <int dim>
AcousticState<dim> RelaxationData<dim>::at(const SmallVector<dim> &x, double time) const
{
  if (!table)
    return fields(x, time);
  AcousticState<dim> sum;
  for (int corner = 0; corner < 1 << dim; ++corner)
  {
    double weight = 1;
    std::size_t node = 0;
    for (int d = 0; d < dim; ++d)
    {
      const std::vector<double> &line = lines[d];
      const std::size_t above =
          line.size() == 1
              ? 0
              : std::upper_bound(line.begin() + 1, line.end() - 1, x[d]) - line.begin();
      const std::size_t below = above == 0 ? 0 : above - 1;
      const double share = above == 0 ? 1 : (x[d] - line[below]) / (line[above] - line[below]);
      weight *= (corner >> d & 1) != 0 ? share : 1 - share;
      node = node * line.size() + ((corner >> d & 1) != 0 ? above : below);
    }
    sum += weight * at_station(station_at_node[node], time);
  }
  return sum;
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class RelaxationData);
} // namespace anechoic
