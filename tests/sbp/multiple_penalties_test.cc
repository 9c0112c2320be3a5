// The upper bounds come from an independent prototype of the same scheme, which is not part of this
// project.

#include "assertions.h"
#include "simulation.h"

#include <anechoic/sbp/multiple_penalties.h>

#include <gmock/gmock.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <iostream>
#include <map>
#include <utility>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;

const std::string wave = "sin(2*pi*(x - t))";

Keys advection(int cells, double time_step, double end_time, const std::string &start)
{
  return {"Equations = advection",        "Dimension = 1",
          "Medium/Mean flow = 1",         "Mesh/Lower corner = 0",
          "Mesh/Cells = " + text(cells),  "Discretization/Time step = " + text(time_step),
          "End time = " + text(end_time), "Initial state/Pressure = " + start};
}

Keys zone(const Keys &keys)
{
  return relaxation("zone", keys);
}

double error_of(const Simulation &simulation, const std::function<double(double)> &exact)
{
  return simulation.nodal_norm([&](const SmallVector<3> &x, double p, const SmallVector<3> &)
                               { return std::pow(p - exact(x[0]), 2); });
}

double final_error(const Keys &keys, const std::function<double(double)> &exact)
{
  Simulation simulation(keys);
  simulation.run();
  return error_of(simulation, exact);
}

TEST(MultiplePenalties, MakeTheErrorDecayFaster)
{
  const std::array<double, 4> bounds{2.409e-3, 2.416e-3, 4.067e-4, 1.215e-5};
  std::array<double, 4> errors{};
  for (int k = 0; k < 4; ++k)
    errors[k] = expect_at_most(
        final_error(advection(10, 0.05, 20, "1 + exp(-100*(x - 0.5)^2)") +
                        boundary("in", {"Incoming pressure = 1"}) +
                        zone({"Kind = point penalty", "Pressure = 1",
                              fmt::format("Region = x > 0.05 && x < {}", 0.1 * k + 0.05)}),
                    [](double) { return 1; }),
        bounds[k], 0.01);
  EXPECT_LT(errors[2], 0.5 * errors[0]);
  EXPECT_LT(errors[3], 0.5 * errors[2]);
}

TEST(MultiplePenalties, GiveAUniformOrder)
{
  const std::array<std::array<double, 6>, 3> bounds{
      {{5.076e-2, 1.213e-2, 2.988e-3, 4.302e-2, 1.100e-2, 2.804e-3},
       {5.685e-3, 6.703e-4, 8.178e-5, 7.439e-4, 5.033e-5, 3.245e-6},
       {4.280e-3, 3.404e-4, 2.248e-5, 1.459e-5, 2.398e-7, 4.149e-9}}};
  for (int p = 1; p <= 3; ++p)
  {
    std::array<double, 6> errors{};
    for (int entry = 0; entry < 6; ++entry)
    {
      const int cells = 20 << entry % 3;
      errors[entry] = expect_at_most(
          final_error(
              advection(cells, 0.1 / cells, 1, wave) +
                  Keys{"Discretization/Order = " + text(2 * p)} +
                  boundary("in", {"Incoming pressure = " + wave}) +
                  (entry < 3 ? Keys() : zone({"Kind = uniform order", "Pressure = " + wave})),
              [](double x) { return std::sin(2 * M_PI * x); }),
          bounds[p - 1][entry], 0.01);
    }
    EXPECT_GT(std::log2(errors[1] / errors[2]), p + 0.8);
    EXPECT_GT(std::log2(errors[4] / errors[5]), 2 * p - 0.3);
  }
}

