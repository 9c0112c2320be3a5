#pragma once

#include "input/case.h"
#include "mesh/coarse_mesh.h"
#include "support/warnings.h"

namespace anechoic
{
/// Surfaces that touch or overlap in Gmsh are meshed apart unless they are glued, and no wave
/// would pass between them. Refuses a mesh in several pieces, and warns of a slit within one,
/// and of points on a thin wall. Returns the groups that are thin walls.
template <int dim>
std::vector<FaceGroup> check_for_seams(const Region<dim> &region, const Case &settings,
                                       const Place &place, Warnings &warnings);

/// Warns of those @p thin_walls that an open boundary has claimed.
template <int dim>
void warn_of_open_slits(const CoarseMesh<dim> &mesh, const std::vector<FaceGroup> &thin_walls,
                        const Case &settings, Warnings &warnings);

/// Refuses conditions that contradict the mean flow, or are unstable in it. The faces must be
/// claimed.
template <int dim>
void check_conditions_against_flow(const CoarseMesh<dim> &mesh, const Case &settings,
                                   Warnings &warnings);
} // namespace anechoic
