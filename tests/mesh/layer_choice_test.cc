#include "gmsh_meshes.h"
#include "simulation.h"

#include "input/case_reader.h"
#include "setup/domain.h"
#include "setup/layers/layer_cells.h"

#include <gmock/gmock.h>

namespace anechoic::testing
{
namespace
{
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

const Keys unit_disc{"Mesh/Generator = hyper_ball", "Mesh/Generator arguments = 0, 0 : 1 : false"};
const Keys along_normals = far_field({"Extrusion = normal"});
const std::string hexagon = R"(
  For i In {0:5}
    Point(i + 1) = {Cos(i*Pi/3), Sin(i*Pi/3), 0, 0.6};
  EndFor
  For i In {1:6}
    Line(i) = {i, i % 6 + 1};
  EndFor
  Curve Loop(1) = {1:6};  Plane Surface(1) = {1};)";

BoundarySettings chosen(const Keys &keys)
{
  return Simulation(keys).settings.boundaries.back();
}

Keys flow(const std::string &velocity)
{
  return {"Medium/Mean flow = " + velocity};
}

TEST(LayerGrowth, FillsEdgesAndCornersAndStoresAuxiliariesOnlyThere)
{
  const SolverFacts facts =
      Simulation(Keys{"Dimension = 3", "Mesh/Cells = 4, 4, 4", "Discretization/Degree = 1"} +
                 far_field({"Cells = 3"}))
          .solver->facts();
  EXPECT_EQ(facts.cells, 10 * 10 * 10);
  EXPECT_EQ(facts.layer_cells, 1000 - 64);
  EXPECT_EQ(facts.dofs, 1000 * 8 * 4);
  // Each of three directions is damped in 6 x 10 x 10 cells, with two fields on 8 nodes.
  EXPECT_EQ(facts.auxiliary_dofs, 3 * 600 * 2 * 8);
}

TEST(LayerGrowth, LeavesTheRefinementsOfALargeMeshToTheRanks)
{
  const Keys large{"Mesh/Cells = 1024, 1024", "Discretization/Degree = 1",
                   "Initial state/Pressure = exp(-1e4*(x^2 + y^2))"};
  Warnings found;
  Case settings = read_case("/dev/null", large, found);
  Domain<2> domain = make_domain<2>(settings, Communicator(), found);
  EXPECT_GE(domain.mesh.refinements, 2);
  EXPECT_LT(domain.mesh.cells.size(), 1e5);
  EXPECT_THAT(found.texts(), ::testing::IsEmpty());

  domain.mesh.cells.resize(1);
  domain.mesh.refinements = 10;
  domain.plan.layers[0].cells = 3;
  warn_of_serial_refinement(domain.mesh, domain.plan, settings, found);
  EXPECT_THAT(found.texts(), ElementsAre(HasSubstr("not a multiple of 4")));
}

TEST(LayerGrowth, ReachesItsWidthOutsideAPolygonOnACircle)
{
  const Simulation simulation(Keys{gmsh_mesh(2, disc)} + far_field({"Width = 0.4"}));
  double furthest = 0;
  simulation.solver->visit_cells(
      [&](const CellFields &cell)
      {
        for (const SmallVector<3> &point : cell.points)
          furthest = std::max(furthest, norm(point));
      });
  EXPECT_NEAR(furthest, 1.4, 1e-12);
}

TEST(LayerGrowth, AnInsideLayerLeavesOtherArmsAlone)
{
  const std::string u_bend = R"(
    Rectangle(1) = {0, 0, 0, 3, 3};  Rectangle(2) = {0, 1, 0, 2, 1};
    BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
    Physical Curve("mouth") = Curve In BoundingBox{-0.1, -0.1, -1, 0.1, 1.1, 1};
    Physical Surface(1) = {3};  Mesh.MeshSizeMax = 0.5;)";
  const Simulation simulation(Keys{gmsh_mesh(2, u_bend)} + boundary("walls", {"Condition = wall"}) +
                              far_field({"Faces = mouth", "Placement = inside", "Width = 1"}));
  EXPECT_GT(simulation.solver->facts().layer_cells, 0);
  simulation.solver->visit_cells([](const CellFields &cell)
                                 { EXPECT_TRUE(!cell.in_layer || cell.points[0][1] < 1.01); });
}

TEST(AutomaticLayer, PicksTheFormByCellsAndFlow)
{
  EXPECT_EQ(chosen({}).pml_form, PmlForm::split);
  EXPECT_EQ(chosen(unit_disc).pml_form, PmlForm::unsplit);
  EXPECT_EQ(chosen({gmsh_mesh(2, square + rotated)}).pml_form, PmlForm::unsplit);
  EXPECT_EQ(chosen(flow("0.5, 0")).pml_form, PmlForm::split);
  EXPECT_EQ(chosen(flow("0.5, 0.3")).pml_form, PmlForm::unsplit);
  EXPECT_EQ(chosen(unit_disc + flow("0.3, 0")).pml_form, PmlForm::unsplit);
  const Keys sponge = relaxation("sponge", {"Rate = 1"});
  EXPECT_EQ(chosen(flow("0.5, 0.3") + sponge).pml_form, PmlForm::lorentz);
  EXPECT_EQ(chosen(flow("0.5, 0.3") + Keys{"Mesh/Periodic = y"}).pml_form, PmlForm::transported);

  const Keys vortex = flow("0.5, 0.3") + Keys{"Initial state/Velocity = -y; x"};
  EXPECT_EQ(chosen(vortex).pml_form, PmlForm::unsplit);
  EXPECT_EQ(chosen(vortex + sponge).pml_form, PmlForm::transported);
  EXPECT_THAT(chosen(vortex + sponge).strength, ElementsAre(1));
  EXPECT_THAT(warnings(vortex + sponge), HasSubstr("Align the box with the flow"));
}

