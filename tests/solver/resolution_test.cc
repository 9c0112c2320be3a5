#include "simulation.h"

#include "commands/limits.h"
#include "solvers/divergence.h"

#include <gmock/gmock.h>

#include <cmath>

namespace anechoic::testing
{
namespace
{
using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

Keys tone_through_line(double frequency)
{
  return Keys{"Dimension = 1", "End time = 6", "Output/Probes = 1"} +
         boundary("out", {"Faces = xmax", "Layer = none"}) +
         boundary("in", {"Faces = xmin", "Layer = none", "Incoming amplitude = 1",
                         "Incoming period = " + text(1 / frequency)});
}

/// At the stated frequency, the exact wave must be a tenth away after it has crossed the region.
TEST(HighestFrequency, IsWhereAToneErrsByATenth)
{
  const Keys fine_steps{"Discretization/Time step = 0.004"};
  for (const Keys &method :
       {fine_steps, fine_steps + Keys{"Discretization/Degree = 2", "Mesh/Cells = 16"},
        fine_steps + Keys{"Discretization/Method = finite difference", "Mesh/Cells = 100"},
        finite_elements(3, 0.004) + Keys{"Mesh/Cells = 16"}, finite_elements(5, 0.03)})
  {
    Simulation probe(tone_through_line(1) + method);
    check_limits(probe.plan, Communicator(), probe.warnings);
    const double frequency = std::min(probe.plan.limits.of_mesh, probe.plan.limits.of_step);
    Simulation run(tone_through_line(frequency) + method);
    double error = 0;
    run.run(
        [&](double time)
        {
          error =
              std::max(error, time < 4.5 ? 0
                                         : std::abs(run.solver->probe_values()[0] -
                                                    std::sin(2 * M_PI * frequency * (time - 2))));
        });
    EXPECT_LT(printed(error), 0.11) << method.back();
    // The figure for Taylor-Hood elements in space is a bound, and the others are estimates.
    EXPECT_GT(error, run.settings.discretization.has_finite_elements() &&
                             frequency == probe.plan.limits.of_mesh
                         ? 0.03
                         : 0.09)
        << method.back();
    EXPECT_EQ(warnings_of_check(tone_through_line(0.95 * frequency) + method), "");
    EXPECT_THAT(warnings_of_check(tone_through_line(1.05 * frequency) + method),
                HasSubstr("the highest frequency"));
  }
}

TEST(UnresolvedData, DrawAWarningWithTheFigureAndTheRemedy)
{
  const std::string source = "Source/Pressure rate = ";
  const std::string wide = "2^(-16*(x^2 + y^2))";
  const Keys duct = boundary("walls", {"Faces = ymin, ymax", "Condition = wall"}) +
                    boundary("out", {"Faces = xmax"});
  const auto entering = [&](const std::string &wave) {
    return duct + boundary("in", {"Faces = xmin", "Incoming pressure = " + wave});
  };
  for (const auto &[keys, figure, remedy] : std::vector<std::tuple<Keys, std::string, std::string>>{
           {tone_through_line(7), "the frequency 7 lies above 3.67", "1.9 times smaller"},
           {tone_through_line(2) + finite_elements(6, 0.1), "the time step carries",
            "Set Time step"},
           {{source + "exp(-((x - 0.06)^2 + (y - 0.045)^2)/0.02^2)*sin(2*pi*t)"},
            "nodes are 0.05 apart",
            "Widen it"},
           {{source + wide + "*if(t < 0.0005, 2000, 0)"},
            "too fast for the time step",
            "set Time step"},
           {{source + wide + "*if(t > 0.301 && t < 0.3015, 2000, 0)"},
            "too fast for the time step",
            "set Time step"},
           {{source + wide + "*sin(70*t)"}, "above 3.67", "times smaller"},
           {{source + "2^(-100*(x^2 + y^2))*sin(9*t)", "Medium/Mean flow = 0.8, 0"},
            "above 0.73",
            "times smaller"},
           {{"Initial state/Pressure = cos(40*x)*" + wide},
            "100 % of the energy",
            "raise the Degree"},
           {{"Initial state/Pressure = exp(-4000*(x^2 + y^2))"},
            "Initial state/Pressure",
            "times smaller"},
           {entering("exp(-((t - 0.5)/0.04)^2)"), "Incoming pressure", "times smaller"},
           {entering("y*sin(40*t)"), "Incoming pressure", "times smaller"},
           {entering("sin(3*t)*exp(-((y - 0.1)/0.02)^2)"), "too narrow", "Widen it"}})
  {
    EXPECT_THAT(warnings_of_check(keys), AllOf(HasSubstr(figure), HasSubstr(remedy)));
    EXPECT_THAT(warnings_of_check(keys + Keys{"Discretization/Check resolution = false"}),
                Not(HasSubstr(remedy)));
  }
}

TEST(ResolvedData, DrawNone)
{
  const std::string source = "Source/Pressure rate = 2^(-36*(x^2 + y^2))*";
  for (const Keys &keys :
       {pulse_benchmark(), Keys{source + "sin(10*t)"}, Keys{source + "cos(10*t)"},
        Keys{source + "(t < 0.7)"}, Keys{source + "exp(-((t - 3)/0.1)^2)", "End time = 4"},
        Keys{"Source/Pressure rate = 2^(-36*((x - 0.2*sin(t))^2 + y^2))*sin(5*t)"},
        // A plane wave does not mind the one cell across its duct.
        Keys{"Mesh/Cells = 8, 1", "Initial state/Pressure = 2^(-36*x^2)"} +
            far_field({"Faces = rest"}) +
            boundary("walls", {"Faces = ymin, ymax", "Condition = wall"})})
    EXPECT_EQ(warnings_of_check(keys), "") << keys[0];
}

TEST(TimeStep, IsTracedToACellAPenaltyOrALayer)
{
  const auto limit = [](const Keys &keys) { return Simulation(keys).solver->facts().step_limit; };
  const Keys bare = far_field({"Layer = none"});
  EXPECT_THAT(limit(bare + Keys{"Mesh/Cells = 1, 8"}),
              AllOf(HasSubstr("the cell at (0, "), HasSubstr("0.25 thick")));
  EXPECT_THAT(limit(bare + far_field({"Penalty = 50"})), HasSubstr("the Penalty of 'far field'"));
  EXPECT_THAT(limit(far_field({"Cells = 2", "Width = 0.5, 0.5, 0.05, 0.5"})),
              HasSubstr("the layer of the side y = -1"));
  EXPECT_THAT(limit(bare + relaxation("sponge", {"Rate = 1e4"})), HasSubstr("Relaxation"));
  EXPECT_THAT(limit(bare + finite_elements(2, 0.1) + Keys{"Mesh/Cells = 1, 4"}),
              HasSubstr("0.5 thick"));
}

TEST(Divergence, BlamesTheStepOnlyIfThatWasTooLong)
{
  const auto message = [](const Keys &keys) -> std::string
  {
    try
    {
      Simulation(pulse_benchmark() + keys).run();
    }
    catch (const Error &error)
    {
      return error.what();
    }
    return "";
  };
  EXPECT_THAT(message({"Discretization/Time step = 0.05"}),
              HasSubstr("Lower Discretization/Time step"));
  EXPECT_THAT(message(far_field({"Layer = perturbative", "Order = 2"})),
              AllOf(HasSubstr("order 2 is ill-posed"), Not(HasSubstr("step"))));
  // A layer that is not known to grow.
  const Simulation stable(pulse_benchmark());
  const SolverFacts &facts = stable.solver->facts();
  EXPECT_THAT(explicit_remedy(facts.automatic_time_step, facts, true),
              AllOf(HasSubstr("The layer is the likely cause"), Not(HasSubstr("step"))));
}
} // namespace
} // namespace anechoic::testing
