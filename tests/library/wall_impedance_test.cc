#include <anechoic/absorbers/wall_impedance.h>

#include <gtest/gtest.h>

#include <random>

namespace anechoic::testing::wall_impedance
{
namespace
{
using Complex = std::complex<double>;

double largest_reflection(const WallImpedance &wall)
{
  double largest = 0;
  for (int i = 0; i < 40'000; ++i)
    largest = std::max(largest, std::abs(wall.reflection(std::pow(10, -3 + i / 4000.))));
  return largest;
}

TEST(WallImpedance, RealWallsReflectByTheAngle)
{
  EXPECT_NEAR(WallImpedance::with_impedance(3).reflection(1).real(), 0.5, 1e-15);
  EXPECT_NEAR(WallImpedance::with_absorption(0.75).reflection(1, 1. / 3).real(), 0, 1e-15);
  EXPECT_EQ(WallImpedance().reflection(1, 0), 1.);
  EXPECT_THROW(WallImpedance::with_reflection(1.01), std::invalid_argument);
  EXPECT_THROW(WallImpedance(0.5, {{{-0.01, 7}, {0.006, 0}}}), std::invalid_argument);
  EXPECT_THROW(WallImpedance(0, {{1, 0.1}}), std::invalid_argument);
}

TEST(WallImpedance, FitsOfPorousLayersAreAccurateAndPassive)
{
  for (const double resistivity : {2e3, 2e4, 2e5, 2e7})
    for (const double thickness : {0.01, 0.1, HUGE_VAL})
    {
      const PorousLayer layer{resistivity, thickness};
      const ImpedanceFit fit = fit_impedance(layer, 10, 5000);
      EXPECT_LT(fit.error, 1e-3) << resistivity << ' ' << thickness;
      EXPECT_LE(largest_reflection(fit.wall), 1);
      EXPECT_LT(fit.wall.fastest_rate(), 2 * M_PI * 5000 * 2.6);
      const Complex impedance = layer.impedance(777);
      EXPECT_LT(std::abs(fit.wall.reflection(777) - (impedance - 1.) / (impedance + 1.)), 1e-3);
    }
}

TEST(WallImpedance, AnyTableGivesAPassiveWall)
{
  std::mt19937 generator(1);
  const auto random = [&] { return std::ldexp(static_cast<double>(generator()), -32); };
  for (int trial = 0; trial < 12; ++trial)
  {
    std::vector<double> frequencies;
    std::vector<Complex> impedances;
    for (int row = 0; row < 2 + 3 * trial; ++row)
    {
      frequencies.push_back(100 * (row + 0.9 * random() + 0.1));
      impedances.emplace_back(trial % 2 == 0 ? 3 * random() : -0.02,
                              trial % 3 == 0 ? 4 * random() - 2
                                             : std::tan(frequencies.back() / 400));
    }
    EXPECT_LE(largest_reflection(fit_impedance(frequencies, impedances).wall), 1) << trial;
  }
}

TEST(WallImpedance, ItsMemoryGivesTheImpedanceToAnUpwindFlux)
{
  const WallImpedance wall(0.2, {{-3, 0.6}, {{-1, 5}, {0.2, -0.1}}});
  const SmallVector<2> normal{{0.6, 0.8}};
  std::vector<double> memory(wall.memory_size());
  std::vector<double> rates = memory;
  constexpr double step = 1e-4;
  Complex reflected = 0;
  for (int i = 0; i < 120'000; ++i)
  {
    const double time = step * i;
    const AcousticState<2> inside{{0, 0, std::cos(2 * M_PI * time)}};
    const AcousticState<2> outside =
        wall.outside_state(inside, normal, memory.data(), rates.data());
    for (std::size_t k = 0; k < memory.size(); ++k)
      memory[k] += step * rates[k];
    if (i >= 110'000)
      reflected +=
          2 * step * (outside[2] - dot(normal, outside)) * std::polar(1., -2 * M_PI * time);
  }
  EXPECT_LT(std::abs(reflected - wall.reflection(1)), 1e-3);
}
} // namespace
} // namespace anechoic::testing::wall_impedance
