#include "gmsh_meshes.h"
#include "simulation.h"

#include <gtest/gtest.h>

#include <iostream>

namespace anechoic::testing
{
namespace
{
struct Setting
{
  std::string name;
  int dim;
  Keys keys;
  std::string gmsh_script{};
};

std::ostream &operator<<(std::ostream &stream, const Setting &setting)
{
  return stream << setting.name;
}

std::vector<Setting> settings()
{
  const Keys along{"Medium/Mean flow = 0.5, 0"};
  const Keys oblique{"Medium/Mean flow = 0.5, 0.3"};
  const Keys one_cell = far_field({"Cells = 1", "Strength = 1.75"});
  const Keys small_cube = Keys{"Mesh/Cells = 2, 2, 2"} + far_field({"Cells = 2"});
  return {
      {"AtRest", 2, {}},
      {"WallBehind", 2, far_field({"Condition = wall", "Layer = pml"})},
      {"AlongAnAxis", 2, along},
      {"OneCellInAFlow", 2, along + one_cell},
      {"OneCellAroundADisc", 2, one_cell, disc + second_order},
      {"LeastShift", 2, far_field({"Cells = 8", "Strength = 20", "Frequency shift = 0.005"})},
      {"OverAWall", 2,
       along + boundary("ground", {"Faces = ymin", "Condition = wall"}) +
           far_field({"Faces = rest"})},
      {"ObliqueTransported", 2, oblique + far_field({"Strength = 4", "PML form = transported"})},
      {"ObliqueLorentz", 2, oblique + far_field({"PML form = lorentz"})},
      {"Supersonic", 2, {"Medium/Mean flow = 1.2, 0.2"}},
      {"SimpleLayers", 2, oblique + far_field({"Layer = incoming, alhc, al2, none"})},
      {"PmlMeetsSimpleLayers", 2, far_field({"Layer = pml, incoming, pml, al2"})},
      {"PenalizedSlab", 2,
       oblique + far_field({"Condition = penalized", "Penalty = 2", "Layer = slab"})},
      {"PenalizedBehindAPml", 2,
       far_field({"Condition = penalized", "Penalty = 2", "Layer = pml"})},
      {"Perturbative", 2, far_field({"Layer = perturbative"})},
      {"Pade", 2, far_field({"Layer = pade", "Strength = 2"})},
      {"Disc", 2, {}, disc + second_order},
      {"Triangles", 2, {}, square},
      {"InsideTriangles", 2, far_field({"Placement = inside", "Width = 0.5"}), square},
      {"RotatedBoxInAFlow", 2, {"Medium/Mean flow = 0.4, 0.3"}, square + rotated},
      {"Cube", 3, small_cube},
      {"CubeUnsplit", 3, small_cube + far_field({"PML form = unsplit"})},
      {"CubeAlongAnAxis", 3, small_cube + Keys{"Medium/Mean flow = 0, 0.5, 0"}},
      {"CubeOblique", 3,
       small_cube + Keys{"Medium/Mean flow = 0.5, 0.3, -0.2"} +
           far_field({"PML form = transported"})},
      {"CubePade", 3, small_cube + far_field({"Layer = pade", "Strength = 2"})},
      {"Ball", 3,
       Keys{"Mesh/Generator = hyper_ball", "Mesh/Generator arguments = 0, 0, 0 : 1 : false"} +
           far_field({"Cells = 2", "Width = 1"})},
      {"RoundDuctInAFlow", 3,
       Keys{"Mesh/Generator = cylinder", "Mesh/Generator arguments = 1 : 1",
            "Medium/Mean flow = 0.5, 0, 0"} +
           boundary("ends", {"Faces = xmin, xmax"}) + boundary("hull", {"Condition = wall"})}};
}

/// At rest, the vortical part of noise stays for ever. So the norm must stay below its start, and
/// must have stopped rising by the second half of the run.
void expect_no_growth(const Setting &setting, int degree, double end_time)
{
  Keys keys = noise(setting.dim) + setting.keys +
              Keys{"Discretization/Degree = " + text(degree), "End time = " + text(end_time),
                   "Output/Probe interval = " + text(end_time / 10)};
  if (!setting.gmsh_script.empty())
    keys.push_back(gmsh_mesh(setting.dim, setting.gmsh_script));
  Simulation simulation(keys);
  std::vector<double> norms;
  simulation.run([&](double) { norms.push_back(simulation.total_norm()); });
  ASSERT_GT(norms.size(), 10U);
  EXPECT_GT(norms[0], 0);
  std::cout << setting << ": " << norms[5] / norms[0] << ", then " << norms[10] / norms[0] << '\n';
  EXPECT_LE(*std::max_element(norms.begin() + 1, norms.end()), norms[0]);
  EXPECT_LE(norms[10], 1.02 * *std::max_element(norms.begin() + 1, norms.begin() + 6));
}

class Noise : public ::testing::TestWithParam<Setting>
{
};

TEST_P(Noise, DoesNotGrow)
{
  expect_no_growth(GetParam(), 3, GetParam().dim == 2 ? 150 : 60);
}

TEST_P(Noise, DoesNotGrowInALongRun)
{
  expect_no_growth(GetParam(), GetParam().dim == 2 ? 5 : 3, 1000);
}

INSTANTIATE_TEST_SUITE_P(, Noise, ::testing::ValuesIn(settings()),
                         ::testing::PrintToStringParamName());

/// Whether noise stays bounded for 500 steps of this multiple of the automatic one.
bool survives(const Keys &keys, double factor)
{
  const Simulation simulation(keys);
  const double start = simulation.total_norm();
  const double step = factor * simulation.solver->facts().automatic_time_step;
  for (int i = 0; i < 500; ++i)
    simulation.solver->step(i * step, step);
  return simulation.total_norm() < 2 * start;
}

TEST(AutomaticTimeStep, IsStableAndWithinAFactorThreeOfTheLimit)
{
  const Keys steep = far_field({"Cells = 1", "Strength = 30", "Profile = constant"});
  const std::vector<Keys> cases{noise(1) + Keys{"Mesh/Periodic = x"},
                                noise(1) + far_field({"Layer = none", "Penalty = 50"}),
                                noise(2) + far_field({"Condition = wall"}),
                                noise(2) + far_field({"Layer = none", "Penalty = 50"}),
                                noise(2) + far_field({"Layer = none", "Penalty = 0.5"}),
                                noise(2) + far_field({"Condition = penalized"}),
                                noise(2) + steep,
                                noise(2) + steep + far_field({"Layer = slab"}),
                                noise(2) + steep + far_field({"Layer = alhc"}),
                                noise(2) + steep + far_field({"PML form = unsplit"}),
                                noise(2) + steep + Keys{"Medium/Mean flow = 0.8, 0"},
                                noise(2) + steep + Keys{"Medium/Mean flow = 0.5, 0.3"},
                                noise(2) + Keys{gmsh_mesh(2, disc + second_order)},
                                noise(3) + Keys{"Mesh/Periodic = x, y, z", "Mesh/Cells = 2, 2, 2"}};
  for (const Keys &keys : cases)
    for (int degree = 1; degree <= 8; ++degree)
    {
      const Keys at_degree = keys + Keys{"Discretization/Degree = " + text(degree)};
      EXPECT_TRUE(survives(at_degree, 1)) << keys.back() << ", degree " << degree;
      EXPECT_FALSE(survives(at_degree, 3)) << keys.back() << ", degree " << degree;
    }
}

TEST(Energy, NeverGrowsOnCurvedCellsInAFlow)
{
  for (const int dim : {2, 3})
  {
    Simulation simulation(
        noise(dim) + far_field({"Layer = none", "Penalty = 0.5"}) +
        Keys{gmsh_mesh(dim, (dim == 2 ? disc : ball) + second_order), "Discretization/Degree = 3",
             "End time = 3",
             dim == 2 ? "Medium/Mean flow = 0.3, 0.2" : "Medium/Mean flow = 0.3, 0.2, 0.1"});
    double previous = simulation.solver->energy();
    EXPECT_GT(previous, 0);
    simulation.run(
        [&](double)
        {
          EXPECT_LE(simulation.solver->energy(), previous);
          previous = simulation.solver->energy();
        });
  }
}
} // namespace
} // namespace anechoic::testing