TEST(AutomaticLayer, IsLeftOutWhereItCannotHelp)
{
  constexpr LayerModel none = LayerModel::none;
  EXPECT_THAT(chosen(far_field({"Condition = wall"})).layer, ElementsAre(none));
  EXPECT_THAT(chosen(flow("1.2, 0")).layer,
              ElementsAre(none, none, LayerModel::pml, LayerModel::pml));
}

TEST(AutomaticLayer, WarnsWhenItSettlesForLess)
{
  for (const Keys &keys : {unit_disc + flow("1.3, 0"), Keys{gmsh_mesh(2, hexagon)} + along_normals})
  {
    EXPECT_THAT(chosen(keys).layer, ElementsAre(LayerModel::al2));
    EXPECT_THAT(warnings(keys), HasSubstr("has no stable PML"));
  }
  EXPECT_THAT(warnings(far_field({"Cells = 1", "Strength = 8"})), HasSubstr("Cells = 2"));
  EXPECT_THAT(warnings(far_field({"Layer = none", "Width = 1"})), HasSubstr("is ignored"));
}

TEST(AutomaticLayer, DoesNotDependOnTheOriginOrOnTypedDigits)
{
  const Keys on_a_map{"Mesh/Lower corner = 500000, 5000000", "Mesh/Upper corner = 500020, 5000020"};
  EXPECT_EQ(warnings(on_a_map), "");
  EXPECT_EQ(warnings(on_a_map + flow("0.3, 0") + far_field({"Faces = xmin, xmax"}) +
                     boundary("walls", {"Condition = wall"})),
            "");
  EXPECT_EQ(warnings(Keys{gmsh_mesh(2, square + rotated)} + flow("0.2667, 0.2")), "");
}

TEST(LikelyMistake, DrawsAWarningOrARefusal)
{
  const Keys inside = far_field({"Placement = inside"});
  const std::vector<std::pair<Keys, std::string>> cases{
      {Keys{gmsh_mesh(2, hexagon)} + far_field({"Faces = ymax"}) + along_normals +
           boundary("horn", {"Condition = wall"}),
       "bends by 30 degrees"},
      {far_field({"Faces = rest"}) + boundary("inlet", {"Faces = xmin", "Incoming pressure = t"}),
       "cut off beside the open boundary 'far field'"},
      {far_field({"Incoming pressure = sin(t - x)"}), "give its velocity too"},
      {inside + far_field({"Width = 1"}), "every cell lies in a layer"},
      {inside + Keys{"Source/Pressure rate = exp(-200*(x - 0.9)^2)*sin(t)"}, "is nearly zero"},
      {{"Source/Force = 0; exp(-9*(x - 20)^2)"}, "is nearly zero"}};
  for (const auto &[keys, warning] : cases)
    EXPECT_THAT(warnings(keys), HasSubstr(warning));
  EXPECT_THAT(refusal(inside + Keys{"Discretization/Degree = 2"}), HasSubstr("leaves too little"));
  EXPECT_EQ(warnings({"Source/Force = 0; x*exp(-16*(x^2 + y^2))*t"}), "");
  EXPECT_THAT(refusal(far_field({"Cells = 100000"})), HasSubstr("10000"));
  EXPECT_THAT(refusal(far_field({"Width = 1e5"})), HasSubstr("Check its unit"));
}

TEST(UnstableCombination, IsRefusedWithWhatToUseInstead)
{
  const Keys pml = far_field({"Layer = pml"});
  const std::string ellipse = "Disk(1) = {0, 0, 0, 1.5, 1}; Mesh.MeshSizeMax = 0.3;";
  const std::vector<std::tuple<Keys, std::string, std::string>> combinations{
      {unit_disc + flow("1.3, 0") + pml, "as fast as the waves", "Layer = al2"},
      {Keys{gmsh_mesh(2, hexagon)} + pml + along_normals, "right angle", "Layer = al2"},
      {Keys{gmsh_mesh(2, ellipse)} + pml + along_normals, "nor a circle", "Layer = none"},
      {Keys{gmsh_mesh(2, square + rotated)} + flow("1.5, 0") + pml, "oblique",
       "aligned with the flow"},
      {Keys{gmsh_mesh(2, square)} + flow("0.5, 0") + pml +
           far_field({"Placement = inside", "PML form = split"}),
       "not stable", "Use unsplit"},
      {Keys{"Mesh/Generator = hyper_L", "Mesh/Generator arguments = -1 : 1 : false"} + pml,
       "inward corner", "Layer = none"},
      {unit_disc + far_field({"PML form = split"}), "not stable", "Use unsplit"},
      {flow("0.5, 0") + far_field({"Layer = pml, pml, alhc, alhc"}), "mean flow", "PML on both"},
      {flow("0.5, 0") + far_field({"Condition = wall"}), "through this wall", "Mean flow"},
      {flow("0.5, 0") + far_field({"Condition = prescribed", "Incoming velocity = t; 0"}),
       "unstable", "Condition = characteristic"},
      {flow("2, 0") + far_field({"Incoming pressure = t"}), "no wave can enter",
       "Remove the incoming wave"}};
  for (const auto &[keys, cause, remedy] : combinations)
    EXPECT_THAT(refusal(keys), AllOf(HasSubstr(cause), HasSubstr(remedy)));
}
} // namespace
} // namespace anechoic::testing
