#include "solvers/finite_element/stepper.h"

#include "solvers/finite_element/constraints.h"

#include <anechoic/assembly/bdf2.h>
#include <anechoic/equations/tensors.h>

namespace anechoic::finite_element
{
namespace
{
template <int dim>
OpenBoundary<dim> make_open_boundary(const Space<dim> &space, const HyperbolicSystem<dim> &system)
{
  OpenBoundary<dim> open(system);
  // The plan has warned already, and named the key.
  open.set_warning_handler([](const std::string &) {});
  const LayerPlan<dim> &plan = space.mesh.plan;
  const HigherOrder &keys = plan.higher_order;
  for (int side = 0; side < static_cast<int>(plan.layers.size()); ++side)
  {
    const Layer<dim> &layer = plan.layers[side];
    if (!layer.exists())
      continue;
    LayerOptions options{layer.kind};
    // The library measures it in the wave speed of its system.
    options.strength =
        layer.strength * (space.mesh.medium ? layer.fastest_wave / system.jacobian(0)(dim, 0) : 1);
    options.profile = layer.profile;
    options.order = keys.order;
    options.family = keys.family;
    options.corner_term = keys.corner_term;
    open.add_layer(layer.entrance(), layer.width, options,
                   [&space, side](const auto &cell)
                   {
                     const std::vector<int> &sides = space.local(cell).layers;
                     return std::find(sides.begin(), sides.end(), side) != sides.end();
                   });
    if (has_memory(layer.kind))
      open.set_frequency_shift(layer.is_higher_order() ? 1 / keys.relaxation_time
                                                       : plan.frequency_shift);
  }
  if (space.mesh.medium)
    open.set_medium([&space, system](const auto &cell, const dealii::Point<dim> &x)
                    { return system_in(space.material(cell, x), system); });
  open.set_direct_second_integral(keys.second_integral == SecondIntegral::direct);
  if (space.has_pade_layer())
    open.set_pade_components(dim + 1);
  return open;
}

template <int dim>
typename NodalSources<dim>::ForEachNode source_nodes(const Space<dim> &space)
{
  const Vector in_region = space.label_nodes([&](const auto &cell, unsigned int)
                                             { return space.local(cell).takes_sources ? 1 : 0; });
  return [&space, marks = std::vector<double>(in_region.begin(), in_region.end())](
             int field, const auto &visit)
  {
    for (std::size_t i = 0; i < marks.size(); ++i)
      if (marks[i] != 0 && space.nodes[i].component == field)
        visit(i, space.nodes[i].position);
  };
}
} // namespace

template <int dim>
Stepper<dim>::Stepper(const Space<dim> &elements, HyperbolicSystem<dim> linear_system,
                      const Case &settings)
    : space(elements), system(std::move(linear_system)), boundaries(space, settings),
      constraints(make_constraints(space, boundaries, settings.medium.viscosity > 0)),
      volume(space, constraints), sources(source_nodes(space), settings, space.communicator),
      solution(volume.make_vector()),

