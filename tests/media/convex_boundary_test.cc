#include "media_cases.h"

#include "commands/echo_meter.h"

#include <gmock/gmock.h>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;

const Keys oblique_flow{"Medium/Mean flow = 0.5, 0.3"};

struct Shape2D
{
  std::string name;
  std::string script;
  std::array<double, 2> errors; ///< Those of the prototype, at rest and in the flow.
};

std::ostream &operator<<(std::ostream &stream, const Shape2D &outline)
{
  return stream << outline.name;
}

std::vector<Shape2D> outlines()
{
  return {
      {"Ellipse", ellipse + third_order, {2.3e-5, 2.3e-5}},
      {"CShape", c_shape + third_order, {1e-5, 1.5e-5}},
      {"Hexagon", hexagon, {3.2e-6, 3.9e-6}},
      {"Facets", regular_polygon(40, 1.6, 1), {2.3e-5, 2.3e-5}},
      {"Stadium",
       "Disk(1) = {-0.5, 0, 0, 1}; Disk(2) = {0.5, 0, 0, 1}; Rectangle(3) = {-0.5, -1, 0, 1, 2};"
       "BooleanUnion{Surface{3}; Delete;}{Surface{1, 2}; Delete;}" +
           third_order,
       {1.1e-5, 9.9e-6}},
      {"RoundedBox", "Rectangle(1) = {-1, -1, 0, 2, 2, 0.25};" + third_order, {1.8e-5, 1.1e-5}}};
}

void expect_echo_of_prototype(const Shape2D &outline)
{
  const Keys keys = pulse_benchmark() + Keys{gmsh_mesh(2, outline.script + cell_size(0.45))};
  EXPECT_LT(error_against_wider_domain(keys + thin_pml(2)), 1.5 * outline.errors[0]) << outline;
  EXPECT_LT(error_against_wider_domain(keys + thin_pml(3) + oblique_flow), 1.5 * outline.errors[1])
      << outline;
}

TEST(ConvexBoundary, CShapeHasTheEchoOfThePrototype)
{
  expect_echo_of_prototype(outlines()[1]);
}

TEST(ConvexBoundary, AllShapesHaveTheEchoOfThePrototypeInALongRun)
{
  for (const Shape2D &outline : outlines())
    expect_echo_of_prototype(outline);
}

/// Against the exact pulse, so that a mistake which the reference shares would show.
TEST(ConvexBoundary, MeetsItsTargetWithoutOtherKeys)
{
  for (const std::string &script : {tilted_ellipse + second_order, hexagon})
    for (const Keys &flow : {Keys{}, oblique_flow})
    {
      const Keys keys = Keys{gmsh_mesh(2, script + cell_size(0.45)), "End time = 4"} + flow +
                        far_field({"Target reflection = 1e-4"});
      EXPECT_EQ(warnings(pulse_benchmark() + keys), "");
      EXPECT_LT(pulse_error(keys), 1e-4);
    }
}

/// The error of these coarse meshes would hide the echo, so the meter measures it.
TEST(ConvexBoundary, MeetsItsTargetIn3DInALongRun)
{
  const Keys keys = Keys{"Dimension = 3", "End time = 3", "Output/Echo meter = true",
                         "Initial state/Pressure = exp(-9 * (x^2 + y^2 + z^2))"} +
                    far_field({"Target reflection = 1e-4"});
  for (const std::string &script : {ellipsoid, capsule})
    EXPECT_LT(
        printed(*metered_run(keys + Keys{gmsh_mesh(3, script + second_order + cell_size(0.7))})
                     .echo.measured),
        1e-4);
}

/// The walls mirror an octant, whose corner holds the pulse.
TEST(ConvexBoundary, AbsorbsBehindAnEllipsoid)
{
  const std::string octant =
      ellipsoid +
      "Box(2) = {0, 0, 0, 2, 2, 2}; BooleanIntersection{Volume{1}; Delete;}{Volume{2}; Delete;}";
  const Keys keys = Keys{gmsh_mesh(3, octant + second_order + cell_size(0.7)), "End time = 3",
                         "Output/Probe interval = 0.25", "Discretization/Degree = 4"} +
                    boundary("mirrors", {"Faces = xmin, ymin, zmin", "Condition = wall"}) +
                    far_field({"Target reflection = 1e-3"});
  EXPECT_LT(pulse_error(keys, 3), 1e-3);
}

/// A wedge of 70 degrees with the pulse at its tip carries the field of free space.
TEST(ConvexBoundary, FollowsWallsThatMeetItObliquely)
{
  const std::string wedge = polygon({{0, 0}, {1.2, -0.84}, {1.2, 0.84}}) + cell_size(0.3) +
                            "Physical Curve(\"mouth\") = {2}; Physical Surface(1) = {1};";
  const Keys keys = Keys{gmsh_mesh(2, wedge), "End time = 4"} + thin_pml(3) +
                    far_field({"Faces = mouth"}) +
                    boundary("walls", {"Faces = rest", "Condition = wall"});
  EXPECT_EQ(warnings(pulse_benchmark() + keys), "");
  EXPECT_LT(pulse_error(keys), 1e-5);
  const Keys bent = keys + far_field({"Extrusion = normal"});
  EXPECT_THAT(warnings(pulse_benchmark() + bent), HasSubstr("bends by 35 degrees"));
  EXPECT_GT(pulse_error(bent), 1e-2);
}

