#include "setup/layers/plan_layers.h"

#include "mesh/swept_sides.h"
#include "setup/layers/design_brief.h"
#include "setup/layers/flow_at_layers.h"
#include "setup/layers/higher_order.h"
#include "setup/layers/layer_cells.h"
#include "setup/layers/layer_design.h"
#include "setup/layers/layer_kinds.h"
#include "setup/layers/layer_warnings.h"
#include "setup/layers/medium_beyond.h"

#include <anechoic/absorbers/split_pml.h>

#include <fmt/format.h>

namespace anechoic
{
namespace
{
template <int dim>
struct MediumAtSides
{
  std::vector<std::vector<double>> speeds;  ///< Those of the waves along each side.
  std::vector<BoundarySample<dim>> samples; ///< Empty without a MediumField.
};

template <int dim>
MediumAtSides<dim> find_layer_sides(CoarseMesh<dim> &mesh, const std::vector<bool> &may_have_layer,
                                    const LayerMedium<dim> &medium, LayerPlan<dim> &plan,
                                    const Case &settings)
{
  std::vector<Side<dim>> sides = find_sides(mesh, may_have_layer);
  if (can_sweep(settings))
    sweep_convex_sides(mesh, sides,
                       settings.medium.material_varies() && !settings.mesh.is_box()
                           ? interfaces_at_boundary(mesh, *medium.field)
                           : std::vector<FaceIndex>(),
                       settings);
  for (Side<dim> &side : sides)
    plan.layers.emplace_back().side = std::move(side);
  plan.region = mesh.bounding_box();

  std::vector speeds(plan.layers.size(),
                     std::vector(medium.speed_at || medium.field ? 0 : 1, settings.wave_speed()));
  std::vector<BoundarySample<dim>> samples;
  for (const BoundarySample<dim> &at :
       medium.field ? boundary_samples(mesh, *medium.field) : std::vector<BoundarySample<dim>>())
    if (at.label.side != no_side)
    {
      samples.push_back(at);
      speeds[at.label.side].push_back(at.medium.sound_speed);
    }
  if (medium.speed_at)
    sample_boundary(mesh,
                    [&](const FaceLabel &label, const SmallVector<dim> &x)
                    {
                      if (label.side != no_side)
                        speeds[label.side].push_back(medium.speed_at(x));
                    });
  for (std::size_t side = 0; side < speeds.size(); ++side)
  {
    plan.layers[side].fastest_wave = *std::max_element(speeds[side].begin(), speeds[side].end());
    plan.layers[side].slowest_wave = *std::min_element(speeds[side].begin(), speeds[side].end());
  }
  if (settings.medium.flow_varies())
    find_local_flows(plan, samples);
  return {std::move(speeds), std::move(samples)};
}

template <int dim>
double time_shift_of(const Layer<dim> &layer, const std::vector<double> &speeds,
                     const Case &settings)
{
  if (layer.kind != LayerModel::pml || !layer.side.is_flat() || settings.medium.varies())
    return 0;
  const double normal_flow = dot(small_vector<dim>(settings.medium.mean_flow), layer.side.normal());
  return pml_time_shift_of_side(normal_flow, speeds, layer.strength * layer.fastest_wave);
}

/// Predicts the echo of a boundary that has a target although the case forbids it a layer.
template <int dim>
std::vector<SideFacts> judge_bare_boundary(CoarseMesh<dim> mesh, std::size_t index,
                                           const LayerMedium<dim> &medium, const Case &settings,
                                           Warnings &warnings)
{
  const BoundarySettings &boundary = settings.boundaries[index];
  std::vector<bool> is_judged(settings.boundaries.size());
  is_judged[index] = true;
  LayerPlan<dim> plan;
  find_layer_sides(mesh, is_judged, medium, plan, settings);
  if (plan.layers.empty())
    return {};
  const std::vector requests(plan.layers.size(),
                             LayerRequest{&boundary, LayerModel::none, {}, {}, {}});
  DesignBrief<dim> brief(mesh, plan, requests, settings);
  judge_layers(brief, plan, {}, settings, warnings);
  for (const Layer<dim> &layer : plan.layers)
    if (!layer.side.takes_layer())
      warn_of_oblique_waves(boundary,
                            "No layer fits " + layer.side.name + ". Give it a shape that takes one",
                            settings, warnings);
  return outline_of(plan, brief.view).sides;
}

/// Nothing returns from further than sound runs in half the time. A matched layer may be nearer.
template <int dim>
void add_margin(const LayerPlan<dim> &plan, Layer<dim> &layer, double region_size, int multiple,
                const Case &settings)
{
  const bool is_matched = layer.kind == LayerModel::pml && plan.pml_form != PmlForm::transported &&
                          !settings.equation->is_nonlinear;
  const double h = layer.width / layer.cells;
  const double extension =
      settings.better_layers->undamped_cells
          ? h * *settings.better_layers->undamped_cells
          : settings.extension.value_or(std::min(settings.wave_speed() * settings.end_time / 2,
                                                 (is_matched ? 0.5 : 2) * region_size));
  auto cells = static_cast<int>(std::clamp(std::ceil(extension / h - 1e-6), 1., 1e8));
  cells += (multiple - (layer.cells + cells) % multiple) % multiple;
  layer.margin = cells * h;
  layer.cells += cells;
}

/// A width that the user did not choose must leave most of the mesh as it is.
template <int dim>
void require_room_inside(const Layer<dim> &layer, const LayerRequest &request,
                         const CoarseMesh<dim> &mesh, const Case &settings)
{
  double room = layer.side.surface->radius();
  if (layer.side.is_flat())
    for (const SmallVector<dim> &vertex : mesh.vertex_positions())
      room = std::max(room, -layer.side.surface->depth(vertex));
  const bool fits =
      request.width ? layer.side.is_flat() || layer.width < room : layer.width <= 0.4 * room;
  if (!fits)
    throw input_error(
        settings.place(*request.boundary, "Width"),
        fmt::format("a layer {:g} wide leaves too little of the mesh inside {}. Set a "
                    "smaller Width, refine the mesh, or set Placement = outside.",
                    layer.width, layer.side.name));
}
} // namespace

template <int dim>
LayerPlan<dim> plan_layers(CoarseMesh<dim> &mesh, const LayerMedium<dim> &medium,
                           const Case &settings, Warnings &warnings)
{
  std::vector<bool> may_have_layer;
  std::vector<SideFacts> bare_sides;
  for (const BoundarySettings &boundary : settings.boundaries)
  {
    may_have_layer.push_back(boundary.layer != PerSide<LayerModel>{LayerModel::none});
    if (!may_have_layer.back() && boundary.has_target && boundary.is_locally_open())
      for (SideFacts &side :
           judge_bare_boundary(mesh, may_have_layer.size() - 1, medium, settings, warnings))
        bare_sides.push_back(std::move(side));
  }

  LayerPlan<dim> plan;
  const auto [speeds, samples] = find_layer_sides(mesh, may_have_layer, medium, plan, settings);
  const std::vector<LayerRequest> requests = requests_for(plan.layers, settings);
  for (std::size_t side = 0; side < requests.size(); ++side)
  {
    plan.layers[side].placement = requests[side].boundary->placement;
    plan.layers[side].profile = requests[side].boundary->profile;
  }

  // Only a layer that lies inside depends on the user's cells, and looking at them all is slow.
  const bool cartesian_region =
      std::any_of(plan.layers.begin(), plan.layers.end(),
                  [](const Layer<dim> &layer) { return layer.placement == Placement::inside; }) &&
      std::all_of(mesh.cells.begin(), mesh.cells.end(),
                  [&](const CoarseCell<dim> &cell)
                  { return mesh.geometry.cartesian_orientation(cell.map).has_value(); });
  plan.has_vortical_data = has_vortical_data(plan, settings);
  refuse_if(settings.mesh.is_axisymmetric && !settings.medium.is_at_rest() &&
                (plan.has_vortical_data || settings.medium.speed() >= settings.wave_speed()) &&
                !settings.medium.varies(),
            settings.place("Mesh/Axisymmetric"),
            "in axisymmetry, a flow must be subsonic and carries no vortices. Remove the vorticity "
            "from the data, or use Dimension = 3.");
  choose_layer_kinds(plan, requests, cartesian_region, settings, warnings);

  const double region_size = plan.region->longest_edge();
  plan.higher_order = choose_higher_order(plan, region_size, settings);
  design_layers(mesh, plan, requests, settings, warnings);
  warn_of_medium_beyond(plan, samples, settings, warnings);
  plan.outline.bare_sides = std::move(bare_sides);
  for (std::size_t side = 0; side < requests.size(); ++side)
    if (Layer<dim> &layer = plan.layers[side]; layer.exists())
    {
      layer.time_shift = time_shift_of(layer, speeds[side], settings);
      if (settings.is_reference)
        add_margin(plan, layer, region_size, multiple_for_large_mesh(mesh), settings);
      if (layer.placement == Placement::inside)
        require_room_inside(layer, requests[side], mesh, settings);
    }
  if (plan.has_unsplit_pml() && !settings.medium.is_at_rest())
    fit_layers_to_flow(plan, samples, multiple_for_large_mesh(mesh), settings);
  plan.instability = warn_of_growth(plan, settings, warnings);

  return plan;
}

ANECHOIC_IN_EACH_DIMENSION(plan_layers);
} // namespace anechoic
