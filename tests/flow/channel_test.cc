#include "assertions.h"
#include "flow_cases.h"
#include "gmsh_meshes.h"

#include "solvers/flow_gradients.h"

#include <gmock/gmock.h>

#include <fmt/format.h>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;

const Keys no_slip_walls = boundary("walls", {"Faces = ymin, ymax", "Condition = no slip"});

Keys inflow(const std::string &velocity)
{
  return boundary("in",
                  {"Faces = xmin", "Condition = prescribed", "Incoming velocity = " + velocity});
}

/// Poiseuille flow in [0, 4] x [0, 1], with a mean speed of 1 and a pressure that falls by 0.24.
Keys poiseuille(const std::string &equations)
{
  return Keys{"Equations = " + equations,  "End time = 10",
              "Medium/Sound speed = 10",   "Medium/Viscosity = 0.02",
              "Medium/Mean flow = 1, 0",   "Mesh/Lower corner = 0, 0",
              "Mesh/Upper corner = 4, 1",  "Mesh/Cells = 8, 2",
              "Discretization/Degree = 3", "Initial state/Velocity = 6*y*(1 - y); 0"} +
         inflow("6*y*(1 - y); 0") + no_slip_walls + far_field({"Faces = rest"});
}

const Keys exact_pressure{"Initial state/Pressure = 0.24*(4 - x)"};

/// The largest errors of the velocity and of the pressure at the end.
std::pair<double, double> poiseuille_errors(const Keys &keys)
{
  Simulation simulation(keys);
  simulation.run();
  return {
      printed(largest_in_region(simulation, [](const auto &x, double, const auto &u)
                                { return norm(u - 6 * x[1] * (1 - x[1]) * unit_vector<3>(0)); })),
      printed(largest_in_region(simulation, [](const auto &x, double p, const auto &)
                                { return std::abs(p - 0.24 * (4 - x[0])); }))};
}

TEST(Channels, PoiseuilleFlowIsExactThroughEachOpenOutlet)
{
  const Keys exact = poiseuille("low mach") + exact_pressure + Keys{"End time = 2"};
  const Keys open_inlet = boundary("in", {"Condition = characteristic", "Incoming velocity = "});
  for (const Keys &keys :
       {Keys(), far_field({"Layer = none"}), far_field({"Layer = al2"}),
        far_field({"Vortex radius = 0.2"}), far_field({"Placement = inside", "Width = 1"}),
        Keys{"Medium/Mean flow = 0, 0"}, Keys{"Medium/Mean flow = 1.5, 0", "Mesh/Refinements = 1"},
        open_inlet})
  {
    const auto [velocity, pressure] = poiseuille_errors(exact + keys);
    EXPECT_LT(std::max(velocity, pressure), 1e-9) << (keys.empty() ? "" : keys[0]);
  }
  EXPECT_GT(poiseuille_errors(exact + far_field({"Steady profile = false"})).second, 1);
  EXPECT_EQ(warnings(poiseuille("low mach")), "");
}

/// The outlet stands for an endless channel. The volume V that the ramp leaves out spreads along
/// it, and lowers the pressure by rho c^2 V / sqrt(pi D t), with D = rho c^2 / 0.24.
TEST(Channels, AnInflowThatStartsFromRestSettles)
{
  const Keys ramp = poiseuille("low mach") + inflow("6*y*(1 - y)*(1 - exp(-t^2)); 0") +
                    Keys{"Medium/Mean flow = 0, 0", "Initial state/Velocity = ", "End time = 60",
                         "Discretization/Time step = 0.1"};
  EXPECT_EQ(warnings(ramp), "");
  const auto [velocity, pressure] = poiseuille_errors(ramp);
  EXPECT_LT(velocity, 1e-3);
  EXPECT_LT(pressure, 100 * std::sqrt(M_PI) / 2 / std::sqrt(M_PI * 100 / 0.24 * 60));
}

/// The gas expands by 1.3 % along the channel, and its walls warm up. The pressure falls by 0.96.
TEST(Channels, AGasKeepsItsProfileAndItsPressure)
{
  const Keys gas = poiseuille("compressible") + exact_pressure + Keys{"End time = 20"};
  EXPECT_EQ(warnings(gas), "");
  for (const Keys &keys : {Keys(), far_field({"Layer = none"}), Keys{"Medium/Mean flow = 0, 0"},
                           far_field({"Condition = prescribed"})})
  {
    const auto [velocity, pressure] = poiseuille_errors(gas + keys);
    EXPECT_LT(velocity, 0.03) << (keys.empty() ? "" : keys[0]);
    EXPECT_LT(pressure, 0.15) << (keys.empty() ? "" : keys[0]);
  }
}

