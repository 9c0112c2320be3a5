// The figures come from independent prototypes of the same schemes, which are not part of this
// project. Those of the PML are upper bounds. See doc/verification.md.

#include "assertions.h"
#include "gmsh_meshes.h"
#include "simulation.h"

#include <gtest/gtest.h>

namespace anechoic::testing
{
namespace
{
/// These errors belong to the continuous equations of the condition or layer, and not to the mesh,
/// so no implementation can lower them, and they hold from both sides.
void expect_errors_of_models(const std::vector<std::pair<Keys, double>> &table)
{
  for (const auto &[keys, expected] : table)
    EXPECT_NEAR(pulse_error(keys), expected, 0.03 * expected);
}

// The values are those of the Hankel integral in 2D and of the closed form in 3D.
TEST(ExactPulse, MatchesTabulatedValues)
{
  EXPECT_NEAR(exact_pulse(2)(0.5)({}), -0.2720080870, 1e-10);
  EXPECT_NEAR(exact_pulse(2)(1)({{0.6, 0.8, 0}}), 0.1272461354, 1e-10);
  EXPECT_NEAR(exact_pulse(3)(0.5)({}), -0.2840735903, 1e-10);
}

TEST(PulseBenchmark, SimpleLayersAtRest)
{
  const Keys wall{"Condition = wall"};
  expect_errors_of_models({{far_field({"Layer = none"}), 8.17e-2},
                           {outer_layer("alhc", 0), 4.22e-2},
                           {outer_layer("incoming", 0.25), 4.20e-2},
                           {outer_layer("incoming", 2), 4.55e-2},
                           {outer_layer("alhc", 2), 5.99e-2},
                           {outer_layer("al2", 0.1), 4.19e-2},
                           {outer_layer("al2", 2), 4.92e-2},
                           {outer_layer("alhc", 0, wall), 6.95e-1},
                           {outer_layer("incoming", 8, wall), 5.33e-2},
                           {outer_layer("alhc", 3, wall), 6.43e-2},
                           {outer_layer("al2", 3, wall), 5.22e-2}});
  expect_at_most(pulse_error(outer_layer("pml", 2, {"Frequency shift = 0"})), 4.01e-4, 0.03);
  expect_at_most(pulse_error(outer_layer("pml", 4, wall + Keys{"Frequency shift = 0"})), 1.90e-4,
                 0.03);
}

TEST(PulseBenchmark, PmlByDegreeAndCellSize)
{
  struct Entry
  {
    double bound;
    int steps_per_tenth;
  };
  const std::vector<std::array<Entry, 3>> by_degree{{{{5.48e-2, 2}, {3.94e-3, 3}, {2.48e-4, 5}}},
                                                    {{{1.17e-2, 2}, {4.87e-4, 4}, {1.28e-5, 7}}},
                                                    {{{2.68e-3, 3}, {5.49e-5, 5}, {8.18e-7, 10}}},
                                                    {{{6.05e-4, 4}, {5.30e-6, 7}, {3.96e-7, 14}}},
                                                    {{{1.28e-4, 5}, {9.32e-7, 9}, {3.94e-7, 18}}},
                                                    {{{2.10e-5, 6}, {5.15e-7, 11}, {3.94e-7, 23}}}};
  for (int degree = 3; degree <= 8; ++degree)
  {
    std::array<double, 3> errors{};
    for (int level = 0; level < 3; ++level)
    {
      const Entry &entry = by_degree[degree - 3][level];
      errors[level] = expect_at_most(
          pulse_error(Keys{"Mesh/Cells = 4, 4", "Mesh/Refinements = " + text(level),
                           "Discretization/Degree = " + text(degree),
                           "Discretization/Time step = " + text(0.1 / entry.steps_per_tenth)} +
                      outer_layer("pml", 6, {"Frequency shift = 0"})),
          entry.bound, 0.05);
    }
    // The highest degrees meet the layer's own floor.
    EXPECT_GT(std::log2(errors[0] / errors[1]), std::min(degree, 5)) << degree;
  }
}

TEST(PulseBenchmark, TheShippedCaseAndAFineMesh)
{
  EXPECT_LT(printed(Simulation(shipped_case("pulse.prm"), {}).relative_error(exact_pulse(2)), {}),
            1e-4);
  EXPECT_LT(pulse_error(Keys{"Mesh/Refinements = 1"} + outer_layer("pml", 6)), 1e-6);
  EXPECT_LT(pulse_error({}, 1), 1e-4);
}

TEST(PulseBenchmark, InAMeanFlow)
{
  const Keys along{"Medium/Mean flow = 0.5, 0"};
  const Keys oblique{"Medium/Mean flow = 0.5, 0.3"};
  const Keys transported{"PML form = transported"};
  expect_errors_of_models({{along + outer_layer("alhc", 0), 6.05e-2},
                           {along + outer_layer("alhc", 1), 6.67e-2},
                           {along + outer_layer("al2", 1), 5.73e-2},
                           {oblique + outer_layer("alhc", 0), 7.23e-2},
                           {oblique + outer_layer("alhc", 1), 6.90e-2},
                           {oblique + outer_layer("al2", 1), 6.22e-2}});
  const double weak =
      expect_at_most(pulse_error(oblique + outer_layer("pml", 1, transported)), 1.10e-2, 0.03);
  expect_at_most(pulse_error(oblique + outer_layer("pml", 4, transported)), 2.91e-2, 0.03);
  // The other form would meet these bounds too.
  EXPECT_NE(weak, pulse_error(oblique + outer_layer("pml", 1, {"PML form = lorentz"})));
  for (const char *flow : {"0.5, 0", "0, -0.5", "0.5, 0.3"})
    EXPECT_LT(pulse_error({std::string("Medium/Mean flow = ") + flow}), 1e-4);
  EXPECT_LT(pulse_error({"Medium/Mean flow = 1.2, 0", "End time = 3"}), 1e-4);
}

TEST(PulseBenchmark, LorentzFormInObliqueFlows)
{
  const std::vector<std::tuple<std::string, int, double, double>> rows{
      {"0.2, 0.1", 10, 1.32e-4, 9.67e-4},
      {"0.5, 0.3", 12, 6.07e-5, 4.23e-4},
      {"0.5, 0.5", 14, 4.51e-5, 1.10e-4},
      {"0.3, -0.8", 28, 9.43e-5, 4.18e-4}};
  for (const auto &[flow, steps, at_half, at_one] : rows)
  {
    const Keys keys =
        Keys{"Medium/Mean flow = " + flow, "Discretization/Time step = " + text(0.1 / steps)} +
        outer_layer("pml", 4, {"PML form = lorentz"});
    // A greater shift lets more of the long waves return.
    EXPECT_LT(
        expect_at_most(pulse_error(keys + far_field({"Frequency shift = 0.5"})), at_half, 0.05),
        expect_at_most(pulse_error(keys + far_field({"Frequency shift = 1"})), at_one, 0.05));
  }
}

TEST(PulseBenchmark, UnsplitFormOnABox)
{
  const Keys unsplit = outer_layer("pml", 6, {"PML form = unsplit", "Frequency shift = 0.1"});
  expect_at_most(pulse_error(unsplit), 5.47e-5, 0.1);
  const Keys fine = unsplit + Keys{"Mesh/Refinements = 1"};
  const double error = expect_at_most(pulse_error(fine), 6.7e-6, 0.1);
  // The other form would meet these bounds too.
  EXPECT_NE(error, pulse_error(fine + far_field({"PML form = split"})));
}

TEST(PulseBenchmark, OnDiscsAndUnstructuredBoxes)
{
  const Keys off_centre{"Initial state/Pressure = 2^(-16*((x - 0.1)^2 + (y - 0.1)^2))"};
  const Keys generated{"Mesh/Generator = hyper_ball_balanced",
                       "Mesh/Generator arguments = 0, 0 : 1", "Mesh/Refinements = 2"};
  for (const Keys &mesh :
       {generated, Keys{gmsh_mesh(2, disc)}, Keys{gmsh_mesh(2, disc + second_order)},
        Keys{gmsh_mesh(2, square)}, Keys{gmsh_mesh(2, square + rotated)}})
    EXPECT_LT(pulse_error(mesh + off_centre, 2, {{0.1, 0.1, 0}}), 2e-4);
  EXPECT_LT(pulse_error({gmsh_mesh(2, square + rotated), "Medium/Mean flow = 0.4, 0.3"}), 1e-4);
}

TEST(PulseBenchmark, InsideTheUsersMesh)
{
  const Keys inside = far_field({"Placement = inside", "Width = 0.5", "Frequency shift = 0.05"});
  EXPECT_NEAR(pulse_error(inside + Keys{"Mesh/Lower corner = -1.5, -1.5",
                                        "Mesh/Upper corner = 1.5, 1.5", "Mesh/Cells = 12, 12"}),
              pulse_error({}), 1e-12);
  const std::string wide_disc = "Disk(1) = {0, 0, 0, 1.6}; Mesh.MeshSizeMax = 0.3;" + second_order;
  EXPECT_LT(pulse_error(inside + Keys{gmsh_mesh(2, wide_disc)}), 1e-3);
}

TEST(PulseBenchmark, InThreeDimensions)
{
  EXPECT_LT(
      printed(
          Simulation(shipped_case("pulse-3d.prm"), {"End time = 6"}).relative_error(exact_pulse(3)),
          {}),
      2e-4);
  EXPECT_LT(pulse_error({"Medium/Mean flow = 0, 0, 0.5", "End time = 3"}, 3), 2e-4);
}

TEST(PulseBenchmark, UnsplitFormInThreeDimensions)
{
  EXPECT_LT(pulse_error(far_field({"PML form = unsplit"}) + Keys{"End time = 3"}, 3), 2e-4);
  EXPECT_LT(
      pulse_error({"Mesh/Generator = hyper_ball", "Mesh/Generator arguments = 0, 0, 0 : 1 : false",
                   "Mesh/Refinements = 2", "End time = 3"},
                  3),
      2e-4);
}

TEST(PulseBenchmark, OverAWallItEqualsThePulseAndItsImage)
{
  const History pulse = exact_pulse(2, {{0.5, 0, 0}}, {{0, 1.25, 0}});
  const History with_image = [&](double time) -> Field
  {
    return [field = pulse(time)](const SmallVector<3> &x) {
      return field(x) + field({{x[0], -x[1], 0}});
    };
  };
  EXPECT_LT(
      printed(Simulation(shipped_case("pulse-over-wall.prm"), {}).relative_error(with_image), {}),
      1e-4);
}

TEST(PulseBenchmark, HasTheSameRelativeErrorInSiUnits)
{
  for (const auto &[mach_x, mach_y] : {std::pair{0., 0.}, {0.5, 0.}, {0.5, 0.3}})
  {
    const double length = 10;
    const double time = length / 343;
    Simulation air({"Medium/Sound speed = 343", "Medium/Density = 1.2",
                    "Medium/Mean flow = " + text(343 * mach_x) + "," + text(343 * mach_y),
                    "Mesh/Lower corner = -10, -10", "Mesh/Upper corner = 10, 10",
                    "Initial state/Pressure = 200 * 2^(-0.16*(x^2 + y^2))",
                    "End time = " + text(6 * time), "Output/Probe interval = " + text(0.1 * time)});
    const History pulse = exact_pulse(2, {{mach_x, mach_y, 0}});
    const double error = air.relative_error(
        [&](double t) -> Field
        {
          return [&, field = pulse(t / time)](const SmallVector<3> &x)
          { return 200 * field((1 / length) * x); };
        });
    EXPECT_NEAR(printed(error, {"SI"}),
                pulse_error({"Medium/Mean flow = " + text(mach_x) + "," + text(mach_y)}), 1e-12);
  }
}
} // namespace
} // namespace anechoic::testing
