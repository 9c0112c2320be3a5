// step-6, step-12 and the tank measure what this layer reflects.

#include <anechoic/assembly/free_surface_layer.h>
#include <anechoic/equations/steep_waves.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>

#include <gtest/gtest.h>

namespace anechoic::testing
{
namespace
{
using Layer = FreeSurfaceLayer<3>;
using Velocity = Layer::Velocity;

/// The unit cube, in a layer with K = 2 over a depth of 4.
class FreeSurfaceCell : public ::testing::Test
{
protected:
  FreeSurfaceCell()
  {
    dealii::GridGenerator::hyper_cube(triangulation);
    values.reinit(triangulation.begin_active());
  }

  static Layer make_layer(const FreeSurfaceFlow &flow, bool damps_incoming_only = false)
  {
    Layer layer(flow);
    layer.add_layer(LayerSurface<3>::plane({}, {{1, 0, 0}}), 1, 3, 4,
                    {2 / LinearWaterWave(3, 4, flow.gravity).phase_speed(),
                     DampingProfile::constant, true, damps_incoming_only});
    return layer;
  }

  /// The terms of the x momentum and of continuity, for u = (1, 0, 0) and a linear pressure.
  std::array<double, 2> integrals(const Layer &layer, double fraction, double at_bottom,
                                  double at_top, double time = 0) const
  {
    dealii::FullMatrix<double> matrix(fe.n_dofs_per_cell());
    dealii::Vector<double> rhs(fe.n_dofs_per_cell());
    layer.add_cell_terms(values, dealii::FEValuesExtractors::Vector(0),
                         dealii::FEValuesExtractors::Scalar(3), std::vector(8, fraction), time,
                         matrix, rhs);
    std::array<double, 4> sums{};
    for (const unsigned int i : values.dof_indices())
    {
      double &sum = sums[fe.system_to_component_index(i).first];
      sum -= rhs[i];
      for (const unsigned int j : values.dof_indices())
        sum += matrix(i, j) * std::array{1., 0., 0.,
                                         fe.unit_support_point(j)[2] == 0
                                             ? at_bottom
                                             : at_top}[fe.system_to_component_index(j).first];
    }
    return {sums[0], sums[3]};
  }

