#include "assertions.h"
#include "simulation.h"

#include <anechoic/sbp/viscous_line.h>

#include <gmock/gmock.h>

#include <iostream>
#include <utility>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;
using Complex = std::complex<double>;

constexpr ViscousAcoustics defaults{0.5, 1, 0.1};

// These are no errors, but values of formulas that were evaluated independently: the root of mu^3 -
// v mu^2 - (c^2 + eps s) mu + v c^2 with the largest real part, the midpoint rule along its branch
// cut, and the weights of Lubich's convolution quadrature with BDF3.
TEST(ViscousKernel, MatchesTabulatedValues)
{
  EXPECT_LT(std::abs(viscous_symbol(defaults, {1, 2}) - Complex(1.112439912707, 0.150589109134)),
            1e-11);
  const std::vector<KernelPole> poles = viscous_kernel_poles(defaults, 0.001, 1, 2e-4);
  ASSERT_EQ(poles.size(), 13U);
  EXPECT_NEAR(poles[0].rate, 1.5605201, 1e-7);
  EXPECT_NEAR(poles[0].weight, 0.0045341561, 1e-10);
  EXPECT_NEAR(poles[12].rate, 34503.703, 1e-3);
  EXPECT_NEAR(poles[12].weight, 66.759895, 1e-6);

  // With the flux form, the weights of mu are those of u in the left end's second row.
  ViscousEnd end(
      defaults, LineEnd::left,
      {EndCondition::exact, PenaltyForm::flux, ConvolutionMethod::convolution_quadrature}, 1);
  end.begin_step(0.001);
  EXPECT_NEAR(-end.matrix()[1][1], 13.8279112747, 1e-9);
  double pulse = 1;
  for (const double weight : {-11.0484184407, 1.0278478658, -0.3916773080})
  {
    end.end_step({{0, std::exchange(pulse, 0), 0}});
    EXPECT_NEAR(-end.memory()[1], weight, 1e-9);
  }
  EXPECT_THROW(end.begin_step(0.002), std::invalid_argument);
}

TEST(ViscousKernel, TheExponentialsHaveTheErrorAskedFor)
{
  for (const double tolerance : {2e-3, 2e-4, 4e-6, 3e-8, 1e-10})
    for (const double omega : {0.01, 0.3, 7., 1000.})
    {
      const Complex s(0, omega);
      Complex sum = 1;
      for (const auto &[rate, weight] : viscous_kernel_poles(defaults, 0.001, 1, tolerance))
        sum += weight * s / (s + rate);
      EXPECT_LT(std::abs(sum / viscous_symbol(defaults, s) - 1.), 1.5 * tolerance);
    }
}

// Tables 1.1, 8.1 and 8.2 of S. Eriksson and J. Nordstrom, "Exact non-reflecting boundary
// conditions revisited: well-posedness and stability".
struct Column
{
  std::string table;
  int field;
  std::array<double, 4> errors;
  std::array<double, 3> ratios;
};

const std::vector<Column> published{
    {"1.1", 1, {0.01390245, 0.01407590, 0.01409017, 0.01409115}, {0.9877, 0.9990, 0.9999}},
    {"8.1", 0, {0.00091109, 0.00010158, 0.00001152, 0.00000139}, {8.9690, 8.8217, 8.2978}},
    {"8.1", 1, {0.00121302, 0.00014664, 0.00001872, 0.00000241}, {8.2722, 7.8317, 7.7753}},
    {"8.2", 0, {0.00026816, 0.00003824, 0.00000414, 0.00000051}, {7.0134, 9.2323, 8.0689}},
    {"8.2", 1, {0.00036867, 0.00005167, 0.00000522, 0.00000064}, {7.1355, 9.9028, 8.1321}}};

double error_in_case(const std::string &name, int field, int refinements, const Keys &keys = {})
{
  return compare(shipped_case("papers/eriksson-" + name + ".prm"),
                 keys + Keys{"Mesh/Refinements = " + text(refinements)})
      .final_errors[field];
}

TEST(ErikssonAndNordstrom, EveryPrintedDigitComesOut)
{
  for (const Column &column : published)
  {
    double coarser = 0;
    for (int level = 0; level < 4; ++level)
    {
      const double error = error_in_case("table-" + column.table, column.field, level);
      EXPECT_NEAR(error, column.errors[level], 0.5e-8) << column.table;
      if (level > 0)
      {
        EXPECT_NEAR(coarser / error, column.ratios[level - 1], 0.5e-4) << column.table;
      }
      coarser = error;
    }
  }
}

