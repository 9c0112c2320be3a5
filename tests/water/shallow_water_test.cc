#include "assertions.h"
#include "gmsh_meshes.h"
#include "physics/water/water_settings.h"
#include "simulation.h"

#include <gmock/gmock.h>

#include <fmt/format.h>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;

const Keys water{"Equations = shallow water", "Medium/Gravity = 1",
                 "Output/Field interval = never"};
const Keys line = water + Keys{"Dimension = 1"};
const std::string uneven_bed =
    "Medium/Depth = 1 + 0.3*sin(3*x + 1)*cos(2*y) - if(x > 0.25 && y < 0, 0.4, 0)";
const Keys walls = far_field({"Condition = wall"});

Keys hump(double height, const std::string &distance_squared = "x^2 + y^2")
{
  return water +
         Keys{"End time = 6", "Output/Probe interval = 0.1",
              fmt::format("Initial state/Elevation = {}*2^(-16*({}))", height, distance_squared)};
}

double echo(const Keys &keys)
{
  return printed(compare(keys).largest_errors[0]);
}

TEST(ShallowWater, ALakeAtRestStaysAtRest)
{
  const Keys lake = water + Keys{uneven_bed, "End time = 3"};
  const Keys raised = Keys{"Initial state/Elevation = 0.3"} + walls;
  const Keys triangles{gmsh_mesh(2, disc + second_order), "Discretization/Degree = 3"};
  for (const Keys &keys :
       {Keys(), raised, raised + Keys{"Mesh/Periodic = x"}, triangles, triangles + raised,
        far_field({"Layer = al2"}), far_field({"Placement = inside", "Width = 0.5"}),
        raised + finite_elements(3, 0.1)})
  {
    Simulation simulation(lake + keys);
    const double start = simulation.total_norm();
    simulation.run();
    const double level = simulation.settings.initial_state.empty() ? 0 : 0.3;
    EXPECT_LT(simulation.nodal_norm([&](const SmallVector<3> &, double eta, const SmallVector<3> &u)
                                    { return std::pow(eta - level, 2) + dot(u, u); }),
              1e-13)
        << (keys.empty() ? "" : keys.back());
    EXPECT_NEAR(simulation.total_norm(), start, 1e-13);
  }
}

/// The figures come from an independent prototype of the same scheme, which is not part of this
/// project. The first @p n_models belong to the continuous equations of the condition and of ALHC,
/// so no implementation can lower them, and they hold from both sides. The others are upper bounds.
void expect_row(const Keys &keys, const std::array<double, 5> &errors, int n_models = 3)
{
  const Keys grown{"Width = 0.5", "Cells = 2"};
  const std::array<Keys, 5> layers{
      Keys{"Layer = none"}, grown + Keys{"Layer = alhc", "Strength = 0"},
      grown + Keys{"Layer = alhc", "Strength = 1"},
      grown + Keys{"Layer = pml", "Strength = 4", "Frequency shift = 0.05", "PML form = split"},
      grown + Keys{"Layer = pml", "Strength = 4", "Frequency shift = 0.5", "PML form = split"}};
  for (int column = 0; column < 5; ++column)
  {
    SCOPED_TRACE(column);
    const double error =
        echo(Keys{"Comparison/Extension = 3.5", "Discretization/Time step = 0.0125"} + keys +
             far_field(layers[column]));
    if (column < n_models)
      EXPECT_NEAR(error, errors[column], 0.05 * errors[column]);
    else if (errors[column] > 0)
      expect_at_most(error, errors[column], 0.05);
    else
      EXPECT_LE(error, 6.79e-5);
  }
}

TEST(ShallowWater, EachBoundaryHasItsErrorForAHump)
{
  expect_row(hump(1e-3) + mirrored(2), {8.17e-2, 4.22e-2, 5.48e-2, 1.06e-5, 1.29e-4});
  expect_row(hump(1e-2) + mirrored(2), {8.18e-2, 4.23e-2, 5.48e-2, 8.05e-5, 1.18e-4});
  expect_row(hump(0.1) + mirrored(2), {8.22e-2, 4.27e-2, 5.47e-2, 7.98e-4, 8.89e-4});
  expect_row(hump(0.3) + mirrored(2), {8.27e-2, 4.37e-2, 5.46e-2, 2.41e-3, 2.63e-3});
}

