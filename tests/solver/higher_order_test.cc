// The expected errors come from independent prototypes, which are not part of this project. They
// belong to the continuous equations of Storti's layers and of their Pade form, and are the same in
// collocation and in finite elements. So no implementation can lower them, and they hold from both
// sides.

// Before deal.II, whose macro Assert would break it.
#include <gmock/gmock.h>

#include "simulation.h"

#include "input/far_system.h"

#include <anechoic/absorbers/perturbative.h>
#include <anechoic/equations/tensors.h>

#include <complex>
namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;
using Complex = std::complex<double>;

const Keys no_corner_term{"Corner term = false"};
const Keys relaxed{"Relaxation time = 10"};
const Keys unrelaxed{"Relaxation time = never"};

TEST(HigherOrderLayers, GiveTheErrorsOfTheirModelsInCollocation)
{
  for (const auto &[keys, expected] : std::vector<std::pair<Keys, double>>{
           {outer_layer("perturbative", 2, {"Order = 0"}), 5.99e-2},
           {outer_layer("perturbative", 2, {"Family = al2"}), 4.92e-2},
           {outer_layer("perturbative", 0.5, no_corner_term), 9.39e-3},
           {outer_layer("perturbative", 2, no_corner_term), 4.58e-2},
           {outer_layer("perturbative", 4, relaxed), 7.93e-3},
           {outer_layer("pade", 0.6, unrelaxed), 8.94e-3},
           {outer_layer("pade", 2, unrelaxed), 9.08e-3},
           {outer_layer("pade", 2, unrelaxed + Keys{"Condition = wall"}), 1.28e-2},
           {outer_layer("pade", 2), 9.31e-3},
           {outer_layer("pade", 2, relaxed) + mirrored(2), 9.31e-3}})
    EXPECT_NEAR(pulse_error(keys), expected, 0.03 * expected) << keys.back();
}

TEST(HigherOrderLayers, GiveTheErrorsOfTheirModelsInFiniteElements)
{
  const Keys fine = finite_elements(3, 0.0125) + mirrored(2) + Keys{"Mesh/Refinements = 1"};
  EXPECT_NEAR(pulse_error(fine + outer_layer("pade", 2, relaxed)), 9.30e-3, 0.03 * 9.30e-3);
  EXPECT_NEAR(pulse_error(fine + outer_layer("perturbative", 0.5, no_corner_term)), 9.38e-3,
              0.03 * 9.38e-3);
}

TEST(HigherOrderLayers, OrderOneWithTheCornerTermIsThePml)
{
  for (const auto &[dim, method] : std::vector<std::pair<int, Keys>>{
           {2, {"Discretization/Time step = 0.0125"}},
           {2, finite_elements(3, 0.05)},
           {3, {"Discretization/Degree = 3", "Discretization/Time step = 0.025", "End time = 3"}},
           {3, finite_elements(2, 0.1) + Keys{"Mesh/Cells = 2, 2, 2", "End time = 3"}}})
  {
    // The two differ in how they start from a state that reaches into the layer.
    const Keys common = mirrored(dim) + method +
                        Keys{std::string("Initial state/Pressure = max(0, 0.6 - x^2 - y^2") +
                             (dim == 3 ? " - z^2)^4" : ")^4")};
    std::vector<double> norms;
    for (const Keys &keys :
         {outer_layer("perturbative", 2), outer_layer("pml", 2, {"Frequency shift = 0"})})
    {
      Simulation simulation(pulse_benchmark(dim) + common + keys);
      simulation.run();
      norms.push_back(simulation.total_norm());
    }
    EXPECT_NEAR(norms[0], norms[1], 1e-8 * norms[1]) << method[0];
  }
}

TEST(HigherOrderLayers, PadeFormBeatsAl2InThreeDimensions)
{
  const Keys octant = mirrored(3) + Keys{"Discretization/Degree = 4", "End time = 4"};
  EXPECT_LT(pulse_error(octant + outer_layer("pade", 2), 3),
            0.4 * pulse_error(octant + outer_layer("al2", 2), 3));
}

