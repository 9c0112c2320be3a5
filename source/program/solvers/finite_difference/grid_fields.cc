#include "solvers/finite_difference/grid_fields.h"

#include "mesh/box_faces.h"
#include "setup/domain.h"
#include "setup/layers/side_views.h"
#include "solvers/divergence.h"
#include "solvers/field_function.h"
#include "support/memory.h"

namespace anechoic::finite_difference
{
SbpOperator difference_operator(const Case &settings, int axis)
{
  const int order = settings.discretization.order;
  const int cells = box_cells(settings, axis);
  const std::vector<int> &periodic = settings.mesh.periodic;
  const bool is_periodic = std::count(periodic.begin(), periodic.end(), axis) != 0;
  const bool wraps =
      is_periodic && settings.discretization.periodic_closure == PeriodicClosure::stencil;
  const bool is_uniform = std::any_of(settings.relaxations.begin(), settings.relaxations.end(),
                                      [](const RelaxationSettings &zone)
                                      { return zone.kind == RelaxationKind::uniform_order; });
  if (const int least = wraps ? order : std::max(SbpOperator::least_intervals(order), order);
      cells < least)
    throw input_error(settings.place("Mesh/Cells"),
                      fmt::format("finite differences of order {} need {} cells or more along {}. "
                                  "Add cells, or lower Discretization/Order.",
                                  order, least, "xyz"[axis]));
  const SbpOperator line =
      (wraps ? SbpOperator::periodic_finite_difference : SbpOperator::finite_difference)(
          order, cells, settings.mesh.lower_corner[axis], settings.mesh.upper_corner[axis]);
  return is_periodic && !wraps ? line.with_joined_ends()
         : is_uniform          ? line.with_uniform_order()
                               : line;
}

std::unique_ptr<Solver> make_on_box(const SolverInput &input, const SolverMaker &make,
                                    double bytes_per_cell)
{
  const Case &settings = input.settings;
  if (input.communicator.size() > 1)
    input.warnings.add(settings.place("Discretization/Method"),
                       "this solver is serial, so further ranks gain nothing.");
  double n_cells = 1;
  for (int axis = 0; axis < settings.dimension; ++axis)
    n_cells *= box_cells(settings, axis);
  const auto require = [&](double bytes)
  {
    input.communicator.agree(
        [&] { require_memory(bytes, fmt::format("{:.3g} cells", n_cells), size_place(settings)); });
  };
  require(n_cells * settings.n_fields() * bytes_per_cell);
  std::unique_ptr<Solver> solver = make(input);
  // Some solvers allocate their large arrays in their first step.
  require(solver->facts().bytes);
  return solver;
}

template <int dim>
std::vector<SbpGrid> GridFields<dim>::difference_grid(const Case &settings)
{
  std::vector<SbpOperator> axes;
  axes.reserve(dim);
  for (int axis = 0; axis < dim; ++axis)
    axes.push_back(difference_operator(settings, axis));
  return {SbpGrid(axes)};
}

template <int dim>
GridFields<dim>::GridFields(const SolverInput &input, std::vector<SbpGrid> grids,
                            const std::array<int, dim + 1> &field_offsets, bool has_rate)
    : communicator(input.communicator), has_velocity(input.settings.equation->fields.has_velocity),
      medium(small_waves_of<dim>(input.settings)), blocks(std::move(grids)),
      n_nodes(blocks.size() * blocks[0].size()), offsets(field_offsets),
      state(n_nodes * (input.settings.n_fields() + (has_rate ? 1 : 0))),
      sources(
          [&](int field, const auto &visit)
          {
            for (std::size_t node = 0; node < n_nodes; ++node)
              visit((has_rate ? n_nodes : offset(field)) + node, position(node));
          },
          input.settings, communicator),
      has_elements(!input.settings.discretization.has_finite_differences())
{
  const Case &settings = input.settings;
  const FieldFunction<dim> initial = initial_state_of<dim>(settings);
  for (std::size_t node = 0; node < n_nodes; ++node)
  {
    const AcousticState<dim> q = initial.initial_value(position(node));
    for (int field = first_field(); field <= dim; ++field)
      state[offset(field) + node] = q[field];
  }
  for (const std::vector<double> &probe : settings.output.probes)
    probes.push_back(locate(probe, settings.place("Output/Probes")));
  totals.outlets = outlets_of_box(settings, input.warnings);
  totals.outline = outline_of_box(settings);
  totals.step_limit =
      fmt::format("the cells, which are {:.3g} thick", totals.outline.area.cell_size);
  totals.cells = 1;
  for (int axis = 0; axis < dim; ++axis)
    totals.cells *= box_cells(settings, axis);
  totals.dofs = static_cast<std::int64_t>(state.size());
  totals.discretization =
      has_elements
          ? fmt::format("cells of degree {}", *settings.discretization.degree)
          : fmt::format("cells with finite differences of order {}", settings.discretization.order);
}

template <int dim>
void GridFields<dim>::start(const SolverInput &input)
{
  initial_energy = energy();
  require_finite_start(initial_energy, input.settings);
}

template <int dim>
SmallVector<dim> GridFields<dim>::position(std::size_t node) const
{
  SmallVector<dim> x;
  std::copy_n(blocks[node / blocks[0].size()].position(node % blocks[0].size()).entries.begin(),
              dim, x.entries.begin());
  return x;
}

template <int dim>
AcousticState<dim> GridFields<dim>::state_at(std::size_t node) const
{
  AcousticState<dim> q;
  for (int field = first_field(); field <= dim; ++field)
    q[field] = state[offset(field) + node];
  return q;
}

template <int dim>
std::vector<NodeWeight> GridFields<dim>::locate(const std::vector<double> &point,
                                                const Place &place) const
{
  SmallVector<3> x;
  std::copy(point.begin(), point.end(), x.entries.begin());
  std::vector<NodeWeight> sum;
  int n_hits = 0;
  for (std::size_t block = 0; block < blocks.size(); ++block)
  {
    bool is_inside = true;
    for (int a = 0; a < dim; ++a)
      is_inside = is_inside && std::abs((x[a] - blocks[block].axis(a).nodes()[0]) /
                                            blocks[block].axis(a).length() -
                                        0.5) < 0.5 + 1e-10;
    if (!is_inside)
      continue;
    ++n_hits;
    for (const auto &[node, weight] : blocks[block].interpolation(x))
      sum.push_back({block * blocks[0].size() + node, weight});
  }
  refuse_if(n_hits == 0, place,
            point_text(point) + " lies outside the mesh. Move it, or enlarge the mesh.");
  for (NodeWeight &term : sum)
    term.weight /= n_hits;
  return sum;
}

template <int dim>
double GridFields<dim>::energy() const
{
  double sum = 0;
  for (int field = first_field(); field <= dim; ++field)
    for (std::size_t block = 0; block < blocks.size(); ++block)
      sum += blocks[block].squared_norm(&state[offset(field) + block * blocks[0].size()]);
  return density() * sum / 2;
}

template <int dim>
double GridFields<dim>::fastest_feed() const
{
  sources.monitor.require_finite();
  return sources.monitor.largest;
}

template <int dim>
void GridFields<dim>::transfer_state(StateArchive &archive)
{
  archive.common(
      [&](Record &record)
      {
        for (double &value : state)
          record(value);
      });
  // That stands for what the data have fed in so far.
  if (archive.is_loading())
    initial_energy = std::max(initial_energy, energy());
}

template <int dim>
void GridFields<dim>::require_bounded(double time) const
{
  auto volume = static_cast<double>(blocks.size());
  for (int a = 0; a < dim; ++a)
    volume *= blocks[0].axis(a).length();
  const double mass = density() * volume;
  if (std::sqrt(energy()) <=
      divergence_slack * (std::sqrt(initial_energy) +
                          std::sqrt(mass) * (fastest_feed() * time + rounding_noise())))
    return;
  std::size_t worst = 0;
  for (std::size_t node = 0; node < n_nodes; ++node)
    worst = norm(state_at(node)) > norm(state_at(worst)) ? node : worst;
  throw divergence_error(time, point_text(position(worst)),
                         explicit_remedy(longest_explicit_step, totals, false));
}

template <int dim>
std::vector<double> GridFields<dim>::probe_values() const
{
  std::vector<double> values;
  for (const std::vector<NodeWeight> &probe : probes)
  {
    AcousticState<dim> q;
    for (const auto &[node, weight] : probe)
      q += weight * state_at(node);
    values.push_back(medium.pressure(q));
    values.insert(values.end(), q.entries.begin() + first_field(), q.entries.end() - 1);
  }
  return values;
}

template <int dim>
void GridFields<dim>::add_node(CellFields &cell, std::size_t node, const SmallVector<3> &x) const
{
  const AcousticState<dim> q = state_at(node);
  cell.points.push_back(x);
  cell.scalar.push_back(medium.pressure(q));
  std::copy_n(q.entries.begin(), dim, cell.velocity.emplace_back().entries.begin());
}

template <int dim>
void GridFields<dim>::visit_difference_cells(
    const std::function<void(const CellFields &)> &visit) const
{
  const SbpGrid &grid = blocks[0];
  std::array<int, dim> counts{};
  for (int a = 0; a < dim; ++a)
    counts[a] = static_cast<int>(
        std::lround(grid.axis(a).length() / (grid.axis(a).nodes()[1] - grid.axis(a).nodes()[0])));
  CellFields cell;
  cell.nodes_per_direction = 2;
  for (std::int64_t number = 0; number < totals.cells; ++number)
  {
    cell.points.clear();
    cell.scalar.clear();
    cell.velocity.clear();
    cell.weights.assign(1 << dim, 1);
    for (int corner = 0; corner < 1 << dim; ++corner)
    {
      std::size_t node = 0;
      SmallVector<3> x;
      for (std::int64_t a = 0, rest = number; a < dim; rest /= counts[a++])
      {
        const SbpOperator &line = grid.axis(static_cast<int>(a));
        const auto step = static_cast<int>(rest % counts[a] + (corner >> a & 1));
        const int i = step % line.size();
        const bool is_unshared = line.size() > counts[a] && step % counts[a] == 0;
        node += i * grid.stride(static_cast<int>(a));
        x.entries[a] = line.nodes()[i] + (i < step ? line.length() : 0);
        cell.weights[corner] *= line.weights()[i] / (is_unshared ? 1 : 2);
      }
      add_node(cell, node, x);
    }
    visit(cell);
  }
}

template <int dim>
void GridFields<dim>::visit_cells(const std::function<void(const CellFields &)> &visit) const
{
  if (communicator.is_root() && !has_elements)
    visit_difference_cells(visit);
  for (std::size_t block = 0; block < blocks.size() && has_elements && communicator.is_root();
       ++block)
  {
    CellFields cell;
    cell.nodes_per_direction = blocks[block].axis(0).size();
    for (std::size_t node = 0; node < blocks[block].size(); ++node)
      add_node(cell, block * blocks[0].size() + node, blocks[block].position(node));
    visit(cell);
  }
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class GridFields);
} // namespace anechoic::finite_difference
