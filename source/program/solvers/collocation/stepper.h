#pragma once

#include "solvers/collocation/axis/axis_nodes.h"
#include "solvers/collocation/caches.h"
#include "solvers/collocation/connections.h"
#include "solvers/collocation/entrance_traces.h"
#include "solvers/collocation/exact_sides.h"
#include "solvers/collocation/face_memory.h"
#include "solvers/collocation/outside_states.h"
#include "solvers/collocation/sources.h"
#include "solvers/collocation/trace_exchange.h"
#include "solvers/relaxations.h"
#include "solvers/runge_kutta.h"

#include <sys/mman.h>

#include <cstdlib>
#include <memory>
#include <utility>

namespace anechoic::collocation
{
/// Holds this rank's solution and advances it. Each stage is one sweep: a batch's rates are
/// computed and added to the Runge-Kutta registers while they are still in the cache.
template <typename Kernel>
class Stepper
{
  static constexpr int dim = Kernel::dim;

public:
  /// Assigns the storage of @p cell_layout. The solution starts as zero. Does not communicate.
  Stepper(const Kernel &kernel, Layout<dim> &cell_layout, const Case &settings,
          const Communicator &communicator);

  /// Call this once the flow's initial values are in place.
  void initialize_layers();

  void step(double time, double time_step);

  const Pack *packs() const { return solution; }
  const double *values() const { return reinterpret_cast<const double *>(solution); }
  double *values() { return reinterpret_cast<double *>(solution); }

  int n_stages() const { return static_cast<int>(stages.size()); }
  std::size_t bytes() const;

  const OutsideStates<Kernel> &boundary_data() const { return outside_states; }
  const Sources<dim> &source_data() const { return sources; }

  /// Call this within Communicator::agree().
  void require_finite_data() const
  {
    outside_states.monitor().require_finite();
    sources.monitor().require_finite();
    if (relaxations)
      relaxations->monitor.require_finite();
  }

  void add_point_sources(const std::vector<std::vector<PointWeight>> &deltas, const Case &settings)
  {
    sources.add_points(deltas, layout, settings, source_effects(equations, layout));
  }
  std::int64_t n_boundary_unknowns() const { return exact_sides ? exact_sides->memory_size() : 0; }

  /// May return a warning.
  std::optional<std::string> transfer_boundary_memory(Record &record)
  {
    return exact_sides ? exact_sides->transfer_memory(record) : std::nullopt;
  }

  /// These need the storage that the constructor assigns.
  std::optional<Relaxations<dim>> relaxations;
  std::optional<EntranceTraces> entrance;
  std::vector<std::unique_ptr<FaceMemory>> face_memories;

  const Connections<dim> &faces() const { return connections; }

  /// Has @p prepare called in each stage with its input, once all outside states are in place and
  /// before any batch is swept. Second derivatives need such a pass.
  void before_each_sweep(std::function<void(const Pack *)> prepare);

  /// The rates of the present solution at time zero, without the sources. All ranks call this
  /// together.
  std::vector<Pack> present_rates();

  /// These are added to the rates of some Packs, by their index.
  std::vector<std::pair<std::size_t, Pack>> constant_rates;

private:
  struct Work : GroupWork<dim>
  {
    std::array<bool, dim> axis_is_taken{};
  };

  struct Free
  {
    void operator()(Pack *block) const { std::free(block); }
  };

  static std::vector<Work> make_work(const Kernel &kernel, Layout<dim> &layout,
                                     const Case &settings);
  void allocate();
  void sweep_all_at_once();
  void add_sources(double time, const Pack *input, const StageTargets &targets);

  /// The stage's updates start from @p base, which is the solution before it.
  void sweep(bool reading_tail, const Pack *input, const Pack *base, const StageTargets &targets);

