// Before deal.II, whose macro Assert would break it.
#include <gmock/gmock.h>

#include <anechoic/equations/flow_systems.h>
#include <anechoic/sbp/sbp_grid.h>
#include <anechoic/sbp/symmetric_strip.h>

#include <random>

namespace anechoic::testing::symmetric
{
namespace
{
using Matrix = dealii::FullMatrix<double>;
constexpr std::array<StripSide, 2> exact_sides{StripSide::exact, StripSide::exact};

/// The strip [0, 2) x [0, 1], with so many further units on either side.
SpaceTimeStrip::Operators operators(int order, int cells, double end_time, int margin = 0)
{
  return {SbpOperator::periodic_finite_difference(order, 8, 0, 2),
          SbpOperator::finite_difference(order, cells * (1 + 2 * margin), -margin, 1 + margin),
          SbpOperator::finite_difference(order, 24, 0, end_time)};
}

std::vector<double> pulse(const SpaceTimeStrip::Operators &on, unsigned int n_fields)
{
  const SbpGrid grid({on.along, on.across});
  std::vector<double> fields;
  for (unsigned int field = 0; field < n_fields; ++field)
    for (std::size_t node = 0; node < grid.size(); ++node)
    {
      const SmallVector<3> x = grid.position(node);
      fields.push_back(std::exp(std::sin(M_PI * x[0] + field) - 70 * std::pow(x[1] - 0.5, 2)));
    }
  return fields;
}

/// Plane strain, for (u, v, sigma_xx, sigma_yy, sigma_xy). No wave carries sigma_xx across y.
HyperbolicSystem<2> solid()
{
  constexpr double lambda = 2;
  constexpr double mu = 1;
  Matrix mass(5);
  mass(0, 0) = mass(1, 1) = 1.5;
  mass(2, 2) = mass(3, 3) = (lambda + 2 * mu) / (4 * mu * (lambda + mu));
  mass(2, 3) = mass(3, 2) = -lambda / (4 * mu * (lambda + mu));
  mass(4, 4) = 1 / mu;
  std::array<Matrix, 2> flux{Matrix(5), Matrix(5)};
  for (const auto &[axis, i, j] : {std::tuple{0, 0, 2}, {0, 1, 4}, {1, 0, 4}, {1, 1, 3}})
    flux[axis](i, j) = flux[axis](j, i) = -1;
  return {mass, flux};
}

/// The diagonal of B makes it regular, with waves in both directions.
HyperbolicSystem<2> random_pair(unsigned int seed)
{
  std::mt19937 random(seed);
  std::array<Matrix, 2> flux{Matrix(4), Matrix(4)};
  for (int axis = 0; axis < 2; ++axis)
    for (int i = 0; i < 4; ++i)
      for (int j = 0; j <= i; ++j)
        flux[axis](i, j) = flux[axis](j, i) =
            (axis == 0 ? 2 : 0.6) * (static_cast<double>(random()) / std::mt19937::max() - 0.5) +
            (axis == 1 && i == j ? (i == 0 ? -1 : 1) : 0);
  return {Matrix(dealii::IdentityMatrix(4)), flux};
}

double energy(const HyperbolicSystem<2> &system, const SpaceTimeStrip::Operators &on,
              const std::vector<double> &fields)
{
  const SbpGrid grid({on.along, on.across});
  double sum = 0;
  for (std::size_t node = 0; node < grid.size(); ++node)
    for (unsigned int i = 0; i < system.n_components(); ++i)
      for (unsigned int j = 0; j < system.n_components(); ++j)
        sum += grid.weight(node) * system.mass()(i, j) * fields[i * grid.size() + node] *
               fields[j * grid.size() + node];
  return sum;
}

TEST(SymmetricStrip, ReproducesTheClosedFormForAcoustics)
{
  for (const SmallVector<2> flow : {SmallVector<2>{{1, 1}}, {{0.3, -0.7}}, {{0.5, 0}}})
    for (const PenaltyForm form : {PenaltyForm::flux, PenaltyForm::published})
      for (const auto &sides : {exact_sides, {StripSide::characteristic, StripSide::exact}})
      {
        const SpaceTimeStrip::Operators on = operators(form == PenaltyForm::flux ? 8 : 4, 20, 0.5);
        const HyperbolicSystem<2> system =
            acoustic_system<2>({2, 0.5, dealii::Tensor<1, 2>({flow[0], flow[1]})});
        SpaceTimeStrip closed(LinearAcoustics<2>(2, 0.5, flow), on, sides, pulse(on, 3), form);
        closed.advance();
        const SymmetricStrip general(system, on, sides, pulse(on, 3), form);
        for (const int level : {7, 24})
          EXPECT_THAT(general.state(level),
                      ::testing::Pointwise(::testing::DoubleNear(1e-10), closed.state(level)));
      }
}

/// Against the same scheme on a strip so wide that nothing returns.
double echo(const HyperbolicSystem<2> &system, int cells, StripSide side, PenaltyForm form)
{
  // An implicit scheme sends a faint precursor far ahead of its waves.
  constexpr int margin = 4;
  const unsigned int m = system.n_components();
  const SpaceTimeStrip::Operators narrow = operators(4, cells, 0.8);
  const SpaceTimeStrip::Operators wide = operators(4, cells, 0.8, margin);
  std::vector<double> error =
      SymmetricStrip(system, narrow, {side, side}, pulse(narrow, m), form).state(24);
  const std::vector<double> reference =
      SymmetricStrip(system, wide, {StripSide::characteristic, StripSide::characteristic},
                     pulse(wide, m))
          .state(24);
  const std::size_t n = error.size() / m;
  for (std::size_t i = 0; i < error.size(); ++i)
    error[i] -= reference[i / n * (reference.size() / m) + std::size_t{8} * margin * cells + i % n];
  const double size =
      std::sqrt(energy(system, narrow, error) / energy(system, narrow, pulse(narrow, m)));
  std::cout << cells << " cells: " << size << '\n';
  return size;
}

TEST(SymmetricStrip, ConvergesAtItsDesignOrderForOtherSystems)
{
  for (const HyperbolicSystem<2> &system : {solid(), random_pair(1), random_pair(2)})
  {
    EXPECT_GT(echo(system, 100, StripSide::characteristic, PenaltyForm::flux), 0.01);
    for (const PenaltyForm form : {PenaltyForm::flux, PenaltyForm::published})
    {
      const double coarse = echo(system, 100, StripSide::exact, form);
      const double fine = echo(system, 200, StripSide::exact, form);
      EXPECT_LT(fine, 1e-4);
      EXPECT_GT(std::log2(coarse / fine), 2.8);
    }
  }
}

TEST(SymmetricStrip, NoiseNeverGainsEnergy)
{
  std::mt19937 random(3);
  for (const HyperbolicSystem<2> &system : {solid(), random_pair(3)})
    for (const int order : {2, 4, 6, 8})
      for (const double end_time : {0.01, 1., 100.})
        for (const PenaltyForm form : {PenaltyForm::flux, PenaltyForm::published})
        {
          const SpaceTimeStrip::Operators on = operators(order, 16, end_time);
          std::vector<double> noise = pulse(on, system.n_components());
          for (double &value : noise)
            value = static_cast<double>(random()) / std::mt19937::max() - 0.5;
          EXPECT_LT(
              energy(system, on, SymmetricStrip(system, on, exact_sides, noise, form).state(24)),
              energy(system, on, noise));
        }
}

TEST(SymmetricStrip, ReportsMisuse)
{
  const SpaceTimeStrip::Operators on = operators(2, 8, 1);
  EXPECT_THROW(SymmetricStrip(shallow_water_system<2>(9.81, 2), on, exact_sides, pulse(on, 3)),
               std::invalid_argument);
  EXPECT_THROW(SymmetricStrip(solid(), on, exact_sides, pulse(on, 3)), std::invalid_argument);
  EXPECT_THROW(SymmetricStrip(solid(), on, {StripSide::wall, StripSide::exact}, pulse(on, 5)),
               std::invalid_argument);
  EXPECT_THROW(SymmetricStrip(solid(), on, exact_sides, pulse(on, 5)).state(25),
               std::invalid_argument);
}
} // namespace
} // namespace anechoic::testing::symmetric
