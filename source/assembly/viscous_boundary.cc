#include <anechoic/assembly/viscous_boundary.h>

#include "../equations/eigen_matrices.h"
#include "local_checks.h"
#include "step_weights.h"

#include <anechoic/sbp/viscous_kernel.h>

#include <Eigen/LU>

namespace anechoic
{
namespace
{
/// The past at one end of a line, in the variables (u, p) of viscous_kernel.h with the flow to the
/// right. Each pole keeps a low-passed copy of u, for mu * u, and one of (1 / mu) * f, where f is p
/// at the downstream end and u at the other.
class ViscousPast
{
public:
  ViscousPast(const ViscousAcoustics &equations, const std::vector<KernelPole> &poles,
              bool is_downstream_end, const Eigen::Vector2d &initial_trace)
      : v(std::abs(equations.mean_flow)), c(equations.sound_speed),
        is_downstream(is_downstream_end), rates(poles.size()), weights(poles.size()),
        now(Eigen::ArrayX2d::Zero(rates.size() + 1, 2))
  {
    for (Eigen::Index k = 0; k < rates.size(); ++k)
    {
      rates[k] = poles[k].rate;
      weights[k] = poles[k].weight;
    }
    now.bottomRows<1>() = initial_trace.transpose();
    before = now;
  }

  StepWeights weights_of(const TimeStep &step) const { return {step, {last_length, 0}, 0, false}; }

  /// The term on the left side of the equations is this matrix times the trace, plus memory().
  Eigen::Matrix2d matrix(const StepWeights &step) const
  {
    const double mu = instant_mu(step);
    Eigen::Matrix2d term;
    if (is_downstream)
      term << mu - v, c * (v / mu - 1), 0, 0;
    else
      term << mu, c, c * v / mu, v;
    return term;
  }

  Eigen::Vector2d memory(const StepWeights &step) const
  {
    const Eigen::Array2d sums = remembered(step);
    Eigen::Vector2d term(-sums[0], 0);
    term[is_downstream ? 0 : 1] += c * v * sums[1] / instant_mu(step);
    return term;
  }

  Eigen::Vector2d trace() const { return now.bottomRows<1>().transpose(); }

  void advance(const TimeStep &time_step, const Eigen::Vector2d &new_trace)
  {
    const StepWeights step = weights_of(time_step);
    const Eigen::Vector2d mean = step.theta * new_trace + (1 - step.theta) * trace();
    const Eigen::Array2d inputs(mean[0], (mean[is_downstream ? 1 : 0] + remembered(step)[1]) /
                                             instant_mu(step));
    const Eigen::ArrayXd kept = shares(step);
    Eigen::ArrayX2d next = now;
    for (int i = 0; i < 2; ++i)
      next.col(i).head(rates.size()) = kept * past(step, i) + (1 - kept) * inputs[i];
    next = (next - (1 - step.theta) * now) / step.theta;
    next.bottomRows<1>() = new_trace.transpose();
    before = std::exchange(now, next);
    last_length = time_step.length();
  }

  template <typename Visit>
  void visit_numbers(const Visit &visit)
  {
    visit(last_length);
    for (Eigen::ArrayX2d *level : {&now, &before})
      for (double &value : level->reshaped())
        visit(value);
  }

private:
  Eigen::ArrayXd shares(const StepWeights &step) const { return step.gamma / (step.gamma + rates); }

  double instant_mu(const StepWeights &step) const
  {
    return std::max(v, c) + (weights * shares(step)).sum();
  }

  Eigen::ArrayXd past(const StepWeights &step, int convolution) const
  {
    return (step.current * now.col(convolution) + step.previous * before.col(convolution))
        .head(rates.size());
  }

  Eigen::Array2d remembered(const StepWeights &step) const
  {
    const Eigen::ArrayXd factors = weights * shares(step);
    return {(factors * past(step, 0)).sum(), (factors * past(step, 1)).sum()};
  }

  double v;
  double c;
  bool is_downstream;
  Eigen::ArrayXd rates;
  Eigen::ArrayXd weights;
  /// A row for each pole, and then the trace.
  Eigen::ArrayX2d now;
  Eigen::ArrayX2d before;
  double last_length = 0;
};
} // namespace

struct ViscousBoundary::Parts
{
  struct End
  {
    dealii::DoFHandler<1>::active_cell_iterator cell;
    unsigned int face;
    /// Takes the DoFs of the cell to the solver's velocity and pressure at the end.
    Eigen::Matrix2Xd shapes;
    ViscousPast past;
  };