TEST(ErikssonAndNordstrom, TheDefaultPenaltiesAndKernelComeClose)
{
  for (const Column &column : published)
  {
    std::array<double, 4> errors{};
    for (int level = 0; level < 4; ++level)
      errors[level] = expect_at_most(error_in_case("table-" + column.table, column.field, level,
                                                   {"Discretization/Penalty form = flux"}),
                                     column.errors[level], 0.1);
    // Table 1.1 has the echo of the continuous low-order condition, which no scheme can lower.
    if (column.table == "1.1")
      EXPECT_THAT(errors, ::testing::Each(::testing::Gt(0.9 * column.errors[3])));
    else
      EXPECT_GT(std::log2(errors[2] / errors[3]), 2.8) << column.table;
  }
}

TEST(ErikssonAndNordstrom, WhatStallsAndWhatConverges)
{
  const Keys elements{"Discretization/Method = collocation", "Discretization/Degree = 4",
                      "Discretization/Penalty form = flux"};
  // This is the limit of Table 1.1, which belongs to the condition and not to the scheme.
  for (const int refinements : {1, 2})
    EXPECT_NEAR(error_in_case("table-1.1", 1, refinements, elements), 0.014091, 1e-6);
  EXPECT_NEAR(error_in_case("no-compact-support", 1, 3) / error_in_case("no-compact-support", 1, 2),
              1, 0.02);
  EXPECT_GT(error_in_case("vanishing-viscosity", 1, 2) / error_in_case("vanishing-viscosity", 1, 3),
            4);
}

TEST(ErikssonAndNordstrom, TheDirichletBaselineStallsAboveTheLowOrderCondition)
{
  const double error = printed(error_in_case("dirichlet", 1, 2));
  EXPECT_NEAR(error_in_case("dirichlet", 1, 3) / error, 1, 0.01);
  EXPECT_GT(error, 2 * published[0].errors[2]);
  // Its reference is that of the open cases, which the exact condition approaches.
  const Keys open{"Boundaries/right/Condition = exact"};
  EXPECT_EQ(error_in_case("dirichlet", 1, 1, open), error_in_case("table-8.1", 1, 1));
  EXPECT_THAT(
      refusal([] { error_in_case("dirichlet", 1, 0, {"Comparison/Artificial boundaries = top"}); }),
      HasSubstr("no boundary 'top'"));
}

/// (p, u) on the whole line, from p = exp(-((x - 0.5) / 0.08)^2) and u = 0, by Fourier modes.
SmallVector<2> whole_line(const ViscousAcoustics &system, double x, double t)
{
  const double period = 4 + 2 * (system.sound_speed + std::abs(system.mean_flow)) * t +
                        24 * std::sqrt(system.kinematic_viscosity * t);
  SmallVector<2> sum{{1, 0}};
  for (int j = 1; 2 * M_PI * j / period < 160; ++j)
  {
    const double k = 2 * M_PI * j / period;
    const double damping = system.kinematic_viscosity * k * k / 2;
    const Complex spread =
        std::sqrt(Complex(damping * damping - std::pow(system.sound_speed * k, 2)));
    const Complex slow = std::exp(-t * std::pow(system.sound_speed * k, 2) / (damping + spread));
    const Complex fast = std::exp(-t * (damping + spread));
    const Complex travelling =
        std::polar(2 * std::exp(-0.0016 * k * k), k * (x - 0.5 - system.mean_flow * t));
    sum[0] += (travelling * (slow + fast + damping * (slow - fast) / spread)).real() / 2;
    sum[1] +=
        (travelling * Complex(0, -system.sound_speed * k) * (slow - fast) / spread).real() / 2;
  }
  return 0.08 * std::sqrt(M_PI) / period * sum;
}

const Keys open_line = Keys{"Dimension = 1", "Mesh/Lower corner = 0",
                            "Initial state/Pressure = exp(-((x - 0.5)/0.08)^2)",
                            "Output/Probe interval = never", "Output/Field interval = never"} +
                       far_field({"Condition = exact"});

/// Of p and u at t = 0.4, extrapolated to a vanishing step.
std::array<double, 2> errors_of_elements(int degree, int cells)
{
  std::array<std::vector<SmallVector<2>>, 2> values;
  std::vector<double> weights;
  std::vector<double> nodes;
  for (int run = 0; run < 2; ++run)
  {
    Simulation simulation(
        open_line + Keys{"End time = 0.4", "Medium/Mean flow = 0.5", "Medium/Viscosity = 0.1",
                         "Discretization/Degree = " + text(degree), "Mesh/Cells = " + text(cells),
                         "Discretization/Time step = " + text(5e-4 / (1 + run))});
    simulation.run();
    simulation.solver->visit_cells(
        [&](const CellFields &cell)
        {
          for (std::size_t i = 0; i < cell.points.size(); ++i)
          {
            values[run].push_back({{cell.scalar[i], cell.velocity[i][0]}});
            weights.push_back(node_weights(cell, 1)[i]);
            nodes.push_back(cell.points[i][0]);
          }
        });
  }
  std::array<double, 2> squares{};
  for (std::size_t i = 0; i < values[0].size(); ++i)
  {
    const SmallVector<2> error =
        (4. / 3) * values[1][i] - (1. / 3) * values[0][i] - whole_line(defaults, nodes[i], 0.4);
    squares = {squares[0] + weights[i] * error[0] * error[0],
               squares[1] + weights[i] * error[1] * error[1]};
  }
  return {std::sqrt(squares[0]), std::sqrt(squares[1])};
}

