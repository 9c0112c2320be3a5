#include "assertions.h"
#include "flow_cases.h"
#include "gmsh_meshes.h"

#include <gmock/gmock.h>

#include <fmt/format.h>

#include <complex>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;

const Keys a_gas{"Equations = compressible"};

/// The L2 error of an isentropic vortex that an oblique flow has carried by (0.2, 0.1).
double isentropic_error(const Keys &keys, int degree, int refinements)
{
  const std::string g = "(exp(0.5 - ((x + 0.1)^2 + (y + 0.05)^2)/0.045))";
  const bool in_3d = !keys.empty() && keys[0] == "Dimension = 3";
  Simulation simulation(
      a_gas + far_field({"Layer = none"}) +
      Keys{"Medium/Mean flow = 0.4, 0.2" + std::string(in_3d ? ", 0" : ""), "End time = 0.5",
           "Discretization/Degree = " + text(degree), "Mesh/Refinements = " + text(refinements),
           fmt::format("Initial state/Velocity = 0.4 - (y + 0.05)*{0}; 0.2 + (x + 0.1)*{0}{1}", g,
                       in_3d ? "; 0" : ""),
           fmt::format("Initial state/Pressure = ((1 - 0.0045*{}^2)^3.5 - 1)/1.4", g)} +
      keys);
  simulation.run();
  return printed(simulation.pressure_error(
      [](const SmallVector<3> &x)
      {
        const double square =
            std::exp(1 - (std::pow(x[0] - 0.1, 2) + std::pow(x[1] - 0.05, 2)) / 0.0225);
        return (std::pow(1 - 0.0045 * square, 3.5) - 1) / 1.4;
      }));
}

TEST(Compressible, TheIsentropicVortexConvergesAtOrderDegreePlusOne)
{
  for (const int degree : {2, 3, 4})
    EXPECT_GT(std::log2(isentropic_error({}, degree, 2) / isentropic_error({}, degree, 3)),
              degree + 0.7)
        << degree;
}

TEST(Compressible, ItDoesSoOnCurvedCellsAndInThreeDimensions)
{
  const Keys disc_mesh{"Mesh/Generator = hyper_ball_balanced",
                       "Mesh/Generator arguments = 0, 0 : 1.2"};
  EXPECT_GT(std::log2(isentropic_error(disc_mesh, 3, 3) / isentropic_error(disc_mesh, 3, 4)), 3.6);
  const Keys slab{"Dimension = 3", "Mesh/Cells = 16, 16, 2", "Mesh/Periodic = z",
                  "Discretization/Time step = 0.005"};
  EXPECT_NEAR(isentropic_error(slab, 4, 0) /
                  isentropic_error({"Discretization/Time step = 0.005"}, 4, 1),
              std::sqrt(2), 1e-6);
}

TEST(Compressible, AUniformStateStaysUniformOnCurvedCells)
{
  Simulation simulation(a_gas + far_field({"Condition = wall"}) +
                        Keys{"Dimension = 3", gmsh_mesh(3, ball + second_order),
                             "Discretization/Degree = 3", "Medium/Viscosity = 1e-3",
                             "Initial state/Pressure = 0.3", "Initial state/Density = 2",
                             "End time = 0.05"});
  const double mass = simulation.solver->balances()[1];
  simulation.run();
  EXPECT_LT(largest_in_region(simulation, [](const auto &, double p, const auto &u)
                              { return std::abs(p - 0.3) + norm(u); }),
            1e-12);
  EXPECT_NEAR(simulation.solver->balances()[1], mass, 1e-12);
  EXPECT_NEAR(
      mass,
      2 * std::pow(simulation.nodal_norm([](const auto &, double, const auto &) { return 1; }), 2),
      1e-12);
}

