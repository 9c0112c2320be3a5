#include "media_cases.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <complex>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;

class MediumTable : public ::testing::TestWithParam<MediumCase>
{
};

TEST_P(MediumTable, HasTheEchoOfThePrototype)
{
  EXPECT_LT(error_against_wider_domain(pulse_benchmark() + GetParam().all_keys()),
            1.5 * GetParam().error);
}

INSTANTIATE_TEST_SUITE_P(, MediumTable, ::testing::ValuesIn(varying_media()),
                         ::testing::PrintToStringParamName());

TEST(VaryingMedium, EchoesWithoutDamping)
{
  EXPECT_GT(error_against_wider_domain(pulse_benchmark() + varying_media()[0].keys +
                                       far_field({"Strength = 0"})),
            3e-2);
}

/// The error of a wave that is given as the initial state, and on all open faces.
double error_of_given_wave(const Keys &keys, const std::string &pressure,
                           const std::string &velocity, const History &exact)
{
  Simulation simulation(Keys{"End time = 2", "Output/Probe interval = 2",
                             "Initial state/Pressure = " + pressure,
                             "Initial state/Velocity = " + velocity} +
                        far_field({"Layer = none", "Incoming pressure = " + pressure,
                                   "Incoming velocity = " + velocity}) +
                        keys);
  return printed(simulation.relative_error(exact), keys);
}

/// A plane wave of wavelength 1 falls from (1, 1) above y = 0 on the medium below.
double fresnel_error(double density, double speed, double degrees, const Keys &keys)
{
  using Complex = std::complex<double>;
  constexpr double omega = 2 * M_PI;
  const double along = omega * std::sin(degrees * M_PI / 180);
  const double above = omega * std::cos(degrees * M_PI / 180);
  const Complex below = std::sqrt(Complex(std::pow(omega / speed, 2) - along * along));
  const Complex reflection = (density * above - below) / (density * above + below);

  // The real part of a exp(i (along x + k y - omega t)).
  const auto wave = [&](Complex a, Complex k)
  {
    return fmt::format("{} * exp({} * y) * cos({} * x + {} * y - {} * t + {})", std::abs(a),
                       -k.imag(), along, k.real(), omega, std::arg(a));
  };
  const auto field = [&](Complex incident, Complex reflected, Complex transmitted)
  {
    return fmt::format("if(y > 0, {} + {}, {})", wave(incident, -above),
                       wave(reflected * reflection, above),
                       wave(transmitted * (1. + reflection), -below));
  };
  const History exact = [&](double t) -> Field
  {
    return [&, t](const SmallVector<3> &x)
    {
      const Complex i(0, 1);
      return std::real(std::exp(i * (along * x[0] - omega * t)) *
                       (x[1] > 0
                            ? std::exp(-i * above * x[1]) + reflection * std::exp(i * above * x[1])
                            : (1. + reflection) * std::exp(-i * below * x[1])));
    };
  };
  return error_of_given_wave(
      medium("if(y > 0, 1, " + text(speed) + ")", "if(y > 0, 1, " + text(density) + ")") + keys,
      field(1, 1, 1),
      field(along / omega, along / omega, along / omega / density) + "; " +
          field(-above / omega, above / omega, -below / omega / density),
      exact);
}

TEST(VaryingMedium, ReflectsAndRefractsAsFresnelFound)
{
  const Keys step{"Discretization/Time step = 0.005"};
  const double coarse = fresnel_error(2, 1.5, 30, step);
  EXPECT_LT(coarse, 1.5 * 4.3e-6);
  EXPECT_LT(
      fresnel_error(2, 1.5, 30, {"Mesh/Refinements = 1", "Discretization/Time step = 0.0025"}),
      coarse / 40);
  EXPECT_LT(fresnel_error(2, 1.5, 60, step), 1.5 * 7.2e-6);
  EXPECT_LT(fresnel_error(833, 4.37, 10, {"Discretization/Time step = " + text(0.25 / 75)}),
            1.5 * 7.9e-6);
}

