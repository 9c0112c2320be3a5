#include "assertions.h"
#include "wave_solver.h"

#include <anechoic/design/design_layer.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/lac/vector.h>

#include <sstream>

namespace anechoic::testing
{
namespace
{
using namespace dealii;
using ::testing::HasSubstr;

/// The largest error from when the pulse has left until its echo would have crossed the region.
/// Without damping it is above 0.05.
template <int dim>
double late_wave_error(const WaveCase &settings, double from = 2.6)
{
  const CaughtWarnings warnings;
  WaveSolver<dim> solver(settings);
  const History exact = exact_pulse(dim);
  double largest = 0;
  for (int i = 0; i < 10; ++i)
  {
    solver.advance_to(from + 0.2 * i);
    const double error = solver.distance_from(exact(from + 0.2 * i));
    largest = larger(largest, error);
  }
  std::cout << "error " << largest << '\n';
  EXPECT_EQ(warnings.text.empty(), settings.layer.strength > 0) << warnings.text;
  return largest;
}

WaveCase leapfrog_case(Outline outline, double step = 0.01)
{
  WaveCase settings{outline};
  settings.step = WaveStep::leapfrog(step);
  return settings;
}

TEST(WaveBoundary, LetsThePulseLeaveWithEveryScheme)
{
  for (const WaveStep &step :
       {WaveStep::theta_rule(0.02, 0.5), WaveStep::newmark(0.02).scaled_by(1e4),
        WaveStep::newmark(0.01, 1. / 12).with_acceleration_as_unknown(), WaveStep::leapfrog(0.01),
        WaveStep::leapfrog(0.01).with_acceleration_as_unknown()})
  {
    WaveCase settings{Outline::part_of_box};
    settings.degree = 5;
    settings.step = step;
    EXPECT_LT(late_wave_error<2>(settings), 1e-4);
  }
  WaveCase undamped = leapfrog_case(Outline::part_of_box);
  undamped.layer.strength = 0;
  EXPECT_GT(late_wave_error<2>(undamped), 0.05);
}

TEST(WaveBoundary, LetsThePulseLeaveAnyConvexRegion)
{
  for (const Outline outline :
       {Outline::ball, Outline::ellipse, Outline::hexagon, Outline::triangle})
  {
    WaveCase settings = leapfrog_case(outline, 0.005);
    settings.refinements = outline == Outline::triangle || outline == Outline::ellipse ? 3 : 2;
    settings.degree = 6;
    EXPECT_LT(late_wave_error<2>(settings, 3), 2e-5);
  }
  WaveCase triangles{Outline::simplex_disc, 4, 2, plain_pml(0.75, 12, 7)};
  EXPECT_LT(late_wave_error<2>(triangles), 1e-3);
}

TEST(WaveBoundary, LetsThePulseLeaveIn3D)
{
  for (const Outline outline : {Outline::part_of_box, Outline::part_of_ball})
  {
    WaveCase settings = leapfrog_case(outline, 0.01);
    settings.layer = plain_pml(0.5, 2, 4.5);
    EXPECT_LT(late_wave_error<3>(settings), 1e-3);
  }
}

TEST(WaveBoundary, MeetsTheTargetOfItsDesign)
{
  for (const auto &[degree, refinements] : {std::pair{1U, 6U}, {2U, 4U}, {6U, 2U}})
    for (const double target : {1e-2, 1e-4})
    {
      // The reference has the same cells, so the mesh's own error cancels.
      WaveCase settings = leapfrog_case(Outline::part_of_box, 0.005);
      settings.degree = degree;
      settings.refinements = refinements;
      settings.layer =
          design_layer(1., {SpaceScheme::second_order_lumped, degree, std::ldexp(1., -refinements)},
                       {0.25, 3}, target);
      WaveSolver<2> solver(settings);
      settings.enlargement = 2;
      settings.layer.buffer = 0.5;
      WaveSolver<2> wider(settings);
      double echo = 0;
      for (int i = 4; i <= 14; ++i)
      {
        solver.advance_to(0.25 * i);
        wider.advance_to(0.25 * i);
        echo = std::max(echo, solver.distance_from(wider.field()));
      }
      std::cout << settings.layer.cells << " cells, echo " << echo << '\n';
      // The echoes of the four sides meet at the centre, where a wall would give each 0.1.
      EXPECT_LT(echo, 0.4 * target) << degree;
    }
}

TEST(WaveBoundary, MatchesTwoMedia)
{
  WaveCase settings = leapfrog_case(Outline::box, 0.01);
  settings.degree = 5;
  settings.speed_below = 1.5;
  settings.layer = plain_pml(1, 4, 7);
  WaveSolver<2> solver(settings);
  settings.enlargement = 4;
  WaveSolver<2> wider(settings);
  for (const double time : {2., 3., 4.})
  {
    solver.advance_to(time);
    wider.advance_to(time);
    EXPECT_LT(solver.distance_from(wider.field()), 1e-4);
  }
}

TEST(WaveBoundary, MatchesATermInTheDisplacement)
{
  for (const WaveStep &step : {WaveStep::leapfrog(0.02), WaveStep::newmark(0.1)})
  {
    WaveCase settings{Outline::part_of_box, 2, 4, plain_pml(1, 4, 10), step};
    settings.reaction = 4;
    WaveSolver<2> untold(settings);
    settings.stated_reaction = 4;
    WaveSolver<2> solver(settings);
    settings.enlargement = 4;
    WaveSolver<2> wider(settings);
    const CaughtWarnings warnings;
    solver.advance_to(4);
    wider.advance_to(4);
    EXPECT_LT(solver.distance_from(wider.field()), 1e-4);
    EXPECT_EQ(warnings.text, "");
    untold.advance_to(4);
    EXPECT_GT(untold.distance_from(wider.field()), 1e-3);
  }
}

TEST(WaveBoundary, StopsTheDriftAfterAKick)
{
  for (const WaveStep &step : {WaveStep::leapfrog(0.025), WaveStep::theta_rule(0.25, 0.6)})
  {
    WaveCase settings{Outline::part_of_box, 2, 3, plain_pml(0.75, 3, 3, 1), step};
    settings.starts_with_kick = true;
    WaveSolver<2> solver(settings);
    solver.advance_to(60);
    // The friction on the back takes the whole impulse. At the frequency zero, the back is a square
    // whose half side is 1 + 0.75 + strength / shift.
    const double level = M_PI / (16 * M_LN2) / (8 * 4.75);
    EXPECT_LT(solver.distance_from([&](const SmallVector<3> &) { return level; }), 0.01 * level);
  }
}

TEST(WaveBoundary, WarnsOfAWrongFactorAndOfALostMemory)
{
  for (const WaveStep &step :
       {WaveStep::leapfrog(0.02), WaveStep::newmark(0.05), WaveStep::theta_rule(0.05, 0.5)})
    for (const double factor : {0.5, 400.})
    {
      WaveCase settings{Outline::part_of_box, 2, 3, plain_pml(0.75, 3, 4), step};
      // The theta rule's second equation is still right, which makes a small factor harmless.
      settings.unstated_scale = factor * (step.has_velocity_equation() ? 20 : 1);
      const CaughtWarnings warnings;
      WaveSolver<2>(settings).advance_to(3);
      EXPECT_THAT(warnings.text, HasSubstr("scaled_by()")) << step.length() << ' ' << factor;
    }
  {
    const CaughtWarnings warnings;
    WaveCase settings{Outline::part_of_box, 2, 3};
    settings.unstated_length = 0.5;
    WaveSolver<2>(settings).advance_to(3);
    EXPECT_THAT(warnings.text, HasSubstr("your own length"));
  }
  const CaughtWarnings warnings;
  WaveSolver<2> solver(leapfrog_case(Outline::part_of_box));
  solver.advance_to(0.1);
  solver.restart_boundary();
  solver.advance_to(1.2);
  EXPECT_EQ(warnings.text, "");
  solver.restart_boundary();
  solver.advance_to(1.3);
  EXPECT_THAT(warnings.text, HasSubstr("load() after start()"));
}

TEST(WaveBoundary, IsSymmetricAndTheSameWithoutAMatrix)
{
  WaveCase settings{Outline::ellipse, 2, 2};
  settings.has_hanging_nodes = true;
  settings.step = WaveStep::theta_rule(0.1, 0.6);
  WaveSolver<2> assembled(settings);
  settings.is_matrix_free = true;
  WaveSolver<2> free(settings);
  EXPECT_LT(assembled.asymmetry(), 1e-14);
  assembled.advance_to(2.5);
  free.advance_to(2.5);
  EXPECT_LT(free.distance_from(assembled.field()), 1e-9);
}

template <int dim>
void expect_no_wave_growth(WaveCase settings, double time)
{
  settings.starts_with_noise = true;
  WaveSolver<dim> solver(settings);
  const CaughtWarnings warnings;
  const double start = solver.norm();
  // What is left rings, so each half of the run counts with its largest norm.
  std::array<double, 2> largest{};
  for (int i = 0; i < 40; ++i)
  {
    solver.advance_to((i + 1) * time / 40);
    largest[i / 20] = larger(largest[i / 20], solver.norm());
  }
  std::cout << "norms " << largest[0] / start << ' ' << largest[1] / start << '\n';
  EXPECT_LT(largest[1], start);
  EXPECT_LT(largest[1], largest[0]);
  EXPECT_EQ(warnings.text, "");
}

void expect_no_wave_growth_anywhere(double time)
{
  for (const Outline outline : {Outline::box, Outline::ball, Outline::ellipse, Outline::hexagon,
                                Outline::triangle, Outline::nozzle})
  {
    SCOPED_TRACE(static_cast<int>(outline));
    WaveCase settings{outline, 1, 3, plain_pml(0.5, 2, 5), WaveStep::leapfrog(0.02)};
    expect_no_wave_growth<2>(settings, time);
    settings.lumps_rows = settings.has_hanging_nodes = true;
    settings.step = WaveStep::leapfrog(0.01);
    expect_no_wave_growth<2>(settings, time / 2);
    expect_no_wave_growth<2>({outline, 1, 2, plain_pml(0.5, 2, 4), WaveStep::newmark(0.25)}, time);
  }
  expect_no_wave_growth<2>(
      {Outline::simplex_disc, 2, 2, plain_pml(0.5, 2, 4), WaveStep::newmark(0.25)}, time);
  WaveCase unequal{Outline::nozzle, 1, 2, plain_pml(1, 2, 7), WaveStep::newmark(0.3), true};
  unequal.step_ratio = 1. / 3;
  expect_no_wave_growth<2>(unequal, time);
  for (const Outline outline : {Outline::part_of_box, Outline::part_of_ball})
    expect_no_wave_growth<3>({outline, 1, 2, plain_pml(0.5, 2, 4), WaveStep::leapfrog(0.04)}, time);
}

TEST(WaveBoundary, NoiseDoesNotGrow)
{
  expect_no_wave_growth_anywhere(60);
}

TEST(WaveBoundary, NoiseDoesNotGrowInALongRun)
{
  expect_no_wave_growth_anywhere(1000);
}

TEST(OnAllRanks, WaveBoundaryAgreesWithOneRankAndResumesFromIt)
{
  for (const WaveStep &step : {WaveStep::newmark(0.1), WaveStep::leapfrog(0.01)})
  {
    WaveCase settings{Outline::box, 1, 3, plain_pml(0.5, 2, 4), step};
    settings.has_hanging_nodes = true;
    WaveSolver<2> serial(settings);
    settings.communicator = MPI_COMM_WORLD;
    WaveSolver<2> parallel(settings);
    serial.advance_to(1.5);
    parallel.advance_to(1.5);

    std::stringstream own;
    parallel.boundary().save(own);
    std::stringstream all;
    for (const std::string &part : Utilities::MPI::all_gather(MPI_COMM_WORLD, own.str()))
      all << part;
    parallel.restart_boundary();
    parallel.boundary().load(own);
    parallel.advance_to(3);
    WaveSolver<2> resumed(settings);
    resumed.advance_to(1.5);
    resumed.restart_boundary();
    resumed.boundary().load(all);
    resumed.advance_to(3);
    serial.advance_to(3);
    EXPECT_LT(parallel.distance_from(serial.field()), 1e-9);
    EXPECT_LT(resumed.distance_from(serial.field()), 1e-9);
  }
}

TEST(WaveBoundary, RefusesAMemoryThatDoesNotFit)
{
  WaveCase settings{Outline::box, 1, 2};
  WaveSolver<2> solver(settings);
  std::stringstream saved;
  solver.boundary().save(saved);
  const auto complaint = [](const WaveCase &other, const std::string &text)
  {
    std::stringstream stream(text);
    return complaint_of([&] { WaveSolver<2>(other).boundary().load(stream); });
  };
  EXPECT_EQ(complaint(settings, saved.str()), "");
  for (const std::size_t length : {0UL, 30UL, saved.str().size() / 2, saved.str().size() - 1})
    EXPECT_THAT(complaint(settings, saved.str().substr(0, length)), HasSubstr("cut short"));
  EXPECT_THAT(complaint(settings, std::string(99, 'x')), HasSubstr("not written by save()"));
  EXPECT_THAT(complaint({Outline::box, 1, 3}, saved.str()), HasSubstr("another mesh, element"));
  settings.layer.strength = 3;
  EXPECT_THAT(complaint(settings, saved.str()), HasSubstr("other layers"));
}

TEST(WaveBoundary, CatchesMisuse)
{
  const auto mesh = make_region<2>(Outline::box, 1);
  const Layers<2> layers = grow_layers(*mesh, {0}, plain_pml(0.5, 1, 2));
  DoFHandler<2> dofs(*mesh);
  dofs.distribute_dofs(FE_DGQ<2>(1));
  Vector<double> u(dofs.n_dofs());
  WaveBoundary<2> open(layers, 1);
  const QGauss<2> gauss(2);
  const WaveStep step = WaveStep::theta_rule(0.1, 0.5);
  EXPECT_THAT(complaint_of([&] { open.add_to_rhs(step, u); }), HasSubstr("start() first"));
  EXPECT_THAT(complaint_of([&] { open.start(dofs, gauss, u); }), HasSubstr("ExplicitLayer"));
  dofs.distribute_dofs(FE_Q<2>(1));
  EXPECT_THAT(complaint_of([&] { open.start(dofs, gauss, u); }), HasSubstr("has 49 DoFs"));
  u.reinit(dofs.n_dofs());
  WaveBoundary<2> deep(Layers<2>::around_box({-1, -1}, {1, 1}, plain_pml(1, 1, 2)), 1);
  EXPECT_THAT(complaint_of([&] { deep.start(dofs, gauss, u); }), HasSubstr("the mesh ends 0.5"));

  open.start(dofs, gauss, u);
  EXPECT_THAT(complaint_of([&] { open.advance(step, u); }), HasSubstr("add_to_rhs() in each step"));
  open.add_to_rhs(step, u);
  EXPECT_THAT(complaint_of([&] { open.add_to_rhs(step, u); }), HasSubstr("no advance()"));
  EXPECT_THAT(complaint_of([&] { open.advance(step, u); }), HasSubstr("add_to_velocity_rhs()"));
  open.add_to_velocity_rhs(step, u, u);
  open.add_to_diagonal(step, u);
  EXPECT_THAT(complaint_of([&] { open.advance(step, u); }), HasSubstr("add_to_matrix()"));
  mesh->refine_global();
  EXPECT_THAT(complaint_of([&] { open.advance(step, u); }), HasSubstr("has changed"));
}
} // namespace
} // namespace anechoic::testing
