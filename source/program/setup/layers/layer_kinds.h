#pragma once

#include "setup/layers/layer_request.h"

namespace anechoic
{
inline bool can_sweep(const Case &settings)
{
  return settings.equation->rules.takes_swept_layers &&
         !settings.discretization.has_finite_elements();
}

/// Decides the kind of each layer in @p plan, and the form of the PML. Where a layer has no stable
/// form, an explicit request is refused, and `auto` takes the next best and warns.
/// @param cartesian_region whether the user's cells are all boxes along the axes; read for inside
/// layers only
template <int dim>
void choose_layer_kinds(LayerPlan<dim> &plan, const std::vector<LayerRequest> &requests,
                        bool cartesian_region, const Case &settings, Warnings &warnings);

/// In a faster flow, the Lorentz form was seen to grow in thin layers.
constexpr double highest_safe_lorentz_mach = 0.6;

/// Whether two perfectly matched layers meet.
template <int dim>
bool pml_has_corners(const LayerPlan<dim> &plan)
{
  for (const Layer<dim> &layer : plan.layers)
    for (const Junction &junction : layer.side.junctions)
      if (layer.kind == LayerModel::pml && plan.layers[junction.side].kind == LayerModel::pml)
        return true;
  return false;
}

/// The value of a key that all boundaries with a layer of this @p kind must agree on, and where it
/// was set.
template <typename T, int dim>
std::optional<std::pair<T, Place>>
common_value(const LayerPlan<dim> &plan, LayerModel kind, const Case &settings,
             std::optional<T> BoundarySettings::*member, const std::string &key)
{
  std::optional<std::pair<T, Place>> common;
  for (const Layer<dim> &layer : plan.layers)
    for (const int index : layer.side.boundaries)
    {
      const BoundarySettings &boundary = settings.boundaries[index];
      if (layer.kind != kind || !(boundary.*member))
        continue;
      if (common && common->first != *(boundary.*member))
        throw input_error(settings.place(boundary, key),
                          "differs from " + common->second.text +
                              ". One value holds for all these layers: set it once.");
      common = {*(boundary.*member), settings.place(boundary, key)};
    }
  return common;
}
} // namespace anechoic