/// The complex amplitude of q at time 0.25, for P = exp(i k.x) at the start, in a layer across x
/// with sigma = 2 and tau = 3. Its terms are integrated as they are defined, in Fourier space.
template <int dim>
std::vector<Complex> plane_wave_in_layer(const Case &settings, const SmallVector<dim> &k)
{
  const HyperbolicSystem<dim> system = far_system_of<dim>(settings);
  const BoundarySettings &boundary = settings.boundaries[0];
  const SmallMatrix<dim> frame = frame_from_normal(unit_vector<dim>(0));
  const auto terms = perturbative_terms(system, to_tensor(frame[0]),
                                        boundary.family.value_or(PerturbativeFamily::al2),
                                        boundary.order.value_or(0));
  const dealii::FullMatrix<double> flux = system.jacobian(to_tensor(k));
  const double c = settings.medium.sound_speed;
  const Complex i(0, 1);
  SmallVector<dim> tangential = k;
  tangential[0] = 0;

  // q and its two integrals, and then the Pade form's f and the divergence of its g.
  constexpr int n = dim + 1;
  constexpr int f = 3 * n;
  using Unknowns = SmallVector<f + 2, Complex>;
  const auto rate = [&](const Unknowns &z)
  {
    Unknowns result = (-1. / 3) * z;
    for (int row = 0; row < n; ++row)
    {
      result[row] = 0;
      result[n + row] += z[row];
      result[2 * n + row] += z[n + row];
      for (int column = 0; column < n; ++column)
      {
        result[row] -= i * flux(row, column) * z[column];
        for (const auto &[m, matrix] : terms)
        {
          Complex factor = 2 * matrix(row, column);
          int order = 0;
          for (int t = 1; t < dim; ++t)
            for (unsigned int j = 0; j < m[t - 1]; ++j, ++order)
              factor *= i * c * dot(k, frame[t]);
          result[row] -= factor * z[order * n + column];
        }
      }
    }
    if (!boundary.order)
    {
      result[0] -= 2. * z[f];
      for (int d = 1; d < dim; ++d)
        result[dim] -= i * c * k[d] * z[n + d];
      result[f] += c / 2 * z[f + 1];
      result[f + 1] -= c * dot(tangential, tangential) * (z[0] + z[f]);
    }
    return result;
  };

  Unknowns z;
  z[dim] = 1;
  for (int step = 0; step < 2500; ++step)
    z += 1e-4 * rate(z + 0.5e-4 * rate(z));
  return {z.entries.begin(), z.entries.begin() + n};
}

/// The layer fills the mesh, whose ends in x are too far away to be felt. The time is
/// short, since order 2 soon amplifies the shortest waves.
/// @param waves how many fit into the mesh along y and z
template <int dim>
void expect_plane_wave(const Keys &method, const std::array<int, 2> &waves, const Keys &model,
                       const std::string &flow, double tolerance)
{
  const SmallVector<3> k{{0, M_PI * waves[0] / 2, M_PI * waves[1] / 2}};
  const SmallVector<3> probe{{0.1, 0.3, 0.8}};
  const Keys mesh = dim == 2
                        ? Keys{"Mesh/Lower corner = -3000, 0", "Mesh/Upper corner = 3000, 4",
                               "Mesh/Periodic = y", "Output/Probes = 0.1, 0.3"}
                        : Keys{"Mesh/Lower corner = -3000, 0, 0", "Mesh/Upper corner = 3000, 4, 4",
                               "Mesh/Periodic = y, z", "Output/Probes = 0.1, 0.3, 0.8"};
  Simulation simulation(
      Keys{"Dimension = " + text(dim), "End time = 0.25", "Medium/Sound speed = 1.5",
           "Medium/Mean flow = " + flow,
           "Initial state/Pressure = 1.5*cos(" + text(k[1]) + "*y" +
               (dim == 2 ? ")" : " + z*(" + text(k[2]) + "))")} +
      mesh + method +
      boundary("a", Keys{"Faces = xmax", "Placement = inside", "Width = 6000", "Profile = constant",
                         "Strength = 8000", "Relaxation time = 3"} +
                        model) +
      boundary("b", {"Layer = none"}));
  simulation.run();
  SmallVector<dim> wave_vector;
  std::copy_n(k.entries.begin(), dim, wave_vector.entries.begin());
  const std::vector<Complex> amplitudes = plane_wave_in_layer(simulation.settings, wave_vector);
  const std::vector<double> values = simulation.solver->probe_values();
  for (int field = 0; field <= dim; ++field)
    EXPECT_NEAR(field == dim ? values[0] / 1.5 : values[1 + field],
                (amplitudes[field] * std::polar(1., dot(k, probe))).real(), tolerance)
        << method[0] << ", " << model.back() << ", " << model[model.size() / 2] << ", flow "
        << flow;
}

