#include "media_cases.h"

#include <gtest/gtest.h>

#include <iostream>

namespace anechoic::testing
{
namespace
{
struct NoisyCase
{
  std::string name;
  Keys keys;
  int dim;
  std::string gmsh_script{};
};

std::ostream &operator<<(std::ostream &stream, const NoisyCase &row)
{
  return stream << row.name;
}

std::vector<NoisyCase> noisy_cases()
{
  const Keys strong = thin_pml(2, 10);
  const Keys flow{"Medium/Mean flow = 0.5, 0.3"};
  // A flow that is given by an expression keeps the single system, whatever its data.
  const Keys formula{"Medium/Mean flow = 0.5 + 0*x; 0.3"};
  const Keys sea{
      "Equations = shallow water", "Medium/Gravity = 1",
      "Medium/Depth = 1",          "Initial state/Pressure = ",
      "Initial state/Velocity = ", "Initial state/Elevation = 1e-3 * (rand_seed(1 + 0*x) - 0.5)"};
  const std::string coarse = second_order + cell_size(0.7);
  const std::string triangle = regular_polygon(3, 2, 2) + coarse;
  std::vector<NoisyCase> rows{
      {"Ellipse", strong, 2, ellipse + coarse},
      {"EllipseInAFlow", strong + formula, 2, ellipse + coarse},
      {"EllipseWithVortices", strong + flow, 2, ellipse + coarse},
      {"CoarseDiscWithVortices",
       strong +
           Keys{"Medium/Mean flow = 0.2, 0.1", "Mesh/Generator = hyper_ball",
                "Mesh/Generator arguments = 0, 0 : 1 : false"} +
           far_field({"Width = 1.5", "Cells = 4"}),
       2},
      {"Triangle", strong, 2, triangle},
      {"TriangleWithVortices", strong + flow, 2, triangle},
      {"HexagonInAFlow", strong + formula, 2, hexagon + coarse},
      {"CShapeInAFastFlow", strong + medium("", "", "0.8 + 0*x"), 2, c_shape + coarse},
      {"BoxWithVortices", strong + Keys{"Medium/Mean flow = 0.3, -0.8"}, 2},
      {"WaterInAnEllipse", strong + sea, 2, ellipse + coarse},
      {"CurrentInAHexagon", strong + sea + flow, 2, hexagon + coarse}};
  rows.push_back(
      {"WedgeOverASediment",
       strong + medium("if(y < 0.15*x - 0.4, 1.15, 1)", "if(y < 0.15*x - 0.4, 2, 1)") +
           far_field({"Faces = rest"}) +
           boundary("surface", {"Faces = ymax", "Condition = prescribed"}),
       2,
       "Rectangle(1) = {-1, -1, 0, 2, 1}; Point(11) = {-1, -0.55, 0}; Point(12) = {1, -0.25, 0};"
       "Line(11) = {11, 12}; BooleanFragments{Surface{1}; Delete;}{Curve{11}; Delete;}" +
           cell_size(0.5)});
  for (const MediumCase &row : varying_media())
    if (row.name.find("Thick") == std::string::npos)
      rows.push_back({row.name, row.keys + noise() + strong, 2, row.gmsh_script});

  const Keys wide = strong + far_field({"Width = 1.5"});
  const Keys cube = wide + Keys{"Mesh/Cells = 2, 2, 2"} + far_field({"PML form = unsplit"});
  const Keys ball =
      wide + Keys{"Mesh/Generator = hyper_ball", "Mesh/Generator arguments = 0, 0, 0 : 1 : false"};
  const Keys flow_3d{"Medium/Mean flow = 0.5, 0.3, 0.2"};
  const Keys formula_3d{"Medium/Mean flow = 0.5 + 0*x; 0.3; 0.2"};
  const std::string coarsest = second_order + cell_size(0.9);
  const Keys tetrahedra = wide + Keys{"Discretization/Degree = 2"};
  rows.insert(
      rows.end(),
      {{"Cube", cube, 3},
       {"CubeOfTwoFluids", cube + medium("if(z < 0, 1.5, 1)", "if(z < 0, 10, 1)"), 3},
       {"CubeInShear", cube + Keys{"Medium/Mean flow = 0.3 + 0.2 * tanh(3*z); 0; 0"}, 3},
       {"CubeWithVortices", cube + flow_3d, 3},
       {"CubeWithVorticesAtASmallAngle", cube + Keys{"Medium/Mean flow = 0.7, 0.02, 0.03"}, 3},
       {"Ball", ball, 3},
       {"BallInAFlow", ball + formula_3d, 3},
       {"BallWithVortices", ball + flow_3d, 3},
       {"Ellipsoid", tetrahedra, 3, ellipsoid + coarsest},
       {"CapsuleInAFlow", tetrahedra + formula_3d, 3, capsule + coarsest},
       {"FacetedCapsule", tetrahedra, 3, capsule + cell_size(0.6)}});
  return rows;
}

/// The vortical part of noise stays for ever where nothing carries it off. So the energy in the
/// region must stay below its start, and must have stopped rising by the second half of the run.
void expect_no_growth(const NoisyCase &row, double end_time)
{
  const Keys mesh = row.gmsh_script.empty() ? Keys() : Keys{gmsh_mesh(row.dim, row.gmsh_script)};
  Simulation simulation(
      noise(row.dim) + Keys{"Discretization/Degree = 3"} + row.keys + mesh +
      Keys{"End time = " + text(end_time), "Output/Probe interval = " + text(end_time / 10)});
  std::vector<double> norms;
  simulation.run(
      [&](double time)
      {
        simulation.solver->require_bounded(time);
        norms.push_back(std::sqrt(simulation.solver->energy()));
      });
  ASSERT_GT(norms.size(), 10U);
  std::cout << row << ": " << norms[5] / norms[0] << ", then " << norms[10] / norms[0] << '\n';
  EXPECT_LE(*std::max_element(norms.begin() + 1, norms.end()), norms[0]);
  EXPECT_LE(norms[10], 1.02 * *std::max_element(norms.begin() + 1, norms.begin() + 6));
}

class NoiseInMedia : public ::testing::TestWithParam<NoisyCase>
{
};

TEST_P(NoiseInMedia, DoesNotGrow)
{
  expect_no_growth(GetParam(), GetParam().dim == 2 ? 50 : GetParam().gmsh_script.empty() ? 12 : 5);
}

TEST_P(NoiseInMedia, DoesNotGrowInALongRun)
{
  expect_no_growth(GetParam(), 1000);
}

INSTANTIATE_TEST_SUITE_P(, NoiseInMedia, ::testing::ValuesIn(noisy_cases()),
                         ::testing::PrintToStringParamName());

/// With the plain upwind flux, this diverges on an edge at t = 7.6.
TEST(ThinLayerIn3D, DoesNotGrow)
{
  expect_no_growth({"ThinLayer",
                    thin_pml() + far_field({"PML form = unsplit"}) +
                        Keys{"Mesh/Lower corner = -0.5, -0.5, -0.5",
                             "Mesh/Upper corner = 0.5, 0.5, 0.5", "Mesh/Cells = 4, 4, 4"},
                    3},
                   16);
}
} // namespace
} // namespace anechoic::testing
