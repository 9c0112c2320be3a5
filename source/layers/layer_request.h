#pragma once

#include "input/case.h"
#include "layers/layer_plan.h"

#include <optional>
#include <vector>

namespace anechoic
{
/// What a case asks of the layer of one side; empty is `auto`.
struct LayerRequest
{
  const BoundarySettings *boundary = nullptr;
  std::optional<LayerModel> kind;
  std::optional<double> width;
  std::optional<int> cells;
  std::optional<double> strength;
};

/// One request for each side. Boundaries that share a side must ask for the same.
template <int dim>
std::vector<LayerRequest> requests_for(const std::vector<Layer<dim>> &layers, const Case &settings);

/// Replaces the requests in @p settings by what was decided.
template <int dim>
void record_plan(const LayerPlan<dim> &plan, Case &settings);
} // namespace anechoic
