#include "gas_solver.h"

#include <anechoic/design/design_layer.h>
#include <anechoic/equations/euler.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/vector.h>

namespace anechoic::testing
{
namespace
{
using namespace dealii;
using ::testing::HasSubstr;

/// The largest error from when the pulse has left until its echo would have crossed the region.
template <int dim>
double late_gas_error(const GasCase &settings, double from = 2.6)
{
  GasSolver<dim> solver(settings);
  const History exact = exact_pulse(dim, {{settings.mach, 0, 0}});
  double largest = 0;
  for (int i = 0; i < 6; ++i)
  {
    solver.advance_to(from + 0.2 * i);
    largest = std::max(largest, solver.distance_from(exact(from + 0.2 * i)));
  }
  std::cout << "error " << largest << '\n';
  return largest;
}

TEST(ConservationLaw, FindsTheWaveSpeedsOfAirInSiUnits)
{
  for (const double speed : {0., 1e-3, 50.})
  {
    const auto modes = IdealGas<3>()
                           .law(1.2, speed * Point<3>(0.6, 0, 0.8), 1e5)
                           .linearized()
                           .modes(Point<3>(1, 0, 0));
    const double c = std::sqrt(1.4e5 / 1.2);
    ASSERT_EQ(modes.size(), 3);
    for (int i = 0; i < 3; ++i)
      EXPECT_NEAR(modes[i].speed, 0.6 * speed + (i - 1) * c, 1e-8 * c);
  }
  const ConservationLaw<2> vacuum([](const auto &w) { return IdealGas<2>().flux(w); },
                                  Tensor<1, 4>());
  EXPECT_THAT(complaint_of([&] { vacuum.linearized(); }), HasSubstr("not finite"));
}

TEST(RungeKuttaScheme, HasTheOrderOfEachForm)
{
  // Each order adds a term of the exponential to b A^k 1.
  const auto linear_order = [](const RungeKuttaScheme &scheme)
  {
    std::vector<double> powers(scheme.n_stages() + 1, 1);
    for (int order = 0;; ++order)
    {
      for (unsigned int i = powers.size(); i-- > 0;)
      {
        powers[i] = 0;
        for (unsigned int j = 0; j < i; ++j)
          powers[i] += scheme.weight(i, j) * powers[j];
      }
      if (std::abs(powers.back() * std::tgamma(order + 2) - 1) > 1e-10)
        return order;
    }
  };
  EXPECT_EQ(linear_order(TimeStepping::FORWARD_EULER), 1);
  EXPECT_EQ(linear_order(TimeStepping::RK_THIRD_ORDER), 3);
  EXPECT_EQ(linear_order(TimeStepping::SSP_THIRD_ORDER), 3);
  EXPECT_EQ(linear_order(TimeStepping::LOW_STORAGE_RK_STAGE5_ORDER4), 4);
  EXPECT_EQ(linear_order(RungeKuttaScheme::williamson({0, -5. / 9, -153. / 128},
                                                      {1. / 3, 15. / 16, 8. / 15})),
            3);
  EXPECT_NEAR(RungeKuttaScheme(TimeStepping::RK_CLASSIC_FOURTH_ORDER).largest_stable_decay(), 2.785,
              0.01);
  EXPECT_THROW(RungeKuttaScheme({{0.5}}, {1}), std::invalid_argument);
  EXPECT_THROW(RungeKuttaScheme({{}, {1}}, {1, 1}), std::invalid_argument);
  EXPECT_THROW(RungeKuttaScheme{TimeStepping::BACKWARD_EULER}, std::invalid_argument);
}

TEST(ExplicitLayer, LetsThePulseLeaveABox)
{
  GasCase settings;
  settings.time_step = 0.00625;
  EXPECT_LT(late_gas_error<2>(settings), 2e-5);
  settings.layer.strength = 0;
  EXPECT_GT(late_gas_error<2>(settings), 2e-3);
}

TEST(ExplicitLayer, MeetsTheTargetOfItsDesignInAFlow)
{
  GasCase settings{Outline::box};
  settings.mach = 0.5;
  settings.time_step = 0.005;
  const CaughtWarnings warnings;
  settings.layer = design_layer(IdealGas<2>().law(1, Point<2>(0.5, 0), 1 / 1.4).linearized(),
                                {SpaceScheme::collocation, 5, 0.25}, {0.25, 1.2}, 1e-3);
  EXPECT_EQ(warnings.text, "");
  std::cout << settings.layer.cells << " cells\n";
  // The pulse arrives with an amplitude of 0.1 or more.
  EXPECT_LT(late_gas_error<2>(settings), 1e-4);
}

TEST(ExplicitLayer, LetsThePulseLeaveCurvedRegions)
{
  EXPECT_LT(late_gas_error<2>({Outline::part_of_ball, 2, 5, plain_pml(0.75, 3, 7), 0.004}), 1e-5);
  EXPECT_LT(late_gas_error<2>({Outline::hexagon, 1, 6, plain_pml(0.75, 2, 6), 0.00625}), 1e-5);
}

TEST(ExplicitLayer, LetsThePulseLeaveIn3D)
{
  EXPECT_LT(late_gas_error<3>({Outline::part_of_box, 1, 4, plain_pml(0.8, 2, 4.5), 0.0125}), 5e-4);
  EXPECT_LT(late_gas_error<3>({Outline::part_of_ball, 1, 4, plain_pml(0.8, 2, 4.5), 0.008}, 2.2),
            5e-4);
}

TEST(ExplicitLayer, ServesOtherElementsAndMeshes)
{
  GasCase settings{Outline::part_of_box, 2, 3, plain_pml(0.75, 3, 5), 0.008};
  settings.adds_to_rate = true;
  settings.has_hanging_nodes = true;
  EXPECT_LT(late_gas_error<2>(settings), 1e-3);
  settings = {Outline::part_of_box, 2, 6, plain_pml(0.75, 3, 5), 0.0125};
  settings.element = GasElement::continuous;
  EXPECT_LT(late_gas_error<2>(settings), 1e-3);
  EXPECT_LT(late_gas_error<2>({Outline::simplex_disc, 2, 2, plain_pml(0.9, 3, 4), 0.0125}), 2e-3);
}

TEST(ExplicitLayer, MatchesASideThatItKnowsByItsFlux)
{
  const CaughtWarnings warnings;
  GasCase settings;
  settings.has_walls_as_sides = true;
  settings.time_step = 0.00625;
  EXPECT_LT(late_gas_error<2>(settings), 2e-5);
  settings = {Outline::part_of_box, 2, 3, plain_pml(0.75, 3, 5), 0.008};
  settings.has_walls_as_sides = settings.has_hanging_nodes = true;
  EXPECT_LT(late_gas_error<2>(settings), 1e-3);
  settings = {Outline::part_of_box, 1, 4, plain_pml(0.8, 2, 4.5), 0.0125};
  settings.has_walls_as_sides = true;
  EXPECT_LT(late_gas_error<3>(settings), 5e-4);
  EXPECT_EQ(warnings.text, "");
}

TEST(ExplicitLayer, GivesTheSameForAnotherBasisAndForTheRate)
{
  GasCase settings{Outline::part_of_ball, 1, 3, plain_pml(0.8, 2, 4), 0.02};
  settings.amplitude = 0.05;
  GasSolver<2> nodal(settings);
  settings.element = GasElement::legendre;
  settings.adds_to_rate = true;
  GasSolver<2> modal(settings);
  nodal.advance_to(3);
  modal.advance_to(3);
  EXPECT_LT(modal.distance_from(nodal.field()), 1e-8);
}

/// The largest error of the pressure over the vortex's own dip.
double vortex_error(double speed)
{
  GasCase settings{Outline::box, 2, 4, plain_pml(0.5, 2, 4, 0.05), 0.01, 0.2};
  settings.vortex_speed = speed;
  settings.amplitude = 1.359 * speed * speed;
  GasSolver<2> solver(settings);
  settings.extension = 12;
  GasSolver<2> longer(settings);
  double largest = 0;
  for (int time = 1; time <= 15; ++time)
  {
    solver.advance_to(time);
    longer.advance_to(time);
    largest = std::max(largest, solver.distance_from(longer.field()));
  }
  std::cout << "vortex " << largest << '\n';
  return largest;
}

TEST(ExplicitLayer, LetsAVortexLeave)
{
  EXPECT_LT(vortex_error(0.05), 0.01);
}

TEST(ExplicitLayer, LetsAVortexWithBackflowLeaveInALongRun)
{
  EXPECT_LT(vortex_error(0.3), 0.01);
}

template <int dim>
void expect_no_gas_growth(GasCase settings, double time)
{
  settings.starts_with_noise = true;
  GasSolver<dim> solver(settings);
  const double start = solver.norm();
  solver.advance_to(time / 2);
  const double halfway = solver.norm();
  solver.advance_to(time);
  std::cout << "norms " << halfway / start << ' ' << solver.norm() / start << '\n';
  EXPECT_LT(solver.norm(), start);
  EXPECT_LT(solver.norm(), 1.1 * halfway);
}

void expect_no_gas_growth_anywhere(double time)
{
  const Absorber layer = plain_pml(1, 2, 4.5);
  for (const Outline outline : {Outline::box, Outline::ball, Outline::ellipse, Outline::hexagon,
                                Outline::triangle, Outline::nozzle})
  {
    SCOPED_TRACE(static_cast<int>(outline));
    expect_no_gas_growth<2>({outline, 1, 3, layer, 0.02}, time);
  }
  GasCase in_flow{Outline::box, 1, 3, layer, 0.02, 0.4};
  in_flow.amplitude = 0.01;
  expect_no_gas_growth<2>(in_flow, time);
  in_flow.has_bare_inflow = true;
  expect_no_gas_growth<2>(in_flow, time);
  for (const Outline outline : {Outline::part_of_box, Outline::part_of_ball})
    expect_no_gas_growth<3>({outline, 1, 2, plain_pml(1, 2, 3), 0.025}, time / 2);
}

TEST(ExplicitLayer, NoiseDoesNotGrow)
{
  expect_no_gas_growth_anywhere(30);
}

TEST(ExplicitLayer, NoiseDoesNotGrowInALongRun)
{
  expect_no_gas_growth_anywhere(400);
}

TEST(ImplicitLayer, LetsThePulseLeave)
{
  GasCase settings{Outline::part_of_box, 1, 4, plain_pml(1, 2, 5)};
  settings.implicit_step = TimeStep::theta_rule(0.0125, 0.5);
  EXPECT_LT(late_gas_error<2>(settings), 5e-4);
  settings.outline = Outline::part_of_ball;
  settings.implicit_step = TimeStep::bdf2(0.00625);
  EXPECT_LT(late_gas_error<2>(settings, 2.2), 5e-4);
}

TEST(ImplicitLayer, LetsThePulseLeaveIn3DAndBoundsNoiseInALongRun)
{
  GasCase settings{Outline::part_of_box, 1, 3, plain_pml(1, 2, 4)};
  settings.implicit_step = TimeStep::theta_rule(0.0125, 0.5);
  EXPECT_LT(late_gas_error<3>(settings), 1e-3);
  GasCase on_ball{Outline::part_of_ball, 1, 4, plain_pml(0.8, 2, 4.5)};
  on_ball.implicit_step = TimeStep::theta_rule(0.008, 0.5);
  EXPECT_LT(late_gas_error<3>(on_ball, 2.2), 1e-3);
  for (const GasElement element : {GasElement::discontinuous, GasElement::continuous})
  {
    settings.element = element;
    // On curved cells the solver's continuous elements grow by aliasing, even with no damping.
    settings.outline =
        element == GasElement::continuous ? Outline::part_of_box : Outline::part_of_ball;
    expect_no_gas_growth<2>(settings, 200);
  }
}

TEST(ImplicitLayer, HasTheDerivativeOfItsResidual)
{
  for (const GasElement element : {GasElement::discontinuous, GasElement::continuous})
  {
    GasCase settings{Outline::part_of_box, 1, 2, plain_pml(1, 2, 3), 0, 0.3, element};
    settings.has_walls_as_sides = true;
    settings.has_hanging_nodes = element == GasElement::discontinuous;
    settings.implicit_step = TimeStep::theta_rule(0.005, 0.6);
    settings.starts_with_noise = true;
    settings.amplitude = 0.05;
    GasSolver<2> solver(settings);
    solver.advance_to(0.02);
    EXPECT_LT(solver.jacobian_error(), 1e-5);
  }
}

TEST(OnAllRanks, FluxLayersAgreeWithOneRankAndResume)
{
  for (int variant = 0; variant < 4; ++variant)
  {
    GasCase settings{variant == 0 ? Outline::ball : Outline::box, 1, 2, plain_pml(1, 2, 3), 0.02};
    settings.amplitude = 0.05;
    settings.has_hanging_nodes = settings.adds_to_rate = variant == 1;
    settings.element = variant == 2 ? GasElement::continuous : GasElement::discontinuous;
    if (variant == 3)
      settings.implicit_step = TimeStep::bdf2(0.02);
    GasSolver<2> serial(settings);
    settings.communicator = MPI_COMM_WORLD;
    GasSolver<2> parallel(settings);
    parallel.advance_to(1.4);
    parallel.restart_layer(true);
    parallel.advance_to(2.4);
    serial.advance_to(2.4);
    EXPECT_LT(parallel.distance_from(serial.field()), 1e-8) << variant;
    if (variant > 0)
      continue;
    const CaughtWarnings warnings;
    parallel.restart_layer(false);
    parallel.advance_to(3);
    EXPECT_THAT(warnings.text, HasSubstr("load() after start()"));
    serial.advance_to(3);
    EXPECT_GT(parallel.distance_from(serial.field()), 1e-4);
  }
}

TEST(FluxLayer, CatchesMisuse)
{
  const auto mesh = make_region<2>(Outline::part_of_box, 1);
  const Layers<2> layers = grow_layers(*mesh, {0}, plain_pml(0.5, 1, 2));
  const auto mapping = make_mapping(*mesh, 1);
  DoFHandler<2> dofs(*mesh);
  dofs.distribute_dofs(FE_DGQ<2>(1));
  const QGauss<2> gauss(2);
  const ConservationLaw<2> air = IdealGas<2>().law(1, {}, 1);
  ExplicitLayer<2> layer(layers, air, TimeStepping::SSP_THIRD_ORDER);
  EXPECT_THAT(complaint_of([&] { layer.start(*mapping, dofs, gauss); }), HasSubstr("WaveBoundary"));
  dofs.distribute_dofs(FESystem<2>(FE_DGQ<2>(1), 4));
  EXPECT_THAT(complaint_of([&] { layer.start(*mapping, dofs, gauss); }), HasSubstr("set_walls()"));
  layer.set_walls({1, 2}, 0);
  EXPECT_THAT(complaint_of([&] { layer.start(*mapping, dofs, gauss); }), HasSubstr("no momentum"));
  layer.set_walls({1, 2}, 1);
  layer.start(*mapping, dofs, gauss);

  Vector<double> state(dofs.n_dofs());
  Vector<double> result(dofs.n_dofs());
  state = 1;
  EXPECT_THAT(complaint_of([&] { layer.add_to_rate(state, result); }), HasSubstr("begin_step()"));
  EXPECT_THAT(complaint_of([&] { layer.begin_step(1); }), HasSubstr("Shorten the step"));
  layer.begin_step(0.01);
  const CaughtWarnings warnings;
  layer.add_to_rate(state, result);
  EXPECT_THAT(warnings.text, HasSubstr("component 1 of the solution is 1 throughout"));
  EXPECT_THAT(complaint_of([&] { layer.begin_step(0.01); }), HasSubstr("had 1 stages"));

  ImplicitLayer<2> oblique(layers, IdealGas<2>().law(1, Point<2>(0.2, 0.2), 1));
  oblique.set_sides(
      {1, 2}, [](const auto &w, const auto &) { return w; }, std::array<double, 4>{});
  EXPECT_THAT(complaint_of([&] { oblique.start(*mapping, dofs, gauss, state); }),
              HasSubstr("oblique to the flow"));
  ImplicitLayer<2> forgetful(layers, air);
  forgetful.set_walls({1, 2}, 1);
  forgetful.start(*mapping, dofs, gauss, state);
  const TimeStep step = TimeStep::theta_rule(0.1, 1);
  EXPECT_THAT(complaint_of([&] { forgetful.advance(step, state); }), HasSubstr("add_to_rhs()"));
  forgetful.add_to_rhs(step, state, state, result);
  forgetful.advance(step, state);
  EXPECT_THAT(warnings.text, HasSubstr("no add_to_matrix()"));
  state *= 1.1;
  EXPECT_THAT(complaint_of([&] { forgetful.add_to_rhs(step, state, state, result); }),
              HasSubstr("Call advance()"));
}
} // namespace
} // namespace anechoic::testing