TEST(Channels, APulseLeavesPoiseuilleFlow)
{
  for (const std::string equations : {"low mach", "compressible"})
  {
    // The runs with and without the pulse must have the same layer.
    const Keys steady =
        poiseuille(equations) + exact_pressure +
        far_field({"Cells = 8", "Strength = 6", "Buffer width = 2"}) +
        Keys{"Mesh/Cells = 16, 2", "End time = 0.8", "Output/Probe interval = 0.02"};
    const Keys pulse =
        steady + Keys{"Initial state/Pressure = 0.24*(4 - x) + 0.1*exp(-4*(x - 2)^2)"};
    const auto history = [](const Keys &keys)
    {
      std::vector<double> values;
      Simulation simulation(keys +
                            Keys{"Output/Probes = 3, 0.5", "Discretization/Time step = 0.001"});
      simulation.run([&](double) { values.push_back(simulation.solver->probe_values()[0]); });
      return values;
    };
    const std::vector<double> with = history(pulse);
    const std::vector<double> without = history(steady);
    // Nothing returns in time from behind this buffer.
    const Keys far_off = far_field({"Buffer width = 8"});
    const std::vector<double> long_with = history(pulse + far_off);
    const std::vector<double> long_without = history(steady + far_off);
    double echo = 0;
    for (std::size_t i = 0; i < with.size(); ++i)
      echo = larger(echo, std::abs(with[i] - without[i] - long_with[i] + long_without[i]) / 0.05);
    EXPECT_LT(printed(echo), 2e-3) << equations;
  }
}

TEST(Channels, APipeHasTheProfileOfHagenAndPoiseuille)
{
  const std::string parabola = "2*(1 - y^2 - z^2); 0; 0";
  Simulation pipe(
      Keys{"Dimension = 3", "Equations = low mach", "Medium/Sound speed = 10",
           "Medium/Viscosity = 0.05", "Medium/Mean flow = 1, 0, 0", "End time = 2",
           "Discretization/Time step = 0.2", "Mesh/Generator = cylinder",
           "Mesh/Generator arguments = 1 : 1", "Mesh/Refinements = 1",
           "Initial state/Velocity = " + parabola, "Initial state/Pressure = 0.4*(1 - x)"} +
      boundary("in", {"Faces = 1", "Condition = prescribed", "Incoming velocity = " + parabola}) +
      boundary("wall", {"Faces = 0", "Condition = no slip"}) +
      far_field({"Faces = 2", "Cells = 2"}));
  EXPECT_NEAR(pipe.settings.boundaries.back().flow_rate.at(0), M_PI, 0.02);
  pipe.run();
  EXPECT_LT(
      printed(largest_in_region(pipe, [](const auto &x, double, const auto &u)
                                { return std::abs(u[0] - 2 * (1 - x[1] * x[1] - x[2] * x[2])); })),
      0.03);
  EXPECT_LT(printed(largest_in_region(pipe, [](const auto &x, double p, const auto &)
                                      { return std::abs(p - 0.4 * (1 - x[0])); })),
            0.1);
}

/// The shear stress at the node of a wall that is nearest to @p place.
double wall_shear_at(const Simulation &simulation, const SmallVector<3> &place)
{
  std::pair nearest{never, 0.};
  simulation.solver->visit_cells(
      [&](const CellFields &cell)
      {
        for (const BoundaryNode &at : boundary_nodes(cell, simulation.settings))
          if (!cell.in_layer &&
              simulation.settings.boundaries[at.boundary].condition == Condition::no_slip)
            nearest = std::min(nearest, {norm(cell.points[at.node] - place), at.shear()[0]});
      });
  return nearest.second;
}