TEST(MultiplePenalties, MoveTheErrorAtAnotherSpeed)
{
  // The centroids are exact: each part of the pulse moves at the error speed. The last comes from
  // integrating dx/dt = speed(x) for each part.
  for (const auto &[speed, time, centroid] : {std::tuple{"0.5", 0.2, 0.35},
                                              {"1", 0.2, 0.45},
                                              {"2", 0.2, 0.65},
                                              {"1.5 + 0.5*tanh((x - 0.5)/0.05)", 0.4, 0.8173}})
  {
    Simulation simulation(advection(200, 0.001, time, "exp(-400*(x - 0.25)^2)") +
                          zone({"Kind = error speed", std::string("Error speed = ") + speed}));
    const double start = simulation.solver->energy();
    simulation.run();
    const double moment = simulation.nodal_norm(
        [](const SmallVector<3> &x, double p, const SmallVector<3> &) { return x[0] * p * p; });
    EXPECT_NEAR(moment * moment / 2 / simulation.solver->energy(), centroid, 1e-4);
    EXPECT_NEAR(std::sqrt(simulation.solver->energy() / start), 1, 2e-4);
  }
}

TEST(MultiplePenalties, AbsorbInAZone)
{
  const Keys points{"Kind = point penalty", "Region = x > 0.69"};
  const auto what_is_left = [](const Keys &keys)
  {
    return final_error(advection(40, 0.0025, 0.9, "exp(-200*(x - 0.5)^2)") + keys,
                       [](double) { return 0; });
  };
  const double plain = expect_at_most(what_is_left({}), 1.488e-2, 0.01);
  for (const auto &[keys, bound] :
       {std::pair{zone(points + Keys{"Time windows = 0.3, 1"}), 1.696e-3},
        {zone(points), 1.024e-2},
        {zone({"Rate = 50*(max(x - 0.7, 0)/0.3)^2"}), 1.449e-3}})
    EXPECT_LT(expect_at_most(what_is_left(keys), bound, 0.01), plain);
}

TEST(MultiplePenalties, RelaxInTwoDimensions)
{
  const std::string g = "sin(2*pi*(x + y - (1 + sqrt(2))*t))";
  const std::string pressure = g + "/sqrt(2)";
  const std::string velocity = g + "/2;" + g + "/2";
  const Keys square =
      Keys{"Discretization/Method = finite difference",
           "Medium/Mean flow = 0.5, 0.5",
           "Mesh/Lower corner = 0, 0",
           "Mesh/Cells = 40, 40",
           "Discretization/Time step = 0.005",
           "End time = 4",
           "Output/Probe interval = 1"} +
      far_field({"Incoming pressure = " + pressure, "Incoming velocity = " + velocity});
  const Keys data{"Pressure = " + pressure, "Velocity = " + velocity};
  std::vector<std::string> stations(81);
  for (int i = 0; i < 81; ++i)
    stations[i] = fmt::format("{}, {}", i % 9 / 8., (i - i % 9) / 72.);
  std::vector<double> last_errors;
  for (const auto &[keys, errors] : std::vector<std::pair<Keys, std::array<double, 4>>>{
           {{}, {7.496e-4, 8.959e-2, 1.872e-2, 1.115e-2}},
           {zone(data + Keys{"Rate = 40*max(0, 1 - 5*min(min(x, 1 - x), min(y, 1 - y)))^2"}),
            {2.653e-4, 4.453e-2, 5.656e-3, 7.356e-4}},
           {zone(data + Keys{"Rate = 100", fmt::format("Stations = {}", fmt::join(stations, ";"))}),
            {8.651e-4, 1.645e-1, 6.606e-2, 3.507e-2}}})
    for (const bool starts_exact : {true, false})
    {
      Simulation simulation(square + keys +
                            (starts_exact ? Keys{"Initial state/Pressure = " + pressure,
                                                 "Initial state/Velocity = " + velocity}
                                          : Keys()));
      const std::map<double, double> expected =
          starts_exact ? std::map<double, double>{{4, errors[0]}}
                       : std::map<double, double>{{1, errors[1]}, {2, errors[2]}, {4, errors[3]}};
      std::map<double, double> found;
      simulation.run(
          [&](double t)
          {
            const auto square_of_error =
                [&](const SmallVector<3> &x, double p, const SmallVector<3> &u)
            {
              const double exact = std::sin(2 * M_PI * (x[0] + x[1] - (1 + M_SQRT2) * t));
              return std::pow(p - exact / M_SQRT2, 2) + std::pow(u[0] - exact / 2, 2) +
                     std::pow(u[1] - exact / 2, 2);
            };
            found[t] = simulation.nodal_norm(square_of_error);
          });
      for (const auto &[t, bound] : expected)
        expect_at_most(found.at(t), bound, 0.01);
      if (!starts_exact)
        last_errors.push_back(found.at(4));
    }
  // The smooth zone helps. Isolated stations need not, but they must act.
  EXPECT_LT(last_errors[1], 0.5 * last_errors[0]);
  EXPECT_GT(std::abs(last_errors[2] / last_errors[0] - 1), 0.01);
}

