#include "assertions.h"
#include "simulation.h"

#include "gmsh_meshes.h"
#include "setup/reflection_table.h"

#include <gmock/gmock.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <iostream>

namespace anechoic::testing
{
namespace
{
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Keys target(double reflection)
{
  return far_field({"Faces = rest", "Target reflection = " + text(reflection)});
}

BoundarySettings chosen(const Keys &keys)
{
  const Simulation simulation(keys);
  return *std::find_if(simulation.settings.boundaries.begin(), simulation.settings.boundaries.end(),
                       [](const BoundarySettings &boundary)
                       { return boundary.name == "far field"; });
}

double echo(const Keys &keys)
{
  return compare(keys).largest_errors[0];
}

/// The pulse benchmark, with mirrors where it is symmetric.
Keys pulse(int dim, double mach)
{
  if (mach == 0)
    return pulse_benchmark(dim) + mirrored(dim);
  const bool is_flat = dim == 2;
  return pulse_benchmark(dim) +
         boundary("mirrors",
                  {is_flat ? "Faces = ymin" : "Faces = ymin, zmin", "Condition = wall"}) +
         Keys{is_flat ? "Mesh/Lower corner = -1, 0" : "Mesh/Lower corner = -1, 0, 0",
              is_flat ? "Mesh/Cells = 8, 4" : "Mesh/Cells = 8, 4, 4",
              fmt::format("Medium/Mean flow = {}, 0{}", mach, is_flat ? "" : ", 0")};
}

/// The design meets the target, and a layer that is two cells thinner misses it at three strengths.
/// If that leaves no cell, the condition alone must miss it.
///
/// The design aims at half the target, so a thinner layer of just the right strength may still meet
/// the target itself. With the @p further_factors on its strength, it must miss that aim.
void expect_design(const Keys &keys, double reflection,
                   const std::vector<double> &further_factors = {})
{
  const BoundarySettings design = chosen(keys + target(reflection));
  const double error = echo(keys + target(reflection));
  std::cout << fmt::format("{:g}: {:.1e} with the cells {}\n", reflection, error,
                           fmt::join(design.cells, ", "));
  EXPECT_EQ(warnings(keys + target(reflection)), "");
  EXPECT_GT(error, 0);
  EXPECT_LT(error, reflection);
  ASSERT_FALSE(design.cells.empty());
  const int thinner = *std::max_element(design.cells.begin(), design.cells.end()) - 2;
  if (thinner < 1)
  {
    EXPECT_GT(printed(echo(keys + target(reflection) + far_field({"Layer = none"}))), reflection);
    return;
  }
  const auto thinner_echo = [&](double factor)
  {
    std::vector<double> strengths = design.strength;
    for (double &strength : strengths)
      strength *= factor;
    const Keys layer = far_field({fmt::format("Cells = {}", thinner),
                                  fmt::format("Strength = {}", fmt::join(strengths, ","))});
    return printed(echo(keys + target(reflection) + layer), layer);
  };
  for (const double factor : {0.55, 0.75, 1.})
    EXPECT_GT(thinner_echo(factor), reflection);
  for (const double factor : further_factors)
    EXPECT_GT(thinner_echo(factor), reflection / 2);
}

TEST(Design, MeetsEachTargetWithFewCellsToSpare)
{
  for (const double mach : {0., 0.5})
    for (const double reflection : {1e-2, 1e-3, 1e-4, 1e-5, 1e-6})
      expect_design(pulse(2, mach), reflection, {0.4, 0.85, 1.4});
}

TEST(Design, DoesSoInThreeDimensions)
{
  expect_design(pulse(3, 0) + Keys{"End time = 3"}, 1e-4);
}

TEST(Design, DoesSoInThreeDimensionsAtRestInALongRun)
{
  for (const double reflection : {1e-2, 1e-3, 1e-5, 1e-6})
    expect_design(pulse(3, 0) + Keys{"End time = 4"}, reflection);
}

TEST(Design, DoesSoInThreeDimensionsAndAFlowInALongRun)
{
  for (const double reflection : {1e-2, 1e-4, 1e-6})
    expect_design(pulse(3, 0.5) + Keys{"End time = 4"}, reflection);
}

TEST(Design, DependsNeitherOnTheUnitsNorOnTheEndTime)
{
  const Keys in_water{"Medium/Sound speed = 1500",
                      "Medium/Density = 1000",
                      "Medium/Mean flow = 750, 0",
                      "Mesh/Lower corner = -0.01, 0",
                      "Mesh/Upper corner = 0.01, 0.01",
                      "End time = 1e-3",
                      "Initial state/Pressure = 1e5*2^(-16*(x^2 + y^2)/0.01^2)"};
  for (const double reflection : {1e-3, 1e-6})
  {
    const BoundarySettings plain = chosen(pulse(2, 0.5) + target(reflection));
    const BoundarySettings scaled = chosen(pulse(2, 0.5) + target(reflection) + in_water);
    EXPECT_EQ(plain.cells, scaled.cells);
    EXPECT_EQ(plain.strength, scaled.strength);
    EXPECT_NEAR(*scaled.frequency_shift / *plain.frequency_shift, 1.5e5, 1e-6);
  }
}

TEST(Design, MeetsTheTargetForSourcesOnACircleAndOffCentre)
{
  const Keys quiet = pulse(2, 0) + Keys{"Initial state/Pressure = 0"};
  const std::string source = "Source/Pressure rate = exp(-50*(x^2 + y^2))*";
  for (const Keys &keys :
       {quiet + Keys{source + "sin(2*pi*t)"}, quiet + Keys{source + "exp(-20*(t - 1)^2)"},
        quiet + Keys{source + "sin(0.2*t)", "End time = 30", "Comparison/Extension = 3"},
        pulse_benchmark() + Keys{"Initial state/Pressure = 2^(-16*((x - 0.3)^2 + (y - 0.3)^2))"},
        pulse_benchmark() + Keys{"Mesh/Generator = hyper_ball_balanced",
                                 "Mesh/Generator arguments = 0, 0 : 1", "Mesh/Refinements = 1"}})
  {
    EXPECT_EQ(warnings(keys + target(1e-4)), "");
    EXPECT_LT(echo(keys + target(1e-4)), 1e-4) << keys.back();
  }
}

TEST(Design, HoldsOverAllOfAStatedBand)
{
  const Simulation simulation(far_field(
      {"Target reflection = 1e-5", "Design frequencies = 0.01, 1.5", "Design angle = 70"}));
  EXPECT_TRUE(simulation.warnings.texts().empty());
  const auto tables = reflection_tables(simulation.settings, simulation.solver->facts().outlets,
                                        {{0.01, 0.1, 1, 1.5}, {0, 20, 50, 70}});
  double worst = 0;
  for (const std::vector<double> &row : tables[0].values)
    for (const double value : row)
      worst = larger(worst, value);
  EXPECT_LT(worst, 1e-5);
  EXPECT_GT(worst, 2e-6);
}

TEST(Design, TakesNoLayerWhereTheConditionIsEnough)
{
  const Keys duct =
      boundary("walls", {"Faces = ymin, ymax", "Condition = wall"}) + far_field({"Faces = rest"});
  const Keys ridge{"Initial state/Pressure = 2^(-32*x^2)", "End time = 3"};
  for (const Keys &keys : {Keys{"Dimension = 1"}, duct + ridge, pulse(2, 0) + target(0.3)})
    EXPECT_THAT(chosen(keys).layer, ElementsAre(LayerModel::none));
  EXPECT_LT(echo(duct + ridge), 1e-9);
  for (const Keys &keys : {ridge, duct + Keys{"Initial state/Pressure = 2^(-32*x^2)*y"}, duct})
    EXPECT_THAT(chosen(keys).layer, ElementsAre(LayerModel::pml));
}

TEST(Design, KeepsALayerThinWhereTheMeshErrsFarMore)
{
  const Keys box{"Mesh/Cells = 4, 4", "Discretization/Degree = 3",
                 "Initial state/Pressure = 2^(-9*((x - 0.2)^2 + y^2))"};
  const Keys ball{"Dimension = 3",
                  "Mesh/Generator = hyper_ball",
                  "Mesh/Generator arguments = 0, 0, 0 : 1 : false",
                  "Mesh/Refinements = 1",
                  "Discretization/Degree = 4",
                  "Initial state/Pressure = exp(-14*((x - 0.1)^2 + y^2 + z^2))"};
  for (const Keys &keys : {box + target(1e-4), ball + target(1e-5)})
  {
    const Simulation simulation(keys);
    EXPECT_THAT(simulation.settings.boundaries[0].cells, ::testing::Each(::testing::Le(3)));
    EXPECT_THAT(simulation.warnings.texts(),
                ::testing::Contains(HasSubstr("the mesh's own error")));
  }
  EXPECT_THAT(warnings(box + target(1e-4) + Keys{"Mesh/Refinements = 2"}),
              ::testing::Not(HasSubstr("own error")));
}

/// The chamber scatters, but the ports carry only plane waves.
TEST(Design, KeepsALayerThinBelowTheCutOffOfADuct)
{
  const Keys muffler =
      Keys{gmsh_mesh(2, "Rectangle(1) = {-1, 0, 0, 4, 0.1}; Rectangle(2) = {0, 0, 0, 2, 0.4}; "
                        "Mesh.MeshSizeMax = 0.4;"
                        "BooleanUnion{Surface{1}; Delete;}{Surface{2}; Delete;}"),
           "End time = 8"} +
      boundary("in", {"Faces = xmin", "Incoming pressure = exp(-((t - 3)/0.7)^2)"}) +
      far_field({"Faces = xmax"}) + boundary("walls", {"Condition = wall"});
  EXPECT_THAT(chosen(muffler).cells, ElementsAre(2));
  EXPECT_EQ(warnings(muffler), "");
  EXPECT_LT(metered_run(muffler).echo.measured.value_or(1), 1e-6);
}

TEST(Design, ALongStripMeetsItsTargetOrWarns)
{
  const Keys strip =
      pulse(2, 0) + Keys{"Mesh/Upper corner = 10, 1", "Mesh/Cells = 40, 4", "End time = 12"};
  EXPECT_EQ(warnings(strip + target(1e-4)), "");
  EXPECT_LT(echo(strip + target(1e-4)), 1e-4);
  const Keys usual = far_field({"Cells = 2", "Strength = 4.6"});
  EXPECT_GT(echo(strip + target(1e-4) + usual), 1e-3);
  EXPECT_THAT(warnings(strip + target(1e-4) + usual), HasSubstr("misses the Target reflection"));
  EXPECT_THAT(warnings(strip + target(1e-6) +
                       Keys{"Mesh/Upper corner = 100, 1", "Mesh/Cells = 400, 4", "End time = 100"}),
              AllOf(HasSubstr("out of reach"), HasSubstr("graze")));
}

TEST(Design, WarnsWithTheFigureAndTheRemedy)
{
  const Keys water{"Equations = shallow water",
                   "Initial state/Elevation = 0.3*2^(-16*(x^2 + y^2))"};
  const Keys flume =
      Keys{"Equations = free surface", "Mesh/Lower corner = 0", "Mesh/Upper corner = 6"} +
      boundary("maker", {"Faces = xmin", "Incoming amplitude = 0.01", "Incoming period = 2.3"}) +
      far_field({"Faces = xmax"});
  const std::vector<std::tuple<Keys, std::string, std::string>> cases{
      {pulse_benchmark() + far_field({"Strength = 0.045"}),
       "Strength: the side x = -1 is predicted to reflect", "Cells = 2 and Strength = 4.5 give"},
      {pulse_benchmark() + far_field({"Strength = 450", "Width = 0.5"}), "predicted to reflect",
       "Cells = 2 and Strength = 4.5 give"},
      {pulse_benchmark() + far_field({"Strength = 450"}), "only costs cells", "Lower it"},
      {pulse_benchmark() + far_field({"Layer = alhc"}), "e-02", "Layer = auto"},
      {pulse_benchmark() + far_field({"Frequency shift = 30"}), "long waves", "Lower the shift"},
      {pulse_benchmark() + far_field({"Frequency shift = 0"}) + Keys{"End time = 500"},
       "is too small", "Use 0.05"},
      {far_field({"Design frequencies = 1e-5, 1"}), "out of reach", "enlarge the region"},
      {far_field({"Design period = 0.1"}), "out of reach", "Refine the mesh"},
      {Keys{"Medium/Mean flow = 0.5, 0.3", "Initial state/Velocity = 2^(-16*(x^2 + y^2)); 0"} +
           far_field({"PML form = transported"}),
       "out of reach", "Align the box"},
      {water, "small waves", "further"},
      {{"Initial state/Pressure = 2^(-16*((x - 0.8)^2 + y^2))"},
       "reaches into the layer of the side x = 1",
       "Enlarge"},
      {flume + far_field({"Width = 1"}), "xmax is predicted", "Width = 12.5"}};
  for (const auto &[keys, figure, remedy] : cases)
    EXPECT_THAT(warnings(keys), AllOf(HasSubstr(figure), HasSubstr(remedy)));
  EXPECT_EQ(warnings(flume), "");
  EXPECT_THAT(refusal(far_field({"Design frequencies = 2, 1"})), HasSubstr("the lowest and then"));
  EXPECT_THAT(refusal(far_field({"Design frequencies = 1, 2", "Design period = 1"})),
              HasSubstr("Keep one"));
}
} // namespace
} // namespace anechoic::testing
