#pragma once

#include "input/case.h"

namespace anechoic
{
/// For each face of the case's box, in the order xmin, xmax, ymin and so on: its boundary, or null
/// if it is periodic. Refuses what claim_faces() and check_conditions_against_flow() refuse.
template <int dim>
std::array<const BoundarySettings *, 2 * dim> box_faces(Case &settings);

/// The cells of the box along @p axis, after refinement.
int box_cells(const Case &settings, int axis);

/// An exact condition takes the outside to be at rest. Warns if the initial state or a source
/// reaches one.
template <int dim>
void warn_of_data_at_exact_faces(Case &settings);
} // namespace anechoic