/// Stokes and Kirchhoff's rate is k^2 nu (4 / 3 + (gamma - 1) / Pr) / 2, and that of shear k^2 nu.
TEST(Compressible, SoundAndShearDecayAtTheirExactRates)
{
  const Keys box = a_gas + Keys{"Dimension = 3",
                                "Mesh/Periodic = x, y, z",
                                "Mesh/Cells = 3, 3, 3",
                                "Medium/Density = 2",
                                "Medium/Sound speed = 3",
                                "Medium/Viscosity = 0.004",
                                "Medium/Specific heat ratio = 1.67",
                                "Medium/Prandtl number = 0.5",
                                "Medium/Mean flow = 0.3, 0.2, 0.1"};
  const std::string wave = "1e-5*sin(pi*(x + y + z))";
  const auto rate = [&](const Keys &keys)
  {
    Simulation simulation(box + keys);
    const double start = simulation.solver->energy();
    simulation.run();
    return std::log(start / simulation.solver->energy()) / 2 / (3 * M_PI * M_PI * 0.002);
  };
  EXPECT_NEAR(rate({fmt::format("Initial state/Velocity = 0.3 + {0}; 0.2 + {0}; 0.1 + {0}", wave),
                    "Initial state/Pressure = 6*sqrt(3)*" + wave}),
              (4. / 3 + 0.67 / 0.5) / 2, 0.01);
  EXPECT_NEAR(rate({fmt::format("Initial state/Velocity = 0.3 + {0}; 0.2 - {0}; 0.1", wave)}), 1,
              1e-3);
}

TEST(Compressible, TheFlowBetweenTurningCylindersIsCouettes)
{
  Simulation simulation(
      a_gas +
      boundary("inner",
               {"Faces = 0", "Condition = prescribed", "Incoming velocity = -0.02*y; 0.02*x"}) +
      boundary("outer", {"Faces = 1", "Condition = no slip"}) +
      Keys{"Mesh/Generator = hyper_shell", "Mesh/Generator arguments = 0, 0 : 1 : 2 : 8 : true",
           "Mesh/Refinements = 1", "Discretization/Degree = 5", "Medium/Viscosity = 0.1",
           "End time = 12"});
  simulation.run();
  EXPECT_LT(printed(largest_in_region(simulation,
                                      [](const SmallVector<3> &x, double, const SmallVector<3> &u) {
                                        return norm(u - 0.02 / 3 * (4 / dot(x, x) - 1) *
                                                            SmallVector<3>{{-x[1], x[0], 0}}) /
                                               0.02;
                                      })),
            2e-3);
}

TEST(Compressible, SourcesDoTheirWorkAndKeepTheEntropy)
{
  const Keys periodic = a_gas + Keys{"Dimension = 1", "Mesh/Periodic = x", "Medium/Density = 2",
                                     "Medium/Mean flow = 0.1", "Output/Probes = 0.3"};
  Simulation pushed(periodic + Keys{"Source/Force = 0.8"});
  pushed.run();
  EXPECT_NEAR(pushed.solver->probe_values()[0], 0, 1e-9);
  EXPECT_NEAR(pushed.solver->probe_values()[1], 0.5, 1e-9);

  Simulation filled(periodic + Keys{"Source/Pressure rate = 1", "Initial state/Velocity = 0.4"});
  filled.run();
  EXPECT_NEAR(filled.solver->probe_values()[0], 1, 1e-8);
  EXPECT_NEAR(filled.solver->probe_values()[1], 0.4, 1e-8);
  EXPECT_NEAR(filled.solver->balances()[1], 4 * std::pow(1.7, 1 / 1.4), 1e-8);
}

TEST(Compressible, AHotSpotDriftsOutInSilence)
{
  Simulation simulation(
      flow_at(FlowSolver::compressible, 0.4) +
      Keys{"Initial state/Density = 1 - 0.5*exp(-9*(x^2 + y^2))", "End time = 8"});
  const double mass = simulation.solver->balances()[1];
  EXPECT_NEAR(mass, 4 - M_PI / 18, 1e-4);
  simulation.run(
      [&](double)
      {
        EXPECT_LT(largest_in_region(simulation, [](const auto &, double p, const auto &)
                                    { return std::abs(p); }),
                  1e-12);
      });
  EXPECT_NEAR(simulation.solver->balances()[1], 4, 1e-4);
}

