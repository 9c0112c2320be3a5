#include "setup/layers/flow_at_layers.h"

#include "setup/waves/vortex_survey.h"

#include <anechoic/absorbers/convex_pml.h>

namespace anechoic
{
namespace
{
template <int dim>
void find_connected_layers(LayerPlan<dim> &plan)
{
  for (std::size_t side = 0; side < plan.layers.size(); ++side)
    plan.layers[side].first_connected_side = static_cast<int>(side);
  for (std::size_t pass = 0; pass < plan.layers.size(); ++pass)
    for (Layer<dim> &layer : plan.layers)
      for (const Junction &junction : layer.side.junctions)
        if (const Layer<dim> &other = plan.layers[junction.side]; layer.exists() && other.exists())
          layer.first_connected_side =
              std::min(layer.first_connected_side, other.first_connected_side);
}
} // namespace

template <int dim>
bool has_vortical_data(const LayerPlan<dim> &plan, const Case &settings)
{
  if (settings.medium.is_at_rest() || !settings.equation->rules.takes_unsplit_pml_in_flow)
    return false;
  double cell_size = plan.region->longest_edge() / 8;
  for (const Layer<dim> &layer : plan.layers)
    cell_size = std::min(cell_size, layer.side.cell_size);
  // The End time must not count, so that a run can be resumed with a later one.
  const double horizon = 10 * plan.region->longest_edge() / settings.wave_speed();
  const auto swirls = [&](const FieldExpressions &data, double end_time)
  {
    return has_vorticity(data.velocity, end_time, in_3d(plan.region->lower),
                         in_3d(plan.region->upper), cell_size / 4);
  };
  return swirls(settings.initial_state, 0) || swirls(settings.source, horizon) ||
         std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                     [&](const BoundarySettings &boundary)
                     { return boundary.is_open() && swirls(boundary.incoming, horizon); });
}

template <int dim>
void find_local_flows(LayerPlan<dim> &plan, const std::vector<BoundarySample<dim>> &samples)
{
  std::vector<double> areas(plan.layers.size());
  Points<dim> sums(plan.layers.size());
  for (const BoundarySample<dim> &at : samples)
  {
    areas[at.label.side] += norm(at.area_normal);
    sums[at.label.side] += norm(at.area_normal) * at.medium.flow;
  }
  for (std::size_t side = 0; side < sums.size(); ++side)
    plan.layers[side].local_flow = (1 / areas[side]) * sums[side];
}

template <int dim>
void fit_layers_to_flow(LayerPlan<dim> &plan, const std::vector<BoundarySample<dim>> &samples,
                        int buffer_cells, const Case &settings)
{
  find_connected_layers(plan);
  plan.has_vortex_system = plan.has_vortical_data && !settings.medium.varies();
  // A damped cell gives its fluxes well, but not the velocity along its faces. The second system
  // hands that to the region upstream. A nonlinear region needs it everywhere, to find P.
  for (Layer<dim> &layer : plan.layers)
    if ((settings.equation->is_nonlinear && layer.exists()) ||
        (plan.has_vortex_system &&
         (!layer.side.is_flat() ||
          dot(layer.side.normal(), small_vector<dim>(settings.medium.mean_flow)) < 0)))
    {
      layer.buffer_cells = buffer_cells;
      layer.buffer = layer.buffer_cells * layer.side.cell_size;
    }

  std::vector<FlowAtLayer<dim>> flows(plan.layers.size());
  std::vector<double> displacements(plan.layers.size());
  for (const Layer<dim> &layer : plan.layers)
  {
    double &largest = displacements[layer.first_connected_side];
    largest = std::max(largest, layer.strength * layer.fastest_wave);
    if (samples.empty())
      for (const double speed : {layer.slowest_wave, layer.fastest_wave})
        flows[layer.first_connected_side].add(unit_vector<dim>(0),
                                              small_vector<dim>(settings.medium.mean_flow), speed);
  }
  for (const BoundarySample<dim> &at : samples)
    flows[plan.layers[at.label.side].first_connected_side].add(at.area_normal, at.medium.flow,
                                                               at.medium.sound_speed);
  for (Layer<dim> &layer : plan.layers)
  {
    const int first = layer.first_connected_side;
    layer.mach = flows[first].mach();
    layer.flow_time_shift = flows[first].time_shift(displacements[first]);
  }
}

ANECHOIC_IN_EACH_DIMENSION(has_vortical_data);
ANECHOIC_IN_EACH_DIMENSION(find_local_flows);
ANECHOIC_IN_EACH_DIMENSION(fit_layers_to_flow);
} // namespace anechoic
