// The upper bounds come from an independent prototype of the same scheme, which is not part of this
// project.

#include "assertions.h"
#include "simulation.h"

#include "solvers/finite_difference/runge_kutta_4.h"

#include <anechoic/sbp/schemes.h>

#include <gmock/gmock.h>

#include <utility>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;

Keys wave_equation(int cells)
{
  return {"Equations = wave", "Dimension = 1", "Mesh/Lower corner = 0",
          "Mesh/Cells = " + text(cells), "Discretization/Time step = " + text(0.25 / cells)};
}

TEST(WaveEquation, LetsAPulseLeave)
{
  const auto what_is_left = [](int cells, const std::string &condition)
  {
    Simulation simulation(wave_equation(cells) + far_field({"Condition = " + condition}) +
                          Keys{"End time = 0.8", "Initial state/Pressure = exp(-200*(x - 0.5)^2)"});
    simulation.run();
    return simulation.nodal_norm([](const SmallVector<3> &, double p, const SmallVector<3> &)
                                 { return p * p; });
  };
  expect_at_most(what_is_left(40, "characteristic"), 8.787e-3, 0.01);
  const double coarse = expect_at_most(what_is_left(80, "exact"), 3.624e-4, 0.01);
  const double fine = expect_at_most(what_is_left(160, "characteristic"), 2.579e-5, 0.01);
  EXPECT_GT(std::log2(coarse / fine), 3);
  // By d'Alembert's formula, walls keep two pulses of half the height.
  EXPECT_NEAR(what_is_left(160, "wall"), std::sqrt(std::sqrt(M_PI / 400) / 2), 1e-3);
}

/// The largest |e| up to t = 10, |e| after t = 90, and |e|, |de/dt| and |D e| at any time, for
/// u = sin(2 pi (x - t)). A bias is added to the data on the left.
std::array<double, 5> errors_of_travelling_wave(int cells, double bias = 0)
{
  const SbpGrid grid({SbpOperator::finite_difference(4, cells, 0, 1)});
  const auto exact = [&](double t)
  {
    std::vector<double> fields(2 * grid.size());
    for (std::size_t i = 0; i < grid.size(); ++i)
    {
      fields[i] = std::sin(2 * M_PI * (grid.position(i)[0] - t));
      fields[grid.size() + i] = -2 * M_PI * std::cos(2 * M_PI * (grid.position(i)[0] - t));
    }
    return fields;
  };
  std::vector<double> state = exact(0);
  RungeKutta4 scheme;
  std::array<double, 5> largest{};
  const double dt = 0.25 / cells;
  for (int step = 1; step <= 400 * cells; ++step)
  {
    scheme.step((step - 1) * dt, dt, state,
                [&](double t, const double *fields, double *rates) {
                  add_wave_rates(grid, 1, fields, {},
                                 {{{bias - 4 * M_PI * std::cos(2 * M_PI * t)}}}, rates);
                });
    std::vector<double> error = exact(step * dt);
    std::transform(error.begin(), error.end(), state.begin(), error.begin(), std::minus<>());
    const double size = grid.squared_norm(error.data());
    const double rate = grid.squared_norm(&error[grid.size()]);
    const std::array<double, 5> squares{step <= 40 * cells ? size : 0,
                                        step > 360 * cells ? size : 0, size, rate,
                                        2 * wave_energy(grid, 1, error.data()) - rate};
    for (int i = 0; i < 5; ++i)
      largest[i] = larger(largest[i], std::sqrt(squares[i]));
  }
  return largest;
}

TEST(WaveEquation, HasABoundedErrorOfThirdOrder)
{
  const std::array<std::array<double, 5>, 3> bounds{
      {{1.204e-2, 1.170e-2, 1.204e-2, 9.548e-2, 1.226e-1},
       {1.398e-3, 1.328e-3, 1.398e-3, 1.304e-2, 1.919e-2},
       {1.653e-4, 1.695e-4, 1.696e-4, 1.853e-3, 2.947e-3}}};
  std::array<double, 3> sizes{};
  for (int level = 0; level < 3; ++level)
  {
    const std::array<double, 5> errors = errors_of_travelling_wave(20 << level);
    for (int i = 0; i < 5; ++i)
      expect_at_most(errors[i], bounds[level][i], 0.01);
    EXPECT_LT(errors[1], 1.05 * errors[0]);
    sizes[level] = errors[2];
  }
  EXPECT_GT(std::log2(sizes[1] / sizes[2]), 2.9);
  // A bias b sends in the wave b (t - x) / 2, which is exact.
  EXPECT_NEAR(errors_of_travelling_wave(40, 1e-3)[2], 1e-3 * (100 - 0.5) / 2, 5e-4);

  Simulation simulation(wave_equation(40) +
                        Keys{"End time = 100", "Output/Probe interval = 0.00625",
                             "Initial state/Pressure = sin(2*pi*x)",
                             "Initial state/Pressure rate = -2*pi*cos(2*pi*x)"} +
                        boundary("in", {"Faces = xmin", "Incoming pressure = sin(2*pi*(x - t))"}) +
                        far_field({"Faces = rest"}));
  double largest = 0;
  simulation.run(
      [&](double t)
      {
        largest =
            std::max(largest, simulation.nodal_norm(
                                  [&](const SmallVector<3> &x, double p, const SmallVector<3> &)
                                  { return std::pow(p - std::sin(2 * M_PI * (x[0] - t)), 2); }));
      });
  expect_at_most(largest, 1.398e-3, 0.01);
  // The program has the same scheme as the loop above.
  expect_within_a_percent(largest, sizes[1]);
}

