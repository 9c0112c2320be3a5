#pragma once

#include "setup/layers/layer_plan.h"

namespace anechoic
{
/// Vortices of one size that a case has or will make.
struct VortexSource
{
  double radius;
  /// The ways in which they may travel, as unit vectors; empty if they may take any.
  std::vector<SmallVector<3>> headings;

  bool reaches(const SideView &side) const;
};

/// Looks at the initial state, the inflows, the walls and the Force.
template <int dim>
std::vector<VortexSource> find_vortex_sources(const CoarseMesh<dim> &mesh, const SurveyArea &area,
                                              const Case &settings);
} // namespace anechoic