TEST(VaryingMedium, ReflectsAndRefractsInFiniteElements)
{
  // The velocity is continuous, so a jump in the density costs the high order.
  const Keys elements = finite_elements(3, 0.02) + far_field({"Condition = wall"});
  const Keys briefly{"End time = 0.5", "Output/Probe interval = 0.5"};
  EXPECT_THAT(warnings(elements + medium("", "if(y > 0, 1, 2)")),
              HasSubstr("finite elements keep it continuous"));
  EXPECT_EQ(warnings(elements + medium("if(y > 0, 1, 1.2)", "2 + y")), "");
  EXPECT_LT(fresnel_error(1, 1.5, 30, finite_elements(5, 0.002) + briefly), 2e-4);
  EXPECT_LT(fresnel_error(2, 1.5, 30, finite_elements(5, 0.002) + briefly), 3e-3);
}

/// With s = 1 + y, the potential a(s) exp(i pi x - i omega t) obeys a'' + ((omega - pi s / 4)^2 -
/// pi^2) a = 0. This is the power series of the solution that is level at s = 0.
std::vector<double> couette_series(double omega)
{
  const std::array q{omega * omega - M_PI * M_PI, -omega * M_PI / 2, M_PI * M_PI / 16};
  std::vector<double> a(48);
  a[0] = 1;
  for (int n = 0; n + 2 < static_cast<int>(a.size()); ++n)
    for (int k = 0; k <= std::min(n, 2); ++k)
      a[n + 2] -= q[k] * a[n - k] / ((n + 1) * (n + 2));
  return a;
}

TEST(VaryingMedium, CarriesAModeOfTheCouetteDuct)
{
  const auto slope_at_top = [](double omega)
  {
    double slope = 0;
    const std::vector<double> a = couette_series(omega);
    for (std::size_t n = 1; n < a.size(); ++n)
      slope += static_cast<double>(n) * a[n] * std::pow(2, n - 1);
    return slope;
  };
  std::array bracket{4.3, 4.7};
  for (int i = 0; i < 50; ++i)
  {
    const double middle = (bracket[0] + bracket[1]) / 2;
    bracket[slope_at_top(middle) * slope_at_top(bracket[0]) > 0 ? 0 : 1] = middle;
  }
  const double omega = bracket[0];
  ASSERT_NEAR(omega, 4.4831872, 1e-7);

  const std::vector<double> a = couette_series(omega);
  std::string shape = "(1";
  std::string slope = "(0";
  for (std::size_t n = 2; n < a.size(); ++n)
  {
    shape += fmt::format(" + {} * (1+y)^{}", a[n], n);
    slope += fmt::format(" + {} * (1+y)^{}", static_cast<double>(n) * a[n], n - 1);
  }
  const Keys keys =
      medium("", "", "(1 + y) / 4") + far_field({"Condition = wall"}) +
      Keys{"End time = 2", "Output/Probe interval = 2", "Mesh/Periodic = x",
           fmt::format("Initial state/Pressure = -({} - pi * (1+y) / 4) * sin(pi*x) * {})", omega,
                       shape),
           fmt::format("Initial state/Velocity = -pi * sin(pi*x) * {}); cos(pi*x) * {})", shape,
                       slope)};
  const auto error = [&](int refinements)
  {
    Simulation simulation(keys +
                          Keys{"Mesh/Refinements = " + text(refinements),
                               "Discretization/Time step = " + text(0.005 / (1 + refinements))});
    EXPECT_THAT(simulation.warnings.texts(), ::testing::IsEmpty());
    return printed(simulation.relative_error(
        [&](double t) -> Field
        {
          return [&, t](const SmallVector<3> &x)
          {
            double value = 0;
            for (auto term = a.rbegin(); term != a.rend(); ++term)
              value = value * (1 + x[1]) + *term;
            return -(omega - M_PI * (1 + x[1]) / 4) * std::sin(M_PI * x[0] - omega * t) * value;
          };
        }));
  };
  const double coarse = error(0);
  EXPECT_LT(coarse, 1.5 * 3.1e-7);
  EXPECT_LT(error(1), coarse / 40);
}

