#include <anechoic/assembly/wave_boundary.h>

#include "../../base/collective.h"
#include "../../base/messages.h"
#include "wave_terms.h"

#include <deal.II/dofs/dof_accessor.h>

#include <set>

namespace anechoic
{
namespace
{
/// How a scheme forms the displacement or the velocity at which its equation holds: as a multiple
/// of its unknown, and of the three fields that it remembers. Those are u, and then the u before it
/// for leapfrog, or the velocity and the acceleration for Newmark's method.
struct Blend
{
  double of_unknown = 0;
  std::array<double, 3> of_past{};
};

struct WaveWeights
{
  Blend displacement;
  Blend velocity;
  double of_force = 1; ///< in the solver's equation
};

WaveWeights unscaled_weights(const WaveStep &step, bool for_acceleration)
{
  const double dt = step.length();
  const double theta = step.theta();
  const double beta = step.beta();
  switch (step.scheme())
  {
    case WaveStep::Scheme::theta_rule:
      return {{theta, {1 - theta}}, {1 / dt, {-1 / dt}}, theta * dt * dt};
    case WaveStep::Scheme::leapfrog:
      return for_acceleration ? WaveWeights{{0, {1}}, {dt / 2, {1 / dt, -1 / dt}}, 1}
                              : WaveWeights{{0, {1}}, {0.5 / dt, {0, -0.5 / dt}}, dt * dt};
    case WaveStep::Scheme::newmark:
      break;
  }
  const Blend displacement{beta * dt * dt, {1, dt, (0.5 - beta) * dt * dt}};
  Blend velocity{theta * dt, {0, 1, (1 - theta) * dt}};
  if (for_acceleration)
    return {displacement, velocity, 1};
  if (beta == 0)
    throw std::invalid_argument("WaveBoundary: with beta = 0, Newmark's method solves for the "
                                "acceleration. Use the step's with_acceleration_as_unknown().");
  velocity.of_unknown /= displacement.of_unknown;
  for (int i = 0; i < 3; ++i)
    velocity.of_past[i] -= velocity.of_unknown * displacement.of_past[i];
  return {{1, {}}, velocity, displacement.of_unknown};
}

WaveWeights weights_of(const WaveStep &step)
{
  WaveWeights weights = unscaled_weights(step, step.unknown_is_acceleration());
  weights.of_force *= step.scale();
  return weights;
}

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
            const dealii::AffineConstraints<double> &constraints, const Coefficient<dim> &mass,
            const Coefficient<dim> &stiffness, bool lumps_mass)
      : region("WaveBoundary", layers, dof_handler, quadrature),
        dofs(dofs_in(region), dof_handler.locally_owned_dofs(), constraints, region.communicator),
        terms(region, dofs, mapping, quadrature, mass, stiffness, lumps_mass),
        memory(terms.zero_memory())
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

  /// A null @p unknown counts as zero.
  DofSubset::Values force(const WaveStep &step, const WaveWeights &weights, const Field *unknown,
                          Memory &changed) const
  {
    // Leapfrog starts from rest in the layers.
    const bool lacks_earlier = step.scheme() == WaveStep::Scheme::leapfrog && last_length == 0;
    const auto blend = [&](const Blend &of, const auto part)
    {
      std::decay_t<decltype(past[0].*part)> sum =
          of.of_past[0] * past[0].*part + of.of_past[1] * past[lacks_earlier ? 0 : 1].*part +
          of.of_past[2] * past[2].*part;
      if (unknown != nullptr)
        sum += of.of_unknown * unknown->*part;
      return sum;
    };
    return terms.force(filter(step), blend(weights.displacement, &Field::nodal),
                       blend(weights.velocity, &Field::at_mass_points), changed);
  }

  void add(DofSubset::Values values, double factor, const OutputVector &vector) const
  {
    region.require_fit(vector.size);
    values.compress(dealii::VectorOperation::add);
    values *= factor;
    dofs.add(values, vector);
  }

  /// Calls visit(number) for all that one cell remembers.
  template <typename Visit>
  void for_numbers(Eigen::Index cell, const Visit &visit)
  {
    visit(last_length);
    const std::size_t n_points = memory.flux.size() / region.cells.size();
    for (std::size_t p = cell * n_points; p < (cell + 1) * n_points; ++p)
      for (dealii::Tensor<1, dim> &vector : memory.flux[p])
        for (int d = 0; d < dim; ++d)
          visit(vector[d]);
    for (auto p = terms.first_mass_points[cell]; p < terms.first_mass_points[cell + 1]; ++p)
    {
      for (double &number : memory.inertia[p])
        visit(number);
      for (Field &field : past)
        visit(field.at_mass_points[p]);
    }
    for (Field &field : past)
      for (Eigen::Index i = 0; i < field.nodal.rows(); ++i)
        visit(field.nodal(i, cell));
  }

  typename LayerRegion<dim>::Records records()
  {
    typename LayerRegion<dim>::Records all(region.cells.size());
    for (std::size_t c = 0; c < all.size(); ++c)
      for_numbers(c, [&](double number) { all[c].push_back(number); });
    return all;
  }

  const LayerRegion<dim> region;
  const DofSubset dofs;
  const WaveTerms<dim> terms;
  Memory memory;
  std::array<Field, 3> past;
  double last_length = 0;
};

