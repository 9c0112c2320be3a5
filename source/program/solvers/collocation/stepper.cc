#include "solvers/collocation/stepper.h"

#include "solvers/collocation/cells/water_operator.h"

#include <sys/mman.h>

#include <algorithm>
#include <utility>

namespace anechoic::collocation
{
namespace
{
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

template <int dim>
std::unique_ptr<CellOperator> make_operator(const Layout<dim> &layout, const Group &group,
                                            const Case &settings)
{
  if constexpr (dim < 3)
    if (settings.is_shallow_water())
      return make_water_operator(layout, group, settings);
  return (group.type.cartesian
              ? make_cartesian_operator<dim>
              : make_curved_operator<dim>)(layout, group, acoustics_of<dim>(settings));
}
} // namespace

template <int dim>
Stepper<dim>::Stepper(Layout<dim> &cell_layout, const Case &settings,
                      const Communicator &communicator)
    : layout(cell_layout), work(make_work(cell_layout, settings)),
      connections(connect(layout, settings)),
      exchange(connections.peers, dim, layout.n_line_nodes, communicator),
      outside_states(layout, connections.computed_faces, settings), sources(layout, settings)
{
  // With nothing to wait for, one pass in the order of memory is faster than two.
  if (connections.peers.empty())
    for (std::vector<bool> &flags : connections.reads_tail)
      flags.assign(flags.size(), true);
  if constexpr (dim == 2)
    if (std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                    [](const BoundarySettings &boundary)
                    { return boundary.condition == Condition::exact; }))
      exact_sides.emplace(layout, connections.computed_faces, settings, communicator);
  allocate();
}

template <int dim>
std::vector<typename Stepper<dim>::GroupWork> Stepper<dim>::make_work(Layout<dim> &layout,
                                                                      const Case &settings)
{
  const LinearAcoustics<dim> equations = acoustics_of<dim>(settings);
  std::vector<GroupWork> result;
  std::vector<int> n_fields;
  for (const Group &group : layout.groups)
  {
    GroupWork &added = result.emplace_back();
    added.divergence = make_operator(layout, group, settings);
    added.terms = make_layer_terms<dim>({layout, group, equations, settings});
    n_fields.push_back(dim + 1);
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

template <int dim>
void Stepper<dim>::allocate()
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
  axis_shares.fill(std::vector<Pack>(std::size_t{dim + 1} * layout.n_nodes));
}

template <int dim>
void Stepper<dim>::initialize_layers()
{
  for (std::size_t g = 0; g < work.size(); ++g)
    for (const auto &term : work[g].terms)
      for (int batch = 0; batch < layout.groups[g].n_batches; ++batch)
        term->initialize(batch, solution + layout.first_pack(layout.groups[g], batch));
}

template <int dim>
void Stepper<dim>::step(double time, double time_step)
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
    outside_states.update(reinterpret_cast<double *>(input), stage_time);
    if (exact_sides)
      exact_sides->take_stage(reinterpret_cast<double *>(input), targets);
    sweep(true, input, base, targets);
    sources.add(stage_time, targets);
    if (relaxations)
      relaxations->add_rates(
          stage_time, time + time_step / 2, reinterpret_cast<const double *>(input),
          [&](std::size_t i, double rate)
          {
            reinterpret_cast<double *>(targets.solution)[i] += targets.to_solution * rate;
            if (targets.next != nullptr)
              reinterpret_cast<double *>(targets.next)[i] += targets.to_next * rate;
          });
    std::swap(input, next);
    base = solution;
  }
  spare = {input, next};
}

template <int dim>
void Stepper<dim>::sweep(bool reading_tail, const Pack *input, const Pack *base,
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

template <int dim>
std::size_t Stepper<dim>::bytes() const
{
  std::size_t total = 3 * connections.n_packs * sizeof(Pack);
  for (std::size_t g = 0; g < work.size(); ++g)
  {
    total += work[g].divergence->bytes();
    for (const auto &term : work[g].terms)
      total += term->bytes();
    for (const std::vector<FaceLink> &links : connections.links[g])
      total += links.size() * sizeof(FaceLink);
  }
  return total;
}

template class Stepper<1>;
template class Stepper<2>;
template class Stepper<3>;
} // namespace anechoic::collocation
