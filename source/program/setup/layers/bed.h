#pragma once

#include "setup/layers/layer_plan.h"

namespace anechoic
{
/// Sets the case's reference depth: the largest on any open face or, failing those, on the
/// boundary.
template <int dim>
void choose_reference_depth(const CoarseMesh<dim> &mesh, Case &settings);

/// Gives each side the speeds of the waves along it.
template <int dim>
void set_wave_speeds(const CoarseMesh<dim> &mesh, LayerPlan<dim> &plan, const Case &settings);

/// The still depth over the reference depth, at @p points of a cell in the layers of @p sides. A
/// grown layer continues the depth of its side.
template <int dim>
std::vector<double> relative_depths(const LayerPlan<dim> &plan, const std::vector<int> &sides,
                                    const Points<dim> &points, const Case &settings);

/// Whether a relative depth or speed is 1, as far as a layer would notice.
inline bool is_reference_level(double ratio)
{
  return std::abs(ratio - 1) < 1e-3;
}
} // namespace anechoic