TEST(MultiplePenalties, AssimilateInTimeWindows)
{
  const std::map<double, std::array<double, 2>> bounds{
      {5, {5.509e-4, 5.509e-4}},  {7, {8.908e-4, 1.977e-4}},  {15, {1.515e-3, 1.077e-3}},
      {17, {1.750e-3, 2.009e-4}}, {25, {2.509e-3, 1.077e-3}}, {27, {2.700e-3, 2.008e-4}},
      {30, {3.008e-3, 7.403e-4}}};
  const Keys observed{"Kind = point penalty", "Time windows = 5, 7; 15, 17; 25, 27",
                      "Stations = 0.05; 0.15; 0.25; 0.35; 0.45; 0.55; 0.65; 0.75; 0.85; 0.95"};
  // Its rows are the times of the stages, so it holds the same data as the expression.
  std::string table = "time, observations\n";
  for (int row = 1000; row <= 5400; ++row)
    for (int column = 0; column <= 10; ++column)
      table += text(column == 0 ? row * 0.005
                                : std::sin(2 * M_PI * (0.1 * column - 0.05 - row * 0.005))) +
               (column < 10 ? "," : "\n");
  std::vector<double> last_errors;
  for (const Keys &keys :
       {Keys(), zone(observed + Keys{"Pressure = " + wave}),
        zone(observed + Keys{"File = " + write_scratch_file("observations.csv", table).string()})})
  {
    Simulation simulation(advection(40, 0.01, 30, wave) + keys +
                          Keys{"Mesh/Periodic = x", "Discretization/Periodic closure = penalty",
                               "Output/Probe interval = 1"});
    std::map<double, double> found;
    simulation.run(
        [&](double time)
        { found[time] = error_of(simulation, [](double x) { return std::sin(2 * M_PI * x); }); });
    for (const auto &[time, bound] : bounds)
      expect_at_most(found.at(time), bound[keys.empty() ? 0 : 1], 0.01);
    // The error grows again between the windows.
    EXPECT_GT(found.at(25), found.at(17));
    last_errors.push_back(found.at(30));
  }
  EXPECT_LT(last_errors[1], 0.5 * last_errors[0]);
  expect_within_a_percent(last_errors[2], last_errors[1]);
}

TEST(Relaxation, DampsAtItsRateInCollocationAndLosesEnergyAtStations)
{
  Simulation uniform(Keys{"Mesh/Periodic = x, y", "Medium/Density = 2", "Output/Probes = 0.3, 0.1",
                          "Initial state/Velocity = 1; 0"} +
                     zone({"Rate = 3", "Pressure = 5", "Time windows = 0.5, 2"}) +
                     Keys{"Output/Probe interval = 0.5"});
  uniform.run();
  EXPECT_THAT(
      uniform.solver->probe_values(),
      ::testing::Pointwise(::testing::DoubleNear(1e-7), {5 * (1 - std::exp(-1.5)), 1., 0.}));

  for (const Keys &method :
       {Keys{"Discretization/Degree = 3"}, Keys{"Discretization/Method = finite difference"}})
  {
    Simulation simulation(noise() + method +
                          Keys{"Mesh/Periodic = x, y", "Output/Probes = 0.31, -0.17"} +
                          zone({"Rate = 2000", "Stations = 0.31, -0.17; 0, 0"}));
    double energy = simulation.solver->energy();
    EXPECT_GT(energy, 0);
    simulation.run(
        [&](double) {
          EXPECT_LE(simulation.solver->energy(),
                    std::exchange(energy, simulation.solver->energy()));
        });
    EXPECT_THAT(simulation.solver->probe_values(), ::testing::Each(::testing::DoubleNear(0, 2e-3)));
  }
}

