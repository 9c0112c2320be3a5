#include "flow_solver.h"

#include <anechoic/base/deal_ii_versions.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/numerics/solution_transfer.h>

#include <optional>

namespace anechoic::testing
{
using namespace dealii;

namespace
{
template <int dim>
Fluid<dim> fluid_of(const FlowCase &settings)
{
  Fluid<dim> fluid{settings.sound_speed, settings.density};
  fluid.mean_flow[0] = settings.mach * settings.sound_speed;
  fluid.dynamic_viscosity = settings.viscosity * settings.density * settings.sound_speed;
  return fluid;
}

template <int dim>
SmallVector<3> padded(const Point<dim> &x)
{
  SmallVector<3> point;
  for (int d = 0; d < dim; ++d)
    point[d] = x[d];
  return point;
}

/// Trilinos's KLU. SparseDirectUMFPACK refines every solution, and takes twice as long.
class Factorization
{
public:
  explicit Factorization(const SparseMatrix<double> &source)
      : all(complete_index_set(source.m())), result(all, MPI_COMM_SELF), rhs(result)
  {
    matrix.reinit(all, all, source, MPI_COMM_SELF, 0);
    solver.initialize(matrix);
  }

  void solve(Vector<double> &solution, const Vector<double> &right_hand_side)
  {
    std::copy(right_hand_side.begin(), right_hand_side.end(), rhs.begin());
    solver.solve(result, rhs);
    std::copy(result.begin(), result.end(), solution.begin());
  }

private:
  IndexSet all;
  TrilinosWrappers::SparseMatrix matrix;
  TrilinosWrappers::MPI::Vector result;
  TrilinosWrappers::MPI::Vector rhs;
  SolverControl control;
  TrilinosWrappers::SolverDirect solver{control};
};
} // namespace

template <int dim>
struct FlowSolver<dim>::Parts
{
  explicit Parts(const FlowCase &flow_case)
      : settings(flow_case), fluid(fluid_of<dim>(settings)),
        rho(settings.unknown == PressureUnknown::kinematic ? 1 : fluid.density),
        fe(FE_Q<dim>(settings.velocity_degree), dim,
           FE_Q<dim>(settings.velocity_degree - (settings.equal_order ? 0 : 1)), 1),
        quadrature(settings.velocity_degree + 2),
        open(low_mach_system<dim>({fluid.sound_speed, fluid.density, fluid.mean_flow,
                                   settings.layer_knows_viscosity ? fluid.dynamic_viscosity : 0},
                                  settings.unknown),
             velocity, pressure)
  {
    Point<dim> corner;
    Point<dim> lower;
    Point<dim> upper;
    std::vector<unsigned int> counts(dim);
    for (int d = 0; d < dim; ++d)
    {
      corner[d] = 1;
      upper[d] = 1 + settings.width;
      lower[d] = is_mirrored(d) ? 0 : -upper[d];
      counts[d] = std::lround((upper[d] - lower[d]) / settings.cell_size);
    }
    GridGenerator::subdivided_hyper_rectangle(triangulation, counts, lower, upper, true);
    set_up_dofs();
    set_initial_state();

    open.set_condition(settings.condition);
    if (settings.pressure_by_parts)
      open.set_pressure_by_parts();
    if (settings.layer)
      open.add_layers_around(-corner, corner, settings.width, *settings.layer);
    open.set_frequency_shift(0.05 * fluid.sound_speed);
    open.start(mapping, dof_handler, quadrature, solution);
  }

  bool is_mirrored(int axis) const { return axis >= dim - settings.mirrored_axes; }

  /// The size of a component in the benchmark's units.
  double unit(int component) const
  {
    return fluid.sound_speed * (component < dim ? 1 : rho * fluid.sound_speed);
  }

  void set_up_dofs()
  {
    dof_handler.distribute_dofs(fe);
    constraints.clear();
    DoFTools::make_hanging_node_constraints(dof_handler, constraints);
    for (int d = 0; d < dim; ++d)
      if (is_mirrored(d))
        DoFTools::make_zero_boundary_constraints(dof_handler, 2 * d, constraints,
                                                 fe.component_mask(FEValuesExtractors::Scalar(d)));
    constraints.close();
    DynamicSparsityPattern couplings(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints);
    for (SparseMatrix<double> *matrix : {&mass, &stiffness, &system_matrix})
      matrix->clear();
    sparsity.copy_from(couplings);
    factorized_for = 0;
  }

  void set_initial_state()
  {
    solution.reinit(dof_handler.n_dofs());
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      cell->get_dof_indices(indices);
      for (unsigned int i = 0; i < indices.size(); ++i)
      {
        const int component = fe.system_to_component_index(i).first;
        const SmallVector<3> x =
            padded(mapping.transform_unit_to_real_cell(cell, fe.unit_support_point(i)));
        const double pulse = component == dim ? std::exp2(-16 * dot(x, x)) : 0;
        solution[indices[i]] =
            unit(component) * ((settings.initial ? settings.initial(x, component) : pulse) +
                               (component == 0 ? settings.mach : 0));
      }
    }
    constraints.distribute(solution);
    previous = solution;
  }

