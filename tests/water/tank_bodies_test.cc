#include "gmsh_meshes.h"
#include "tank_cases.h"

#include <gmock/gmock.h>

#include <Eigen/LU>

namespace anechoic::testing::wave_tank
{
namespace
{
using ::testing::HasSubstr;
using Complex = std::complex<double>;

/// The wave numbers of the travelling mode and of the evanescent ones, for the wave with k = 1 in
/// the depth 1.
Eigen::VectorXcd mode_numbers(double depth, int count)
{
  Eigen::VectorXcd numbers(count);
  numbers[0] = LinearWaterWave(wave_of(1).period(), depth).wave_number();
  for (int n = 1; n < count; ++n)
  {
    double kappa = n * M_PI / depth;
    for (int step = 0; step < 50; ++step)
      kappa = (n * M_PI - std::atan(std::tanh(1.) / kappa)) / depth;
    numbers[n] = {0, kappa};
  }
  return numbers;
}

/// The reflection from a step up to the depth @p shallow, by matching the modes of potential flow.
/// @param admittance The slope of a mode over its value, just behind the step.
Complex reflection_of_step(double shallow, const std::function<Complex(Complex)> &admittance)
{
  constexpr int n_modes = 60;
  const Eigen::VectorXcd outer = mode_numbers(1, n_modes);
  const Eigen::VectorXcd inner = mode_numbers(shallow, static_cast<int>(n_modes * shallow));
  const auto square = [](Complex k, double h) { return h / 2 + std::sinh(2. * k * h) / (4. * k); };
  Eigen::MatrixXcd matrix = (Complex(0, 1) * outer).asDiagonal();
  for (const Complex m : inner)
  {
    // Green's identity leaves only a term at the edge of the step.
    const Eigen::VectorXcd overlaps = outer.unaryExpr(
        [&](Complex k)
        {
          return -k * std::sinh(k * (1 - shallow)) / (k * k - m * m) /
                 std::sqrt(square(k, 1) * square(m, shallow));
        });
    matrix += admittance(m) * overlaps * overlaps.transpose();
  }
  return Complex(0, 2) * matrix.partialPivLu().inverse()(0, 0) - 1.;
}

/// Of a caisson half as high as the water and pi / 2 long, from its even and its odd problem.
double reflection_of_caisson()
{
  return std::abs(reflection_of_step(0.5, [](Complex k) { return k * std::tan(k * M_PI / 4.); }) +
                  reflection_of_step(0.5, [](Complex k) { return -k / std::tan(k * M_PI / 4.); })) /
         2;
}

const Keys low_wave = flume(1, 0.005, 2) + periods(1, 16, 100) +
                      Keys{probes_at(2, 0.7, 6), "Output/Reflection periods = 3"};
const Keys caisson{"Medium/Depth = if(abs(x - 9) < pi/4, 0.5, 1)"};

TEST(TankBodies, AStepAndACaissonReflectAsPotentialTheorySays)
{
  const double step =
      std::abs(reflection_of_step(0.4, [](Complex k) { return Complex(0, 1) * k; }));
  EXPECT_NEAR(reflection_of(low_wave + Keys{"Medium/Depth = if(x < 9, 1, 0.4)"}, 0.005) /
                  printed(step),
              1, 0.05);
  EXPECT_NEAR(reflection_of(low_wave + caisson, 0.005) / printed(reflection_of_caisson()), 1, 0.05);
}

TEST(TankBodies, LongRunOfACaissonConvergesInBothSolvers)
{
  for (const Keys &phases : {Keys(), air})
  {
    std::vector<double> errors;
    for (const char *refinements : {"Mesh/Refinements = 0", "Mesh/Refinements = 1"})
      errors.push_back(printed(
          std::abs(reflection_of(low_wave + caisson + phases +
                                     boundary("beach", {"Width = 12", "Strength = 6"}) +
                                     Keys{refinements, "Mesh/Row height = 0.06", "End time = 60"},
                                 0.005) /
                       reflection_of_caisson() -
                   1)));
    EXPECT_LT(errors[0], 0.05);
    // The time step and the layer's own echo leave a few thousandths.
    EXPECT_LT(errors[1], 0.005);
  }
}

TEST(TankBodies, ATableGivesAStepTooAndOtherCliffsDrawAWarning)
{
  const auto volume = [](const Keys &keys)
  {
    return Simulation(tank + tank_walls + Keys{"Mesh/Upper corner = 10"} + keys)
        .solver->balances()[0];
  };
  const std::string table =
      write_scratch_file("step.csv", "0 1\n4.321 1\n4.3211 0.5\n10 0.5\n").string();
  EXPECT_NEAR(volume({"Medium/Depth file = " + table}), 4.321 + 5.679 / 2, 1e-4);
  EXPECT_NEAR(volume({"Medium/Depth = 1 - 0.2*(x > 1.1) - 0.3*(x > 2.3) + 0.7*(x > 6)"}),
              1.1 + 1.2 * 0.8 + 3.7 * 0.5 + 4 * 1.2, 1e-9);
  const Keys basin =
      tank + tank_walls + Keys{"Dimension = 3", "Mesh/Lower corner = 0, 0", "Mesh/Cells = 3, 3"};
  EXPECT_NEAR(
      Simulation(basin + Keys{"Medium/Depth = y < 0.4 ? 1 : 0.5 + 0.2*x"}).solver->balances()[0],
      0.4 + 0.6 * 0.6, 1e-9);
  EXPECT_THAT(warnings(basin + Keys{"Medium/Depth = x + y < 0.9 ? 1 : 0.5"}),
              HasSubstr("becomes a ramp"));
}

const Keys no_box{"Mesh/Lower corner =", "Mesh/Upper corner =", "Mesh/Cells ="};

std::string meshed_caisson(double top, double size)
{
  return gmsh_mesh(
      2, fmt::format("Rectangle(1) = {{0, -1, 0, 4*Pi, {}}};"
                     "Rectangle(2) = {{9 - Pi/4, -1, 0, Pi/2, 0.5}};"
                     "BooleanDifference(3) = {{Surface{{1}}; Delete;}}{{Surface{{2}}; Delete;}};"
                     "rim() = Curve In BoundingBox{{8, -1.1, -1, 10, -0.4, 1}};"
                     "MeshSize{{:}} = {}; MeshSize{{PointsOf{{Curve{{rim()}};}}}} = 0.25;"
                     "Physical Curve(\"block\") = {{rim()}}; Physical Surface(1) = {{3}};",
                     1 + top, size));
}

const Keys block =
    boundary("block", {"Faces = block", "Condition = wall"}) + Keys{"Output/Forces = block"};

TEST(TankBodies, AMeshedCaissonReflectsAsPotentialTheorySays)
{
  EXPECT_NEAR(reflection_of(low_wave + no_box + block + Keys{meshed_caisson(0, 1.3)}, 0.005) /
                  reflection_of_caisson(),
              1, 0.05);
}

TEST(TankBodies, StillWaterWeighsOnABodyInAMeshWithOrWithoutAir)
{
  for (const double top : {0., 0.8})
    for (const Keys &phases : {Keys{"Medium/Density = 1000"}, air})
    {
      Simulation simulation(tank + no_box + block + tank_walls + phases +
                            Keys{meshed_caisson(top, 0.3), "Initial state/Elevation = 0.02",
                                 "Medium/Viscosity = 1", "End time = 0.2",
                                 "Output/Probes = 9; 3, -0.7"});
      simulation.run();
      EXPECT_LT(printed(top_speed(simulation)), 1e-9);
      EXPECT_NEAR(simulation.solver->forces()[1] / (-9810 * 0.52 * M_PI / 2), 1, 1e-3);
      EXPECT_NEAR(simulation.solver->forces()[0], 0, 1e-3);
      EXPECT_NEAR(simulation.solver->probe_values()[0], 0.02, 1e-4);
      EXPECT_NEAR(simulation.solver->probe_values()[3], 0.02, 1e-4);
    }
}

TEST(TankBodies, ViscosityDampsAlikeOnCellsOfAnyOrientation)
{
  const auto damping = [](const Keys &mesh)
  {
    return printed(
        std::log(slosh(3, 0.002, 100, mesh).amplitude_ratio /
                 slosh(3, 0.002, 100, mesh + Keys{"Medium/Viscosity = 2e-4"}).amplitude_ratio));
  };
  const std::string triangles =
      gmsh_mesh(2, "Rectangle(1) = {0, -1, 0, Pi/3, 1}; MeshSize{:} = 0.5;");
  EXPECT_NEAR(damping(no_box + Keys{triangles}) / damping({}), 1, 0.02);
}

/// The force on the cylinder of the shipped case, against that of the inertia coefficient 2.
void expect_inertia_force(const Keys &keys, double end_time)
{
  constexpr double period = 1.419;
  const double k = LinearWaterWave(period, 2).wave_number();
  const double area = M_PI * 0.125 * 0.125;
  const double force = 2 * 1000 * area * 0.02 * 9.81 * k / std::cosh(2 * k);
  Simulation simulation(shipped_case("submerged-cylinder.prm"),
                        keys + Keys{"End time = " + text(end_time)});
  const Records records(simulation, end_time - 2 * period, true);
  EXPECT_NEAR(printed(std::abs(records.harmonics(0, period)[1]) / (force * std::cosh(1.2 * k))), 1,
              0.04);
  EXPECT_NEAR(printed(std::abs(records.harmonics(1, period)[1]) / (force * std::sinh(1.2 * k))), 1,
              0.04);
  EXPECT_NEAR(printed(records.harmonics(1, period)[0].real() / (9810 * area)), 1, 0.005);
}

TEST(TankBodies, ASubmergedCylinderHasTheInertiaCoefficientTwo)
{
  expect_inertia_force(
      {"Discretization/Time step = 0.02", "Boundaries/beach/Target reflection = 0.01"}, 20);
}

TEST(TankBodies, LongRunOfASubmergedCylinderReflectsNothingInBothSolvers)
{
  expect_inertia_force(air, 35);
  for (const Keys &phases : {Keys(), air})
  {
    const MeasuredReflection waves =
        Simulation(shipped_case("submerged-cylinder.prm"), phases).measure_reflection();
    EXPECT_LT(printed(waves.reflected / waves.incident), 3e-3);
  }
}

TEST(TankBodies, APileThroughTheSurfaceOfABasinBearsTheWeightOfTheWater)
{
  // The block stands in a corner, so the water presses on two of its sides.
  const std::string mesh = gmsh_mesh(
      3, "Box(1) = {0, 0, -1, 3, 2, 1}; Box(2) = {0, 0, -1, 1, 0.5, 1};"
         "BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;}; MeshSize{:} = 3;"
         "Physical Surface(\"block\") = {Surface In BoundingBox{-0.1, -0.1, -2, 1.1, 0.6, 1}};"
         "Physical Volume(1) = {3};");
  Simulation simulation(
      tank + no_box + block +
      boundary("sea", {"Faces = xmax, ymax", "Width = 1", "Cells = 1", "Strength = 2"}) +
      Keys{"Dimension = 3", mesh, "End time = 0.05", "Output/Probes = 2, 1",
           "Mesh/Row height = 0.03", "Medium/Viscosity = 1e-3"});
  simulation.run();
  EXPECT_LT(printed(top_speed(simulation)), 1e-9);
  EXPECT_THAT(simulation.solver->forces(),
              ::testing::Pointwise(::testing::DoubleNear(0.01), {-9.81 / 4, -9.81 / 2, 0.}));
}

TEST(TankBodies, RefuseWhatAMeshCannotHave)
{
  const Keys keys = low_wave + no_box + block + Keys{meshed_caisson(0, 1.3)};
  for (const auto &[more, message] : std::vector<std::pair<Keys, std::string>>{
           {{"Medium/Depth = 2"}, "gives its bed"},
           {{"Output/Probes = 9, -0.8"}, "in a body"},
           {{"Output/Forces = beach"}, "is open"},
           {boundary("block", {"Condition = characteristic"}), "upright ends"},
           {{"Mesh/Elevation range = -0.45, 0.1"}, "mesh the air too"}})
    EXPECT_THAT(refusal(keys + more), HasSubstr(message));
  EXPECT_THAT(refusal(tank + no_box + Keys{gmsh_mesh(2, "Rectangle(1) = {0, 0, 0, 3, 1};")}),
              HasSubstr("still level"));
}
} // namespace
} // namespace anechoic::testing::wave_tank
