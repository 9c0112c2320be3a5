#include "assertions.h"
#include "exact_pulse.h"

#include <anechoic/assembly/open_boundary.h>
#include <anechoic/equations/flow_systems.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/work_stream.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include <gtest/gtest.h>

#include <iostream>

namespace anechoic::testing
{
namespace
{
using namespace dealii;

constexpr double gravity = 9.81;
constexpr double depth = 2;
const double speed = std::sqrt(gravity * depth);
const double current = 0.3 * speed;

/// A user's solver for the linearised equations of (h u, h) in y > 0, with a wall at y = 0. Its
/// matrices are written out here, and it assembles in WorkStream's threads.
class Channel
{
public:
  Channel(FlowUnknown unknown, const LayerOptions &layer)
      : open(shallow_water_system<2>(gravity, depth, Point<2>(current, 0), unknown))
  {
    const double wave = gravity * depth;
    const std::array<double, 9> along_x{2 * current, 0, wave - current * current, 0, current, 0, 1,
                                        0,           0};
    const std::array<double, 9> along_y{0, current, 0, 0, 0, wave, 0, 1, 0};
    const std::array<double, 9> by_velocity{depth, 0, current, 0, depth, 0, 0, 0, 1};
    mass = unknown == FlowUnknown::velocity ? FullMatrix<double>(3, 3, by_velocity.data())
                                            : FullMatrix<double>(IdentityMatrix(3));
    for (int d = 0; d < 2; ++d)
      FullMatrix<double>(3, 3, (d == 0 ? along_x : along_y).data()).mmult(jacobians[d], mass);

    GridGenerator::subdivided_hyper_rectangle(triangulation, {12, 6}, {-1.5, 0}, {1.5, 1.5}, true);
    dof_handler.distribute_dofs(fe);
    solution.reinit(dof_handler.n_dofs());
    for_each_node(
        [&](types::global_dof_index i, unsigned int component, const Point<2> &x)
        {
          const double h = depth + std::exp2(-16 * x.square());
          solution[i] =
              std::array{current * (unknown == FlowUnknown::velocity ? 1 : h), 0., h}[component];
        });
    open.add_layers_around({-1, -1}, {1, 1}, 0.5, layer);
    open.start(mapping, dof_handler, quadrature, solution);

    DynamicSparsityPattern couplings(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, couplings);
    sparsity.copy_from(couplings);
    mass_matrix.reinit(sparsity);
    system_matrix.reinit(sparsity);
    assemble(true);
    inverse.initialize(system_matrix);
  }

  /// Of the elevation at the nodes in the region, from when an echo can be there.
  double largest_error()
  {
    const History exact = exact_pulse(2, {{current / speed, 0, 0}});
    double largest = 0;
    for (int n = 1; n <= 160; ++n)
    {
      assemble(false);
      inverse.solve(rhs);
      solution.sadd(-1, 2, rhs);
      open.advance(step, solution);
      if (n < 100 || n % 10 != 0)
        continue;
      const Field elevation = exact(0.025 * n);
      for_each_node(
          [&](types::global_dof_index i, unsigned int component, const Point<2> &x)
          {
            if (component == 2 && std::abs(x[0]) <= 1 && x[1] <= 1)
              largest =
                  larger(largest, std::abs(solution[i] - depth - elevation({{x[0], x[1], 0}})));
          });
    }
    std::cout << largest << '\n';
    return largest;
  }

private:
  struct Local
  {
    DoFHandler<2>::active_cell_iterator cell;
    FullMatrix<double> mass{0};
    FullMatrix<double> matrix{0};
    Vector<double> rhs;
  };

  template <typename Visit>
  void for_each_node(const Visit &visit) const
  {
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      cell->get_dof_indices(indices);
      for (unsigned int i = 0; i < indices.size(); ++i)
        visit(indices[i], fe.system_to_component_index(i).first,
              mapping.transform_unit_to_real_cell(cell, fe.unit_support_point(i)));
    }
  }

