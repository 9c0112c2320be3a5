// The expected values are those of linear theory. The bounds leave room above the results of an
// independent prototype of the same scheme, which is not part of this project.

#include "assertions.h"
#include "simulation.h"

#include <anechoic/absorbers/wave_layer.h>
#include <anechoic/absorbers/wave_separation.h>
#include <anechoic/equations/water_waves.h>

#include <gmock/gmock.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;

const Keys tank{"Equations = free surface", "Output/Field interval = never",
                "Mesh/Lower corner = 0"};
const Keys tank_walls = far_field({"Condition = wall"});

LinearWaterWave wave_of(double k)
{
  return LinearWaterWave::with_wave_number(k, 1);
}

Keys periods(double k, double count, int steps)
{
  const double period = wave_of(k).period();
  return {"End time = " + text(count * period),
          "Discretization/Time step = " + text(period / steps),
          "Output/Probe interval = " + text(period / 25)};
}

/// In water and air alike.
double top_speed(const Simulation &simulation)
{
  double speed = 0;
  simulation.solver->visit_cells(
      [&](const CellFields &cell)
      {
        for (const SmallVector<3> &u : cell.velocity)
          speed = larger(speed, norm(u));
      });
  return speed;
}

TEST(Tank, StillWaterStaysStill)
{
  for (const Keys &keys : {tank_walls + Keys{"Initial state/Elevation = 0.007"}, Keys()})
  {
    Simulation simulation(tank + keys +
                          Keys{"Medium/Depth = 1 - 0.3*x", "Output/Probes = 0.4", "End time = 2"});
    simulation.run();
    EXPECT_LT(printed(top_speed(simulation)), 1e-10);
    EXPECT_NEAR(simulation.solver->probe_values()[0], keys.empty() ? 0 : 0.007, 1e-6);
  }
}

TEST(Tank, AUniformLayerDrainsAnOffsetAtItsRate)
{
  const LinearWaterWave wave = wave_of(1);
  Simulation simulation(
      tank +
      boundary("layer", {"Faces = xmax", "Placement = inside", "Width = 1", "Profile = constant",
                         "Design period = " + text(wave.period()),
                         "Strength = " + text(0.5 / wave.phase_speed())}) +
      tank_walls +
      Keys{"Initial state/Elevation = 0.01", "Discretization/Time step = 0.02", "End time = 4",
           "Output/Probes = 0.4", "Mesh/Cells = 2"});
  simulation.run();
  EXPECT_NEAR(printed(simulation.solver->probe_values()[0] / 0.01), std::exp(-2), 1e-3);
  EXPECT_NEAR(simulation.solver->balances()[1], 0, 1e-8);
}

struct Sloshing
{
  double amplitude_ratio; ///< of period 20 to period 1
  double frequency_error;
  double volume_drift;
};

Sloshing slosh(double k, double amplitude, int steps, const Keys &keys = {})
{
  Simulation simulation(tank + tank_walls + periods(k, 20, steps) +
                        Keys{"Mesh/Upper corner = " + text(M_PI / k), "Mesh/Cells = 4",
                             "Output/Probes = 0",
                             fmt::format("Initial state/Elevation = {}*cos({}*x)", amplitude, k)} +
                        keys);
  const double period = wave_of(k).period();
  const double volume = simulation.solver->balances()[0];
  std::array<std::vector<double>, 2> times;
  std::array<std::vector<double>, 2> elevations;
  simulation.run(
      [&](double time)
      {
        const int which = time < 1.01 * period ? 0 : 1;
        if (time == 0 || (which == 1 && time < 19.01 * period))
          return;
        times[which].push_back(time);
        elevations[which].push_back(simulation.solver->probe_values()[0]);
      });
  const std::complex<double> ratio = fit_harmonics(times[1], elevations[1], period, 3)[1] /
                                     fit_harmonics(times[0], elevations[0], period, 3)[1];
  return {printed(std::abs(ratio)), printed(-std::arg(ratio) / (19 * 2 * M_PI)),
          printed(simulation.solver->balances()[0] / volume - 1)};
}

TEST(Tank, WaterSloshesAtItsFrequencyAndKeepsItsAmplitudeAndVolume)
{
  const Sloshing gentle = slosh(1, 0.01, 100);
  EXPECT_NEAR(gentle.amplitude_ratio, 0.9875, 0.0125);
  EXPECT_NEAR(gentle.frequency_error, 0, 3e-3);
  EXPECT_NEAR(gentle.volume_drift, 0, 1e-7);
  const Sloshing deep = slosh(3, 0.005, 100);
  EXPECT_NEAR(deep.amplitude_ratio, 0.985, 0.015);
  EXPECT_NEAR(deep.frequency_error, 0, 3e-3);
  EXPECT_NEAR(slosh(1, 0.05, 150).amplitude_ratio, 0.97, 0.03);
}

