#include "gmsh_meshes.h"
#include "simulation.h"

#include <gmock/gmock.h>

#include <fstream>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;

/// The energy of p = 1 is half the volume.
double volume(int dim, const Keys &keys)
{
  return 2 * Simulation(Keys{"Dimension = " + text(dim), "Initial state/Pressure = 1"} + keys)
                 .solver->energy();
}

const std::string plate_with_hole = R"(
  Rectangle(1) = {-1, -1, 0, 2, 2};  Disk(2) = {0, 0, 0, 0.5};
  BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
  hole() = Curve In BoundingBox{-0.6, -0.6, -1, 0.6, 0.6, 1};
  outer() = Curve{:};  outer() -= hole();
  Physical Curve("the hole", 7) = hole();  Physical Curve("Outer", 8) = outer();
  Physical Curve("all", 9) = Curve{:};
  Physical Surface("air") = {3};  Physical Surface("air again") = {3};
  Mesh.MeshSizeMax = 0.2;)";

TEST(GmshMesh, EveryFormatGivesTheSameCurvedMeshAndNames)
{
  const Keys boundaries = boundary("body", {"Faces = the hole", "Condition = wall"}) +
                          boundary("open", {"Faces = 8", "Layer = pml"});
  std::vector<double> volumes;
  for (const char *format : {"Mesh.MshFileVersion = 2.2;", "Mesh.MshFileVersion = 4.1;"})
    for (const char *encoding : {"Mesh.Binary = 0;", "Mesh.Binary = 1;"})
      volumes.push_back(volume(
          2, boundaries + Keys{gmsh_mesh(2, plate_with_hole + second_order + format + encoding)}));
  EXPECT_NEAR(volumes[0], 4 - M_PI / 4, 1e-4);
  EXPECT_THAT(volumes, ::testing::Each(::testing::DoubleNear(volumes[0], 1e-12)));
}

TEST(GmshMesh, EveryKindOfElementFillsItsVolume)
{
  const std::string quads = "Recombine Surface{1};";
  const std::string mixed = quads + "Mesh.RecombinationAlgorithm = 0;";
  const std::string serendipity = second_order + "Mesh.SecondOrderIncomplete = 1;";
  const std::string extruded = "Extrude{0, 0, 1}{Surface{1}; Layers{2}; Recombine;}";
  const std::string coarse = "Mesh.MeshSizeMax = 1;";
  const std::vector<std::tuple<int, std::string, double, double>> meshes{
      {1, "Point(1) = {0, 0, 0}; Point(2) = {-3, 0, 0}; Line(1) = {1, 2};", 3, 1e-12},
      {2, square, 4, 1e-12},
      {2, square + "Reverse Surface{1};", 4, 1e-12},
      {2, square + quads, 4, 1e-12},
      {2, disc + mixed + second_order, M_PI, 5e-4},
      {2, disc + quads + serendipity, M_PI, 5e-4},
      {2, disc + "Mesh.ElementOrder = 4;", M_PI, 1e-6},
      {3, cube, 8, 1e-12},
      {3, square + coarse + extruded, 4, 1e-12},
      {3, disc + mixed + extruded + second_order, M_PI, 5e-4},
      {3, disc + extruded + "Mesh.ElementOrder = 3;", M_PI, 2e-4},
      {3, ball + second_order + "Mesh.MeshSizeFactor = 0.35;", 4 * M_PI / 3, 2e-3}};
  for (const auto &[dim, script, exact, tolerance] : meshes)
    EXPECT_NEAR(volume(dim, {gmsh_mesh(dim, script), "Discretization/Degree = 4"}), exact,
                tolerance)
        << script;
}

TEST(GmshMesh, NeverRunsAScript)
{
  const std::filesystem::path witness = write_scratch_file("witness", "");
  const std::string script = "Printf(\"ran\") > \"" + witness.string() + "\";\n";
  const std::string disguised = write_scratch_file("script.msh", script).string();
  EXPECT_THAT(refusal({"Mesh/File = " + disguised}), HasSubstr("not a Gmsh mesh"));

  const std::string key = gmsh_mesh(2, square);
  std::ofstream(key.substr(key.find('=') + 2) + ".opt") << script;
  EXPECT_EQ(refusal({key}), "");
  EXPECT_EQ(std::filesystem::file_size(witness), 0U);
}

