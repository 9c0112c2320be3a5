#include <anechoic/assembly/wave_boundary.h>

#include "../../base/collective.h"
#include "../../base/messages.h"
#include "../start_watch.h"
#include "equation_watch.h"
#include "wave_calls.h"

#include <deal.II/dofs/dof_accessor.h>

namespace anechoic
{
namespace
{
template <int dim>
std::vector<std::vector<DofSubset::Index>> dofs_in(const LayerRegion<dim> &region)
{
  std::vector<std::vector<DofSubset::Index>> dofs;
  for (const auto &cell : region.cells)
    cell->get_dof_indices(dofs.emplace_back(region.dof_handler.get_fe().n_dofs_per_cell()));
  return dofs;
}

/// The layer's cells, and what they remember.
template <int dim>
struct WaveState
{
  using Field = typename WaveTerms<dim>::Field;
  using Memory = typename WaveTerms<dim>::Memory;

  WaveState(const Layers<dim> &layers, const dealii::Mapping<dim> &mapping,
            const dealii::DoFHandler<dim> &dof_handler, const dealii::Quadrature<dim> &quadrature,
            const dealii::AffineConstraints<double> &constraints, const WaveEquation<dim> &equation)
      : region("WaveBoundary", layers, dof_handler, quadrature),
        dofs(dofs_in(region), dof_handler.locally_owned_dofs(), constraints, region.communicator),
        terms(region, dofs, mapping, quadrature, equation),
        watch(region, dofs, mapping, quadrature, equation), memory(terms.zero_memory()),
        earlier_memory(memory)
  {
    past.fill(terms.field_of(dofs.zeros(), DofSubset::Constrained::as_stored));
  }

  Field read(const InputVector &vector,
             DofSubset::Constrained reading = DofSubset::Constrained::resolved) const
  {
    region.require_fit(vector.size);
    return terms.field_of(dofs.read(vector), reading);
  }

  ThetaFilter filter(const WaveStep &step) const
  {
    return {step.length(), step.theta(), region.layers.frequency_shift()};
  }

  /// Newmark's equation holds at the end of a step, so its memory reaches into the next one. Unless
  /// that follows a change of the length, the layer grows.
  Memory memory_for(const WaveStep &step) const
  {
    Memory fitted = memory;
    if (step.scheme() == WaveStep::Scheme::newmark && last_length > 0 &&
        step.length() != last_length)
      fitted.extrapolate(earlier_memory, (1 - step.theta()) * (step.length() / last_length - 1));
    return fitted;
  }

  /// A null @p unknown counts as zero.
  Field blend(const WaveStep &step, const Blend &of, const Field *unknown) const
  {
    // Leapfrog starts from rest in the layers.
    const bool lacks_earlier = step.scheme() == WaveStep::Scheme::leapfrog && last_length == 0;
    const auto sum_of = [&](const auto part)
    {
      std::decay_t<decltype(past[0].*part)> sum =
          of.of_past[0] * past[0].*part + of.of_past[1] * past[lacks_earlier ? 0 : 1].*part +
          of.of_past[2] * past[2].*part;
      if (unknown != nullptr)
        sum += of.of_unknown * unknown->*part;
      return sum;
    };
    return {sum_of(&Field::nodal), sum_of(&Field::at_mass_points)};
  }

  DofSubset::Values force(const WaveStep &step, const WaveWeights &weights, const Field *unknown,
                          Memory &changed) const
  {
    return terms.force(filter(step), blend(step, weights.displacement, unknown),
                       blend(step, weights.velocity, unknown), changed);
  }

  void add(DofSubset::Values values, double factor, const OutputVector &vector) const
  {
    region.require_fit(vector.size);
    values.compress(dealii::VectorOperation::add);
    values *= factor;
    dofs.add(values, vector);
  }

