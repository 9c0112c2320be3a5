// The figures come from an independent prototype of the same scheme, which is not part of this
// project. They are upper bounds unless a comment says otherwise. None is an entry of Frenander's
// Table 4.1, whose parameters are unknown; see doc/published.md.

#include "assertions.h"
#include "simulation.h"

#include <anechoic/sbp/exact_boundary.h>

#include <gmock/gmock.h>

#include <fmt/format.h>

#include <iostream>
#include <map>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;
using Complex = std::complex<double>;

const std::filesystem::path strip = shipped_case("papers/frenander-table-4.1.prm");
const Keys characteristic = boundary("open", {"Condition = characteristic", "Layer = none"});
const Keys flux_form{"Discretization/Penalty form = flux"};
const Keys quiet{"Output/Probe interval = never", "Output/Field interval = never"};

Keys grid(int order, int cells)
{
  return {"Discretization/Order = " + text(order), fmt::format("Mesh/Cells = {0}, {0}", cells)};
}

Keys flow(double speed)
{
  return {fmt::format("Medium/Mean flow = {0}, {0}", speed)};
}

Keys marching(int cells, double speed)
{
  return flow(speed) +
         Keys{"Discretization/Time scheme = runge kutta",
              "Discretization/Time step = " + text(0.5 / cells / (2 + std::abs(speed)))};
}

Keys blocks(int nodes, double length)
{
  return {"Discretization/Time scheme = lobatto", "Discretization/Time nodes = " + text(nodes),
          "Discretization/Time step = " + text(length)};
}

double error_against_wider_strip(const Keys &keys)
{
  const std::vector<double> errors = compare(strip, keys).final_errors;
  return std::hypot(errors[0], errors[1], errors[2]);
}

/// The case's pulse where y has no end, by Fourier modes.
double error_against_free_space(const Keys &keys)
{
  Simulation simulation(strip, Keys{"End time = 1"} + quiet + keys);
  simulation.run();
  const std::vector<double> &u = simulation.settings.medium.mean_flow;
  std::map<long, std::vector<SmallVector<3, Complex>>> rows;
  const auto modes_at = [&](double y) -> const auto &
  {
    std::vector<SmallVector<3, Complex>> &row = rows[std::lround(y * 1e10)];
    for (auto j = static_cast<int>(row.size()); j <= 32; ++j)
    {
      SmallVector<3, Complex> &sum = row.emplace_back();
      for (int m = -128; m <= 128; ++m)
      {
        const SmallVector<2> k{{M_PI * j, M_PI * m / 4}};
        const SmallVector<2> along = j == 0 && m == 0 ? SmallVector<2>() : normalized(k);
        const double sound = along[0] - std::sqrt(2.) * along[1];
        const double change = sound * (std::cos(2 * norm(k)) - 1);
        sum += std::polar((j == 0 ? 1 : 2) * M_PI / 1600 * std::exp(-dot(k, k) / 400),
                          k[1] * (y - 0.5 - u[1])) *
               SmallVector<3, Complex>{{1 + change * along[0], -std::sqrt(2.) + change * along[1],
                                        Complex(0, -sound * std::sin(2 * norm(k)))}};
      }
    }
    return row;
  };
  return simulation.nodal_norm(
      [&](const SmallVector<3> &x, double p, const SmallVector<3> &velocity)
      {
        SmallVector<3> error{{velocity[0], velocity[1], p}};
        const Complex turn = std::polar(1., M_PI * (x[0] - 1 - u[0]));
        Complex phase = 1;
        for (const SmallVector<3, Complex> &mode : modes_at(x[1]))
        {
          for (int field = 0; field < 3; ++field)
            error[field] -= (phase * mode[field]).real();
          phase *= turn;
        }
        return dot(error, error);
      });
}

TEST(ExactBoundary, HasItsSymbol)
{
  // The value is that of the closed form a / (s + sqrt(s^2 + a^2)).
  EXPECT_LT(std::abs(exact_boundary_symbol({1, 2}, 3) - Complex(0.52337557, -0.40727608)), 1e-8);
}

/// Returns the errors, for the orders 2, 4 and 6.
std::array<double, 3> expect_row_of_table(int cells, const std::array<double, 3> &bounds)
{
  std::array<double, 3> errors{};
  for (int p = 1; p <= 3; ++p)
    errors[p - 1] = expect_at_most(
        error_against_wider_strip(grid(2 * p, cells) + Keys{"Output/Probe interval = 0.4"}),
        bounds[p - 1], 0.01);
  return errors;
}

