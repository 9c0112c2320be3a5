#include "mesh/layer_plan.h"

#include "input/keys.h"
#include "mesh/bed.h"
#include "mesh/higher_order.h"
#include "mesh/layer_design.h"
#include "mesh/layer_kinds.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// Nothing returns from further than sound runs in half the time. A matched layer may be nearer.
template <int dim>
void add_margin(const LayerPlan<dim> &plan, Layer<dim> &layer, double region_size,
                const Case &settings)
{
  const bool is_matched = layer.kind == LayerModel::pml && plan.pml_form != PmlForm::transported &&
                          settings.equations == Equations::acoustics;
  const double extension = settings.extension.value_or(std::min(
      settings.wave_speed() * settings.end_time / 2, (is_matched ? 0.5 : 2) * region_size));
  const double h = layer.width / layer.cells;
  const auto cells = static_cast<int>(std::clamp(std::ceil(extension / h - 1e-6), 1., 1e8));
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
LayerPlan<dim> plan_layers(CoarseMesh<dim> &mesh, Case &settings)
{
  std::vector<bool> may_have_layer;
  for (const BoundarySettings &boundary : settings.boundaries)
    may_have_layer.push_back(boundary.layer != PerSide<LayerModel>{LayerModel::none});

  LayerPlan<dim> plan;
  for (Side<dim> &side : find_sides(mesh, may_have_layer))
    plan.layers.emplace_back().side = std::move(side);
  plan.region = mesh.bounding_box();
  set_wave_speeds(mesh, plan, settings);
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
  choose_layer_kinds(plan, requests, cartesian_region, settings);

  const double region_size = plan.region->longest_edge();
  plan.higher_order = choose_higher_order(plan, region_size, settings);
  design_layers(mesh, plan, requests, settings);
  for (std::size_t side = 0; side < requests.size(); ++side)
    if (Layer<dim> &layer = plan.layers[side]; layer.exists())
    {
      if (settings.is_reference)
        add_margin(plan, layer, region_size, settings);
      if (layer.placement == Placement::inside)
        require_room_inside(layer, requests[side], mesh, settings);
    }
  warn_of_growth(plan, settings);
  record_plan(plan, settings);
  return plan;
}

template <int dim>
std::vector<std::string> describe(const LayerPlan<dim> &plan, const Case &settings)
{
  std::vector<std::string> lines;
  Prediction all{0, {never, 0}, 0};
  for (const Layer<dim> &layer : plan.layers)
  {
    std::string &line = lines.emplace_back(fmt::format("{} {} {}", name_of(layer.kind),
                                                       !layer.exists()    ? "at"
                                                       : layer.is_grown() ? "outside"
                                                                          : "inside",
                                                       layer.side.name));
    if (layer.exists())
      line += fmt::format(": width {:.4g}, cells {}, strength {:.3g}", layer.width, layer.cells,
                          layer.strength);
    if (layer.kind == LayerModel::pml)
      line += fmt::format(
          "{}, shift {:.3g}",
          settings.discretization.has_finite_elements() ? "" : ", " + name_of(plan.pml_form),
          plan.frequency_shift);
    if (layer.kind == LayerModel::perturbative)
      line += fmt::format(", order {}", plan.higher_order.order);
    if (layer.is_higher_order() && plan.higher_order.relaxation_time != never)
      line += fmt::format(", relaxation time {:.3g}", plan.higher_order.relaxation_time);
    if (const std::optional<Prediction> &own = layer.prediction)
    {
      line += fmt::format("; predicted {:.1e}", own->reflection < 1e-12 ? 0 : own->reflection);
      all.frequencies = {std::min(all.frequencies[0], own->frequencies[0]),
                         std::max(all.frequencies[1], own->frequencies[1])};
      all.widest_angle = std::max(all.widest_angle, own->widest_angle);
    }
  }
  if (all.frequencies[1] > 0)
    lines.push_back(
        fmt::format("for frequencies from {:.3g} to {:.3g}, and angles up to {:.0f} degrees",
                    all.frequencies[0], all.frequencies[1], all.widest_angle * 180 / M_PI));
  return lines;
}

template std::vector<std::string> describe(const LayerPlan<1> &, const Case &);
template std::vector<std::string> describe(const LayerPlan<2> &, const Case &);
template std::vector<std::string> describe(const LayerPlan<3> &, const Case &);
template LayerPlan<1> plan_layers(CoarseMesh<1> &, Case &);
template LayerPlan<2> plan_layers(CoarseMesh<2> &, Case &);
template LayerPlan<3> plan_layers(CoarseMesh<3> &, Case &);
} // namespace anechoic
