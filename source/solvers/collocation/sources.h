#pragma once

#include "input/expression.h"
#include "solvers/collocation/cells/layout.h"
#include "solvers/data_monitor.h"

#include <optional>
#include <vector>

namespace anechoic::collocation
{
/// Where a stage puts the rates that it computes, and with which weights.
struct StageTargets
{
  Pack *next; ///< null in the last stage
  double to_next;
  Pack *solution;
  double to_solution;
};

/// The pressure rate and the force, in the cells outside the layers.
template <int dim>
class Sources
{
public:
  Sources(const Layout<dim> &layout, const Case &settings);

  void add(double time, const StageTargets &targets);

  const DataMonitor &monitor() const { return data; }

private:
  /// A product of a stored factor in space, one in time and perhaps one in both.
  struct Term
  {
    Place place;
    Expression in_time;
    std::optional<Expression> mixed;
    std::vector<std::size_t> packs;
    std::vector<Pack> in_space;
    std::vector<std::array<SmallVector<dim>, n_lanes>> positions; ///< with a mixed factor only
    double peak = 0;
    SmallVector<dim> peak_position;
  };

  void add_terms(const Layout<dim> &layout, const std::string &formula, int field, double scale,
                 const Place &place);
  Pack mixed_values(const Term &term, std::size_t i, Pack values, double time);

  std::vector<Term> terms;
  DataMonitor data;
};
} // namespace anechoic::collocation
