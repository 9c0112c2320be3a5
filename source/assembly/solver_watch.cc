#include "solver_watch.h"

#include "../base/collective.h"
#include "../base/messages.h"

#include <anechoic/base/deal_ii_versions.h>

#include <deal.II/hp/fe_values.h>

namespace anechoic
{
namespace
{
constexpr unsigned int n_watched_steps = 30;
constexpr unsigned int n_watched_nodes = 100;
} // namespace

template <int dim>
SolverWatch<dim>::SolverWatch(const LayerMemory<dim> &layer_memory,
                              const dealii::hp::MappingCollection<dim> &mappings)
    : memory(layer_memory), communicator(communicator_of(memory.dof_handler()))
{
  const HyperbolicSystem<dim> &system = memory.layers.system;
  if (system.n_components() != dim + 1 || system.reference_state()[dim] != 0)
    return;
  steps_left = n_watched_steps;
  const std::vector<double> test = test_function();
  dealii::hp::FEValues<dim> all_values(
      mappings, memory.dof_handler().get_fe_collection(), memory.quadratures,
      dealii::update_values | dealii::update_gradients | dealii::update_JxW_values);
  for (const auto &cell : memory.dof_handler().active_cell_iterators())
  {
    if (!cell->is_locally_owned())
      continue;
    mesh_size += cell->measure();
    const unsigned int *const nodes = memory.history.nodes(cell);
    const auto &unknowns = memory.tables(cell).unknowns;
    for (const unsigned int i : unknowns[dim].shapes)
    {
      if (test[nodes[i]] == 0)
        continue;
      all_values.reinit(cell);
      const dealii::FEValues<dim> &values = all_values.get_present_fe_values();
      for (const unsigned int q : values.quadrature_point_indices())
      {
        const double weight = test[nodes[i]] * values.shape_value(i, q) * values.JxW(q);
        for (const unsigned int j : unknowns[dim].shapes)
          balance[nodes[j]][0] += weight * system.mass()(dim, dim) * values.shape_value(j, q);
        for (unsigned int d = 0; d < dim; ++d)
          for (const unsigned int j : unknowns[d].shapes)
            balance[nodes[j]][1] +=
                weight * system.jacobian(d)(dim, d) * values.shape_grad(j, q)[d];
      }
    }
  }
  mesh_size = std::pow(dealii::Utilities::MPI::sum(mesh_size, communicator), 1. / dim);
}

template <int dim>
std::vector<double> SolverWatch<dim>::test_function() const
{
  const auto &vector = memory.history.current(0);
  std::vector<int> states(vector.locally_owned_size() +
                          vector.get_partitioner()->n_ghost_indices());
  for (const auto &cell : memory.dof_handler().active_cell_iterators())
  {
    if (!cell->is_locally_owned())
      continue;
    bool is_plain = !cell->at_boundary() && memory.layer_cell(cell) == nullptr;
    for (unsigned int f = 0; f < cell->n_faces() && is_plain; ++f)
      is_plain = cell->neighbor(f)->level() == cell->level() && cell->neighbor(f)->is_active() &&
                 cell->neighbor(f)->is_locally_owned() &&
                 cell->neighbor(f)->active_fe_index() == cell->active_fe_index();
    for (const unsigned int i : memory.tables(cell).unknowns[dim].shapes)
      states[memory.history.nodes(cell)[i]] |= is_plain ? 1 : 2;
  }
  const std::size_t stride = 1 + std::count(states.begin(), states.end(), 1) / n_watched_nodes;
  std::vector<double> test(states.size());
  for (std::size_t node = 0, count = 0; node < states.size(); ++node)
    if (states[node] == 1 && count++ % stride == 0)
      test[node] = std::cos(static_cast<double>(count * count));
  return test;
}

template <int dim>
std::string SolverWatch<dim>::check_medium() const
{
  const LayerSet<dim> &layers = memory.layers;
  if (!layers.medium)
    return {};
  std::string warning;
  for (const auto &cell : memory.dof_handler().get_triangulation().active_cell_iterators())
    if (memory.layer_cell(cell) != nullptr)
      if (const double speed = Drift<dim>(*layers.system_at(cell, cell->center())).wave_speed;
          speed > 1.1 * layers.drift.wave_speed)
        warning = sentence("OpenBoundary: at (", cell->center(), ") the wave speed is ", speed,
                           ", but the damping is made for ", layers.drift.wave_speed,
                           ", so it is too weak. Give the constructor the fastest medium.");
  return first_message(warning, communicator);
}

/// A compressible solver balances the divergence with the change of the pressure. Here the first
/// vanishes, to the tolerance of a linear solver, and the second does not.
template <int dim>
bool SolverWatch<dim>::is_divergence_free(const TimeStep &step) const
{
  double storage = 0;
  double divergence = 0;
  double size = 0;
  for (const auto &[node, weights] : balance)
  {
    const double now = memory.history.current(0).local_element(node);
    storage += weights[0] * (now - memory.history.previous(0).local_element(node)) / step.length();
    divergence += weights[1] * now;
    size += std::abs(weights[1] * now);
  }
  for (double *const sum : {&storage, &divergence, &size})
    *sum = std::abs(dealii::Utilities::MPI::sum(*sum, communicator));
  return divergence < 1e-6 * size && storage > 1e3 * divergence && storage > 1e-11 * size;
}

template <int dim>
bool SolverWatch<dim>::has_wall_against_flow() const
{
  const std::vector<double> &far = memory.layers.system.reference_state();
  const auto along = std::max_element(far.begin(), far.begin() + dim,
                                      [](double a, double b) { return std::abs(a) < std::abs(b); });
  int n_still = 0;
  int n_moving = 0;
  for (const auto &cell : memory.dof_handler().get_triangulation().active_cell_iterators())
    if (*along != 0 && memory.layer_cell(cell) != nullptr)
      for (const unsigned int i : memory.tables(cell).unknowns[along - far.begin()].shapes)
      {
        const double u =
            *along + memory.history.current(0).local_element(memory.history.nodes(cell)[i]);
        ++(std::abs(u) < 1e-10 * std::abs(*along) && cell->at_boundary() ? n_still : n_moving);
      }
  n_still = dealii::Utilities::MPI::sum(n_still, communicator);
  return n_still > 0 && dealii::Utilities::MPI::sum(n_moving, communicator) > n_still;
}

template <int dim>
std::string SolverWatch<dim>::look(const TimeStep &step)
{
  if (steps_left == 0)
    return {};
  const bool is_first = steps_left-- == n_watched_steps;
  n_suspect_steps = is_divergence_free(step) ? n_suspect_steps + 1 : 0;
  const double speed = memory.layers.drift.wave_speed;
  std::string warning;
  if (n_suspect_steps == 2)
    warning = "OpenBoundary: the solver keeps its velocity free of divergence. These conditions "
              "and layers absorb sound, and without sound they can be worse than a do-nothing "
              "outlet. Use IncompressibleOutflow, or add dp/dt / (rho c^2) to the mass balance.";
  else if (is_first && has_wall_against_flow())
    warning =
        "OpenBoundary: a no-slip wall runs through a layer whose reference is a uniform flow, "
        "so the layer distorts the profile and raises the pressure. Give the steady profile to "
        "set_incoming_wave(). In an incompressible solver, use IncompressibleOutflow.";
  else if (is_first && speed * step.length() > 10 * mesh_size)
    warning = sentence("OpenBoundary: at the speed ", speed,
                       ", sound crosses the mesh many times in "
                       "a step of ",
                       step.length(),
                       ", so there is no sound to absorb. For a flow "
                       "that is incompressible, use IncompressibleOutflow.");
  if (!warning.empty())
    steps_left = 0;
  return warning;
}

template class SolverWatch<1>;
template class SolverWatch<2>;
template class SolverWatch<3>;
} // namespace anechoic
