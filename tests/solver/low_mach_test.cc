#include "assertions.h"
#include "gmsh_meshes.h"
#include "simulation.h"

#include <gmock/gmock.h>

#include <fmt/format.h>

#include <iostream>
#include <utility>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;
using Velocity = std::function<SmallVector<3>(const SmallVector<3> &)>;

/// At this speed of sound, incompressible solutions hold to about 1e-8.
const Keys incompressible{"Equations = low mach", "Medium/Sound speed = 1e4",
                          "Discretization/Time scheme = bdf2"};

/// The largest error at any node outside the layers.
template <typename Difference>
double largest_at_nodes(const Simulation &simulation, const Difference &difference)
{
  double largest = 0;
  simulation.solver->visit_cells(
      [&](const CellFields &cell)
      {
        for (std::size_t i = 0; i < cell.points.size() && !cell.in_layer; ++i)
          largest = std::max(largest, difference(cell, i));
      });
  return largest;
}

double velocity_error(const Keys &keys, const Velocity &exact)
{
  Simulation simulation(keys);
  simulation.run();
  const double error = largest_at_nodes(simulation, [&](const CellFields &cell, std::size_t i)
                                        { return norm(cell.velocity[i] - exact(cell.points[i])); });
  std::cout << error << '\n';
  return error;
}

/// Taylor-Green vortices that decay while a stream carries them.
double taylor_green_error(const Keys &keys, double stream)
{
  const Keys vortices{
      "Medium/Density = 2", "Medium/Viscosity = 0.04", "End time = 0.5",
      fmt::format("Initial state/Velocity = {} + sin(pi*x)*cos(pi*y); -cos(pi*x)*sin(pi*y)",
                  stream),
      "Initial state/Pressure = (cos(2*pi*x) + cos(2*pi*y))/2"};
  return velocity_error(incompressible + vortices + keys,
                        [&](const SmallVector<3> &x)
                        {
                          const double size = std::exp(-0.02 * M_PI * M_PI);
                          const double phase = M_PI * (x[0] - stream / 2);
                          return SmallVector<3>{
                              {stream + size * std::sin(phase) * std::cos(M_PI * x[1]),
                               -size * std::cos(phase) * std::sin(M_PI * x[1]), 0}};
                        });
}

TEST(LowMach, IsOfSecondOrderInTime)
{
  for (const std::string scheme : {"bdf2", "theta"})
  {
    // The mean flow is not the stream, so that both parts of the convection count.
    const auto error = [&](double step)
    {
      return taylor_green_error(finite_elements(6, step) +
                                    Keys{"Mesh/Periodic = x, y", "Mesh/Cells = 6, 6",
                                         "Discretization/Linear solver = direct",
                                         "Medium/Mean flow = 0.3, 0.2",
                                         "Discretization/Time scheme = " + scheme},
                                1);
    };
    EXPECT_NEAR(std::log2(error(1. / 32) / error(1. / 64)), 2, 0.2) << scheme;
  }
}

TEST(LowMach, ConvergesBetweenSlipWalls)
{
  const auto error = [](int refinements)
  {
    return taylor_green_error(
        finite_elements(3, 0.01) + far_field({"Condition = wall"}) +
            Keys{"Mesh/Cells = 6, 6", "Mesh/Refinements = " + text(refinements)},
        0);
  };
  EXPECT_GT(std::log2(error(1) / error(2)), 3);
}

TEST(LowMach, FollowsABeltramiFlowInThreeDimensions)
{
  const std::string beltrami =
      "sin(pi*z) + cos(pi*y); sin(pi*x) + cos(pi*z); sin(pi*y) + cos(pi*x)";
  const auto error = [&](int cells)
  {
    return velocity_error(
        incompressible + finite_elements(2, 0.025) +
            Keys{"Dimension = 3", "Mesh/Periodic = x, y, z",
                 fmt::format("Mesh/Cells = {0}, {0}, {0}", cells), "Medium/Viscosity = 0.1",
                 "End time = 0.2", "Initial state/Velocity = " + beltrami,
                 "Discretization/Linear solver = iterative"},
        [](const SmallVector<3> &x)
        {
          SmallVector<3> u;
          for (int d = 0; d < 3; ++d)
            u[d] = std::sin(M_PI * x[(d + 2) % 3]) + std::cos(M_PI * x[(d + 1) % 3]);
          return std::exp(-0.02 * M_PI * M_PI) * u;
        });
  };
  EXPECT_GT(std::log2(error(4) / error(8)), 2.7);
}

