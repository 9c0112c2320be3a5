// The tables are reflections of the continuous equations: by transfer matrices for sound, and by
// linear theory for the tank. Independent prototypes, which are not part of this project, evaluated
// them. No implementation can improve on them, so they hold from both sides. The condition alone
// has the closed form tan^2(angle / 2), and a PML multiplies that by exp(-2 strength cos(angle)).

#include "assertions.h"

#include <anechoic/absorbers/reflection.h>
#include <anechoic/absorbers/wave_layer.h>
#include <anechoic/equations/flow_systems.h>
#include <anechoic/equations/water_waves.h>

#include <gtest/gtest.h>

namespace anechoic
{
namespace
{
using Vector = dealii::Tensor<1, 2>;
constexpr double degree = M_PI / 180;

ReflectionModel<2> model_in(const Vector &flow = {}, const NormalDiscretization &resolution = {})
{
  return {acoustic_system(Fluid<2>{1, 1, flow}), Vector({1., 0.}), Vector({0., 1.}), resolution};
}

/// So wide that nothing comes back from its end, with a damping rate of 4.
Absorber endless(LayerModel model, PerturbativeFamily family = {}, unsigned int order = 1,
                 double tau = INFINITY)
{
  Absorber layer{model, 40, 160, DampingProfile::constant};
  layer.family = family;
  layer.order = order;
  layer.frequency_shift = 1 / tau;
  return layer;
}

constexpr LayerModel taylor = LayerModel::perturbative;
constexpr PerturbativeFamily al1 = PerturbativeFamily::al1;
constexpr PerturbativeFamily al2 = PerturbativeFamily::al2;

TEST(Reflection, TheEntranceOfEachLayerHasItsTable)
{
  Absorber shifted = endless(LayerModel::pml);
  shifted.frequency_shift = 1;
  const std::vector<std::pair<Absorber, std::array<double, 5>>> table{
      {{}, {1.906e-3, 1.733e-2, 7.180e-2, 1.716e-1, 3.333e-1}},
      {endless(LayerModel::incoming), {5.802e-4, 5.426e-3, 2.485e-2, 7.158e-2, 1.851e-1}},
      {endless(LayerModel::incoming_and_neutral),
       {1.499e-3, 1.384e-2, 6.022e-2, 1.540e-1, 3.181e-1}},
      {endless(LayerModel::alhc), {1.815e-3, 1.665e-2, 7.074e-2, 1.739e-1, 3.427e-1}},
      {endless(LayerModel::al2), {1.027e-3, 9.539e-3, 4.257e-2, 1.150e-1, 2.600e-1}},
      {endless(taylor, al2, 1), {1.027e-3, 9.539e-3, 4.257e-2, 1.150e-1, 2.600e-1}},
      {endless(taylor, al1, 1), {}},
      {shifted, {}},
      {endless(taylor, al1, 2), {3.899e-6, 3.196e-4, 5.357e-3, 2.994e-2, 1.130e-1}},
      {endless(taylor, al2, 2), {3.899e-6, 3.196e-4, 5.357e-3, 2.994e-2, 1.130e-1}},
      {endless(LayerModel::pade), {1.957e-6, 1.653e-4, 3.053e-3, 1.970e-2, 8.729e-2}},
      {endless(taylor, al1, 1, 1), {3.335e-4, 3.141e-3, 1.483e-2, 4.641e-2, 1.562e-1}},
      {endless(taylor, al2, 2, 1), {3.194e-4, 2.964e-3, 1.397e-2, 4.590e-2, 1.412e-1}}};
  ReflectionModel<2> model = model_in();
  const std::array angles{5., 15., 30., 45., 60.};
  for (std::size_t row = 0; row < table.size(); ++row)
    for (int i = 0; i < 5; ++i)
      EXPECT_NEAR(model.reflection(table[row].first, {1, angles[i] * degree}), table[row].second[i],
                  1e-3 * table[row].second[i] + 1e-12)
          << row;
}

TEST(Reflection, FiniteLayersHaveTheirTable)
{
  ReflectionModel<2> model = model_in();
  for (const auto &[kind, expected] :
       {std::pair{LayerModel::alhc, std::array{8.95e-2, 3.02e-2, 7.26e-4}},
        {LayerModel::al2, {6.50e-2, 1.31e-2, 3.55e-4}},
        {LayerModel::pade, {4.68e-3, 9.59e-4, 2.94e-5}},
        {LayerModel::pml, {7.03e-5, 7.03e-5, 7.03e-5}}})
    for (int i = 0; i < 3; ++i)
      EXPECT_NEAR(model.reflection({kind, i == 0 ? 0.25 : i, 4}, {1, 30 * degree}), expected[i],
                  0.02 * expected[i]);

  Absorber pml{LayerModel::pml, 0.3, 3, DampingProfile::cubic, {ConditionForm::wall}};
  pml.frequency_shift = M_PI;
  EXPECT_NEAR(model.reflection(pml, {1, 50 * degree}) / std::exp(-6 * std::cos(50 * degree) * 0.8),
              1, 1e-6);
}

TEST(Reflection, GrowsWithThePowerOfTheAngleThatTheOrderGives)
{
  const auto expect_powers =
      [](const Vector &flow, PerturbativeFamily family, std::array<int, 3> powers)
  {
    ReflectionModel<2> model = model_in(flow);
    for (unsigned int order = 0; order < 3; ++order)
    {
      const std::vector<double> r =
          model.reflections(endless(taylor, family, order), {{1, 0.01}, {1, 0.02}});
      if (powers[order] == 0)
        EXPECT_LT(r[1], 1e-13);
      else
        EXPECT_NEAR(std::log2(r[1] / r[0]), powers[order], 0.1) << flow << ' ' << order;
    }
  };
  for (const double normal_flow : {0.5, -0.5})
  {
    expect_powers(Vector({normal_flow, 0.}), al1, {2, 0, 4});
    expect_powers(Vector({normal_flow, 0.}), al2, {2, 2, 4});
  }
  expect_powers(Vector({0.5, 0.3}), al1, {2, 3, 4});
  expect_powers(Vector({0.5, 0.3}), al2, {2, 2, 3});
}

TEST(Reflection, EachSchemeConvergesToTheContinuousLayer)
{
  for (const Vector &flow : {Vector(), Vector({0.4, 0.}), Vector({-0.3, 0.2})})
    for (const SpaceScheme scheme : {SpaceScheme::collocation, SpaceScheme::taylor_hood})
      for (const LayerModel kind : {LayerModel::none, LayerModel::al2, LayerModel::pml})
      {
        Absorber layer{kind, 1, 2};
        layer.cells = 32;
        const PlaneWave wave{1, 40 * degree};
        EXPECT_NEAR(model_in(flow, {scheme, 5, 1. / 32}).reflection(layer, wave) /
                        model_in(flow).reflection(layer, wave),
                    1, 2e-3)
            << flow << ' ' << static_cast<int>(scheme) << ' ' << static_cast<int>(kind);
      }
}

TEST(Reflection, DoesNotDependOnUnitsOrOnTheFrame)
{
  using Direction = dealii::Tensor<1, 3>;
  const Direction normal({0.6, 0., 0.8});
  const Direction tangent({0., 1., 0.});
  ReflectionModel<3> water(acoustic_system(Fluid<3>{1500, 1000, 450 * normal}), normal, tangent,
                           {SpaceScheme::collocation, 3, 5});
  Absorber layer{LayerModel::pml, 10, 4};
  layer.cells = 2;
  const double in_si = water.reflection(layer, {150, 0.7});
  layer.width = 1;
  EXPECT_NEAR(in_si / model_in(Vector({0.3, 0.}), {SpaceScheme::collocation, 3, 0.5})
                          .reflection(layer, {1, 0.7}),
              1, 1e-6);
}

TEST(Reflection, KnowsWhichWavesArriveAndRefusesMisuse)
{
  ReflectionModel<2> inflow = model_in(Vector({-0.5, 0.}));
  EXPECT_TRUE(inflow.arrives(59 * degree));
  EXPECT_FALSE(inflow.arrives(61 * degree));
  EXPECT_THROW(inflow.reflection({}, {1, 61 * degree}), std::invalid_argument);
  EXPECT_THROW(inflow.reflection({}, {0, 0}), std::invalid_argument);
  EXPECT_THROW(inflow.reflection({LayerModel::pml}, {1, 0}), std::invalid_argument);
  EXPECT_THROW(model_in({}, {SpaceScheme::taylor_hood, 1, 1}), std::invalid_argument);
  EXPECT_EQ(model_in(Vector({1.5, 0.})).reflection({}, {1, 1}), 0);
}

double worst_in_band(const WaterWaveLayer &layer)
{
  double worst = 0;
  for (int step = -4; step <= 4; ++step)
    worst = testing::larger(worst, reflection(layer, (1 + 0.05 * step) / layer.period));
  return worst;
}

TEST(Reflection, TheLayerOfATankHasItsTable)
{
  // In percent: at the design frequency, and the worst from 0.8 to 1.2 times that.
  using Row = std::array<std::array<double, 2>, 6>;
  const std::array depths{0.1, 0.5, 1., 2., 3., 6.};
  for (const auto &[wavelengths, strength, row] : {std::tuple{0.5, 4.,
                                                              Row{{{0.034, 0.034},
                                                                   {0.052, 0.065},
                                                                   {0.194, 0.26},
                                                                   {0.329, 0.58},
                                                                   {0.829, 0.93},
                                                                   {2.84, 3.7}}}},
                                                   {1,
                                                    4,
                                                    {{{0.034, 0.034},
                                                      {0.032, 0.036},
                                                      {0.035, 0.058},
                                                      {0.161, 0.29},
                                                      {0.272, 0.50},
                                                      {0.385, 0.83}}}},
                                                   {1,
                                                    5,
                                                    {{{0.005, 0.005},
                                                      {0.006, 0.008},
                                                      {0.047, 0.050},
                                                      {0.225, 0.27},
                                                      {0.344, 0.46},
                                                      {0.482, 0.89}}}},
                                                   {2,
                                                    4,
                                                    {{{0.034, 0.034},
                                                      {0.033, 0.038},
                                                      {0.027, 0.047},
                                                      {0.016, 0.050},
                                                      {0.023, 0.056},
                                                      {0.022, 0.066}}}}})
    for (int i = 0; i < 6; ++i)
    {
      const LinearWaterWave wave = LinearWaterWave::with_wave_number(depths[i], 1);
      const WaterWaveLayer layer{
          wavelengths * wave.wavelength(), wave.period(), 1, 9.81, {strength}};
      // The table's last digit, and the prototype's own error.
      EXPECT_NEAR(100 * reflection(layer, 1 / wave.period()), row[i][0],
                  0.0015 + 0.005 * row[i][0]);
      EXPECT_NEAR(100 * worst_in_band(layer), row[i][1], 0.0015 + 0.02 * row[i][1]);
    }

  for (const auto &[kh, strength, worst] :
       {std::tuple{0.1, 4., 6.82e-2}, {1, 3.4, 4.45e-2}, {3, 2.4, 0.87e-2}})
  {
    const LinearWaterWave wave = LinearWaterWave::with_wave_number(kh, 1);
    // The table has the best strength, to one decimal.
    double best = 1;
    for (int step = -5; step <= 5; ++step)
      best = std::min(best,
                      worst_in_band({wave.wavelength(),
                                     wave.period(),
                                     1,
                                     9.81,
                                     {strength + 0.01 * step, DampingProfile::quadratic, false}}));
    EXPECT_NEAR(best, worst, 0.05 * worst);
  }
}

TEST(Reflection, LongWavesInATankSeeAlhcAtAnyAngle)
{
  const LinearWaterWave wave = LinearWaterWave::with_wave_number(0.01, 1);
  const double in_tank =
      reflection(WaterWaveLayer{wave.wavelength(), wave.period(), 1}, 1 / wave.period(), 0.6);
  EXPECT_NEAR(
      in_tank /
          model_in().reflection(
              {LayerModel::alhc, 1, 4, DampingProfile::quadratic, {ConditionForm::wall}}, {1, 0.6}),
      1, 3e-3);
}
} // namespace
} // namespace anechoic
