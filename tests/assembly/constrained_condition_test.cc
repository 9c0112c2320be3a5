// Before deal.II, whose macro Assert would break it.
#include <gmock/gmock.h>

#include <anechoic/assembly/constrained_condition.h>
#include <anechoic/assembly/open_boundary.h>
#include <anechoic/equations/flow_systems.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

namespace anechoic::testing::constrained
{
namespace
{
using namespace dealii;

enum class Way
{
  penalty,
  constraints,
  multipliers
};

constexpr double sound_speed = 3;

template <int dim>
HyperbolicSystem<dim> flow(double mach)
{
  Fluid<dim> fluid{sound_speed, 2};
  fluid.mean_flow[0] = mach * sound_speed;
  return low_mach_system(fluid);
}

/// A pulse of the scalar, by the midpoint rule, until the sound has gone so far. The faces with the
/// id 0 are open, and the others are walls. Returns the weighted scalar at all quadrature points.
template <int dim>
Vector<double> pulse_after(double distance, const Triangulation<dim> &mesh,
                           const HyperbolicSystem<dim> &system, Way way, double penalty = 1)
{
  const FESystem<dim> fe(FE_Q<dim>(2), dim, FE_Q<dim>(1), 1, FE_Q<dim>(2),
                         way == Way::multipliers ? dim : 0);
  const FEValuesExtractors::Vector velocity(0);
  const FEValuesExtractors::Scalar pressure(dim);
  const FEValuesExtractors::Vector multiplier(dim + 1);
  const MappingQ<dim> mapping(2);
  DoFHandler<dim> dofs(mesh);
  dofs.distribute_dofs(fe);
  const ConstrainedCondition<dim> exact(system, velocity, pressure, {0});
  AffineConstraints<double> constraints;
  DoFTools::make_hanging_node_constraints(dofs, constraints);
  if (way == Way::constraints)
    exact.add_constraints(mapping, dofs, constraints);
  if (way == Way::multipliers)
    exact.constrain_multipliers(dofs, multiplier, constraints);
  constraints.close();

  DynamicSparsityPattern couplings(dofs.n_dofs());
  DoFTools::make_sparsity_pattern(dofs, couplings, constraints);
  SparsityPattern pattern;
  pattern.copy_from(couplings);
  SparseMatrix<double> matrix(pattern);
  SparseMatrix<double> mass(pattern);
  Vector<double> solution(dofs.n_dofs());
  Vector<double> fixed_rhs(dofs.n_dofs());
  const int n_steps = static_cast<int>(std::lround(distance / 0.05));
  const TimeStep step = TimeStep::theta_rule(0.05 / sound_speed, 0.5).with_mean_as_unknown();

  FEValues<dim> values(mapping, fe, QGauss<dim>(3),
                       update_values | update_gradients | update_JxW_values);
  FEFaceValues<dim> on_face(mapping, fe, QGauss<dim - 1>(3),
                            OpenBoundary<dim>::face_update_flags());
  OpenBoundary<dim> open(system);
  open.allow_repeated_rhs();
  open.set_warning_handler([](const std::string &) {});
  open.start(mapping, dofs, values.get_quadrature(), solution);
  std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
  for (const auto &cell : dofs.active_cell_iterators())
  {
    values.reinit(cell);
    cell->get_dof_indices(indices);
    FullMatrix<double> local(indices.size());
    Vector<double> local_rhs(indices.size());
    for (const unsigned int i : values.dof_indices())
    {
      const unsigned int row = fe.system_to_component_index(i).first;
      if (row > dim)
        continue;
      Point<dim> x = mapping.transform_unit_to_real_cell(cell, fe.unit_support_point(i));
      x[dim - 1] -= 0.1;
      solution[indices[i]] = system.reference_state()[row] +
                             (row == dim ? std::pow(std::max(0.4 - x.square(), 0.), 2) : 0);
      for (const unsigned int j : values.dof_indices())
        for (unsigned int q = 0, column = fe.system_to_component_index(j).first;
             q < values.n_quadrature_points && column <= dim; ++q)
        {
          const double test = values.shape_value(i, q) * values.JxW(q);
          const double rate =
              2 / step.length() * system.mass()(row, column) * values.shape_value(j, q) * test;
          mass.add(indices[i], indices[j], rate);
          local(i, j) += rate;
          for (int d = 0; d < dim; ++d)
            local(i, j) += system.jacobian(d)(row, column) * values.shape_grad(j, q)[d] * test;
        }
    }
    for (const unsigned int face : cell->face_indices())
    {
      if (!cell->at_boundary(face))
        continue;
      on_face.reinit(cell, face);
      if (way == Way::multipliers)
        exact.add_multiplier_terms(on_face, multiplier, local, local_rhs);
      const bool is_open = cell->face(face)->boundary_id() == 0;
      if (is_open && way != Way::penalty)
        continue;
      const ConditionOptions condition{is_open ? ConditionForm::penalized : ConditionForm::wall,
                                       penalty};
      open.add_face_matrix(on_face, step, local, condition);
      open.add_face_rhs(on_face, step, local_rhs, condition);
    }
    constraints.distribute_local_to_global(local, local_rhs, indices, matrix, fixed_rhs);
  }

  SparseDirectUMFPACK inverse;
  inverse.initialize(matrix);
  constraints.distribute(solution);
  Vector<double> mean(solution.size());
  for (int n = 0; n < n_steps; ++n)
  {
    mass.vmult(mean, solution);
    for (const auto &line : constraints.get_lines())
    {
      for (const auto &[other, weight] : line.entries)
        mean[other] += weight * mean[line.index];
      mean[line.index] = 0;
    }
    mean += fixed_rhs;
    inverse.solve(mean);
    constraints.distribute(mean);
    solution.sadd(-1, 2, mean);
  }

  std::vector<double> samples;
  std::vector<double> in_cell(values.n_quadrature_points);
  for (const auto &cell : dofs.active_cell_iterators())
  {
    values.reinit(cell);
    values[pressure].get_function_values(solution, in_cell);
    for (const unsigned int q : values.quadrature_point_indices())
      samples.push_back((in_cell[q] - system.reference_state()[dim]) * std::sqrt(values.JxW(q)));
  }
  Vector<double> result(samples.size());
  std::copy(samples.begin(), samples.end(), result.begin());
  return result;
}

template <int dim>
void make_box(Triangulation<dim> &mesh, unsigned int cells, bool is_duct)
{
  GridGenerator::subdivided_hyper_cube(mesh, cells, -1, 1);
  for (const auto &cell : mesh.active_cell_iterators())
    for (const unsigned int face : cell->face_indices())
      if (cell->at_boundary(face))
        cell->face(face)->set_boundary_id(is_duct && face > 1 ? 1 : 0);
}

template <int dim>
void expect_limit_of_penalty(const Triangulation<dim> &mesh, const HyperbolicSystem<dim> &system,
                             Way way)
{
  const Vector<double> limit = pulse_after(1.5, mesh, system, way);
  std::vector<double> misses;
  for (const double penalty : {1e3, 1e4, 1e5})
  {
    Vector<double> miss = pulse_after(1.5, mesh, system, Way::penalty, penalty);
    miss -= limit;
    misses.push_back(miss.l2_norm() / limit.l2_norm());
    std::cout << "K = " << penalty << ": " << misses.back() << '\n';
  }
  EXPECT_NEAR(misses[0] / misses[1], 10, 0.5);
  EXPECT_NEAR(misses[1] / misses[2], 10, 0.1);
}

TEST(ConstrainedCondition, IsThePenalizedOneWithAnErrorOfOneOverK)
{
  Triangulation<2> box;
  make_box(box, 12, false);
  expect_limit_of_penalty(box, flow<2>(0.2), Way::constraints);

  Triangulation<2> duct;
  make_box(duct, 12, true);
  duct.begin_active()->set_refine_flag();
  duct.execute_coarsening_and_refinement();
  expect_limit_of_penalty(duct, flow<2>(-0.2), Way::multipliers);
  expect_limit_of_penalty(duct, shallow_water_system<2>(4.5, 2, Tensor<1, 2>({0.6, 0})),
                          Way::multipliers);

  Triangulation<1> line;
  make_box(line, 12, false);
  Triangulation<3> cube;
  make_box(cube, 3, true);
  for (const Way way : {Way::constraints, Way::multipliers})
  {
    expect_limit_of_penalty(line, flow<1>(0.2), way);
    expect_limit_of_penalty(cube, flow<3>(0), way);
  }
}

TEST(ConstrainedCondition, LetsAPulseLeaveADisc)
{
  Triangulation<2> disc;
  GridGenerator::hyper_ball_balanced(disc);
  disc.refine_global(2);
  const double start = pulse_after(0, disc, flow<2>(0), Way::constraints).l2_norm();
  for (const Way way : {Way::constraints, Way::multipliers})
    EXPECT_LT(pulse_after(3, disc, flow<2>(0), way).l2_norm(), 0.1 * start);
  for (const auto &face : disc.active_face_iterators())
    if (face->at_boundary())
      face->set_boundary_id(1);
  EXPECT_GT(pulse_after(3, disc, flow<2>(0), Way::constraints).l2_norm(), 0.5 * start);
}

TEST(ConstrainedCondition, ReportsMisuse)
{
  Triangulation<2> box;
  make_box(box, 2, false);
  EXPECT_THAT([&] { pulse_after(0, box, shallow_water_system<2>(4.5, 2), Way::constraints); },
              ::testing::ThrowsMessage<std::invalid_argument>(::testing::HasSubstr("symmetric")));
  const FEValuesExtractors::Vector velocity(0);
  EXPECT_THROW(ConstrainedCondition<2>(flow<2>(0), velocity, FEValuesExtractors::Scalar(1), {0}),
               std::invalid_argument);
  DoFHandler<2> dofs(box);
  dofs.distribute_dofs(FESystem<2>(FE_Q<2>(2), 2, FE_Q<2>(1), 3));
  AffineConstraints<double> constraints;
  const ConstrainedCondition<2> exact(flow<2>(0), velocity, FEValuesExtractors::Scalar(2), {0});
  for (const unsigned int first : {0, 3, 4})
    EXPECT_THROW(exact.constrain_multipliers(dofs, FEValuesExtractors::Vector(first), constraints),
                 std::invalid_argument);
}
} // namespace
} // namespace anechoic::testing::constrained