  Kernel equations;
  const Layout<dim> &layout;
  std::function<void(const Pack *)> prepare_sweep;
  std::vector<Work> work;
  Connections<dim> connections;
  TraceExchange exchange;
  OutsideStates<Kernel> outside_states;
  Sources<dim> sources;
  AxisValues axis_values;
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

/// Takes a batch's rates from @p residual, and leaves that zero. Meanwhile it fetches @p wanted.
template <Residence residence>
void update_registers(Pack *residual, const Pack *base, const StageTargets targets,
                      std::size_t first, int size, const Pack *wanted)
{
  constexpr bool bypasses_cache = residence == Residence::main_memory;
  for (int i = 0; i < size; ++i)
  {
    if constexpr (residence != Residence::own_cache)
      prefetch(wanted + i);
    const Pack before = base[first + i];
    const Pack minus_rate = std::exchange(residual[i], Pack{});
    store(targets.solution[first + i], before - targets.to_solution * minus_rate,
          bypasses_cache && base != targets.solution);
    if (targets.next != nullptr)
      store(targets.next[first + i], before - targets.to_next * minus_rate, bypasses_cache);
  }
}

template <typename Kernel>
Stepper<Kernel>::Stepper(const Kernel &kernel, Layout<dim> &cell_layout, const Case &settings,
                         const Communicator &communicator)
    : equations(kernel), layout(cell_layout), work(make_work(kernel, cell_layout, settings)),
      connections(connect(layout, settings, traits_of(kernel, layout.mesh.plan))),
      exchange(connections.peers, dim, Kernel::n_fields, layout.n_line_nodes, communicator),
      outside_states(kernel, layout, connections.computed_faces, settings),
      sources(layout, settings, source_effects(kernel, layout)), axis_values(layout)
{
  // With nothing to wait for, one pass in the order of memory is faster than two.
  if (connections.peers.empty())
    sweep_all_at_once();
  if constexpr (dim == 2 && Kernel::n_fields == 3)
    if (std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                    [](const BoundarySettings &boundary)
                    { return boundary.condition == Condition::exact; }))
      exact_sides.emplace(layout, connections.computed_faces, settings, communicator);
  allocate();
}

template <typename Kernel>
std::vector<typename Stepper<Kernel>::Work>
Stepper<Kernel>::make_work(const Kernel &kernel, Layout<dim> &layout, const Case &settings)
{
  const LinearAcoustics<dim> waves = small_waves_of<dim>(settings);
  std::vector<Work> result;
  std::vector<int> n_fields;
  for (const Group &group : layout.groups)
  {
    Work &added = result.emplace_back(Work{kernel.make_work({layout, group, waves, settings})});
    n_fields.push_back(Kernel::n_fields);
    for (const auto &term : added.terms)
    {
      n_fields.back() += term->n_auxiliary_fields();
      for (int axis = 0; axis < dim; ++axis)
        added.axis_is_taken[axis] = added.axis_is_taken[axis] || term->takes_axis(axis);
    }
  }
  layout.assign_storage(n_fields);
  return result;
}

template <typename Kernel>
void Stepper<Kernel>::allocate()
{
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  const std::size_t length = connections.n_packs;
  const std::size_t size = (3 * length * sizeof(Pack) + huge_page - 1) / huge_page * huge_page;
  memory.reset(static_cast<Pack *>(std::aligned_alloc(huge_page, size)));
  if (!memory)
    throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(memory.get(), size, MADV_HUGEPAGE);
#endif
  std::fill_n(memory.get(), 3 * length, Pack{});
  residence = residence_of(size);
  solution = memory.get();
  spare = {solution + length, solution + 2 * length};

  std::size_t most_fields = 0;
  for (const Group &group : layout.groups)
    most_fields = std::max<std::size_t>(most_fields, group.n_fields);
  residual.resize(most_fields * layout.n_nodes);
  axis_shares.fill(std::vector<Pack>(std::size_t{Kernel::n_fields} * layout.n_nodes));
}

template <typename Kernel>
void Stepper<Kernel>::sweep_all_at_once()
{
  for (std::vector<bool> &flags : connections.reads_tail)
    flags.assign(flags.size(), true);
}

template <typename Kernel>
void Stepper<Kernel>::before_each_sweep(std::function<void(const Pack *)> prepare)
{
  prepare_sweep = std::move(prepare);
  sweep_all_at_once();
}

template <typename Kernel>
std::vector<Pack> Stepper<Kernel>::present_rates()
{
  exchange.start(values());
  exchange.finish();
  outside_states.update(values(), 0);
  if (prepare_sweep)
    prepare_sweep(solution);
  std::vector<Pack> rates(layout.n_packs);
  for (const bool reading_tail : {false, true})
    sweep(reading_tail, solution, rates.data(), {nullptr, 0, rates.data(), 1});
  return rates;
}

template <typename Kernel>
void Stepper<Kernel>::add_sources(double time, const Pack *input, const StageTargets &targets)
{
  for (const auto &[pack, rate] : constant_rates)
    targets.add(pack, rate);
  if constexpr (Kernel::spreads_sources)
    sources.add(time, targets,
                [&](int field, std::size_t pack, const Pack &rate)
                {
                  const std::size_t n_nodes = layout.n_nodes;
                  const std::size_t first = pack - field * n_nodes;
                  const StateOf<Kernel, Pack> effect = equations.source_effect(
                      field, load<Kernel::n_fields>(input + first, layout.n_nodes),
                      layout.template coefficients_of_pack<Kernel>(first));
                  for (int i = 0; i < Kernel::n_fields; ++i)
                    targets.add(first + i * n_nodes, rate * effect[i]);
                });
  else
    sources.add(time, targets);
}

template <typename Kernel>
void Stepper<Kernel>::initialize_layers()
{
  for (std::size_t g = 0; g < work.size(); ++g)
    for (const auto &term : work[g].terms)
      for (int batch = 0; batch < layout.groups[g].n_batches; ++batch)
        term->initialize(batch, solution + layout.first_pack(layout.groups[g], batch));
  axis_values.extrapolate(values());
}

template <typename Kernel>
void Stepper<Kernel>::step(double time, double time_step)
{
  // Neighbours read a stage's input until its sweep ends, so nothing may be written over it. The
  // first stage reads the solution, and therefore moves it to a spare vector.
  Pack *input = solution;
  const Pack *base = solution;
  Pack *next = spare[0];
  solution = spare[1];
  for (const RungeKuttaStage &stage : stages)
  {
    const double stage_time = time + stage.time * time_step;
    const StageTargets targets{&stage == &stages.back() ? nullptr : next, stage.to_next * time_step,
                               solution, stage.to_solution * time_step};
    exchange.start(reinterpret_cast<double *>(input));
    sweep(false, input, base, targets);
    exchange.finish();
    const auto number = static_cast<int>(&stage - stages.data());
    if (entrance)
      entrance->give_region_states(number, reinterpret_cast<double *>(input));
    outside_states.update(reinterpret_cast<double *>(input), stage_time);
    for (const auto &condition : face_memories)
      condition->take_stage(reinterpret_cast<double *>(input), stage_time, targets);
    if (exact_sides)
      exact_sides->take_stage(reinterpret_cast<double *>(input), targets);
    if (entrance)
      entrance->observe(number, time, time_step, reinterpret_cast<double *>(input));
    if (prepare_sweep)
      prepare_sweep(input);
    sweep(true, input, base, targets);
    add_sources(stage_time, input, targets);
    const auto add_rate = [&](std::size_t i, double rate)
    {
      reinterpret_cast<double *>(targets.solution)[i] += targets.to_solution * rate;
      if (targets.next != nullptr)
        reinterpret_cast<double *>(targets.next)[i] += targets.to_next * rate;
    };
    for (const auto &[i, rate] : outside_states.further_rates())
      add_rate(i, rate);
    if (relaxations)
      relaxations->add_rates(stage_time, time + time_step / 2,
                             reinterpret_cast<const double *>(input), add_rate);
    axis_values.extrapolate(reinterpret_cast<double *>(targets.next != nullptr ? next : solution));
    std::swap(input, next);
    base = solution;
  }
  spare = {input, next};
}

template <typename Kernel>
void Stepper<Kernel>::sweep(bool reading_tail, const Pack *input, const Pack *base,
                            const StageTargets &targets)
{
  BatchWork<dim> batch_work{0, input, nullptr, nullptr, {}, residual.data()};
  for (int axis = 0; axis < dim; ++axis)
    batch_work.axis_shares[axis] = axis_shares[axis].data();

  const auto update = residence == Residence::own_cache ? update_registers<Residence::own_cache>
                      : residence == Residence::shared_cache
                          ? update_registers<Residence::shared_cache>
                          : update_registers<Residence::main_memory>;

  for (std::size_t g = 0; g < work.size(); ++g)
  {
    const Group &group = layout.groups[g];
    const int size = group.n_fields * layout.n_nodes;
    const int fetched_per_axis = residence == Residence::own_cache ? 0 : size / dim;
    batch_work.links = &connections.links[g];
    for (int batch = 0; batch < group.n_batches; ++batch)
    {
      if (connections.reads_tail[g][batch] != reading_tail)
        continue;
      if (!reading_tail && batch % 32 == 0)
        exchange.make_progress();
      const std::size_t first = layout.first_pack(group, batch);
      batch_work.batch = batch;
      batch_work.fields = input + first;
      const FaceLink *const links = &connections.links[g][0][2 * dim * batch];
      for (int axis = 0; axis < dim; ++axis)
      {
        // These arrive while the kernels compute.
        for (int i = 0; i < fetched_per_axis; ++i)
          prefetch(base + first + axis * fetched_per_axis + i);
        work[g].divergence->add(batch, axis, input + first, links, input,
                                work[g].axis_is_taken[axis] ? axis_shares[axis].data()
                                                            : residual.data());
      }
      for (const auto &term : work[g].terms)
        term->add(batch_work);
      update(residual.data(), base, targets, first, size,
             input + layout.first_pack(
                         group, std::min(batch + reach_in_batches + 2, group.n_batches - 1)));
    }
  }
}

template <typename Kernel>
std::size_t Stepper<Kernel>::bytes() const
{
  std::size_t total = 3 * connections.n_packs * sizeof(Pack);
  for (std::size_t g = 0; g < work.size(); ++g)
  {
    total += work[g].divergence->bytes() + layout.groups[g].coefficients.size() * sizeof(Pack);
    for (const auto &term : work[g].terms)
      total += term->bytes();
    for (const std::vector<FaceLink> &links : connections.links[g])
      total += links.size() * sizeof(FaceLink);
  }
  return total;
}

} // namespace anechoic::collocation
