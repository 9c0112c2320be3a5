#include "simulation.h"

#include <gmock/gmock.h>

#include <cmath>

namespace anechoic::testing
{
namespace
{
using ::testing::AllOf;
using ::testing::HasSubstr;

/// Returns the run, whose reading must lie between @p least and @p most times that of compare.
MeteredRun expect_reading_near_compare(const Keys &keys, double least = 0.6, double most = 2.5)
{
  MeteredRun run = metered_run(keys);
  const double ratio =
      printed(run.echo.measured.value_or(0) / compare(keys).largest_errors[0], {keys.back()});
  EXPECT_GT(ratio, least) << keys.back() << ": " << run.echo.obstacle;
  EXPECT_LT(ratio, most) << keys.back();
  return run;
}

const Keys short_pulse = pulse_benchmark() + Keys{"End time = 3"};

TEST(EchoMeter, ReadsTheEchoThatTheExactPulseShows)
{
  for (const Keys &layer :
       {far_field({"Layer = none"}), outer_layer("alhc", 3), outer_layer("pml", 1.5)})
  {
    const double ratio =
        metered_run(pulse_benchmark() + layer).echo.measured.value_or(0) / pulse_error(layer);
    EXPECT_GT(ratio, 0.8) << layer[0];
    EXPECT_LT(ratio, 1.6) << layer[0];
  }
}

TEST(EchoMeter, AgreesWithCompareOnEveryPath)
{
  const Keys weak = far_field({"Faces = rest", "Cells = 2", "Strength = 2"});
  const Keys bare = far_field({"Faces = rest", "Target reflection = 1e-6"});
  const std::string wave = "sin(4*(t - x - 2))*(t > x + 2)*(1 - exp(-(t - x - 2)^4))";
  for (const Keys &keys :
       {short_pulse + weak + Keys{"Medium/Mean flow = 0.6, 0"},
        short_pulse + weak + Keys{"Medium/Mean flow = 0.3, 0.2"},
        short_pulse + weak + Keys{"Mesh/Periodic = y"},
        short_pulse + mirrored(2) + weak + far_field({"Condition = wall", "Layer = pml"}),
        short_pulse + mirrored(2) +
            far_field({"Faces = rest", "Width = 0.5", "Strength = 2", "Placement = inside"}) +
            Keys{"Mesh/Upper corner = 1.5, 1.5", "Mesh/Cells = 6, 6"},
        pulse_benchmark(3) + mirrored(3) + weak + Keys{"End time = 2", "Discretization/Degree = 3"},
        short_pulse + mirrored(2) + weak + finite_elements(3, 0.1) + far_field({"Strength = 1"}),
        short_pulse + bare +
            Keys{"Mesh/Cells = 24, 24", "Discretization/Method = finite difference"},
        pulse_benchmark(1) + bare + Keys{"End time = 2", "Medium/Viscosity = 0.02"},
        boundary("body", {"Faces = 0", "Condition = wall"}) + weak +
            far_field({"Incoming pressure = " + wave, "Incoming velocity = " + wave + "; 0"}) +
            Keys{"End time = 6", "Discretization/Degree = 4", "Mesh/Refinements = 1",
                 "Mesh/Generator arguments = 0, 0 : 0.4 : 1.2 : 8 : true",
                 "Mesh/Generator = hyper_shell"}})
    EXPECT_THAT(expect_reading_near_compare(keys).warnings, HasSubstr("the measured echo of"));
}

/// Its exact pressure is zero, so the pressure that the mesh makes is no scale for the echo.
TEST(EchoMeter, JudgesALinearVortexByItsVelocity)
{
  const Keys vortex{"End time = 4", "Medium/Mean flow = 0.5, 0", "Medium/Density = 1000",
                    "Mesh/Cells = 10, 10",
                    "Initial state/Velocity = -y*exp(-20*(x^2 + y^2)); x*exp(-20*(x^2 + y^2))"};
  const MeteredRun run = metered_run(vortex);
  EXPECT_TRUE(run.echo.is_relative_to_velocity);
  EXPECT_EQ(run.warnings, "") << printed(run.echo.measured.value_or(0));
  EXPECT_THAT(
      metered_run(vortex + far_field({"Layer = none", "Penalty = 3", "Target reflection = 1e-6"}))
          .warnings,
      HasSubstr("the measured echo of"));
  EXPECT_FALSE(
      metered_run(short_pulse + Keys{"Medium/Mean flow = 0.5, 0"}).echo.is_relative_to_velocity);
}

/// The layer sheds vortices that are ten times as strong as its sound.
TEST(EchoMeter, LeavesOutTheVorticesThatAnInflowBrings)
{
  expect_reading_near_compare(
      boundary("walls", {"Faces = ymin, ymax", "Condition = wall"}) +
          far_field({"Faces = rest", "Target reflection = 1e-5"}) +
          Keys{"Mesh/Cells = 6, 6", "End time = 6", "Medium/Mean flow = 0.25, 0",
               "Source/Pressure rate = 2^(-25*(x^2 + (y - 0.1)^2))*sin(4*t)*(1 - exp(-(t/1.5)^2))"},
      0.5, 4);
}

/// The prediction misses the waves that an obstacle or a bank scatters.
TEST(EchoMeter, WarnsOfMissesThatThePredictionCannotSee)
{
  const Keys obstacle =
      boundary("body", {"Faces = 0", "Condition = wall"}) +
      far_field({"Faces = rest", "Target reflection = 1e-3"}) +
      Keys{"End time = 6", "Mesh/Generator = hyper_shell",
           "Mesh/Generator arguments = 0, 0 : 0.4 : 1.5 : 8 : true", "Mesh/Refinements = 1",
           "Initial state/Pressure = (y - 0.5)/0.13*2^(-((x - 0.69)^2 + (y - 0.5)^2)/0.0169)"};
  const Keys sandbank{"Equations = shallow water",
                      "End time = 5",
                      "Medium/Gravity = 1",
                      "Medium/Mean flow = 0.3, 0",
                      "Discretization/Degree = 4",
                      "Comparison/Extension = 1.5",
                      "Medium/Depth = 1 - 0.3*exp(-(x^2 + y^2)/0.1)"};
  for (const auto &[keys, side] :
       {std::pair{obstacle, "the circle of radius 1.5"}, {sandbank, "the side x = -1"}})
  {
    const MeteredRun run = expect_reading_near_compare(keys);
    EXPECT_LT(run.echo.predicted, run.echo.target);
    EXPECT_THAT(run.warnings, AllOf(HasSubstr(side), HasSubstr("anechoic tune")));
  }
}

TEST(EchoMeter, NamesTheSideAtFault)
{
  for (const Keys &method : {far_field({"Strength = 3, 3, 3, 0.3"}),
                             finite_elements(3, 0.1) + Keys{"End time = 2", "Mesh/Cells = 6, 6"} +
                                 far_field({"Strength = 2", "Layer = pml, pml, pml, none"})})
  {
    const MeteredRun run =
        metered_run(short_pulse + method + far_field({"Cells = 2", "Target reflection = 1e-3"}));
    ASSERT_EQ(run.echo.sides.size(), 4U);
    EXPECT_GT(run.echo.sides[3].measured.value_or(0), 2 * run.echo.sides[0].measured.value_or(1));
    EXPECT_THAT(run.warnings, HasSubstr("The loudest is the side y = 1"));
  }
}

TEST(EchoMeter, ChangesNoResultAndIsQuietWhereTheTargetIsMet)
{
  const Keys keys = short_pulse + Keys{"Output/Probes = 0.9, 0.8"};
  const MeteredRun on = metered_run(keys);
  const MeteredRun off = metered_run(keys + Keys{"Output/Echo meter = false"});
  EXPECT_EQ(on.probes, off.probes);
  EXPECT_NE(on.probes[0], 0);
  EXPECT_LT(on.echo.measured.value_or(1), 1e-4);
  EXPECT_EQ(on.warnings, "");
  EXPECT_EQ(off.echo.measured, std::nullopt);
  EXPECT_EQ(metered_run(short_pulse + far_field({"Layer = none"})).warnings, "");
  EXPECT_EQ(
      metered_run(short_pulse + far_field({"Strength = 1", "Target reflection = none"})).warnings,
      "");
}

TEST(EchoMeter, SaysWhyItMeasuresNothing)
{
  const Keys start = pulse_benchmark() + Keys{"End time = 0"};
  for (const auto &[keys, reason] : std::vector<std::pair<Keys, std::string>>{
           {far_field({"Condition = wall"}), "no face is open"},
           {noise(), "random"},
           {{"Initial state/Pressure = 0"}, "no waves"},
           {{"Mesh/Generator = hyper_ball", "Mesh/Generator arguments = 0, 0 : 1 : false",
             "Medium/Mean flow = 1.3, 0"},
            "no PML"},
           {pulse_benchmark(3) + Keys{"End time = 0"}, "% to the work"}})
  {
    const EchoReading echo = metered_run(start + keys).echo;
    EXPECT_EQ(echo.measured, std::nullopt);
    EXPECT_THAT(describe(echo), AllOf(HasSubstr("not measured"), HasSubstr(reason)));
  }
}

TEST(StatedTarget, IsQuestionedWhereNoLayerCanMeetIt)
{
  const Keys strict = far_field({"Target reflection = 1e-6"});
  const Keys strip = short_pulse + Keys{"Mesh/Periodic = y"} + far_field({"Condition = exact"});
  for (const auto &[keys, remedy] : std::vector<std::pair<Keys, std::string>>{
           {short_pulse + far_field({"Layer = none"}), "Use Layer = auto"},
           {short_pulse + Keys{"Discretization/Method = finite difference", "Mesh/Cells = 32, 32"},
            "Use Method = collocation"},
           {pulse_benchmark(1) + Keys{"Medium/Viscosity = 0.02"}, "Use Condition = exact"},
           {strip + Keys{"Output/Echo meter = false"}, "nothing checks this target"}})
  {
    EXPECT_THAT(warnings_of_check(keys + strict), HasSubstr(remedy));
    EXPECT_EQ(warnings_of_check(keys), "");
  }
  EXPECT_THAT(metered_run(strip + strict).warnings,
              HasSubstr("as much as the discretisation errs"));
  EXPECT_EQ(warnings_of_check(pulse_benchmark(1) + strict + far_field({"Layer = none"})), "");
}

TEST(CutSource, DrawsAWarningAndShowsInCompare)
{
  const Keys source{"End time = 3", "Output/Probe interval = 0.1",
                    "Discretization/Time step = 0.0125", "Output/Probes = 0.3, 0.2",
                    "Source/Pressure rate = 2^(-64*((x - 0.85)^2 + y^2))*sin(6*t)*(1 - exp(-t^2))"};
  EXPECT_THAT(warnings(source),
              AllOf(HasSubstr("cut by the layer of the side x = 1"), HasSubstr("7.9e-02")));
  // The share of a Gaussian beyond 0.15 from its centre.
  const double lost = std::erfc(0.15 * std::sqrt(64 * std::log(2.))) / 2;
  EXPECT_NEAR(compare(source).largest_errors[0] / lost, 1, 0.15);
  EXPECT_EQ(warnings(source + Keys{"Mesh/Upper corner = 1.5, 1", "Mesh/Cells = 10, 8"}), "");
}
} // namespace
} // namespace anechoic::testing
