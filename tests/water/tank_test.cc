// The expected values are those of linear theory. The bounds leave room above the results of an
// independent prototype of the same scheme, which is not part of this project.

#include "assertions.h"
#include "tank_cases.h"

#include <anechoic/absorbers/wave_layer.h>

#include <gmock/gmock.h>

#include <fmt/format.h>

namespace anechoic::testing::wave_tank
{
namespace
{
using ::testing::HasSubstr;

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

TEST(Tank, TheLayerReflectsAsLinearTheorySays)
{
  const Keys keys = flume(1, 0.01, 3) + periods(1, 30, 100);
  EXPECT_LT(reflection_of(keys, 0.01), 2e-3);
  EXPECT_LT(reflection_of(keys + boundary("beach", {"Width = " + text(M_PI)}), 0.01), 4e-3);
  const LinearWaterWave wave = wave_of(1);
  const WaterWaveLayer sponge{
      wave.wavelength(), wave.period(), 1, 9.81, {3.4, DampingProfile::quadratic, false}};
  const double theory = anechoic::reflection(sponge, 1 / wave.period());
  EXPECT_NEAR(
      reflection_of(keys + boundary("beach", {"Mass damping = false", "Strength = 3.4"}), 0.01),
      printed(theory), 0.1 * theory);
}

TEST(Tank, AbsorbsDeepAndSteepWaves)
{
  Simulation deep(flume(3, 0.005, 2) + periods(3, 80, 100));
  const MeasuredReflection waves = deep.measure_reflection();
  EXPECT_LT(printed(waves.reflected / waves.incident), 6e-3);
  EXPECT_LT(printed(top_speed(deep) / (0.005 * wave_of(3).angular_frequency())), 2);
  EXPECT_LT(reflection_of(flume(1, 0.05, 2) + periods(1, 24, 150), 0.05, 0.02), 1e-2);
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

TEST(Tank, DividesAStepThatIsTooLongForTheFlow)
{
  for (const Keys &phases : {Keys(), air})
  {
    Simulation simulation(tank + tank_walls + phases +
                          Keys{"Mesh/Upper corner = " + text(M_PI), "Mesh/Cells = 4",
                               "Initial state/Elevation = 0.1*cos(x)", "Output/Probes = 0",
                               "Discretization/Time step = 0.05", "End time = 2.3"});
    const double energy = simulation.solver->energy();
    simulation.run();
    EXPECT_GT(simulation.solver->facts().extra_steps, 20);
    EXPECT_NEAR(printed(simulation.solver->energy() / energy), 1, 0.05);
  }
}

TEST(Tank, StopsBeyondItsLimits)
{
  const Keys keys = flume(1, 0.03, 2) + Keys{"End time = 20"};
  EXPECT_THAT(failure(keys + Keys{"Mesh/Elevation range = 0, 0", "Mesh/Row height = 0.005",
                                  "Discretization/Time step = 0.005"}),
              HasSubstr("left this range"));
  EXPECT_THAT(failure(tank + tank_walls +
                      Keys{"Mesh/Upper corner = 3", "Mesh/Cells = 30",
                           "Initial state/Elevation = 0.17*cos(pi*x)", "Mesh/Row height = 0.03",
                           "Mesh/Elevation range = -0.3, 0.4", "End time = 3"}),
              HasSubstr("breaking"));
  for (const auto &[more, message] : std::vector<std::pair<Keys, std::string>>{
           {boundary("maker", {"Incoming amplitude = 0.4"}), "breaks from"},
           {boundary("beach", {"Layer = pml"}), "alhc"},
           {boundary("beach", {"Incoming elevation = t"}), "no formula"},
           {{"Mesh/Cells = 8, 8"}, "horizontal"},
           {{"Output/Probes = 20"}, "outside the mesh"},
           {{"Medium/Depth = 1 - 0.079*x"}, "do not fit"},
           {{"Medium/Mean flow = 4"}, "as fast as"},
           {{"Initial state/Elevation = 0.05*cos(20*x)", "Mesh/Cells = 400"}, "breaking"}})
    EXPECT_THAT(refusal(keys + more), HasSubstr(message));
}
} // namespace
} // namespace anechoic::testing::wave_tank