TEST(ExactBoundary, AdoptsAMemoryInAnotherBasis)
{
  ExactBoundary side(LinearAcoustics<2>(1, 1), SbpOperator::lobatto(3, 1, 0, 0.5), 4);
  std::vector<double> memory(side.memory_size());
  for (std::size_t i = 0; i < memory.size(); ++i)
    memory[i] = std::sin(1. * i * i);

  // There are three phases of four modes. The second eigenvector has its sign changed.
  std::vector<double> basis = side.memory_basis();
  ASSERT_EQ(basis.size(), 3 * 4 * 8);
  for (std::size_t i = 8; i < 16; ++i)
    basis[i] *= -1;
  std::vector<double> saved = memory;
  for (std::size_t i = 1; i < saved.size(); i += 12)
    saved[i] *= -1;
  side.adopt_memory(basis, saved.data());
  EXPECT_THAT(saved, ::testing::Pointwise(::testing::DoubleNear(1e-12), memory));
  EXPECT_THROW(side.adopt_memory({}, saved.data()), std::invalid_argument);
}

TEST(FrenanderAndNordstrom, OneBlockConvergesAndTheCharacteristicConditionStalls)
{
  expect_row_of_table(12, {1.15e-2, 1.77e-2, 8.50e-2});
  expect_row_of_table(20, {8.01e-3, 7.73e-3, 2.34e-2});
  const auto coarse = expect_row_of_table(30, {5.18e-3, 3.30e-3, 6.88e-3});
  const auto fine = expect_row_of_table(40, {3.32e-3, 1.51e-3, 2.63e-3});
  for (int p = 1; p <= 3; ++p)
    EXPECT_GT(std::log(coarse[p - 1] / fine[p - 1]) / std::log(40. / 30), p + 0.2);
  expect_at_most(error_against_wider_strip(grid(4, 30) + flux_form), 3.30e-3, 0.03);
  // This is the echo of the continuous condition, which no scheme can lower.
  for (const int order : {2, 4, 6})
    EXPECT_NEAR(error_against_wider_strip(grid(order, 40) + characteristic), 3.2e-2, 2e-3);
}

TEST(FrenanderAndNordstrom, OneBlockHasOrdersTwoThreeAndFourInALongRun)
{
  expect_row_of_table(50, {2.23e-3, 7.73e-4, 1.19e-3});
  const auto coarse = expect_row_of_table(80, {8.89e-4, 1.78e-4, 1.95e-4});
  const auto fine = expect_row_of_table(100, {5.70e-4, 8.86e-5, 7.96e-5});
  for (int p = 1; p <= 3; ++p)
    EXPECT_GT(std::log(coarse[p - 1] / fine[p - 1]) / std::log(100. / 80), p + 0.85);
  for (const auto &[speed, one_block, lobatto] :
       {std::array{1., 5.44e-3, 4.10e-4}, {0., 6.31e-3, 4.70e-4}})
  {
    expect_at_most(error_against_free_space(grid(4, 80) + flow(speed) + flux_form +
                                            Keys{"Discretization/Time step = " + text(1. / 240)}),
                   one_block, 0.01);
    expect_at_most(error_against_free_space(grid(4, 160) + flow(speed) + blocks(4, 1. / 160)),
                   lobatto, 0.01);
  }
}

