#include <anechoic/assembly/open_boundary.h>
#include <anechoic/equations/flow_systems.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

#include <gtest/gtest.h>

#include <fstream>

namespace anechoic::testing
{
namespace
{
constexpr int saved_step = 4;

/// A viscous PML in a flow, with corners, under BDF2 steps of growing length. The solution is
/// prescribed, so the memory is the whole state. The stored stream fixes every number here.
class ViscousRun
{
public:
  ViscousRun()
  {
    dealii::GridGenerator::subdivided_hyper_cube(triangulation, 3, -1.5, 1.5);
    dof_handler.distribute_dofs(fe);
    open.add_layers_around({-0.5, -0.5}, {0.5, 0.5}, 1);
    open.start(mapping, dof_handler, quadrature, solution_after(0));
  }

  void advance_to(int last_step)
  {
    for (; n_steps < last_step; ++n_steps)
      open.advance(next_step(), solution_after(n_steps + 1));
  }

  void load(std::istream &stream, int step)
  {
    open.load(stream);
    n_steps = step;
  }

  /// What the layers add to the right-hand side of the next step.
  dealii::Vector<double> rhs() const
  {
    dealii::Vector<double> sum(dof_handler.n_dofs());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      dealii::Vector<double> cell_rhs(fe.n_dofs_per_cell());
      open.add_cell_rhs(cell, next_step(), cell_rhs);
      cell->distribute_local_to_global(cell_rhs, sum);
    }
    return sum;
  }

  const OpenBoundary<2> &open_boundary() const { return open; }

private:
  TimeStep next_step() const
  {
    return n_steps == 0 ? TimeStep::theta_rule(0.1, 1) : TimeStep::bdf2(0.1 + 0.02 * n_steps);
  }

  dealii::Vector<double> solution_after(int step) const
  {
    dealii::Vector<double> solution(dof_handler.n_dofs());
    std::vector<dealii::types::global_dof_index> indices(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      cell->get_dof_indices(indices);
      for (unsigned int i = 0; i < indices.size(); ++i)
      {
        const auto x = mapping.transform_unit_to_real_cell(cell, fe.unit_support_point(i));
        solution[indices[i]] =
            std::sin(2 * x[0] + x[1] - 0.3 * step + fe.system_to_component_index(i).first);
      }
    }
    return solution;
  }

  dealii::Triangulation<2> triangulation;
  const dealii::MappingQ<2> mapping{1};
  const dealii::FESystem<2> fe{dealii::FE_Q<2>(2), 2, dealii::FE_Q<2>(1), 1};
  const dealii::QGauss<2> quadrature{3};
  dealii::DoFHandler<2> dof_handler{triangulation};
  OpenBoundary<2> open{low_mach_system<2>({1, 1.2, dealii::Point<2>(0.2, 0), 0.05})};
  int n_steps = 0;
};

TEST(Release010, ItsSavedMemoryGoesOnLikeAnUnbrokenRun)
{
  std::ifstream file(ANECHOIC_RELEASES "/0.1.0/viscous-pml.bin", std::ios::binary);
  ASSERT_TRUE(file.is_open());
  ViscousRun resumed;
  resumed.load(file, saved_step);
  EXPECT_EQ(file.peek(), std::ifstream::traits_type::eof());

  ViscousRun unbroken;
  for (int step = saved_step; step < saved_step + 4; ++step)
  {
    unbroken.advance_to(step);
    resumed.advance_to(step);
    dealii::Vector<double> difference = unbroken.rhs();
    const double size = difference.linfty_norm();
    difference -= resumed.rhs();
    EXPECT_GT(size, 0.1);
    EXPECT_LT(difference.linfty_norm(), 1e-12 * size) << "after step " << step;
  }
}
} // namespace
} // namespace anechoic::testing
