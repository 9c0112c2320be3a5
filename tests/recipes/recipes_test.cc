// The worked examples of doc/architecture.md, against exact solutions.

#include "simulation.h"

#include "commands/commands.h"
#include "input/parameter_writer.h"
#include "output/csv_table.h"

#include <gmock/gmock.h>

#include <cmath>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;

const Keys strip{"Equations = relaxing medium", "Mesh/Cells = 24, 1",
                 "Output/Probe interval = 0.25"};

/// The speed 1 / (1 + sech(8 x)^2) is 1 at the ends, and makes this the travel time from x = 0.
const std::string travel_time = "(x + tanh(8*x)/8)";

/// A pulse splits into halves, which keep their shape in the travel time and then leave.
double pulse_in_slow_patch(const std::string &layer, int degree)
{
  Simulation simulation(strip +
                        Keys{"Mesh/Periodic = y", "End time = 3",
                             "Discretization/Degree = " + text(degree),
                             "Medium/Speed ratio = 1/(1 + 1/cosh(8*x)^2)",
                             "Initial state/Pressure = exp(-20*" + travel_time + "^2)"} +
                        outer_layer(layer, 2));
  return simulation.largest_error(
      [](double t) -> Field
      {
        return [t](const SmallVector<3> &x)
        {
          const double s = x[0] + std::tanh(8 * x[0]) / 8;
          return (std::exp(-20 * std::pow(s - t, 2)) + std::exp(-20 * std::pow(s + t, 2))) / 2;
        };
      });
}

TEST(NewEquation, CarriesItsCoefficientAndLeavesThroughEachLayer)
{
  for (const std::string layer : {"pml", "alhc", "al2", "incoming"})
    EXPECT_LT(printed(pulse_in_slow_patch(layer, 5), {layer}), 1e-4);
  EXPECT_GT(std::log2(pulse_in_slow_patch("pml", 2) / pulse_in_slow_patch("pml", 4)), 4);
}

TEST(NewEquation, AdvancesItsFurtherField)
{
  // The uniform part of the pressure relaxes to half its value, at twice the rate.
  Simulation simulation(strip + Keys{"Mesh/Periodic = x, y", "Medium/Memory rate = 1.5",
                                     "Initial state/Pressure = 1"});
  EXPECT_LT(simulation.largest_error(
                [](double t) -> Field
                { return [t](const SmallVector<3> &) { return (1 + std::exp(-3 * t)) / 2; }; }),
            1e-7);
  EXPECT_EQ(simulation.solver->facts().dofs, 24 * 36 * 4);
}

TEST(NewEquation, HasBothPmlsOfABoxBehindItsFurtherField)
{
  // Without a memory it is acoustics, whose pulse has an exact solution.
  for (const std::string form : {"split", "unsplit"})
    EXPECT_LT(pulse_error(Keys{"Equations = relaxing medium", "End time = 3"} +
                          far_field({"PML form = " + form})),
              3e-4);
}

TEST(NewEquation, OwnsItsKeysAndRefusesLayersThatItLacks)
{
  EXPECT_THAT(warnings({"Medium/Memory rate = 2"}),
              HasSubstr("is ignored unless Equations = relaxing medium"));
  EXPECT_THAT(parameter_file_text(Simulation(strip + Keys{"Medium/Memory rate = 2"}).settings),
              HasSubstr("set Memory rate = 2"));
  EXPECT_THAT(refusal(strip + far_field({"Layer = pade"})), HasSubstr("do not support it"));
}

TEST(NewOutput, KeepsItsNumbersAndItsTableThroughAResume)
{
  const std::filesystem::path file = write_scratch_file("peak.prm", "");
  const std::filesystem::path folder = file.parent_path() / "peak";
  Console console(true, true);
  for (const auto &[end, start] : {std::pair{"2", Start::overwrite}, {"3", Start::resume}})
    run_command(
        {file, folder,
         pulse_benchmark(1) + Keys{"Output/Peak energy = true", std::string("End time = ") + end}},
        start, Communicator(), console);

  // The pulse has left before the first run ends, so only the checkpoint still knows its energy.
  const double initial_energy = std::sqrt(M_PI / (32 * std::log(2.))) / 2;
  int n_rows = 0;
  read_rows(folder / "peak.csv", std::filesystem::file_size(folder / "peak.csv"),
            [&](double time, const std::vector<double> &values)
            {
              EXPECT_NEAR(time, 0.1 * n_rows++, 1e-12);
              EXPECT_NEAR(values.at(0), initial_energy, 1e-6);
            });
  EXPECT_EQ(n_rows, 31);
}
} // namespace
} // namespace anechoic::testing