TEST(ConvexBoundary, SaysWhereItIsNotConvexAndUsesTheRest)
{
  const Keys keys =
      pulse_benchmark() +
      Keys{gmsh_mesh(2, "Disk(1) = {0, 0, 0, 1.5}; Disk(2) = {2.1, 0, 0, 0.9};"
                        "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}" +
                            second_order + cell_size(0.5))};
  Simulation simulation(keys);
  EXPECT_THAT(warnings(keys), HasSubstr("the open boundary is not convex there"));
  EXPECT_THAT(join(simulation.solver->facts().layers, "\n"),
              ::testing::AllOf(HasSubstr("pml outside"), HasSubstr("none at the curved side")));
  const double without_layers = pulse_error(keys + far_field({"Layer = none"}));
  EXPECT_LT(pulse_error(keys), without_layers / 2);
}

TEST(ConvexBoundary, LetsAWaveInAndOut)
{
  const std::string pulse = "exp(-8 * (x - 1.3 * t + 3.5)^2)";
  Simulation simulation(
      Keys{"End time = 5", "Output/Probe interval = 0.25", "Medium/Mean flow = 0.3, 0.2",
           gmsh_mesh(2, c_shape + second_order + cell_size(0.45))} +
      thin_pml() +
      far_field({"Incoming pressure = " + pulse, "Incoming velocity = " + pulse + "; 0"}));
  EXPECT_LT(printed(simulation.largest_error(
                [](double t) -> Field
                {
                  return [t](const SmallVector<3> &x)
                  { return std::exp(-8 * std::pow(x[0] - 1.3 * t + 3.5, 2)); };
                })),
            2e-5);
}

TEST(ConvexBoundary, HasAnEchoMeterThatAgreesWithCompare)
{
  const Keys poor =
      pulse_benchmark() + thin_pml(2, 2) + Keys{"End time = 4", "Discretization/Degree = 4"};
  for (const Keys &keys : {Keys{gmsh_mesh(2, hexagon + cell_size(0.6))} + oblique_flow,
                           medium("if(y < -0.5, 1.5, 1)", "if(y < -0.5, 2, 1)"),
                           medium("", "", "0.3 + 0.2 * tanh(5*y)")})
  {
    const double ratio =
        *metered_run(poor + keys).echo.measured / error_against_wider_domain(poor + keys);
    EXPECT_GT(printed(ratio), 0.5);
    EXPECT_LT(ratio, 2);
  }
}

const Keys water{
    "Equations = shallow water",   "Medium/Gravity = 1",       "Medium/Depth = 1", "End time = 4",
    "Output/Probe interval = 0.2", "Discretization/Degree = 4"};

TEST(ConvexBoundary, AbsorbsShallowWaterWaves)
{
  const Keys keys = water + Keys{gmsh_mesh(2, tilted_ellipse + second_order + cell_size(0.5)),
                                 "Initial state/Elevation = 1e-5 * 2^(-16 * (x^2 + y^2))"};
  for (const Keys &more :
       {Keys{}, Keys{"Medium/Mean flow = 0.3, 0.2"}, Keys{"Medium/Depth = 1 + 0.3 * tanh(2 * y)"}})
  {
    EXPECT_EQ(warnings(keys + more), "");
    EXPECT_LT(error_against_wider_domain(keys + more), 1e-4);
  }
}

/// Without an undamped cell before the layers, the meter reads over 1e-4 at the outflow.
TEST(ConvexBoundary, MeetsItsTargetAtCornersInACurrent)
{
  const Keys keys =
      water + Keys{gmsh_mesh(2, hexagon + cell_size(0.6)), "Discretization/Degree = 5",
                   "End time = 3", "Initial state/Elevation = 1e-5 * 2^(-12 * (x^2 + y^2))",
                   "Medium/Mean flow = 0.3, 0.2"};
  EXPECT_LT(printed(*metered_run(keys).echo.measured), 3e-5);
}

TEST(ConvexBoundary, GetsAThinLayerInAFastFlow)
{
  const Keys keys = pulse_benchmark() + Keys{gmsh_mesh(2, disc + second_order + cell_size(0.5)),
                                             "End time = 4", "Medium/Mean flow = 0.64, 0.48"};
  const EchoReading echo = metered_run(keys).echo;
  EXPECT_LE(echo.sides.at(0).side.cells, 4);
  EXPECT_LT(printed(*echo.measured), 1e-4);
}

TEST(EchoThatOutgrowsTheWaves, DrawsAWarning)
{
  const Simulation simulation(pulse_benchmark());
  EchoReading reading;
  EXPECT_THAT(warnings_of(reading, simulation.settings), ::testing::IsEmpty());
  reading.has_grown = true;
  EXPECT_THAT(warnings_of(reading, simulation.settings),
              ::testing::ElementsAre(HasSubstr("is unstable")));
}

TEST(ConvexBoundary, KeepsAUniformCurrentUniform)
{
  Simulation simulation(water + Keys{gmsh_mesh(2, c_shape + second_order + cell_size(0.6)),
                                     "Medium/Mean flow = 0.3, 0.2",
                                     "Initial state/Velocity = 0.3; 0.2"});
  simulation.run();
  EXPECT_THAT(simulation.solver->facts().layers.at(0), HasSubstr("unsplit"));
  EXPECT_LT(simulation.nodal_norm(
                [](const SmallVector<3> &, double elevation, const SmallVector<3> &u) {
                  return elevation * elevation + std::pow(u[0] - 0.3, 2) + std::pow(u[1] - 0.2, 2);
                }),
            1e-12);
}
} // namespace
} // namespace anechoic::testing
