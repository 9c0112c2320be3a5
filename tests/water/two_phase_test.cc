// The expected values are those of linear theory, or follow from conservation. The bounds leave
// room above the results of an independent prototype of the same scheme.

#include "tank_cases.h"

#include <anechoic/absorbers/wave_layer.h>

#include <gmock/gmock.h>

namespace anechoic::testing::wave_tank
{
namespace
{
using ::testing::HasSubstr;

const Keys usual_rows = air + Keys{"Mesh/Row height = 0.04"};

TEST(TwoPhases, StillWaterStaysStillOnBentRows)
{
  Simulation simulation(tank + usual_rows + tank_walls + periods(1, 20, 64) +
                        Keys{"Medium/Depth = 1 - 0.3*exp(-2*(x - 1.5)^2)", "Mesh/Upper corner = 3",
                             "Mesh/Cells = 4", "Mesh/Elevation range = -1, 0.05",
                             "Initial state/Elevation = 0.013", "Output/Probes = 1.4"});
  simulation.run();
  EXPECT_LT(printed(top_speed(simulation)), 1e-9);
  EXPECT_NEAR(simulation.solver->probe_values()[0], 0.013, 1e-5);
}

TEST(TwoPhases, AUniformLayerDrainsAnOffsetAtItsRate)
{
  const LinearWaterWave wave = wave_of(1);
  Simulation simulation(
      tank + usual_rows +
      boundary("layer", {"Faces = xmax", "Placement = inside", "Width = 1", "Profile = constant",
                         "Design period = " + text(wave.period()),
                         "Strength = " + text(0.5 / wave.phase_speed())}) +
      tank_walls +
      Keys{"Initial state/Elevation = 0.01", "Discretization/Time step = 0.02", "End time = 4",
           "Output/Probes = 0.4", "Mesh/Cells = 2"});
  simulation.run();
  EXPECT_NEAR(printed(simulation.solver->probe_values()[0] / 0.01), std::exp(-2), 2e-3);
}

TEST(TwoPhases, WaterSloshesAtItsFrequencyAndKeepsItsAmplitudeAndVolume)
{
  const Sloshing gentle = slosh(1, 0.01, 64, usual_rows);
  EXPECT_NEAR(gentle.amplitude_ratio, 0.99, 0.01);
  // The air lowers the frequency by a thousandth.
  EXPECT_NEAR(gentle.frequency_error, -1e-3, 2e-3);
  EXPECT_NEAR(slosh(1, 0.05, 64, usual_rows).amplitude_ratio, 0.975, 0.025);
  EXPECT_NEAR(slosh(1, 0.1, 64, usual_rows).amplitude_ratio, 0.965, 0.035);
  EXPECT_NEAR(slosh(3, 0.005, 64, air + Keys{"Mesh/Row height = 0.015"}).amplitude_ratio, 0.995,
              0.005);
}

TEST(TwoPhases, ViscosityDampsAStandingWaveAsLambSays)
{
  const double inviscid = slosh(3, 0.002, 64, air).amplitude_ratio;
  // The second viscosity is slight enough for an explicit step.
  for (const double nu : {2e-4, 5e-6})
  {
    const double ratio =
        slosh(3, 0.002, 64, air + Keys{"Medium/Viscosity = " + text(1000 * nu)}).amplitude_ratio /
        inviscid;
    EXPECT_NEAR(printed(-std::log(ratio) / (19 * wave_of(3).period()) / (2 * nu * 9)), 1, 0.05);
  }
}

TEST(TwoPhases, TheLayerReflectsAsLinearTheorySays)
{
  Simulation simulation(flume(1, 0.01, 3) + usual_rows + periods(1, 30, 64));
  const MeasuredReflection waves = simulation.measure_reflection();
  EXPECT_LT(printed(waves.reflected / waves.incident), 2e-3);
  EXPECT_NEAR(printed(waves.incident / 0.01), 1, 0.015);
  EXPECT_LT(printed(relative_volume_error(simulation)), 1e-7);
}

TEST(TwoPhases, StortisIncomingFormReflectsAsLinearTheorySays)
{
  const LinearWaterWave wave = wave_of(1);
  WaterWaveLayer layer{wave.wavelength(), wave.period(), 1};
  layer.options.damps_incoming_only = true;
  const double theory = printed(reflection(layer, 1 / wave.period()));
  const Keys keys = flume(1, 0.01, 2) + boundary("beach", {"Layer = incoming"});
  EXPECT_NEAR(reflection_of(keys + air + periods(1, 22, 64), 0.01), theory, 0.1 * theory);
  EXPECT_NEAR(reflection_of(keys + periods(1, 22, 100), 0.01), theory, 0.1 * theory);
}

TEST(TwoPhases, LongRunKeepsTheAirCalmAndAbsorbsHigherWaves)
{
  Simulation gentle(flume(1, 0.01, 2) + usual_rows + periods(1, 120, 64));
  const MeasuredReflection waves = gentle.measure_reflection();
  EXPECT_LT(printed(waves.reflected / waves.incident), 3e-3);
  EXPECT_LT(printed(top_speed(gentle) / (0.01 * wave_of(1).angular_frequency())), 2);
  EXPECT_LT(printed(relative_volume_error(gentle)), 1e-7);
  EXPECT_LT(
      reflection_of(flume(1, 0.05, 2) + usual_rows + periods(1, 25, 64) + Keys{"Mesh/Cells = 24"},
                    0.05, 0.02),
      3e-3);
}

/// A reservoir 0.75 high is released into water 0.5 deep, before a layer.
Keys bore(int length, int cells_in_unit, double end_time)
{
  return tank + air + tank_walls +
         boundary("outlet", {"Faces = xmax", "Width = 4", "Strength = 4", "Design period = 20"}) +
         Keys{"Medium/Depth = 0.5",
              fmt::format("Mesh/Upper corner = {}", length),
              fmt::format("Mesh/Cells = {}", length * cells_in_unit),
              "Mesh/Row height = " + text(0.8 / cells_in_unit),
              "Mesh/Elevation range = -0.5, 0.6",
              "Initial state/Elevation = if(x < 2, 0.75, 0)",
              "Discretization/Time step = 0.02",
              "Output/Probe interval = 0.1",
              "End time = " + text(end_time)};
}

void expect_bore_to_leave(int cells_in_unit)
{
  Simulation simulation(bore(7, cells_in_unit, 16));
  const double energy = simulation.solver->energy();
  simulation.run(
      [&](double time)
      {
        if (std::abs(time - 5) < 0.01)
        {
          EXPECT_LT(printed(simulation.solver->energy() / energy), 0.03);
        }
      });
  EXPECT_LT(printed(std::abs(simulation.solver->energy() / energy)), 3e-3);
  EXPECT_LT(printed(relative_volume_error(simulation)), 1e-5);
  // The smeared surface reaches the bed of so coarse a tank, so still water is the reference.
  const Simulation still(bore(7, cells_in_unit, 16) + Keys{"Initial state/Elevation = 0"});
  EXPECT_NEAR(printed((simulation.solver->balances()[0] - still.solver->balances()[0]) / 7), 0,
              2e-3);
}

TEST(TwoPhases, ABoreLeaves)
{
  expect_bore_to_leave(5);
}

TEST(TwoPhases, LongRunOfABoreLeavesAsFromATankTwiceAsLong)
{
  expect_bore_to_leave(8);
  const Keys gauges{probes_at(0.125, 0.25, 28)};
  Simulation short_tank(bore(7, 8, 6.9) + gauges);
  Simulation long_tank(bore(18, 8, 6.9) + gauges);
  const Records cut(short_tank, 0);
  const Records whole(long_tank, 0);
  double largest = 0;
  double largest_rms = 0;
  for (std::size_t i = 0; i < cut.times.size(); ++i)
  {
    double square = 0;
    for (int gauge = 0; gauge < 28; ++gauge)
    {
      const double difference = cut.elevations(gauge)[i] - whole.elevations(gauge)[i];
      largest = larger(largest, std::abs(difference));
      square += difference * difference / 28;
    }
    largest_rms = larger(largest_rms, std::sqrt(square));
  }
  constexpr double crest = 0.48;
  EXPECT_LT(printed(largest / crest), 0.12);
  EXPECT_LT(printed(largest_rms / crest), 0.06);
}

/// A column 1.2 wide and 0.6 high collapses onto a dry bed. The still level is that of its water.
void expect_dam_break_to_survive(int cells, double end_time, double energy_left)
{
  constexpr double depth = 1.2 * 0.6 / 3.22;
  Simulation simulation(
      tank + air + tank_walls +
      Keys{"Medium/Depth = " + text(depth), "Mesh/Upper corner = 3.22",
           fmt::format("Mesh/Cells = {}", cells), "Mesh/Row height = " + text(3.22 / cells),
           fmt::format("Initial state/Level set = x < 1.2 && y < {} ? 1 : -1", 0.6 - depth),
           "Discretization/Time step = 0.01", "Output/Probe interval = 0.02", "Output/Probes = 3.2",
           "End time = " + text(end_time)});
  const double energy = simulation.solver->energy();
  double peak = 0;
  double arrival = never;
  bool has_overturned = false;
  simulation.run(
      [&](double time)
      {
        peak = larger(peak, simulation.solver->energy() / energy);
        if (simulation.solver->probe_values()[0] > 0.05 - depth)
          arrival = std::min(arrival, time);
        // Water lies on air where its fraction grows upwards through a half.
        simulation.solver->visit_cells(
            [&](const CellFields &cell) {
              has_overturned =
                  has_overturned || (cell.extras[0][1] < 0.45 && cell.extras[0][7] > 0.55);
            });
      });
  EXPECT_NEAR(printed(arrival), 0.625, 0.075);
  EXPECT_TRUE(has_overturned);
  // The gain is that of the stretched surface, and of second order in the cells.
  EXPECT_LT(printed(peak), 1 + 0.1 * std::pow(43. / cells, 2));
  EXPECT_LT(printed(simulation.solver->energy() / energy), energy_left);
  EXPECT_LT(printed(relative_volume_error(simulation)), 1e-5);
}

TEST(TwoPhases, ADamBreakOverturnsAndLosesEnergy)
{
  expect_dam_break_to_survive(32, 2.5, 1);
}

TEST(TwoPhases, ADamBreakOnTooFewCellsWarnsOfItsEnergy)
{
  Simulation simulation(tank + air + tank_walls +
                        Keys{"Medium/Depth = 0.22", "Mesh/Upper corner = 3.2", "Mesh/Cells = 14",
                             "Mesh/Row height = 0.23",
                             "Initial state/Level set = min(1.2 - x, 0.38 - y)"});
  simulation.run();
  EXPECT_THAT(simulation.solver->facts().late_warnings,
              ::testing::ElementsAre(HasSubstr("energy has grown")));
}

TEST(TwoPhases, LongRunOfADamBreakComesToRest)
{
  expect_dam_break_to_survive(43, 8, 0.3);
}

TEST(TwoPhases, ALevelSetNeedsOnlyTheRightSign)
{
  // A drop of radius 0.3 above still water. The smeared surface adds pi^3 eps^2 / 3 to its area.
  const auto volume = [](const std::string &formula)
  {
    return Simulation(tank + air + tank_walls +
                      Keys{"Mesh/Upper corner = 2", "Mesh/Cells = 40", "Mesh/Row height = 0.05",
                           "Initial state/Level set = " + formula})
        .solver->balances()[0];
  };
  const double exact = 2 + M_PI * 0.09 + std::pow(M_PI, 3) * 0.025 * 0.025 / 3;
  EXPECT_NEAR(volume("max(-y, 0.09 - (x - 1)^2 - (y - 0.9)^2)"), exact, 1e-4);
  EXPECT_NEAR(volume("y < 0 || (x - 1)^2 + (y - 0.9)^2 < 0.09 ? 7 : -1"), exact, 1e-4);
}

TEST(TwoPhases, ANarrowFlumeInThreeDimensionsAgreesWithTwo)
{
  const auto along = [](const std::string &x, const std::string &current)
  {
    return tank + air +
           boundary("maker", {"Faces = " + x + "min", "Incoming amplitude = 0.02",
                              "Incoming period = 2", "Width = 3"}) +
           boundary("beach", {"Faces = " + x + "max", "Width = 2"}) +
           Keys{"Medium/Viscosity = 0.1",
                "Medium/Air viscosity = 1e-3",
                "End time = 3.5",
                "Medium/Mean flow = " + current,
                "Discretization/Time step = 0.05",
                "Discretization/Solver tolerance = 1e-8"};
  };
  const std::vector<double> flat = probes_at_end(
      along("x", "0.2") + Keys{"Mesh/Upper corner = 1.2", "Mesh/Cells = 2", "Output/Probes = 0.2"});
  EXPECT_GT(std::abs(flat[0]), 2e-3);
  EXPECT_THAT(
      probes_at_end(along("y", "0, 0.2") + tank_walls +
                    Keys{"Dimension = 3", "Mesh/Lower corner = 0, 0",
                         "Mesh/Upper corner = 0.7, 1.2", "Mesh/Cells = 1, 2",
                         "Output/Probes = 0.1, 0.2", "Discretization/Linear solver = iterative"}),
      ::testing::Pointwise(::testing::DoubleNear(1e-7), {flat[0], 0., flat[1], flat[2]}));
}

TEST(TwoPhases, NameWhatTheyCannotDo)
{
  const Keys box = tank + tank_walls + Keys{"Mesh/Upper corner = 2", "Mesh/Cells = 12"};
  for (const auto &[more, message] : std::vector<std::pair<Keys, std::string>>{
           {{"Medium/Air density = 1.2"}, "Set Density too"},
           {{"Initial state/Level set = -y"}, "needs the two-phase solver"},
           {air + Keys{"Initial state/Level set = -1"}, "no water"},
           {air + Keys{"Initial state/Level set = -y", "Initial state/Elevation = 0"}, "Keep one"},
           {air + Keys{"Mesh/Air height = 0.1"}, "no room"},
           {air + Keys{"Discretization/Time scheme = bdf2"}, "leapfrog"}})
    EXPECT_THAT(refusal(box + more), HasSubstr(message));
  const Keys jet = box + air +
                   Keys{"Initial state/Velocity = -2*sin(pi*x/2); pi*(y + 1)*cos(pi*x/2)",
                        "Mesh/Row height = 0.08", "Mesh/Elevation range = -0.1, 0.1"};
  Simulation low(jet + Keys{"Mesh/Air height = 0.6", "End time = 0.5"});
  low.run();
  EXPECT_THAT(low.solver->facts().late_warnings, ::testing::Contains(HasSubstr("through the top")));
  EXPECT_LT(relative_volume_error(low), 1e-5);
  Simulation tall(jet + Keys{"Mesh/Air height = 3", "End time = 0.3"});
  tall.run();
  EXPECT_THAT(tall.solver->facts().late_warnings,
              ::testing::ElementsAre(HasSubstr("left this range")));
}
} // namespace
} // namespace anechoic::testing::wave_tank
