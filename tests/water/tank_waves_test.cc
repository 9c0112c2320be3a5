#include "tank_cases.h"

#include "output/observer.h"

#include <anechoic/equations/steep_waves.h>

#include <gmock/gmock.h>

namespace anechoic::testing::wave_tank
{
namespace
{
using ::testing::HasSubstr;

Keys maker_and_beach(double length, int cells, const Keys &wave, double target = 1e-2)
{
  return tank + boundary("maker", wave + Keys{"Faces = xmin"}) +
         boundary("beach", {"Faces = xmax", "Target reflection = " + text(target)}) +
         Keys{"Mesh/Upper corner = " + text(length), fmt::format("Mesh/Cells = {}", cells)};
}

/// A wave of k a = 0.2, with the heights at gauges half a wavelength and @p n more from the maker.
void expect_steep_wave_to_last(const Keys &phases, int n)
{
  constexpr double period = 1.4185;
  const double wavelength = StreamFunctionWave(0.2, period, 1).wavelength();
  const int n_periods = 12 + 3 * n;
  Simulation simulation(
      phases +
      maker_and_beach((n + 1) * wavelength, 10 * (n + 1),
                      {"Incoming amplitude = 0.1", "Incoming period = " + text(period)}) +
      Keys{probes_at(wavelength / 2, n * wavelength, 2), "End time = " + text(n_periods * period),
           "Output/Probe interval = " + text(period / 40)});
  const Records records(simulation, (n_periods - 2) * period);
  EXPECT_NEAR(printed(records.height(0) / 0.2), 1, 0.05);
  EXPECT_NEAR(printed(records.height(1) / records.height(0)), 1, 0.03 * n / 4);
  EXPECT_NEAR(printed(simulation.solver->facts().height_loss.value()), 0, 0.0075);
  EXPECT_THAT(simulation.solver->facts().late_warnings, ::testing::IsEmpty());
}

TEST(TankWaves, ASteepWaveKeepsItsHeightWithOnePhase)
{
  expect_steep_wave_to_last({}, 2);
}

TEST(TankWaves, LongRunOfASteepWaveKeepsItsHeightOverFourWavelengths)
{
  expect_steep_wave_to_last({}, 4);
  expect_steep_wave_to_last(air, 4);
}

TEST(TankWaves, LongRunOfTheSteepestAndOfLongWavesNeedsNoKeys)
{
  // k a = 0.3, and an Ursell number of 100.
  for (const auto &[depth, amplitude, period, length, cells, end_time] :
       {std::tuple{1., 0.095, 1.134, 6., 36, 25.}, {0.35, 0.0375, 4.03, 20., 48, 40.}})
  {
    Simulation simulation(maker_and_beach(length, cells,
                                          {"Incoming amplitude = " + text(amplitude),
                                           "Incoming period = " + text(period)}) +
                          Keys{"Medium/Depth = " + text(depth), "End time = " + text(end_time),
                               probes_at(0.8 * length, 0, 1), "Output/Probe interval = 0.02"});
    EXPECT_NEAR(printed(Records(simulation, end_time - 2 * period).height(0) / (2 * amplitude)), 1,
                0.05);
  }
}

TEST(TankWaves, AHighStandingWaveLastsBetweenWalls)
{
  Simulation simulation(tank + tank_walls + periods(1.2, 50, 100) +
                        Keys{"Mesh/Upper corner = " + text(M_PI / 1.2), "Mesh/Cells = 6",
                             "Initial state/Elevation = 0.1*cos(1.2*x)"});
  const double energy = simulation.solver->energy();
  simulation.run();
  EXPECT_NEAR(printed(simulation.solver->energy() / energy), 0.95, 0.07);
}

TEST(TankWaves, TheReportedLossIsThatOfTheGauges)
{
  const LinearWaterWave wave = wave_of(1);
  const Keys keys = flume(1, 0.002, 3) + periods(1, 20, 100) + Keys{probes_at(M_PI, 4 * M_PI, 2)};
  // Lamb's rate explains the first loss, so only that of the long step draws a warning.
  for (const bool is_viscous : {true, false})
  {
    Simulation simulation(
        keys + (is_viscous ? Keys{"Medium/Viscosity = 0.005"}
                           : Keys{"Discretization/Time step = " + text(wave.period() / 25),
                                  "Output/Probe interval = " + text(wave.period() / 25)}));
    const Records records(simulation, 17 * wave.period());
    const double kept =
        std::abs(records.harmonics(3, wave.period())[1] / records.harmonics(0, wave.period())[1]);
    EXPECT_NEAR(printed(simulation.solver->facts().height_loss.value()) /
                    printed(1 - std::sqrt(kept)),
                1, 0.15);
    EXPECT_EQ(simulation.solver->facts().late_warnings.size(), is_viscous ? 0 : 1);
  }
}

TEST(TankWaves, ASolitaryWaveKeepsItsHeightAndSpeedAndLeaves)
{
  Simulation simulation(
      maker_and_beach(14, 20, {"Incoming theory = solitary", "Incoming amplitude = 0.2"}) +
      Keys{probes_at(1, 12, 2), "End time = 19", "Output/Probe interval = 0.02"});
  const Records records(simulation, 0);
  std::array<double, 2> arrivals{};
  for (const int gauge : {0, 1})
  {
    const std::vector<double> &values = records.elevations(gauge);
    const auto crest = std::max_element(values.begin(), values.end());
    EXPECT_NEAR(printed(*crest / 0.2), 1, 0.03);
    arrivals[gauge] = records.times[crest - values.begin()];
    EXPECT_NEAR(printed(values.back() / 0.2), 0, 0.01);
  }
  // Laitone's speed, of second order.
  EXPECT_NEAR(printed(12 / (arrivals[1] - arrivals[0]) / std::sqrt(9.81)), 1 + 0.1 - 0.15 * 0.04,
              0.01);
}

TEST(TankWaves, ARecordComesBackAtTheWaveMaker)
{
  const auto group = [](double t)
  { return 0.005 * std::exp(-std::pow((t - 11) / 3, 2)) * std::sin(2.7 * t); };
  std::string table = "time,eta\n";
  for (int i = 0; i <= 500; ++i)
    table += fmt::format("{},{}\n", 0.05 * i, group(0.05 * i));
  const std::string file = write_scratch_file("group.csv", table).string();
  const Keys keys = maker_and_beach(4, 8, {"Incoming file = " + file}) +
                    Keys{"End time = 20", "Output/Probes = 0"};
  Simulation simulation(keys);
  EXPECT_THAT(simulation.warnings.texts(), ::testing::IsEmpty());
  const Records records(simulation, 0);
  double error = 0;
  for (std::size_t i = 0; i < records.times.size(); ++i)
    error = larger(error, std::abs(records.elevations(0)[i] - group(records.times[i])));
  EXPECT_LT(printed(error / 0.005), 0.03);
  EXPECT_THAT(warnings(keys + boundary("maker", {"Incoming start = 10"}) + Keys{"End time = 10"}),
              HasSubstr("still starting"));
  const Simulation raised(keys + boundary("maker", {"Incoming level = -0.02"}));
  EXPECT_THAT(raised.warnings.texts(), ::testing::Contains(HasSubstr("Incoming level")));
  EXPECT_NEAR(*raised.settings.boundaries[0].design_period, 2 * M_PI / 2.7, 0.1);
}

/// Runs, and returns the numbers that the summary gets from the gauges.
std::map<std::string, double> sea_findings(Simulation &simulation)
{
  const auto gauges = output_kinds()
                          .at("sea state")
                          .make({simulation.settings, simulation.solver->facts(), Communicator()});
  simulation.run([&](double time) { gauges->observe(*simulation.solver, {time, true}); });
  Findings findings;
  gauges->summarize(findings);
  std::map<std::string, double> numbers;
  for (const auto &[group, values] : findings.numbers)
    numbers.insert(values.begin(), values.end());
  return numbers;
}

Keys scratch_output()
{
  return {"Output/Directory = " + write_scratch_file("sea", "").parent_path().string()};
}

TEST(TankWaves, TheGaugesFindTheHeightOfASeaAndItsEchoFromAWall)
{
  const Keys sea = tank + scratch_output() +
                   boundary("maker", {"Faces = xmin", "Incoming spectrum = jonswap",
                                      "Incoming height = 0.02", "Incoming period = 2.3"}) +
                   Keys{"Mesh/Upper corner = 5", "Mesh/Cells = 12", "End time = 55",
                        "Output/Analysis start = 27", "Output/Probes = 1; 1.3; 1.8; 2.7"};
  Simulation open(sea + boundary("end", {"Faces = xmax", "Target reflection = 1e-2"}));
  const std::map<std::string, double> absorbed = sea_findings(open);
  EXPECT_NEAR(printed(absorbed.at("probe_3") / 0.02), 1, 0.05);
  EXPECT_LT(printed(absorbed.at("coefficient")), 0.02);
  Simulation closed(sea + boundary("end", {"Faces = xmax", "Condition = wall"}));
  const std::map<std::string, double> reflected = sea_findings(closed);
  EXPECT_NEAR(printed(reflected.at("incident_height") / 0.02), 1, 0.05);
  EXPECT_NEAR(printed(reflected.at("coefficient")), 1, 0.03);
}

TEST(TankWaves, LongRunOfTheShippedSeaHasItsHeightInBothSolvers)
{
  for (const Keys &phases : {Keys(), air})
  {
    Simulation simulation(shipped_case("sea-state.prm"), phases + scratch_output());
    const std::map<std::string, double> numbers = sea_findings(simulation);
    for (const char *name : {"probe_0", "probe_5", "incident_height"})
      EXPECT_NEAR(printed(numbers.at(name) / 0.06), 1, 0.05);
    EXPECT_LT(printed(numbers.at("coefficient")), 0.02);
  }
}

TEST(TankWaves, RefuseKeysThatDoNotFitTogether)
{
  const Keys sea{"Incoming spectrum = jonswap", "Incoming height = 0.05", "Incoming period = 2"};
  for (const auto &[wave, message] : std::vector<std::pair<Keys, std::string>>{
           {{"Incoming spectrum = jonswap", "Incoming period = 2"}, "Set Incoming height"},
           {{"Incoming height = 0.05", "Incoming period = 2"}, "irregular sea"},
           {sea + Keys{"Incoming amplitude = 0.1"}, "given twice"},
           {sea + Keys{"Incoming theory = stream function"}, "second order"},
           {sea + Keys{"Incoming height = 0.5"}, "break"},
           {{"Incoming theory = solitary"}, "Set Incoming amplitude"},
           {{"Incoming theory = solitary", "Incoming amplitude = 0.8"}, "0.7 times the depth"},
           {{"Incoming theory = second order", "Incoming amplitude = 0.1", "Incoming period = 8"},
            "Use stream function"}})
    EXPECT_THAT(refusal(maker_and_beach(10, 30, wave)), HasSubstr(message));
  EXPECT_THAT(refusal(maker_and_beach(10, 30, sea + Keys{"Incoming spreading = 20"})),
              HasSubstr("along the normal"));
}
} // namespace
} // namespace anechoic::testing::wave_tank
