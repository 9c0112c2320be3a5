#include <anechoic/assembly/explicit_layer.h>
#include <anechoic/assembly/implicit_layer.h>
#include <anechoic/assembly/wave_boundary.h>
#include <anechoic/equations/euler.h>
#include <anechoic/grid/grow_layers.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/vector.h>

#include <gtest/gtest.h>

#include <fstream>

namespace anechoic::testing
{
namespace
{
/// A grown layer round a square, with a prescribed solution, so that the memory is the whole state.
/// The stored streams fix every number here.
struct PrescribedRun
{
  using Values = dealii::Vector<double>;

  explicit PrescribedRun(const dealii::FiniteElement<2> &fe)
  {
    dealii::GridGenerator::hyper_cube(triangulation);
    Absorber absorber{LayerModel::pml, 1, 2};
    absorber.frequency_shift = 0.1;
    layers = grow_layers(triangulation, {0}, absorber);
    dof_handler.distribute_dofs(fe);
  }

  Values solution_after(double step) const
  {
    const dealii::FiniteElement<2> &fe = dof_handler.get_fe();
    Values solution(dof_handler.n_dofs());
    std::vector<dealii::types::global_dof_index> indices(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      cell->get_dof_indices(indices);
      for (unsigned int i = 0; i < indices.size(); ++i)
      {
        const auto x = mapping.transform_unit_to_real_cell(cell, fe.unit_support_point(i));
        const unsigned int c = fe.system_to_component_index(i).first;
        solution[indices[i]] = gas.far_state()[c] + 0.1 * std::sin(2 * x[0] + x[1] - step + c);
      }
    }
    return solution;
  }

  dealii::Triangulation<2> triangulation;
  Layers<2> layers;
  const dealii::MappingQ<2> mapping{1};
  const dealii::QGauss<2> quadrature{2};
  dealii::DoFHandler<2> dof_handler{triangulation};
  const ConservationLaw<2> gas = IdealGas<2>().law(1, dealii::Point<2>(0.3, 0), 1);
};

/// In each of these, take_step() returns what the layer has added to the right-hand side.
struct StoredWaveRun : PrescribedRun
{
  StoredWaveRun() : PrescribedRun(dealii::FE_Q<2>(1))
  {
    layer.start(mapping, dof_handler, quadrature, solution_after(0));
  }

  Values take_step(int number)
  {
    const WaveStep step = WaveStep::newmark(0.1);
    Values sum(dof_handler.n_dofs());
    layer.vmult_add(step, sum, solution_after(0));
    layer.add_to_rhs(step, sum);
    layer.advance(step, solution_after(number + 1), solution_after(number + 2),
                  solution_after(number + 3));
    return sum;
  }

  WaveBoundary<2> layer{layers, 1};
};

/// FE_DGQ elements get the fast kernels, whose memory has another layout.
template <typename Element>
struct StoredExplicitRun : PrescribedRun
{
  StoredExplicitRun() : PrescribedRun(dealii::FESystem<2>(Element(1), 4))
  {
    layer.start(mapping, dof_handler, quadrature);
  }

  Values take_step(int number)
  {
    Values sum(dof_handler.n_dofs());
    layer.begin_step(0.05);
    for (const double stage : {0., 1., 0.5})
      layer.add_to_residual(solution_after(number + stage), sum);
    return sum;
  }

  ExplicitLayer<2> layer{layers, gas, dealii::TimeStepping::SSP_THIRD_ORDER};
};

struct StoredImplicitRun : PrescribedRun
{
  StoredImplicitRun() : PrescribedRun(dealii::FESystem<2>(dealii::FE_Q<2>(1), 4))
  {
    layer.start(mapping, dof_handler, quadrature, solution_after(0));
  }

  Values take_step(int number)
  {
    const TimeStep step =
        number == 0 ? TimeStep::theta_rule(0.1, 1) : TimeStep::bdf2(0.1 + 0.02 * number);
    Values sum(dof_handler.n_dofs());
    for (const double iterate : {0.5, 1.})
      layer.add_to_rhs(step, solution_after(number), solution_after(number + iterate), sum);
    layer.advance(step, solution_after(number + 1));
    return sum;
  }

  ImplicitLayer<2> layer{layers, gas};
};

constexpr int n_stored_steps = 4;

template <typename Run>
void expect_resumed_from(const std::string &name)
{
  SCOPED_TRACE(name);
  Run unbroken;
  for (int step = 0; step < n_stored_steps; ++step)
    unbroken.take_step(step);

  std::ifstream file(ANECHOIC_RELEASES "/0.2.0/" + name, std::ios::binary);
  ASSERT_TRUE(file.is_open());
  Run resumed;
  resumed.layer.load(file);
  EXPECT_EQ(file.peek(), std::ifstream::traits_type::eof());
  for (int step = n_stored_steps; step < n_stored_steps + 3; ++step)
  {
    dealii::Vector<double> difference = unbroken.take_step(step);
    const double size = difference.linfty_norm();
    difference -= resumed.take_step(step);
    EXPECT_GT(size, 1e-3);
    EXPECT_LT(difference.linfty_norm(), 1e-9 * size) << "in step " << step;
  }
}

TEST(Release020, ItsSavedMemoriesGoOnLikeUnbrokenRuns)
{
  expect_resumed_from<StoredWaveRun>("wave-boundary.bin");
  expect_resumed_from<StoredExplicitRun<dealii::FE_DGQ<2>>>("explicit-discontinuous.bin");
  expect_resumed_from<StoredExplicitRun<dealii::FE_Q<2>>>("explicit-continuous.bin");
  expect_resumed_from<StoredImplicitRun>("implicit.bin");
}
} // namespace
} // namespace anechoic::testing