  std::vector<double *> places_of(Eigen::Index cell)
  {
    std::vector<double *> places{&last_length};
    const std::size_t n_points = memory.flux.size() / region.cells.size();
    for (Memory *const kept : {&memory, &earlier_memory})
    {
      for (std::size_t p = cell * n_points; p < (cell + 1) * n_points; ++p)
        for (dealii::Tensor<1, dim> &vector : kept->flux[p])
          for (int d = 0; d < dim; ++d)
            places.push_back(&vector[d]);
      for (auto p = terms.first_mass_points[cell]; p < terms.first_mass_points[cell + 1]; ++p)
        for (double &number : kept->inertia[p])
          places.push_back(&number);
      for (auto p = terms.first_back_points[cell]; p < terms.first_back_points[cell + 1]; ++p)
        for (double &number : kept->friction[p])
          places.push_back(&number);
    }
    for (Field &field : past)
      for (auto p = terms.first_mass_points[cell]; p < terms.first_mass_points[cell + 1]; ++p)
        places.push_back(&field.at_mass_points[p]);
    for (Field &field : past)
      for (Eigen::Index i = 0; i < field.nodal.rows(); ++i)
        places.push_back(&field.nodal(i, cell));
    return places;
  }

  const LayerRegion<dim> region;
  const DofSubset dofs;
  const WaveTerms<dim> terms;
  EquationWatch<dim> watch;
  Memory memory;
  Memory earlier_memory; ///< for Newmark's method
  std::array<Field, 3> past;
  double last_length = 0;
};

} // namespace

template <int dim>
struct WaveBoundary<dim>::Parts
{
  WaveState<dim> &started() const
  {
    if (!state)
      throw std::logic_error("WaveBoundary: call start() first.");
    return *state;
  }