TEST(GmshMesh, ReadsWhatEditorsSave)
{
  const std::string plain =
      "$MeshFormat\r\n2.2 0 8\r\n$EndMeshFormat\r\n$Nodes\r\n4\r\n1 0 0 0\r\n2 3 0 0\r\n3 3 1 0\r\n"
      "4 0 1 0\r\n$EndNodes\r\n$Elements\r\n1\r\n1 3 2 0 1 1 2 3 4\r\n$EndElements";
  std::string utf16 = "\xFF\xFE";
  for (const char letter : plain)
    utf16 += std::string{letter, '\0'};
  for (const std::string &content : {plain, utf16, "\xEF\xBB\xBF" + plain})
    EXPECT_NEAR(
        volume(2, {"Mesh/File = " + write_scratch_file("caf\xC3\xA9 1.msh", content).string()}), 3,
        1e-12);
}

TEST(GmshMesh, RefusesBadFiles)
{
  const std::string key = gmsh_mesh(2, square);
  EXPECT_THAT(refusal({key, "Dimension = 3"}), HasSubstr("no 3D elements"));
  EXPECT_THAT(refusal({key, "Dimension = 1"}), HasSubstr("Set Dimension = 2"));
  EXPECT_THAT(refusal({gmsh_mesh(2, square + "Physical Curve(1) = {1};")}),
              HasSubstr("Physical Surface"));
  EXPECT_THAT(refusal({"Mesh/File = /no/such.msh"}), HasSubstr("cannot read"));
  std::filesystem::resize_file(key.substr(key.find('=') + 2), 700);
  EXPECT_THAT(refusal({key}), HasSubstr("cut short"));

  // The type 41 has more nodes than the line holds.
  const auto shifted = write_scratch_file(
      "shifted.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2 1 0 0\n"
                     "$EndNodes\n$Elements\n1\n3 41 1 2 1 1 1 2\n$EndElements\n");
  EXPECT_THAT(refusal({"Mesh/File = " + shifted.string()}), HasSubstr("Write it again"));

  const auto bow_tie = write_scratch_file(
      "tangled.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n"
                     "4 1 1 0\n$EndNodes\n$Elements\n1\n1 3 2 0 1 1 2 3 4\n$EndElements\n");
  EXPECT_THAT(refusal({"Mesh/File = " + bow_tie.string()}), HasSubstr("(0.5, 0.5) is inverted"));
}

TEST(GmshMesh, EachMethodRefusesACurvedCellThatFoldsOver)
{
  const auto folded = write_scratch_file(
      "folded.msh",
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n9\n1 0 0 0\n2 1 0 0\n3 1 1 0\n"
      "4 0 1 0\n5 0.5 0.55 0\n6 1 0.5 0\n7 0.5 1 0\n8 0 0.5 0\n9 0.5 0.5 0\n$EndNodes\n"
      "$Elements\n1\n1 10 2 0 1 1 2 3 4 5 6 7 8 9\n$EndElements\n");
  for (const std::string method : {"collocation", "finite element"})
    EXPECT_THAT(refusal({"Mesh/File = " + folded.string(), "Boundaries/all/Condition = wall",
                         "Discretization/Method = " + method}),
                HasSubstr("is inverted"));
}

