#include <anechoic/assembly/open_boundary.h>

#include "../base/messages.h"
#include "face_terms.h"
#include "fade_terms.h"
#include "local_checks.h"
#include "memory_storage.h"
#include "rhs_counter.h"
#include "solver_watch.h"

#include <anechoic/base/deal_ii_versions.h>

#include <numeric>
#include <set>
#include <sstream>

namespace anechoic
{
namespace
{
std::vector<unsigned int> consecutive(unsigned int first, unsigned int count)
{
  std::vector<unsigned int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

std::vector<unsigned int> followed_by(std::vector<unsigned int> numbers, unsigned int last)
{
  numbers.push_back(last);
  return numbers;
}

void require_distinct(const std::vector<unsigned int> &components, std::size_t count)
{
  if (components.size() != count || std::set(components.begin(), components.end()).size() != count)
    throw std::invalid_argument("OpenBoundary needs a different component for each unknown of the "
                                "system, and of a Pade layer; see set_pade_components().");
}

void require_size(dealii::types::global_dof_index size, dealii::types::global_dof_index n_dofs)
{
  if (size != n_dofs)
    throw std::invalid_argument("OpenBoundary: the solution must have one entry for each DoF.");
}
} // namespace

template <int dim>
struct OpenBoundary<dim>::Parts
{
  Parts(const HyperbolicSystem<dim> &system, std::vector<unsigned int> fe_components)
      : layers(system)
  {
    options.components = std::move(fe_components);
  }

  ~Parts()
  {
    // The user's handler may be gone by now.
    if (!handler && counter.was_never_advanced() && std::uncaught_exceptions() == 0)
      print_warning(RhsCounter::message);
  }

  void warn(const std::string &message, bool is_local = false) const
  {
    if (!message.empty())
      handler ? handler(message) : issue_warning(message, is_local);
  }

  void count_rhs(std::size_t place)
  {
    if (counter.is_too_many(place))
      warn(RhsCounter::message, true);
  }

  void adopt(const Absorber &absorber)
  {
    require_not_started();
    if (absorbers_shift && has_memory(absorber.model) &&
        *absorbers_shift != absorber.frequency_shift)
      throw std::invalid_argument("OpenBoundary: all Absorbers need the same frequency shift.");
    if (has_memory(absorber.model))
      absorbers_shift = absorber.frequency_shift;
    absorbers_condition = absorber.condition;
  }

  void require_not_started() const
  {
    if (memory)
      throw std::logic_error("OpenBoundary: set up the layers before start().");
  }

  LayerMemory<dim> &started()
  {
    if (!memory)
      throw std::logic_error("OpenBoundary: call start() first.");
    return *memory;
  }

  LayerMemory<dim> &current()
  {
    started().require_same_mesh();
    return *memory;
  }

  /// deal.II checks these in debug builds only.
  void require_local_size(const Cell &cell, std::size_t size)
  {
    if (size != current().tables(cell).n_shapes)
      throw std::invalid_argument("OpenBoundary: the FEValues and the local matrix or vector must "
                                  "fit the element of the DoFHandler given to start().");
  }

  void require_fit(const dealii::FEValuesBase<dim> &fe_values, dealii::UpdateFlags flags)
  {
    require_local_size(fe_values.get_cell(), fe_values.dofs_per_cell);
    if ((fe_values.get_update_flags() & flags) != flags)
      throw std::invalid_argument(
          "OpenBoundary: add cell_update_flags() to the flags of the "
          "FEValues, and face_update_flags() to those of the FEFaceValues.");
  }

  void require_same_cell(const dealii::FEValuesBase<dim> &fe_values)
  {
    require_fit(fe_values, cell_update_flags());
    const LayerCell<dim> *const cell = memory->layer_cell(fe_values.get_cell());
    if (cell != nullptr && !cell->matches(fe_values))
      throw std::invalid_argument("OpenBoundary: the FEValues must have the mapping and the "
                                  "quadrature given to start(), and the layers must not move.");
  }

