#include <anechoic/analysis/far_field.h>
#include <anechoic/sbp/discrete_delta.h>

#include <gtest/gtest.h>

namespace anechoic::testing::analysis
{
namespace
{
TEST(SpectralAnalysis, FindsAToneInAnyPartOfAPeriod)
{
  for (const std::size_t n_samples : {23, 307})
  {
    std::vector<double> record(n_samples);
    for (std::size_t i = 0; i < n_samples; ++i)
      record[i] = 5 + 2 * std::cos(2 * M_PI * 0.7 * (3 + 0.1 * static_cast<double>(i)) + 0.4);
    const SpectralAnalysis tones(3, 0.1, n_samples, SpectralWindow::steady);
    EXPECT_LT(std::abs(tones.amplitudes({record}, 0.7)[0] - std::polar(2., 0.4)), 1e-12);
    EXPECT_THROW(tones.weights(5), std::invalid_argument);
  }
}

TEST(SpectralAnalysis, BandsHaveTheirStandardNames)
{
  std::vector<double> names;
  for (const FrequencyBand &band : frequency_bands(1, 20, 1500))
    names.push_back(band.nominal);
  EXPECT_EQ(names, (std::vector<double>{31.5, 63, 125, 250, 500, 1000}));
  const std::vector<FrequencyBand> thirds = frequency_bands(3, 0.05, 0.12);
  ASSERT_EQ(thirds.size(), 3U);
  EXPECT_DOUBLE_EQ(thirds[0].nominal, 0.063);
  EXPECT_NEAR(thirds[2].upper, 0.1122, 1e-4);
}

TEST(FarField, CarriesALineSourceFromACircleToAnyDistance)
{
  constexpr double k = 3;
  const SmallVector<2> source{{0.2, -0.1}};
  const auto hankel = [&](double order, const SmallVector<2> &x)
  {
    return std::complex<double>(std::cyl_bessel_j(order, k * norm(x - source)),
                                -std::cyl_neumann(order, k * norm(x - source)));
  };
  const std::vector<SmallVector<2>> listeners{{{1.5, 0}}, {{-2, 1}}, {{0.3, 2.7}}, {{-30, -40}}};
  FarField<2> far(LinearAcoustics<2>(2, 5), listeners);
  std::vector<SmallVector<2>> points;
  for (int i = 0; i < 64; ++i)
  {
    points.push_back({{std::cos(i * M_PI / 32), std::sin(i * M_PI / 32)}});
    far.add_point(points.back(), points.back(), M_PI / 32);
  }
  for (int sample = 0; sample < 40; ++sample)
  {
    const std::complex<double> phase = std::polar(1., 2 * k * 0.05 * sample);
    std::vector<AcousticState<2>> states;
    for (const SmallVector<2> &x : points)
    {
      const SmallVector<2> velocity = (hankel(1, x) * phase).imag() * normalized(x - source);
      states.push_back({{velocity[0], velocity[1], (hankel(0, x) * phase).real()}});
    }
    far.record(states);
  }
  const auto amplitudes = far.amplitudes(
      k / M_PI, SpectralAnalysis(0, 0.05, 40, SpectralWindow::steady).weights(k / M_PI));
  for (std::size_t i = 0; i < listeners.size(); ++i)
  {
    EXPECT_LT(std::abs(amplitudes[i] / (10. * hankel(0, listeners[i])) - 1.), 1e-4) << i;
    EXPECT_NEAR(far.enclosure()[i], 0, 1e-9);
  }
  EXPECT_THROW(far.add_point({}, {}, 1), std::invalid_argument);
}

TEST(FarField, CarriesAMonopoleFromItsRingsAtAnyFrequency)
{
  const SmallVector<2> source{{0.3, 0}};
  const std::vector<SmallVector<2>> listeners{
      {{1.4, 0}}, {{0.2, 1.3}}, {{-3, -2}}, {{500, 20}}, {{1e4, 3e4}}};
  for (const double k : {2., 15., 90.})
  {
    const auto wave = [&](const SmallVector<2> &x)
    { return std::polar(1 / norm(x - source), -k * norm(x - source)); };
    FarField<2> far(LinearAcoustics<2>(1, 1), listeners, {{}, true});
    constexpr int n = 2000;
    std::vector<SmallVector<2>> points;
    for (int i = 0; i < n; ++i)
    {
      points.push_back({{std::cos((i + 0.5) * M_PI / n), std::sin((i + 0.5) * M_PI / n)}});
      far.add_point(points.back(), points.back(), 2 * M_PI * points.back()[1] * M_PI / n);
    }
    for (int sample = 0; sample < 12; ++sample)
    {
      std::vector<AcousticState<2>> states;
      for (const SmallVector<2> &x : points)
      {
        const std::complex<double> p = wave(x) * std::polar(1., 0.7 * sample);
        const SmallVector<2> u =
            (p.real() + p.imag() / (k * norm(x - source))) * normalized(x - source);
        states.push_back({{u[0], u[1], p.real()}});
      }
      far.record(states);
    }
    const double frequency = k / (2 * M_PI);
    const auto amplitudes = far.amplitudes(
        frequency, SpectralAnalysis(0, 0.7 / k, 12, SpectralWindow::steady).weights(frequency));
    for (std::size_t i = 0; i < listeners.size(); ++i)
      EXPECT_LT(std::abs(amplitudes[i] / wave(listeners[i]) - 1.), 2e-4) << k << ", " << i;
  }
}

TEST(DiscreteDelta, IsExactForItsDegreeAndSpreadsBeyondThat)
{
  const std::vector<double> nodes{-2, -1.2, -0.5, 0, 0.4, 1.1, 2};
  const std::vector<double> weights = discrete_delta(nodes, {0, 1, 2, 1, 2, 1, 1}, 0, 3);
  for (int degree = 0; degree <= 3; ++degree)
  {
    double sum = 0;
    for (std::size_t j = 0; j < nodes.size(); ++j)
      sum += weights[j] * std::pow(nodes[j] - 0.3, degree);
    EXPECT_NEAR(sum, std::pow(-0.3, degree), 1e-14);
  }
  EXPECT_EQ(weights[0], 0);
  EXPECT_LT(weights[3], 0.5);
  EXPECT_THROW(discrete_delta({0, 1}, {1, 0}, 0, 1), std::invalid_argument);
}
} // namespace
} // namespace anechoic::testing::analysis
