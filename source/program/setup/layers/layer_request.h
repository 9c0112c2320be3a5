#pragma once

#include "input/case.h"
#include "setup/layers/layer_plan.h"

#include <fmt/format.h>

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
  std::optional<double> buffer{};
  std::optional<int> buffer_cells{};
};

/// The entry for one of a boundary's @p n_sides; empty for `auto`.
template <typename T>
std::optional<T> value_for_side(const PerSide<T> &values, std::size_t side, std::size_t n_sides,
                                const Place &place)
{
  if (values.empty())
    return std::nullopt;
  if (values.size() != 1 && values.size() != n_sides)
    throw input_error(place, fmt::format("has {} values, but the boundary has {} {}. Give one "
                                         "value, with a point for decimals, or one for each side.",
                                         values.size(), n_sides, n_sides == 1 ? "side" : "sides"));
  return values[values.size() == 1 ? 0 : side];
}

/// One request for each side. Boundaries that share a side must ask for the same.
template <int dim>
std::vector<LayerRequest> requests_for(const std::vector<Layer<dim>> &layers, const Case &settings);

/// Replaces the requests in @p settings by what was decided.
template <int dim>
void record_plan(const LayerPlan<dim> &plan, Case &settings, Warnings &warnings);
} // namespace anechoic