TEST(ShallowWater, EachBoundaryHasItsErrorInACurrentAndForARidge)
{
  expect_row(hump(0.3) + boundary("mirror", {"Faces = ymin", "Condition = wall"}) +
                 Keys{"Mesh/Lower corner = -1, 0", "Mesh/Cells = 8, 4", "Medium/Mean flow = 0.5, 0",
                      "Discretization/Time step = " + text(1. / 120)},
             {8.83e-2, 6.12e-2, 6.74e-2, 2.51e-3, 2.71e-3});
  // Riemann invariants do not reflect a ridge. The prototype's 6.79e-5 is the noise of its grid.
  const Keys ridge = hump(0.1, "x^2") + Keys{"Dimension = 1"};
  expect_row(ridge, {0, 0, 3.63e-3, 4.22e-3, 4.33e-3}, 0);
}

const Keys usual_pml =
    far_field({"Layer = pml", "Width = 0.5", "Cells = 2", "Strength = 4", "Frequency shift = 0.5"});

TEST(ShallowWater, ThePmlInRiemannVariablesLetsSteepWavesLeave)
{
  const Keys common =
      usual_pml + Keys{"Comparison/Extension = 3.5", "Discretization/Time step = 0.0125"};
  expect_at_most(echo(hump(0.1) + mirrored(2) + common), 2.51e-4, 0.1);
  expect_at_most(echo(hump(0.3) + mirrored(2) + common), 7.16e-4, 0.1);
  expect_at_most(
      echo(hump(0.3) + common +
           Keys{"Medium/Mean flow = 0.5, 0", "Discretization/Time step = " + text(1. / 120)}),
      8.34e-4, 0.1);
  EXPECT_LT(echo(hump(0.1)), 3e-4);
  const Keys ridge = hump(0.1, "x^2") + Keys{"Mesh/Periodic = y", "Mesh/Cells = 8, 2"} + common;
  EXPECT_LT(echo(ridge), 2.2e-5);
}

TEST(ShallowWater, ABoreLeavesThroughThatPmlAsThroughTheRiemannCondition)
{
  for (const double a : {0.1, 0.3})
  {
    const std::string height = fmt::format("{}*(1 - tanh(10*x))/2", a);
    const double ratio = std::sqrt((2 + a) / (2 + 2 * a));
    const Keys bore =
        water +
        boundary("feed", {"Faces = xmin", "Layer = none", "Incoming elevation = " + text(a),
                          "Incoming velocity = " + text(a * ratio)}) +
        Keys{"Dimension = 1", "End time = 6", "Output/Probes = 0.5",
             "Initial state/Elevation = " + height,
             fmt::format("Initial state/Velocity = {}*{}", ratio, height)};
    // What returns changes the level behind the bore.
    const auto level_error = [&](const Keys &outlet)
    {
      Simulation simulation(bore + outlet);
      simulation.run();
      return printed(std::abs(simulation.solver->probe_values()[0] / a - 1));
    };
    const double of_condition = level_error(far_field({"Layer = none"}));
    EXPECT_LT(level_error(usual_pml), 1.1 * of_condition);
    EXPECT_GT(level_error(usual_pml + far_field({"PML form = split"})), 3 * of_condition);
  }
}

TEST(ShallowWater, EddiesInACurrentKeepTheConservedFormOfThePml)
{
  const auto form = [](const Keys &keys)
  { return *Simulation(water + keys).settings.boundaries[0].pml_form; };
  const Keys current{"Medium/Mean flow = 0.2, 0"};
  EXPECT_EQ(form(current + hump(0.1)), PmlForm::riemann);
  EXPECT_EQ(
      form(current +
           Keys{"Initial state/Velocity = 0.2 - y*exp(-12*(x^2 + y^2)); x*exp(-12*(x^2 + y^2))"}),
      PmlForm::split);
}

