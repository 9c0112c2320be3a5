#pragma once

#include "support/in_3d.h"

#include <string>
#include <vector>

namespace anechoic
{
struct Vortex
{
  double radius;           ///< At which its swirl is fastest.
  double swirl;            ///< Roughly that speed.
  SmallVector<3> velocity; ///< Of the fluid at its centre.
};

/// The vortices that the formulas of a @p velocity have in a box at one @p time, without those that
/// are weak beside the strongest. Shear, sound and potential flow have none.
/// @param spacing that resolves all that the mesh does
std::vector<Vortex> find_vortices(const std::vector<std::string> &velocity, double time,
                                  const SmallVector<3> &lower, const SmallVector<3> &upper,
                                  double spacing);

/// Whether that @p velocity has any vorticity in the box, at a few times up to @p end_time. Random
/// formulas have some.
bool has_vorticity(const std::vector<std::string> &velocity, double end_time,
                   const SmallVector<3> &lower, const SmallVector<3> &upper, double spacing);

/// The largest difference of that @p velocity from the @p mean_flow, over its largest vorticity;
/// zero if it has none.
double shear_thickness(const std::vector<std::string> &velocity, const SmallVector<3> &mean_flow,
                       double time, const SmallVector<3> &lower, const SmallVector<3> &upper,
                       double spacing);
} // namespace anechoic
