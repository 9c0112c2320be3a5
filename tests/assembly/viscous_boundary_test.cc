// Before deal.II, whose macro Assert would break it.
#include <gmock/gmock.h>

#include <anechoic/assembly/viscous_boundary.h>
#include <anechoic/equations/flow_systems.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/lapack_full_matrix.h>

namespace anechoic::testing::viscous_ends
{
namespace
{
using namespace dealii;

/// A user's solver in SI-like units, with the pressure first, for the new solution, and with its
/// equations multiplied by the step. Returns p at both ends of [-1, 1], at t = 0.6.
/// @param theta 0 for BDF2
std::array<double, 2> pressures(int half_length, double flow, double theta, bool restarts = false)
{
  const HyperbolicSystem<1> system = acoustic_system<1>({2, 3, Tensor<1, 1>({flow}), 0.6});
  Triangulation<1> mesh;
  GridGenerator::subdivided_hyper_cube(mesh, 12 * half_length, -half_length, half_length);
  const FESystem<1> fe(FE_Q<1>(5), 1, FE_Q<1>(6), 1);
  DoFHandler<1> dofs(mesh);
  dofs.distribute_dofs(fe);
  const unsigned int n = dofs.n_dofs();
  FullMatrix<double> mass(n);
  FullMatrix<double> stiffness(n);
  Vector<double> now(n);
  FEValues<1> values(fe, QGauss<1>(7), update_values | update_gradients | update_JxW_values);
  std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
  for (const auto &cell : dofs.active_cell_iterators())
  {
    values.reinit(cell);
    cell->get_dof_indices(indices);
    for (const unsigned int i : values.dof_indices())
    {
      const unsigned int row = 1 - fe.system_to_component_index(i).first;
      const double x = cell->vertex(0)[0] + cell->diameter() * fe.unit_support_point(i)[0];
      now[indices[i]] = row == 1 ? std::exp(-25 * x * x) : 0;
      for (const unsigned int j : values.dof_indices())
        for (const unsigned int q : values.quadrature_point_indices())
        {
          const unsigned int column = 1 - fe.system_to_component_index(j).first;
          const double test = values.shape_value(i, q) * values.JxW(q);
          mass(indices[i], indices[j]) +=
              system.mass()(row, column) * test * values.shape_value(j, q);
          stiffness(indices[i], indices[j]) +=
              values.shape_grad(j, q)[0] *
              (system.jacobian(0)(row, column) * test +
               system.diffusion()(row, column) * values.shape_grad(i, q)[0] * values.JxW(q));
        }
    }
  }

  const auto started = [&]
  {
    ViscousBoundary ends(system, FEValuesExtractors::Vector(1), FEValuesExtractors::Scalar(0));
    ends.start(dofs, now);
    return ends;
  };
  ViscousBoundary ends = started();
  FEFaceValues<1> on_face(fe, QGauss<0>(1), update_values);
  LAPACKFullMatrix<double> factors(n);
  Vector<double> before = now;
  constexpr double dt = 0.01;
  for (int count = 0; count < 60; ++count)
  {
    const bool is_bdf2 = theta == 0 && count > 0;
    const double weight = theta == 0 ? 1 : theta;
    const TimeStep step =
        (is_bdf2 ? TimeStep::bdf2(dt) : TimeStep::theta_rule(dt, weight)).scaled_by(dt);
    FullMatrix<double> matrix(n);
    matrix.equ(is_bdf2 ? 1.5 : 1, mass, weight * dt, stiffness);
    Vector<double> past = now;
    past.sadd(is_bdf2 ? 2 : 1, is_bdf2 ? -0.5 : 0, before);
    Vector<double> rhs(n);
    stiffness.vmult(rhs, now);
    rhs *= (weight - 1) * dt;
    mass.vmult_add(rhs, past);
    for (const auto &cell : dofs.active_cell_iterators())
      for (const unsigned int face : cell->face_indices())
        if (cell->at_boundary(face))
        {
          on_face.reinit(cell, face);
          cell->get_dof_indices(indices);
          FullMatrix<double> local(indices.size());
          Vector<double> local_rhs(indices.size());
          ends.add_face_matrix(on_face, step, local);
          ends.add_face_rhs(on_face, step, local_rhs);
          rhs.add(indices, local_rhs);
          for (const unsigned int i : on_face.dof_indices())
            for (const unsigned int j : on_face.dof_indices())
              matrix(indices[i], indices[j]) += local(i, j);
        }
    if (count < 2)
    {
      factors = matrix;
      factors.compute_lu_factorization();
    }
    factors.solve(rhs);
    before = std::exchange(now, rhs);
    ends.advance(step, now);
    if (restarts && count == 40)
    {
      ViscousBoundary fresh = started();
      fresh.set_memory([&](const auto &cell) { return ends.memory_of(cell); });
      ends = std::move(fresh);
    }
  }
  std::array<double, 2> result{};
  for (const auto &cell : dofs.active_cell_iterators())
    for (const unsigned int vertex : cell->vertex_indices())
      if (const double x = cell->vertex(vertex)[0]; std::abs(std::abs(x) - 1) < 1e-9)
        result[x > 0 ? 1 : 0] = now[cell->vertex_dof_index(vertex, 0)];
  return result;
}

TEST(ViscousBoundary, GivesTheSolutionOfALongerLineInAnyTimeScheme)
{
  for (const auto &[flow, theta] : {std::pair{0.5, 0.5}, {-0.5, 0.}, {0., 1.}, {0.3, 0.7}})
  {
    const std::array<double, 2> expected = pressures(4, flow, theta);
    EXPECT_GT(std::min(expected[0], expected[1]), 0.02);
    EXPECT_THAT(pressures(1, flow, theta),
                ::testing::Pointwise(::testing::DoubleNear(1e-6), expected))
        << "flow " << flow << ", theta " << theta;
  }
  EXPECT_EQ(pressures(1, 0.5, 0, true), pressures(1, 0.5, 0));
}

TEST(ViscousBoundary, ReportsMisuse)
{
  const FEValuesExtractors::Vector velocity(0);
  const FEValuesExtractors::Scalar pressure(1);
  const Fluid<1> fluid{1, 1, Tensor<1, 1>({0.1}), 0.1};
  EXPECT_THROW(ViscousBoundary(low_mach_system(fluid), velocity, pressure), std::invalid_argument);
  ViscousBoundary ends(acoustic_system(fluid), velocity, pressure);
  EXPECT_THROW(ends.advance(TimeStep::theta_rule(1, 1), Vector<double>(2)), std::logic_error);

  Triangulation<1> mesh;
  GridGenerator::subdivided_hyper_cube(mesh, 2);
  DoFHandler<1> dofs(mesh);
  dofs.distribute_dofs(FESystem<1>(FE_Q<1>(1), 2));
  EXPECT_THROW(ends.start(dofs, Vector<double>(5)), std::invalid_argument);
  ends.start(dofs, Vector<double>(6));
  FEFaceValues<1> inner(dofs.get_fe(), QGauss<0>(1), update_values);
  inner.reinit(dofs.begin_active(), 1);
  Vector<double> rhs(4);
  EXPECT_THROW(ends.add_face_rhs(inner, TimeStep::theta_rule(1, 1), rhs), std::invalid_argument);
  EXPECT_THROW(ends.set_memory([](const auto &) { return std::vector<double>(3); }),
               std::invalid_argument);
}
} // namespace
} // namespace anechoic::testing::viscous_ends