TEST(Relaxation, NestsAFineRunInACoarseOne)
{
  Simulation coarse(shipped_case("nest-coarse.prm"), {});
  std::string table;
  coarse.run(
      [&](double time)
      { table += fmt::format("{},{}\n", time, fmt::join(coarse.solver->probe_values(), ",")); });
  for (const Keys &keys : {Keys(), Keys{"Relaxation/outer run/File = " +
                                        write_scratch_file("probes.csv", table).string()}})
  {
    Simulation fine(shipped_case("nest-fine.prm"), keys);
    double largest = 0;
    fine.run(
        [&](double t)
        {
          largest =
              std::max(largest, std::abs(fine.solver->probe_values()[0] -
                                         std::exp(-std::pow(4 - t, 2)) - std::exp(-400 * t * t)));
        });
    std::cout << largest << '\n';
    EXPECT_GT(largest, 0);
    EXPECT_LT(largest, 5e-3);
  }
}

TEST(MultiplePenalties, ThoseThatBreakTheEnergyEstimateAreRefused)
{
  const SbpOperator line = SbpOperator::finite_difference(2, 10, 0, 1);
  const SbpOperator uniform = line.with_uniform_order();
  std::vector<MatrixEntry> sigma = uniform_order_penalty(uniform, 1);
  EXPECT_EQ(AdvectionPenalty(uniform, 1, sigma, 0.5).observed_nodes(),
            (std::vector{0, 1, 2, 8, 9, 10}));
  // With the signs that the thesis prints.
  sigma.insert(sigma.end(), {{0, 0, 0.5}, {10, 10, -0.5}});
  EXPECT_THROW(AdvectionPenalty(uniform, 1, sigma, 0.5), std::invalid_argument);
  EXPECT_THROW(AdvectionPenalty(uniform, 1, {}), std::invalid_argument);
  EXPECT_THROW(AdvectionPenalty(line, 1, {{3, 4, -1e-3}}), std::invalid_argument);
  EXPECT_THROW(Observation::with_rate({{0, 1}}, {1}, -1), std::invalid_argument);

  const Keys line_case = advection(10, 0.01, 1, "0");
  EXPECT_THAT(refusal(line_case + zone({"Rate = x - 0.5"})),
              HasSubstr("breaks the energy estimate"));
  EXPECT_THAT(refusal(line_case + zone({"Kind = error speed", "Error speed = -1"})),
              HasSubstr("breaks the energy estimate"));
  EXPECT_THAT(refusal(line_case + zone({"Kind = uniform order", "Time windows = 0, 1"})),
              HasSubstr("stable only while"));
  EXPECT_THAT(refusal(line_case + zone({"Stations = 2"})), HasSubstr("outside the mesh"));
  EXPECT_THAT(refusal(line_case +
                      zone({"Stations = 0.1; 0.2", "Region = x < 0.5",
                            "File = " + write_scratch_file("few.csv", "0 1 2\n1 1 2\n").string()})),
              HasSubstr("do not cover"));
  EXPECT_THAT(
      refusal(line_case +
              zone({"Stations = 0.1",
                    "File = " + write_scratch_file("wide.csv", "0 1 2\n1 1 2\n").string()})),
      HasSubstr("wide.csv:1"));
  EXPECT_THAT(refusal(finite_elements(2, 0.1) + zone({"Rate = 1"})), HasSubstr("runge kutta"));
  EXPECT_THAT(warnings(zone({"Region = x > 5"})), HasSubstr("does nothing"));
}
} // namespace
} // namespace anechoic::testing