/// The shear at x = 2 on a plate that begins at a uniform inflow at x = 0.
double shear_on_plate(const std::string &length_and_layers, const Keys &more = {})
{
  const std::string mesh = gmsh_mesh(2, "Point(1) = {0, 0, 0}; " + length_and_layers + R"(
      Extrude{0, 1, 0}{Curve{1}; Layers{{3, 1, 1}, {0.2, 0.45, 1}}; Recombine;}
      Physical Curve("plate") = {1}; Physical Curve("in") = {2}; Physical Surface("air") = {1};)");
  Simulation simulation(
      Keys{"Equations = low mach", mesh, "Medium/Sound speed = 10", "Medium/Mean flow = 1, 0",
           "Medium/Viscosity = 1e-3", "End time = 20", "Discretization/Time step = 0.2"} +
      boundary("plate", {"Faces = plate", "Condition = no slip"}) +
      boundary("in", {"Faces = in", "Condition = prescribed", "Incoming velocity = 1; 0"}) +
      far_field({"Faces = rest"}) + more);
  EXPECT_EQ(simulation.warnings.texts().empty(), more.empty());
  simulation.run();
  return printed(wall_shear_at(simulation, {{2, 0, 0}}));
}

TEST(Channels, ABoundaryLayerKeepsItsShearUpToTheOutlet)
{
  const double of_long_plate = shear_on_plate(
      "Extrude{8, 0, 0}{Point{1}; Layers{{2, 2, 4, 4, 4}, {0.0125, 0.0625, 0.25, 0.5, 1}};}");
  const std::string short_plate = "Extrude{2, 0, 0}{Point{1}; Layers{{2, 2, 4}, {0.05, 0.25, 1}};}";
  EXPECT_NEAR(shear_on_plate(short_plate) / of_long_plate, 1, 0.015);
  EXPECT_GT(
      shear_on_plate(short_plate, far_field({"Steady profile = false", "Vortex radius = none"})) /
          of_long_plate,
      1.03);
}

TEST(Channels, AnInflowGoesOnUnchangedBesideALayer)
{
  for (const std::string equations : {"low mach", "compressible"})
  {
    const auto pressure = [&](const std::string &profile)
    {
      Simulation simulation(
          poiseuille(equations) + inflow(profile + "; 0") + boundary("walls", {"Faces = ymin"}) +
          Keys{"Initial state/Velocity = ", "End time = 0.5", "Output/Probes = 1, 0.9"});
      simulation.run();
      return simulation.solver->probe_values()[0];
    };
    EXPECT_NEAR(pressure("2*y - y^2"), pressure("if(y < 1, 2*y - y^2, 1)"), 1e-9) << equations;
  }
}

TEST(Channels, AJetIntoStillAirHasABufferOnEverySideAndNoWarning)
{
  const Simulation jet(Keys{"Equations = compressible"} + inflow("0.1*exp(-25*y^2)*min(t, 1); 0") +
                       far_field({"Faces = rest"}));
  EXPECT_EQ(jet.warnings.texts().size(), 0);
  for (const SideFacts &side : jet.solver->facts().outline.sides)
  {
    EXPECT_NEAR(side.buffer + side.width / 2, 12.8 * std::sqrt(M_PI) / 10, 0.3);
    EXPECT_LE(side.cells, 8);
  }
}

TEST(Channels, TheOutputHasTheShearAndTheVorticityOfPoiseuilleFlow)
{
  const Simulation simulation(poiseuille("compressible"));
  EXPECT_NEAR(wall_shear_at(simulation, {{2, 0, 0}}), 0.12, 1e-12);
  EXPECT_NEAR(wall_shear_at(simulation, {{2, 1, 0}}), 0.12, 1e-12);
  EXPECT_NEAR(simulation.solver->forces().at(0), 2 * 4 * 0.12, 1e-12);
  simulation.solver->visit_cells(
      [](const CellFields &cell)
      {
        if (!cell.in_layer)
        {
          EXPECT_NEAR(vorticity(cell, 2)[5][2], 12 * cell.points[5][1] - 6, 1e-11);
        }
      });
}