TEST(Tank, ViscosityDampsAStandingWaveAsLambSays)
{
  // The rate is 2 nu k^2. The surface's boundary layer changes that by under 2 % here.
  for (const auto &[k, nu] : {std::pair{1., 1e-3}, {3., 2e-4}})
  {
    const double ratio =
        slosh(k, 0.002, 100, {"Medium/Density = 1000", "Medium/Viscosity = " + text(1000 * nu)})
            .amplitude_ratio /
        slosh(k, 0.002, 100).amplitude_ratio;
    const double theory = 2 * nu * k * k;
    EXPECT_NEAR(printed(-std::log(ratio) / (19 * wave_of(k).period()) / theory), 1, 0.03);
  }
}

/// With gauges an eighth of a wavelength apart, and half of one clear of the layers.
Keys flume(double k, double amplitude, int wavelengths, const std::string &across = "")
{
  const LinearWaterWave wave = wave_of(k);
  std::vector<std::string> gauges;
  for (int i = 4; i <= 8 * wavelengths - 4; ++i)
    gauges.push_back(text(i * wave.wavelength() / 8) + across);
  return tank +
         boundary("maker", {"Faces = xmin", "Incoming amplitude = " + text(amplitude),
                            "Incoming period = " + text(wave.period())}) +
         boundary("beach", {"Faces = xmax", "Strength = 4", "Width = " + text(wave.wavelength())}) +
         Keys{"Mesh/Upper corner = " + text(wavelengths * wave.wavelength()),
              "Mesh/Cells = " + text(8 * wavelengths),
              fmt::format("Output/Probes = {}", fmt::join(gauges, ";"))};
}

double reflection(const Keys &keys, double amplitude, double amplitude_tolerance = 0.01)
{
  const MeasuredReflection waves = Simulation(keys).measure_reflection();
  EXPECT_NEAR(printed(waves.incident / amplitude), 1, amplitude_tolerance);
  return printed(waves.reflected / waves.incident);
}

TEST(Tank, TheLayerReflectsAsLinearTheorySays)
{
  const Keys keys = flume(1, 0.01, 3) + periods(1, 30, 100);
  EXPECT_LT(reflection(keys, 0.01), 2e-3);
  EXPECT_LT(reflection(keys + boundary("beach", {"Width = " + text(M_PI)}), 0.01), 4e-3);
  const LinearWaterWave wave = wave_of(1);
  const WaterWaveLayer sponge{
      wave.wavelength(), wave.period(), 1, 9.81, {3.4, DampingProfile::quadratic, false}};
  const double theory = anechoic::reflection(sponge, 1 / wave.period());
  EXPECT_NEAR(
      reflection(keys + boundary("beach", {"Mass damping = false", "Strength = 3.4"}), 0.01),
      printed(theory), 0.1 * theory);
}

TEST(Tank, AbsorbsDeepAndSteepWaves)
{
  Simulation deep(flume(3, 0.005, 2) + periods(3, 80, 100));
  const MeasuredReflection waves = deep.measure_reflection();
  EXPECT_LT(printed(waves.reflected / waves.incident), 6e-3);
  EXPECT_LT(printed(top_speed(deep) / (0.005 * wave_of(3).angular_frequency())), 2);
  EXPECT_LT(reflection(flume(1, 0.05, 2) + periods(1, 24, 150), 0.05, 0.02), 1e-2);
}

TEST(Tank, TheMeanLevelHoldsInALongRun)
{
  Simulation simulation(flume(1, 0.03, 2) + periods(1, 200, 100));
  std::vector<double> levels(201);
  simulation.run(
      [&](double time)
      {
        levels[std::lround(time / wave_of(1).period() + 0.49)] +=
            (simulation.solver->balances()[0] / (4 * M_PI) - 1) / 25;
      });
  // The waves' set-down is of the order of k a^2, which is 9e-4.
  EXPECT_NEAR(printed(levels[200]), 0, 9e-4);
  EXPECT_NEAR(levels[200], printed(levels[30]), 3e-5);
  EXPECT_NEAR(printed(simulation.solver->balances()[1]), 0, 1e-5);
}

std::vector<double> probes_at_end(const Keys &keys)
{
  Simulation simulation(keys);
  simulation.run();
  return simulation.solver->probe_values();
}