  Layers<dim> layers;
  WaveEquation<dim> equation;
  WaveCalls calls{};
  StartWatch<dim> start_watch{};
  std::unique_ptr<WaveState<dim>> state{};
};

template <int dim>
WaveBoundary<dim>::WaveBoundary(const Layers<dim> &layers, double wave_speed)
    : WaveBoundary(layers, 1, wave_speed * wave_speed)
{
  if (!(wave_speed > 0))
    throw std::invalid_argument(
        sentence("WaveBoundary: the wave speed is ", wave_speed, ". It must be positive."));
}

template <int dim>
WaveBoundary<dim>::WaveBoundary(const Layers<dim> &layers, const Coefficient<dim> &mass,
                                const Coefficient<dim> &stiffness)
    : parts(std::make_unique<Parts>(Parts{layers, {mass, stiffness}}))
{
  if (!layers.is_empty() && layers.model() != LayerModel::pml)
    throw std::invalid_argument("WaveBoundary is a PML. Set the model to LayerModel::pml; "
                                "OpenBoundary has the other models, for first-order systems.");
}

template <int dim>
WaveBoundary<dim>::WaveBoundary(WaveBoundary &&) noexcept = default;

template <int dim>
WaveBoundary<dim> &WaveBoundary<dim>::operator=(WaveBoundary &&) noexcept = default;

template <int dim>
WaveBoundary<dim>::~WaveBoundary() = default;

template <int dim>
void WaveBoundary<dim>::set_lumped_mass(bool is_so)
{
  if (parts->state && is_so != parts->equation.lumps_mass)
    throw std::logic_error("WaveBoundary: call set_lumped_mass() before start().");
  parts->equation.lumps_mass = is_so;
}

template <int dim>
void WaveBoundary<dim>::set_reaction(const Coefficient<dim> &reaction)
{
  if (parts->state)
    throw std::logic_error("WaveBoundary: call set_reaction() before start().");
  parts->equation.reaction = reaction;
}

template <int dim>
void WaveBoundary<dim>::allow_repeated_rhs(bool is_so)
{
  parts->calls.allows_repeats = is_so;
}

template <int dim>
void WaveBoundary<dim>::start(const dealii::Mapping<dim> &mapping,
                              const dealii::DoFHandler<dim> &dof_handler,
                              const dealii::Quadrature<dim> &quadrature, const InputVector &u,
                              const dealii::AffineConstraints<double> &constraints)
{
  if (dof_handler.has_active_dofs() &&
      (dof_handler.get_fe().n_components() != 1 ||
       !dof_handler.get_fe().conforms(dealii::FiniteElementData<dim>::H1)))
    throw std::invalid_argument(
        "WaveBoundary needs a continuous scalar element such as FE_Q, and not " +
        dof_handler.get_fe().get_name() +
        ". For a first-order system use OpenBoundary, ExplicitLayer or ImplicitLayer; for real and "
        "imaginary parts use HarmonicLayer.");
  auto state = std::make_unique<WaveState<dim>>(parts->layers, mapping, dof_handler, quadrature,
                                                constraints, parts->equation);
  throw_if_any(state->dofs.has_inhomogeneity()
                   ? "WaveBoundary: a boundary value in a layer is not zero. Keep sources and "
                     "driven boundaries out of the layers."
                   : "",
               state->region.communicator);
  state->past[0] = state->read(u);
  parts->state = std::move(state);
  parts->start_watch.note_start();
  parts->calls.forget_step();
}

template <int dim>
void WaveBoundary<dim>::start(const dealii::DoFHandler<dim> &dof_handler,
                              const dealii::Quadrature<dim> &quadrature, const InputVector &u,
                              const dealii::AffineConstraints<double> &constraints)
{
  if (!dof_handler.has_active_dofs())
    throw std::invalid_argument("WaveBoundary: distribute the DoFs before start().");
  start(dealii::get_default_linear_mapping(dof_handler.get_triangulation()), dof_handler,
        quadrature, u, constraints);
}

template <int dim>
void WaveBoundary<dim>::set_initial_rates(const InputVector &velocity,
                                          const InputVector &acceleration)
{
  WaveState<dim> &state = parts->started();
  state.past[1] = state.read(velocity);
  state.past[2] = state.read(acceleration);
}

template <int dim>
void WaveBoundary<dim>::add_to_matrix(const WaveStep &step, const OutputMatrix &matrix) const
{
  const WaveState<dim> &state = parts->started();
  const WaveWeights weights = weights_of(step);
  state.region.require_fit(matrix.size);
  state.terms.add_to_matrix(state.filter(step), weights.of_force * weights.displacement.of_unknown,
                            weights.of_force * weights.velocity.of_unknown, matrix);
  parts->calls.note_matrix(step);
}

template <int dim>
void WaveBoundary<dim>::vmult_add(const WaveStep &step, const OutputVector &destination,
                                  const InputVector &source) const
{
  const WaveState<dim> &state = parts->started();
  const WaveWeights weights = weights_of(step);
  const auto unknown = state.read(source, DofSubset::Constrained::homogeneous);
  auto none = state.terms.zero_memory();
  const auto times = [&](double factor) -> typename WaveTerms<dim>::Field {
    return {factor * unknown.nodal, factor * unknown.at_mass_points};
  };
  state.add(state.terms.force(state.filter(step), times(weights.displacement.of_unknown),
                              times(weights.velocity.of_unknown), none),
            weights.of_force, destination);
  parts->calls.note_matrix(step);
}

template <int dim>
void WaveBoundary<dim>::add_to_diagonal(const WaveStep &step, const OutputVector &diagonal) const
{
  const WaveState<dim> &state = parts->started();
  const WaveWeights weights = weights_of(step);
  state.add(state.terms.diagonal(state.filter(step), weights.displacement.of_unknown,
                                 weights.velocity.of_unknown),
            weights.of_force, diagonal);
  if (state.terms.is_lumped() && weights.displacement.of_unknown == 0)
    parts->calls.note_matrix(step);
}

template <int dim>
void WaveBoundary<dim>::add_to_rhs(const WaveStep &step, const OutputVector &rhs)
{
  const WaveState<dim> &state = parts->started();
  state.region.require_fit(rhs.size);
  parts->calls.note_rhs();
  const WaveWeights weights = weights_of(step);
  auto trial = state.memory_for(step);
  state.add(state.force(step, weights, nullptr, trial), -weights.of_force, rhs);
}

template <int dim>
void WaveBoundary<dim>::add_to_velocity_rhs(const WaveStep &step, const InputVector &u,
                                            const OutputVector &rhs)
{
  if (step.scheme() != WaveStep::Scheme::theta_rule)
    throw std::invalid_argument(
        "WaveBoundary: call add_to_velocity_rhs() only for the theta rule.");
  const WaveState<dim> &state = parts->started();
  const auto unknown = state.read(u);
  auto trial = state.memory;
  state.add(state.force(step, weights_of(step), &unknown, trial), -step.length(), rhs);
  parts->calls.note_velocity_rhs();
}

template <int dim>
void WaveBoundary<dim>::advance(const WaveStep &step, const InputVector &u)
{
  WaveState<dim> &state = parts->started();
  if (step.scheme() == WaveStep::Scheme::newmark)
    throw std::invalid_argument("WaveBoundary: for Newmark's method, give advance() the new "
                                "velocity and acceleration too.");
  if (step.scheme() == WaveStep::Scheme::leapfrog &&
      dealii::Utilities::MPI::max(
          state.last_length == 0 ? 0 : std::abs(step.length() / state.last_length - 1),
          state.region.communicator) > 1e-6)
    throw std::invalid_argument("WaveBoundary: leapfrog needs equal steps. For varying steps, use "
                                "WaveStep::newmark() with beta = 0.");
  auto unknown = state.read(u);
  parts->calls.note_advance(step);
  parts->start_watch.look(state.region, u);
  const WaveWeights weights = unscaled_weights(step, false);
  const auto displacement = state.blend(step, weights.displacement, &unknown);
  const DofSubset::Values force =
      state.terms.force(state.filter(step), displacement,
                        state.blend(step, weights.velocity, &unknown), state.memory);
  state.watch.look(step, u, displacement.nodal,
                   (unknown.nodal - state.past[0].nodal) / step.length(), force);
  state.past[1] = std::exchange(state.past[0], std::move(unknown));
  state.last_length = step.length();
}

template <int dim>
void WaveBoundary<dim>::advance(const WaveStep &step, const InputVector &u,
                                const InputVector &velocity, const InputVector &acceleration)
{
  if (step.scheme() != WaveStep::Scheme::newmark)
    return advance(step, u);
  WaveState<dim> &state = parts->started();
  std::array fields{state.read(u), state.read(velocity), state.read(acceleration)};
  parts->calls.note_advance(step);
  state.watch.note_motion(
      fields[0].nodal, state.past[0].nodal,
      state.blend(step, unscaled_weights(step, true).displacement, &fields[2]).nodal);
  state.past = std::move(fields);
  state.memory = state.earlier_memory = state.memory_for(step);
  parts->start_watch.look(state.region, u);
  state.watch.look(
      step, u, state.past[0].nodal, state.past[2].nodal,
      state.terms.force(state.filter(step), state.past[0], state.past[1], state.memory));
  state.last_length = step.length();
}

template <int dim>
void WaveBoundary<dim>::save(std::ostream &stream) const
{
  WaveState<dim> &state = parts->started();
  state.region.save([&](std::size_t cell) { return state.places_of(cell); }, stream);
}

template <int dim>
void WaveBoundary<dim>::load(std::istream &stream)
{
  WaveState<dim> &state = parts->started();
  state.region.load([&](std::size_t cell) { return state.places_of(cell); }, stream);
  state.watch.forget_past();
  parts->start_watch.note_load();
  parts->calls.forget_step();
}

template class WaveBoundary<1>;
template class WaveBoundary<2>;
template class WaveBoundary<3>;
} // namespace anechoic
