#include <anechoic/absorbers/wave_layer.h>
#include <anechoic/absorbers/wave_separation.h>
#include <anechoic/equations/irregular_waves.h>
#include <anechoic/equations/steep_waves.h>

#include <gtest/gtest.h>

namespace anechoic::testing::wave_making
{
namespace
{
/// The errors in the two conditions at the surface: that the head equals the elevation, and that
/// the surface moves with the water.
template <typename Wave>
std::array<double, 2> surface_errors(const Wave &wave, double current, double length)
{
  constexpr double step = 1e-5;
  std::array<double, 2> errors{};
  for (int i = 0; i < 37; ++i)
  {
    const double x = -length * i / 37;
    const double t = 0.3;
    const double eta = wave.elevation(x, t);
    const LinearWaterWave::Motion motion = wave.motion(x, eta, t);
    const double shift = step * (current + motion.forward_velocity);
    const double rise =
        (wave.elevation(x + shift, t + step) - wave.elevation(x - shift, t - step)) / (2 * step);
    errors = {std::hypot(errors[0], motion.head - eta),
              std::hypot(errors[1], motion.upward_velocity - rise)};
  }
  return errors;
}

TEST(WaveOnCurrent, HasDopplersFrequencyUntilItIsBlocked)
{
  for (const double current : {-0.7, -0.1, 0.3, 5.})
  {
    const LinearWaterWave wave = LinearWaterWave::on_current(2.3, 1, current).value();
    EXPECT_NEAR(wave.angular_frequency() + wave.wave_number() * current, 2 * M_PI / 2.3, 1e-11);
    EXPECT_GT(wave.group_speed() + current, 0);
  }
  // In deep water, the limit is a quarter of the phase speed in still water.
  const double limit = LinearWaterWave(1, 100).phase_speed() / 4;
  EXPECT_TRUE(LinearWaterWave::on_current(1, 100, -0.999 * limit));
  EXPECT_FALSE(LinearWaterWave::on_current(1, 100, -1.001 * limit));
}

TEST(WaveOnCurrent, SizesTheLayerByItsIntrinsicFrequency)
{
  WaterWaveLayer moving{6, 2, 1};
  moving.options.current = 0.6;
  const WaterWaveLayer still{6, moving.design_wave().period(), 1};
  EXPECT_NEAR(reflection(moving, 0.5), reflection(still, 1 / still.period), 1e-9);
  moving.options.current = -2;
  EXPECT_THROW(moving.design_wave(), std::invalid_argument);
}

TEST(IncomingOnlyLayer, ReflectsLongWavesAtHalfTheStrength)
{
  WaterWaveLayer layer{300, 100, 1};
  layer.options.damps_incoming_only = true;
  EXPECT_NEAR(reflection(layer, 0.01) / std::exp(-4), 1, 0.01);
}

TEST(StreamFunctionWave, SolvesTheFullSurfaceConditions)
{
  // From deep water near breaking to an Ursell number of 900.
  for (const auto &[height, period, depth, current] : {std::array{0.2, 1., 50., 0.},
                                                       {0.3, 2.3, 1., 0.6},
                                                       {0.2, 2.3, 1., -0.5},
                                                       {0.55, 3., 1., 0.},
                                                       {0.3, 16., 1., 0.},
                                                       {1e-6, 2., 1., 0.}})
  {
    const StreamFunctionWave wave(height, period, depth, current);
    const auto [dynamic, kinematic] = surface_errors(wave, current, wave.wavelength());
    EXPECT_LT(dynamic, 2e-3 * height) << height;
    EXPECT_LT(kinematic, 2e-2 * height) << height;
    EXPECT_NEAR(wave.elevation(0, 0) - wave.elevation(0, period / 2), height, 1e-8 * height);
  }
  EXPECT_THROW(StreamFunctionWave(0.3, 1, 50), std::invalid_argument);
  EXPECT_THROW(StreamFunctionWave(0.1, 1, 50, -1), std::invalid_argument);
}

TEST(StreamFunctionWave, HasThePublishedLengthAndNoNetFlux)
{
  // A data file of the code Proteus gives this wave a length of 9.7556 depths, if the water below
  // its troughs has no mean velocity. A current therefore cancels the return current.
  double current = 0;
  for (int step = 0; step < 4; ++step)
  {
    const StreamFunctionWave trial(0.375, 9.9045, 1, current, 1);
    current = 0;
    for (int i = 0; i < 40; ++i)
      current -= trial.motion(0, -1, 9.9045 * i / 40).forward_velocity / 40;
  }
  EXPECT_NEAR(StreamFunctionWave(0.375, 9.9045, 1, current, 1).wavelength(), 9.7556, 3e-4);
  const StreamFunctionWave wave(0.3, 2.3, 1);
  double flux = 0;
  for (int i = 0; i < 40; ++i)
    for (int j = 0; j < 400; ++j)
    {
      const double column = 1 + wave.elevation(0, 2.3 * i / 40);
      flux += wave.motion(0, column * (j + 0.5) / 400 - 1, 2.3 * i / 40).forward_velocity * column /
              16000;
    }
  EXPECT_NEAR(flux, 0, 1e-6);
}

TEST(SolitaryWave, SolvesTheFullSurfaceConditionsAndLeavesStillWater)
{
  for (const double height : {0.01, 0.3, 0.7})
  {
    const SolitaryWave wave(2 * height, 2, 0.4);
    const auto [dynamic, kinematic] = surface_errors(wave, 0.4, wave.length());
    EXPECT_LT(dynamic, 0.01 * height) << height;
    EXPECT_LT(kinematic, 0.1 * height) << height;
    EXPECT_NEAR(wave.elevation(0, 0), 2 * height, 1e-8);
    EXPECT_NEAR(wave.motion(5 * wave.length(), -1, 0).forward_velocity, 0, 1e-3 * height);
  }
  // The series of Longuet-Higgins and Fenton (1974) for the square of the Froude number.
  const double e = 0.2;
  EXPECT_NEAR(std::pow(SolitaryWave(e, 1, 0, 1).speed(), 2),
              1 + e - e * e / 20 - 3 * std::pow(e, 3) / 70 - 6 * std::pow(e, 4) / 175, 5e-5);
}

TEST(JonswapSpectrum, HasItsShapeAndTheHeightAsked)
{
  // The peak and the mean period for gamma = 3.3, by separate quadrature of the whole spectrum.
  const JonswapSpectrum whole{4, 1, 3.3, {0.2, 200}};
  EXPECT_NEAR(whole.density(1), 3.1, 2e-3);
  const WaveTrain waves = whole.waves(200);
  double moment = 0;
  for (std::size_t j = 0; j < waves.amplitudes.size(); ++j)
    moment += std::norm(waves.amplitudes[j]) / 2 * waves.frequency(j);
  EXPECT_NEAR(1 / moment, 0.8343, 1e-3);

  const JonswapSpectrum sea{0.1, 2};
  const WaveTrain train = sea.waves(60, 5);
  double variance = 0;
  for (int i = 0; i < 1000; ++i)
    variance += std::pow(train.elevation(0.06 * i), 2) / 1000;
  EXPECT_NEAR(4 * std::sqrt(variance), 0.1, 1e-12);
  EXPECT_NE(train.elevation(0), sea.waves(60, 6).elevation(0));
  EXPECT_THROW(sea.waves(1), std::invalid_argument);
}

TEST(IrregularWave, IsTheSumOfItsLinearWaves)
{
  for (const double depth : {0.2, 1., 100.})
  {
    const WaveTrain train = JonswapSpectrum{1, 2.3}.waves(40);
    const IrregularWave sea(train, {depth, {-10, 0}, false, 0.2});
    for (const auto &[x, z] : {std::pair{0., 0.}, {-3.3, -0.1}, {-10., -std::min(depth, 3.)}})
    {
      LinearWaterWave::Motion sum{};
      for (std::size_t j = 1; j < train.amplitudes.size(); ++j)
      {
        const auto wave = *LinearWaterWave::on_current(1 / train.frequency(j), depth, 0.2);
        const double shift = (M_PI / 2 - std::arg(train.amplitudes[j])) / wave.angular_frequency();
        const auto part = wave.motion(std::abs(train.amplitudes[j]), x - 0.2 * 7, z, 7 + shift);
        sum = {sum.head + part.head, sum.forward_velocity + part.forward_velocity,
               sum.upward_velocity + part.upward_velocity};
      }
      EXPECT_NEAR(sea.motion(x, z, 7).head, sum.head, 1e-3 / 4);
      EXPECT_NEAR(sea.motion(x, z, 7).forward_velocity, sum.forward_velocity, 1e-3);
      EXPECT_NEAR(sea.motion(x, z, 7).upward_velocity, sum.upward_velocity, 1e-3);
    }
  }
}

TEST(IrregularWave, HasTheBoundWavesOfSecondOrder)
{
  const auto harmonics = [](const WaveTrain &train, int count)
  {
    const IrregularWave sea(train, {1, {-1, 1}});
    std::vector<double> times;
    std::vector<double> values(100);
    for (int i = 0; i < 100; ++i)
      values[i] = sea.elevation(0, times.emplace_back(train.repeat_time * i / 100));
    return fit_harmonics(times, values, train.repeat_time, count);
  };
  // Stokes's second harmonic, at k h = 1.
  const double period = LinearWaterWave::with_wave_number(1, 1).period();
  EXPECT_NEAR(harmonics({period, {0, 1}}, 2)[2].real(),
              std::cosh(1.) * (2 + std::cosh(2.)) / (4 * std::pow(std::sinh(1.), 3)), 1e-3);

  // Without bound waves, the error in the rise of the surface would fall only as the square.
  const auto error = [](double height)
  {
    const IrregularWave sea(JonswapSpectrum{height, 2.3, 3.3, {0.7, 1.5}}.waves(20),
                            {1, {-6, 0}, true, 0.3});
    return surface_errors(sea, 0.3, 6)[1];
  };
  EXPECT_NEAR(std::log2(error(0.08) / error(0.04)), 3, 0.3);
}

TEST(SeaSeparation, FindsEachFrequencysReflectionOnACurrent)
{
  const WaveTrain sea = JonswapSpectrum{0.1, 2.3}.waves(30);
  const std::vector<double> positions{0, 0.3, 0.8};
  const auto number = [&](std::size_t j, double current)
  { return LinearWaterWave::on_current(1 / sea.frequency(j), 1, current)->wave_number(); };
  std::vector<WaveTrain> records;
  for (const double x : positions)
  {
    WaveTrain there = sea;
    for (std::size_t j = 1; j < sea.amplitudes.size(); ++j)
      there.amplitudes[j] *= std::polar(1., number(j, 0.2) * x) +
                             std::polar(sea.frequency(j) / 2, -number(j, -0.2) * x);
    std::vector<double> elevations(200);
    for (std::size_t i = 0; i < elevations.size(); ++i)
      elevations[i] = there.elevation(4 + 0.15 * static_cast<double>(i));
    records.push_back(waves_of_record(elevations, 0.15, 1, 4));
    EXPECT_NEAR(std::abs(records.back().amplitudes[13] - there.amplitudes[13]), 0, 1e-12);
  }
  int n_found = 0;
  for (const auto &[frequency, waves] : separate_sea(positions, records, 1, 0.2))
    if (frequency > 0.25)
    {
      EXPECT_NEAR(waves.reflection(), frequency / 2, 1e-8);
      ++n_found;
    }
  EXPECT_GT(n_found, 15);
}
} // namespace
} // namespace anechoic::testing::wave_making