TEST(ShallowWater, SmallWavesSeeEveryLayerAsSoundDoesInAnyUnits)
{
  const Keys metres{"Medium/Gravity = 8", "Medium/Depth = 2", "End time = 1.5",
                    "Output/Probe interval = 0.025", "Comparison/Extension = 1"};
  // These are the errors of the pulse benchmark. They belong to the continuous equations of each
  // layer, so they hold from both sides.
  for (const auto &[keys, expected] :
       {std::pair{Keys{"Layer = incoming", "Strength = 2"}, 4.55e-2},
        {{"Layer = al2", "Strength = 2"}, 4.92e-2},
        {{"Layer = perturbative", "Strength = 4", "Relaxation time = 2.5"}, 7.93e-3},
        {{"Layer = pade", "Strength = 2", "Relaxation time = 2.5"}, 9.31e-3}})
    EXPECT_NEAR(echo(hump(1e-5) + mirrored(2) + metres + far_field(keys + Keys{"Width = 0.5"})),
                expected, 0.03 * expected)
        << keys[0];
}

TEST(ShallowWater, ThePmlIsMatchedOverASlopeAndOnACircle)
{
  for (const Keys &keys : {Keys{"Medium/Depth = 0.7 + 0.3*y"},
                           Keys{"Medium/Depth = 0.8 + 0.2*y", "Medium/Mean flow = 0.3, 0"},
                           Keys{gmsh_mesh(2, disc + second_order), "Discretization/Degree = 4",
                                "Comparison/Extension = 0.5"}})
    EXPECT_LT(echo(hump(0.005) + Keys{"End time = 3"} + keys), 2e-3) << keys[0];
}

/// Stoker's solution for g = 1 and a depth of 1 behind the dam, by the depth of its middle state.
struct DamBreak
{
  double middle;
  double speed = 2 * (1 - std::sqrt(middle));
  double ahead = [this]
  {
    double depth = middle;
    for (int halving = 1; halving < 60; ++halving)
      depth += std::ldexp(
          (middle - depth) * std::sqrt((middle + depth) / (2 * middle * depth)) > speed ? middle
                                                                                        : -middle,
          -halving);
    return depth;
  }();
  double bore = speed * middle / (middle - ahead);

  double depth(double xi) const
  {
    return xi > bore ? ahead : std::clamp(std::pow(2 - std::min(xi, 2.), 2) / 9, middle, 1.);
  }

  Keys keys(const std::string &x = "x") const
  {
    return Keys{"Medium/Depth = " + text(ahead),
                fmt::format("Initial state/Elevation = {}*(1 - tanh(1e9*({})))/2", 1 - ahead, x)};
  }

  /// In the mean over the region.
  double error(const Simulation &simulation, double time,
               const SmallVector<3> &direction = {{1, 0, 0}}) const
  {
    const double sum =
        simulation.nodal_norm([&](const SmallVector<3> &x, double eta, const SmallVector<3> &)
                              { return std::abs(eta + ahead - depth(dot(direction, x) / time)); });
    return printed(std::pow(sum / simulation.nodal_norm([](const SmallVector<3> &, double,
                                                           const SmallVector<3> &) { return 1; }),
                            2));
  }
};

TEST(ShallowWater, ADamBreaksAsStokerSaysAndItsBoreLeaves)
{
  // Behind the last two bores the flow is supercritical.
  for (const DamBreak &dam : {DamBreak{0.75}, DamBreak{0.4}, DamBreak{0.25}})
    for (const int degree : {2, 5, 8})
    {
      const auto error_at = [&](double time, int cells)
      {
        Simulation simulation(
            line + dam.keys() +
            boundary("reservoir", {"Faces = xmin", "Incoming elevation = " + text(1 - dam.ahead),
                                   "Incoming velocity = 0"}) +
            far_field({"Faces = rest"}) +
            Keys{"End time = " + text(time), "Mesh/Cells = " + text(cells),
                 "Discretization/Degree = " + text(degree)});
        simulation.run();
        return dam.error(simulation, time);
      };
      const double fine = error_at(0.7, 200);
      EXPECT_LT(fine, 2e-3);
      EXPECT_LT(fine, 0.5 * error_at(0.7, 50));
      EXPECT_LT(error_at(3, 100), 2e-3);
    }
}