TEST(GmshMesh, PartsThatAreNotGluedAndWallsInsideAreReported)
{
  const std::string halves = square + "Rectangle(2) = {1, -1, 0, 2, 2};";
  EXPECT_THAT(refusal({gmsh_mesh(2, halves)}), HasSubstr("separate pieces"));

  const std::string glued = gmsh_mesh(2, halves + R"(Coherence;
    Physical Curve("seam") = Curve In BoundingBox{0.9, -2, -1, 1.1, 2, 1};
    Physical Curve("all") = Curve{:};  Physical Surface(1) = Surface{:};)");
  EXPECT_EQ(warnings({glued}), "");
  EXPECT_THAT(warnings(far_field({"Faces = all"}) + Keys{glued}), HasSubstr("inside the mesh"));
  EXPECT_THAT(refusal(far_field({"Faces = seam, rest"}) + Keys{glued}),
              HasSubstr("inside the mesh"));

  // Two cells that share only the lower end of the edge between them.
  const auto slit = write_scratch_file(
      "slit.msh",
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n7\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n"
      "5 2 0 0\n6 2 1 0\n7 1 1 0\n$EndNodes\n$Elements\n2\n1 3 2 0 1 1 2 3 4\n"
      "2 3 2 0 1 2 5 6 7\n$EndElements\n");
  EXPECT_THAT(warnings(far_field({"Condition = wall"}) + Keys{"Mesh/File = " + slit.string()}),
              HasSubstr("a slit at (1, 0.5)"));

  // One cell beside two, with a node hanging between them.
  const auto hanging = write_scratch_file(
      "hanging.msh",
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n"
      "5 2 0 0\n6 2 1 0\n7 1 0.5 0\n8 2 0.5 0\n$EndNodes\n$Elements\n3\n1 3 2 0 1 1 2 3 4\n"
      "2 3 2 0 1 2 5 8 7\n3 3 2 0 1 7 8 6 3\n$EndElements\n");
  EXPECT_THAT(warnings(far_field({"Condition = wall"}) + Keys{"Mesh/File = " + hanging.string()}),
              HasSubstr("a slit at (1, 0.5)"));
}

TEST(GeneratedMesh, KeepsItsCurvedShapeUnderRefinement)
{
  EXPECT_NEAR(volume(2, {"Mesh/Generator = hyper_ball",
                         "Mesh/Generator arguments = 0, 0 : 2 : false", "Mesh/Refinements = 2"}),
              4 * M_PI, 1e-7);
  EXPECT_NEAR(volume(3, Keys{"Mesh/Generator = hyper_shell", "Mesh/Refinements = 1",
                             "Mesh/Generator arguments = 0, 0, 0 : 0.5 : 1 : 6 : true"} +
                            boundary("body", {"Faces = 0", "Condition = wall"}) +
                            far_field({"Faces = 1", "Layer = pml"})),
              4 * M_PI / 3 * 0.875, 1e-4);
  EXPECT_THAT(refusal({"Mesh/Generator = hyper_bal"}), HasSubstr("hyper_ball"));
  EXPECT_THAT(refusal({"Mesh/Generator = hyper_ball", "Mesh/Generator arguments = 1"}),
              HasSubstr("separated by colons"));
  EXPECT_THAT(refusal({"Mesh/Generator = subdivided_hyper_rectangle",
                       "Mesh/Generator arguments = 4 : 0, 0 : 1, 1 : true"}),
              HasSubstr("needs 2 counts"));
}

TEST(BoundaryFaces, MustEachBeClaimedOnce)
{
  const Keys left = boundary("left", {"Faces = xmin"});
  EXPECT_THAT(refusal(left), HasSubstr("no boundary claims xmax (1), ymin (2), ymax (3)"));
  EXPECT_THAT(refusal(left + far_field({"Faces = 0, rest"})), HasSubstr("boundary 'left' too"));
  EXPECT_THAT(refusal(far_field({"Faces = top"})), HasSubstr("Choose from xmin (0), xmax (1)"));
  EXPECT_THAT(refusal(left + Keys{"Mesh/Periodic = x"}), HasSubstr("is periodic"));
  EXPECT_THAT(refusal({gmsh_mesh(2, disc), "Mesh/Periodic = x"}), HasSubstr("same flat faces"));
  EXPECT_THAT(refusal({"Mesh/Refinements = 20"}), HasSubstr("Use fewer cells"));
}
} // namespace
} // namespace anechoic::testing
