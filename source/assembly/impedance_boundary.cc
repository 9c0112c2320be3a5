#include <anechoic/assembly/impedance_boundary.h>
#include <anechoic/base/deal_ii_versions.h>

#include "../base/collective.h"
#include "dof_subset.h"
#include "local_checks.h"
#include "step_weights.h"

#include <deal.II/lac/affine_constraints.h>

#include <map>

namespace anechoic
{
namespace
{
/// The past of a wall at one point: P, the two filters of its velocity that a PML needs, and then
/// the leaving wave through each pole. Each is kept at two times.
class WallPast
{
public:
  WallPast(const WallImpedance &impedance, const std::array<double, 2> &area_stretch, double shift,
           double scalar)
      : wall(&impedance), stretch(area_stretch), alpha(shift),
        now(first_pole + wall->poles().size())
  {
    now[0] = scalar;
    before = now;
  }

  double scalar() const { return now[0].real(); }

  /// The velocity into the wall, times the stretch of its area, if P has this value in the step.
  double flux(const StepWeights &step, double scalar_in_step) const
  {
    const std::vector<std::complex<double>> values = stage(step, scalar_in_step);
    return velocity(step, scalar_in_step) + stretch[0] * values[1].real() +
           stretch[1] * values[2].real();
  }

  void advance(const StepWeights &step, double new_scalar)
  {
    std::vector<std::complex<double>> next =
        stage(step, step.theta * new_scalar + (1 - step.theta) * scalar());
    for (std::size_t i = 0; i < next.size(); ++i)
      next[i] = (next[i] - (1 - step.theta) * now[i]) / step.theta;
    before = std::exchange(now, next);
  }

  /// The derivative of flux() by P.
  double admittance(const StepWeights &step) const
  {
    const double reflection = response(step).first;
    const double z = 1 / (step.gamma + alpha);
    return (1 - reflection) / (1 + reflection) * (1 + z * (stretch[0] + z * stretch[1]));
  }

  template <typename Visit>
  void visit_numbers(const Visit &visit)
  {
    for (auto *level : {&now, &before})
      for (std::complex<double> &value : *level)
        for (double &part : reinterpret_cast<double(&)[2]>(value))
          visit(part);
  }

private:
  static constexpr std::size_t first_pole = 3;

  std::complex<double> carried(const StepWeights &step, std::size_t i) const
  {
    return step.gamma * (step.current * now[i] + step.previous * before[i]);
  }

  /// The wave that comes back is the first number times the leaving one, plus the second.
  std::pair<double, double> response(const StepWeights &step) const
  {
    std::pair<double, double> result{wall->instant_reflection(), 0};
    for (std::size_t k = 0; k < wall->poles().size(); ++k)
    {
      const WallImpedance::Pole &pole = wall->poles()[k];
      const std::complex<double> gain =
          (pole.is_real() ? 1. : 2.) * pole.residue / (step.gamma - pole.position);
      result.first += gain.real();
      result.second += (gain * carried(step, first_pole + k)).real();
    }
    return result;
  }

  double velocity(const StepWeights &step, double scalar_in_step) const
  {
    const auto [reflection, remembered] = response(step);
    return ((1 - reflection) * scalar_in_step - remembered) / (1 + reflection);
  }

  std::vector<std::complex<double>> stage(const StepWeights &step, double scalar_in_step) const
  {
    const double into_wall = velocity(step, scalar_in_step);
    std::vector<std::complex<double>> values(now.size(), scalar_in_step);
    values[1] = (carried(step, 1) + into_wall) / (step.gamma + alpha);
    values[2] = (carried(step, 2) + values[1]) / (step.gamma + alpha);
    for (std::size_t i = first_pole; i < values.size(); ++i)
      values[i] = (carried(step, i) + scalar_in_step + into_wall) /
                  (step.gamma - wall->poles()[i - first_pole].position);
    return values;
  }