/// By Taylor's transform, B in a slow potential flow is B at rest at the time t + Phi, to within
/// M^2.
double taylor_difference(double mach)
{
  constexpr int n_probes = 16;
  constexpr double interval = 0.01;
  const auto angle = [](int probe) { return 2 * M_PI * probe / n_probes; };
  const auto records_in = [&](double flow)
  {
    const std::string z = fmt::format("5 * (t - 1 + {} * x * (1 + 1 / 16 / (x^2 + y^2)))", flow);
    std::string probes = "Output/Probes = 1, 0";
    for (int probe = 1; probe < n_probes; ++probe)
      probes += fmt::format("; {}, {}", std::cos(angle(probe)), std::sin(angle(probe)));
    Simulation simulation(
        Keys{"End time = 4", "Output/Probe interval = " + text(interval), probes,
             "Mesh/Generator = hyper_shell",
             "Mesh/Generator arguments = 0, 0 : 0.25 : 1.5 : 8 : true", "Mesh/Refinements = 2",
             "Medium/Mean flow = " + text(flow) + ", 0",
             fmt::format("Source/Pressure rate = 2^(-((x + 0.5)^2 + (y - 0.5)^2) / 0.15^2) * {0} * "
                         "exp(-({0})^2)",
                         z)} +
        boundary("cylinder", {"Faces = 0", "Condition = wall"}) + thin_pml());
    std::vector<std::vector<double>> records(n_probes);
    simulation.run(
        [&](double)
        {
          const std::vector<double> values = simulation.solver->probe_values();
          for (int probe = 0; probe < n_probes; ++probe)
            records[probe].push_back(
                values[3 * probe] +
                flow * (values[3 * probe + 1] * (1 - std::cos(2 * angle(probe)) / 16) -
                        values[3 * probe + 2] * std::sin(2 * angle(probe)) / 16));
        });
    return records;
  };
  static const auto at_rest = records_in(0);
  const auto moving = records_in(mach);
  double difference = 0;
  double peak = 0;
  for (int probe = 0; probe < n_probes; ++probe)
    for (int i = 20; i < 380; ++i)
    {
      const double later = i + mach * std::cos(angle(probe)) * 17 / 16 / interval;
      const auto j = static_cast<int>(std::lround(later));
      const double s = later - j;
      const std::vector<double> &rest = at_rest[probe];
      const double expected =
          rest[j] * (1 - s * s) + s * (rest[j + 1] * (s + 1) + rest[j - 1] * (s - 1)) / 2;
      difference = std::max(difference, std::abs(moving[probe][i] - expected));
      peak = std::max(peak, std::abs(expected));
    }
  return printed(difference / peak);
}

TEST(PotentialFlow, DelaysSoundAsTaylorsTransformSays)
{
  EXPECT_LT(taylor_difference(0.025), 1.5 * 4.2e-3);
}

TEST(PotentialFlow, DiffersFromTaylorsTransformByTheSquareOfTheMachNumberInALongRun)
{
  EXPECT_NEAR(taylor_difference(0.1) / 6.1e-2, 1, 0.3);
  EXPECT_NEAR(taylor_difference(0.05) / 1.6e-2, 1, 0.3);
}

/// The summary gives the largest Mach number, which theory puts on the body's shoulder.
TEST(PotentialFlow, IsFastestOnTheShoulderOfItsObstacle)
{
  const auto medium_of = [](const Keys &keys)
  {
    return Simulation(keys + boundary("body", {"Faces = 0", "Condition = wall"}) +
                      far_field({"Faces = rest"}))
        .solver->facts()
        .medium.at(0);
  };
  const Keys shell{"Mesh/Generator = hyper_shell", "Mesh/Refinements = 2"};
  EXPECT_THAT(medium_of(shell + Keys{"Mesh/Generator arguments = 3, 1 : 0.5 : 1.5 : 8 : true",
                                     "Medium/Mean flow = 0.15, 0.2"}),
              ::testing::EndsWith("Mach number up to 0.5"));
  EXPECT_THAT(
      medium_of(shell + Keys{"Dimension = 3", "Discretization/Degree = 4", "Mesh/Refinements = 1",
                             "Mesh/Generator arguments = 0, 0, 0 : 0.5 : 1 : 6 : true",
                             "Medium/Mean flow = 0, 0.2, 0"}),
      ::testing::ContainsRegex("Mach number up to 0\\.(299|3|301)$"));
  EXPECT_THAT(refusal(shell + boundary("body", {"Faces = 0", "Condition = wall"}) +
                      far_field({"Faces = rest"}) +
                      Keys{"Mesh/Generator arguments = 0, 0 : 0.5 : 1.5 : 8 : true",
                           "Medium/Mean flow = 0.6, 0"}),
              HasSubstr("the potential flow has the Mach number"));
}

