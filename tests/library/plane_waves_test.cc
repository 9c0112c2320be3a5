#include <anechoic/equations/plane_waves.h>

#include <gtest/gtest.h>

namespace anechoic::testing::plane_waves
{
namespace
{
TEST(PlaneWaves, ASeaHasItsMeanDirectionAndSpreading)
{
  std::complex<double> resultant = 0;
  double energy = 0;
  for (const PlaneTone &tone : directional_sea(JonswapSpectrum{2, 8}.waves(8000), 1, 0.5))
  {
    energy += std::norm(tone.amplitude) / 2;
    resultant += std::polar(std::norm(tone.amplitude) / 2, tone.angle);
  }
  EXPECT_NEAR(4 * std::sqrt(energy), 2, 1e-12);
  EXPECT_NEAR(std::arg(resultant), 1, 0.01);
  EXPECT_NEAR(std::sqrt(2 * (1 - std::abs(resultant) / energy)), 0.5, 0.01);
}

TEST(PlaneWaves, TheFactorOfAHalfPlaneIsFresnelsIntegral)
{
  std::complex<double> integral = 0;
  constexpr double step = 1e-4;
  for (int i = 0; i <= 80'000; ++i)
  {
    if (i % 5000 == 0)
    {
      EXPECT_LT(std::abs(half_plane_factor(std::pow(i * step, 2), true) - 0.5 - integral), 1e-7)
          << i;
      EXPECT_LT(std::abs(half_plane_factor(std::pow(i * step, 2), false) - 0.5 + integral), 1e-7);
    }
    integral += std::polar(step / std::sqrt(M_PI), M_PI / 4 - std::pow((i + 0.5) * step, 2));
  }
}

TEST(PlaneWaves, ToneSumsAreAccurateInAnyOrder)
{
  for (const int count : {1, 200})
  {
    std::vector<double> frequencies;
    std::vector<std::complex<double>> amplitudes;
    for (int j = 1; j <= count; ++j)
    {
      frequencies.push_back(0.013 * j);
      amplitudes.push_back(std::polar(1 / std::sqrt(count), 1. * j * j));
    }
    ToneSums sums(frequencies);
    sums.add_signal(std::vector<std::complex<double>>(count));
    ASSERT_EQ(sums.add_signal(amplitudes), 1U);
    for (const double time : {0., 51.3, 0.011, -4., 1e4 + 0.4, 1.79})
    {
      double expected = 0;
      for (int j = 0; j < count; ++j)
        expected += (amplitudes[j] * std::polar(1., 2 * M_PI * frequencies[j] * time)).real();
      EXPECT_NEAR(sums.at(time)[1], expected, 1e-5);
    }
  }
}
} // namespace
} // namespace anechoic::testing::plane_waves
