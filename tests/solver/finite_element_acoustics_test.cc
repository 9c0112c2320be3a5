#include "assertions.h"
#include "gmsh_meshes.h"
#include "simulation.h"

#include <gmock/gmock.h>

#include <iostream>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;

TEST(FiniteElementAcoustics, ThePulseLeaves)
{
  const Keys quarter = mirrored(2) + far_field({"Width = 0.5", "Strength = 4"});
  // The upper bounds come from an independent prototype of the same scheme, which is not part of
  // this project. The first is for the error in space, and the others for that in time.
  expect_at_most(pulse_error(quarter + finite_elements(3, 0.004)), 1.42e-2, 0.03);
  const Keys fine = quarter + finite_elements(4, 0.025) + Keys{"Mesh/Refinements = 1"};
  const double theta = expect_at_most(pulse_error(fine), 7.95e-3, 0.03);
  const double bdf2 =
      expect_at_most(pulse_error(fine + Keys{"Discretization/Time scheme = bdf2"}), 3.00e-2, 0.03);
  // The error constant of BDF2 is four times that of Crank-Nicolson.
  EXPECT_GT(bdf2, 3 * theta);

  EXPECT_LT(pulse_error(finite_elements(6, 0.002), 1), 2e-4);
  EXPECT_LT(
      pulse_error(finite_elements(5, 0.01) + Keys{"Medium/Mean flow = 0, -0.3", "End time = 4"}),
      3e-3);
}

/// The largest errors before and after t = 1.5, when any echo is in the region and the pulse has
/// left.
std::array<double, 2> errors_in_3d(const Keys &keys)
{
  Simulation simulation(pulse_benchmark(3) + mirrored(3) + Keys{"End time = 3.5"} + keys);
  const History exact = exact_pulse(3);
  const double start = simulation.pressure_error([](const SmallVector<3> &) { return 0.; });
  std::array<double, 2> errors{};
  simulation.run(
      [&](double time)
      {
        double &largest = errors[time > 1.5 ? 1 : 0];
        largest = std::max(largest, simulation.pressure_error(exact(time)) / start);
      });
  std::cout << "early " << errors[0] << ", late " << errors[1] << '\n';
  return errors;
}

// The layer must do no harm beyond what the mesh and the step do before the pulse leaves.
TEST(FiniteElementAcoustics, ThePulseLeavesInThreeDimensions)
{
  const auto [early, late] =
      errors_in_3d(finite_elements(3, 0.05) + far_field({"Width = 0.5", "Strength = 3"}));
  EXPECT_LT(late, early);
}

TEST(FiniteElementAcoustics, ThePulseLeavesInThreeDimensionsInALongRun)
{
  const Keys fine = finite_elements(4, 0.0125);
  const auto [early, late] = errors_in_3d(fine + far_field({"Width = 0.5", "Strength = 4"}));
  EXPECT_LT(late, early);
  EXPECT_GT(errors_in_3d(fine + far_field({"Layer = none"}))[1], 10 * late);
}

/// The largest difference from collocation, over the largest value, of all fields at the probes.
double difference_from_collocation(const Keys &keys, const Keys &elements)
{
  std::array<std::vector<double>, 2> rows;
  for (int method = 0; method < 2; ++method)
  {
    Simulation simulation(Keys{"Output/Probe interval = 0.25"} + keys +
                          (method == 0 ? Keys{"Discretization/Degree = 7"} : elements));
    simulation.run(
        [&](double)
        {
          for (const double value : simulation.solver->probe_values())
            rows[method].push_back(value);
        });
  }
  double largest = 0;
  double difference = 0;
  for (std::size_t i = 0; i < rows[0].size(); ++i)
  {
    largest = std::max(largest, std::abs(rows[0][i]));
    difference = std::max(difference, std::abs(rows[0][i] - rows[1][i]));
  }
  return printed(difference / largest);
}

