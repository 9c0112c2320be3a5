#include "gmsh_meshes.h"
#include "simulation.h"

#include <gtest/gtest.h>

#include <iostream>

namespace anechoic::testing
{
namespace
{
using Point = SmallVector<3>;

History plane_wave(const Point &wave_vector, double frequency)
{
  return [=](double t) -> Field
  { return [=](const Point &x) { return std::sin(dot(wave_vector, x) - frequency * t); }; };
}

/// A unit plane wave along the diagonal of the first @p dim axes, in a flow along x.
struct DiagonalWave
{
  DiagonalWave(int dim, double wave_number, double flow)
  {
    const std::vector<std::string> sums{"x", "x + y", "x + y + z"};
    const double frequency = wave_number * (std::sqrt(dim) + flow);
    const std::string pressure =
        "sin(" + text(wave_number) + "*(" + sums[dim - 1] + ") - " + text(frequency) + "*t)";
    std::string velocity = pressure + "/sqrt(" + text(dim) + ")";
    std::string mean_flow = text(flow);
    Point wave_vector{{wave_number, 0, 0}};
    for (int d = 1; d < dim; ++d)
    {
      velocity += ";" + velocity.substr(0, velocity.find(';'));
      mean_flow += ", 0";
      wave_vector[d] = wave_number;
    }
    initial = {"Dimension = " + text(dim), "Medium/Mean flow = " + mean_flow,
               "Initial state/Pressure = " + pressure, "Initial state/Velocity = " + velocity};
    incoming = far_field({"Incoming pressure = " + pressure, "Incoming velocity = " + velocity});
    exact = plane_wave(wave_vector, frequency);
  }