TEST(FiniteDifferences, NoiseNeverGainsEnergyAtTheAutomaticStep)
{
  const Keys scalar{"Initial state/Velocity ="};
  const Keys advection = scalar + Keys{"Equations = advection"};
  const Keys wave =
      scalar + Keys{"Equations = wave", "Initial state/Pressure rate = rand_seed(2 + 0*x)"};
  const Keys walls = far_field({"Condition = wall"});
  const Keys joined{"Mesh/Periodic = x", "Discretization/Periodic closure = penalty"};
  const std::vector<std::pair<int, Keys>> cases{
      {1, advection + Keys{"Medium/Mean flow = -3"}},
      {1, advection + joined + Keys{"Medium/Mean flow = 1"}},
      {1, advection + Keys{"Medium/Mean flow = -1"} + relaxation("a", {"Kind = uniform order"})},
      {1, advection + Keys{"Medium/Mean flow = 1"} +
              relaxation("a", {"Kind = error speed", "Error speed = 3 + x"})},
      {2, advection + Keys{"Medium/Mean flow = 1, -2"} + far_field({"Penalty = 20"})},
      {1, wave},
      {1, wave + walls},
      {2, wave},
      {1, walls},
      {1, joined},
      {2, walls},
      {2, far_field({"Condition = prescribed"})},
      {2, Keys{"Medium/Mean flow = 0.5, -1.3"} + far_field({"Penalty = 0.5"})},
      {2, relaxation("a", {"Rate = 300*x^2"})},
      {3, {"Medium/Mean flow = 0.2, 0, 0.3"}}};
  for (const int order : {2, 4, 6, 8})
    for (const auto &[dim, keys] : cases)
    {
      Simulation simulation(noise(dim) + keys +
                            Keys{"Discretization/Method = finite difference",
                                 "Discretization/Order = " + text(order), "Mesh/Refinements = 1",
                                 "End time = 3"});
      double energy = simulation.solver->energy();
      EXPECT_GT(energy, 0);
      simulation.run(
          [&, &name = keys](double)
          {
            ASSERT_LE(simulation.solver->energy(),
                      (1 + 1e-12) * std::exchange(energy, simulation.solver->energy()))
                << name.back() << ", order " << order;
          });
    }
}

TEST(FiniteDifferences, TakeSourcesWallsAndIncomingWavesAsCollocationDoes)
{
  const std::string swell = "sin(3*t)*(1 - exp(-t^3))";
  const Keys duct = boundary("sides", {"Faces = ymin, ymax", "Condition = wall"}) +
                    boundary("out", {"Faces = xmax", "Layer = none"});
  for (const Keys &keys : {boundary("in", {"Layer = none", "Incoming pressure = " + swell}) +
                               Keys{"Medium/Mean flow = 0.3, 0"},
                           boundary("in", {"Condition = prescribed",
                                           "Incoming velocity = cos(pi*y)*" + swell + "; 0"}),
                           boundary("in", {"Condition = prescribed"}) +
                               Keys{"Source/Pressure rate = exp(-8*(x^2 + y^2))*" + swell,
                                    "Source/Force = 0; exp(-8*(x^2 + y^2))*t^2"}})
  {
    std::vector<std::vector<double>> values;
    for (const Keys &method :
         {Keys{"Mesh/Refinements = 1"}, Keys{"Discretization/Method = finite difference",
                                             "Discretization/Order = 6", "Mesh/Refinements = 3"}})
    {
      Simulation simulation(
          duct + keys + method +
          Keys{"End time = 2.5", "Medium/Density = 2", "Output/Probes = 0.13, 0.21; -1, 0.97"});
      simulation.run();
      values.push_back(simulation.solver->probe_values());
    }
    EXPECT_THAT(values[0], ::testing::Contains(::testing::Not(::testing::DoubleNear(0, 1e-2))));
    EXPECT_THAT(values[0], ::testing::Pointwise(::testing::DoubleNear(1e-3), values[1]));
  }
}

TEST(FiniteDifferences, RefuseWhatTheyCannotDo)
{
  const Keys method{"Discretization/Method = finite difference"};
  EXPECT_THAT(refusal(method + Keys{"Discretization/Order = 8"}),
              HasSubstr("15 cells or more along x"));
  EXPECT_THAT(refusal(method + far_field({"Layer = pml"})), HasSubstr("no layers"));
  EXPECT_THAT(refusal(method + Keys{"Mesh/Generator = hyper_ball"}), HasSubstr("need a box"));
  EXPECT_THAT(refusal(method + Keys{"Medium/Viscosity = 1"}), HasSubstr("finite element"));
  EXPECT_THAT(refusal(method + Keys{"Output/Probes = 0, 1.1"}), HasSubstr("outside"));
  EXPECT_THAT(refusal({"Equations = advection"}), HasSubstr("Mean flow"));
  EXPECT_THAT(refusal({"Equations = wave", "Initial state/Velocity = 1; 0"}),
              HasSubstr("one field"));
  EXPECT_THAT(refusal({"Equations = wave", "Discretization/Method = collocation"}),
              HasSubstr("finite difference"));
  EXPECT_THAT(warnings({"Discretization/Order = 6"}), HasSubstr("ignored"));
}
} // namespace
} // namespace anechoic::testing