  const WallImpedance *wall;
  std::array<double, 2> stretch;
  double alpha;
  std::vector<std::complex<double>> now;
  std::vector<std::complex<double>> before;
};
} // namespace

template <int dim>
struct ImpedanceBoundary<dim>::Parts
{
  struct Face
  {
    std::size_t number;     ///< In the DofSubset.
    Eigen::MatrixXd shapes; ///< Of the pressure, with a row for each point.
    Eigen::VectorXd weights;
    std::vector<WallPast> points;
    double last_length = 0;

    StepWeights weights_of(const TimeStep &step) const
    {
      return {step, {last_length, 0}, 0, false};
    }
  };
  using FaceKey = std::pair<dealii::CellId, unsigned int>;

  void require_started() const
  {
    if (!dofs)
      throw std::logic_error("ImpedanceBoundary: call start() first.");
  }

  /// It is null unless the current face belongs to a wall.
  const Face *face_at(const dealii::FEFaceValues<dim> &values,
                      std::initializer_list<std::size_t> sizes) const
  {
    require_started();
    require_local_fit("ImpedanceBoundary", values, dealii::update_default, sizes);
    const auto found = faces.find({values.get_cell()->id(), values.get_face_number()});
    return found == faces.end() ? nullptr : &found->second;
  }

  /// P at the points of each face, in the order of their numbers.
  std::vector<Eigen::VectorXd> scalars_of(const InputVector &solution) const
  {
    if (solution.size != n_dofs)
      throw std::invalid_argument(
          "ImpedanceBoundary: the solution must have one entry for each DoF.");
    const Eigen::MatrixXd nodal =
        dofs->gather(dofs->read(solution), n_shapes, static_cast<Eigen::Index>(faces.size()),
                     DofSubset::Constrained::as_stored);
    std::vector<Eigen::VectorXd> scalars(faces.size());
    for (const auto &[key, face] : faces)
      scalars[face.number] =
          ((face.shapes * nodal.col(static_cast<Eigen::Index>(face.number))).array() - reference) /
          impedance;
    return scalars;
  }

  template <typename Visit>
  void visit_numbers(const dealii::CellId &cell, const Visit &visit)
  {
    for (auto entry = faces.lower_bound({cell, 0});
         entry != faces.end() && entry->first.first == cell; ++entry)
    {
      visit(entry->second.last_length);
      for (WallPast &point : entry->second.points)
        point.visit_numbers(visit);
    }
  }

  unsigned int component = 0;
  double reference = 0;  ///< Of the pressure.
  double impedance = 0;  ///< The ratio of the solver's pressure to its velocity in a wave.
  double divergence = 0; ///< The factor on div u in its mass balance.
  std::map<dealii::types::boundary_id, WallImpedance> walls;
  const OpenBoundary<dim> *open = nullptr;

