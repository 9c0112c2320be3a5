#pragma once

#include "input/case.h"
#include "input/expression.h"
#include "solvers/data_monitor.h"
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
    double in_space;
  };

  /// A product of a stored factor in space, one in time and perhaps one in both.
  struct Term
  {
    Place place;
    Expression in_time;
    std::optional<Expression> mixed;
    std::vector<Node> nodes;
  };

  void add_terms(const ForEachNode &for_each_node, const std::string &formula, int field,
                 double scale, const Place &place);

  std::vector<Term> terms;
};
} // namespace anechoic
