#include "setup/layers/plan_layers.h"

#include "setup/layers/higher_order.h"
#include "setup/layers/layer_cells.h"
#include "setup/layers/layer_design.h"
#include "setup/layers/layer_kinds.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
template <int dim>
void set_wave_speeds(const CoarseMesh<dim> &mesh, const LocalWaveSpeed<dim> &speed_at,
                     LayerPlan<dim> &plan, const Case &settings)
{
  for (Layer<dim> &layer : plan.layers)
  {
    layer.fastest_wave = speed_at ? 0 : settings.wave_speed();
    layer.slowest_wave = speed_at ? never : settings.wave_speed();
  }
  if (speed_at)
    sample_boundary(mesh,
                    [&](const FaceLabel &label, const SmallVector<dim> &x)
                    {
                      if (label.side == no_side)
                        return;
                      Layer<dim> &layer = plan.layers[label.side];
                      layer.fastest_wave = std::max(layer.fastest_wave, speed_at(x));
                      layer.slowest_wave = std::min(layer.slowest_wave, speed_at(x));
                    });
}

/// Nothing returns from further than sound runs in half the time. A matched layer may be nearer.
template <int dim>
void add_margin(const LayerPlan<dim> &plan, Layer<dim> &layer, double region_size, int multiple,
                const Case &settings)
{
  const bool is_matched = layer.kind == LayerModel::pml && plan.pml_form != PmlForm::transported &&
                          !settings.equation->is_nonlinear;
  const double extension = settings.extension.value_or(std::min(
      settings.wave_speed() * settings.end_time / 2, (is_matched ? 0.5 : 2) * region_size));
  const double h = layer.width / layer.cells;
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
LayerPlan<dim> plan_layers(CoarseMesh<dim> &mesh, const LocalWaveSpeed<dim> &speed_at,
                           const Case &settings, Warnings &warnings)
{
  std::vector<bool> may_have_layer;
  for (const BoundarySettings &boundary : settings.boundaries)
    may_have_layer.push_back(boundary.layer != PerSide<LayerModel>{LayerModel::none});

  LayerPlan<dim> plan;
  for (Side<dim> &side : find_sides(mesh, may_have_layer))
    plan.layers.emplace_back().side = std::move(side);
  plan.region = mesh.bounding_box();
  set_wave_speeds(mesh, speed_at, plan, settings);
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
  choose_layer_kinds(plan, requests, cartesian_region, settings, warnings);

  const double region_size = plan.region->longest_edge();
  plan.higher_order = choose_higher_order(plan, region_size, settings);
  design_layers(mesh, plan, requests, settings, warnings);
  for (std::size_t side = 0; side < requests.size(); ++side)
    if (Layer<dim> &layer = plan.layers[side]; layer.exists())
    {
      if (settings.is_reference)
        add_margin(plan, layer, region_size, multiple_for_large_mesh(mesh), settings);
      if (layer.placement == Placement::inside)
        require_room_inside(layer, requests[side], mesh, settings);
    }
  warn_of_growth(plan, settings, warnings);

  return plan;
}

ANECHOIC_IN_EACH_DIMENSION(plan_layers);
} // namespace anechoic