TEST(Tank, ANarrowFlumeInThreeDimensionsAgreesWithTwoAlongEitherAxis)
{
  const auto along = [](const std::string &x)
  {
    return tank +
           boundary("maker",
                    {"Faces = " + x + "min", "Incoming amplitude = 0.02", "Incoming period = 2"}) +
           boundary("beach", {"Faces = " + x + "max"}) +
           Keys{"Medium/Depth = 1 - 0.1*" + x, "Medium/Viscosity = 1e-4", "End time = 4",
                "Discretization/Time step = 0.04", "Discretization/Solver tolerance = 1e-7"};
  };
  const std::vector<double> flat = probes_at_end(
      along("x") + Keys{"Mesh/Upper corner = 2.4", "Mesh/Cells = 4", "Output/Probes = 0.5"});
  const Keys solid = tank_walls + Keys{"Dimension = 3", "Mesh/Lower corner = 0, 0"};
  EXPECT_GT(std::abs(flat[0]), 2e-3);
  EXPECT_THAT(probes_at_end(along("x") + solid +
                            Keys{"Mesh/Upper corner = 2.4, 0.5", "Mesh/Cells = 4, 1",
                                 "Output/Probes = 0.5, 0.1"}),
              ::testing::Pointwise(::testing::DoubleNear(1e-8), {flat[0], flat[1], 0., flat[2]}));
  EXPECT_THAT(
      probes_at_end(along("y") + solid +
                    Keys{"Mesh/Upper corner = 0.5, 2.4", "Mesh/Cells = 1, 4",
                         "Output/Probes = 0.1, 0.5", "Discretization/Linear solver = iterative"}),
      ::testing::Pointwise(::testing::DoubleNear(1e-8), {flat[0], 0., flat[1], flat[2]}));
}

TEST(Tank, AnObliqueModeInThreeDimensionsHasItsFrequency)
{
  const Keys basin = tank + tank_walls + periods(std::sqrt(2.), 1.25, 100) +
                     Keys{"Dimension = 3",
                          "Mesh/Lower corner = 0, 0",
                          fmt::format("Mesh/Upper corner = {0}, {0}", M_PI),
                          "Mesh/Cells = 4, 4",
                          "Initial state/Elevation = 0.001*cos(x)*cos(y)",
                          "Output/Probes = 0, 0"};
  const std::vector<double> corner = probes_at_end(basin);
  EXPECT_NEAR(printed(corner[0] / 0.001), 0, 0.03);
  EXPECT_NEAR(printed(corner[3] / 0.001 / wave_of(std::sqrt(2.)).angular_frequency()), -1, 0.02);
}

TEST(Tank, CompareSeesWhatTheMassTermGains)
{
  const Keys hump = tank +
                    Keys{"Mesh/Upper corner = 6", "Mesh/Cells = 12",
                         "Initial state/Elevation = 0.005*exp(-(x - 3)^2)", "End time = 8"} +
                    far_field({"Design period = 2.3"});
  EXPECT_LT(printed(compare(hump).largest_errors[0]),
            0.03 * printed(compare(hump + far_field({"Mass damping = false"}) +
                                   Keys{"Comparison/Extension = 16"})
                               .largest_errors[0]));
}

std::string failure(const Keys &keys)
{
  Simulation simulation(keys);
  try
  {
    simulation.run();
  }
  catch (const Error &error)
  {
    EXPECT_EQ(error.status, ExitStatus::diverged);
    return error.what();
  }
  return "";
}

TEST(Tank, StopsBeyondItsLimits)
{
  const Keys keys = flume(1, 0.03, 2) + Keys{"End time = 20"};
  EXPECT_THAT(failure(keys + Keys{"Mesh/Elevation range = 0, 0", "Mesh/Row height = 0.005",
                                  "Discretization/Time step = 0.005"}),
              HasSubstr("left this range"));
  EXPECT_THAT(failure(keys + Keys{"Discretization/Time step = 0.2"}), HasSubstr("Lower the step"));
  EXPECT_THAT(failure(tank + tank_walls +
                      Keys{"Mesh/Upper corner = 3", "Mesh/Cells = 30",
                           "Initial state/Elevation = 0.17*cos(pi*x)", "Mesh/Row height = 0.03",
                           "Mesh/Elevation range = -0.3, 0.4", "End time = 3"}),
              HasSubstr("breaking"));
  for (const auto &[more, message] : std::vector<std::pair<Keys, std::string>>{
           {boundary("maker", {"Incoming amplitude = 0.4"}), "breaks from"},
           {boundary("beach", {"Layer = pml"}), "alhc"},
           {boundary("beach", {"Incoming elevation = t"}), "only regular waves"},
           {{"Mesh/Cells = 8, 8"}, "horizontal"},
           {{"Output/Probes = 20"}, "outside the mesh"},
           {{"Medium/Depth = 1 - 0.079*x"}, "do not fit"},
           {{"Medium/Mean flow = 1"}, "no current"},
           {{"Initial state/Elevation = 0.05*cos(20*x)", "Mesh/Cells = 400"}, "breaking"}})
    EXPECT_THAT(refusal(keys + more), HasSubstr(message));
}
} // namespace
} // namespace anechoic::testing
