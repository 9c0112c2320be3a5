#pragma once

#include "setup/medium/medium_field.h"

namespace anechoic
{
/// The medium at a point of a boundary face.
template <int dim>
struct BoundarySample
{
  FaceLabel label;
  SmallVector<dim> point;
  SmallVector<dim> area_normal; ///< The outward normal, times the area that the point stands for.
  MediumPoint<dim> medium;
  /// The relative changes of the sound speed and of the density along the normal, per length.
  std::array<double, 2> slopes;
};

template <int dim>
std::vector<BoundarySample<dim>> boundary_samples(const CoarseMesh<dim> &mesh,
                                                  const MediumField<dim> &medium);

/// The faces inside the mesh that touch its boundary, and across which the material jumps. Each is
/// listed from both its cells.
template <int dim>
std::vector<FaceIndex> interfaces_at_boundary(const CoarseMesh<dim> &mesh,
                                              const MediumField<dim> &medium);

/// A point of a face inside the mesh across which the density jumps by more than a tenth, if any.
template <int dim>
std::optional<SmallVector<dim>> find_density_jump(const CoarseMesh<dim> &mesh,
                                                  const MediumField<dim> &medium);

/// Returns the medium of a case in which it varies, and writes the values that stand for it into
/// the plan's @p settings. Refuses a flow that runs through a wall.
template <int dim>
std::shared_ptr<const MediumField<dim>> survey_medium(const CoarseMesh<dim> &region,
                                                      Case &settings);
} // namespace anechoic
