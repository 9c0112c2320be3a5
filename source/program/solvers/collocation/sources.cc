#include "solvers/collocation/sources.h"

namespace anechoic::collocation
{
namespace
{
double largest_lane(const Pack &values)
{
  double largest = 0;
  for (int lane = 0; lane < n_lanes; ++lane)
    largest = std::max(largest, std::abs(values[lane]));
  return largest;
}

/// Calls visit(group, batch, nodes of each lane) for each batch. Only the cells that take sources
/// have nodes.
template <int dim, typename Visit>
void for_each_source_batch(const Layout<dim> &layout, const Visit &visit)
{
  for (const Group &group : layout.groups)
    for (int batch = 0; batch < group.n_batches; ++batch)
    {
      std::array<Points<dim>, n_lanes> nodes;
      for (int lane = 0; lane < n_lanes && !group.is_padding(batch, lane); ++lane)
        if (layout.mesh.cells[group.cell(batch, lane)].takes_sources)
          nodes[lane] = layout.nodes(group.cell(batch, lane));
      visit(group, batch, nodes);
    }
}
} // namespace

template <int dim>
Sources<dim>::Sources(const Layout<dim> &layout, const Case &settings, const SourceEffects &effects)
{
  for (const SourceTerm &source : source_terms(settings))
  {
    if (!effects.at)
      add_term(layout, source, [](int, int) { return 1.; });
    for (int field = 0; field < effects.n_fields; ++field)
    {
      SourceTerm part = source;
      part.field = field;
      add_term(layout, part,
               [&](int cell, int node) { return effects.at(cell, node, source.field, field); });
    }
  }
}

template <int dim>
void Sources<dim>::add_term(const Layout<dim> &layout, const SourceTerm &source,
                            const std::function<double(int cell, int node)> &weight)
{
  Term term{source, {}, {}, {}, 0, {}};
  // Far below rounding: the tails of a Gaussian need not be visited in every stage.
  const double negligible = term.mixed ? 0 : 1e-20;

  const auto sample =
      [&](const Group &group, int batch, const std::array<Points<dim>, n_lanes> &nodes)
  {
    for (int node = 0; node < layout.n_nodes; ++node)
    {
      Pack values{};
      std::array<SmallVector<dim>, n_lanes> positions;
      for (int lane = 0; lane < n_lanes; ++lane)
      {
        if (nodes[lane].empty())
          continue;
        const SmallVector<dim> &x = positions[lane] = nodes[lane][node];
        const double share = weight(group.cell(batch, lane), node);
        values[lane] = share == 0 ? 0 : share * term.stored_factor(x);
        if (std::abs(values[lane]) > term.peak)
        {
          term.peak = std::abs(values[lane]);
          term.peak_position = x;
        }
      }
      if (largest_lane(values) <= negligible * term.peak)
        continue;
      term.packs.push_back(layout.first_pack(group, batch) + term.field * layout.n_nodes + node);
      term.factors.push_back(values);
      if (term.mixed)
        term.positions.push_back(positions);
    }
  };
  for_each_source_batch(layout, sample);
  if (term.packs.empty())
    return;
  term.in_time.finite_value(term.peak_position, 0);
  terms.push_back(std::move(term));
}

template <int dim>
void Sources<dim>::add_points(const std::vector<std::vector<PointWeight>> &deltas,
                              const Layout<dim> &layout, const Case &settings,
                              const SourceEffects &effects)
{
  const Place place = settings.place("Source/Volume rate");
  const double scale = settings.wave_speed() / settings.equation->thickness(settings);
  for (std::size_t i = 0; i < deltas.size(); ++i)
    for (int field = effects.at ? 0 : dim;
         field <= std::max(dim, effects.n_fields - 1) && !deltas[i].empty(); ++field)
    {
      Term term{{field,
                 scale,
                 place,
                 {"1", place},
                 {settings.point_sources.volume_rates[i], place},
                 std::nullopt,
                 false},
                {},
                {},
                {},
                0,
                small_vector<dim>(settings.point_sources.points[i])};
      for (const auto &[cell, node, value] : deltas[i])
      {
        const double factor =
            scale * value *
            (effects.at ? effects.at(cell, node, dim, field) * effects.modulus(cell, node) : 1);
        const std::size_t index = layout.index(cell, field, node);
        term.packs.push_back(index / n_lanes);
        term.factors.emplace_back()[index % n_lanes] = factor;
        term.peak = std::max(term.peak, std::abs(factor));
      }
      if (term.peak > 0)
        terms.push_back(std::move(term));
    }
}

template <int dim>
Pack Sources<dim>::mixed_values(const Term &term, std::size_t i, Pack values, double time)
{
  for (int lane = 0; lane < n_lanes; ++lane)
    if (values[lane] != 0)
    {
      values[lane] *= (*term.mixed)(term.positions[i][lane], time);
      data.observe(values[lane], term.place, term.positions[i][lane], time);
    }
  return values;
}

template <int dim>
void Sources<dim>::add(double time, const StageTargets &targets,
                       const std::function<void(int, std::size_t, const Pack &)> &spread)
{
  for (const Term &term : terms)
  {
    const double in_time = term.in_time(term.peak_position, time);
    data.observe(in_time * (term.mixed ? 0 : term.peak), term.place, term.peak_position, time);
    for (std::size_t i = 0; i < term.packs.size() && in_time != 0; ++i)
    {
      Pack rate = in_time * term.factors[i];
      if (term.mixed)
        rate = mixed_values(term, i, rate, time);
      if (spread)
        spread(term.field, term.packs[i], rate);
      else
        targets.add(term.packs[i], rate);
    }
  }
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class Sources);
} // namespace anechoic::collocation
