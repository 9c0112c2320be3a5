#pragma once

#include "mesh/geometry.h"
#include "support/communicator.h"

namespace anechoic
{
/// Pairs each of this rank's points with the one at the same place in another set, on whichever
/// rank that lies. All ranks call each function together.
class NodePairing
{
public:
  /// Throws an Error if a point has no partner.
  NodePairing(const Points<3> &own, const Points<3> &others, const Communicator &ranks);

  /// From @p width values for each of this rank's other points, those of its own points' partners.
  std::vector<double> fetch(const std::vector<double> &values, std::size_t width) const;

private:
  Communicator communicator;
  std::size_t n_own;
  /// For each rank: which other points it needs from here, and which own ones it has partners for.
  std::vector<std::vector<std::size_t>> lent;
  std::vector<std::vector<std::size_t>> borrowed;
};
} // namespace anechoic