TEST(Compressible, WeakSoundSeesEachLayerAsInAcoustics)
{
  const Keys pulse{"Initial state/Pressure = 1e-7*2^(-16*(x^2 + y^2))", "End time = 2.5",
                   "Output/Probes = 0.7, 0.4", "Discretization/Time step = 0.005"};
  const Keys pml =
      far_field({"Layer = pml", "Cells = 2", "Strength = 3", "Frequency shift = 0.05"});
  for (const Keys &keys :
       {pml, pml + Keys{"Medium/Mean flow = 0.4, 0"}, pml + far_field({"PML form = unsplit"}),
        pml + far_field({"PML form = transported"}) + Keys{"Medium/Mean flow = 0.3, 0.2"},
        far_field({"Layer = al2", "Cells = 2", "Strength = 1"}),
        far_field({"Condition = penalized", "Penalty = 1"}),
        pml + far_field({"Incoming pressure = 1e-7*sin(3*(t - x))",
                         "Incoming velocity = 1e-7*sin(3*(t - x)); 0"})})
  {
    const auto reading = [&](const Keys &equations)
    {
      Simulation simulation(pulse + keys + equations);
      simulation.run();
      return 1e7 * simulation.solver->probe_values()[0];
    };
    EXPECT_NEAR(reading(a_gas), reading({}), 1e-6) << keys.back();
  }
}

/// Two vortices of circulation K, 2 apart, turn at Omega = K / (4 pi). Their sound has the
/// amplitude K^4 |H_2(2 Omega r)| / (64 pi^3).
TEST(Compressible, ACoRotatingPairSoundsAsTheorySays)
{
  const double omega = 0.04;
  const double circulation = 4 * M_PI * omega;
  const std::string layers = "Layers{{1, 1, 1, 1, 1, 1, 8, 1, 1, 1, 1, 1, 1}, {0.23, 0.37, 0.44, "
                             "0.47, 0.481, 0.4865, 0.5135, 0.519, 0.53, 0.56, 0.63, 0.77, 1}}";
  const std::string mesh =
      gmsh_mesh(2, "Point(1) = {-60, -60, 0}; Extrude{120, 0, 0}{Point{1}; " + layers +
                       ";} Extrude{0, 120, 0}{Curve{1}; " + layers + "; Recombine;}");
  // These cores of radius 0.4 have the swirl of Vatistas, and the pressure that balances it.
  const auto square_from = [](int x) { return fmt::format("((x - {})^2 + y^2)", x); };
  const auto swirl = [&](int x)
  { return fmt::format("{}/sqrt({}^2 + 0.0256)", 2 * omega, square_from(x)); };
  const auto dip = [&](int x)
  { return fmt::format("{}*(pi/2 - atan({}/0.16))", 2 * omega * omega / 0.16, square_from(x)); };
  const double period = M_PI / omega;
  Simulation simulation(
      a_gas + far_field({"Cells = 3", "Width = 45", "Target reflection = none"}) +
      Keys{mesh, "End time = " + text(3.5 * period), "Output/Probe interval = " + text(period / 32),
           "Output/Probes = 40, 0; 0, -25", "Discretization/Degree = 4",
           fmt::format("Initial state/Velocity = -y*({0} + {1}); (x - 1)*{0} + (x + 1)*{1}",
                       swirl(1), swirl(-1)),
           fmt::format("Initial state/Pressure = -{} - {} - {}*{}*(x^2 + y^2 - 1)", dip(1), dip(-1),
                       swirl(1), swirl(-1))});
  std::array<std::complex<double>, 2> amplitudes{};
  simulation.run(
      [&](double time)
      {
        const double phase = 2 * M_PI * (time / period - 1.5) / 2;
        const std::vector<double> values = simulation.solver->probe_values();
        for (std::size_t i = 0; i < 2 && phase > 0; ++i)
          amplitudes[i] += std::polar((1 - std::cos(phase)) / 32, 2 * omega * time) * values[3 * i];
      });
  for (std::size_t i = 0; i < 2; ++i)
  {
    const double kr = 2 * omega * (i == 0 ? 40 : 25);
    const double theory = std::pow(circulation, 4) / (64 * std::pow(M_PI, 3)) *
                          std::hypot(std::cyl_bessel_j(2, kr), std::cyl_neumann(2, kr));
    EXPECT_NEAR(printed(std::abs(amplitudes[i]) / theory), 1, 0.05);
  }
  EXPECT_EQ(simulation.solver->facts().late_warnings.size(), 0);
}