  Keys initial;
  Keys incoming;
  History exact;
};

/// From the errors on a mesh and on its refinement. The step is so short that space alone counts.
double order_of(const Keys &keys, const History &exact, int degree, int refinements, double step)
{
  std::array<double, 2> errors{};
  for (const int finer : {0, 1})
    errors[finer] = Simulation(keys + Keys{"Discretization/Degree = " + text(degree),
                                           "Mesh/Refinements = " + text(refinements + finer),
                                           "Discretization/Time step = " + text(step),
                                           "End time = 0.3", "Output/Probe interval = 0.1"})
                        .largest_error(exact);
  const double order = std::log2(errors[0] / errors[1]);
  std::cout << "degree " << degree << ": order " << order << ", error " << errors[1] << '\n';
  return order;
}

// Such meshes are swept in tiles of all sizes, and past the cache.
TEST(LargeMesh, CarriesAPlaneWaveToRounding)
{
  const DiagonalWave wave(2, 2 * M_PI, 0.5);
  Simulation simulation(wave.initial +
                        Keys{"Mesh/Cells = 131, 117", "Mesh/Periodic = x, y", "End time = 0.005"});
  simulation.run();
  EXPECT_LT(printed(simulation.pressure_error(wave.exact(0.005))), 1e-10);
}

TEST(Convergence, HasOrderDegreePlusOneOnPeriodicBoxes)
{
  for (int degree = 1; degree <= 8; ++degree)
    for (const double flow : {0., 0.5})
    {
      const DiagonalWave line(1, 2 * M_PI, flow);
      const DiagonalWave plane(2, 2 * M_PI, flow);
      const int refinements = degree < 3 ? 3 : degree < 6 ? 1 : 0;
      EXPECT_NEAR(
          order_of(line.initial + Keys{"Mesh/Periodic = x"}, line.exact, degree, refinements, 2e-4),
          degree + 1, 0.3);
      EXPECT_NEAR(order_of(plane.initial + Keys{"Mesh/Periodic = x, y"}, plane.exact, degree,
                           refinements, degree < 5 ? 2e-3 : 2e-4),
                  degree + 1, 0.3);
    }
  const DiagonalWave space(3, M_PI, 0);
  EXPECT_NEAR(order_of(space.initial + Keys{"Mesh/Periodic = x, y, z"}, space.exact, 3, 0, 4e-3), 4,
              0.3);
}

TEST(Convergence, HasOrderDegreePlusOneOnCurvedCellsWithBoundaryData)
{
  const Keys no_layer = far_field({"Layer = none"});
  const std::string triangles = gmsh_mesh(2, disc + second_order);
  for (const int degree : {2, 3, 4})
    for (const double flow : {0., 0.5})
    {
      const DiagonalWave wave(2, 4, flow);
      EXPECT_NEAR(order_of(wave.initial + wave.incoming + no_layer + Keys{triangles}, wave.exact,
                           degree, 1, degree < 4 ? 2e-3 : 4e-4),
                  degree + 1, 0.3);
    }
  const DiagonalWave wave(3, 1, 0.5);
  EXPECT_NEAR(order_of(wave.initial + wave.incoming + no_layer + Keys{gmsh_mesh(3, cube)},
                       wave.exact, 3, 1, 5e-3),
              4, 0.3);
}

TEST(Convergence, HasOrderFourInTime)
{
  const DiagonalWave wave(1, M_PI, 0);
  const auto error = [&](double step)
  {
    return Simulation(wave.initial + Keys{"Mesh/Periodic = x", "Discretization/Degree = 8",
                                          "Discretization/Time step = " + text(step)})
        .largest_error(wave.exact);
  };
  EXPECT_NEAR(std::log2(error(0.02) / error(0.01)), 4, 0.1);
}

TEST(Periodicity, JoinsUnstructuredAndSingleCellMeshes)
{
  const DiagonalWave wave(2, M_PI, 0.5);
  const std::string periodic_square = square + "Periodic Curve{2} = {4} Translate{2, 0, 0};"
                                               "Periodic Curve{3} = {1} Translate{0, 2, 0};";
  const Keys keys = wave.initial + Keys{"Mesh/Periodic = x, y", "End time = 2"};
  EXPECT_LT(Simulation(keys + Keys{gmsh_mesh(2, periodic_square)}).largest_error(wave.exact), 1e-5);
  EXPECT_LT(Simulation(keys + Keys{"Mesh/Cells = 1, 3", "Discretization/Degree = 8"})
                .largest_error(wave.exact),
            1e-3);
}

/// Periodic in x, with a uniform ALHC layer of sigma = 0.8 over the whole of a strip.
std::vector<std::array<double, 3>> uniformly_damped(const std::string &initial_pressure,
                                                    double flow)
{
  Simulation simulation(
      Keys{"Mesh/Upper corner = 1, 0", "Mesh/Cells = 16, 1", "Mesh/Periodic = x", "End time = 2",
           "Discretization/Degree = 7", "Discretization/Time step = 5e-4", "Medium/Sound speed = 2",
           "Medium/Density = 3", "Medium/Mean flow = " + text(flow) + ", 0",
           "Output/Probes = 0.3, -0.5", "Initial state/Pressure = " + initial_pressure} +
      boundary("top", {"Faces = ymax", "Condition = wall"}) +
      boundary("bottom", {"Condition = wall", "Layer = alhc", "Placement = inside", "Width = 1",
                          "Profile = constant", "Strength = 0.4"}));
  std::vector<std::array<double, 3>> rows;
  simulation.run(
      [&](double time)
      {
        const std::vector<double> values = simulation.solver->probe_values();
        rows.push_back({time, values[0], values[1]});
      });
  EXPECT_GT(rows.size(), 100U);
  return rows;
}

TEST(AlhcLayer, DampsAnOffsetAndAStandingWaveExactly)
{
  for (const double flow : {0., 0.7, -3.})
  {
    for (const auto &[t, p, u] : uniformly_damped("1", flow))
    {
      ASSERT_NEAR(p, std::exp(-0.8 * t), 1e-11);
      ASSERT_NEAR(u, 0, 1e-12);
    }
    for (const auto &[t, p, u] : uniformly_damped("cos(pi*x)", flow))
    {
      const double phase = M_PI * (0.3 - flow * t);
      ASSERT_NEAR(p, std::exp(-0.8 * t) * std::cos(phase) * std::cos(2 * M_PI * t), 1e-8);
      ASSERT_NEAR(u, std::exp(-0.8 * t) * std::sin(phase) * std::sin(2 * M_PI * t) / 6, 1e-8);
    }
  }
}

/// The largest change of any field outside the layers from this uniform state, up to t = 1.
double drift_from(int dim, double pressure, double velocity_x, const Keys &keys)
{
  const std::string velocity = text(velocity_x) + std::string("; 0; 0").substr(0, 3 * dim - 3);
  Simulation simulation(Keys{"Dimension = " + text(dim), "Discretization/Degree = 3",
                             "Initial state/Pressure = " + text(pressure),
                             "Initial state/Velocity = " + velocity} +
                        keys);
  simulation.run();
  double drift = 0;
  simulation.solver->visit_cells(
      [&](const CellFields &cell)
      {
        for (std::size_t node = 0; node < cell.points.size() && !cell.in_layer; ++node)
          drift = std::max({drift, std::abs(cell.scalar[node] - pressure),
                            norm(cell.velocity[node] - Point{{velocity_x, 0, 0}})});
      });
  return drift;
}

TEST(UniformFlow, StaysUniformWithEveryCondition)
{
  const Keys both = far_field({"Incoming pressure = 2", "Incoming velocity = 0.3; 0"});
  const Keys flow{"Medium/Mean flow = 0.4, 0"};
  const Keys walls = boundary("walls", {"Faces = ymin, ymax", "Condition = wall"});
  const Keys prescribed = far_field({"Condition = prescribed"});
  const Keys triangles{gmsh_mesh(2, square)};
  const Keys curved{gmsh_mesh(2, disc + second_order)};
  std::vector<Keys> cases{curved + flow + both + prescribed,
                          curved + flow + both + far_field({"Layer = none", "Penalty = 7"}),
                          curved + both,
                          curved + prescribed + far_field({"Incoming pressure = 2"}),
                          curved + prescribed + far_field({"Incoming velocity = 0.3; 0"}),
                          flow + walls + Keys{"Mesh/Periodic = x"},
                          both + Keys{"Medium/Mean flow = 0.4, -0.3"}};
  for (const char *kind : {"none", "incoming", "alhc", "al2", "pml"})
    cases.push_back(triangles + flow + walls + both + far_field({std::string("Layer = ") + kind}));
  for (const Keys &keys : cases)
    EXPECT_LT(drift_from(2, 2, 0.3, keys), 1e-12) << keys.back();

  EXPECT_LT(
      drift_from(3, 2, 0.3,
                 Keys{gmsh_mesh(3, ball + second_order), "Medium/Mean flow = 0.4, 0.2, -0.1"} +
                     far_field({"Layer = none", "Incoming pressure = 2",
                                "Incoming velocity = 0.3; 0; 0"})),
      1e-12);
  EXPECT_EQ(drift_from(2, 0, 0, flow), 0);
}

TEST(Sources, DriveAManufacturedSolution)
{
  // p = sin(pi x) sin(t) and u = sin(pi x - t), with rho = 2 and c = 3. The formulas have
  // separable terms and others.
  Simulation simulation({"Dimension = 1", "Mesh/Periodic = x", "Discretization/Degree = 8",
                         "Medium/Density = 2", "Medium/Sound speed = 3",
                         "Discretization/Time step = 1e-3", "Initial state/Velocity = sin(pi*x)",
                         "Source/Pressure rate = sin(pi*x)*cos(t) + 18*pi*cos(pi*x - t)",
                         "Source/Force = -2*cos(pi*x - t) + pi*cos(pi*x)*sin(t)"});
  EXPECT_LT(simulation.largest_error(
                [](double t) -> Field
                { return [=](const Point &x) { return std::sin(M_PI * x[0]) * std::sin(t); }; }),
            1e-8);
}

TEST(Energy, IsThatOfTheRegionInTheUsersUnits)
{
  const Simulation simulation({"Medium/Density = 1.2", "Medium/Sound speed = 343",
                               "Initial state/Pressure = 100*x",
                               "Initial state/Velocity = 0.1; y"});
  const double potential = 1e4 * (4. / 3) / (2 * 1.2 * 343 * 343);
  const double kinetic = 1.2 / 2 * (0.01 * 4 + 4. / 3);
  EXPECT_NEAR(simulation.solver->energy(), potential + kinetic, 1e-13);
}

TEST(Probes, InterpolateAnywhereInTheMesh)
{
  const Simulation simulation({gmsh_mesh(2, disc + second_order),
                               "Initial state/Pressure = x*y + 2", "Initial state/Velocity = x; -y",
                               "Output/Probes = 0.3, -0.2; 1, 0; -0.6, 0.8"});
  const std::vector<double> expected{1.94, 0.3, 0.2, 2, 1, 0, 1.52, -0.6, -0.8};
  const std::vector<double> values = simulation.solver->probe_values();
  ASSERT_EQ(values.size(), expected.size());
  for (std::size_t i = 0; i < values.size(); ++i)
    EXPECT_NEAR(values[i], expected[i], 1e-12);
  EXPECT_NE(refusal({"Output/Probes = 1.01, 0"}).find("outside the mesh"), std::string::npos);
}
} // namespace
} // namespace anechoic::testing