TEST(FiniteElementAcoustics, TakesWavesAndSourcesAsCollocationDoes)
{
  const std::string swell = "sin(3*t)*(1 - exp(-t^3))";
  const std::string oblique = "exp(-4*(t - 3 - 0.6*x - 0.8*y)^2)";
  const Keys duct =
      Keys{"Mesh/Cells = 6, 2"} + boundary("sides", {"Faces = ymin, ymax", "Condition = wall"});
  const Keys outlet = boundary("out", {"Faces = xmax"});
  const auto inlet = [](const Keys &keys) { return boundary("in", Keys{"Faces = xmin"} + keys); };
  const std::vector<Keys> cases{
      duct + outlet + inlet({"Incoming pressure = " + swell}),
      duct + outlet + inlet({"Incoming pressure = " + swell}) + Keys{"Medium/Mean flow = 0.3, 0"},
      duct + outlet + inlet({"Incoming pressure = " + swell, "Layer = none", "Penalty = 3"}),
      duct + outlet + inlet({"Incoming pressure = " + swell, "Condition = prescribed"}),
      duct + inlet({"Incoming velocity = " + swell + "; 0", "Condition = prescribed"}) +
          boundary("out", {"Faces = xmax", "Condition = prescribed"}),
      Keys{"Mesh/Cells = 6, 6"} +
          far_field({"Incoming pressure = " + oblique,
                     "Incoming velocity = 0.3*" + oblique + "; 0.4*" + oblique}),
      Keys{"Mesh/Cells = 6, 6"} +
          far_field({"Layer = pml, none, none, pml", "Incoming pressure = " + oblique,
                     "Incoming velocity = 0.3*" + oblique + "; 0.4*" + oblique}),
      {"Mesh/Cells = 8, 8", "Source/Pressure rate = exp(-12*(x^2 + y^2))*" + swell,
       "Source/Force = 0; exp(-12*(x^2 + y^2))*sin(x - t)*t^2/9"},
      Keys{gmsh_mesh(2, disc + second_order),
           "Source/Pressure rate = exp(-6*((x - 0.2)^2 + y^2))*" + swell} +
          far_field({"Condition = wall"})};
  for (const Keys &keys : cases)
    for (const std::string scheme : {"theta", "bdf2"})
      EXPECT_LT(difference_from_collocation(keys + Keys{"End time = 4", "Medium/Density = 2",
                                                        "Output/Probes = 0.1, 0.2; -0.6, -0.5"},
                                            finite_elements(4, 0.0125) +
                                                Keys{"Discretization/Time scheme = " + scheme}),
                1e-2)
          << scheme << ", " << keys.back();
}

TEST(FiniteElementAcoustics, KeepsItsEnergyBetweenCurvedWalls)
{
  for (const int dim : {2, 3})
  {
    Simulation simulation(noise(dim) + finite_elements(dim == 2 ? 3 : 2, 0.1) +
                          far_field({"Condition = wall"}) +
                          Keys{gmsh_mesh(dim, (dim == 2 ? disc : ball) + second_order),
                               "End time = 2", "Discretization/Solver tolerance = 1e-10"});
    const double start = simulation.solver->energy();
    simulation.run();
    EXPECT_NEAR(simulation.solver->energy(), start, 1e-7 * start);
  }
}

TEST(FiniteElementAcoustics, NoiseDoesNotGrow)
{
  const Keys over_a_wall =
      boundary("ground", {"Faces = ymin", "Condition = wall"}) + far_field({"Faces = rest"});
  for (const Keys &keys :
       {Keys{"Medium/Mean flow = 0.5, 0"}, over_a_wall + Keys{"Medium/Mean flow = 0.3, 0"},
        Keys{gmsh_mesh(2, square)}, far_field({"Layer = perturbative"}),
        far_field({"Layer = pade", "Strength = 2"}),
        over_a_wall + far_field({"Layer = pade", "Strength = 2"})})
  {
    Simulation simulation(noise() + finite_elements(2, 1) +
                          Keys{"End time = 400", "Output/Probe interval = 200"} + keys);
    std::vector<double> norms;
    simulation.run([&](double) { norms.push_back(simulation.total_norm()); });
    std::cout << norms[1] / norms[0] << ", then " << norms[2] / norms[0] << '\n';
    EXPECT_LT(norms[2], std::min(norms[0], 1.02 * norms[1])) << keys.back();
  }
}

TEST(FiniteElementAcoustics, BuildsOneMatrixForEachKindOfStep)
{
  for (const auto &[scheme, builds] : {std::pair{"theta", 1}, {"bdf2", 2}})
  {
    Simulation simulation(pulse_benchmark() + finite_elements(2, 0.03) +
                          far_field({"Width = 0.5", "Strength = 4"}) +
                          Keys{std::string("Discretization/Time scheme = ") + scheme});
    simulation.run();
    EXPECT_EQ(simulation.solver->facts().matrix_builds, builds);
    EXPECT_EQ(simulation.solver->facts().auxiliary_dofs, 0);
  }
}

TEST(FiniteElementAcoustics, SaysWhereItHasNoPml)
{
  const Keys elements = finite_elements(2, 0.1);
  EXPECT_THAT(warnings(elements + Keys{"Medium/Mean flow = 0.3, 0.1"}), HasSubstr("along an axis"));
  EXPECT_THAT(warnings(elements + Keys{gmsh_mesh(2, disc)}), HasSubstr("flat side"));
  EXPECT_THAT(refusal(elements + far_field({"Layer = pml, al2, none, none"})),
              HasSubstr("does not mix"));
  EXPECT_THAT(refusal(elements + Keys{gmsh_mesh(2, square)} +
                      far_field({"Layer = pml", "Placement = inside", "Width = 0.4"})),
              HasSubstr("Placement = outside"));
}
} // namespace
} // namespace anechoic::testing