TEST(ViscousLine, ElementsConvergeToTheWholeLineAtOrderDegreePlusOne)
{
  // The upper bounds, for 32 and 64 elements, come from an independent prototype of the same
  // scheme, which is not part of this project.
  const std::array<std::array<double, 4>, 4> bounds{{{1.89e-3, 4.77e-4, 1.56e-3, 3.78e-4},
                                                     {3.12e-5, 4.60e-6, 4.72e-6, 4.27e-7},
                                                     {1.35e-6, 6.19e-8, 8.87e-8, 1.93e-9},
                                                     {6.95e-8, 2.95e-9, 3.18e-9, 9e-11}}};
  for (int degree = 1; degree <= 4; ++degree)
  {
    const std::array<std::array<double, 2>, 3> errors{errors_of_elements(degree, 32),
                                                      errors_of_elements(degree, 64),
                                                      errors_of_elements(degree, 128)};
    std::cout << errors[0][0] << ' ' << errors[1][0] << ' ' << errors[2][0] << ", order "
              << std::log2(errors[1][0] / errors[2][0]) << '\n';
    for (int entry = 0; entry < 4; ++entry)
      expect_at_most(errors[entry % 2][entry / 2], bounds[degree - 1][entry],
                     0.03 + 2e-11 / bounds[degree - 1][entry]);
    EXPECT_GT(std::log2(errors[1][0] / errors[2][0]), degree + 0.7);
  }
}

TEST(ViscousLine, TaylorHoodElementsConvergeToTheWholeLineAtTheOrderOfTheirPressure)
{
  const auto error = [](int degree, int cells)
  {
    Simulation simulation(open_line + finite_elements(degree, 5e-5) +
                          Keys{"End time = 0.4", "Medium/Mean flow = 0.5", "Medium/Viscosity = 0.1",
                               "Mesh/Cells = " + text(cells)});
    simulation.run();
    return printed(simulation.pressure_error([](const SmallVector<3> &x)
                                             { return whole_line(defaults, x[0], 0.4)[0]; }));
  };
  // A continuous pressure of even degree loses one order in convection, with any boundary.
  for (const auto &[degree, order] : {std::pair{2, 2}, {3, 2}, {4, 4}})
    EXPECT_GT(std::log2(error(degree, 32) / error(degree, 64)), order - 0.3);
}

TEST(ViscousLine, IsExactInEveryRegime)
{
  for (const Keys &method :
       {Keys{"Discretization/Degree = 4", "Mesh/Cells = 32"},
        Keys{"Discretization/Method = finite difference", "Discretization/Order = 8",
             "Mesh/Cells = 256"},
        Keys{"Discretization/Degree = 5", "Mesh/Cells = 48",
             "Discretization/Method = finite element"},
        Keys{"Discretization/Degree = 4", "Mesh/Cells = 32",
             "Discretization/Kernel = convolution quadrature", "End time = 0.3"}})
    for (const auto &[flow, viscosity] : {std::pair{0.5, 0.},
                                          {0., 0.},
                                          {1., 0.},
                                          {-1.5, 0.},
                                          {0.5, 1e-14},
                                          {0.5, 10.},
                                          {0., 0.1},
                                          {1e-6, 0.1},
                                          {-0.5, 0.1},
                                          {-1.5, 0.1},
                                          {1., 0.1},
                                          {1.5, 1e-8},
                                          {5., 0.1}})
    {
      // In SI-like units for the density, so that the scaling of p and of the viscosity counts too.
      Simulation simulation(
          open_line +
          Keys{"End time = 0.6", "Medium/Density = 2", "Medium/Viscosity = " + text(2 * viscosity),
               "Medium/Mean flow = " + text(flow), "Discretization/Time step = 2.5e-4"} +
          method);
      simulation.run();
      const double error = simulation.nodal_norm(
          [&, v = flow, eps = viscosity](const SmallVector<3> &x, double p, const SmallVector<3> &u)
          {
            const SmallVector<2> miss = SmallVector<2>{{p, 2 * u[0]}} -
                                        whole_line({v, 1, eps}, x[0], simulation.settings.end_time);
            return dot(miss, miss);
          });
      EXPECT_LT(error, 2e-5) << method.back() << ", flow " << flow << ", viscosity " << viscosity;
    }
}

