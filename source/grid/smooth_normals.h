#pragma once

#include "entrance_face.h"

namespace anechoic
{
/// Whether any two of the @p directions at the nodes of a @p face run towards each other, by more
/// than is harmless on a side of this @p radius.
template <int dim>
bool directions_converge(const EntranceFace<dim> &face,
                         const std::vector<dealii::Tensor<1, dim>> &directions, double radius);

/// Half the diagonal of the box round a @p side, which lists some of the @p faces.
template <int dim>
double radius_of(const std::vector<EntranceFace<dim>> &faces,
                 const std::vector<unsigned int> &side);

/// Replaces the normals of a @p side by those of a smooth convex surface near it. The normals of an
/// unstructured mesh wobble, so that its rays converge here and there. That is a negative damping.
template <int dim>
void smooth_normals(std::vector<EntranceFace<dim>> &faces, const std::vector<unsigned int> &side);
} // namespace anechoic