/// Notices a call that the solver forgot, which would otherwise give a wrong answer in silence.
class WaveCalls
{
public:
  void note_matrix(const WaveStep &step) { matrices.insert(key_of(step)); }
  void note_velocity_rhs() { has_velocity_rhs = true; }

  void note_rhs()
  {
    if (has_rhs && !allows_repeats)
      throw std::logic_error("WaveBoundary: add_to_rhs() was called twice with no advance() "
                             "between. Call advance() after each solve. If you iterate or repeat a "
                             "step, call allow_repeated_rhs() once.");
    has_rhs = true;
  }

  void note_advance(const WaveStep &step)
  {
    if (!has_rhs)
      throw std::logic_error("WaveBoundary: call add_to_rhs() in each step, before advance().");
    if (step.has_velocity_equation() && !has_velocity_rhs)
      throw std::logic_error(
          "WaveBoundary: the theta rule's second equation needs add_to_velocity_rhs() before "
          "advance(). If you solve none, use the step's without_velocity_equation().");
    if (matrices.count(key_of(step)) == 0)
      throw std::logic_error(sentence(
          "WaveBoundary: the matrix lacks the layer's share for this step, of length ",
          step.length(),
          ". Call add_to_matrix() or vmult_add() for it. add_to_diagonal() is enough only for an "
          "explicit step with set_lumped_mass() or a Gauss-Lobatto quadrature."));
    forget_step();
  }

  void forget_step() { has_rhs = has_velocity_rhs = false; }

  bool allows_repeats = false;

private:
  /// Single precision passes over the rounding in a step's length.
  static std::array<float, 3> key_of(const WaveStep &step)
  {
    const WaveWeights weights = weights_of(step);
    return {static_cast<float>(step.length()),
            static_cast<float>(weights.of_force * weights.displacement.of_unknown),
            static_cast<float>(weights.of_force * weights.velocity.of_unknown)};
  }

  std::set<std::array<float, 3>> matrices;
  bool has_rhs = false;
  bool has_velocity_rhs = false;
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
  Coefficient<dim> mass;
  Coefficient<dim> stiffness;
  bool lumps_mass = false;
  WaveCalls calls{};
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
    : parts(std::make_unique<Parts>(Parts{layers, mass, stiffness}))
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
  if (parts->state && is_so != parts->lumps_mass)
    throw std::logic_error("WaveBoundary: call set_lumped_mass() before start().");
  parts->lumps_mass = is_so;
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
  auto state =
      std::make_unique<WaveState<dim>>(parts->layers, mapping, dof_handler, quadrature, constraints,
                                       parts->mass, parts->stiffness, parts->lumps_mass);
  throw_if_any(state->dofs.has_inhomogeneity()
                   ? "WaveBoundary: a boundary value in a layer is not zero. Keep sources and "
                     "driven boundaries out of the layers."
                   : "",
               state->region.communicator);
  state->past[0] = state->read(u);
  parts->state = std::move(state);
  parts->calls.forget_step();
}

template <int dim>
void WaveBoundary<dim>::start(const dealii::DoFHandler<dim> &dof_handler,
                              const dealii::Quadrature<dim> &quadrature, const InputVector &u,
                              const dealii::AffineConstraints<double> &constraints)
{
  if (!dof_handler.has_active_dofs())
    throw std::invalid_argument("WaveBoundary: distribute the DoFs before start().");
  start(dof_handler.get_fe().reference_cell().template get_default_linear_mapping<dim, dim>(),
        dof_handler, quadrature, u, constraints);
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
  state.add(state.terms.force(state.filter(step), weights.displacement.of_unknown * unknown.nodal,
                              weights.velocity.of_unknown * unknown.at_mass_points, none),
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
  auto trial = state.memory;
  state.add(state.force(step, weights, nullptr, trial), -weights.of_force, rhs);
}

template <int dim>
void WaveBoundary<dim>::add_to_velocity_rhs(const WaveStep &step, const InputVector &u,
                                            const OutputVector &rhs)
{
  if (step.scheme() != WaveStep::Scheme::theta_rule)
    throw std::invalid_argument("WaveBoundary: only the theta rule has a velocity equation.");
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
    throw std::invalid_argument("WaveBoundary: leapfrog needs equal steps. For others, use "
                                "WaveStep::newmark() with beta = 0.");
  auto unknown = state.read(u);
  parts->calls.note_advance(step);
  state.force(step, unscaled_weights(step, false), &unknown, state.memory);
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
  state.past = std::move(fields);
  state.terms.force(state.filter(step), state.past[0].nodal, state.past[1].at_mass_points,
                    state.memory);
  state.last_length = step.length();
}

template <int dim>
void WaveBoundary<dim>::save(std::ostream &stream) const
{
  parts->started().region.save(parts->started().records(), stream);
}

template <int dim>
void WaveBoundary<dim>::load(std::istream &stream)
{
  WaveState<dim> &state = parts->started();
  const auto records = state.region.load(state.records(), stream);
  for (std::size_t c = 0; c < records.size(); ++c)
  {
    const double *next = records[c].data();
    state.for_numbers(c, [&](double &number) { number = *next++; });
  }
  parts->calls.forget_step();
}

template class WaveBoundary<1>;
template class WaveBoundary<2>;
template class WaveBoundary<3>;
} // namespace anechoic
