#pragma once

#include "commands/node_pairing.h"
#include "solvers/solver.h"

namespace anechoic
{
/// The fields of a solver at this rank's nodes outside the layers, beside those of a reference
/// that has the same nodes and more. All ranks call each function together.
class PairedFields
{
public:
  /// The solvers must outlive this object.
  PairedFields(const Solver &own, const Solver &wider, const Case &settings,
               const Communicator &communicator);

  /// For each node, the scalar and then any velocity.
  std::vector<double> values() const;
  std::vector<double> reference_values() const;

  const int n_fields;
  const Points<3> points;
  const std::vector<double> weights; ///< Each node's share of the norm.

private:
  const Solver &solver;
  const Solver &reference;
  NodePairing pairing;
};
} // namespace anechoic
