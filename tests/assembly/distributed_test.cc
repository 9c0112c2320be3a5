#include <anechoic/assembly/open_boundary.h>
#include <anechoic/base/deal_ii_versions.h>
#include <anechoic/equations/flow_systems.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/trilinos_vector.h>

#include <gtest/gtest.h>

namespace anechoic
{
namespace
{
using namespace dealii;

/// Feeds a made-up solution to a viscous PML while the mesh is refined in part, and returns a
/// weighted sum of all the right-hand sides. The element has an extra component, and its pressure
/// comes first; the DoFs are numbered by blocks.
double fingerprint(Triangulation<2> &triangulation)
{
  GridGenerator::hyper_cube(triangulation, -1.5, 1.5);
  triangulation.refine_global(3);
  const FESystem<2> fe(FE_Q<2>(1), 2, FE_Q<2>(2), 2);
  const MappingQ<2> mapping(1);
  const QGauss<2> quadrature(3);
  DoFHandler<2> dof_handler(triangulation);
  dof_handler.distribute_dofs(fe);
  DoFRenumbering::component_wise(dof_handler);

  const auto solution = [&](double time)
  {
    TrilinosWrappers::MPI::Vector vector(dof_handler.locally_owned_dofs(),
                                         communicator_of(triangulation));
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
      for (unsigned int i = 0; i < indices.size() && cell->is_locally_owned(); ++i)
      {
        cell->get_dof_indices(indices);
        const Point<2> x = mapping.transform_unit_to_real_cell(cell, fe.unit_support_point(i));
        if (dof_handler.locally_owned_dofs().is_element(indices[i]))
          vector[indices[i]] =
              std::sin(x[0] + 2 * x[1] - time + fe.system_to_component_index(i).first);
      }
    vector.compress(VectorOperation::insert);
    return vector;
  };

  OpenBoundary<2> open(low_mach_system<2>({1, 1, Point<2>(0.2, 0), 0.1}),
                       FEValuesExtractors::Vector(2), FEValuesExtractors::Scalar(0));
  open.add_layers_around({-1, -1}, {1, 1}, 0.5);
  open.start(mapping, dof_handler, quadrature, solution(0));
  EXPECT_THROW(open.advance(TimeStep::bdf2(0.1), solution(0.1)), std::logic_error);
  open.advance(TimeStep::theta_rule(0.1, 1), solution(0.1));
  open.advance(TimeStep::bdf2(0.2), solution(0.3));

  for (const auto &cell : triangulation.active_cell_iterators())
    if (cell->is_locally_owned() && cell->center()[0] + cell->center()[1] > 0.5)
      cell->set_refine_flag();
  triangulation.prepare_coarsening_and_refinement();
  open.prepare_for_mesh_change();
  triangulation.execute_coarsening_and_refinement();
  dof_handler.distribute_dofs(fe);
  DoFRenumbering::component_wise(dof_handler);
  open.finish_mesh_change(mapping);
  open.advance(TimeStep::bdf2(0.1), solution(0.4));

  double sum = 0;
  FEValues<2> fe_values(mapping, fe, quadrature, open.cell_update_flags());
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
    {
      Vector<double> rhs(fe.n_dofs_per_cell());
      fe_values.reinit(cell);
      open.add_cell_rhs(fe_values, TimeStep::bdf2(0.1), rhs);
      sum += (4 + cell->center()[0] + cell->center()[1] / 2) * rhs.l2_norm();
    }
  return Utilities::MPI::sum(sum, communicator_of(triangulation));
}

TEST(DistributedMemory, FollowsRefinementAndRepartitioningAsInSerial)
{
  Triangulation<2> serial;
  parallel::distributed::Triangulation<2> distributed(MPI_COMM_WORLD);
  const double expected = fingerprint(serial);
  EXPECT_GT(expected, 1);
  EXPECT_NEAR(fingerprint(distributed), expected, 1e-12 * expected);
}
} // namespace
} // namespace anechoic
