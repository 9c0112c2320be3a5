#pragma once

#include "input/expression.h"
#include "solvers/data_monitor.h"
#include "solvers/finite_element/space.h"

namespace anechoic::finite_element
{
/// The pressure rate and the force, as rates of the unknowns at the nodes of the physical region.
template <int dim>
class NodalSources
{
public:
  /// @param in_region not zero at the nodes that take a source
  NodalSources(const Space<dim> &elements, const Vector &in_region, const Case &settings);

  void add(double time, Vector &rates);

  DataMonitor monitor;

private:
  /// A product of a stored factor in space, one in time and perhaps one in both.
  struct Term
  {
    Place place;
    Expression in_time;
    std::optional<Expression> mixed;
    std::vector<std::pair<unsigned int, double>> in_space;
  };

  void add_terms(const std::string &formula, int component, double scale, const Place &place,
                 const Vector &in_region);

  const Space<dim> &space;
  std::vector<Term> terms;
};
} // namespace anechoic::finite_element