TEST(ShallowWater, AnyPenaltyLetsABoreLeaveAndActsOnSmallWavesAsOnSound)
{
  for (const std::string penalty : {"0.5", "8"})
  {
    const Keys open = far_field({"Faces = rest", "Layer = none", "Penalty = " + penalty});
    for (const DamBreak &dam : {DamBreak{0.75}, DamBreak{0.25}})
    {
      Simulation simulation(
          line + dam.keys() + open +
          boundary("reservoir", {"Faces = xmin", "Incoming elevation = " + text(1 - dam.ahead),
                                 "Incoming velocity = 0", "Penalty = " + penalty}) +
          Keys{"End time = 3", "Mesh/Cells = 100"});
      simulation.run();
      EXPECT_LT(printed(dam.error(simulation, 3)), 2e-3) << penalty;
    }
    // On so coarse a mesh, the penalty decides the solution at the boundary.
    const auto at_boundary = [&](const Keys &keys)
    {
      Simulation simulation(keys + Keys{"Discretization/Degree = 2", "End time = 1.2",
                                        "Discretization/Time step = 0.002",
                                        "Output/Probes = 1, 0.3"});
      simulation.run();
      return simulation.solver->probe_values()[0];
    };
    const double expected = at_boundary(pulse_benchmark() + open);
    EXPECT_NEAR(1e7 * at_boundary(hump(1e-7) + open), expected, 1e-6);
    EXPECT_GT(
        std::abs(at_boundary(pulse_benchmark() + open + far_field({"Penalty = 1"})) - expected),
        1e-4);
  }
}

TEST(ShallowWater, ABoreCrossesTrianglesAtItsSpeedAndKeepsItsVolume)
{
  const DamBreak dam{0.5};
  Simulation simulation(
      water + dam.keys("0.8*x + 0.6*y") + walls +
      Keys{gmsh_mesh(2, "Rectangle(1) = {-1, 0, 0, 2, 0.2}; Mesh.MeshSizeMax = 0.06;" + rotated),
           "Discretization/Degree = 4", "End time = 0.8"});
  const double volume = simulation.solver->balances()[0];
  simulation.run();
  EXPECT_LT(dam.error(simulation, 0.8, {{0.8, 0.6, 0}}), 3e-3);
  EXPECT_NEAR(simulation.solver->balances()[0], volume, 1e-13);
}

/// With the discharge and Bernoulli's constant of the state far away.
double steady_elevation(double current, double still)
{
  double depth = still;
  for (int step = 0; step < 30; ++step)
    depth -= (depth - still + current * current * (1 / (depth * depth) - 1) / 2) /
             (1 - current * current / std::pow(depth, 3));
  return depth - still;
}

TEST(ShallowWater, ACurrentSettlesOverABumpBelowAndAboveTheCriticalSpeed)
{
  const Keys weir =
      boundary("in", {"Faces = xmin", "Condition = prescribed", "Incoming velocity = 0.4"}) +
      far_field({"Layer = alhc"});
  const Keys tailwater =
      boundary("out", {"Faces = xmax", "Condition = prescribed"}) + far_field({"Faces = rest"});
  for (const auto &[current, keys] :
       {std::pair{0.4, Keys()},
        {-0.4, far_field({"Layer = al2"})},
        {2., Keys()},
        {-2., Keys()},
        {0.4, weir},
        {0.4, tailwater},
        {0.4, finite_elements(5, 0.1) + Keys{"Discretization/Time scheme = bdf2"} +
                  far_field({"Layer = none"})}})
  {
    Simulation simulation(line + keys +
                          Keys{"Medium/Mean flow = " + text(current),
                               "Medium/Depth = 1 - 0.2*exp(-25*x^2)", "Mesh/Cells = 24",
                               "End time = 60"});
    simulation.run();
    EXPECT_LT(printed(simulation.pressure_error(
                  [u = current](const SmallVector<3> &x)
                  { return steady_elevation(u, 1 - 0.2 * std::exp(-25 * x[0] * x[0])); })),
              1e-5)
        << current;
  }
}

double swell(double t)
{
  return t < 0 ? 0 : 0.05 * std::sin(2 * t) * (1 - std::exp(-t * t * t * t));
}

