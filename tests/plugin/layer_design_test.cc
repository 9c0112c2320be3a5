#include "regions.h"

#include <anechoic/absorbers/reflection.h>
#include <anechoic/assembly/layer_options.h>
#include <anechoic/design/design_layer.h>
#include <anechoic/equations/conservation_law.h>
#include <anechoic/equations/flow_systems.h>

#include <deal.II/base/parameter_handler.h>

namespace anechoic::testing
{
namespace
{
using namespace dealii;
using ::testing::HasSubstr;

TEST(LayerDesign, PredictsTheSecondOrderSchemeAsTheTheoryDoes)
{
  // Fine cells give exp(-2 S cos(angle)) before a wall or a fixed pressure.
  ReflectionModel<2> model(acoustic_system<2>({340, 1.2}), Point<2>(1, 0), Point<2>(0, 1),
                           {SpaceScheme::second_order, 6, 0.1});
  Absorber layer = plain_pml(1, 10, 2, 0);
  for (const ConditionForm form : {ConditionForm::wall, ConditionForm::fixed_pressure})
  {
    layer.condition.form = form;
    EXPECT_NEAR(model.reflection(layer, {300, 1}), std::exp(-4 * std::cos(1)), 1e-6);
  }
  EXPECT_NEAR(model.reflection({}, {300, 1}), std::pow(std::tan(0.5), 2), 1e-6);
}

TEST(LayerDesign, EasesTheStrengthAlongAFlow)
{
  ReflectionModel<2> model(acoustic_system<2>({1, 1, Point<2>(0.6, 0)}), Point<2>(1, 0),
                           Point<2>(0, 1));
  Absorber layer = LayerOptions{LayerModel::pml, 1e-3}.absorber(1);
  layer.condition.form = ConditionForm::fixed_pressure;
  layer.is_eased_along_flow = true;
  EXPECT_NEAR(model.reflection(layer, {1, 0}), 1e-3, 1e-7);
}

TEST(LayerDesign, MeetsItsTargetBetweenTheWavesThatItTried)
{
  const CaughtWarnings warnings;
  for (const double mach : {0., 0.2, 0.85})
    for (const SpaceScheme scheme :
         {SpaceScheme::collocation, SpaceScheme::taylor_hood, SpaceScheme::exact})
    {
      if (scheme == SpaceScheme::taylor_hood && mach > 0.5)
        continue;
      const Fluid<2> fluid{340, 1.2, Point<2>(0, 340 * mach)};
      const auto system =
          scheme == SpaceScheme::taylor_hood ? low_mach_system(fluid) : acoustic_system(fluid);
      const LayerDesign layer =
          design_layer(system, {scheme, 4, 0.1}, {50, 300 * (1 - mach) + 10}, 1e-4);
      EXPECT_LE(layer.predicted_reflection, 1e-4);
      EXPECT_NEAR(layer.width, 0.1 * layer.cells, 1e-12);
      EXPECT_LT(layer.cells, 16);
      ReflectionModel<2> side(system, Point<2>(1, 0), Point<2>(0, 1), {scheme, 4, 0.1});
      for (const double angle : {-0.9, 0.2, 0.9})
        EXPECT_LT(side.reflection(layer, {53, angle}), 1e-4);
    }
  EXPECT_EQ(warnings.text, "");
}

TEST(LayerDesign, DoesNotDependOnTheOrderOfTheUnknowns)
{
  const CaughtWarnings warnings;
  for (const double flow : {0., 0.3})
  {
    const ConservationLaw<2> pressure_first(
        [flow](const std::array<double, 3> &w)
        {
          return std::array{Point<2>(flow * w[0] + w[1], w[2]), Point<2>(flow * w[1] + w[0], 0),
                            Point<2>(flow * w[2], w[0])};
        },
        std::array<double, 3>{});
    const auto design = [](const HyperbolicSystem<2> &system) {
      return design_layer(system, {SpaceScheme::collocation, 3, 0.1}, {0.2, 2}, 1e-4);
    };
    const LayerDesign found = design(pressure_first.linearized());
    const LayerDesign expected = design(acoustic_system<2>({1, 1, Point<2>(flow, 0)}));
    EXPECT_EQ(found.cells, expected.cells);
    EXPECT_NEAR(found.predicted_reflection, expected.predicted_reflection, 1e-8);
  }
  EXPECT_EQ(warnings.text, "");
}

TEST(LayerDesign, ServesASolidInSiUnits)
{
  const double lambda = 1e11;
  const double mu = 8e10;
  const double rho = 7800;
  // The stresses xx, yy and xy, and then the velocity.
  const ConservationLaw<2> steel(
      [=](const Tensor<1, 5> &w)
      {
        return std::array{-Point<2>((lambda + 2 * mu) * w[3], lambda * w[4]),
                          -Point<2>(lambda * w[3], (lambda + 2 * mu) * w[4]),
                          -Point<2>(mu * w[4], mu * w[3]), -Point<2>(w[0] / rho, w[2] / rho),
                          -Point<2>(w[2] / rho, w[1] / rho)};
      },
      Tensor<1, 5>());
  ReflectionModel<2> model(steel.linearized(), Point<2>(1, 0), Point<2>(0, 1));
  EXPECT_NEAR(model.reflection({}, {1000, 0}), 0, 1e-6);
  const CaughtWarnings warnings;
  const NormalDiscretization cells{SpaceScheme::collocation, 4, 0.5};
  const LayerDesign design = design_layer(steel.linearized(), cells, {200, 2000}, 1e-4);
  EXPECT_EQ(warnings.text, "");
  EXPECT_LE(design.cells, design_layer({std::sqrt(mu / rho), std::sqrt((lambda + 2 * mu) / rho)},
                                       cells, {200, 2000}, 1e-4)
                              .cells);
  EXPECT_GT(model.reflection(plain_pml(1, 1, 0), {1000, 1}), 0.01);
}

TEST(LayerDesign, WarnsOfAStopBandOfContinuousElements)
{
  const CaughtWarnings warnings;
  const LayerDesign clear = design_layer(1., {SpaceScheme::second_order, 3, 0.4}, {1, 1}, 1e-4);
  EXPECT_EQ(warnings.text, "");
  const LayerDesign stopped = design_layer(1., {SpaceScheme::second_order, 3, 0.5}, {1, 1}, 1e-4);
  EXPECT_THAT(warnings.text, HasSubstr("half wavelengths"));
  EXPECT_GT(stopped.predicted_reflection, 1e-4);
  EXPECT_NEAR(stopped.strength, clear.strength, 0.3 * clear.strength);
}

TEST(LayerDesign, TakesItsGoalFromAParameterHandler)
{
  LayerGoal goal{{1, 2}};
  ParameterHandler handler;
  handler.enter_subsection("Layer");
  goal.add_parameters(handler);
  handler.leave_subsection();
  EXPECT_FALSE(goal.width || goal.cells || goal.strength || goal.frequency_shift || goal.profile);
  handler.parse_input_from_string("subsection Layer\n set Width = 0.7\n set Design angle = 0\n"
                                  "set Frequency shift = 0\n set Profile = cubic\n"
                                  "set Target reflection = 1e-3\n set Vortex radius = 0.2\n end");
  const LayerDesign layer = design_layer(1., {SpaceScheme::second_order, 4, 0.1}, goal);
  EXPECT_EQ(layer.width, 0.7);
  EXPECT_EQ(layer.profile, DampingProfile::cubic);
  EXPECT_NEAR(layer.predicted_reflection, std::exp(-2 * layer.strength), 1e-5);
  EXPECT_NEAR(layer.buffer, 1.1, 1e-12);
}

TEST(LayerDesign, SaysWhyATargetIsOutOfReach)
{
  const CaughtWarnings warnings;
  EXPECT_GT(
      design_layer(1., {SpaceScheme::second_order, 1, 0.3}, {0.1, 1.5}, 1e-9).predicted_reflection,
      1e-9);
  EXPECT_THAT(warnings.text, HasSubstr("2.222 nodes a wavelength"));
  LayerGoal thin{{0.1, 1}};
  thin.cells = 1;
  design_layer(1., {SpaceScheme::second_order, 2, 0.1}, thin);
  EXPECT_THAT(warnings.text, HasSubstr("Leave its width, cells"));
  const auto complaint = [](const NormalDiscretization &cells, const FrequencyBand &band)
  { return complaint_of([&] { design_layer(1., cells, band, 1e-3); }); };
  EXPECT_THAT(complaint({SpaceScheme::second_order, 2, 0.1}, {0, 1}), HasSubstr("For a pulse"));
  EXPECT_THAT(complaint({}, {1, 1}), HasSubstr("degree and cell size"));
  EXPECT_EQ(complaint({SpaceScheme::collocation, 0, 0.01}, {1, 2}), "");
  const ConservationLaw<2> advection(
      [](const Tensor<1, 1> &w) { return std::array{Point<2>(w[0], 0)}; }, Tensor<1, 1>());
  EXPECT_THAT(
      complaint_of(
          [&] {
            design_layer(advection.linearized(), {SpaceScheme::collocation, 2, 0.1}, {1, 2}, 1e-3);
          }),
      HasSubstr("Give it no PML"));
}
} // namespace
} // namespace anechoic::testing
