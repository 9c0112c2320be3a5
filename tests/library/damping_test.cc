#include <anechoic/absorbers/layer_surface.h>
#include <anechoic/absorbers/tuning.h>
#include <anechoic/absorbers/unsplit_pml.h>

#include <gtest/gtest.h>

namespace anechoic
{
namespace
{
TEST(Damping, EveryProfileIntegratesToTheStrength)
{
  for (const DampingProfile profile : {DampingProfile::constant, DampingProfile::linear,
                                       DampingProfile::quadratic, DampingProfile::cubic})
  {
    const Damping damping(0.5, 4, 343, profile);
    constexpr int n = 2000;
    double sum = 0;
    for (int i = 0; i < n; ++i)
      sum += damping.rate((i + 0.5) * 0.5 / n) * 0.5 / n;
    EXPECT_NEAR(sum / 343, 4, 1e-6);
    EXPECT_NEAR(damping.integral(0.5) / 343, 4, 1e-13);
    EXPECT_EQ(damping.rate(-0.1), 0);
    EXPECT_EQ(damping.integral(-0.1), 0);
  }
  EXPECT_THROW(Damping(0, 4, 1), std::invalid_argument);
  EXPECT_THROW(Damping(1, -4, 1), std::invalid_argument);
}

TEST(Tuning, StrengthGivesTheTargetOnARoundTrip)
{
  for (const double mach : {0., 0.5, -0.8})
  {
    const double strength = strength_for_reflection(1e-4, LayerModel::pml, mach);
    EXPECT_NEAR(std::exp(-strength / (1 + mach) - strength / (1 - mach)), 1e-4, 1e-16);
  }
  EXPECT_NEAR(std::exp(-strength_for_reflection(1e-3, LayerModel::incoming)), 1e-3, 1e-16);
  EXPECT_THROW(strength_for_reflection(0), std::invalid_argument);
  EXPECT_THROW(strength_for_reflection(1e-4, LayerModel::pml, 1), std::invalid_argument);
}

TEST(LayerSurface, ASphereStretchesItsCircumference)
{
  const auto sphere = LayerSurface<3>::sphere({{1, 0, 0}}, 2);
  const SmallVector<3> x{{1, 0, 2.25}};
  EXPECT_DOUBLE_EQ(sphere.depth(x), 0.25);
  EXPECT_DOUBLE_EQ(sphere.normal(x)[2], 1);
  EXPECT_DOUBLE_EQ(sphere.tangential_rate(Damping(0.5, 6, 1), x), 6 * std::pow(0.5, 3) / 2.25);
  EXPECT_DOUBLE_EQ(sphere.shifted(-0.5).depth(x), 0.75);
}

TEST(UnsplitPml, MultipliesTheTimeDerivativeByTheStretchFactors)
{
  using Pml = UnsplitPml<3>;
  const double s = 0.7;
  const double alpha = 0.2;
  const Stretching<3> stretching{frame_from_normal(normalized(SmallVector<3>{{1, 2, -2}})),
                                 {{3, 0.5, 1.5}}};
  const AcousticState<3> q{{0.3, -0.4, 0.9, 0.6}};

  // Relax the auxiliaries to the solution that grows like exp(s t).
  SmallVector<Pml::n_auxiliaries> auxiliaries;
  for (int iteration = 0; iteration < 2000; ++iteration)
    auxiliaries +=
        0.2 * (Pml::terms(q, auxiliaries, stretching, alpha).auxiliary_rates - s * auxiliaries);
  const AcousticState<3> left_side = s * q + Pml::terms(q, auxiliaries, stretching, alpha).damping;

  const auto stretch = [&](int d) { return 1 + stretching.sigma[d] / (s + alpha); };
  const double product = stretch(0) * stretch(1) * stretch(2);
  EXPECT_NEAR(left_side[3], s * product * q[3], 1e-12);
  for (int d = 0; d < 3; ++d)
    EXPECT_NEAR(dot(stretching.frame[d], left_side),
                s * stretch(d) * stretch(d) / product * dot(stretching.frame[d], q), 1e-12);
}
} // namespace
} // namespace anechoic