/// The simple wave that a swell at x = -1 makes: each elevation travels at its own speed.
double simple_wave(double x, double t, double current)
{
  double eta = 0;
  for (int step = 0; step < 100; ++step)
    eta = swell(t - (x + 1) / (current + 3 * std::sqrt(1 + eta) - 2));
  return eta;
}

TEST(ShallowWater, AWaveEntersByEveryMeansAndSteepensAsItShould)
{
  const std::string formula = "0.05*sin(2*t)*(1 - exp(-t^4))";
  std::string record;
  for (int row = 0; row <= 5000; ++row)
    record += fmt::format("{}, {}\n", 1e-3 * row, swell(1e-3 * row));
  const auto error = [](double current, const Keys &entry, const Keys &keys)
  {
    Simulation simulation(
        line + boundary("in", entry + Keys{"Faces = xmin"}) +
        far_field({"Faces = xmax", "Layer = none"}) +
        Keys{"End time = 5", "Mesh/Cells = 16", "Medium/Mean flow = " + text(current)} + keys);
    simulation.run();
    return printed(simulation.pressure_error([&](const SmallVector<3> &x)
                                             { return simple_wave(x[0], 5, current); }));
  };
  const Keys expression{"Incoming elevation = " + formula};
  for (const Keys &entry :
       {expression, expression + Keys{"Layer = pml"}, expression + Keys{"Condition = prescribed"},
        Keys{"Incoming file = " + write_scratch_file("swell.csv", record).string()},
        Keys{"Incoming velocity = 2*sqrt(1 + " + formula + ") - 2"},
        Keys{"Condition = prescribed", "Incoming velocity = 2*sqrt(1 + " + formula + ") - 2"}})
    EXPECT_LT(error(0, entry, {}), 1e-6) << entry.back();
  EXPECT_LT(error(0.3, expression, {}), 1e-6);
  for (const int degree : {2, 3, 4})
  {
    const auto on = [&](int cells)
    {
      return error(0, expression,
                   {"Discretization/Degree = " + text(degree), "Mesh/Cells = " + text(cells),
                    "Discretization/Time step = 0.002"});
    };
    EXPECT_GT(std::log2(on(16) / on(32)), degree + 0.7);
  }
  // The condition of finite elements is linear, so it reflects the square of the wave.
  EXPECT_LT(error(0.3, expression + Keys{"Layer = none"}, finite_elements(4, 0.01)), 1e-3);
}

TEST(ShallowWater, MeasuresTheReflectionOfAStep)
{
  const Keys flume =
      line + boundary("in", {"Faces = xmin", "Incoming amplitude = 1e-5", "Incoming period = 1"}) +
      far_field({"Faces = xmax"}) +
      Keys{"Medium/Depth = if(x < 0.5, 1, 0.25)", "Mesh/Cells = 80", "End time = 12",
           "Output/Probes = -0.5; 0.7; -0.8; -0.65; -0.3"};
  Simulation simulation(flume);
  EXPECT_EQ(*water_of(simulation.settings).reflection_gauges, (std::vector{2, 3, 0, 4}));
  const MeasuredReflection waves = simulation.measure_reflection();
  EXPECT_NEAR(waves.incident, 1e-5, 1e-9);
  EXPECT_NEAR(waves.reflected / waves.incident, 1. / 3, 1e-3);
  EXPECT_THAT(refusal(flume + Keys{"Output/Reflection gauges = 0, 1"}), HasSubstr("not flat"));
  EXPECT_THAT(refusal(flume + Keys{"Output/Reflection gauges = 2, 4"}),
              HasSubstr("tell the two waves apart"));
}

