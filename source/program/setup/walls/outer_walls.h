#pragma once

#include "input/case.h"
#include "mesh/coarse_mesh.h"

namespace anechoic
{
/// The walls that meet some open faces, and so go on to infinity.
struct OuterWalls
{
  /// Whether the mirrors are at right angles to each other, so that their images are exact.
  bool are_square() const;

  /// Those whose planes have all the open faces on one side. Each plane comes once.
  std::vector<OuterWall> mirrors;
  /// The others, once for each face that meets an open one.
  std::vector<OuterWall> others;
  /// The places at which any of them meets an open face.
  std::vector<OuterWall> junctions;
};

template <int dim>
OuterWalls find_outer_walls(const CoarseMesh<dim> &mesh, const std::vector<FaceIndex> &open_faces,
                            const Case &settings);

/// The least and the largest speed of small waves on some @p faces.
template <int dim>
std::array<double, 2> wave_speeds_on(const CoarseMesh<dim> &mesh,
                                     const std::vector<FaceIndex> &faces, const Case &settings);
} // namespace anechoic
