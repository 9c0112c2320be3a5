// Storti's penalised condition and his slab, as he published them.

// Before deal.II, whose macro Assert would break it.
#include <gmock/gmock.h>

#include "gmsh_meshes.h"
#include "simulation.h"

#include <fmt/format.h>

namespace anechoic::testing::penalized
{
namespace
{
using ::testing::HasSubstr;

Keys condition(double penalty)
{
  return far_field({"Condition = penalized", "Penalty = " + text(penalty)});
}

/// One of the equations, with the wave speed 1.5.
struct Waves
{
  Keys keys;
  std::string scalar;
  double impedance; ///< The pressure or elevation of a wave over its velocity.
  bool has_total_velocity;
};

const Waves sound{{"Medium/Sound speed = 1.5", "Medium/Density = 2"}, "Pressure", 3, false};
const Waves low_mach{sound.keys + Keys{"Equations = low mach"}, "Pressure", 3, true};
const Waves water{{"Equations = shallow water", "Medium/Gravity = 4.5", "Medium/Depth = 0.5"},
                  "Elevation",
                  1. / 3,
                  true};

/// The slab fills a mesh whose ends are too far away to be felt, and its normal is the x axis.
void expect_decay_rates(const Waves &waves, const Keys &method, int dim, double flow)
{
  constexpr double kappa = 1.2;
  constexpr double time = 0.5;
  constexpr double size = 1e-7;
  const auto in_each = [&](const std::string &first, const std::string &others, char separator)
  {
    std::string list = first;
    for (int d = 1; d < dim; ++d)
      list += separator + others;
    return list;
  };
  const double base = waves.has_total_velocity ? flow : 0;
  Simulation simulation(
      waves.keys + method +
      Keys{"Dimension = " + text(dim), "End time = " + text(time),
           "Mesh/Lower corner = " + in_each("-30", "0", ','),
           "Mesh/Upper corner = " + in_each("30", "1", ','),
           "Mesh/Cells = " + in_each("120", "1", ','),
           dim == 2 ? "Mesh/Periodic = y" : "Mesh/Periodic = y, z",
           "Medium/Mean flow = " + in_each(text(flow), "0", ','),
           "Output/Probes = " + in_each("0.2", "0.5", ','),
           fmt::format("Initial state/{} = {}*(cos(x) - sin(x + 1))", waves.scalar,
                       size * waves.impedance),
           "Initial state/Velocity = " +
               in_each(fmt::format("{} + {}*(cos(x) + sin(x + 1))", base, size),
                       text(size) + "*cos(x - 1)", ';')} +
      boundary("a", {"Faces = xmax", "Layer = slab", "Placement = inside", "Width = 60",
                     "Profile = constant", "Strength = " + text(kappa * 60 / 1.5)}) +
      boundary("b", {"Layer = none"}));
  simulation.run();
  const std::vector<double> values = simulation.solver->probe_values();
  const double scalar = values[0] / (size * waves.impedance);
  const double normal = (values[1] - base) / size;
  const double x = 0.2 - flow * time;
  SCOPED_TRACE(waves.keys.back() + ", " + method[0] + ", flow " + text(flow));
  EXPECT_NEAR((normal + scalar) / 2, std::cos(x - 1.5 * time), 1e-3);
  EXPECT_NEAR((normal - scalar) / 2, std::sin(x + 1.5 * time + 1) * std::exp(-2 * kappa * time),
              1e-3);
  for (int d = 1; d < dim; ++d)
    EXPECT_NEAR(values[1 + d] / size, std::cos(x - 1) * std::exp(-kappa * time), 1e-3);
}

TEST(Slab, DampsEnteringSoundAtTwiceItsRateShearAtItsRateAndLeavingSoundNotAtAll)
{
  const Keys collocation{"Discretization/Degree = 5"};
  const Keys elements = finite_elements(4, 0.005);
  for (const Keys &method : {collocation, elements})
    for (const double flow : {0., 0.6, -0.6})
    {
      expect_decay_rates(sound, method, 2, flow);
      expect_decay_rates(water, method, 2, flow);
    }
  expect_decay_rates(low_mach, elements, 2, 0);
  expect_decay_rates(sound, collocation, 3, 0.3);
  expect_decay_rates(low_mach, finite_elements(3, 0.005), 3, 0);
}

// The errors come from an independent prototype with Gauss nodes, which is not part of this
// project. They lie just above the 8.17e-2 of the characteristic condition.
TEST(PenalizedCondition, HasItsErrorOnThePulse)
{
  const Keys quarter = mirrored(2) + Keys{"End time = 3"} + condition(10);
  EXPECT_NEAR(pulse_error(quarter), 8.30e-2, 0.02 * 8.30e-2);
  EXPECT_NEAR(pulse_error(quarter + Keys{"Mesh/Refinements = 1"}), 8.24e-2, 0.02 * 8.24e-2);
  // Continuous elements feel the tangential constraint in a whole cell, and approach that slowly.
  double miss = 0.05 * 8.17e-2;
  for (const int level : {0, 1, 2})
  {
    const double error = pulse_error(quarter + finite_elements(4, 0.025) +
                                     Keys{"Mesh/Refinements = " + text(level)});
    EXPECT_LT(std::abs(error - 8.17e-2), miss);
    miss = std::abs(error - 8.17e-2);
  }
}

TEST(PenalizedCondition, HoldsTheTangentialVelocityToOneOverK)
{
  for (const Keys &method : {Keys{"Discretization/Degree = 3"}, finite_elements(3, 0.02)})
  {
    const auto slip = [&](const Keys &keys)
    {
      Simulation simulation(pulse_benchmark() + mirrored(2) + method + keys +
                            Keys{"End time = 1.1", "Output/Probes = 1, 0.6"});
      simulation.run();
      return printed(std::abs(simulation.solver->probe_values()[2]), keys);
    };
    const double loose = slip(condition(100));
    EXPECT_LT(loose, 0.02 * slip(far_field({"Layer = none"})));
    EXPECT_NEAR(loose / slip(condition(400)), 4, 0.3);
  }
}

/// A pulse from the centre has no tangential velocity, so it cannot tell the two conditions apart.
/// The slab of one method must then give what that of the other does.
TEST(PenalizedCondition, AndTheSlabWorkOnACircleAndASphere)
{
  const Keys circle{"Mesh/Generator = hyper_ball_balanced", "Mesh/Generator arguments = 0, 0 : 1",
                    "Mesh/Refinements = 1", "End time = 2.5"};
  const Keys sphere{"Mesh/Generator = hyper_ball", "Mesh/Generator arguments = 0, 0, 0 : 1 : false",
                    "Mesh/Refinements = 1", "End time = 2", "Discretization/Degree = 4"};
  const Keys slab = outer_layer("slab", 1, {"Profile = linear"}) + condition(3);
  for (const auto &[dim, mesh] : {std::pair{2, circle}, {3, sphere}})
  {
    const double plain = pulse_error(mesh + far_field({"Layer = none"}), dim);
    EXPECT_NEAR(pulse_error(mesh + condition(3), dim) / plain, 1, 0.03);
    EXPECT_LT(pulse_error(mesh + slab, dim), plain);
  }
  const Keys elements = finite_elements(5, 0.0125);
  const Keys off_centre = circle + Keys{"Initial state/Pressure = 2^(-16*((x - 0.3)^2 + y^2))"};
  for (const Keys &keys : {condition(3), slab})
    EXPECT_NEAR(pulse_error(off_centre + keys + elements, 2, {{0.3, 0, 0}}) /
                    pulse_error(off_centre + keys, 2, {{0.3, 0, 0}}),
                1, 0.03);
}

TEST(PenalizedCondition, AndTheSlabNeverGainEnergyFromNoise)
{
  const Keys flow{"Medium/Mean flow = 0.7, -0.5"};
  const Keys round{gmsh_mesh(2, disc + second_order)};
  const Keys slab = outer_layer("slab", 4);
  for (const Keys &method : {Keys{"Discretization/Degree = 3"}, finite_elements(2, 0.1)})
    for (const auto &[dim, keys] : std::vector<std::pair<int, Keys>>{
             {1, condition(50)},
             {2, condition(0.5) + flow},
             {2, condition(10) + flow + round},
             {2, condition(2) + flow + slab},
             {2, condition(2) + round + slab},
             {3, condition(2) + Keys{"Mesh/Cells = 2, 2, 2", "Medium/Mean flow = 0, 0.2, 0.6"}}})
    {
      Simulation simulation(noise(dim) + method + keys +
                            Keys{"End time = 3", "Output/Probe interval = 0.5"});
      std::vector<double> norms;
      simulation.run([&](double) { norms.push_back(simulation.total_norm()); });
      EXPECT_LT(norms.back(), norms[1]);
      EXPECT_TRUE(std::is_sorted(norms.rbegin(), norms.rend())) << method[0] << keys.back();
    }
}

TEST(PenalizedCondition, LetsAWaveInAndOutInEachEquation)
{
  for (const auto &[waves, method] : {std::pair{sound, Keys()},
                                      {sound, finite_elements(5, 0.005)},
                                      {low_mach, finite_elements(5, 0.005)},
                                      {water, Keys()},
                                      {water, finite_elements(5, 0.005)}})
  {
    Simulation simulation(
        waves.keys + method + condition(5) + far_field({"Faces = rest"}) +
        boundary("in", {"Faces = xmin", "Condition = penalized",
                        "Incoming " + waves.scalar + " = 1e-6*sin(3*t)*(1 - exp(-t^3))"}) +
        Keys{"Dimension = 1", "End time = 6", "Output/Probes = 0.5"});
    simulation.run();
    EXPECT_NEAR(1e6 * simulation.solver->probe_values()[0], std::sin(15), 1e-3)
        << waves.keys.back();
  }
}

TEST(PenalizedCondition, IsRefusedWhereItHasNoForm)
{
  EXPECT_THAT(refusal(condition(10) + Keys{"Discretization/Method = finite difference"}),
              HasSubstr("no penalized condition"));
  EXPECT_THAT(refusal(condition(10) + Keys{"Medium/Mean flow = 1.2, 0"}), HasSubstr("slower flow"));
  EXPECT_EQ(warnings_of_check(pulse_benchmark() + far_field({"Condition = penalized"})), "");
}
} // namespace
} // namespace anechoic::testing::penalized
