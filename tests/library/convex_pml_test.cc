#include <anechoic/absorbers/convex_pml.h>
#include <anechoic/grid/layer_rays.h>

#include <Eigen/LU>
#include <gtest/gtest.h>

namespace anechoic
{
namespace
{
const MovingMedium<3> windy_air(1 / 1.3, 1.3 * 1.1 * 1.1, {{0.4, -0.2, 0.3}});
const StretchGradient<3> skew_stretch{{{{3, 0.4, -0.2}}, {{0.1, 0.8, 0.3}}, {{0.5, -0.1, 1.5}}}};

template <int size>
Eigen::Vector3d head(const SmallVector<size> &v)
{
  return {v[0], v[1], v[2]};
}

TEST(MovingMedium, CarriesAPlaneWaveAtTheSpeedOfSoundPlusTheFlow)
{
  const SmallVector<3> n = normalized(SmallVector<3>{{1, 2, -2}});
  const AcousticState<3> wave{{n[0], n[1], n[2], 1.3 * 1.1}};
  const AcousticState<3> fluxes = windy_air.from_velocity_and_pressure(wave);
  const AcousticState<3> conserved = windy_air.conserved(fluxes);
  const double speed = 1.1 + dot(n, SmallVector<3>{{0.4, -0.2, 0.3}});
  EXPECT_NEAR(fluxes[3], speed * dot(n, conserved), 1e-14);
  EXPECT_NEAR(dot(n, fluxes), speed * conserved[3], 1e-14);
  EXPECT_LT(norm(windy_air.velocity_and_pressure(fluxes) - wave), 1e-14);
}

TEST(MovingMedium, HasAnUpwindFluxThatReflectsByTheImpedances)
{
  // A wave of unit pressure arrives from the inside at a silent medium of three times the
  // impedance.
  const FluxChange<> change = upwind_change(-1., -1., Admittances<>{1, 1. / 3});
  EXPECT_DOUBLE_EQ(change.of_pressure, 0.5);
  EXPECT_DOUBLE_EQ(change.of_normal_velocity, -0.5);
}

/// For fields that grow like exp(s t), the layer must give the equations in the space x + z F, with
/// the time shifted by z beta.F.
TEST(ConvexPml, IsTheMediumInStretchedSpace)
{
  const double s = 0.7;
  const double alpha = 0.2;
  const double z = 1 / (s + alpha);
  const SmallVector<3> beta{{0.3, -0.1, 0.2}};
  Eigen::Matrix3d g;
  for (int i = 0; i < 3; ++i)
    g.row(i) = head(skew_stretch[i]);
  const Eigen::Matrix3d jacobian = Eigen::Matrix3d::Identity() + z * g;
  const Eigen::Vector3d shift = z * g.transpose() * head(beta);

  const AcousticState<3> fluxes{{0.3, -0.4, 0.9, 0.6}};
  const Eigen::Vector3d stretched = jacobian.determinant() * jacobian.inverse() * head(fluxes);
  const AcousticState<3> fields{{stretched[0], stretched[1], stretched[2], fluxes[3]}};
  const ConvexPml<3> pml(alpha, beta);
  ConvexPml<3>::Auxiliaries<double> memory{{z * fluxes, z * z * fluxes}, 0};
  memory.remainder = z * pml.terms(fields, memory, skew_stretch, windy_air).rates.remainder;
  const auto terms = pml.terms(fields, memory, skew_stretch, windy_air);
  EXPECT_LT(norm(terms.rates.filters[0] - s * memory.filters[0]), 1e-13);
  EXPECT_LT(norm(terms.rates.filters[1] - s * memory.filters[1]), 1e-13);
  EXPECT_LT(norm(ConvexPml<3>::unstretched(fields, memory, skew_stretch) - fluxes), 1e-13);

  const AcousticState<3> found = windy_air.conserved(s * fields + terms.damping);
  const AcousticState<3> conserved = windy_air.conserved(fluxes);
  EXPECT_LT((head(found) - s * (jacobian.transpose() * head(conserved) + shift * fluxes[3])).norm(),
            1e-12);
  EXPECT_NEAR(found[3], s * (jacobian.determinant() * conserved[3] + shift.dot(stretched)), 1e-12);
}

TEST(ConvexPml, StartsSoThatAVelocityInTheLayerDoesNotGrow)
{
  const ConvexPml<3> pml(0.1, {{0.3, -0.1, 0.2}});
  const StretchGradient<3> edge{{{{20, 0, 0}}, {{0, 30, 0}}, {}}};
  const auto final_speed = [&](bool starts_from_zero)
  {
    AcousticState<3> fields = windy_air.from_velocity_and_pressure({{0, 0, 1, 0}});
    auto memory = starts_from_zero ? ConvexPml<3>::Auxiliaries<double>()
                                   : pml.initial_memory(fields, edge, windy_air);
    constexpr double step = 0.005;
    for (int i = 0; i < 20'000; ++i)
    {
      const auto terms = pml.terms(fields, memory, edge, windy_air);
      fields -= step * terms.damping;
      for (int k = 0; k < 2; ++k)
        memory.filters[k] += step * terms.rates.filters[k];
      memory.remainder += step * terms.rates.remainder;
    }
    return norm(fields);
  };
  EXPECT_GT(final_speed(true), 1e4);
  EXPECT_LT(final_speed(false), 3);
}

TEST(FlowAtLayer, GivesAUniformFlowItsOwnTimeShiftAndCapsThatOfABoundaryLayer)
{
  FlowAtLayer<2> uniform;
  uniform.add({{1, 0}}, {{0.6, 0.8}}, 2);
  EXPECT_LT(norm(uniform.mach() - SmallVector<2>{{0.3, 0.4}}), 1e-14);
  EXPECT_LT(norm(uniform.time_shift(12) - SmallVector<2>{{0.2, 0.8 / 3}}), 1e-14);

  FlowAtLayer<2> over_wall;
  over_wall.add({{1e-9, 0}}, {}, 1);
  over_wall.add({{1, 0}}, {{0.9, 0}}, 1);
  EXPECT_NEAR(over_wall.time_shift(6)[0] * 6 * (1 - 0.81), 4, 1e-6);
}

std::vector<BoundaryPatch<2>> open_polygon(const std::vector<SmallVector<2>> &corners)
{
  std::vector<BoundaryPatch<2>> patches;
  for (unsigned int i = 0, n = corners.size(); i < n; ++i)
  {
    const SmallVector<2> edge = corners[(i + 1) % n] - corners[i];
    patches.push_back(
        {{i, (i + 1) % n}, {corners[i], corners[(i + 1) % n]}, {{edge[1], -edge[0]}}, true});
  }
  return patches;
}

TEST(LayerRays, MitreGentleTurnsAndDivideSidesAtCorners)
{
  // The roof turns by 22.6 degrees at its ridge.
  const LayerRays<2> rays =
      aim_layer_rays(open_polygon({{{0, 0}}, {{10, 0}}, {{10, 4}}, {{5, 5}}, {{0, 4}}}));
  EXPECT_NE(rays.patches[0].side, rays.patches[1].side);
  EXPECT_EQ(rays.patches[2].side, rays.patches[3].side);
  EXPECT_LT(norm(rays.patches[0].directions[1] - SmallVector<2>{{0, -1}}), 1e-9);
  EXPECT_LT(norm(rays.patches[2].directions[1] - SmallVector<2>{{0, std::sqrt(26.) / 5}}), 1e-9);
  EXPECT_THROW(aim_layer_rays(open_polygon({{{0, 0}}, {{10, 0}}, {{10, 4}}, {{5, 1}}, {{0, 4}}})),
               std::invalid_argument);
}
} // namespace
} // namespace anechoic