TEST(ViscousLine, NoiseNeverGainsEnergyWithAnyOperatorOrCondition)
{
  std::vector<Keys> methods;
  for (const int order : {2, 4, 6, 8})
    methods.insert(methods.end(), {{"Discretization/Method = finite difference",
                                    "Discretization/Order = " + text(order)},
                                   {"Discretization/Degree = " + text(order - 1)}});
  for (const Keys &method : methods)
    for (const double flow : {0., 0.5, -1., 2.})
      for (const Keys &ends :
           {far_field({"Condition = exact"}), far_field({"Condition = characteristic"}),
            far_field({"Condition = prescribed"}), Keys{"Mesh/Periodic = x"}})
      {
        Simulation simulation(noise(1) + method + ends +
                              Keys{"Mesh/Cells = 17", "Medium/Viscosity = 0.01",
                                   "Medium/Mean flow = " + text(flow),
                                   "Discretization/Time step = 0.03", "End time = 10"});
        const double start = simulation.solver->energy();
        EXPECT_GT(start, 0);
        simulation.run(
            [&](double)
            {
              ASSERT_LE(simulation.solver->energy(), start * (1 + 1e-12))
                  << method.back() << ", " << ends[0] << ", flow " << flow;
            });
      }
}

TEST(ViscousLine, TakesSourcesAndBoundaryDataAsFiniteElementsDo)
{
  const std::string swell = "sin(3*t)*(1 - exp(-t^3))";
  for (const Keys &keys :
       {Keys{"Source/Force = exp(-30*x^2)*" + swell,
             "Source/Pressure rate = exp(-30*(x - 0.2)^2)*t"} +
            far_field({"Condition = no slip"}),
        boundary("in", {"Faces = xmin", "Condition = prescribed", "Incoming velocity = " + swell}) +
            far_field({"Condition = wall"}),
        boundary("in", {"Faces = xmax", "Condition = prescribed", "Incoming pressure = " + swell}) +
            far_field({"Condition = wall"})})
  {
    std::vector<std::vector<double>> values;
    for (const std::string method : {"collocation", "finite element"})
    {
      Simulation simulation(keys + Keys{"Dimension = 1", "Medium/Viscosity = 0.05",
                                        "Medium/Sound speed = 1.3", "End time = 3",
                                        "Mesh/Cells = 16", "Discretization/Degree = 5",
                                        "Discretization/Time step = 0.002", "Output/Probes = 0.3",
                                        "Discretization/Method = " + method});
      simulation.run();
      values.push_back(simulation.solver->probe_values());
    }
    EXPECT_THAT(values[0], ::testing::Contains(::testing::Not(::testing::DoubleNear(0, 1e-2))));
    EXPECT_THAT(values[0], ::testing::Pointwise(::testing::DoubleNear(1e-4), values[1]));
  }
}

TEST(ViscousLine, RefusesAndWarns)
{
  const Keys viscous = open_line + Keys{"Medium/Viscosity = 0.1"};
  EXPECT_EQ(warnings(viscous), "");
  EXPECT_THAT(warnings(viscous + Keys{"Initial state/Velocity = 0.01*x"}),
              HasSubstr("does not vanish at the exact boundary near (1)"));
  EXPECT_THAT(warnings(viscous + Keys{"Source/Force = sin(t)"}),
              HasSubstr("Source: does not vanish"));
  EXPECT_THAT(
      refusal(viscous + Keys{"Discretization/Penalty form = published", "Medium/Mean flow = 1"}),
      HasSubstr("subsonic"));
  EXPECT_THAT(
      refusal(viscous + Keys{"Discretization/Kernel = convolution quadrature",
                             "Output/Probe interval = 0.3", "Discretization/Time step = 0.07"}),
      HasSubstr("equal steps"));
  EXPECT_THAT(refusal(viscous + far_field({"Layer = pml"})), HasSubstr("nothing for a layer"));
  EXPECT_THAT(refusal(viscous + far_field({"Incoming pressure = t"})), HasSubstr("no wave in"));
  const Keys elements{"Discretization/Method = finite element"};
  EXPECT_EQ(warnings(viscous + elements), "");
  EXPECT_THAT(warnings(viscous + elements + Keys{"Initial state/Velocity = 0.01*x"}),
              HasSubstr("does not vanish at the exact boundary near (1)"));
  EXPECT_THAT(refusal(viscous + elements + Keys{"Equations = low mach"}), HasSubstr("PML"));
  EXPECT_THAT(refusal(elements + far_field({"Condition = exact"})), HasSubstr("PML"));
}
} // namespace
} // namespace anechoic::testing