/// The same air passes every section of a bend, whichever end has the Mean flow.
TEST(PotentialFlow, TakesTheMeanFlowAtEitherEndOfABend)
{
  const Keys bend = Keys{gmsh_mesh(2, polygon({{-2, 0},
                                               {0, 0},
                                               {0.5, 0.2},
                                               {0.8, 0.5},
                                               {1, 1},
                                               {1, 3},
                                               {0.5, 3},
                                               {0.5, 1},
                                               {0.35, 0.65},
                                               {0, 0.5},
                                               {-2, 0.5}}) +
                                          cell_size(0.5)),
                         "Medium/Potential flow = true"} +
                    far_field({"Faces = rest"});
  const Keys ends =
      bend + boundary("ends", {"Faces = xmin, ymax"}) + far_field({"Condition = wall"});
  const auto medium_with = [&](const std::string &flow)
  { return Simulation(ends + Keys{"Medium/Mean flow = " + flow}).solver->facts().medium.at(0); };
  for (const char *flow : {"-0.1, 0", "0, 0.1", "0, -0.1"})
    EXPECT_EQ(medium_with(flow), medium_with("0.1, 0")) << flow;
}

/// A pulse meets a medium with three times the impedance, which reflects half of it.
TEST(VaryingMedium, SplitsAPlanePulseByItsImpedance)
{
  const auto pulse = [](double x) { return std::exp(-30 * (x + 1) * (x + 1)); };
  const History exact = [&](double t) -> Field
  {
    return [&, t](const SmallVector<3> &x)
    { return x[0] < 0 ? pulse(x[0] - t) + 0.5 * pulse(-x[0] - t) : 1.5 * pulse(x[0] / 1.5 - t); };
  };
  const std::string shape = "exp(-30 * (x + 1)^2)";
  const Keys common = medium("if(x < 0, 1, 1.5)", "if(x < 0, 1, 2)") +
                      Keys{"End time = 4", "Output/Probe interval = 0.25",
                           "Discretization/Time step = 0.005", "Initial state/Pressure = " + shape};
  const Keys line{"Dimension = 1", "Mesh/Lower corner = -2", "Mesh/Upper corner = 2",
                  "Mesh/Cells = 32", "Initial state/Velocity = " + shape};
  const Keys bar{"Dimension = 3",
                 "Mesh/Lower corner = -2, 0, 0",
                 "Mesh/Upper corner = 2, 0.5, 0.5",
                 "Mesh/Cells = 32, 1, 1",
                 "Mesh/Periodic = y, z",
                 "Initial state/Velocity = " + shape + "; 0; 0"};
  const Keys layer = thin_pml(4, 7);
  for (const Keys &keys : {line, line + layer, bar + layer, line + far_field({"Layer = al2"})})
    EXPECT_LT(printed(Simulation(common + keys).relative_error(exact), keys), 3e-5);
  for (const Keys &keys : {line, line + layer})
    EXPECT_LT(
        printed(Simulation(common + keys + finite_elements(6, 0.001)).relative_error(exact), keys),
        1e-3);
}

/// A force and a pressure rate make the field of a manufactured solution.
TEST(VaryingMedium, TakesSourcesInTheLocalMedium)
{
  // With p = sin(t) cos(pi x) and u = sin(t) sin(pi x) between walls, in rho = 2 + x and c = 1 +
  // x^2.
  const std::string pressure_rate =
      "Source/Pressure rate = cos(t) * cos(pi*x) + (2 + x) * (1 + x^2)^2 * pi * "
      "sin(t) * cos(pi*x)";
  const Keys keys =
      medium("1 + x^2", "2 + x") + far_field({"Condition = wall"}) +
      Keys{"Dimension = 1", "End time = 2", "Output/Probe interval = 0.5",
           "Source/Force = (2 + x) * cos(t) * sin(pi*x) - pi * sin(t) * sin(pi*x)", pressure_rate};
  const History exact = [](double t) -> Field
  { return [t](const SmallVector<3> &x) { return std::sin(t) * std::cos(M_PI * x[0]); }; };
  EXPECT_LT(printed(Simulation(keys).largest_error(exact)), 1e-6);
  EXPECT_LT(printed(Simulation(keys + finite_elements(6, 0.002)).largest_error(exact)), 1e-4);
}

