#include <anechoic/absorbers/wave_separation.h>
#include <anechoic/equations/water_waves.h>

#include <gtest/gtest.h>

namespace anechoic::testing
{
namespace
{
using Complex = std::complex<double>;

TEST(LinearWaterWave, SolvesItsEquationsAtAnyDepth)
{
  EXPECT_NEAR(LinearWaterWave(2.02 * std::sqrt(2.), 0.8).wave_number(), 0.8406, 1e-4);
  for (const double k : {1e-4, 0.3, 1., 3., 2000.})
  {
    const LinearWaterWave wave = LinearWaterWave::with_wave_number(k, 1);
    EXPECT_NEAR(wave.wave_number() / k, 1, 1e-13);
    const double slope = (LinearWaterWave::with_wave_number(k * (1 + 1e-7), 1).angular_frequency() -
                          wave.angular_frequency()) /
                         (1e-7 * k);
    EXPECT_NEAR(wave.group_speed() / slope, 1, 1e-6);
    // At the surface w is the rate of the elevation, and at the bed it vanishes.
    EXPECT_NEAR(wave.motion(2, 0, 0, 0).upward_velocity / wave.angular_frequency(), 2, 1e-10);
    EXPECT_NEAR(wave.motion(2, 0, 0, wave.period() / 4).head, 2, 1e-13);
    EXPECT_EQ(wave.motion(2, 0, -1, 0).upward_velocity, 0);
  }
  EXPECT_THROW(LinearWaterWave(1, 0), std::invalid_argument);
}

TEST(WaveSeparation, FindsHarmonicsAtUnevenTimes)
{
  std::vector<double> times;
  std::vector<double> values;
  for (int i = 0; i < 11; ++i)
  {
    const double t = times.emplace_back(0.02 * i * i + 0.1 * i);
    values.push_back(3 + 2 * std::cos(M_PI * t) + 0.5 * std::sin(2 * M_PI * t));
  }
  const std::vector<Complex> harmonics = fit_harmonics(times, values, 2, 2);
  EXPECT_LT(std::abs(harmonics[0] - 3.) + std::abs(harmonics[1] - 2.) +
                std::abs(harmonics[2] - Complex(0, 0.5)),
            1e-12);
  EXPECT_THROW(fit_harmonics(times, values, 2, 6), std::invalid_argument);
}

TEST(WaveSeparation, IsNotMisledByAWaveNumberThatIsALittleOff)
{
  const auto reflection = [](const std::vector<double> &gauges, Complex factor)
  {
    std::vector<Complex> amplitudes;
    amplitudes.reserve(gauges.size());
    for (const double x : gauges)
      amplitudes.push_back(std::exp(Complex(0, x) * factor) +
                           Complex(0, 0.003) * std::exp(Complex(0, -1.5 * x) * factor));
    return separate_waves(gauges, amplitudes, 1, 1.5).reflection();
  };
  EXPECT_NEAR(reflection({1, 2}, 1), 0.003, 1e-14);
  EXPECT_NEAR(reflection({-2, -1, 0.5, 1, 1.5}, {1.01, 0.002}), 0.003, 1e-12);
  EXPECT_THROW(reflection({0, 0.8 * M_PI}, 1), std::invalid_argument);
}
} // namespace
} // namespace anechoic::testing