  /// Calls on_cell and on_face with the FEValues, and then finish with the cell's DoFs.
  template <typename OnCell, typename OnFace, typename Finish>
  void loop(bool skip_region, const OnCell &on_cell, const OnFace &on_face, const Finish &finish)
  {
    FEValues<dim> values(mapping, fe, quadrature,
                         update_values | update_gradients | update_JxW_values |
                             open.cell_update_flags());
    FEFaceValues<dim> face_values(mapping, fe, QGauss<dim - 1>(settings.velocity_degree + 2),
                                  open.face_update_flags());
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      if (skip_region && !open.is_in_layer(cell) && !cell->at_boundary())
        continue;
      values.reinit(cell);
      on_cell(values);
      for (const unsigned int face : cell->face_indices())
        if (cell->at_boundary(face) && (face % 2 == 1 || !is_mirrored(face / 2)))
        {
          face_values.reinit(cell, face);
          on_face(face_values);
        }
      cell->get_dof_indices(indices);
      finish(indices);
    }
  }

  void add_own_terms(const FEValues<dim> &values, FullMatrix<double> &cell_mass,
                     FullMatrix<double> &cell_stiffness) const
  {
    const auto &u = values[velocity];
    const auto &p = values[pressure];
    const double mu = fluid.dynamic_viscosity * rho / fluid.density;
    struct Shape
    {
      Tensor<1, dim> u;
      Tensor<2, dim> grad_u;
      double p = 0;
      Tensor<1, dim> grad_p;
    };
    std::vector<Shape> shapes(fe.n_dofs_per_cell());
    for (const unsigned int q : values.quadrature_point_indices())
    {
      for (const unsigned int i : values.dof_indices())
        shapes[i] = {u.value(i, q), u.gradient(i, q), p.value(i, q), p.gradient(i, q)};
      for (const unsigned int j : values.dof_indices())
      {
        const Shape &trial = shapes[j];
        const Tensor<1, dim> convected = rho * trial.grad_u * fluid.mean_flow;
        for (const unsigned int i : values.dof_indices())
        {
          const Shape &test = shapes[i];
          cell_mass(i, j) +=
              values.JxW(q) * (rho * (test.u * trial.u) + test.p * trial.p / unit(dim));
          cell_stiffness(i, j) +=
              values.JxW(q) * (test.u * convected + mu * scalar_product(test.grad_u, trial.grad_u) +
                               (settings.pressure_by_parts ? -trace(test.grad_u) * trial.p
                                                           : test.u * trial.grad_p) +
                               test.p * trace(trial.grad_u));
        }
      }
    }
  }

  void factorize(const TimeStep &step, double gamma)
  {
    for (SparseMatrix<double> *matrix : {&mass, &stiffness, &system_matrix})
      matrix->reinit(sparsity);
    FullMatrix<double> cell_mass(fe.n_dofs_per_cell());
    FullMatrix<double> cell_stiffness = cell_mass;
    FullMatrix<double> cell_matrix = cell_mass;
    loop(
        false,
        [&](const FEValues<dim> &values)
        {
          cell_mass = cell_stiffness = cell_matrix = 0;
          add_own_terms(values, cell_mass, cell_stiffness);
          cell_matrix.add(step.scale() * gamma, cell_mass, step.scale() * step.theta(),
                          cell_stiffness);
          open.add_cell_matrix(values, step, cell_matrix);
        },
        [&](const FEFaceValues<dim> &values) { open.add_face_matrix(values, step, cell_matrix); },
        [&](const std::vector<types::global_dof_index> &indices)
        {
          mass.add(indices, cell_mass);
          stiffness.add(indices, cell_stiffness);
          constraints.distribute_local_to_global(cell_matrix, indices, system_matrix);
        });
    inverse.emplace(system_matrix);
    factorized_for = gamma;
  }

  void take_step()
  {
    const double dt = settings.time_step / fluid.sound_speed;
    const bool bdf2 = settings.bdf2 && n_steps > 0;
    const TimeStep step =
        (bdf2 ? TimeStep::bdf2(dt) : TimeStep::theta_rule(dt, settings.bdf2 ? 1 : settings.theta))
            .scaled_by(settings.multiplied_by_step ? dt : 1);
    const double gamma = (bdf2 ? 1.5 : 1) / dt;
    if (gamma != factorized_for)
      factorize(step, gamma);

    Vector<double> past = solution;
    if (bdf2)
      past.sadd(2, -0.5, previous);
    Vector<double> rhs(solution.size());
    stiffness.vmult(rhs, solution);
    rhs *= (step.theta() - 1) * dt;
    mass.vmult_add(rhs, past);
    rhs *= step.scale() / dt;
    constraints.condense(rhs);

    Vector<double> cell_rhs(fe.n_dofs_per_cell());
    loop(
        true,
        [&](const FEValues<dim> &values)
        {
          cell_rhs = 0;
          open.add_cell_rhs(values, step, cell_rhs);
        },
        [&](const FEFaceValues<dim> &values) { open.add_face_rhs(values, step, cell_rhs); },
        [&](const std::vector<types::global_dof_index> &indices)
        { constraints.distribute_local_to_global(cell_rhs, indices, rhs); });

    previous = solution;
    inverse->solve(solution, rhs);
    constraints.distribute(solution);
    open.advance(step, solution);
    ++n_steps;
  }

  /// Calls visit(point, weight, deviation in the benchmark's units) at all quadrature points.
  template <typename Visit>
  void sample(const Visit &visit) const
  {
    FEValues<dim> values(mapping, fe, quadrature,
                         update_values | update_quadrature_points | update_JxW_values);
    std::vector<Vector<double>> fields(quadrature.size(), Vector<double>(dim + 1));
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      values.reinit(cell);
      values.get_function_values(solution, fields);
      for (const unsigned int q : values.quadrature_point_indices())
      {
        for (int component = 0; component <= dim; ++component)
          fields[q][component] /= unit(component);
        fields[q][0] -= settings.mach;
        visit(padded(values.quadrature_point(q)), values.JxW(q), fields[q]);
      }
    }
  }

  const FlowCase settings;
  const Fluid<dim> fluid;
  const double rho;
  const FEValuesExtractors::Vector velocity{0};
  const FEValuesExtractors::Scalar pressure{dim};
  Triangulation<dim> triangulation;
  const MappingQ<dim> mapping{1};
  const FESystem<dim> fe;
  const QGauss<dim> quadrature;
  DoFHandler<dim> dof_handler{triangulation};
  AffineConstraints<double> constraints;
  SparsityPattern sparsity;
  SparseMatrix<double> mass;
  SparseMatrix<double> stiffness;
  SparseMatrix<double> system_matrix;
  std::optional<Factorization> inverse;
  double factorized_for = 0;
  Vector<double> solution;
  Vector<double> previous;
  long n_steps = 0;
  OpenBoundary<dim> open;
};

