#include "gmsh_meshes.h"
#include "simulation.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

namespace anechoic::testing::wall_stability
{
namespace
{
/// Walls from soft to hard, and a resonator with almost no loss.
std::vector<std::string> passive_walls()
{
  std::string table;
  for (int i = 0; i < 60; ++i)
    table += fmt::format("{0}, 0.002, {1}\n", 0.01 * std::pow(1.1, i),
                         0.02 * std::pow(1.1, i) - 100 / std::pow(1.1, i));
  return {"Reflection coefficient = -1", "Reflection coefficient = 0.6",
          "Impedance file = " + write_scratch_file("resonator.csv", table).string()};
}

/// Noise in the pressure alone brings no vortices, which would stay.
void expect_no_growth(const Keys &keys, double end_time)
{
  Simulation simulation(
      Keys{"Initial state/Pressure = rand_seed(1 + 0*x) - 0.5", "End time = " + text(end_time),
           "Output/Probe interval = " + text(end_time / 30), "Discretization/Degree = 3"} +
      keys);
  std::array<double, 3> largest{};
  simulation.run(
      [&](double time)
      {
        double &third = largest[std::min(static_cast<int>(3 * time / end_time), 2)];
        third = std::max(third, simulation.solver->energy());
      });
  EXPECT_LE(largest[1], largest[0] * (1 + 1e-9)) << keys.front() << ", " << keys.back();
  // For a while, what the layers began with seeps into the region.
  EXPECT_LE(largest[2], std::max(1.02 * largest[1], (end_time < 100 ? 0.1 : 1e-12) * largest[0]))
      << keys.front() << ", " << keys.back();
}

const Keys half_box{"Mesh/Lower corner = -1, 0", "Mesh/Cells = 4, 2"};
const std::string half_disc = "Disk(1) = {0, 0, 0, 1}; Rectangle(2) = {-2, -2, 0, 4, 2};"
                              "BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};"
                              "Mesh.MeshSizeMax = 0.9;" +
                              second_order;

void try_walls(double end_time)
{
  const std::string step = gmsh_mesh(2, R"(
    Rectangle(1) = {-1, 0, 0, 2, 1.5}; Rectangle(2) = {-0.3, 0, 0, 0.5, 0.6};
    BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;}; Mesh.MeshSizeMax = 1;
    Physical Curve("ymin") = Curve In BoundingBox{-1.1, -0.1, -1, 1.1, 0.61, 1};
    Physical Surface("air") = {3};)");
  for (const std::string &wall : passive_walls())
  {
    const Keys floor = far_field({"Cells = 2", "Strength = 4"}) +
                       boundary("floor", {"Faces = ymin", "Condition = impedance", wall});
    const Keys unsplit = far_field({"PML form = unsplit"});
    const Keys flow{"Medium/Mean flow = 0.5, 0"};
    for (const Keys &keys : {half_box, Keys{step}, flow + half_box, flow + unsplit + half_box,
                             Keys{"Medium/Mean flow = 0.3 + 0.2*y; 0"} + half_box})
      expect_no_growth(keys + floor, end_time);
    expect_no_growth(half_box + far_field({"Condition = impedance", wall}), end_time);
    expect_no_growth(Keys{"Dimension = 3", "Mesh/Cells = 2, 2, 2", "Discretization/Degree = 2"} +
                         unsplit + floor,
                     end_time);
  }
}

void try_axes(const std::vector<int> &degrees, double end_time)
{
  for (const int degree : degrees)
    for (const Keys &keys :
         {half_box, half_box + far_field({"Condition = wall"}), Keys{gmsh_mesh(2, half_disc)},
          half_box + Keys{"Medium/Mean flow = 0.6, 0"},
          half_box + Keys{"Medium/Sound speed = y < 0.5 ? 1 : 2"}})
      expect_no_growth(Keys{"Discretization/Degree = " + text(degree), "Mesh/Axisymmetric = true"} +
                           keys,
                       end_time);
}

TEST(NoiseAtWalls, DoesNotGrow)
{
  try_walls(45);
}

TEST(NoiseAtWalls, DoesNotGrowInALongRun)
{
  try_walls(1000);
}

TEST(NoiseOnTheAxis, DoesNotGrow)
{
  try_axes({2, 5}, 20);
}

TEST(NoiseOnTheAxis, DoesNotGrowInALongRun)
{
  try_axes({2, 3, 4, 6, 8}, 300);
}
} // namespace
} // namespace anechoic::testing::wall_stability
