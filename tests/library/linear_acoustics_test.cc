#include "input/flow_direction.h"

#include <anechoic/absorbers/conditions.h>
#include <anechoic/absorbers/simple_layers.h>

#include <gtest/gtest.h>

#include <random>

namespace anechoic
{
namespace
{
/// Random media from rest to Mach 2.5, with random normals and states.
template <typename Dimension>
class RandomMedia : public ::testing::Test
{
protected:
  template <int size>
  SmallVector<size> random_vector()
  {
    SmallVector<size> v;
    for (double &entry : v.entries)
      entry = std::uniform_real_distribution<double>(-1, 1)(generator);
    return v;
  }

  template <typename Check>
  void for_samples(const Check &check)
  {
    constexpr int dim = Dimension::value;
    for (int sample = 0; sample < 200; ++sample)
    {
      const double c = 1.5 + random_vector<1>()[0];
      const double mach = 0.5 * (sample % 6);
      check(LinearAcoustics<dim>(c, 1.2, (mach * c) * normalized(random_vector<dim>())),
            normalized(random_vector<dim>()), random_vector<dim + 1>());
    }
  }

  std::mt19937 generator{1};
};

template <int dim>
using Dim = std::integral_constant<int, dim>;
using Dimensions = ::testing::Types<Dim<1>, Dim<2>, Dim<3>>;
TYPED_TEST_SUITE(RandomMedia, Dimensions, );

constexpr double rounding = 1e-13;

TYPED_TEST(RandomMedia, ProjectorsAreOrthogonalEigenspacesOfTheJacobian)
{
  this->for_samples(
      [](const auto &equations, const auto &n, const auto &q)
      {
        const PerAcousticMode<> speeds = equations.wave_speeds(n);
        const auto forward = equations.weigh_modes(q, n, {1, 0, 0});
        const auto convected = equations.weigh_modes(q, n, {0, 1, 0});
        const auto backward = equations.weigh_modes(q, n, {0, 0, 1});
        EXPECT_LT(norm(forward + convected + backward - q), rounding);
        EXPECT_LT(norm(equations.flux(forward, n) - speeds.forward * forward), rounding);
        EXPECT_LT(norm(equations.flux(convected, n) - speeds.convected * convected), rounding);
        EXPECT_LT(norm(equations.flux(backward, n) - speeds.backward * backward), rounding);
        EXPECT_LT(norm(equations.weigh_modes(forward, n, {0, 1, 1})), rounding);
        EXPECT_NEAR(dot(forward, backward), 0, rounding);
        EXPECT_LT(norm(equations.flux(q, n) - equations.absolute_flux(q, n) -
                       2. * equations.incoming_flux(q, n)),
                  rounding);
      });
}

/// Minus the rate at which a face with this outside state changes the energy |q|^2 / 2.
template <int dim>
double energy_loss(const LinearAcoustics<dim> &equations, const SmallVector<dim> &n,
                   const AcousticState<dim> &q, const AcousticState<dim> &outside)
{
  return dot(q, 0.5 * equations.flux(q, n) + equations.incoming_flux(outside - q, n));
}

TYPED_TEST(RandomMedia, NoConditionFeedsEnergyIn)
{
  int n_without_inflow = 0;
  this->for_samples(
      [&](const auto &equations, const auto &n, const auto &q)
      {
        for (const double penalty : {0.5, 1., 10.})
        {
          const CharacteristicCondition condition(penalty);
          EXPECT_GT(energy_loss(equations, n, q, condition.outside_state(q)), -rounding);
          EXPECT_LT(norm(condition.face_term(equations, q, n) -
                         equations.incoming_flux(condition.outside_state(q) - q, n)),
                    rounding);
        }
        if (flow_enters(equations, n))
          return;
        ++n_without_inflow;
        EXPECT_GT(energy_loss(equations, n, q, wall_state(q, n)), -rounding);
        EXPECT_GT(energy_loss(equations, n, q, prescribed_pressure_state(q, 0.)), -rounding);
      });
  EXPECT_GT(n_without_inflow, 50);
}

TYPED_TEST(RandomMedia, SimpleLayersAreSymmetricAndDissipate)
{
  this->for_samples(
      [this](const auto &equations, const auto &n, const auto &q)
      {
        const auto other = this->template random_vector<TypeParam::value + 1>();
        const auto check = [&](auto layer)
        {
          EXPECT_GT(dot(q, layer.apply(equations, q, n)), -rounding);
          EXPECT_NEAR(dot(other, layer.apply(equations, q, n)),
                      dot(q, layer.apply(equations, other, n)), rounding);
        };
        check(IncomingLayer());
        check(AlhcLayer());
        check(Al2Layer());
      });
}

TYPED_TEST(RandomMedia, TheSlabHasItsPublishedMatrixInAnyFlow)
{
  constexpr int dim = TypeParam::value;
  this->for_samples(
      [](const auto &equations, const SmallVector<dim> &n, const AcousticState<dim> &q)
      {
        AcousticState<dim> expected = q;
        for (int d = 0; d < dim; ++d)
        {
          expected[d] -= n[d] * q[dim];
          expected[dim] -= n[d] * q[d];
        }
        EXPECT_LT(norm(SlabLayer::apply(equations, q, n) - expected), rounding);
      });
}

TYPED_TEST(RandomMedia, FramesAreOrthonormalAndRightHanded)
{
  constexpr int dim = TypeParam::value;
  this->for_samples(
      [](const auto &, const SmallVector<dim> &n, const auto &)
      {
        const SmallMatrix<dim> frame = frame_from_normal(n);
        for (int a = 0; a < dim; ++a)
          for (int b = 0; b < dim; ++b)
            EXPECT_NEAR(dot(frame[a], frame[b]), a == b ? 1 : 0, rounding);
        if constexpr (dim == 3)
        {
          EXPECT_LT(norm(cross(frame[1], frame[2]) - n), rounding);
        }
      });
}

TEST(LinearAcoustics, CountsIncomingModesInEachRegime)
{
  const SmallVector<3> n = unit_vector<3>(0);
  for (const auto &[normal_flow, count] :
       {std::pair{1.5, 0}, {1., 0}, {0.5, 1}, {0., 1}, {-0.5, 3}, {-1., 3}, {-1.5, 4}})
  {
    const LinearAcoustics<3> equations(1, 1, {{normal_flow, 0.3, 0}});
    const SmallMatrix<4> projector =
        matrix_of<4>([&](const AcousticState<3> &q) { return equations.incoming_part(q, n); });
    EXPECT_DOUBLE_EQ(projector[0][0] + projector[1][1] + projector[2][2] + projector[3][3], count)
        << normal_flow;
  }
}

TEST(CharacteristicCondition, ReflectsTheSquaredTangentOfHalfTheAngle)
{
  const LinearAcoustics<2> equations(343, 1.2);
  for (const double angle : {0., 0.3, 0.8, 1.2})
  {
    const AcousticState<2> incident{{std::cos(angle), std::sin(angle), 1}};
    const AcousticState<2> reflected{{-std::cos(angle), std::sin(angle), 1}};
    const AcousticState<2> sum = incident - std::pow(std::tan(angle / 2), 2) * reflected;
    EXPECT_LT(norm(CharacteristicCondition(3).face_term(equations, sum, unit_vector<2>(0))), 1e-12);
  }
}

TEST(LinearAcoustics, RefusesUnphysicalArguments)
{
  EXPECT_THROW(LinearAcoustics<2>(0, 1), std::invalid_argument);
  EXPECT_THROW(LinearAcoustics<2>(1, NAN), std::invalid_argument);
  EXPECT_THROW(CharacteristicCondition(0.4), std::invalid_argument);
}
} // namespace
} // namespace anechoic
