#include "tank_cases.h"

#include <gmock/gmock.h>

#include <numeric>

namespace anechoic::testing::wave_tank
{
namespace
{
using ::testing::HasSubstr;

double current_of(double froude)
{
  return froude * std::sqrt(9.81);
}

/// The keys of one phase, or of two.
class Currents : public ::testing::TestWithParam<bool>
{
protected:
  static Keys phases() { return GetParam() ? air : Keys(); }

  static void expect_doppler_wave(double froude, int wavelengths, int n_periods)
  {
    const double current = current_of(froude);
    const double period = 2 * M_PI / (wave_of(1).angular_frequency() + current);
    // Gauges at the corners of the cells alone would alias the error of the mesh.
    const int n_gauges = 9 * wavelengths - 8;
    const double spacing = 2 * M_PI / 9;
    Simulation simulation(flume(1, 0.01, wavelengths) + phases() +
                          boundary("maker", {"Incoming period = " + text(period)}) +
                          Keys{"Medium/Mean flow = " + text(current),
                               probes_at(M_PI, spacing, n_gauges),
                               "End time = " + text(n_periods * period)});
    const Records records(simulation, (n_periods - 5) * period);
    std::vector<double> positions;
    std::vector<std::complex<double>> amplitudes;
    std::complex<double> turn = 0;
    for (int gauge = 0; gauge < n_gauges; ++gauge)
    {
      positions.push_back(gauge * spacing);
      amplitudes.push_back(records.harmonics(3 * gauge, period)[1]);
      turn += gauge > 0 ? amplitudes.back() / amplitudes.end()[-2] : 0;
    }
    // The wave that returns has the wave number 2.511 at +0.2, and 0.585 at -0.2.
    const SeparatedWaves waves =
        separate_waves(positions, amplitudes, 1, froude > 0 ? 2.511 : 0.585);
    EXPECT_LT(printed(waves.reflection()), 3e-3);
    EXPECT_NEAR(printed(std::abs(waves.incident) / 0.01), 1, 0.03);
    EXPECT_NEAR(printed(std::arg(turn) / spacing), 1, 3e-3);
    EXPECT_LT(printed(relative_volume_error(simulation)), 1e-7);
  }

  /// Compares the waves behind a Gaussian bump with Lamb's linear theory (Hydrodynamics, art. 246).
  static void expect_lee_waves(const Keys &keys, double end_time, double last_gauge)
  {
    const double speed = current_of(0.5);
    const auto q = [&](double k)
    { return std::cosh(k) - 9.81 * std::sinh(k) / (k * speed * speed); };
    double k = 4;
    const auto slope = [&] { return (q(k + 1e-6) - q(k - 1e-6)) / 2e-6; };
    for (int step = 0; step < 5; ++step)
      k -= q(k) / slope();
    const double amplitude =
        0.002 * 2 * 0.25 * std::sqrt(2 * M_PI) * std::exp(-k * k / 32) / slope();

    // A quarter of a wavelength apart, two gauges give the phase and the amplitude of a steady
    // wave.
    const double spacing = M_PI / 2 / k;
    const double first = 2 - 15 * spacing;
    const int n_gauges = static_cast<int>((last_gauge - first) / spacing);
    Simulation simulation(
        shipped_case("lee-waves.prm"),
        keys + Keys{GetParam() ? "Medium/Air density = 1.2" : "Medium/Air density = 0",
                    "End time = " + text(end_time), probes_at(first, spacing, n_gauges)});
    const Records records(simulation, 0.75 * end_time);
    const auto mean = [&](int gauge)
    {
      const std::vector<double> &values = records.elevations(gauge);
      return std::accumulate(values.begin(), values.end(), 0.) / static_cast<double>(values.size());
    };
    const auto wave_at = [&](int gauge)
    { return std::complex(mean(gauge) - mean(gauge + 2), mean(gauge + 3) - mean(gauge + 1)) / 2.; };
    const int last = 15 + (n_gauges - 19) / 4 * 4;
    EXPECT_NEAR(printed(std::abs(wave_at(15)) / amplitude), 1, 0.08);
    EXPECT_NEAR(printed(std::arg(wave_at(last) / wave_at(15)) / ((last - 15) * M_PI / 2)), 0,
                0.015);
    EXPECT_LT(printed(std::abs(wave_at(0)) / amplitude), 0.01);
    EXPECT_LT(printed(std::abs(mean(15) + mean(16) + mean(17) + mean(18)) / 4 / amplitude), 0.05);
    EXPECT_LT(printed(relative_volume_error(simulation)), 1e-7);
  }
};

TEST_P(Currents, AUniformCurrentStaysUniform)
{
  const double speed = current_of(0.5);
  Simulation simulation(tank + phases() +
                        Keys{"Medium/Mean flow = " + text(speed), "Medium/Viscosity = 0.01",
                             "Mesh/Upper corner = 3", "Mesh/Cells = 4", "End time = 10"} +
                        far_field({"Width = 3", "Strength = 4"}));
  simulation.run();
  double error = 0;
  simulation.solver->visit_cells(
      [&](const CellFields &cell)
      {
        for (const SmallVector<3> &u : cell.velocity)
          error = larger(error, norm(u - speed * unit_vector<3>(0)));
      });
  EXPECT_LT(printed(error), 1e-9);
}

TEST_P(Currents, AWaveHasDopplersLengthAndLeaves)
{
  expect_doppler_wave(0.2, 2, 24);
}

TEST_P(Currents, LongRunOfAWaveWithAndAgainstTheCurrent)
{
  expect_doppler_wave(0.2, 3, 40);
  expect_doppler_wave(-0.2, 3, 30);
}

TEST_P(Currents, ABumpLeavesLambsWaves)
{
  expect_lee_waves(
      {"Mesh/Upper corner = 6", "Mesh/Cells = 50", "Mesh/Row height = 0.012",
       GetParam() ? "Discretization/Time step = 0.025" : "Discretization/Time step = 0.006"},
      40, 6);
}

TEST_P(Currents, LongRunOfTheShippedLeeWaves)
{
  expect_lee_waves({}, 40, 8);
}

INSTANTIATE_TEST_SUITE_P(Tank, Currents, ::testing::Bool(),
                         [](const auto &has_air)
                         { return has_air.param ? "TwoPhases" : "OnePhase"; });

TEST(Tank, RefusesACurrentThatItCannotCarry)
{
  const Keys keys = flume(1, 0.01, 2) + Keys{"Medium/Mean flow = 0.3"};
  for (const auto &[more, message] : std::vector<std::pair<Keys, std::string>>{
           {{"Medium/Mean flow = -1.2"}, "blocks a wave"},
           {{"Medium/Mean flow = 0.3, 0.1"}, "horizontal current"},
           {{"Medium/Depth = 1 - 0.01*x"}, "the same depth"},
           {boundary("beach", {"Condition = wall"}), "runs into the wall at xmax"}})
    EXPECT_THAT(refusal(keys + more), HasSubstr(message));
}
} // namespace
} // namespace anechoic::testing::wave_tank