TEST(ExactBoundary, LetsAPulseLeaveObliquelyWithEachMethod)
{
  const std::array<std::array<std::array<double, 3>, 3>, 2> marched{
      {{{{4.59e-2, 3.55e-2, 3.52e-2}, {3.20e-2, 6.39e-3, 4.70e-4}, {1.71e-2, 1.06e-3, 2.03e-5}}},
       {{{5.10e-2, 4.14e-2, 4.12e-2}, {3.21e-2, 5.67e-3, 4.11e-4}, {1.55e-2, 8.56e-4, 2.55e-5}}}}};
  for (int speed = 0; speed < 2; ++speed)
  {
    std::array<std::array<double, 3>, 3> errors{};
    for (int level = 0; level < 3; ++level)
    {
      const Keys steps = marching(40 << level, speed);
      const std::array methods{grid(4, 40 << level) + steps + characteristic,
                               grid(4, 40 << level) + steps, grid(6, 40 << level) + steps};
      for (int method = 0; method < 3; ++method)
        errors[method][level] = expect_at_most(error_against_free_space(methods[method]),
                                               marched[speed][method][level], 0.01);
    }
    // The finest grid leaves the echo of the continuous characteristic condition, which no scheme
    // can lower. The exact condition converges.
    expect_within_a_percent(errors[0][2], marched[speed][0][2]);
    EXPECT_GT(std::log2(errors[1][1] / errors[1][2]), 3);
    EXPECT_GT(std::log2(errors[2][1] / errors[2][2]), 4);
    expect_at_most(error_against_free_space(grid(4, 40) + flow(speed) + flux_form +
                                            Keys{"Discretization/Time step = " + text(1. / 120)}),
                   speed == 1 ? 3.13e-2 : 3.18e-2, 0.01);
    expect_at_most(error_against_free_space(grid(4, 40) + flow(speed) + blocks(4, 1. / 40)),
                   speed == 1 ? 3.20e-2 : 3.19e-2, 0.01);
    expect_at_most(error_against_free_space(grid(4, 80) + flow(speed) + blocks(4, 1. / 80)),
                   speed == 1 ? 5.66e-3 : 6.38e-3, 0.01);
  }
}

TEST(ExactBoundary, HasItsOwnShareOfTheErrorAndKeepsGrazingWaves)
{
  for (const auto &[speed, plain, exact] :
       {std::array{1., 4.60e-2, 2.64e-4}, {0., 4.16e-2, 1.60e-5}})
  {
    const Keys keys =
        grid(4, 40) + marching(40, speed) +
        Keys{"End time = 4", "Comparison/Extension = 10", "Output/Probe interval = 4"};
    const double echo =
        expect_at_most(error_against_wider_strip(keys + characteristic), plain, 0.01);
    EXPECT_LT(expect_at_most(error_against_wider_strip(keys), exact, 0.01), 0.01 * echo);
  }
  Simulation simulation(strip, grid(4, 20) + marching(20, 1) +
                                   Keys{"End time = 100", "Output/Probe interval = 1"});
  std::map<double, double> norms;
  simulation.run([&](double time) { norms[time] = std::sqrt(4 * simulation.solver->energy()); });
  // These are no errors, but the norms that the published SBP(4,2) operator leaves on this grid
  // when nothing returns. They hold from both sides, since less would mean that grazing waves were
  // lost.
  for (const auto &[time, norm] :
       {std::pair{1., 6.81e-2}, {10., 1.99e-2}, {30., 1.11e-2}, {100., 5.83e-3}})
    expect_within_a_percent(norms.at(time), norm);
}

std::vector<double> probes_at_end(const Keys &keys)
{
  Simulation simulation(strip, Keys{"Output/Probes = 1.2, 0.9; 0.6, 0.15"} + quiet + keys);
  simulation.run();
  return simulation.solver->probe_values();
}

double distance(const std::vector<double> &a, const std::vector<double> &b)
{
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i)
    sum += std::pow(a[i] - b[i], 2);
  return std::sqrt(sum);
}

TEST(ExactBoundary, LobattoBlocksHaveTheirOrderInTime)
{
  for (const int nodes : {3, 4})
  {
    const auto run = [&](int steps) { return probes_at_end(blocks(nodes, 0.4 / steps)); };
    EXPECT_NEAR(std::log2(distance(run(40), run(80)) / distance(run(80), run(160))), 2 * nodes - 2,
                0.2);
  }
}

TEST(ExactBoundary, AllMethodsAgreeAlongEitherAxisInEitherDirectionAndOverAWall)
{
  const Keys turned{"Mesh/Upper corner = 1, 2", "Mesh/Periodic = y",
                    "Output/Probes = 0.9, 1.2; 0.15, 0.6",
                    "Initial state/Velocity = 0; exp(-100*((y - 1)^2 + (x - 0.5)^2))"};
  const Keys over_a_wall =
      boundary("ground", {"Faces = ymin", "Condition = wall"}) + Keys{"Medium/Mean flow = 0.7, 0"};
  for (const Keys &keys :
       {turned + Keys{"Medium/Mean flow = -0.8, 0.5"}, turned + Keys{"Medium/Mean flow = 0.8, 2.5"},
        Keys{"Medium/Mean flow = -0.3, -1.2"}, over_a_wall})
  {
    const Keys common = keys + grid(6, 24) + Keys{"End time = 0.6"};
    const std::vector<double> marched =
        probes_at_end(common + Keys{"Discretization/Time scheme = runge kutta",
                                    "Discretization/Time step = 0.002"});
    EXPECT_LT(distance(probes_at_end(common + blocks(5, 0.02)), marched), 1e-5) << keys.back();
    EXPECT_LT(distance(probes_at_end(common + flux_form + Keys{"Discretization/Time step = 0.006"}),
                       marched),
              2e-4)
        << keys.back();
    EXPECT_GT(distance(probes_at_end(common + blocks(5, 0.02) + characteristic), marched), 2e-3)
        << keys.back();
  }
}