/// The tone's velocity must be that of the medium at the face, or part of it would not enter.
TEST(VaryingMedium, LetsAToneInWithTheLocalImpedance)
{
  const Keys keys =
      medium("if(x < 0, 2, 1)", "if(x < 0, 3, 2)") +
      Keys{"Dimension = 1", "End time = 5", "Output/Probe interval = 5",
           "Initial state/Pressure = 1e-9 * exp(-99 * (x - 0.5)^2)"} +
      boundary("inlet", {"Faces = xmin", "Incoming pressure = sin(2 * t) * (1 - exp(-t^4))"}) +
      far_field({"Faces = rest"});
  // The impedances are 6 and 2, so half of the wave passes.
  const Field exact = [](const SmallVector<3> &x)
  {
    const auto tone = [](double delay) { return std::sin(2 * (5 - delay)); };
    return x[0] < 0 ? tone(0.5 + x[0] / 2) - 0.5 * tone(0.5 - x[0] / 2) : 0.5 * tone(0.5 + x[0]);
  };
  for (const Keys &method : {Keys{}, finite_elements(5, 0.005)})
    for (const Keys &layer : {Keys{}, boundary("inlet", {"Layer = pml", "Cells = 4", "Strength = 7",
                                                         "Frequency shift = 0"})})
    {
      Simulation simulation(keys + method + layer + far_field({"Layer = none"}));
      simulation.run();
      EXPECT_LT(printed(simulation.pressure_error(exact), method + layer), 1e-3);
    }
}

TEST(VaryingMedium, HasAMatchedLayerInFiniteElements)
{
  const Keys keys =
      pulse_benchmark() + finite_elements(3, 0.05) + thin_pml(4) + Keys{"End time = 3"};
  EXPECT_LT(error_against_wider_domain(keys + varying_media()[0].keys + thin_pml(4)),
            1.5 * error_against_wider_domain(keys));
}

const std::string two_regions =
    "Rectangle(1) = {-1, -0.5, 0, 2, 1.5}; Rectangle(2) = {-1, -1, 0, 2, 0.5}; Coherence;"
    "Physical Surface(\"water\", 5) = {1}; Physical Surface(\"sand\", 6) = {2};" +
    cell_size(0.5);

TEST(MediumByRegion, IsTheSameAsByExpression)
{
  const auto probes_of = [](const Keys &keys)
  {
    return metered_run(pulse_benchmark() + thin_pml() + keys +
                       Keys{"End time = 1.5", "Output/Echo meter = false",
                            "Output/Probes = 0.3, -0.8; 0.5, 0.5"})
        .probes;
  };
  for (const char *format : {"", "Mesh.MshFileVersion = 2.2;"})
  {
    const Keys mesh{gmsh_mesh(2, two_regions + format)};
    const std::vector<double> expected =
        probes_of(mesh + medium("if(y < -0.5, 1.5 - y / 9, 1)", "if(y < -0.5, 2, 1)"));
    EXPECT_GT(std::abs(expected[0]), 1e-3);
    EXPECT_THAT(probes_of(mesh + medium("Water: 1; sand: 1.5 - y / 9", "rest: 1; 6: 2")),
                ::testing::Pointwise(::testing::DoubleNear(1e-10), expected));
  }
}

TEST(MediumByRegion, RefusesRegionsThatDoNotFit)
{
  const Keys mesh{gmsh_mesh(2, two_regions)};
  EXPECT_THAT(refusal(mesh + medium("water: 1; mud: 2", "")),
              HasSubstr("no region 'mud'. Use one of 'water', 'sand'"));
  EXPECT_THAT(refusal(mesh + medium("water: 1", "")), HasSubstr("gives no value for the cell at"));
  EXPECT_THAT(refusal(mesh + medium("", "water: 1; 5: 2; rest: 3")), HasSubstr("overlap"));
  EXPECT_THAT(refusal(medium("water: 1; rest: 2", "")), HasSubstr("the mesh has no regions"));
}