TEST(Channels, LongRunOfAVortexInShearLeaves)
{
  const std::string g = "0.25*exp(0.5 - (x^2 + y^2)/0.08)";
  const Keys keys = flow_at(FlowSolver::low_mach, 0.2) + inflow("0.3*(1 - y^2); 0") +
                    no_slip_walls + far_field({"Faces = rest"}) +
                    Keys{"Medium/Viscosity = 4e-4", "End time = 15",
                         fmt::format("Initial state/Velocity = 0.3*(1 - y^2) - y*{0}; x*{0}", g)};
  const auto start_with = [&](double end)
  { return Keys{fmt::format("Initial state/Pressure = 2.4e-4*({} - x) - 0.02*({})^2", end, g)}; };
  for (const auto &[length, figure] : {std::pair(1.5, 4.4e-2), std::pair(2.5, 9.6e-3)})
  {
    // The two runs differ by the friction of the longer channel, which is constant.
    const PressureError error = pressure_error(
        keys + outflow_layer(length, 1) + start_with(1),
        continued_to(keys, 5) + outflow_layer(2.5, 1) + start_with(5), 0, -4 * 2.4e-4);
    expect_at_most(error.largest / dip_of(0.05), figure, 0.2);
  }
}

TEST(Channels, APrescribedOutflowSurvivesBackflow)
{
  const std::string g = "0.8*exp(0.5 - (x^2 + y^2)/0.125)";
  for (const std::string equations : {"low mach", "compressible"})
  {
    Simulation simulation(Keys{"Equations = " + equations, "End time = 20",
                               "Medium/Mean flow = 0.1, 0", "Medium/Viscosity = 2e-4",
                               "Mesh/Cells = 10, 10", "Discretization/Degree = 3",
                               fmt::format("Initial state/Velocity = 0.1 - y*{0}; x*{0}", g)} +
                          boundary("outlet", {"Faces = xmax", "Condition = prescribed"}) +
                          far_field({"Faces = rest", "Layer = none"}));
    const double start = simulation.solver->energy();
    simulation.run([&](double)
                   { EXPECT_LT(simulation.solver->energy(), 1.2 * start) << equations; });
    EXPECT_LT(printed(simulation.solver->energy() / start), 0.05) << equations;
  }
}

TEST(Channels, APressureThatDrivesTheFlowInIsNotTakenForBackflow)
{
  const Keys driven = poiseuille("low mach") + exact_pressure +
                      Keys{"Medium/Mean flow = 0, 0", "End time = 2"} +
                      boundary("in", {"Incoming velocity = ", "Incoming pressure = 0.96"});
  const auto [velocity, pressure] =
      poiseuille_errors(driven + far_field({"Condition = prescribed"}));
  EXPECT_LT(std::max(velocity, pressure), 1e-9);
  EXPECT_THAT(warnings(driven), HasSubstr("Give the Flow rate"));
  EXPECT_THAT(warnings(driven + boundary("in", {"Incoming pressure = 0.96*tanh(t)"})),
              HasSubstr("Give the Flow rate"));
  EXPECT_LT(poiseuille_errors(driven + far_field({"Flow rate = 1"})).second, 1e-9);
}

TEST(Channels, TheFlowRateIsWhatTheInflowKeepsBringing)
{
  const auto rate = [](const std::string &factor)
  {
    const Simulation simulation(poiseuille("low mach") + inflow("6*y*(1 - y)*" + factor + "; 0"));
    return simulation.settings
        .boundaries[*simulation.solver->facts().outline.sides[0].boundaries.begin()]
        .flow_rate.at(0);
  };
  EXPECT_NEAR(rate("(1 + 0.5*sin(3*t))"), 1, 1e-12);
  EXPECT_NEAR(rate("(1 + exp(-(t - 8)^2))"), 1, 1e-12);
  EXPECT_NEAR(rate("2*min(t, 1)"), 2, 1e-12);
  EXPECT_NEAR(rate("sin(t)"), 0, 1e-12);

  EXPECT_THAT(warnings(poiseuille("low mach") + far_field({"Flow rate = -1"})),
              HasSubstr("is -1, but 1 must leave"));

  const Keys tee =
      Keys{"Equations = low mach", "Medium/Viscosity = 0.01"} +
      boundary("in",
               {"Faces = ymin", "Condition = prescribed", "Incoming velocity = 0; 0.1*(1 - x^2)"}) +
      boundary("wall", {"Faces = ymax", "Condition = no slip"}) + far_field({"Faces = rest"});
  EXPECT_THAT(warnings(tee), HasSubstr("2 open outlets share the flow rate 0.1333"));
  EXPECT_EQ(warnings(tee + far_field({"Flow rate = 0.1, 0.0333"})), "");
  EXPECT_THAT(warnings(flow_at(FlowSolver::low_mach, 0.2) + far_field({"Flow rate = 1"})),
              HasSubstr("walls enclose no"));
}
} // namespace
} // namespace anechoic::testing