      uses_bdf2(settings.discretization.time_scheme == TimeScheme::bdf2),
      chosen_theta(settings.discretization.theta.value_or(1)), previous(solution), guess(solution),
      rhs(solution), scratch(solution), waves(boundaries.has_entrances ? 3 : 0, solution),
      open(make_open_boundary(space, system)), exact(system, settings),
      assembly(space, system, boundaries, constraints, open, exact),
      equations(space, system, assembly, volume, free_components(), settings)
{
}

template <int dim>
void Stepper<dim>::start(const std::function<double(unsigned int)> &initial_value,
                         const Case &settings)
{
  if (!space.mesh.plan.profiles.empty())
    tabulate_profiles();
  volume.fade_about(to_tensor(small_vector<dim>(settings.medium.mean_flow)), assembly.profiles);
  // Where a wave comes in, the outside starts as that wave alone.
  const Vector takes_state =
      space.label_nodes([&](const auto &cell, unsigned int)
                        { return space.local(cell).entry == no_boundary ? 1 : 0; });
  const Vector holding_layers = space.label_nodes(
      [&](const auto &cell, unsigned int)
      {
        const SteadyProfile<dim> *const profile =
            space.mesh.plan.profile_in(space.local(cell).layers);
        return profile == nullptr ? 0 : profile->layer + 1;
      });
  space.communicator.agree(
      [&]
      {
        for (unsigned int i = 0; i < space.nodes.size(); ++i)
        {
          const auto &[x, component] = space.nodes[i];
          if (component > dim)
            continue;
          // A difference from a profile would fill the whole stretched length of its layer.
          const int side = static_cast<int>(holding_layers.local_element(i)) - 1;
          const double share = takes_state.local_element(i) == 0 ? 0
                               : side == no_side                 ? 1
                               : component == dim && settings.initial_state.pressure.empty()
                                   ? 0
                                   : space.mesh.plan.fade_at({side}, x).weight;
          const double steady =
              system.reference_state()[component] + (profiles ? profiles->local_element(i) : 0);
          solution.local_element(i) =
              share == 0 ? steady : share * initial_value(i) + (1 - share) * steady;
        }
      });
  boundaries.impose_velocities(0, 1, solution);
  assembly.apply_constraints(solution);
  if (!waves.empty())
    boundaries.set_entrance_waves(0, waves[0]);
  try
  {
    open.start(*space.mapping, space.dof_handler, space.quadrature, solution, expected_field());
  }
  catch (const std::invalid_argument &)
  {
    const auto thin =
        std::find_if(settings.boundaries.begin(), settings.boundaries.end(),
                     [](const BoundarySettings &boundary) {
                       return boundary.placement == Placement::inside && !boundary.width.empty();
                     });
    if (thin == settings.boundaries.end())
      throw;
    throw input_error(
        settings.place(*thin, "Width"),
        "the layer is too thin to hold any quadrature point. Make it at least a cell wide.");
  }
  exact.if_any([&](auto &ends) { ends.start(space.dof_handler, solution); });
  solution.update_ghost_values();
  if (!waves.empty())
    waves[0].update_ghost_values();
}

template <int dim>
void Stepper<dim>::tabulate_profiles()
{
  const LayerPlan<dim> &plan = space.mesh.plan;
  const Vector numbers = space.label_nodes(
      [&](const auto &cell, unsigned int shape)
      {
        const LocalCell<dim> &local = space.local(cell);
        const SteadyProfile<dim> *profile = plan.profile_in(local.layers);
        for (int face = 0; face < 2 * dim && profile == nullptr; ++face)
          if (space.fe.has_support_on_face(shape, face))
            profile = space.mesh.profile_at(local, face);
        return profile == nullptr ? 0 : static_cast<int>(profile - plan.profiles.data()) + 1;
      });
  profiles = volume.make_vector();
  for (unsigned int i = 0; i < space.nodes.size(); ++i)
    if (const auto &[x, component] = space.nodes[i];
        numbers.local_element(i) != 0 && component <= dim)
      profiles->local_element(i) =
          plan.profiles[std::lround(numbers.local_element(i)) - 1].at(x)[component];
  profiles->update_ghost_values();
  assembly.profiles = &*profiles;
}

template <int dim>
Vector Stepper<dim>::expected_field() const
{
  Vector field = volume.make_vector();
  for (unsigned int i = 0; i < space.nodes.size(); ++i)
    field.local_element(i) = (waves.empty() ? 0 : waves[0].local_element(i)) +
                             (profiles ? profiles->local_element(i) : 0);
  return field;
}

template <int dim>
std::vector<int> Stepper<dim>::free_components() const
{
  std::vector<int> components;
  for (const dealii::types::global_dof_index i : space.dof_handler.locally_owned_dofs())
    components.push_back(constraints.is_constrained(i) || boundaries.given(i) != 0
                             ? not_free
                             : space.nodes[components.size()].component);
  return components;
}

template <int dim>
void Stepper<dim>::assemble_rhs(const Stage &stage, double time, double of_previous)
{
  const double weight = stage.step.theta();
  const double stage_time = time + weight * stage.step.length();
  scratch.equ(stage.gamma * (1 - of_previous), solution);
  scratch.add(stage.gamma * of_previous, previous);
  rhs = 0;
  // A force is not weighted with the density.
  if (space.mesh.medium)
  {
    guess = 0;
    sources.add(stage_time, guess.begin());
    volume.add_mass(rhs, guess, false);
  }
  else
    sources.add(stage_time, scratch.begin());
  volume.add_mass(rhs, scratch);
  if (waves.empty())
    return assembly.add_rhs(stage, stage_time, nullptr, nullptr, rhs);

  waves[2].swap(waves[1]);
  waves[1].swap(waves[0]);
  boundaries.set_entrance_waves(time + stage.step.length(), waves[0]);
  waves[0].update_ghost_values();
  open.set_incoming_wave(expected_field());
  Vector wave = volume.make_vector();
  Vector rate = wave;
  wave.add(weight, waves[0], 1 - weight, waves[1]);
  rate.equ(stage.gamma, wave);
  rate.add(stage.gamma * (of_previous - 1), waves[1], -stage.gamma * of_previous, waves[2]);
  wave.update_ghost_values();
  rate.update_ghost_values();
  assembly.add_rhs(stage, stage_time, &wave, &rate, rhs);
}

template <int dim>
void Stepper<dim>::step(double time, double length, const Solve &solve)
{
  // Steps that differ by rounding share a matrix.
  if (std::abs(length - last_length) < 1e-9 * length)
    length = last_length;
  const double ratio = Bdf2::safe_ratio(length, last_length);
  const bool is_bdf2 = uses_bdf2 && ratio > 0;
  const double theta = n_steps < n_damped_steps ? 1 : chosen_theta;
  ++n_steps;
  const Stage stage{(is_bdf2 ? TimeStep::bdf2(length) : TimeStep::theta_rule(length, theta))
                        .with_mean_as_unknown(),
                    (is_bdf2 ? Bdf2(ratio).gain : 1 / theta) / length};
  solution.zero_out_ghost_values();
  assemble_rhs(stage, time, is_bdf2 ? Bdf2(ratio).of_previous : 0);

  guess = solution;
  boundaries.impose_velocities(time + length, theta, guess);
  for (unsigned int i = 0; i < space.nodes.size(); ++i)
    if (boundaries.given.local_element(i) == 0)
      guess.local_element(i) +=
          theta * ratio * (solution.local_element(i) - previous.local_element(i));
  space.communicator.agree(
      [&]
      {
        boundaries.monitor.require_finite();
        sources.monitor.require_finite();
      });
  solve(stage, time + length, scratch, rhs, guess);

  previous = solution;
  solution.sadd(1 - 1 / theta, 1 / theta, guess);
  open.advance(stage.step, solution);
  exact.if_any([&](auto &ends) { ends.advance(stage.step, solution); });
  solution.update_ghost_values();
  last_length = length;
}

template <int dim>
void Stepper<dim>::transfer_state(StateArchive &archive)
{
  archive.common(
      [&](Record &record)
      {
        record(n_steps);
        record(last_length);
        record(equations.n_iterations);
        record(equations.n_builds);
      });

  std::vector<Vector *> vectors{&solution, &previous};
  for (Vector &wave : waves)
    vectors.push_back(&wave);
  for (Vector *vector : vectors)
    vector->update_ghost_values();
  std::map<typename OpenBoundary<dim>::Cell, std::vector<double>> memories;
  std::vector<dealii::types::global_dof_index> indices(space.fe.n_dofs_per_cell());
  archive.cells(space.mesh.owned_ids(),
                [&](std::size_t number, Record &record)
                {
                  const auto &cell = space.cells[number];
                  cell->get_dof_indices(indices);
                  for (Vector *vector : vectors)
                    for (const dealii::types::global_dof_index i : indices)
                      record(vector->local_element(vector->get_partitioner()->global_to_local(i)));
                  std::vector<double> memory = open.memory_of(cell);
                  for (double &value : memory)
                    record(value);
                  if (record.is_loading)
                    memories[cell] = std::move(memory);
                });
  previous.zero_out_ghost_values();
  if (archive.is_loading())
    open.set_memory([&](const auto &cell) { return memories.at(cell); });

  exact.if_any(
      [&](auto &ends)
      {
        archive.cells(space.mesh.owned_ids(),
                      [&](std::size_t number, Record &record)
                      {
                        std::vector<double> &memory = memories[space.cells[number]];
                        memory = ends.memory_of(space.cells[number]);
                        for (double &value : memory)
                          record(value);
                      });
        ends.set_memory([&](const auto &cell) { return memories.at(cell); });
      });
}

template <int dim>
dealii::Vector<double> Stepper<dim>::cell_values(int cell) const
{
  dealii::Vector<double> values(space.fe.n_dofs_per_cell());
  space.cells[cell]->get_dof_values(solution, values);
  if (!waves.empty() && space.mesh.cells[cell].in_layer())
  {
    dealii::Vector<double> wave(values.size());
    space.cells[cell]->get_dof_values(waves[0], wave);
    values -= wave;
  }
  return values;
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class Stepper);
} // namespace anechoic::finite_element