  dealii::Triangulation<3> triangulation;
  dealii::FESystem<3> fe{dealii::FE_Q<3>(1), 4};
  dealii::FEValues<3> values{fe, dealii::QGauss<3>(2),
                             dealii::update_values | dealii::update_quadrature_points |
                                 dealii::update_JxW_values};
};

TEST_F(FreeSurfaceCell, WeighsEachPhaseAndTakesEachKindOfPressure)
{
  // The head is 0.1 in each.
  for (const double fraction : {0., 0.3, 1.})
  {
    const auto total = integrals(make_layer({10, 1000, 1, 3, 1e5}), fraction, 131000, 121000);
    EXPECT_NEAR(total[0], 2 * (1 + 999 * fraction), 1e-9);
    EXPECT_NEAR(total[1], fraction * 2 * 0.1 / 4, 1e-12);
    const auto scaled = integrals(make_layer({10, 1, 1, 3, 0, false, 0.5, -1}), fraction, 1, 1);
    EXPECT_NEAR(scaled[0], 1, 1e-12);
    EXPECT_NEAR(scaled[1], -total[1], 1e-12);
  }
}

TEST_F(FreeSurfaceCell, TakesTheSameWaterFromTheLevelSetAsFromContinuity)
{
  // The head is 0.1 from the pressure, and 0.05 from the offset.
  const Layer layer = make_layer({10, 1000, 1, 0, 0, false});
  const dealii::FEValuesExtractors::Scalar last(3);
  const std::vector fractions(8, 0.3);
  dealii::FullMatrix<double> matrix(fe.n_dofs_per_cell());
  dealii::Vector<double> continuity(fe.n_dofs_per_cell());
  dealii::Vector<double> transport = continuity;
  dealii::Vector<double> solution = continuity;
  for (const unsigned int i : values.dof_indices())
    solution[i] = fe.system_to_component_index(i).first == 3 ? -1000 : 0;
  layer.add_cell_terms(values, dealii::FEValuesExtractors::Vector(0), last, fractions, 0, matrix,
                       continuity, std::vector(8, 0.05));
  matrix.vmult_add(continuity, solution);
  layer.add_level_set_terms(values, last, fractions,
                            std::vector(8, Layer::Reference{{}, layer.head({}, 1000) + 0.05}), 0, 1,
                            transport);
  EXPECT_NEAR(transport.mean_value() * transport.size(), -0.3 * 2 * 0.15 / 4, 1e-14);
  transport -= continuity;
  EXPECT_LT(transport.l2_norm(), 1e-14);
}

TEST_F(FreeSurfaceCell, InStortisFormDampsOnlyTheWaveThatReturns)
{
  // With u = 1, a long wave has the head sqrt(h / g) if it leaves, and minus that if it returns.
  const Layer layer = make_layer({10, 1, 1, 0, 0, false}, true);
  const double head = std::sqrt(0.4);
  const auto leaving = integrals(layer, 1, 10 * head, 10 * head);
  EXPECT_NEAR(leaving[0], 0, 1e-13);
  EXPECT_NEAR(leaving[1], 0, 1e-13);
  const auto returning = integrals(layer, 1, -10 * head, -10 * head);
  EXPECT_NEAR(returning[0], 2, 1e-13);
  EXPECT_NEAR(returning[1], -2 * head / 4, 1e-13);
  EXPECT_THROW(layer.terms_at({0.5, 0, 0}, 0), std::invalid_argument);
}

TEST_F(FreeSurfaceCell, TurnsAndDelaysAPlaneWave)
{
  const SolitaryWave solitary(0.2, 1);
  const auto wave =
      Layer({9.81, 1, 1, 5})
          .plane_wave(LayerSurface<3>::plane({{0, 3, 0}}, unit_vector<3>(1)), solitary, 0, 2);
  const LinearWaterWave::Motion motion = solitary.motion(-1, -0.5, -0.25);
  const Layer::Reference reference = wave({7, 4, 4.5}, 1.75);
  EXPECT_EQ(reference.head, motion.head);
  EXPECT_EQ(reference.velocity, Velocity({0, -motion.forward_velocity, motion.upward_velocity}));
}

TEST_F(FreeSurfaceCell, DrawsToAConstantAFunctionOrARunningMean)
{
  Layer layer = make_layer({10, 1, 1});
  const auto reference = [&](double time = 0)
  { return 1 - integrals(layer, 1, 0, 0, time)[0] / 2; };
  layer.set_reference_velocity(Velocity({0.3, 0, 0}));
  EXPECT_NEAR(reference(), 0.3, 1e-13);
  layer.set_reference_velocity(
      [](const Layer::Point &x, double t) {
        return Velocity({t * x[2], 0, 0});
      });
  EXPECT_NEAR(reference(4), 2, 1e-13);

  // A wave of period 1 on a current that sets in at the start.
  layer.set_running_mean(5);
  EXPECT_THROW(reference(), std::invalid_argument);
  layer.update_mean(values, std::vector<Velocity>(8), 0);
  for (int step = 1; step <= 1000; ++step)
    layer.update_mean(
        values, std::vector(8, Velocity({0.7 + std::cos(2 * M_PI * (step - 0.5) / 100), 0, 0})),
        0.01);
  EXPECT_NEAR(reference(), (0.7 + 1 / (1 + 100 * M_PI * M_PI)) * (1 - std::exp(-2)), 1e-5);
}

TEST_F(FreeSurfaceCell, KeepsItsMeanOverARestartAndForgetsThatOfReplacedCells)
{
  Layer first = make_layer({10, 1, 1});
  first.set_running_mean(5);
  Layer second = first;
  first.update_mean(values, std::vector(8, Velocity({0.4, 0, 0})), 0);
  const dealii::CellId cell = triangulation.begin()->id();
  const std::vector<Velocity> mean = first.mean_of(cell);
  second.set_mean(cell, mean);
  EXPECT_NEAR(integrals(second, 1, 0, 0)[0], 2 * (1 - 0.4), 1e-13);

  const std::array children{dealii::CellId("0_1:0"), dealii::CellId("0_2:73")};
  const dealii::CellId stranger("1_0:");
  second.set_mean(stranger, mean);
  for (const dealii::CellId &child : children)
    second.set_mean(child, mean);
  EXPECT_TRUE(second.mean_of(cell).empty());
  second.set_mean(cell, mean);
  for (const dealii::CellId &child : children)
    EXPECT_TRUE(second.mean_of(child).empty());
  EXPECT_EQ(second.mean_of(stranger), mean);
}

TEST_F(FreeSurfaceCell, MakesNoWindHighAboveAShortWave)
{
  const auto wave = make_layer({10, 1, 1})
                        .regular_wave(LayerSurface<3>::plane({}, unit_vector<3>(0)), 0.001, 0.2, 1);
  const double orbital_speed = 0.001 * 2 * M_PI / 0.2;
  EXPECT_NEAR(wave({0, 0, 0}, 7.03).velocity.norm(), orbital_speed, 1e-9);
  EXPECT_LT(wave({0, 0, 10}, 7.03).velocity.norm(), 3 * orbital_speed);
}
} // namespace
} // namespace anechoic::testing