  FaceTerms<dim> face_terms(const dealii::FEValuesBase<dim> &fe_values, const TimeStep &step,
                            std::size_t local_size, const std::optional<ConditionOptions> &own)
  {
    require_local_size(fe_values.get_cell(), local_size);
    require_fit(fe_values, face_update_flags());
    return {*memory, own.value_or(condition.value_or(absorbers_condition)), pressure_by_parts,
            fe_values, step};
  }

  FadeTerms<dim> fade_terms(const dealii::FEValuesBase<dim> &fe_values, const TimeStep &step,
                            std::size_t local_size)
  {
    require_same_cell(fe_values);
    require_local_fit("OpenBoundary", fe_values,
                      dealii::update_values | dealii::update_gradients | dealii::update_JxW_values,
                      {local_size});
    return {*memory, fe_values, step};
  }

  LayerSet<dim> layers;
  MemoryOptions options;
  std::optional<unsigned int> first_pade_component;
  std::optional<ConditionOptions> condition;
  /// What the Absorbers say, which holds unless the user sets it.
  ConditionOptions absorbers_condition;
  std::optional<double> absorbers_shift;
  bool pressure_by_parts = false;
  std::function<void(const std::string &)> handler;
  std::optional<LayerMemory<dim>> memory;
  std::optional<SolverWatch<dim>> watch;
  RhsCounter counter;
};

template <int dim>
OpenBoundary<dim>::OpenBoundary(const HyperbolicSystem<dim> &system,
                                const std::vector<unsigned int> &components)
    : parts(std::make_unique<Parts>(
          system, components.empty() ? consecutive(0, system.n_components()) : components))
{
  require_distinct(parts->options.components, system.n_components());
}

template <int dim>
OpenBoundary<dim>::OpenBoundary(const HyperbolicSystem<dim> &system,
                                const dealii::FEValuesExtractors::Vector &velocity,
                                const dealii::FEValuesExtractors::Scalar &pressure)
    : OpenBoundary(system, followed_by(consecutive(velocity.first_vector_component, dim),
                                       pressure.component))
{
}

template <int dim>
OpenBoundary<dim>::OpenBoundary(OpenBoundary &&) noexcept = default;

template <int dim>
OpenBoundary<dim> &OpenBoundary<dim>::operator=(OpenBoundary &&) noexcept = default;

template <int dim>
OpenBoundary<dim>::~OpenBoundary() = default;

template <int dim>
void OpenBoundary<dim>::set_condition(const ConditionOptions &options)
{
  // Bad options must throw here, on every rank, and not on those that own an open face.
  for (int d = 0; d < dim; ++d)
    condition_matrix(parts->layers.system, to_tensor(unit_vector<dim>(d)), options);
  parts->condition = options;
}

template <int dim>
void OpenBoundary<dim>::set_pressure_by_parts(bool is_so)
{
  const HyperbolicSystem<dim> &system = parts->layers.system;
  if (is_so && (system.n_components() != dim + 1 || system.reference_state()[dim] != 0))
    throw std::invalid_argument(
        "OpenBoundary: set_pressure_by_parts() needs a system for a velocity and a gauge pressure. "
        "For any other system, keep the face term of your integration by parts.");
  parts->pressure_by_parts = is_so;
}

template <int dim>
void OpenBoundary<dim>::add_layer(const LayerSurface<dim> &entrance, double width,
                                  const LayerOptions &options,
                                  const std::function<bool(const Cell &)> &may_damp)
{
  parts->require_not_started();
  parts->layers.add(
      entrance, options.absorber(width, options.strength ? 0 : parts->layers.normal_mach(entrance)),
      may_damp);
}

template <int dim>
void OpenBoundary<dim>::add_layer(const LayerSurface<dim> &entrance, const Absorber &absorber)
{
  parts->adopt(absorber);
  if (absorber.model == LayerModel::pml || absorber.buffer != 0)
    parts->layers.add(Layers<dim>(std::vector{std::pair(entrance, absorber)}));
  else
    parts->layers.add(entrance, absorber, {});
}

template <int dim>
void OpenBoundary<dim>::add_layers(const Layers<dim> &layers)
{
  for (const Absorber &absorber : layers.absorbers())
    parts->adopt(absorber);
  parts->layers.add(layers);
}

template <int dim>
void OpenBoundary<dim>::set_medium(
    const std::function<HyperbolicSystem<dim>(const Cell &, const dealii::Point<dim> &)> &medium)
{
  parts->require_not_started();
  parts->layers.medium = medium;
}

template <int dim>
void OpenBoundary<dim>::allow_repeated_rhs(bool is_so)
{
  parts->counter.allows_repeats = is_so;
}

template <int dim>
void OpenBoundary<dim>::add_layers_around(const dealii::Point<dim> &lower_corner,
                                          const dealii::Point<dim> &upper_corner, double width,
                                          const LayerOptions &options)
{
  for (int d = 0; d < dim; ++d)
  {
    if (!(lower_corner[d] < upper_corner[d]))
      throw std::invalid_argument("OpenBoundary: the lower corner must lie below the upper one.");
    add_layer(LayerSurface<dim>::plane(small_vector(lower_corner), -unit_vector<dim>(d)), width,
              options);
    add_layer(LayerSurface<dim>::plane(small_vector(upper_corner), unit_vector<dim>(d)), width,
              options);
  }
}

template <int dim>
void OpenBoundary<dim>::set_frequency_shift(double shift)
{
  parts->require_not_started();
  if (!(shift >= 0) || std::isinf(shift))
    throw std::invalid_argument("OpenBoundary: the frequency shift must not be negative, and the "
                                "relaxation time must be positive.");
  parts->options.frequency_shift = shift;
}

template <int dim>
void OpenBoundary<dim>::set_direct_second_integral(bool is_so)
{
  parts->require_not_started();
  parts->options.integrates_twice_directly = is_so;
}

template <int dim>
void OpenBoundary<dim>::set_pade_components(unsigned int first_component)
{
  parts->require_not_started();
  parts->first_pade_component = first_component;
}

template <int dim>
void OpenBoundary<dim>::set_warning_handler(const std::function<void(const std::string &)> &handler)
{
  parts->handler = handler;
}

template <int dim>
void OpenBoundary<dim>::start_from(const dealii::hp::MappingCollection<dim> &mappings,
                                   const dealii::DoFHandler<dim> &dof_handler,
                                   const dealii::hp::QCollection<dim> &quadratures,
                                   const Entries &solution, const std::optional<Entries> &wave)
{
  if (!dof_handler.has_active_dofs())
    throw std::invalid_argument("OpenBoundary: distribute the DoFs before start().");
  if (parts->layers.medium &&
      (parts->layers.has(LayerModel::perturbative) || parts->layers.has(LayerModel::pade)))
    throw std::invalid_argument("OpenBoundary: perturbative and Pade layers need a uniform medium. "
                                "Use LayerModel::pml.");
  require_size(solution.size, dof_handler.n_dofs());
  require_size(wave.value_or(solution).size, dof_handler.n_dofs());
  MemoryOptions options = parts->options;
  if (!options.frequency_shift)
    options.frequency_shift = parts->absorbers_shift;
  for (int i = 0; i < dim * dim && parts->first_pade_component; ++i)
    options.components.push_back(*parts->first_pade_component + i);
  require_distinct(options.components, parts->layers.n_unknowns());
  const std::string shallow = parts->layers.check_depths(dof_handler.get_triangulation());
  parts->watch.reset();
  parts->memory.emplace(parts->layers, options, mappings, dof_handler, quadratures, solution.at,
                        wave ? wave->at : nullptr);
  parts->counter.note_start();
  parts->watch.emplace(*parts->memory, mappings);

  parts->warn(shallow);
  parts->warn(parts->watch->check_medium());
  if (const double rate = parts->memory->fastest_growth(); rate != 0)
  {
    std::ostringstream warning;
    warning << "OpenBoundary: in a perturbative layer, waves can grow by a factor e in a time of "
            << 1 / rate << ". Use LayerModel::pml, unless you are studying this.";
    parts->warn(warning.str());
  }
}

template <int dim>
void OpenBoundary<dim>::take_wave(const Entries &wave)
{
  require_size(wave.size, parts->current().dof_handler().n_dofs());
  parts->current().set_incoming_wave(wave.at);
}

template <int dim>
void OpenBoundary<dim>::advance_to(const TimeStep &step, const Entries &solution)
{
  require_size(solution.size, parts->current().dof_handler().n_dofs());
  parts->current().advance(step, solution.at);
  parts->counter.note_advance();
  if (parts->layers.has(LayerModel::pml) && parts->counter.lacks_layer_rhs())
    parts->warn(
        "OpenBoundary: a step had add_cell_matrix() but no add_cell_rhs(), so the PML has no "
        "memory and reflects. Call add_cell_rhs() for every cell in each step.",
        true);
  if (parts->watch)
    parts->warn(parts->watch->look(step));
}

template <int dim>
void OpenBoundary<dim>::prepare_for_mesh_change()
{
  parts->current().prepare_for_mesh_change();
  parts->watch.reset();
}

template <int dim>
void OpenBoundary<dim>::finish_mesh_change(const dealii::Mapping<dim> &mapping)
{
  finish_mesh_change(dealii::hp::MappingCollection<dim>(mapping));
}

template <int dim>
void OpenBoundary<dim>::finish_mesh_change(const dealii::hp::MappingCollection<dim> &mappings)
{
  parts->started().finish_mesh_change(mappings);
}

template <int dim>
void OpenBoundary<dim>::save(std::ostream &stream) const
{
  MemoryStorage<dim>(parts->current()).save(stream);
}

template <int dim>
void OpenBoundary<dim>::load(std::istream &stream)
{
  MemoryStorage<dim>(parts->current()).load(stream);
}

template <int dim>
std::vector<double> OpenBoundary<dim>::memory_of(const Cell &cell) const
{
  return MemoryStorage<dim>(parts->current()).values_of(cell);
}

template <int dim>
void OpenBoundary<dim>::set_memory(
    const std::function<std::vector<double>(const Cell &)> &memory_of_cell)
{
  MemoryStorage<dim>(parts->current()).set_values(memory_of_cell);
}

template <int dim>
dealii::UpdateFlags OpenBoundary<dim>::cell_update_flags()
{
  return dealii::update_quadrature_points;
}

template <int dim>
dealii::UpdateFlags OpenBoundary<dim>::face_update_flags()
{
  return dealii::update_values | dealii::update_normal_vectors | dealii::update_quadrature_points |
         dealii::update_JxW_values;
}

template <int dim>
bool OpenBoundary<dim>::is_in_layer(const Cell &cell) const
{
  return parts->current().layer_cell(cell) != nullptr;
}

template <int dim>
LayerFactors<dim> OpenBoundary<dim>::factors_at(const Cell &cell, const dealii::Point<dim> &point,
                                                const TimeStep &step) const
{
  return parts->current().forms_at(cell, point).factors(parts->current().weights(step).gamma);
}

template <int dim>
std::array<double, 2> OpenBoundary<dim>::area_stretch_at(const Cell &cell,
                                                         const dealii::Point<dim> &point,
                                                         const dealii::Tensor<1, dim> &normal) const
{
  return parts->current().forms_at(cell, point).area_stretch(normal);
}

template <int dim>
double OpenBoundary<dim>::frequency_shift() const
{
  return parts->current().frequency_shift();
}

template <int dim>
void OpenBoundary<dim>::add_cell_matrix(const dealii::FEValuesBase<dim> &fe_values,
                                        const TimeStep &step,
                                        dealii::FullMatrix<double> &cell_matrix) const
{
  parts->require_local_size(fe_values.get_cell(), cell_matrix.m());
  parts->require_local_size(fe_values.get_cell(), cell_matrix.n());
  parts->require_same_cell(fe_values);
  const LayerMemory<dim> &memory = *parts->memory;
  const StepWeights weights = memory.weights(step);
  const ShapeTables<dim> &tables = memory.tables(fe_values.get_cell());
  if (const LayerCell<dim> *const cell = memory.layer_cell(fe_values.get_cell()))
  {
    parts->counter.note_layer_matrix();
    cell->add_matrix(tables, weights, cell_matrix);
  }

  // Outside their layer the Pade unknowns have no equation. This keeps them zero there, and is too
  // small to matter within.
  const HyperbolicSystem<dim> &system = parts->layers.system;
  for (unsigned int unknown = system.n_components(); unknown < tables.unknowns.size(); ++unknown)
    for (const unsigned int i : tables.unknowns[unknown].shapes)
      cell_matrix(i, i) += 1e-13 * weights.scale * weights.gamma * system.mass()(0, 0) *
                           memory.least_layer_cell_volume();
}

template <int dim>
void OpenBoundary<dim>::add_cell_rhs(const dealii::FEValuesBase<dim> &fe_values,
                                     const TimeStep &step, dealii::Vector<double> &cell_rhs) const
{
  parts->require_same_cell(fe_values);
  add_cell_rhs(fe_values.get_cell(), step, cell_rhs);
}

template <int dim>
void OpenBoundary<dim>::add_cell_rhs(const Cell &cell, const TimeStep &step,
                                     dealii::Vector<double> &cell_rhs) const
{
  parts->require_local_size(cell, cell_rhs.size());
  const LayerMemory<dim> &memory = *parts->memory;
  if (const LayerCell<dim> *const tabulated = memory.layer_cell(cell))
  {
    const StepWeights weights = memory.weights(step);
    parts->counter.note_layer_rhs();
    parts->count_rhs(cell->active_cell_index());
    tabulated->add_rhs(memory.tables(cell), weights, memory.known_part(cell, weights),
                       memory.past_filters(cell, weights), cell_rhs);
  }
}

template <int dim>
void OpenBoundary<dim>::add_face_matrix(const dealii::FEValuesBase<dim> &fe_face_values,
                                        const TimeStep &step,
                                        dealii::FullMatrix<double> &cell_matrix,
                                        const std::optional<ConditionOptions> &condition) const
{
  parts->require_local_size(fe_face_values.get_cell(), cell_matrix.n());
  parts->face_terms(fe_face_values, step, cell_matrix.m(), condition).add_matrix(cell_matrix);
}

template <int dim>
void OpenBoundary<dim>::add_face_rhs(const dealii::FEValuesBase<dim> &fe_face_values,
                                     const TimeStep &step, dealii::Vector<double> &cell_rhs,
                                     const std::optional<ConditionOptions> &condition) const
{
  parts->face_terms(fe_face_values, step, cell_rhs.size(), condition).add_rhs(cell_rhs);
  if (parts->layers.is_empty())
    parts->count_rhs(RhsCounter::name_of(fe_face_values.quadrature_point(0)));
}

template <int dim>
void OpenBoundary<dim>::add_fade_rhs(const dealii::FEValuesBase<dim> &fe_values,
                                     const TimeStep &step,
                                     const std::vector<dealii::Tensor<1, dim>> &velocities,
                                     const std::vector<dealii::Tensor<2, dim>> &velocity_gradients,
                                     dealii::Vector<double> &cell_rhs) const
{
  parts->fade_terms(fe_values, step, cell_rhs.size())
      .add_rhs(velocities, velocity_gradients, cell_rhs);
}

template <int dim>
void OpenBoundary<dim>::add_fade_matrix(
    const dealii::FEValuesBase<dim> &fe_values, const TimeStep &step,
    const std::vector<dealii::Tensor<1, dim>> &velocities,
    const std::vector<dealii::Tensor<2, dim>> &velocity_gradients,
    dealii::FullMatrix<double> &cell_matrix) const
{
  parts->require_local_size(fe_values.get_cell(), cell_matrix.n());
  parts->fade_terms(fe_values, step, cell_matrix.m())
      .add_matrix(velocities, velocity_gradients, cell_matrix);
}

template class OpenBoundary<1>;
template class OpenBoundary<2>;
template class OpenBoundary<3>;
} // namespace anechoic