template <int dim>
FlowSolver<dim>::FlowSolver(const FlowCase &settings) : parts(std::make_unique<Parts>(settings))
{
}

template <int dim>
FlowSolver<dim>::~FlowSolver() = default;

template <int dim>
void FlowSolver<dim>::advance_to(double time)
{
  while (parts->n_steps < std::lround(time / parts->settings.time_step))
    parts->take_step();
}

template <int dim>
std::vector<typename FlowSolver<dim>::Sample> FlowSolver<dim>::samples() const
{
  std::vector<Sample> result;
  parts->sample(
      [&](const SmallVector<3> &x, double weight, const Vector<double> &fields)
      {
        if (std::max({std::abs(x[0]), std::abs(x[1]), std::abs(x[2])}) < 1)
          result.push_back({x, weight, fields[dim]});
      });
  return result;
}

template <int dim>
double FlowSolver<dim>::norm() const
{
  double sum = 0;
  parts->sample([&](const SmallVector<3> &, double weight, const Vector<double> &fields)
                { sum += weight * fields.norm_sqr(); });
  return std::sqrt(sum);
}

template <int dim>
void FlowSolver<dim>::adapt(const std::function<bool(const Point<dim> &)> &chosen)
{
  for (const auto &cell : parts->triangulation.active_cell_iterators())
    if (chosen(cell->center()))
      cell->set_refine_flag();
    else if (cell->level() > 0)
      cell->set_coarsen_flag();
  parts->triangulation.prepare_coarsening_and_refinement();
  const std::vector<Vector<double>> old{parts->solution, parts->previous};
  SolutionTransfer<dim> transfer(parts->dof_handler);
  transfer.prepare_for_coarsening_and_refinement(old);
  parts->open.prepare_for_mesh_change();
  parts->triangulation.execute_coarsening_and_refinement();
  parts->set_up_dofs();
  parts->open.finish_mesh_change(parts->mapping);

  std::vector<Vector<double>> moved(2, Vector<double>(parts->dof_handler.n_dofs()));
  finish_serial_transfer(transfer, old, moved);
  for (Vector<double> &vector : moved)
    parts->constraints.distribute(vector);
  parts->solution = moved[0];
  parts->previous = moved[1];
}

template <int dim>
OpenBoundary<dim> &FlowSolver<dim>::open_boundary()
{
  return parts->open;
}

template class FlowSolver<2>;
template class FlowSolver<3>;
} // namespace anechoic::testing
