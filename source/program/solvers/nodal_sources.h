#pragma once

#include "setup/local_mesh.h"
#include "solvers/data_monitor.h"
#include "solvers/solver.h"
#include "solvers/source_terms.h"
#include "support/communicator.h"

namespace anechoic
{
/// The pressure rate and the force, as rates of (u, P) at the nodes of a plain vector.
template <int dim>
class NodalSources
{
public:
  /// Given a field, calls back with the index and position of each node that takes a source.
  using ForEachNode =
      std::function<void(int, const std::function<void(std::size_t, const SmallVector<dim> &)> &)>;

  NodalSources(const ForEachNode &for_each_node, const Case &settings,
               const Communicator &communicator);

  void add(double time, double *rates);

  DataMonitor monitor;

private:
  struct Node
  {
    std::size_t index;
    SmallVector<dim> position;
    double factor;
  };

  struct Term : SourceTerm
  {
    std::vector<Node> nodes;
  };

  void add_term(const ForEachNode &for_each_node, const SourceTerm &source);

  std::vector<Term> terms;
};

/// Warns of a source that the region's nodes miss, or that a layer cuts. All ranks call this
/// together.
template <int dim>
void warn_of_lost_sources(const LocalMesh<dim> &mesh, const SolverInput &input);
} // namespace anechoic
