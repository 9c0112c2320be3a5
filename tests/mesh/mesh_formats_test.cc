#include "gmsh_meshes.h"
#include "simulation.h"

#include "physics/water/bathymetry.h"
#include "physics/water/water_settings.h"

#include <gmock/gmock.h>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;

std::string mesh_key(const std::string &content)
{
  return "Mesh/File = " + write_scratch_file("some mesh", content).string();
}

/// The volume, and the name of the one side that the @p group makes.
std::pair<double, std::string> volume_and_side(int dim, const std::string &key,
                                               const std::string &group)
{
  const Simulation simulation(
      Keys{key, "Dimension = " + text(dim), "Initial state/Pressure = 1",
           "Discretization/Degree = 3"} +
      boundary("open", {"Faces = " + group, "Layer = alhc", "Strength = 1"}) +
      boundary("walls", {"Condition = wall"}));
  const std::vector<SideFacts> &sides = simulation.solver->facts().outline.sides;
  return {2 * simulation.solver->energy(), sides.size() == 1 ? sides[0].name : "several"};
}

void expect_mesh(int dim, const std::string &key, const std::string &group, double volume,
                 const std::string &side)
{
  const auto [found_volume, found_side] = volume_and_side(dim, key, group);
  EXPECT_NEAR(found_volume, volume, 1e-10) << group;
  EXPECT_EQ(found_side, "the side " + side) << group;
}

// Each of these is the rectangle [0, 3] x [0, 1].
const std::string su2_rectangle =
    "% a comment\nNDIME= 2\nNELEM= 2\n5 0 1 2 0\n5\t0\t2\t3\t1\nNPOIN= 4\n0 0 0\n3 0 1\n3 1 2\n0 1 "
    "3\n"
    "NMARK= 2\nMARKER_TAG= outlet\nMARKER_ELEMS= 1\n3 1 2\nMARKER_TAG=top\nMARKER_ELEMS=1\n3 2 3\n";
const std::string adcirc_rectangle =
    "A basin ! its title\n2 4 ! NE, NP\n1 0 0 5\n2 3 0 8\n3 3 1 10\n4 0 1 7\n1 3 1 2 3\n2 3 1 3 4\n"
    "1 = NOPE\n2\n2\n2\n3\n1\n3\n3 0\n3\n4\n1\n";
const std::string abaqus_rectangle =
    "*Heading\nA plate\n** a comment\n*Part, name=Air\n*Node\n1, 0., 0.\n2, 3., 0.\n3, 3., 1.\n4, "
    "0., 1.\n"
    "*Element, type=AC2D4, elset=all\n1, 1, 2,\n3, 4\n*ELEMENT, TYPE=T2D2, ELSET=Floor\n2, 1, 2\n"
    "*Nset, nset=Top, generate\n3, 4, 1\n*Surface, type=ELEMENT, name=\"Far end\"\nall, S2\n*End "
    "Part\n";

TEST(OtherFormats, GiveTheirCellsAndGroups)
{
  expect_mesh(2, mesh_key(su2_rectangle), "outlet", 3, "x = 3");
  expect_mesh(2, mesh_key(su2_rectangle), "top", 3, "y = 1");
  expect_mesh(2, mesh_key(adcirc_rectangle), "open", 3, "x = 3");
  expect_mesh(2, mesh_key(abaqus_rectangle), "floor", 3, "y = 0");
  expect_mesh(2, mesh_key(abaqus_rectangle), "top", 3, "y = 1");
  expect_mesh(2, mesh_key(abaqus_rectangle), "Far end", 3, "x = 3");

  Case water;
  water.own.get<WaterSettings>().depth_file = write_scratch_file("fort.14", adcirc_rectangle);
  const Bathymetry bed(water);
  EXPECT_NEAR(bed(SmallVector<2>{{1, 0.75}}), 5 + 1 + 2 * 0.75, 1e-12);
  EXPECT_THAT(refusal([&] { bed(SmallVector<2>{{9, 0}}); }), HasSubstr("no triangle at (9, 0)"));
}

/// Gmsh writes these formats too, and so tests the order of the nodes.
TEST(OtherFormats, AgreeWithGmshOnSolidElements)
{
  const std::string groups = "Physical Surface(\"lid\") = Surface In BoundingBox{-2, -2, 0.9, 2, "
                             "2, 1.1}; Physical Volume(\"air\") = Volume{:};"
                             "Mesh.SecondOrderIncomplete = 1; Mesh.SaveGroupsOfNodes = 1;";
  const std::string layered =
      "Mesh.MeshSizeMax = 2; Extrude{0, 0, 1}{Surface{1}; Layers{1}; Recombine;}";
  const std::vector<std::pair<std::string, double>> bodies{
      {cube + groups, 8},
      {square + layered + groups, 4},
      {square + "Recombine Surface{1};" + layered + groups, 4}};
  for (const auto &[script, volume] : bodies)
  {
    expect_mesh(3, gmsh_mesh(3, script, "su2"), "lid", volume, "z = 1");
    expect_mesh(3, gmsh_mesh(3, script + second_order, "inp"), "lid", volume, "z = 1");
  }
}

TEST(OtherFormats, NameTheLineOfAMistake)
{
  const auto with = [](std::string content, const std::string &part, const std::string &other)
  { return refusal({mesh_key(content.replace(content.find(part), part.size(), other))}); };
  EXPECT_THAT(with(su2_rectangle, "3 1 2\n0 1", "3 x 2\n0 1"),
              HasSubstr("line 9: cannot read '3 x 2'"));
  EXPECT_THAT(with(su2_rectangle, "5 0 1 2", "5 0 1 9"), HasSubstr("lacks some of its nodes"));
  EXPECT_THAT(with(su2_rectangle, "3 2 3\n", ""), HasSubstr("the file ends"));
  EXPECT_THAT(with(adcirc_rectangle, "1 3 1 2 3", "1 3 1 2 7"),
              HasSubstr("line 7: there is no such node"));
  EXPECT_THAT(with(abaqus_rectangle, "AC2D4", "CINPS4"),
              HasSubstr("line 10: elements of the type 'cinps4'"));
  EXPECT_THAT(with(abaqus_rectangle, "*Node", "*Include, input=more.inp\n*Node"),
              HasSubstr("Export one flat file"));
  EXPECT_THAT(refusal({mesh_key("(0 \"Fluent\")\n")}), HasSubstr("meshio convert"));
}

/// meshio puts the faces of all groups into one entity.
TEST(GmshMesh, TakesGroupsByElement)
{
  const std::string key =
      mesh_key("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 1 \"floor\"\n1 2 "
               "\"end\"\n$EndPhysicalNames\n$Nodes\n4\n1 0 0 0\n2 3 0 0\n"
               "3 3 1 0\n4 0 1 0\n$EndNodes\n$Elements\n3\n1 1 2 1 1 1 2\n2 1 2 2 1 2 3\n3 3 2 3 1 "
               "1 2 3 4\n$EndElements\n");
  expect_mesh(2, key, "floor", 3, "y = 0");
  expect_mesh(2, key, "end", 3, "x = 3");
}

TEST(Generator, NamesTheArgumentThatInvertsABall)
{
  EXPECT_THAT(refusal({"Dimension = 3", "Mesh/Generator = hyper_ball",
                       "Mesh/Generator arguments = 0, 0, 0 : 1 : true"}),
              HasSubstr("the last of the Generator arguments"));
}
} // namespace
} // namespace anechoic::testing
