#include "setup/layers/layer_request.h"

#include <fmt/format.h>

#include <tuple>

namespace anechoic
{
namespace
{
template <int dim>
std::vector<int> sides_of(int boundary, const std::vector<Layer<dim>> &layers)
{
  std::vector<int> sides;
  for (int side = 0; side < static_cast<int>(layers.size()); ++side)
    if (layers[side].side.boundaries.count(boundary) != 0)
      sides.push_back(side);
  return sides;
}

auto layer_keys(const LayerRequest &request)
{
  return std::tie(request.kind, request.width, request.cells, request.strength,
                  request.boundary->placement, request.boundary->profile,
                  request.boundary->target_reflection, request.boundary->vortex_radius,
                  request.buffer, request.buffer_cells);
}

template <typename T>
void collapse(PerSide<T> &values)
{
  if (!values.empty() &&
      std::all_of(values.begin(), values.end(), [&](const T &value) { return value == values[0]; }))
    values.resize(1);
}

/// Compares what the user wrote with what is left of it after the layers were decided.
void warn_of_unused_keys(const BoundarySettings &asked, const BoundarySettings &kept,
                         const Case &settings, Warnings &warnings)
{
  const bool has_layer = !kept.width.empty();
  const std::array<std::pair<const char *, bool>, 10> keys{
      {{"Width", !asked.width.empty() && !has_layer},
       {"Cells", !asked.cells.empty() && !has_layer},
       {"Strength", !asked.strength.empty() && !has_layer},
       {"Frequency shift", asked.frequency_shift && !kept.frequency_shift},
       {"PML form", asked.pml_form && !kept.pml_form},
       {"Order", asked.order && !kept.order},
       {"Family", asked.family && !kept.family},
       {"Corner term", asked.corner_term && !kept.corner_term},
       {"Relaxation time", asked.relaxation_time && !kept.relaxation_time},
       {"Second integral", asked.second_integral && !kept.second_integral}}};
  for (const auto &[key, is_ignored] : keys)
    if (is_ignored)
      warnings.add(settings.place(asked, key),
                   has_layer ? "is ignored by this boundary's layer."
                             : "is ignored, since this boundary has no layer.");
}

template <int dim>
void record_common_keys(const LayerPlan<dim> &plan, const Layer<dim> &layer, const Case &settings,
                        BoundarySettings &boundary)
{
  if (layer.kind == LayerModel::pml)
    boundary.frequency_shift = plan.frequency_shift;
  if (layer.kind == LayerModel::pml && !settings.discretization.has_finite_elements())
    boundary.pml_form = plan.pml_form;
  if (layer.is_higher_order())
    boundary.relaxation_time = plan.higher_order.relaxation_time;
  if (layer.kind != LayerModel::perturbative)
    return;
  boundary.order = plan.higher_order.order;
  boundary.family = plan.higher_order.family;
  boundary.corner_term = plan.higher_order.corner_term;
  if (plan.higher_order.order == 2)
    boundary.second_integral = plan.higher_order.second_integral;
}

template <int dim>
void record_buffers(const LayerPlan<dim> &plan, const std::vector<int> &sides,
                    BoundarySettings &boundary)
{
  boundary.vortex_radius = never;
  boundary.buffer_width.clear();
  boundary.buffer_cells.clear();
  for (const int side : sides)
    if (const std::optional<double> radius = plan.layers[side].vortex_radius)
      boundary.vortex_radius = radius;
  if (boundary.vortex_radius == never)
    return;
  for (const int side : sides)
  {
    boundary.buffer_width.push_back(plan.layers[side].buffer);
    boundary.buffer_cells.push_back(plan.layers[side].buffer_cells);
  }
  collapse(boundary.buffer_width);
  collapse(boundary.buffer_cells);
}
} // namespace

template <int dim>
std::vector<LayerRequest> requests_for(const std::vector<Layer<dim>> &layers, const Case &settings)
{
  std::vector<LayerRequest> requests(layers.size());
  for (int index = 0; index < static_cast<int>(settings.boundaries.size()); ++index)
  {
    const BoundarySettings &boundary = settings.boundaries[index];
    const std::vector<int> sides = sides_of(index, layers);
    for (std::size_t i = 0; i < sides.size(); ++i)
    {
      const auto pick = [&](const auto &values, const char *key)
      { return value_for_side(values, i, sides.size(), settings.place(boundary, key)); };
      const LayerRequest request{&boundary,
                                 pick(boundary.layer, "Layer"),
                                 pick(boundary.width, "Width"),
                                 pick(boundary.cells, "Cells"),
                                 pick(boundary.strength, "Strength"),
                                 pick(boundary.buffer_width, "Buffer width"),
                                 pick(boundary.buffer_cells, "Buffer cells")};
      LayerRequest &first = requests[sides[i]];
      if (first.boundary == nullptr)
        first = request;
      else if (layer_keys(first) != layer_keys(request))
        throw input_error(settings.place(boundary, "Layer"),
                          fmt::format("this boundary shares {} with '{}', so they share its layer. "
                                      "Give both the same layer keys, or one Layer = none.",
                                      layers[sides[i]].side.name, first.boundary->name));
    }
  }
  return requests;
}

template <int dim>
void record_plan(const LayerPlan<dim> &plan, Case &settings, Warnings &warnings)
{
  for (int index = 0; index < static_cast<int>(settings.boundaries.size()); ++index)
  {
    BoundarySettings &boundary = settings.boundaries[index];
    const std::vector<int> sides = sides_of(index, plan.layers);
    const auto layered = std::find_if(sides.begin(), sides.end(),
                                      [&](int side) { return plan.layers[side].exists(); });
    const BoundarySettings asked = boundary;
    boundary.layer.clear();
    boundary.width.clear();
    boundary.cells.clear();
    boundary.strength.clear();
    boundary.frequency_shift.reset();
    boundary.pml_form.reset();
    const bool is_swept =
        std::any_of(sides.begin(), sides.end(),
                    [&](int side) { return plan.layers[side].side.rays != nullptr; });
    boundary.extrusion = is_swept ? Extrusion::swept : Extrusion::normal;
    boundary.order.reset();
    boundary.family.reset();
    boundary.corner_term.reset();
    boundary.relaxation_time.reset();
    boundary.second_integral.reset();
    if (layered == sides.end())
      boundary.layer = {LayerModel::none};
    else
      for (const int side : sides)
      {
        const Layer<dim> &layer = plan.layers[side];
        // A side without a layer still needs an entry in the lists.
        const Layer<dim> &sized = layer.exists() ? layer : plan.layers[*layered];
        boundary.layer.push_back(layer.kind);
        boundary.width.push_back(sized.width);
        boundary.cells.push_back(sized.cells);
        boundary.strength.push_back(sized.strength);
        record_common_keys(plan, layer, settings, boundary);
      }
    collapse(boundary.layer);
    collapse(boundary.width);
    collapse(boundary.cells);
    collapse(boundary.strength);
    if (settings.equation->rules.carries_vortices)
      record_buffers(plan, sides, boundary);
    warn_of_unused_keys(asked, boundary, settings, warnings);
  }
}

ANECHOIC_IN_EACH_DIMENSION(requests_for);
ANECHOIC_IN_EACH_DIMENSION(record_plan);
} // namespace anechoic
