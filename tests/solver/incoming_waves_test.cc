#include "simulation.h"

#include <anechoic/absorbers/tuning.h>

#include <gtest/gtest.h>

#include <complex>
#include <iostream>

namespace anechoic::testing
{
namespace
{
using Complex = std::complex<double>;

using Point = SmallVector<3>;

double signal(double t)
{
  return std::exp(-16 * (t - 1.25) * (t - 1.25));
}
const std::string signal_formula = "exp(-16*(t - 1.25)^2)";

/// A signal enters a duct on [0, 2] at x = 0. Returns the largest error up to t = 6.5.
double duct_error(const Keys &inlet, const Keys &outlet, double flow,
                  const std::function<double(double, double)> &exact, const Keys &more = {})
{
  return Simulation(Keys{"Dimension = 1", "Mesh/Lower corner = 0", "Mesh/Upper corner = 2",
                         "Mesh/Cells = 16", "Discretization/Time step = 0.002", "End time = 6.5",
                         "Medium/Density = 2", "Medium/Mean flow = " + text(flow)} +
                    boundary("inlet", Keys{"Faces = xmin"} + inlet) + boundary("outlet", outlet) +
                    more)
      .largest_error([&](double t) -> Field
                     { return [&, t](const Point &x) { return exact(x[0], t); }; });
}

TEST(IncomingWave, PassesEveryLayerUndampedWhileItsEchoLeaves)
{
  const auto with_echo = [](double x, double t) { return signal(t - x) + signal(t - 4 + x); };
  for (const char *layer : {"none", "incoming", "alhc", "al2", "pml"})
    for (const std::string &wave :
         {"Incoming pressure = " + signal_formula, "Incoming velocity = 0.5*" + signal_formula})
      EXPECT_LT(
          duct_error({wave, std::string("Layer = ") + layer}, {"Condition = wall"}, 0, with_echo),
          2e-5)
          << layer;
}

TEST(IncomingWave, RidesOnTheFlow)
{
  for (const double flow : {0.5, -0.4, 1.5})
    EXPECT_LT(duct_error({"Incoming pressure = " + signal_formula}, {"Faces = rest"}, flow,
                         [&](double x, double t) { return signal(t - x / (1 + flow)); }),
              1e-4)
        << flow;
}

TEST(IncomingWave, ComesFromATableAndThroughALayerInsideTheMesh)
{
  std::string table = "time,pressure\n";
  for (int row = 0; row <= 7000; ++row)
    table += text(row * 1e-3) + "," + text(signal(row * 1e-3)) + "\n";
  const std::string file = "Incoming file = " + write_scratch_file("signal.csv", table).string();
  EXPECT_LT(
      duct_error({file}, {"Faces = rest"}, 0, [](double x, double t) { return signal(t - x); }),
      2e-5);
  EXPECT_LT(duct_error({file, "Placement = inside", "Width = 0.5"}, {"Faces = rest"}, 0,
                       [](double x, double t) { return signal(t - x + 0.5); }),
            2e-5);
}

TEST(StrengthForReflection, IsWhatEachLayerReturnsFromAReflectingBack)
{
  for (const auto &[layer, model] : {std::pair{"incoming", LayerModel::incoming},
                                     {"alhc", LayerModel::alhc},
                                     {"al2", LayerModel::al2},
                                     {"pml", LayerModel::pml}})
    for (const double flow : {0., 0.5})
    {
      // The back releases the pressure, so the echo is the signal inverted, and shrunk to 1 %.
      const Keys outlet{"Condition = prescribed", std::string("Layer = ") + layer, "Width = 0.5",
                        "Strength = " + text(strength_for_reflection(0.01, model, flow)),
                        "Frequency shift = 0"};
      const auto with_echo = [&](double x, double t)
      {
        return signal(t - x / (1 + flow)) -
               0.01 * signal(t - 2.5 / (1 + flow) - (2.5 - x) / (1 - flow));
      };
      EXPECT_LT(duct_error({"Incoming pressure = " + signal_formula}, outlet, flow, with_echo),
                2e-5)
          << layer << ", " << flow;
    }
}

TEST(PrescribedCondition, ImposesItsFieldAndReflects)
{
  const Keys wall{"Condition = wall"};
  const Keys release{"Condition = prescribed"};
  const auto echoes = [](double at_outlet, double at_inlet)
  {
    return [=](double x, double t)
    {
      return signal(t - x) + at_outlet * signal(t - 4 + x) +
             at_outlet * at_inlet * signal(t - 4 - x) + at_inlet * signal(t - 8 + x);
    };
  };
  EXPECT_LT(
      duct_error(release + Keys{"Incoming pressure = " + signal_formula}, wall, 0, echoes(1, -1)),
      2e-5);
  EXPECT_LT(duct_error(release + Keys{"Incoming velocity = 0.5*" + signal_formula}, release, 0,
                       echoes(-1, 1)),
            2e-5);
}

TEST(IncomingWave, TheShippedToneCrossesItsDuct)
{
  Simulation simulation(shipped_case("duct.prm"), {});
  double error = 0;
  simulation.run(
      [&](double t)
      {
        const std::vector<double> values = simulation.solver->probe_values();
        // By then the kink at the front of the tone has left.
        for (int probe = 0; probe < 3 && t > 0.015; ++probe)
        {
          const double exact = std::sin(2 * M_PI * 500 * (t - (0.5 + probe) / 343));
          error = std::max({error, std::abs(values[3 * probe] - exact),
                            std::abs(values[3 * probe + 1] * 1.2 * 343 - exact)});
        }
      });
  std::cout << error << '\n';
  EXPECT_GT(error, 0);
  EXPECT_LT(error, 1e-4);
}

/// The wave sin(k (t - x)) and what a rigid cylinder of radius 1/2 scatters, as a Bessel series.
double scattered_plane_wave(const Point &x, double t)
{
  const double k = 2 * M_PI;
  const auto hankel = [](int n, double z) { return Complex(jn(n, z), yn(n, z)); };
  Complex sum = std::polar(1., k * x[0]);
  for (int n = 0; n < 20; ++n)
  {
    const Complex slope = hankel(n - 1, k / 2) - hankel(n + 1, k / 2);
    sum -= (n == 0 ? 1. : 2.) * std::polar(1., n * M_PI / 2) * slope.real() / slope *
           hankel(n, k * norm(x)) * std::cos(n * std::atan2(x[1], x[0]));
  }
  return -(sum * std::polar(1., -k * t)).imag();
}

TEST(IncomingWave, ScattersOffTheShippedCylinderAsTheSeriesSays)
{
  Simulation simulation(shipped_case("cylinder.prm"), {});
  simulation.run();
  const double error =
      simulation.pressure_error([](const Point &x) { return scattered_plane_wave(x, 12); }) /
      simulation.pressure_error([](const Point &) { return 0.; });
  std::cout << error << '\n';
  EXPECT_LT(error, 1e-3);
}
} // namespace
} // namespace anechoic::testing