  void add_matrices(Local &local) const
  {
    FEValues<2> values(mapping, fe, quadrature,
                       update_values | update_gradients | update_JxW_values |
                           open.cell_update_flags());
    values.reinit(local.cell);
    local.mass = local.matrix = FullMatrix<double>(fe.n_dofs_per_cell());
    for (const unsigned int i : values.dof_indices())
      for (const unsigned int j : values.dof_indices())
        for (const unsigned int q : values.quadrature_point_indices())
        {
          const TableIndices<2> entry(fe.system_to_component_index(i).first,
                                      fe.system_to_component_index(j).first);
          const double tested = values.shape_value(i, q) * values.JxW(q);
          local.mass(i, j) += 2 / step.length() * tested * mass(entry) * values.shape_value(j, q);
          local.matrix(i, j) += tested * (Point<2>(jacobians[0](entry), jacobians[1](entry)) *
                                          values.shape_grad(j, q));
        }
    local.matrix.add(1, local.mass);
    open.add_cell_matrix(values, step, local.matrix);
  }

  void assemble(bool with_matrices)
  {
    rhs.reinit(solution.size());
    mass_matrix.vmult(rhs, solution);
    const auto worker = [&](const DoFHandler<2>::active_cell_iterator &cell, int &, Local &local)
    {
      local.cell = cell;
      local.rhs.reinit(fe.n_dofs_per_cell());
      if (with_matrices)
        add_matrices(local);
      open.add_cell_rhs(cell, step, local.rhs);
      for (const unsigned int face : cell->face_indices())
        if (cell->at_boundary(face))
        {
          const ConditionOptions condition{face == 2 ? ConditionForm::wall
                                                     : ConditionForm::characteristic};
          FEFaceValues<2> values(mapping, fe, QGauss<1>(7), open.face_update_flags());
          values.reinit(cell, face);
          open.add_face_rhs(values, step, local.rhs, condition);
          if (with_matrices)
            open.add_face_matrix(values, step, local.matrix, condition);
        }
    };
    const auto copier = [&](const Local &local)
    {
      local.cell->distribute_local_to_global(local.rhs, rhs);
      if (!with_matrices)
        return;
      local.cell->distribute_local_to_global(local.mass, mass_matrix);
      local.cell->distribute_local_to_global(local.matrix, system_matrix);
    };
    WorkStream::run(dof_handler.begin_active(), dof_handler.end(), worker, copier, 0, Local());
  }

  FullMatrix<double> mass;
  std::array<FullMatrix<double>, 2> jacobians{FullMatrix<double>(3), FullMatrix<double>(3)};
  Triangulation<2> triangulation;
  const MappingQ<2> mapping{1};
  const FESystem<2> fe{FE_Q<2>(5), 2, FE_Q<2>(4), 1};
  const QGauss<2> quadrature{7};
  DoFHandler<2> dof_handler{triangulation};
  OpenBoundary<2> open;
  const TimeStep step = TimeStep::theta_rule(0.025 / speed, 0.5).with_mean_as_unknown();
  SparsityPattern sparsity;
  SparseMatrix<double> mass_matrix;
  SparseMatrix<double> system_matrix;
  SparseDirectUMFPACK inverse;
  Vector<double> solution;
  Vector<double> rhs;
};

TEST(OpenBoundary, LetsWaterWavesLeaveOnACurrent)
{
  MultithreadInfo::set_thread_limit(2);
  const double with_pml = Channel(FlowUnknown::discharge, {}).largest_error();
  // The discharge interpolates the hump at other nodes than the depth does.
  EXPECT_NEAR(Channel(FlowUnknown::velocity, {}).largest_error(), with_pml, 1e-3 * with_pml);
  EXPECT_LT(with_pml, 0.05 * Channel(FlowUnknown::discharge, {LayerModel::al2}).largest_error());
  MultithreadInfo::set_thread_limit(1);
}
} // namespace
} // namespace anechoic::testing