TEST(LowMach, SpinsUpToARigidRotationWithinACurvedSlipWall)
{
  const Keys shell{"Mesh/Generator = hyper_shell",
                   "Mesh/Generator arguments = 0, 0 : 1 : 2 : 8 : true", "Mesh/Refinements = 2",
                   "Medium/Viscosity = 1", "End time = 20"};
  EXPECT_LT(velocity_error(incompressible + shell + finite_elements(3, 0.5) +
                               boundary("inner", {"Faces = 0", "Condition = prescribed",
                                                  "Incoming velocity = -y; x"}) +
                               boundary("outer", {"Condition = wall"}),
                           [](const SmallVector<3> &x) {
                             return SmallVector<3>{{-x[1], x[0], 0}};
                           }),
            1e-4);
}

/// Derivative @p n of (1 - x^2)^2 exp(k x).
std::string bump_derivative(int n, const std::string &x, double k)
{
  const std::array<std::string, 4> polynomial{"(1 - {0}^2)^2", "(4*{0}^3 - 4*{0})",
                                              "(12*{0}^2 - 4)", "24*{0}"};
  std::string sum = "0";
  double binomial = 1;
  for (int j = 0; j <= n; binomial *= (n - j) / (j + 1.), ++j)
    sum += fmt::format(" + {}*", binomial * std::pow(k, n - j)) +
           fmt::format(fmt::runtime(polynomial[j]), x);
  return fmt::format("({})*exp({}*{})", sum, k, x);
}

TEST(LowMach, HasTheStokesPressureOfTaylorHoodElements)
{
  const auto psi = [](int in_x, int in_y)
  { return bump_derivative(in_x, "x", 1) + "*" + bump_derivative(in_y, "y", 0.5); };
  const std::string force = fmt::format("2*cos(2*x + y) - {} - {}; cos(2*x + y) + {} + {}",
                                        psi(2, 1), psi(0, 3), psi(3, 0), psi(1, 2));
  // The upper bounds come from an independent prototype of the same scheme, which is not part of
  // this project.
  std::vector<double> errors;
  for (const auto &[degree, cells, bound] :
       {std::tuple{2, 16, 3.92e-3}, {2, 32, 8.96e-4}, {3, 16, 1.33e-4}, {3, 32, 1.56e-5}})
  {
    Simulation simulation(finite_elements(degree, 1) + far_field({"Condition = no slip"}) +
                          Keys{"Equations = low mach", "Medium/Density = 1e-8",
                               "Medium/Sound speed = 1e8", "Medium/Viscosity = 1",
                               "Discretization/Theta = 1", "Discretization/Linear solver = direct",
                               fmt::format("Mesh/Cells = {0}, {0}", cells),
                               "Source/Force = " + force});
    simulation.run();
    const double error = simulation.pressure_error([](const SmallVector<3> &x)
                                                   { return std::sin(2 * x[0] + x[1]); });
    errors.push_back(expect_at_most(error, bound, 0.03));
  }
  EXPECT_GT(std::log2(errors[0] / errors[1]), 1.9);
  EXPECT_GT(std::log2(errors[2] / errors[3]), 2.9);
}

