#pragma once

#include "input/case.h"

namespace anechoic
{
/// For each face of the case's box, in the order xmin, xmax, ymin and so on: its boundary, or null
/// if it is periodic. Refuses what claim_faces() and check_conditions_against_flow() refuse.
std::vector<const BoundarySettings *> box_faces(const Case &settings, Warnings &warnings);

/// The same for a case whose warnings have been given already.
inline std::vector<const BoundarySettings *> box_faces(const Case &settings)
{
  Warnings repeated;
  return box_faces(settings, repeated);
}

/// The cells of the box along @p axis, after refinement.
int box_cells(const Case &settings, int axis);

/// An exact condition takes the outside to be at rest. Warns if the initial state or a source
/// reaches one.
void warn_of_data_at_exact_faces(const Case &settings, Warnings &warnings);
} // namespace anechoic