TEST(ExactBoundary, WorksWithCollocation)
{
  const auto elements = [](int cells, double speed)
  {
    return flow(speed) + Keys{"Discretization/Method = collocation",
                              "Discretization/Time scheme = runge kutta",
                              fmt::format("Mesh/Cells = {}, {}", 2 * cells, cells),
                              "Boundaries/open/Target reflection = 1e-7"};
  };
  for (const double speed : {0., 1., -1.})
  {
    const double coarse = error_against_free_space(elements(8, speed));
    const double fine = error_against_free_space(elements(16, speed));
    std::cout << coarse << ' ' << fine << '\n';
    EXPECT_GT(std::log2(coarse / fine), 5);
    // On a strip so wide that nothing returns, only the mesh's own error is left.
    EXPECT_LT(fine, 1.1 * error_against_free_space(
                              elements(16, speed) +
                              boundary("open", {"Condition = characteristic", "Layer = alhc",
                                                "Strength = 0", "Width = 1.5"})));
  }
}

TEST(ExactBoundary, NoiseNeverGainsEnergy)
{
  std::vector<Keys> methods;
  for (const int order : {2, 4, 6, 8})
    for (const Keys &scheme : {Keys{"Discretization/Time scheme = runge kutta"}, blocks(3, 5),
                               blocks(2, 0.5), Keys{"Discretization/Time step = 0.5"}})
      methods.push_back(scheme + grid(order, 17));
  for (const int degree : {1, 2, 5, 8})
    for (const std::string cells : {"1, 2", "5, 3"})
      methods.push_back({"Discretization/Method = collocation",
                         "Discretization/Time scheme = runge kutta", "Mesh/Cells = " + cells,
                         "Discretization/Degree = " + text(degree)});
  for (const Keys &method : methods)
    for (const double speed : {0., 1.})
    {
      Simulation simulation(strip, noise() + method + flow(speed) +
                                       Keys{"End time = 20", "Output/Probe interval = 5",
                                            "Output/Field interval = never"});
      const double start = simulation.solver->energy();
      EXPECT_GT(start, 0);
      simulation.run(
          [&](double)
          {
            EXPECT_LE(simulation.solver->energy(), start)
                << method[0] << ", " << method[method.size() - 2] << ", " << method.back();
          });
    }
}

TEST(ExactBoundary, OtherGeometriesAreSentToThePml)
{
  const Keys exact = far_field({"Condition = exact"});
  EXPECT_THAT(refusal(exact), HasSubstr("PML"));
  EXPECT_THAT(refusal(exact + Keys{"Dimension = 3", "Mesh/Periodic = x, y"}), HasSubstr("PML"));
  EXPECT_THAT(refusal(exact + Keys{"Mesh/Generator = hyper_ball",
                                   "Mesh/Generator arguments = 0, 0 : 1 : false"}),
              HasSubstr("PML"));
  EXPECT_THAT(refusal(exact + Keys{"Mesh/Periodic = x", "Medium/Mean flow = 0, 1.1"}),
              HasSubstr("exact already"));
  EXPECT_THAT(warnings(exact + Keys{"Mesh/Periodic = x", "Initial state/Pressure = exp(-y^2)"}),
              HasSubstr("does not vanish"));
  EXPECT_THAT(refusal({"Discretization/Time scheme = sbp"}), HasSubstr("periodic"));
  EXPECT_THAT(refusal({"Discretization/Time scheme = sbp", "Mesh/Periodic = x",
                       "Discretization/Time step = 0.5"}),
              HasSubstr("7 steps or more"));
}
} // namespace
} // namespace anechoic::testing