TEST(LowMach, GivesTheDragAndLiftOfSchaeferAndTurek)
{
  // Their case 2D-1, with the reference values of the FeatFlow benchmarks.
  const std::string channel = "Rectangle(1) = {0, 0, 0, 2.2, 0.41}; Disk(2) = {0.2, 0.2, 0, 0.05};"
                              "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}"
                              "Physical Surface(1) = {1}; Physical Curve(\"body\") = {5};"
                              "MeshSize{:} = 0.12; MeshSize{5} = 0.015;";
  // On coarser meshes the lift varies by a tenth with the version of Gmsh.
  Simulation simulation(incompressible + finite_elements(4, 1) +
                        Keys{gmsh_mesh(2, channel + second_order), "Medium/Viscosity = 1e-3",
                             "End time = 20", "Output/Forces = body",
                             "Output/Probes = 0.15, 0.2; 0.25, 0.2"} +
                        boundary("body", {"Faces = body", "Condition = no slip"}) +
                        boundary("walls", {"Faces = ymin, ymax", "Condition = no slip"}) +
                        boundary("in", {"Faces = xmin", "Condition = prescribed",
                                        "Incoming velocity = 1.2*y*(0.41 - y)/0.41^2; 0"}) +
                        boundary("out", {"Faces = xmax", "Condition = prescribed"}));
  simulation.run();
  const std::vector<double> force = simulation.solver->forces();
  const std::vector<double> probes = simulation.solver->probe_values();
  std::cout << 500 * force[0] << ' ' << 500 * force[1] << ' ' << probes[0] - probes[3] << '\n';
  EXPECT_NEAR(500 * force[0], 5.5795, 0.01);
  EXPECT_NEAR(500 * force[1], 0.010619, 5e-4);
  EXPECT_NEAR(probes[0] - probes[3], 0.11752, 5e-4);
}

TEST(LowMach, LetsAToneThroughAFlowAtItsOwnSpeed)
{
  for (const std::string layer : {"pml", "none"})
  {
    Simulation simulation(finite_elements(5, 0.005) +
                          Keys{"Equations = low mach", "Dimension = 1", "Medium/Mean flow = 0.3",
                               "End time = 5", "Discretization/Time scheme = theta"} +
                          boundary("in", {"Faces = xmin", "Layer = " + layer,
                                          "Incoming pressure = 1e-5*exp(-4*(t - 2)^2)"}) +
                          boundary("out", {"Faces = xmax"}));
    const double speed = 0.15 + std::hypot(1, 0.15);
    EXPECT_LT(simulation.largest_error(
                  [&](double t) -> Field
                  {
                    return [=](const SmallVector<3> &x)
                    { return 1e-5 * std::exp(-4 * std::pow(t - 2 - (x[0] + 1) / speed, 2)); };
                  }),
              1e-8);
  }
}

/// The largest error in the pressure while a vortex of a quarter of the stream's speed leaves, over
/// the vortex's own dip.
double sound_of_vortex(const Keys &layer, double c = 1, double rho = 1)
{
  const double peak = 0.05 * c;
  const double dip = M_E / 2 * rho * peak * peak;
  const std::string swirl = fmt::format("{}*exp(0.5 - (x^2 + y^2)/0.08)", peak / 0.2);
  Simulation simulation(
      finite_elements(3, 0.025 / c) + far_field(layer) +
      Keys{"Equations = low mach", "Mesh/Cells = 16, 16", "Medium/Sound speed = " + text(c),
           "Medium/Density = " + text(rho), fmt::format("Medium/Mean flow = {}, 0", 0.2 * c),
           "End time = " + text(15 / c), "Output/Probe interval = " + text(0.1 / c),
           fmt::format("Initial state/Velocity = {0} - y*{1}; x*{1}", 0.2 * c, swirl),
           fmt::format("Initial state/Pressure = -{}*exp(-(x^2 + y^2)/0.04)", dip)});
  double loudest = 0;
  simulation.run(
      [&](double time)
      {
        const auto error = [&](const CellFields &cell, std::size_t i)
        {
          const SmallVector<3> x = cell.points[i] - 0.2 * c * time * unit_vector<3>(0);
          return std::abs(cell.scalar[i] / dip + std::exp(-dot(x, x) / 0.04));
        };
        if (c * time > 2)
          loudest = std::max(loudest, largest_at_nodes(simulation, error));
      });
  std::cout << loudest << '\n';
  return loudest;
}

Keys layer_keys(const std::string &kind, double strength)
{
  return {"Layer = " + kind, "Width = 0.5", "Strength = " + text(strength), "Vortex radius = none"};
}

// The upper bounds of these two tests come from an independent prototype of the same scheme, which
// is not part of this project.
TEST(LowMach, LongRunOfAVortexThroughThePmlAloneInSiUnits)
{
  expect_at_most(sound_of_vortex(layer_keys("pml", 4), 343, 1.2), 0.208, 0.2);
}