  Eigen::Vector2d trace_of(const dealii::DoFHandler<1>::active_cell_iterator &cell,
                           const Eigen::Matrix2Xd &shapes, const Entry &solution) const
  {
    std::vector<dealii::types::global_dof_index> indices(shapes.cols());
    cell->get_dof_indices(indices);
    Eigen::Vector2d deviation = -reference;
    for (Eigen::Index i = 0; i < shapes.cols(); ++i)
      if (!shapes.col(i).isZero(1e-12))
        deviation += shapes.col(i) * solution(indices[i]);
    return to_paper * deviation;
  }

  void require_started() const
  {
    if (dof_handler == nullptr)
      throw std::logic_error("ViscousBoundary: call start() first.");
  }

  const End &end_at(const dealii::FEFaceValues<1> &values,
                    std::initializer_list<std::size_t> sizes) const
  {
    require_started();
    require_local_fit("ViscousBoundary", values, dealii::update_default, sizes);
    for (const End &end : ends)
      if (end.cell->id() == values.get_cell()->id() && end.face == values.get_face_number())
        return end;
    throw std::invalid_argument("ViscousBoundary: the face must be an end of the mesh that was "
                                "given to start(), on a locally owned cell.");
  }

  ViscousAcoustics equations;
  std::array<unsigned int, 2> components{};
  Eigen::Vector2d reference;
  Eigen::Matrix2d to_paper;     ///< From the solver's unknowns.
  Eigen::Matrix2d to_equations; ///< From the equations of the paper.
  const dealii::DoFHandler<1> *dof_handler = nullptr;
  std::vector<End> ends;
};

ViscousBoundary::ViscousBoundary(const HyperbolicSystem<1> &system,
                                 const dealii::FEValuesExtractors::Vector &velocity,
                                 const dealii::FEValuesExtractors::Scalar &pressure)
    : parts(std::make_unique<Parts>())
{
  const auto require = [](bool is_acoustic)
  {
    if (!is_acoustic)
      throw std::invalid_argument(
          "ViscousBoundary needs an acoustic_system(): a velocity and a pressure that the flow "
          "carries alike, with a viscosity on the velocity alone. Use OpenBoundary for any other.");
  };
  require(system.n_components() == 2);
  const Eigen::Matrix2d mass = to_eigen(system.mass());
  const Eigen::Matrix2d flux = mass.inverse() * to_eigen(system.jacobian(0));
  const Eigen::Matrix2d diffusion = mass.inverse() * to_eigen(system.diffusion());
  const double c = std::sqrt(flux(0, 1) * flux(1, 0));
  require(std::abs(flux(0, 0) - flux(1, 1)) < 1e-9 * c &&
          diffusion.cwiseAbs().sum() <= (1 + 1e-9) * diffusion(0, 0));
  parts->equations = {flux(0, 0), c, diffusion(0, 0)};
  parts->components = {velocity.first_vector_component, pressure.component};
  parts->reference << system.reference_state()[0], system.reference_state()[1];
  // A flow to the left is the mirror image of one to the right, in which u changes its sign.
  parts->to_paper = Eigen::Vector2d(flux(0, 0) < 0 ? -1 : 1, flux(0, 1) / c).asDiagonal();
  parts->to_equations = mass * parts->to_paper.inverse();
}

ViscousBoundary::ViscousBoundary(ViscousBoundary &&) noexcept = default;
ViscousBoundary &ViscousBoundary::operator=(ViscousBoundary &&) noexcept = default;
ViscousBoundary::~ViscousBoundary() = default;

dealii::types::global_dof_index ViscousBoundary::n_dofs() const
{
  parts->require_started();
  return parts->dof_handler->n_dofs();
}

void ViscousBoundary::start_from(const dealii::DoFHandler<1> &dof_handler, const Entry &solution)
{
  const auto [velocity, pressure] = parts->components;
  if (!dof_handler.has_active_dofs() || velocity == pressure ||
      std::max(velocity, pressure) >= dof_handler.get_fe_collection().n_components())
    throw std::invalid_argument("ViscousBoundary: distribute the DoFs before start(), with "
                                "different components for the velocity and the pressure.");
  const ViscousAcoustics &equations = parts->equations;
  parts->dof_handler = &dof_handler;
  parts->ends.clear();
  for (const auto &cell : dof_handler.active_cell_iterators())
    for (const unsigned int face : cell->face_indices())
    {
      if (!cell->is_locally_owned() || !cell->at_boundary(face))
        continue;
      const dealii::FiniteElement<1> &fe = cell->get_fe();
      Eigen::Matrix2Xd shapes(2, fe.n_dofs_per_cell());
      for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
        for (int unknown = 0; unknown < 2; ++unknown)
          shapes(unknown, i) =
              fe.shape_value_component(i, dealii::Point<1>(face), parts->components[unknown]);
      // The kernel serves every time scale that the cell can carry, whatever the steps will be.
      const double crossing = cell->diameter() / (fe.degree + 1) /
                              (equations.sound_speed + std::abs(equations.mean_flow));
      const bool is_right = cell->vertex(face)[0] > cell->vertex(1 - face)[0];
      parts->ends.push_back(
          {cell,
           face,
           shapes,
           {equations, viscous_kernel_poles(equations, 0.01 * crossing, 1e8 * crossing, 1e-10),
            is_right == (equations.mean_flow >= 0), parts->trace_of(cell, shapes, solution)}});
    }
}

void ViscousBoundary::advance_to(const TimeStep &step, const Entry &solution)
{
  for (Parts::End &end : parts->ends)
    end.past.advance(step, parts->trace_of(end.cell, end.shapes, solution));
}

void ViscousBoundary::add_face_matrix(const dealii::FEFaceValues<1> &fe_face_values,
                                      const TimeStep &step,
                                      dealii::FullMatrix<double> &cell_matrix) const
{
  const Parts::End &end = parts->end_at(fe_face_values, {cell_matrix.m(), cell_matrix.n()});
  const StepWeights weights = end.past.weights_of(step);
  const Eigen::Matrix2d term = weights.scale * weights.of_unknown * parts->to_equations *
                               end.past.matrix(weights) * parts->to_paper;
  for (unsigned int i = 0; i < cell_matrix.m(); ++i)
    for (unsigned int j = 0; j < cell_matrix.n(); ++j)
      cell_matrix(i, j) += end.shapes.col(i).dot(term * end.shapes.col(j));
}

void ViscousBoundary::add_face_rhs(const dealii::FEFaceValues<1> &fe_face_values,
                                   const TimeStep &step, dealii::Vector<double> &cell_rhs) const
{
  const Parts::End &end = parts->end_at(fe_face_values, {cell_rhs.size()});
  const StepWeights weights = end.past.weights_of(step);
  const Eigen::Vector2d known = (1 - weights.of_unknown) * end.past.trace() -
                                weights.of_unknown * parts->to_paper * parts->reference;
  const Eigen::Vector2d term = weights.scale * parts->to_equations *
                               (end.past.matrix(weights) * known + end.past.memory(weights));
  for (unsigned int i = 0; i < cell_rhs.size(); ++i)
    cell_rhs[i] -= end.shapes.col(i).dot(term);
}

std::vector<double> ViscousBoundary::memory_of(const Cell &cell) const
{
  parts->require_started();
  std::vector<double> memory;
  for (Parts::End &end : parts->ends)
    if (end.cell->id() == cell->id())
      end.past.visit_numbers([&](double value) { memory.push_back(value); });
  return memory;
}

void ViscousBoundary::set_memory(
    const std::function<std::vector<double>(const Cell &)> &memory_of_cell)
{
  parts->require_started();
  for (Parts::End &end : parts->ends)
  {
    const std::vector<double> memory = memory_of_cell(end.cell);
    if (memory.size() != memory_of(end.cell).size())
      throw std::invalid_argument("ViscousBoundary: the memory is from another mesh or medium.");
    // A single cell holds both ends.
    std::size_t next = end.face == 1 && end.cell->at_boundary(0) ? memory.size() / 2 : 0;
    end.past.visit_numbers([&](double &value) { value = memory[next++]; });
  }
}
} // namespace anechoic
