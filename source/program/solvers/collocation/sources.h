#pragma once

#include "solvers/collocation/cells/layout.h"
#include "solvers/collocation/point_weights.h"
#include "solvers/data_monitor.h"
#include "solvers/source_terms.h"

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

  void add(std::size_t pack, const Pack &rate) const
  {
    solution[pack] += to_solution * rate;
    if (next != nullptr)
      next[pack] += to_next * rate;
  }
};

/// The change of each field at a node of a cell for a unit source in one. If it is empty, that
/// field alone changes.
struct SourceEffects
{
  int n_fields = 0;
  std::function<double(int cell, int node, int source_field, int changed_field)> at;
  /// The local rho c^2, over that far away; empty if it is 1.
  std::function<double(int cell, int node)> modulus;
};

template <typename Kernel>
SourceEffects source_effects(const Kernel &kernel, const Layout<Kernel::dim> &layout)
{
  if constexpr (Kernel::stores_fluxes)
    return {Kernel::n_fields,
            [&](int cell, int node, int source_field, int changed_field)
            {
              return kernel.source_effect(
                  source_field, layout.template coefficients<Kernel>(cell, node))[changed_field];
            },
            [&](int cell, int node)
            {
              const auto local = layout.template coefficients<Kernel>(cell, node);
              return std::sqrt(kernel.level(local)) * kernel.impedance(local);
            }};
  else
    return {};
}

/// The pressure rate, the force and the point sources, in the cells outside the layers.
template <int dim>
class Sources
{
public:
  Sources(const Layout<dim> &layout, const Case &settings, const SourceEffects &effects);

  /// Adds the point sources, from their point_weights().
  void add_points(const std::vector<std::vector<PointWeight>> &deltas, const Layout<dim> &layout,
                  const Case &settings, const SourceEffects &effects);

  /// @param spread if given, it takes each rate in place of the targets, with its field and Pack
  void add(double time, const StageTargets &targets,
           const std::function<void(int, std::size_t, const Pack &)> &spread = {});

  const DataMonitor &monitor() const { return data; }

private:
  struct Term : SourceTerm
  {
    std::vector<std::size_t> packs;
    std::vector<Pack> factors;
    std::vector<std::array<SmallVector<dim>, n_lanes>> positions; ///< with a mixed factor only
    double peak = 0;
    SmallVector<dim> peak_position;
  };

  void add_term(const Layout<dim> &layout, const SourceTerm &source,
                const std::function<double(int cell, int node)> &weight);
  Pack mixed_values(const Term &term, std::size_t i, Pack values, double time);

  std::vector<Term> terms;
  DataMonitor data;
};
} // namespace anechoic::collocation
