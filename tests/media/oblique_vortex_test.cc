#include "media_cases.h"

#include <gmock/gmock.h>

namespace anechoic::testing
{
namespace
{
const std::string gaussian = "2^(-16 * (x^2 + y^2))";
const double decay = 16 * std::log(2.);

/// The pressure and the velocity at a point that moves with the flow.
using Solution = std::function<AcousticState<2>(const SmallVector<2> &, double time)>;

/// The pulse's pressure and radial velocity, and the integral that a kick adds to those.
std::array<double, 3> hankel_integrals(double r, double time)
{
  constexpr int n = 400;
  const double step = std::sqrt(4 * decay * 25) / n;
  std::array<double, 3> sums{};
  for (int i = 1; i < n; ++i)
  {
    const double k = i * step;
    const double weight = step * k / (2 * decay) * std::exp(-k * k / (4 * decay));
    sums[0] += weight * std::cos(k * time) * j0(k * r);
    sums[1] += weight * std::sin(k * time) * j1(k * r);
    sums[2] += weight * (1 - std::cos(k * time)) * jn(2, k * r);
  }
  // These are the first two corrections of Euler and Maclaurin at k = 0.
  sums[0] += step * step / (24 * decay) * (1 + step * step / 40 * (time * time + r * r / 2) * 2);
  return sums;
}

AcousticState<2> sound(const SmallVector<2> &x, double time)
{
  const auto [pressure, speed, unused] = hankel_integrals(norm(x), time);
  const double angle = std::atan2(x[1], x[0]);
  return {{speed * std::cos(angle), speed * std::sin(angle), pressure}};
}

AcousticState<2> vortex(const SmallVector<2> &x, double /*time*/)
{
  return 4 * std::exp(-decay * dot(x, x)) * AcousticState<2>{{-x[1], x[0], 0}};
}

AcousticState<2> kick(const SmallVector<2> &x, double time)
{
  const auto [pressure, speed, rest] = hankel_integrals(norm(x), time);
  const double angle = std::atan2(x[1], x[0]);
  return {{(std::exp(-decay * dot(x, x)) + pressure + rest * std::cos(2 * angle)) / 2,
           rest * std::sin(2 * angle) / 2, speed * std::cos(angle)}};
}

const Keys vortex_keys{"Initial state/Velocity = -4 * y * " + gaussian + "; 4 * x * " + gaussian};
const Keys kick_keys{"Initial state/Velocity = " + gaussian + "; 0"};
/// A faint vortex makes the solver carry the velocity.
const Keys sound_keys{"Initial state/Pressure = " + gaussian,
                      "Initial state/Velocity = 1e-9 * " + gaussian + "; 0"};

/// The largest errors of the pressure and of the velocity, over the initial norm.
std::array<double, 2> errors_of(const Keys &keys, const SmallVector<2> &flow, const Solution &exact)
{
  Simulation simulation(Keys{"End time = 6", "Output/Probe interval = 0.4",
                             "Medium/Mean flow = " + text(flow[0]) + ", " + text(flow[1])} +
                        keys);
  const double size = simulation.nodal_norm(
      [](const SmallVector<3> &, double p, const SmallVector<3> &u) { return p * p + dot(u, u); });
  std::array<double, 2> errors{};
  simulation.run(
      [&](double time)
      {
        std::vector<AcousticState<2>> differences;
        const auto of_pressure = [&](const SmallVector<3> &x, double p, const SmallVector<3> &u)
        {
          differences.push_back(exact(SmallVector<2>{{x[0], x[1]}} - time * flow, time) -
                                AcousticState<2>{{u[0], u[1], p}});
          return std::pow(differences.back()[2], 2);
        };
        errors[0] = std::max(errors[0], simulation.nodal_norm(of_pressure) / size);
        auto next = differences.begin();
        const auto of_velocity = [&](const SmallVector<3> &, double, const SmallVector<3> &)
        {
          const AcousticState<2> &difference = *next++;
          return difference[0] * difference[0] + difference[1] * difference[1];
        };
        errors[1] = std::max(errors[1], simulation.nodal_norm(of_velocity) / size);
      });
  return {printed(errors[0], keys), printed(errors[1])};
}

void expect_errors(const std::array<double, 2> &errors, double of_pressure, double of_velocity)
{
  EXPECT_LT(errors[0], 1.5 * of_pressure);
  EXPECT_LT(errors[1], 1.5 * of_velocity);
}

TEST(ObliqueFlow, LetsSoundAndVorticesOutOfABox)
{
  expect_errors(errors_of(sound_keys + thin_pml(), {{0.5, 0.3}}, sound), 4.6e-5, 1.4e-4);
  expect_errors(errors_of(vortex_keys + thin_pml(), {{0.5, 0.3}}, vortex), 9.8e-6, 1.9e-4);
  expect_errors(errors_of(kick_keys + thin_pml(), {{0.5, 0.3}}, kick), 3.6e-5, 1.3e-4);
}

TEST(ObliqueFlow, GivesBothFieldsOfSoundAloneWithOneSystem)
{
  expect_errors(errors_of(Keys{sound_keys[0]} + thin_pml(), {{0.5, 0.3}}, sound), 4.6e-5, 5.2e-5);
}

TEST(ObliqueFlow, HasTheErrorsOfThePrototypeInALongRun)
{
  expect_errors(errors_of(sound_keys + thin_pml(), {{0.3, -0.8}}, sound), 4.8e-5, 9.4e-5);
  expect_errors(errors_of(vortex_keys + thin_pml(), {{0.3, -0.8}}, vortex), 9.9e-6, 1.9e-4);
  expect_errors(errors_of(kick_keys + thin_pml(), {{0.3, -0.8}}, kick), 3.6e-5, 7.9e-5);
  const Keys fine = thin_pml(4) + Keys{"Mesh/Refinements = 1"};
  expect_errors(errors_of(sound_keys + fine, {{0.5, 0.3}}, sound), 2.3e-6, 3e-6);
  expect_errors(errors_of(vortex_keys + fine, {{0.5, 0.3}}, vortex), 6.6e-7, 2.3e-5);
  expect_errors(errors_of(kick_keys + fine, {{0.5, 0.3}}, kick), 1.8e-6, 3.8e-6);
}

TEST(ObliqueFlow, MeetsItsTargetWithAVortexOnAnyShape)
{
  const Keys target = kick_keys + far_field({"Target reflection = 1e-4"}) +
                      Keys{"End time = 4", "Discretization/Degree = 6"};
  for (const Keys &mesh :
       {Keys{}, Keys{gmsh_mesh(2, tilted_ellipse + second_order + cell_size(0.6))},
        Keys{gmsh_mesh(2, hexagon + cell_size(0.6))}})
    EXPECT_THAT(errors_of(target + mesh, {{0.5, 0.3}}, kick), ::testing::Each(::testing::Lt(1e-4)));
}

/// The flow enters some of the layers upstream from the side, unless their neighbours join them.
TEST(ObliqueFlow, GivesTheVelocityInABallAsWellAsThePressure)
{
  const std::vector<double> errors =
      compare(Keys{"Dimension = 3", "End time = 2", "Output/Probe interval = 0.25",
                   "Discretization/Degree = 4", "Comparison/Extension = 0.4",
                   "Mesh/Generator = hyper_ball", "Mesh/Generator arguments = 0, 0, 0 : 1 : false",
                   "Mesh/Refinements = 1", "Medium/Mean flow = 0.5, 0.3, 0.2",
                   "Initial state/Velocity = exp(-8 * (x^2 + y^2 + z^2)); 0; 0"} +
              thin_pml(3) + far_field({"Width = 1.2"}))
          .largest_errors;
  ASSERT_EQ(errors.size(), 4U);
  EXPECT_LT(printed(errors[0]), 5e-3);
  EXPECT_LT(printed(*std::max_element(errors.begin() + 1, errors.end())), 4 * errors[0]);
}

/// A force across the flow leaves a wake of vorticity. The transported form solves the linearised
/// Euler equations themselves, and has no echo yet.
TEST(ObliqueFlow, TakesAForceAsTheEulerEquationsDo)
{
  const Keys keys = thin_pml() + Keys{"End time = 1.2",
                                      "Medium/Mean flow = 0.5, 0.3",
                                      "Output/Echo meter = false",
                                      "Output/Probes = 0.2, 0.1; 0, -0.4",
                                      "Source/Force = 0; " + gaussian + " * (1 - exp(-4 * t^4))",
                                      "Mesh/Lower corner = -1.5, -1.5",
                                      "Mesh/Upper corner = 1.5, 1.5",
                                      "Mesh/Cells = 12, 12"};
  const std::vector<double> expected =
      metered_run(keys + far_field({"PML form = transported"})).probes;
  EXPECT_GT(expected[2], 0.1);
  EXPECT_THAT(metered_run(keys + far_field({"PML form = unsplit"})).probes,
              ::testing::Pointwise(::testing::DoubleNear(5e-5), expected));
}

TEST(ObliqueFlow, LeavesAGustToTheTransportedForm)
{
  const Keys gust =
      Keys{"Medium/Mean flow = 0.5, 0.3"} +
      far_field({"Incoming velocity = 0; exp(-9 * (x - 0.5 * t + 2)^2)", "Incoming pressure = 0"});
  EXPECT_EQ(Simulation(gust).settings.boundaries[0].pml_form, PmlForm::transported);
  EXPECT_THAT(warnings(gust + Keys{gmsh_mesh(2, disc)}),
              ::testing::HasSubstr("both vortices and an incoming wave"));
}

TEST(ObliqueFlow, LetsAKickOutOfASlabIn3D)
{
  const Keys slab{"Dimension = 3",
                  "Mesh/Lower corner = -1, -1, 0",
                  "Mesh/Upper corner = 1, 1, 1",
                  "Mesh/Cells = 8, 8, 1",
                  "Mesh/Periodic = z",
                  "Medium/Mean flow = 0.5, 0.3, 0.2",
                  "End time = 2.4",
                  "Initial state/Velocity = " + gaussian + "; 0; 0"};
  // The flux of a layer in 3D is less accurate, by up to a factor of five in the prototype.
  expect_errors(errors_of(slab + thin_pml(), {{0.5, 0.3}}, kick), 3.6e-5, 3 * 1.3e-4);
}
} // namespace
} // namespace anechoic::testing
