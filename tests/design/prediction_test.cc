#include "simulation.h"

#include "setup/reflection_table.h"

#include <anechoic/absorbers/wave_separation.h>

#include <gtest/gtest.h>

#include <fmt/format.h>

#include <iostream>

namespace anechoic::testing
{
namespace
{
constexpr double end_time = 40;

/// A wave of frequency 1 runs along a strip that one tangential wavelength fills, in cells of 1/4,
/// and meets the layer at x = 1.
Keys strip(double degrees, double mach)
{
  const double cosine = std::cos(degrees * M_PI / 180);
  const double sine = std::sin(degrees * M_PI / 180);
  const double k = 2 * M_PI / (1 + mach * cosine);
  // It swells slowly, and so holds next to no other frequencies.
  const std::string wave =
      fmt::format("cos({}*x + {}*y - 2*pi*t)*erfc((16 - t)/4)", k * cosine, k * sine);
  return Keys{"End time = " + text(end_time),
              "Mesh/Lower corner = 0, 0",
              "Mesh/Periodic = y",
              "Mesh/Upper corner = 1, " + text(degrees > 0 ? 2 * M_PI / (k * sine) : 0.25),
              fmt::format("Mesh/Cells = 4, {}", degrees > 0 ? 8 : 1),
              fmt::format("Medium/Mean flow = {}, 0", mach),
              "Output/Probes = 0.5, 0; 0.25, 0",
              "Output/Probe interval = 0.125",
              "Output/Field interval = never"} +
         boundary("inlet",
                  {"Faces = xmin", "Layer = none", "Incoming pressure = " + wave,
                   fmt::format("Incoming velocity = {0}*{2}; {1}*{2}", cosine, sine, wave)}) +
         far_field({"Faces = xmax"});
}

using Amplitudes = std::array<std::complex<double>, 2>;

/// Of the pressure at the two probes, in the last period.
Amplitudes amplitudes(Simulation &simulation)
{
  std::vector<double> times;
  std::array<std::vector<double>, 2> values;
  simulation.run(
      [&](double time)
      {
        if (time < end_time - 0.99)
          return;
        times.push_back(time);
        for (int probe = 0; probe < 2; ++probe)
          values[probe].push_back(simulation.solver->probe_values()[3 * probe]);
      });
  return {fit_harmonics(times, values[0], 1, 1)[1], fit_harmonics(times, values[1], 1, 1)[1]};
}

/// The run with no echo has the scheme's own incident wave. Any other is that wave and its mirror
/// image, or in a flow the continuous wave that runs back.
void expect_predictions(double degrees, double mach, const Keys &keys,
                        const std::vector<Keys> &layers)
{
  const Keys all = strip(degrees, mach) + keys;
  Simulation quiet(all + far_field({"Layer = pml", "Cells = 16", "Strength = 14"}));
  const Amplitudes incident = amplitudes(quiet);
  const std::complex<double> forward = incident[1] / incident[0];
  const double k = 2 * M_PI / (1 + mach * std::cos(degrees * M_PI / 180));
  const std::complex<double> backward =
      mach == 0 ? 1. / forward
                : std::polar(1., 0.25 * (2 * k * (std::cos(degrees * M_PI / 180) + mach) /
                                         (1 - mach * mach))) *
                      forward;
  for (const Keys &layer : layers)
  {
    Simulation simulation(all + far_field(layer));
    const double predicted =
        reflection_tables(simulation.settings, simulation.solver->facts().outlets, {{1}, {degrees}})
            .back()
            .values[0][0];
    const Amplitudes p = amplitudes(simulation);
    const double measured = std::abs((p[1] - forward * p[0]) / (p[1] - backward * p[0]));
    std::cout << degrees << ' ' << layer[0] << ": " << predicted << ' ' << measured << '\n';
    EXPECT_NEAR(measured, predicted, std::max(0.2 * predicted, 1e-7)) << degrees << ' ' << layer[0];
  }
}

Keys layer(const std::string &kind, const Keys &keys = {})
{
  return Keys{"Layer = " + kind, "Cells = 2", "Strength = 4"} + keys;
}

class Prediction : public ::testing::TestWithParam<int>
{
};

TEST_P(Prediction, AgreesWithCollocationForEachLayer)
{
  expect_predictions(GetParam(), 0, {"Discretization/Time step = 0.0125"},
                     {{"Layer = none"},
                      layer("incoming"),
                      layer("alhc"),
                      layer("al2"),
                      layer("perturbative"),
                      layer("perturbative", {"Relaxation time = 1"}),
                      layer("pade"),
                      layer("pml"),
                      layer("pml", {"PML form = unsplit"}),
                      layer("pml", {"Condition = wall"}),
                      layer("alhc", {"Condition = prescribed"}),
                      layer("pml", {"Cells = 1", "Strength = 8"})});
}

INSTANTIATE_TEST_SUITE_P(Degrees, Prediction, ::testing::Values(0, 30, 45, 60),
                         ::testing::PrintToStringParamName());

TEST(PredictionInAFlow, AgreesWithCollocation)
{
  for (const double mach : {0.3, -0.3})
    expect_predictions(30, mach, {"Discretization/Time step = 0.00625"},
                       {{"Layer = none"}, layer("al2"), layer("pml", {"Strength = 3"})});
}

TEST(PredictionInFiniteElements, SeesWhatTooFewCellsAdd)
{
  expect_predictions(30, 0, finite_elements(4, 0.025),
                     {{"Layer = none"}, layer("al2"), layer("pml"), layer("pml", {"Cells = 1"})});
}

TEST(PredictionOnAGrid, KnowsEachCondition)
{
  const Simulation simulation(
      Keys{"Discretization/Method = finite difference", "Mesh/Cells = 16, 16"} +
      boundary("wall", {"Faces = ymin, ymax", "Condition = wall"}) + far_field({"Faces = rest"}));
  const auto tables =
      reflection_tables(simulation.settings, simulation.solver->facts().outlets, {{1}, {60}});
  EXPECT_NEAR(tables[0].values[0][0], 1, 1e-6);
  EXPECT_NEAR(tables[1].values[0][0], 1. / 3, 1e-6);
}
} // namespace
} // namespace anechoic::testing