TEST(VaryingMedium, RefusesWhatItCannotBe)
{
  const std::vector<std::pair<Keys, std::string>> mistakes{
      {medium("1 + x * t", ""), "must be steady"},
      {medium("", "x"), "must be positive and finite"},
      {medium("1 + z", ""), "Dimension"},
      {medium("", "", "1.2 * exp(-y^2)"), "must be subsonic"},
      {medium("", "", "0.05 * log((1 + y) / 0.1)"), "is not finite at"},
      {Keys{"Medium/Mean flow = 0.5; 0.02 + 0*y"} +
           boundary("ground", {"Faces = ymin", "Condition = wall"}) + far_field({"Faces = rest"}),
       "runs through this wall"},
      {medium("", "", "0.1 + y^2 / 9") + far_field({"Condition = wall"}), "runs through this wall"},
      {medium("2 + x", "") + Keys{"Equations = low mach"}, "only with Equations = acoustics"},
      {medium("2 + x", "") + Keys{"Medium/Viscosity = 0.1"}, "no Viscosity"},
      {medium("2 + x", "") + Keys{"Discretization/Method = finite difference"},
       "need a uniform medium"},
      {medium("", "", "y / 9") + finite_elements(2, 0.1), "must be at rest"},
      {medium("2 + x", "") + far_field({"PML form = split"}), "Use unsplit"}};
  for (const auto &[keys, message] : mistakes)
    EXPECT_THAT(refusal(keys), HasSubstr(message)) << keys[0];
}

TEST(VaryingMedium, WarnsOfAJumpInsideACell)
{
  const Keys pulse = pulse_benchmark();
  EXPECT_THAT(warnings(pulse + medium("if(y < -0.4, 1.5, 1)", "")),
              HasSubstr("jumps by a factor of 1.5 inside a cell"));
  EXPECT_THAT(warnings(pulse + medium("", "2 + tanh(300 * (x - 0.4))")),
              HasSubstr("Medium/Density: jumps"));
  EXPECT_EQ(warnings(pulse + medium("if(y < -0.5, 1.5, 1)", "2 + tanh(8 * (y - 0.4))")), "");
  // The faces only approximate this circle.
  EXPECT_EQ(
      warnings(pulse + medium("if(x^2 + y^2 < 0.25, 1.5, 1)", "") +
               Keys{gmsh_mesh(2, square + "Disk(2) = {0, 0, 0, 0.5}; Coherence;" + second_order)}),
      "");
}

TEST(VaryingMedium, WarnsIfItStillChangesAcrossTheBoundary)
{
  const std::string text = "still changes across the open boundary";
  const Keys slanted = pulse_benchmark() + medium("1 + 0.2 * tanh(2*x + 2*y)", "");
  EXPECT_THAT(warnings(slanted), ::testing::HasSubstr(text));
  EXPECT_EQ(warnings(slanted + far_field({"Target reflection = 1e-2"})), "");
  EXPECT_THAT(warnings(pulse_benchmark() + medium("", "2 + x")),
              ::testing::HasSubstr("Density: " + text));
  // The axes of these cells are oblique to the ends, along which alone the medium changes.
  const Keys strata = pulse_benchmark() + medium("1 + 0.1 * y", "") +
                      Keys{gmsh_mesh(2, "Rectangle(1) = {-1, -1, 0, 2, 2};" + cell_size(0.5))};
  EXPECT_THAT(warnings(strata), ::testing::HasSubstr(text));
  EXPECT_EQ(warnings(strata + far_field({"Faces = rest"}) +
                     boundary("walls", {"Faces = ymin, ymax", "Condition = wall"})),
            "");
}

TEST(VaryingMedium, SaysWhereItsEquationsAreAModel)
{
  const auto says_so = [](const Keys &keys)
  {
    return join(Simulation(pulse_benchmark() + keys).solver->facts().medium, " ")
               .find("5 to 16 %") != std::string::npos;
  };
  EXPECT_TRUE(says_so(medium("", "", "0.2 * tanh(y)")));
  EXPECT_FALSE(says_so(Keys{"Medium/Mean flow = 0.1 * x; -0.1 * y"}));
  EXPECT_THAT(warnings(medium("", "", "0.2 * tanh(y)") +
                       Keys{"Initial state/Velocity = exp(-30 * (x^2 + y^2)); 0"}),
              HasSubstr("vortices stay where they are"));
}
} // namespace
} // namespace anechoic::testing