TEST(HigherOrderLayers, DampAPlaneWaveAsTheirEquationsSay)
{
  const Keys pade{"Layer = pade"};
  for (Keys method : {Keys{"Discretization/Degree = 6"}, finite_elements(5, 0.005)})
  {
    method.push_back("Mesh/Cells = 8, 8");
    expect_plane_wave<2>(method, {1, 0}, pade, "0, 0", 1e-4);
    for (const std::string family : {"al1", "al2", "exact slowness"})
      for (const int order : {1, 2})
        expect_plane_wave<2>(
            method, {1, 0},
            {"Layer = perturbative", "Family = " + family, "Order = " + text(order)},
            order == 1 ? "0.5, -0.3" : "-0.5, 0.3", 1e-4);
  }
  for (const auto &[method, waves, tolerance] :
       {std::tuple{Keys{"Discretization/Degree = 6", "Mesh/Cells = 4, 4, 4"}, std::array{1, -1},
                   1e-4},
        {finite_elements(3, 0.025) + Keys{"Mesh/Cells = 4, 1, 16"}, {0, 1}, 3e-3}})
  {
    expect_plane_wave<3>(method, waves, pade, "0, 0, 0", tolerance);
    expect_plane_wave<3>(method, waves, {"Layer = perturbative", "Family = al2", "Order = 2"},
                         "0.7, 0.2, 0", tolerance);
  }
}

/// At the period 1, from the Fourier transforms of a packet and of its echo.
double reflection_of_packet(const Keys &model, double degrees)
{
  const double sine = std::sin(degrees * M_PI / 180);
  Simulation simulation(shipped_case("papers/storti-oblique-packet.prm"),
                        boundary("layer", model) +
                            Keys{"Mesh/Upper corner = 0, " + text(0.5 / sine),
                                 "Boundaries/source/Incoming pressure = exp(-((t - 6)/1.5)^2)*"
                                 "sin(2*pi*t)*cos(2*pi*y*" +
                                     text(sine) + ")"});
  std::array<Complex, 2> sums{};
  simulation.run(
      [&](double t) {
        sums[t < 12 ? 0 : 1] += simulation.solver->probe_values()[0] * std::polar(1., 2 * M_PI * t);
      });
  return printed(std::abs(sums[1] / sums[0]), model);
}

TEST(HigherOrderLayers, ReflectAPacketWithThePowerOfTheAngleThatTheirOrderGives)
{
  // A rate of 4, for which the continuous layers reflect this much at 5 degrees.
  const Keys rate{"Strength = 8"};
  for (const auto &[model, power, at_five] : {std::tuple{Keys{"Order = 0"}, 2, 1.027e-3},
                                              {{"Order = 0", "Family = al1"}, 2, 1.815e-3},
                                              {{"Order = 2"}, 4, 3.899e-6},
                                              {unrelaxed + Keys{"Layer = pade"}, 4, 1.957e-6}})
  {
    const double reflection = reflection_of_packet(rate + model, 5);
    EXPECT_NEAR(reflection, at_five, 0.03 * at_five);
    EXPECT_NEAR(std::log2(reflection_of_packet(rate + model, 10) / reflection), power, 0.1);
  }
  EXPECT_LT(reflection_of_packet(rate + Keys{"Order = 1", "Family = al1"}, 10), 1e-7);
}

TEST(HigherOrderLayers, WarnOfGrowthAndAreNeverAutomatic)
{
  const Keys second_order = outer_layer("perturbative", 2, {"Family = al2", "Order = 2"});
  EXPECT_THAT(warnings(second_order), HasSubstr("ill-posed"));
  EXPECT_THAT(warnings(outer_layer("perturbative", 2) + Keys{"Medium/Mean flow = 0.1, 0"}),
              HasSubstr("mean flow"));
  EXPECT_THAT(warnings(outer_layer("perturbative", 2, no_corner_term)), HasSubstr("corners"));
  for (const int dim : {2, 3})
    for (const Keys &stable :
         {outer_layer("perturbative", 2), outer_layer("pade", 2),
          outer_layer("perturbative", 2, {"Order = 2", "Relaxation time = 0.01"})})
      EXPECT_EQ(warnings(stable + Keys{"Dimension = " + text(dim), "Discretization/Degree = 3"} +
                         far_field({"Target reflection = 0.1"})),
                "");

  for (const Keys &method : {Keys{}, finite_elements(2, 1)})
    for (const std::string flow : {"0, 0", "0.5, 0.3"})
      EXPECT_THAT(
          Simulation(method + Keys{"Medium/Mean flow = " + flow}).settings.boundaries[0].layer,
          ::testing::AllOf(::testing::Not(::testing::IsEmpty()),
                           ::testing::Each(::testing::AnyOf(LayerModel::pml, LayerModel::al2))));
}

