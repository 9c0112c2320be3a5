#include "simulation.h"

#include <anechoic/sbp/time_block.h>

#include <gmock/gmock.h>

#include <iostream>
#include <utility>

namespace anechoic::testing::in_time
{
namespace
{
using ::testing::HasSubstr;

TEST(TimeBlock, EndsAtItsDesignOrder)
{
  // u' = -v + 3 cos(2 t) and v' = u have the solution u = 2 sin(2 t) + cos(t).
  const auto error = [](const SbpOperator &in_time, int n_blocks)
  {
    TimeBlock block(2, {{0, 1, -1}, {1, 0, 1}}, in_time);
    std::vector<double> state{1, -1};
    for (int i = 0; i < n_blocks; ++i)
      state = block
                  .solve(i * in_time.length(), state,
                         [](double t, double *rates) { rates[0] += 3 * std::cos(2 * t); })
                  .back();
    return std::hypot(state[0] - 2 * std::sin(8) - std::cos(4),
                      state[1] + std::cos(8) - std::sin(4));
  };
  for (const int order : {2, 4, 6, 8})
  {
    const int steps = order < 8 ? 80 : 40;
    EXPECT_GT(std::log2(error(SbpOperator::finite_difference(order, steps, 0, 4), 1) /
                        error(SbpOperator::finite_difference(order, 2 * steps, 0, 4), 1)),
              order - 0.3);
    // More blocks would take the highest order down to rounding errors.
    const int blocks = order < 8 ? 16 : 8;
    EXPECT_NEAR(
        std::log2(error(SbpOperator::lobatto(order / 2, 1, 1, 1 + 4. / blocks), blocks) /
                  error(SbpOperator::lobatto(order / 2, 1, 1, 1 + 2. / blocks), 2 * blocks)),
        order, 0.3);
  }
  const SbpOperator step = SbpOperator::lobatto(2, 1, 0, 1);
  EXPECT_THROW(TimeBlock(2, {{0, 2, 1}}, step), std::invalid_argument);
  EXPECT_THROW(TimeBlock(2, {}, step).solve(0, {1}), std::invalid_argument);
}

TEST(SbpInTime, AdvectionAndWavesConvergeAtTheOrderOfTheirOperators)
{
  const auto error = [](const std::string &name, const Keys &keys, int cells)
  {
    Simulation simulation(shipped_case("papers/frenander-" + name + ".prm"),
                          keys + Keys{"End time = 1", "Mesh/Cells = " + text(cells),
                                      "Discretization/Time step = " + text(1. / cells)});
    simulation.run();
    return simulation.nodal_norm([](const SmallVector<3> &x, double p, const SmallVector<3> &)
                                 { return std::pow(p - std::sin(2 * M_PI * x[0]), 2); });
  };
  for (const std::string name : {"advection", "wave-error-bound"})
    for (const std::string scheme : {"sbp", "lobatto"})
      for (const int order : {2, 4, 6, 8})
      {
        const Keys keys{"Discretization/Time scheme = " + scheme,
                        "Discretization/Order = " + text(order)};
        const double rate = std::log2(error(name, keys, 80) / error(name, keys, 160));
        std::cout << name << ", " << scheme << ", order " << order << ": " << rate << '\n';
        EXPECT_GT(rate, order / 2. + 0.75);
      }
}

TEST(SbpInTime, TakesSourcesWallsAndPenaltiesAsRungeKuttaDoes)
{
  const Keys common{"End time = 1",
                    "Mesh/Cells = 12, 10",
                    "Medium/Sound speed = 1.3",
                    "Output/Probes = 0.3, -0.6; 1, 0.9; -1, 0.2",
                    "Initial state/Pressure = exp(-3*(x^2 + y^2))",
                    "Source/Pressure rate = sin(3*t)*exp(-3*(x^2 + (y - 0.2)^2))"};
  const Keys inflow = boundary("in", {"Faces = xmin", "Incoming pressure = t^4*(1 + y)"});
  for (const Keys &keys :
       {Keys{"Equations = advection", "Medium/Mean flow = 1, -0.6"} + inflow +
            far_field({"Penalty = 3"}),
        Keys{"Equations = wave"} + inflow +
            boundary("floor", {"Faces = ymin", "Condition = wall"}) + far_field({"Faces = rest"}),
        Keys{"Equations = wave", "Mesh/Periodic = y", "Discretization/Periodic closure = penalty"},
        Keys{"Equations = advection", "Medium/Mean flow = -1, 1", "Mesh/Periodic = x"}})
  {
    const auto probes = [&](const std::string &scheme, double step)
    {
      Simulation simulation(common + keys +
                            Keys{"Discretization/Time scheme = " + scheme,
                                 "Discretization/Time step = " + text(step)});
      simulation.run();
      return simulation.solver->probe_values();
    };
    const std::vector<double> expected = probes("runge kutta", 0.002);
    EXPECT_THAT(probes("lobatto", 0.02),
                ::testing::Pointwise(::testing::DoubleNear(1e-7), expected));
    EXPECT_THAT(probes("sbp", 0.01), ::testing::Pointwise(::testing::DoubleNear(2e-5), expected));
  }
}

TEST(SbpInTime, NoiseNeverGainsEnergyAtAnyStep)
{
  const Keys scalar{"Initial state/Velocity ="};
  const Keys wave =
      scalar + Keys{"Equations = wave", "Initial state/Pressure rate = rand_seed(2 + 0*x)"};
  const std::vector<std::pair<int, Keys>> cases{
      {1, scalar + Keys{"Equations = advection", "Medium/Mean flow = -3"}},
      {1, scalar + Keys{"Equations = advection", "Medium/Mean flow = 1", "Mesh/Periodic = x"}},
      {2, scalar + Keys{"Equations = advection", "Medium/Mean flow = 1, -2"} +
              far_field({"Penalty = 0.5"})},
      {1, wave},
      {1, wave + far_field({"Condition = wall"})},
      {2, wave}};
  for (const auto &[dim, keys] : cases)
    for (const int order : {2, 4, 6, 8})
      for (const double step : {0.01, 10.})
        for (const std::string scheme : {"sbp", "lobatto"})
        {
          // The estimate holds at the end of each block.
          Simulation simulation(
              noise(dim) + keys +
              Keys{"Discretization/Time scheme = " + scheme,
                   "Discretization/Order = " + text(order), "Mesh/Refinements = 1",
                   "End time = " + text(16 * step), "Discretization/Time step = " + text(step),
                   "Output/Probe interval = " + text(scheme == "sbp" ? 16 * step : step)});
          double energy = simulation.solver->energy();
          const double start = energy;
          simulation.run(
              [&, &name = keys](double)
              {
                const double before = std::exchange(energy, simulation.solver->energy());
                // The rounding errors of the wave equation grow with the square of the step.
                EXPECT_LE((energy - before) / start, 1e-13 * (1 + step * step))
                    << name.back() << ", step " << step << ", " << scheme << ", order " << order;
              });
          EXPECT_LT(energy, start);
        }
}

TEST(SbpInTime, RefusesWhatWouldTakeTooLong)
{
  const Keys block{"Equations = wave", "Discretization/Time scheme = sbp"};
  EXPECT_THAT(refusal(block + Keys{"End time = 1e4"}), HasSubstr("lobatto"));
  EXPECT_THAT(refusal(block + Keys{"Dimension = 3", "Mesh/Refinements = 3"}),
              HasSubstr("factorisations"));
  EXPECT_THAT(refusal({"Equations = wave", "Discretization/Time scheme = bdf2"}),
              HasSubstr("sbp and lobatto"));
}
} // namespace
} // namespace anechoic::testing::in_time