TEST(LowMach, AVortexLeavesThroughEachLayerInALongRun)
{
  std::vector<double> sounds;
  for (const auto &[keys, bound] : {std::pair{Keys{"Layer = none"}, 3.31},
                                    {layer_keys("alhc", 0), 0.523},
                                    {layer_keys("alhc", 0.25), 0.453},
                                    {layer_keys("alhc", 1), 0.803},
                                    {layer_keys("pml", 1), 0.164}})
    sounds.push_back(expect_at_most(sound_of_vortex(keys), bound, 0.2));
  // The condition alone is the loudest, and the PML the quietest.
  for (int alhc = 1; alhc <= 3; ++alhc)
  {
    EXPECT_LT(sounds[alhc], sounds.front());
    EXPECT_GT(sounds[alhc], sounds.back());
  }
}

const Keys stirred{
    "Equations = low mach",
    "Medium/Mean flow = 1, 0",
    "Medium/Viscosity = 0.005",
    "Discretization/Degree = 2",
    "Boundaries/far field/Width = 0.5",
    "Initial state/Velocity = 1 - y*exp(-(x^2 + y^2)/0.08); x*exp(-(x^2 + y^2)/0.08)",
    "Output/Probes = 0.2, 0.1",
    "Medium/Sound speed = 10"};

TEST(LowMach, BothLinearSolversAgreeAndIterationsStayLevel)
{
  for (const Keys &regime : {Keys{}, Keys{"Medium/Sound speed = 1000", "Medium/Viscosity = 0.5"}})
  {
    std::vector<double> counts;
    for (const int refinements : {1, 2})
    {
      const double step = std::ldexp(0.125, -refinements);
      const Keys keys =
          stirred + regime +
          Keys{"Mesh/Refinements = " + text(refinements),
               "Discretization/Time step = " + text(step), "End time = " + text(8 * step)};
      Simulation direct(keys + Keys{"Discretization/Linear solver = direct"});
      Simulation iterative(keys + Keys{"Discretization/Linear solver = iterative"});
      direct.run();
      iterative.run();
      EXPECT_THAT(iterative.solver->probe_values(),
                  ::testing::Pointwise(::testing::DoubleNear(1e-5), direct.solver->probe_values()));
      EXPECT_EQ(iterative.solver->facts().matrix_builds, 2);
      counts.push_back(static_cast<double>(iterative.solver->facts().linear_iterations));
    }
    EXPECT_LT(counts[1], 1.5 * counts[0]);
  }
}

TEST(LowMach, StopsIfTheLinearSolverDoesNotConverge)
{
  try
  {
    Simulation(stirred + Keys{"Discretization/Linear solver = iterative",
                              "Discretization/Solver iterations = 2"})
        .run();
    ADD_FAILURE() << "The run went on.";
  }
  catch (const Error &error)
  {
    EXPECT_EQ(error.status, ExitStatus::diverged);
    EXPECT_THAT(error.what(), HasSubstr("did not converge within 2 iterations"));
  }
}

TEST(LowMach, RefusesWhatDoesNotFit)
{
  const Keys flow{"Equations = low mach"};
  EXPECT_THAT(refusal(flow + Keys{"Discretization/Method = collocation"}),
              HasSubstr("finite element"));
  EXPECT_THAT(refusal(flow + Keys{"Discretization/Degree = 1"}), HasSubstr("degree 2"));
  EXPECT_THAT(refusal(flow + Keys{"Discretization/Time scheme = runge kutta"}), HasSubstr("bdf2"));
  EXPECT_THAT(refusal(flow + Keys{"Medium/Mean flow = 1, 0"}), HasSubstr("Sound speed"));
  EXPECT_THAT(refusal(flow + far_field({"Condition = no slip"})), HasSubstr("Viscosity"));
  EXPECT_THAT(refusal(flow + Keys{"Output/Forces = hull"}), HasSubstr("far field"));
  EXPECT_THAT(refusal({"Output/Forces = far field"}), HasSubstr("finite element"));
  EXPECT_THAT(warnings(flow + Keys{"Medium/Mean flow = 0.5, 0"}), HasSubstr("Mach 0.3"));
  const Keys inflow =
      flow +
      boundary("in", {"Faces = xmin", "Condition = prescribed", "Incoming velocity = 0.1; 0"}) +
      far_field({"Faces = rest"});
  EXPECT_THAT(warnings(inflow), HasSubstr("will resist this inflow"));
  EXPECT_THAT(refusal(inflow + boundary("in", {"Incoming pressure = 0"})), HasSubstr("both"));
  EXPECT_THAT(refusal(flow + far_field({"Placement = inside", "Width = 0.005"})),
              HasSubstr("Width: the layer is too thin"));

  Simulation driven(flow +
                    Keys{"Mesh/Periodic = x, y", "Mesh/Cells = 2, 2", "Source/Force = 1; 0"});
  driven.run();
  EXPECT_THAT(driven.solver->facts().late_warnings, ::testing::ElementsAre(HasSubstr("not low")));
}

