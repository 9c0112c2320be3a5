#pragma once

#include "mesh/sides.h"
#include "setup/flow/cross_section.h"
#include "setup/flow/given_flow.h"

namespace anechoic
{
/// An open side, and the walls that run through it.
template <int dim>
struct Opening
{
  Side<dim> side;
  /// Empty unless the side is flat, takes a steady profile, and meets a wall or is a whole duct's.
  std::optional<CrossSection<dim>> section{};
  /// Whether it meets no other open side, so that all its flow passes between its walls.
  bool is_enclosed = true;
  /// How far its no slip walls reach into the region, along its normal.
  double wall_length = 0;
  int layer = no_side; ///< Its place among the sides that may have a layer.

  bool is_duct() const { return section && is_enclosed; }
};

/// In the order of a boundary's lists. Each section holds the velocity of what it meets.
template <int dim>
std::vector<Opening<dim>> find_openings(CoarseMesh<dim> mesh,
                                        const std::vector<GivenFlow<dim>> &given_flows,
                                        const Case &settings);
} // namespace anechoic