TEST(ShallowWater, FiniteElementsAgreeWithCollocationOverABedAndLetAHumpLeave)
{
  const Keys shoal = hump(0.1, "(x^2 + y^2)/2") +
                     Keys{"Medium/Depth = 1 - 0.4*exp(-30*((x - 0.2)^2 + y^2))", "End time = 0.6",
                          "Output/Probes = 0.3, 0.1; -0.4, 0.5", "Mesh/Cells = 12, 12"};
  for (const Keys &keys :
       {walls, Keys{"Medium/Mean flow = 0.2, 0"} +
                   boundary("banks", {"Faces = ymin, ymax", "Condition = wall"}) +
                   far_field({"Faces = rest"})})
  {
    std::array<std::vector<double>, 2> values;
    for (int method = 0; method < 2; ++method)
    {
      Simulation simulation(shoal + keys + (method == 0 ? Keys() : finite_elements(4, 0.005)));
      simulation.run();
      values[method] = simulation.solver->probe_values();
      values[method].insert(values[method].end(),
                            {simulation.solver->energy(), simulation.solver->balances()[0]});
    }
    EXPECT_THAT(values[1], ::testing::Pointwise(::testing::DoubleNear(2e-4), values[0]));
  }
  const Keys small = hump(1e-3) + mirrored(2) + finite_elements(3, 0.05) +
                     far_field({"Faces = rest"}) + Keys{"End time = 3"};
  EXPECT_LT(echo(small), 0.03 * echo(small + far_field({"Layer = none"})));
}

void expect_noise_to_decay(double end_time)
{
  const std::string random = "0.03*(rand_seed(1 + 0*x) - 0.5)";
  for (const Keys &keys :
       {Keys(), Keys{"Medium/Mean flow = 0.5, 0"}, Keys{"Medium/Mean flow = 0.5, 0.3"},
        Keys{uneven_bed}, far_field({"Layer = alhc"}),
        Keys{gmsh_mesh(2, disc + second_order), "Discretization/Degree = 3"},
        Keys{gmsh_mesh(2, square + rotated), "Discretization/Degree = 3"}})
  {
    Simulation simulation(water + keys +
                          Keys{"Initial state/Elevation = 0.3*2^(-16*(x^2 + y^2)) + " + random,
                               "End time = " + text(end_time), "Output/Probe interval = 10"});
    const double start = simulation.solver->energy();
    simulation.run();
    EXPECT_LT(printed(simulation.solver->energy() / start), 1e-2) << (keys.empty() ? "" : keys[0]);
  }
}

TEST(ShallowWater, NoiseDecays)
{
  expect_noise_to_decay(40);
}

TEST(ShallowWater, NoiseDecaysInALongRun)
{
  expect_noise_to_decay(1000);
}

TEST(ShallowWater, RefusesDryLandAndStopsWhereItAppears)
{
  EXPECT_THAT(refusal(line + Keys{"Medium/Depth = 0.5 - x"}), HasSubstr("dry land"));
  EXPECT_THAT(refusal(line + Keys{"Initial state/Elevation = -2*exp(-9*x^2)"}),
              HasSubstr("below the bed"));
  try
  {
    Simulation(line + Keys{"Initial state/Velocity = 3*tanh(1000*(x - 0.5))", "Mesh/Cells = 40"})
        .run();
    FAIL();
  }
  catch (const Error &error)
  {
    EXPECT_EQ(error.status, ExitStatus::diverged);
    EXPECT_THAT(error.what(), ::testing::ContainsRegex("ran dry at .* near \\(0\\.[45]"));
  }
}

TEST(ShallowWater, RefusesWhatDoesNotFit)
{
  for (const auto &[keys, message] : std::vector<std::pair<Keys, std::string>>{
           {water + Keys{"Initial state/Pressure = 1"}, "elevation"},
           {{"Initial state/Elevation = 1"}, "is for water"},
           {water + Keys{"Dimension = 3"}, "horizontal"},
           {water + Keys{"Source/Force = 1; 0"} + finite_elements(2, 0.1),
            "needs Method = collocation"},
           {water + Keys{uneven_bed} + finite_elements(2, 0.1), "one depth"},
           {water + Keys{uneven_bed} + far_field({"Layer = perturbative"}), "one depth"},
           {water + Keys{"Medium/Mean flow = 0.8, 0.8"} + far_field({"Layer = pml"}),
            "subcritical"}})
    EXPECT_THAT(refusal(keys), HasSubstr(message));
  EXPECT_THAT(warnings({"Medium/Depth = 3"}), HasSubstr("ignored"));
}
} // namespace
} // namespace anechoic::testing
