#pragma once

#include "solvers/collocation/caches.h"
#include "solvers/collocation/cells/cell_operator.h"
#include "solvers/collocation/connections.h"
#include "solvers/collocation/exact_sides.h"
#include "solvers/collocation/outside_states.h"
#include "solvers/collocation/sources.h"
#include "solvers/collocation/trace_exchange.h"
#include "solvers/relaxations.h"
#include "solvers/runge_kutta.h"

#include <cstdlib>
#include <memory>

namespace anechoic::collocation
{
/// Holds this rank's solution and advances it. Each stage is one sweep: a batch's rates are
/// computed and added to the Runge-Kutta registers while they are still in the cache.
template <int dim>
class Stepper
{
public:
  /// Assigns the storage of @p cell_layout. The solution starts as zero. Does not communicate.
  Stepper(Layout<dim> &cell_layout, const Case &settings, const Communicator &communicator);

  /// Call this once the flow's initial values are in place.
  void initialize_layers();

  void step(double time, double time_step);

  const Pack *packs() const { return solution; }
  const double *values() const { return reinterpret_cast<const double *>(solution); }
  double *values() { return reinterpret_cast<double *>(solution); }

  int n_stages() const { return static_cast<int>(stages.size()); }
  std::size_t bytes() const;

  const OutsideStates<dim> &boundary_data() const { return outside_states; }
  const Sources<dim> &source_data() const { return sources; }
  std::int64_t n_boundary_unknowns() const { return exact_sides ? exact_sides->memory_size() : 0; }

  /// May return a warning.
  std::optional<std::string> transfer_boundary_memory(Record &record)
  {
    return exact_sides ? exact_sides->transfer_memory(record) : std::nullopt;
  }

  /// These need the storage that the constructor assigns.
  std::optional<Relaxations<dim>> relaxations;

private:
  struct GroupWork
  {
    std::unique_ptr<CellOperator> divergence;
    std::vector<std::unique_ptr<LayerTerm<dim>>> terms;
    std::array<bool, dim> axis_is_taken{};
  };

  struct Free
  {
    void operator()(Pack *block) const { std::free(block); }
  };

  static std::vector<GroupWork> make_work(Layout<dim> &layout, const Case &settings);
  void allocate();

  /// The stage's updates start from @p base, which is the solution before it.
  void sweep(bool reading_tail, const Pack *input, const Pack *base, const StageTargets &targets);

  const Layout<dim> &layout;
  std::vector<GroupWork> work;
  Connections<dim> connections;
  TraceExchange exchange;
  OutsideStates<dim> outside_states;
  Sources<dim> sources;
  std::optional<ExactSides> exact_sides;
  std::vector<RungeKuttaStage> stages = low_storage_stages();

  std::unique_ptr<Pack, Free> memory;
  Residence residence = Residence::own_cache;
  Pack *solution = nullptr;
  std::array<Pack *, 2> spare{};
  /// For one batch; all zero between batches.
  std::vector<Pack> residual;
  std::array<std::vector<Pack>, dim> axis_shares;
};
} // namespace anechoic::collocation
