#include "simulation.h"

#include <anechoic/absorbers/split_pml.h>

#include <gmock/gmock.h>

namespace anechoic::testing
{
namespace
{
using ::testing::AllOf;
using ::testing::HasSubstr;

Keys channel_with_wave(double depth, double length, double amplitude, double period)
{
  return Keys{"Dimension = 1",
              "Equations = shallow water",
              "Medium/Depth = " + text(depth),
              "Mesh/Lower corner = 0",
              "Mesh/Upper corner = " + text(length),
              "Mesh/Cells = 40"} +
         boundary("sea", {"Faces = xmin", "Incoming amplitude = " + text(amplitude),
                          "Incoming period = " + text(period)}) +
         boundary("far", {"Faces = xmax"});
}

TEST(OutsideShallowWater, DrawsAWarning)
{
  EXPECT_THAT(warnings_of_check(channel_with_wave(1, 5, 0.002, 0.819)),
              AllOf(HasSubstr("kh = 6 "), HasSubstr("3.13 for 1.28")));
  EXPECT_THAT(warnings_of_check(channel_with_wave(10, 800, 0.75, 8)),
              HasSubstr("turns into bores"));
  EXPECT_THAT(warnings_of_check(channel_with_wave(10, 800, 0.75, 15)),
              HasSubstr("turns into bores"));
  EXPECT_EQ(warnings_of_check(channel_with_wave(10, 800, 0.1, 60)), "");

  const Keys hump{"Equations = shallow water",
                  "Initial state/Elevation = 1e-4*2^(-16*(x^2 + y^2))"};
  EXPECT_THAT(warnings_of_check(hump), HasSubstr("not shallow"));
  EXPECT_EQ(warnings_of_check(hump + Keys{"Medium/Depth = 0.05"}), "");
  EXPECT_EQ(warnings_of_check(hump + Keys{"Medium/Gravity = 1"}), "");

  const Keys current{"Dimension = 1", "Equations = shallow water", "Medium/Mean flow = 1",
                     "Mesh/Lower corner = 0", "Mesh/Upper corner = 1000"};
  EXPECT_THAT(warnings(current + Keys{"Medium/Depth = 6 + 8*x/1000"}),
              HasSubstr("6 where it enters and of 14 where it leaves"));
  EXPECT_EQ(warnings(current + Keys{"Medium/Depth = 6 + 8*sin(pi*x/1000)"}), "");

  const Keys basin =
      Keys{"Equations = shallow water", "Medium/Depth = 40"} + far_field({"Condition = wall"});
  EXPECT_THAT(warnings(basin + Keys{"Mesh/Lower corner = -3, 52", "Mesh/Upper corner = 8, 60"}),
              HasSubstr("look like degrees"));
  EXPECT_EQ(
      warnings(basin + Keys{"Mesh/Lower corner = 4e5, 6e6", "Mesh/Upper corner = 4.1e5, 6.01e6"}),
      "");
}

/// A short duct decays with either sign of the shift, so this checks the shift itself.
TEST(RiverWithBanks, TakesOneTimeShiftWithTheSignOfTheFlow)
{
  const auto of_uniform_medium = [](double flow, double c) { return flow / (c * c - flow * flow); };
  for (const double flow : {1., -1.})
    EXPECT_DOUBLE_EQ(pml_time_shift_of_side(flow, {2, 2, 2}, 10), of_uniform_medium(flow, 2));
  const double shift = pml_time_shift_of_side(1, {1.5, 3, 1.5}, 1);
  EXPECT_GT(shift, of_uniform_medium(1, 3));
  EXPECT_LT(shift, of_uniform_medium(1, 1.5));
  // A strong layer would amplify the fastest waves by more than exp(4).
  EXPECT_DOUBLE_EQ(pml_time_shift_of_side(1, {1.5, 3, 1.5}, 100), of_uniform_medium(1, 3) + 0.04);
}

/// With a time shift that follows the local depth, the energy grows again after t = 5000.
TEST(RiverWithBanks, DecaysBehindTheAutomaticLayer)
{
  for (const char *current : {"2.4, 0", "-1.55, 0"})
  {
    Simulation river(Keys{"Equations = shallow water", "End time = 10000",
                          "Output/Probe interval = 1000", "Medium/Depth = 2 - (y/50)^2",
                          std::string("Medium/Mean flow = ") + current,
                          "Mesh/Lower corner = -150, -50", "Mesh/Upper corner = 150, 50",
                          "Mesh/Cells = 6, 2", "Discretization/Degree = 4",
                          "Initial state/Elevation = 0.01*exp(-(x^2 + (y - 10)^2)/25^2)"} +
                     boundary("banks", {"Faces = ymin, ymax", "Condition = wall"}) +
                     boundary("ends", {"Target reflection = 1e-2",
                                       "Design frequencies = 0.005, 0.02", "Design angle = 30"}));
    EXPECT_GT(river.solver->facts().layer_cells, 0);
    std::vector<double> energies;
    river.run([&](double) { energies.push_back(river.solver->energy()); });
    EXPECT_LT(printed(energies.back() / energies[0]), 1e-3);
    EXPECT_LT(energies.back(), 0.5 * energies[5]);
  }
}
} // namespace
} // namespace anechoic::testing
