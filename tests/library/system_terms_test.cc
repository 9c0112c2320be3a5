#include "matrices.h"

#include <anechoic/absorbers/pointwise.h>
#include <anechoic/equations/flow_systems.h>

#include <deal.II/base/point.h>

namespace anechoic::testing
{
namespace
{
using Matrix = dealii::FullMatrix<double>;
using dealii::Point;

Matrix square(const std::vector<double> &entries)
{
  const auto n = static_cast<std::size_t>(std::lround(std::sqrt(entries.size())));
  return {n, n, entries.data()};
}

TEST(HyperbolicSystem, FindsTheModesOfWaterInSiUnits)
{
  const double c = 1480;
  const auto modes = acoustic_system<2>({c, 998, Point<2>(3, 4)}, PressureUnknown::kinematic)
                         .modes(Point<2>(0.6, 0.8));
  ASSERT_EQ(modes.size(), 3U);
  EXPECT_NEAR(modes[0].speed, 5 - c, 1e-10);
  EXPECT_NEAR(modes[1].speed, 5, 1e-10);
  expect_entries(modes[0].projector,
                 {0.18, 0.24, -0.3 / c, 0.24, 0.32, -0.4 / c, -0.3 * c, -0.4 * c, 0.5});
  EXPECT_EQ(acoustic_system<3>({c, 998}).modes(Point<3>(0.6, 0, 0.8))[1].speed, 0);
}

TEST(HyperbolicSystem, ShallowWaterHasTheJacobianOfItsFlux)
{
  // The flux along x is (m^2 / h + g h^2 / 2, m n / h, m), for the discharge (m, n).
  const auto system = shallow_water_system<2>(10, 2, Point<2>(0.5, -1));
  expect_entries(system.mass(), {1, 0, 0, 0, 1, 0, 0, 0, 1});
  expect_entries(system.jacobian(0), {1, 0, 19.75, -1, 0.5, 0.5, 1, 0, 0});
  EXPECT_EQ(system.reference_state(), (std::vector<double>{1, -2, 2}));

  const auto by_velocity = shallow_water_system<1>(8, 2, Point<1>(0.5), FlowUnknown::velocity);
  expect_entries(by_velocity.mass(), {2, 0.5, 0, 1});
  expect_entries(by_velocity.modes(Point<1>(1))[0].projector, {0.5, -1, -0.25, 0.5});
  EXPECT_NEAR(pml_time_shift<1>(by_velocity, Point<1>(1)), 0.5 / (16 - 0.25), 1e-14);
}

TEST(SystemTerms, LowMachConditionsHaveTheirClosedForms)
{
  const Point<2> normal(1, 0);
  for (const double flow : {0.2, 0., -0.2})
  {
    const auto system = low_mach_system<2>({1, 1, Point<2>(flow, 0.1)});
    const double l = std::sqrt(1 + flow * flow / 4) - flow / 2;
    const double tangential = std::max(-flow, 0.);
    const double k = l / (l * l + 1);
    expect_entries(condition_matrix(system, normal),
                   {k * l * l, 0, -k * l, 0, tangential, 0, -k * l, 0, k});
    expect_entries(condition_matrix(system, normal, {ConditionForm::impedance}),
                   {l, 0, -1, 0, tangential, 0, 0, 0, 0});
    EXPECT_NEAR(pml_time_shift(system, normal), flow / 2, 1e-14);
  }
}

TEST(SystemTerms, ThePublishedVariantsAlsoActOnTheTangentialVelocity)
{
  const auto system = acoustic_system<2>({});
  const Point<2> normal(0, -1);
  expect_entries(condition_matrix(system, normal, {ConditionForm::characteristic, 2, 3}),
                 {3, 0, 0, 0, 1, 1, 0, 1, 1});
  expect_entries(simple_layer_matrix(system, normal, LayerModel::incoming_and_neutral),
                 {1, 0, 0, 0, 0.5, 0.5, 0, 0.5, 0.5});
  expect_entries(simple_layer_matrix(system, normal, LayerModel::al2), {0, 0, 0, 0, 1, 0, 0, 0, 1});
}

TEST(HyperbolicSystem, RefusesWhatIsNotHyperbolic)
{
  const Matrix identity = square({1, 0, 0, 1});
  const auto system = [](const Matrix &mass, const Matrix &jacobian)
  { return HyperbolicSystem<1>(mass, {{jacobian}}); };
  EXPECT_NO_THROW(system(identity, square({0, 4, 1, 0})));
  EXPECT_THROW(system(identity, square({0, -4, 1, 0})), std::invalid_argument);
  EXPECT_THROW(system(identity, square({1, 1, 0, 1})), std::invalid_argument);
  EXPECT_THROW(system(square({1, 0, 0, 0}), square({0, 1, 1, 0})), std::invalid_argument);
  EXPECT_THROW(system(identity, square({1})), std::invalid_argument);
  EXPECT_THROW(condition_matrix<1>(acoustic_system<1>({1, 1, Point<1>(0.5)}), Point<1>(1),
                                   {ConditionForm::impedance}),
               std::invalid_argument);
}

TEST(PointwisePml, IsTheStretchedSystemTimesAllStretches)
{
  using State = dealii::Tensor<1, 4>;
  const auto system = low_mach_system<3>({2, 3, Point<3>(0, 0.5, 0)});
  const double alpha = 0.3;
  const PointwisePml<3, 4> pml(system, alpha);
  const Point<3> sigma(1, 2, 3);

  // For q = exp(s t + k.x), an integral over time is a division.
  const double s = 0.7;
  const Point<3> k(0.2, -0.5, 0.9);
  std::array<State, 4> z{State({1, -2, 0.5, 3})};
  for (int m = 1; m <= 3; ++m)
  {
    z[m] = z[m - 1] / (s + alpha);
    EXPECT_LT((pml.memory_rate(m, z) - s * z[m]).norm(), 1e-14);
  }

  State sum = s * (PointwiseMatrix<4>(system.mass()) * z[0]);
  State expected = sum;
  sum += pml.source(sigma, z);
  double stretches = 1;
  for (unsigned int d = 0; d < 3; ++d)
  {
    const PointwiseMatrix<4> jacobian(system.jacobian(d));
    const double stretch = 1 + sigma[d] / (s + alpha);
    const double beta = d == 1 ? 0.5 / (2 * 2 * 2) : 0;
    sum += k[d] * (jacobian * pml.flux_state(static_cast<int>(d), sigma, z));
    expected += (k[d] + beta * s * (stretch - 1)) / stretch * (jacobian * z[0]);
    stretches *= stretch;
  }
  EXPECT_LT((sum - stretches * expected).norm(), 1e-12 * sum.norm());
  EXPECT_THROW(PointwiseMatrix<3>{system.mass()}, std::invalid_argument);
}
} // namespace
} // namespace anechoic::testing
