#include "solvers/relaxations.h"

namespace anechoic
{
template <int dim>
Relaxations<dim>::Relaxations(const RelaxationNodes<dim> &nodes, const SolverInput &input)
    : offsets(nodes.offsets)
{
  const Case &settings = input.settings;
  const Communicator &communicator = input.communicator;
  std::vector<double> rates_at_nodes(nodes.nodes.size());
  for (const RelaxationSettings &keys : settings.relaxations)
  {
    if (keys.couples_nodes())
      continue;
    const bool acts_at_stations = keys.region.empty() && !keys.stations.empty();
    const auto stencils = acts_at_stations ? nodes.locate_stations(keys)
                                           : std::vector<typename RelaxationNodes<dim>::Stencil>();
    communicator.agree([&] { add_zone(nodes, stencils, keys, settings, rates_at_nodes); });
    if (communicator.max(static_cast<double>(zones.back().sites.size())) == 0)
      input.warnings.add(
          settings.place(keys, "Region"),
          "holds no node with a positive Rate outside the layers, so this section does nothing.");
  }
  for (const double rate : rates_at_nodes)
    rate_bound = std::max(rate_bound, rate);
  rate_bound = communicator.max(rate_bound);
}

template <int dim>
void Relaxations<dim>::add_zone(const RelaxationNodes<dim> &nodes,
                                const std::vector<typename RelaxationNodes<dim>::Stencil> &stencils,
                                const RelaxationSettings &keys, const Case &settings,
                                std::vector<double> &rates_at_nodes)
{
  Zone &zone = zones.emplace_back(Zone{{keys, settings}, {}});
  const Place place = settings.place(keys, "Rate");
  const Expression rate(keys.rate.empty() ? "1" : keys.rate, place);
  const auto add_site = [&](const SmallVector<dim> &x, const std::vector<NodeWeight> &terms,
                            std::optional<std::size_t> station)
  {
    const double size = rate.finite_value(x, 0);
    if (size < 0)
      throw input_error(place, fmt::format("is {:g} at {}. A negative rate breaks the energy "
                                           "estimate; keep it at 0 or more, as with max(0, ...).",
                                           size, point_text(x)));
    if (size == 0)
      return;
    if (!station || keys.file.empty())
      zone.data.check_at(x);
    std::vector<NodeWeight> indices;
    std::vector<double> norm;
    double level = 0;
    for (const auto &[node, weight] : terms)
    {
      indices.push_back({nodes.nodes[node].index, weight});
      norm.push_back(nodes.nodes[node].weight);
      level += weight * nodes.nodes[node].level;
    }
    zone.sites.push_back(
        {(keys.kind == RelaxationKind::rate ? Observation::with_rate
                                            : Observation::with_penalty)(indices, norm, size),
         x, station, level});
    for (const NodeWeight &term : terms)
      rates_at_nodes[term.node] +=
          std::abs(term.weight) > 1e-9 ? zone.sites.back().observation.rate() : 0;
  };

  for (const auto &[station, terms] : stencils)
    add_site(small_vector<dim>(keys.stations[station]), terms, station);
  if (keys.region.empty() && !keys.stations.empty())
    return;
  const Expression region(keys.region.empty() ? "1" : keys.region, settings.place(keys, "Region"));
  for (std::size_t node = 0; node < nodes.nodes.size(); ++node)
    if (region.finite_value(nodes.nodes[node].position, 0) != 0)
      add_site(nodes.nodes[node].position, {{node, 1}}, std::nullopt);
}

template <int dim>
void Relaxations<dim>::add_rates(double time, double middle_of_step, const double *values,
                                 const std::function<void(std::size_t, double)> &add)
{
  for (const Zone &zone : zones)
  {
    if (!zone.data.is_active(middle_of_step))
      continue;
    for (const Site &site : zone.sites)
    {
      AcousticState<dim> data = site.station ? zone.data.at_station(*site.station, time)
                                             : zone.data.at(site.position, time);
      monitor.observe(site.observation.rate() * norm(data), zone.data.place(), site.position, time);
      if (to_unknowns)
        data =
            to_unknowns(zone.data, data, site.level, site.observation.value(values + offsets[dim]));
      for (int field = 0; field <= dim; ++field)
        if (zone.data.observes(field))
          site.observation.add_rates(values + offsets[field], data[field],
                                     [&](std::size_t i, double rate)
                                     { add(i + offsets[field], rate); });
    }
  }
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class Relaxations);
} // namespace anechoic