TEST(LowMach, TheAutomaticStepFollowsASlowPistonAndViscosity)
{
  Simulation piston(Keys{"Equations = low mach", "Dimension = 1", "End time = 12.25",
                         "Mesh/Cells = 16", "Output/Probes = -1"} +
                    boundary("in", {"Faces = xmin", "Condition = prescribed",
                                    "Incoming velocity = 1e-3*sin(2*pi*t)"}) +
                    far_field({"Faces = rest"}));
  piston.run();
  EXPECT_NEAR(piston.solver->probe_values()[0], 1e-3, 1e-5);
  EXPECT_LT(
      velocity_error({"Equations = low mach", "Mesh/Periodic = x, y", "Medium/Viscosity = 0.1",
                      "Initial state/Velocity = 1e-3*sin(pi*y); 0"},
                     [](const SmallVector<3> &x) {
                       return SmallVector<3>{
                           {1e-3 * std::exp(-0.1 * M_PI * M_PI) * std::sin(M_PI * x[1]), 0, 0}};
                     }),
      1e-7);
}

TEST(LowMach, CrankNicolsonDoesNotRingWithoutAnInitialPressure)
{
  Simulation simulation(incompressible + finite_elements(4, 0.01) +
                        Keys{"Discretization/Time scheme = theta", "Mesh/Periodic = x, y",
                             "End time = 0.1", "Output/Probes = 0, 0",
                             "Output/Probe interval = 0.01",
                             "Initial state/Velocity = sin(pi*x)*cos(pi*y); -cos(pi*x)*sin(pi*y)"});
  simulation.run([&](double time)
                 { EXPECT_NEAR(simulation.solver->probe_values()[0], time == 0 ? 0 : 0.5, 0.02); });
}

TEST(LowMach, AFarTooLongStepGainsNoEnergyOrStops)
{
  Simulation simulation(incompressible + finite_elements(3, 1) +
                        Keys{"Mesh/Periodic = x, y", "Medium/Viscosity = 1e-3", "End time = 3",
                             "Initial state/Velocity = tanh(10*cos(pi*y)); 0.1*sin(pi*x)"});
  const double start = simulation.solver->energy();
  try
  {
    simulation.run([&](double) { EXPECT_LE(simulation.solver->energy(), 1.01 * start); });
  }
  catch (const Error &error)
  {
    EXPECT_THAT(error.what(), HasSubstr("Time step"));
  }
}

TEST(LowMach, TheCylinderSingsAtItsStrouhalNumberInALongRun)
{
  Simulation simulation(shipped_case("aeolian-tone.prm"), {"End time = 80"});
  std::vector<double> rises;
  std::vector<double> mean_pressures;
  double lift = 0;
  simulation.run(
      [&](double time)
      {
        const double before = std::exchange(lift, simulation.solver->forces()[1]);
        if (time < 50 || before >= 0 || lift < 0)
          return;
        rises.push_back(time - 0.1 * lift / (lift - before));
        mean_pressures.push_back(simulation.solver->balances()[0]);
      });
  ASSERT_GE(rises.size(), 5U);
  // The literature has this Strouhal number for Re = 150; see doc/aeolian-tone.md.
  EXPECT_NEAR(4 / (rises[4] - rises[0]), 0.183, 0.03 * 0.183);
  // A thousandth of the dynamic pressure.
  EXPECT_NEAR(mean_pressures[4], mean_pressures[0], 5e-4);
}
} // namespace
} // namespace anechoic::testing