  std::vector<Cell> cells;
  std::map<FaceKey, Face> faces;
  std::optional<DofSubset> dofs;
  dealii::types::global_dof_index n_dofs = 0;
  Eigen::Index n_shapes = 0;
};

template <int dim>
ImpedanceBoundary<dim>::ImpedanceBoundary(const HyperbolicSystem<dim> &system,
                                          const dealii::FEValuesExtractors::Scalar &pressure)
    : parts(std::make_unique<Parts>())
{
  if (system.n_components() == dim + 1)
  {
    parts->divergence = system.jacobian(0)(dim, 0);
    parts->impedance = std::sqrt(system.mass()(0, 0) * parts->divergence /
                                 (system.jacobian(0)(0, dim) * system.mass()(dim, dim)));
    parts->reference = system.reference_state()[dim];
  }
  if (!(parts->impedance > 0 && std::isfinite(parts->impedance)))
    throw std::invalid_argument("ImpedanceBoundary needs a system that carries waves, whose "
                                "unknowns are a vector and then a pressure or depth.");
  parts->component = pressure.component;
}

template <int dim>
ImpedanceBoundary<dim>::ImpedanceBoundary(ImpedanceBoundary &&) noexcept = default;
template <int dim>
ImpedanceBoundary<dim> &ImpedanceBoundary<dim>::operator=(ImpedanceBoundary &&) noexcept = default;
template <int dim>
ImpedanceBoundary<dim>::~ImpedanceBoundary() = default;

template <int dim>
void ImpedanceBoundary<dim>::add_wall(dealii::types::boundary_id id, const WallImpedance &wall)
{
  if (parts->dofs)
    throw std::logic_error("ImpedanceBoundary: add all walls before start().");
  if (wall.poles().empty() && wall.instant_reflection() == -1)
    throw std::invalid_argument(
        "ImpedanceBoundary: a wall of zero pressure needs ConditionForm::fixed_pressure.");
  if (!parts->walls.emplace(id, wall).second)
    throw std::invalid_argument("ImpedanceBoundary: the boundary id " + std::to_string(id) +
                                " has a wall already.");
}

template <int dim>
void ImpedanceBoundary<dim>::follow_layers(const OpenBoundary<dim> &open_boundary)
{
  if (parts->dofs)
    throw std::logic_error("ImpedanceBoundary: call follow_layers() before start().");
  parts->open = &open_boundary;
}

template <int dim>
void ImpedanceBoundary<dim>::start(const dealii::Mapping<dim> &mapping,
                                   const dealii::DoFHandler<dim> &dof_handler,
                                   const dealii::Quadrature<dim - 1> &quadrature,
                                   const InputVector &initial_solution)
{
  if (!dof_handler.has_active_dofs() || dof_handler.get_fe_collection().size() != 1 ||
      parts->component >= dof_handler.get_fe().n_components())
    throw std::invalid_argument("ImpedanceBoundary: distribute the DoFs before start(), for one "
                                "finite element that has the pressure's component.");
  const dealii::FiniteElement<dim> &fe = dof_handler.get_fe();
  dealii::FEFaceValues<dim> values(mapping, fe, quadrature,
                                   dealii::update_values | dealii::update_JxW_values |
                                       dealii::update_quadrature_points |
                                       dealii::update_normal_vectors);
  parts->faces.clear();
  parts->cells.clear();
  parts->n_dofs = dof_handler.n_dofs();
  parts->n_shapes = fe.n_dofs_per_cell();

  std::vector<std::vector<DofSubset::Index>> indices;
  std::vector<std::vector<std::array<double, 2>>> stretches;
  std::vector<const WallImpedance *> walls;
  for (const auto &cell : dof_handler.active_cell_iterators())
    for (const unsigned int number : cell->face_indices())
    {
      if (!cell->is_locally_owned() || !cell->at_boundary(number) ||
          parts->walls.count(cell->face(number)->boundary_id()) == 0)
        continue;
      values.reinit(cell, number);
      auto &face =
          parts->faces[{cell->id(), number}] = {indices.size(),
                                                Eigen::MatrixXd(quadrature.size(), parts->n_shapes),
                                                Eigen::VectorXd(quadrature.size()),
                                                {}};
      if (parts->cells.empty() || parts->cells.back()->id() != cell->id())
        parts->cells.emplace_back(cell);
      cell->get_dof_indices(indices.emplace_back(fe.n_dofs_per_cell()));
      walls.push_back(&parts->walls.at(cell->face(number)->boundary_id()));
      stretches.emplace_back(quadrature.size());
      for (const unsigned int q : values.quadrature_point_indices())
      {
        face.weights[q] = values.JxW(q);
        for (const unsigned int i : values.dof_indices())
          face.shapes(q, i) = values.shape_value_component(i, q, parts->component);
        if (parts->open != nullptr)
          stretches.back()[q] = parts->open->area_stretch_at(cell, values.quadrature_point(q),
                                                             values.normal_vector(q));
      }
    }
  const MPI_Comm communicator = communicator_of(dof_handler);
  if (first_message(indices.empty() ? "" : "found", communicator).empty())
    throw std::invalid_argument("ImpedanceBoundary: no face has the boundary id of a wall.");
  dealii::AffineConstraints<double> none;
  none.close();
  parts->dofs.emplace(indices, dof_handler.locally_owned_dofs(), none, communicator);

  const std::vector<Eigen::VectorXd> scalars = parts->scalars_of(initial_solution);
  const double shift = parts->open != nullptr ? parts->open->frequency_shift() : 0;
  for (auto &[key, face] : parts->faces)
    for (unsigned int q = 0; q < quadrature.size(); ++q)
      face.points.emplace_back(*walls[face.number], stretches[face.number][q], shift,
                               scalars[face.number][q]);
}

template <int dim>
void ImpedanceBoundary<dim>::add_face_matrix(const dealii::FEFaceValues<dim> &fe_face_values,
                                             const TimeStep &step,
                                             dealii::FullMatrix<double> &cell_matrix) const
{
  const auto *const face = parts->face_at(fe_face_values, {cell_matrix.m(), cell_matrix.n()});
  if (face == nullptr)
    return;
  const StepWeights weights = face->weights_of(step);
  Eigen::VectorXd factors =
      weights.scale * weights.of_unknown * parts->divergence / parts->impedance * face->weights;
  for (Eigen::Index q = 0; q < factors.size(); ++q)
    factors[q] *= face->points[q].admittance(weights);
  const Eigen::MatrixXd block = face->shapes.transpose() * (factors.asDiagonal() * face->shapes);
  for (unsigned int i = 0; i < cell_matrix.m(); ++i)
    for (unsigned int j = 0; j < cell_matrix.n(); ++j)
      cell_matrix(i, j) += block(i, j);
}

template <int dim>
void ImpedanceBoundary<dim>::add_face_rhs(const dealii::FEFaceValues<dim> &fe_face_values,
                                          const TimeStep &step,
                                          dealii::Vector<double> &cell_rhs) const
{
  const auto *const face = parts->face_at(fe_face_values, {cell_rhs.size()});
  if (face == nullptr)
    return;
  const StepWeights weights = face->weights_of(step);
  for (Eigen::Index q = 0; q < face->weights.size(); ++q)
  {
    const WallPast &point = face->points[q];
    const double known = (1 - weights.of_unknown) * point.scalar() -
                         weights.of_unknown * parts->reference / parts->impedance;
    const double term =
        weights.scale * parts->divergence * face->weights[q] * point.flux(weights, known);
    for (unsigned int i = 0; i < cell_rhs.size(); ++i)
      cell_rhs[i] -= face->shapes(q, i) * term;
  }
}

template <int dim>
void ImpedanceBoundary<dim>::advance(const TimeStep &step, const InputVector &new_solution)
{
  parts->require_started();
  const std::vector<Eigen::VectorXd> scalars = parts->scalars_of(new_solution);
  for (auto &[key, face] : parts->faces)
  {
    const StepWeights weights = face.weights_of(step);
    for (Eigen::Index q = 0; q < face.weights.size(); ++q)
      face.points[q].advance(weights, scalars[face.number][q]);
    face.last_length = step.length();
  }
}

template <int dim>
std::vector<double> ImpedanceBoundary<dim>::memory_of(const Cell &cell) const
{
  parts->require_started();
  std::vector<double> memory;
  parts->visit_numbers(cell->id(), [&](double value) { memory.push_back(value); });
  return memory;
}

template <int dim>
void ImpedanceBoundary<dim>::set_memory(
    const std::function<std::vector<double>(const Cell &)> &memory_of_cell)
{
  parts->require_started();
  for (const Cell &cell : parts->cells)
  {
    const std::vector<double> memory = memory_of_cell(cell);
    if (memory.size() != memory_of(cell).size())
      throw std::invalid_argument("ImpedanceBoundary: the memory is from another mesh or wall.");
    const double *next = memory.data();
    parts->visit_numbers(cell->id(), [&](double &value) { value = *next++; });
  }
}

template class ImpedanceBoundary<1>;
template class ImpedanceBoundary<2>;
template class ImpedanceBoundary<3>;
} // namespace anechoic