TEST(HigherOrderLayers, NameTheCauseWhenTheyDiverge)
{
  const auto message_of = [](const std::string &name, const Keys &keys) -> std::string
  {
    try
    {
      Simulation(shipped_case(name), keys + Keys{"End time = 100"}).run();
    }
    catch (const Error &error)
    {
      EXPECT_EQ(error.status, ExitStatus::diverged);
      return error.what();
    }
    return "It did not diverge.";
  };
  const auto says = [](const std::string &cause)
  {
    return ::testing::AllOf(HasSubstr(cause), ::testing::Not(HasSubstr("Time step")),
                            ::testing::Not(HasSubstr("Frequency shift")));
  };
  const Keys coarse{"Discretization/Degree = 2"};
  EXPECT_THAT(message_of("pulse.prm", outer_layer("perturbative", 2, {"Order = 2"})),
              says("order 2 is ill-posed"));
  EXPECT_THAT(message_of("papers/storti-order-2-water.prm", {}), says("order 2 is ill-posed"));
  EXPECT_THAT(message_of("papers/storti-order-2-low-mach.prm", coarse),
              says("order 2 is ill-posed"));
  EXPECT_THAT(
      message_of("pulse.prm", outer_layer("perturbative", 4) + Keys{"Medium/Mean flow = 0.5, 0.5"}),
      says("unstable in this mean flow"));
}

TEST(HigherOrderLayers, TakeTheDirectFormulaForTheSecondIntegral)
{
  const Keys direct{"Layer = perturbative", "Family = al2", "Order = 2",
                    "Second integral = direct"};
  const Keys bdf2{"Discretization/Time scheme = bdf2"};
  // Both formulas have second order, and so has their difference.
  const auto difference = [&](double step)
  {
    std::vector<double> values;
    for (const std::string formula : {"direct", "nested"})
    {
      Simulation simulation(pulse_benchmark() + mirrored(2) + finite_elements(2, step) + bdf2 +
                            outer_layer("perturbative", 1, direct) +
                            far_field({"Second integral = " + formula}) +
                            Keys{"End time = 1.2", "Output/Probes = 1, 0.3"});
      simulation.run();
      values.push_back(simulation.solver->probe_values()[0]);
    }
    return printed(std::abs(values[0] - values[1]));
  };
  EXPECT_NEAR(std::log2(difference(0.01) / difference(0.005)), 2, 0.3);
  EXPECT_THAT(refusal(far_field(direct)), HasSubstr("backward difference"));
  EXPECT_THAT(refusal(finite_elements(2, 0.1) + bdf2 + far_field(direct + relaxed)),
              HasSubstr("no Relaxation time"));
}

TEST(HigherOrderLayers, AreRefusedWhereTheyHaveNoForm)
{
  EXPECT_THAT(refusal(outer_layer("pade", 2) + Keys{"Medium/Mean flow = 0.1, 0"}),
              HasSubstr("at rest"));
  EXPECT_THAT(refusal(outer_layer("perturbative", 2) + Keys{"Dimension = 1"}), HasSubstr("1D"));
  EXPECT_THAT(refusal(outer_layer("pade, pade, pml, pml", 2)), HasSubstr("do not mix"));
  EXPECT_THAT(refusal(outer_layer("pade", 2) + Keys{"Mesh/Generator = hyper_ball",
                                                    "Mesh/Generator arguments = 0, 0 : 1 : false"}),
              HasSubstr("rectangular"));
  EXPECT_THAT(refusal(boundary("a", {"Faces = xmin", "Layer = perturbative", "Order = 0"}) +
                      boundary("b", {"Layer = perturbative", "Order = 1"})),
              HasSubstr("set it once"));
  EXPECT_THAT(warnings(far_field({"Order = 2"})), HasSubstr("Order: is ignored"));
}
} // namespace
} // namespace anechoic::testing