/// The figures are those of Inoue and Hatakeyama (2002).
TEST(Compressible, LongRunOfTheAeolianTone)
{
  Simulation simulation(shipped_case("aeolian-tone-compressible.prm"), {"End time = 110"});
  std::vector<double> rises;
  double last_lift = 0;
  double peak = 0;
  double drag = 0;
  int n_samples = 0;
  simulation.run(
      [&](double time)
      {
        const std::vector<double> force = simulation.solver->forces();
        if (time > 80 && last_lift < 0 && force[1] >= 0)
          rises.push_back(time - 0.1 * force[1] / (force[1] - last_lift));
        last_lift = force[1];
        if (rises.empty() || rises.size() > 4)
          return;
        peak = larger(peak, 2 * force[1]);
        drag += 2 * force[0];
        ++n_samples;
      });
  EXPECT_NEAR(4 / (rises.at(4) - rises[0]), 0.183, 0.01 * 0.183);
  EXPECT_NEAR(peak, 0.52, 0.03 * 0.52);
  EXPECT_NEAR(drag / n_samples, 1.32, 0.03 * 1.32);
  EXPECT_EQ(simulation.solver->facts().late_warnings.size(), 0);
}

std::string failure_of(const Keys &keys)
{
  try
  {
    Simulation(keys).run();
  }
  catch (const Error &error)
  {
    EXPECT_EQ(error.status, ExitStatus::diverged);
    return error.what();
  }
  return "";
}

/// A simple wave A sin(pi x) breaks at t = 2 / ((gamma + 1) pi A).
TEST(Compressible, StopsAtAShockOrAVacuum)
{
  const auto wave = [](double amplitude, double breaking_times)
  {
    return a_gas + Keys{"Dimension = 1",
                        "Mesh/Cells = 20",
                        "Mesh/Periodic = x",
                        "End time = " + text(breaking_times / (1.2 * M_PI * amplitude)),
                        fmt::format("Initial state/Pressure = {}*sin(pi*x)", amplitude),
                        fmt::format("Initial state/Velocity = {}*sin(pi*x)", amplitude)};
  };
  Simulation smooth(wave(0.1, 0.7));
  smooth.run();
  EXPECT_EQ(smooth.solver->facts().late_warnings.size(), 0);
  EXPECT_THAT(failure_of(wave(0.1, 1.2)), HasSubstr("a shock has formed"));
  Simulation weak(wave(0.01, 2));
  weak.run();
  EXPECT_THAT(weak.solver->facts().late_warnings, ::testing::ElementsAre(HasSubstr("weak shock")));
  EXPECT_THAT(
      failure_of(a_gas + Keys{"Dimension = 1", "Initial state/Pressure = if(x < 0, 0, -0.7)"}),
      HasSubstr("became negative"));
}

TEST(Compressible, RefusesWhatDoesNotFit)
{
  EXPECT_THAT(refusal(a_gas + Keys{"Medium/Mean flow = 1.1, 0"}), HasSubstr("subsonic"));
  EXPECT_THAT(refusal(a_gas + Keys{"Discretization/Method = finite element"}),
              HasSubstr("low mach"));
  EXPECT_THAT(refusal(a_gas + Keys{"Discretization/Time scheme = bdf2"}), HasSubstr("runge kutta"));
  EXPECT_THAT(refusal(a_gas + Keys{"Initial state/Pressure = -0.8"}), HasSubstr("gauge pressure"));
  EXPECT_THAT(refusal(a_gas + Keys{"Initial state/Density = x"}), HasSubstr("not positive"));
  EXPECT_THAT(refusal(a_gas + Keys{"Initial state/Density = z"}), HasSubstr("Density"));
  EXPECT_THAT(refusal(a_gas + Keys{"Medium/Specific heat ratio = 1"}), HasSubstr("above 1"));
  EXPECT_THAT(refusal(a_gas + far_field({"PML form = riemann"})), HasSubstr("shallow water"));
  EXPECT_THAT(refusal(a_gas + far_field({"Layer = pade"})), HasSubstr("do not support"));
}
} // namespace
} // namespace anechoic::testing
