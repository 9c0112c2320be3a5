#include "mesh/layer_plan.h"

#include "input/keys.h"
#include "mesh/bed.h"
#include "mesh/higher_order.h"
#include "mesh/layer_kinds.h"
#include "mesh/layer_request.h"

#include <anechoic/absorbers/tuning.h>

#include <fmt/format.h>

namespace anechoic
{
namespace
{
template <int dim>
double target_strength(const LayerPlan<dim> &plan, const Layer<dim> &layer,
                       const LayerRequest &request, const Case &settings)
{
  const LinearAcoustics<dim> equations = acoustics_of<dim>(settings);
  const double normal_flow =
      layer.side.is_flat() ? dot(equations.mean_flow(), layer.side.normal()) : 0;
  return strength_for_reflection(
      request.boundary->target_reflection,
      layer.kind == LayerModel::perturbative ? leading_model(plan.higher_order.family) : layer.kind,
      normal_flow / layer.fastest_wave);
}

template <int dim>
void choose_strength(const LayerPlan<dim> &plan, Layer<dim> &layer, const LayerRequest &request,
                     Case &settings)
{
  // Past this, a layer that is not matched reflects more at its entrance than it saves.
  constexpr double unmatched_strength = 1;
  layer.strength = request.strength.value_or(target_strength(plan, layer, request, settings));
  const bool is_stand_in = !request.kind && layer.kind != LayerModel::pml;
  const bool in_unmatched_corner = layer.kind == LayerModel::pml &&
                                   plan.pml_form == PmlForm::transported && pml_has_corners(plan);
  if (!request.strength && (is_stand_in || in_unmatched_corner))
    layer.strength = std::min(layer.strength, unmatched_strength);
  if (in_unmatched_corner)
    settings.warn(settings.place(*request.boundary, "Layer"),
                  "in this oblique flow the corners of the PML reflect about 1e-2, whatever the "
                  "target. Align the box with the flow to do better.");
}

template <int dim>
void choose_size(Layer<dim> &layer, const LayerRequest &request, Case &settings)
{
  const int degree = settings.discretization.lowest_degree();
  const double h = layer.side.cell_size;
  const auto cells_in = [&](double width)
  { return static_cast<int>(std::clamp(std::ceil(width / h - 0.25), 1., 1e8)); };

  if (!request.width)
    layer.cells = request.cells.value_or(cells_for_strength(layer.strength, degree));
  else if (layer.placement == Placement::inside)
    layer.cells = cells_in(*request.width);
  else
  {
    layer.cells = request.cells.value_or(cells_in(*request.width));
    while (!request.cells && !request.strength &&
           layer.strength > largest_resolved_strength(layer.cells, degree))
      ++layer.cells;
  }
  // Twelve digits drop the rounding noise of the cell size.
  layer.width = request.width.value_or(std::stod(fmt::format("{:.12g}", layer.cells * h)));

  if (layer.strength > largest_resolved_strength(layer.cells, degree))
    settings.warn(settings.place(*request.boundary, "Cells"),
                  fmt::format("{} of degree {} cannot resolve a strength of {:.3g}, so the layer "
                              "will reflect. Use {} cells across it.",
                              layer.cells == 1 ? "one cell" : fmt::format("{} cells", layer.cells),
                              degree, layer.strength, cells_for_strength(layer.strength, degree)));
}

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

template <int dim>
void choose_frequency_shift(LayerPlan<dim> &plan, double region_size, Case &settings)
{
  const double c = settings.wave_speed();
  double shift = frequency_shift_for_region(c, region_size);
  // That form's vortical modes need more to decay, and more again in a fast flow.
  if (plan.pml_form == PmlForm::lorentz)
    shift *=
        norm(acoustics_of<dim>(settings).mean_flow()) <= highest_safe_lorentz_mach * c ? 10 : 20;
  // With less, noise grows in the nonlinear layer.
  if (settings.is_shallow_water())
    shift *= 10;
  const auto wanted = common_value(plan, LayerModel::pml, settings,
                                   &BoundarySettings::frequency_shift, "Frequency shift");
  plan.frequency_shift = wanted ? wanted->first : shift;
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
  for (std::size_t side = 0; side < requests.size(); ++side)
    if (Layer<dim> &layer = plan.layers[side]; layer.exists())
    {
      choose_strength(plan, layer, requests[side], settings);
      choose_size(layer, requests[side], settings);
      if (settings.is_reference)
        add_margin(plan, layer, region_size, settings);
      if (layer.placement == Placement::inside)
        require_room_inside(layer, requests[side], mesh, settings);
    }
  choose_frequency_shift(plan, region_size, settings);
  warn_of_growth(plan, settings);
  record_plan(plan, settings);
  return plan;
}

template <int dim>
std::vector<std::string> describe(const LayerPlan<dim> &plan, const Case &settings)
{
  std::vector<std::string> lines;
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
  }
  return lines;
}

template std::vector<std::string> describe(const LayerPlan<1> &, const Case &);
template std::vector<std::string> describe(const LayerPlan<2> &, const Case &);
template std::vector<std::string> describe(const LayerPlan<3> &, const Case &);
template LayerPlan<1> plan_layers(CoarseMesh<1> &, Case &);
template LayerPlan<2> plan_layers(CoarseMesh<2> &, Case &);
template LayerPlan<3> plan_layers(CoarseMesh<3> &, Case &);
} // namespace anechoic
