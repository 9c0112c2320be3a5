#include <gtest/gtest.h>

#include <anechoic/absorbers/conditions.h>
#include <anechoic/absorbers/layer_surface.h>
#include <anechoic/absorbers/pointwise.h>
#include <anechoic/absorbers/simple_layers.h>
#include <anechoic/equations/flow_systems.h>

#include <deal.II/base/point.h>

namespace anechoic
{
namespace
{
TEST(TensorArguments, GiveWhatSmallVectorsGive)
{
  const dealii::Point<2> n(0.6, 0.8);
  const SmallVector<2> small{{0.6, 0.8}};
  const LinearAcoustics<2> air(2, 3, 0.5 * n);
  const AcousticState<2> q = air.state(dealii::Point<2>(1, -2), 18.);
  EXPECT_EQ(q.entries, (std::array{1., -2., 3.}));
  EXPECT_DOUBLE_EQ(air.wave_speeds(n).forward, 2.5);
  const auto results = [&](const auto &normal)
  {
    return std::array{air.flux(q, normal).entries,
                      air.weigh_modes(q, normal, {1, 2, 3}).entries,
                      air.apply_function(q, normal, [](double speed) { return 2 * speed; }).entries,
                      air.incoming_part(q, normal).entries,
                      air.incoming_flux(q, normal).entries,
                      air.absolute_flux(q, normal).entries,
                      CharacteristicCondition().face_term(air, q, normal).entries,
                      wall_state(q, normal).entries,
                      prescribed_velocity_state(q, normal, 2.).entries,
                      entering_plane_wave(normal, 2.).entries,
                      IncomingLayer::apply(air, q, normal).entries,
                      AlhcLayer::apply(air, q, normal).entries,
                      Al2Layer::apply(air, q, normal).entries};
  };
  EXPECT_EQ(results(n), results(small));

  const auto circle = LayerSurface<2>::sphere(dealii::Point<2>(), 1);
  EXPECT_DOUBLE_EQ(circle.depth(2 * n), 1);
  EXPECT_LT(circle.normal(2 * n).distance(n), 1e-15);
  EXPECT_DOUBLE_EQ(circle.tangential_rate(Damping(1, 4, 1), 2 * n), 2);
}

TEST(TensorArguments, APointwiseMatrixTakesASmallVector)
{
  const PointwiseMatrix<2> flux(acoustic_system<1>({1, 1}).jacobian(0));
  EXPECT_EQ((flux * SmallVector<2>{{1, 2}}).entries, (std::array{2., 1.}));
}
} // namespace
} // namespace anechoic
