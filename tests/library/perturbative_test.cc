#include "assertions.h"
#include "matrices.h"

#include <anechoic/absorbers/perturbative.h>
#include <anechoic/equations/flow_systems.h>

#include <deal.II/base/point.h>

#include <limits>

namespace anechoic::testing
{
namespace
{
using dealii::Point;
using Family = PerturbativeFamily;
using Matrix = dealii::FullMatrix<double>;

const Point<2> along_x(1, 0);

HyperbolicSystem<2> in_flow(double normal, double tangential)
{
  return acoustic_system<2>({1, 1, Point<2>(normal, tangential)});
}

TEST(PerturbativeLayer, HasTheClosedFormsAtRest)
{
  const auto al1 = perturbative_terms<2>(in_flow(0, 0), along_x, Family::al1, 2);
  expect_entries(al1[0].matrix, {1, 0, 0, 0, 1, 0, 0, 0, 1});
  expect_entries(al1[1].matrix, {0, 0, 0, 0, 0, 1, 0, 1, 0});
  expect_entries(al1[2].matrix, {0.5, 0, 0, 0, 0, 0, 0, 0, 0.5});

  // diag(1 / gamma, 0, gamma), with gamma^2 = 1 - zeta^2.
  const auto al2 = perturbative_terms<2>(in_flow(0, 0), along_x, Family::al2, 4);
  expect_entries(al2[0].matrix, {1, 0, 0, 0, 0, 0, 0, 0, 1});
  expect_entries(al2[1].matrix, std::vector<double>(9));
  expect_entries(al2[2].matrix, {0.5, 0, 0, 0, 0, 0, 0, 0, -0.5});
  expect_entries(al2[4].matrix, {0.375, 0, 0, 0, 0, 0, 0, 0, -0.125});
}

// The entries are exact Taylor coefficients of the matched layer.
TEST(PerturbativeLayer, HasTheTabulatedMatricesInAFlow)
{
  const auto al2 = perturbative_terms<2>(in_flow(0.5, 0), along_x, Family::al2, 2);
  expect_entries(al2[1].matrix, {0, -0.25, 0, -0.25, 0, 0.25, 0, 0.25, 0});
  expect_entries(al2[2].matrix, {0.25, 0, -0.0625, 0, 0.125, 0, -0.0625, 0, -0.125});
  expect_entries(
      perturbative_terms<2>(in_flow(0.5, 0.3), along_x, Family::exact_slowness, 2)[2].matrix,
      std::vector<double>(9));

  // For the normal z, the tangents are -y and x.
  const auto mixed = perturbative_terms<3>(acoustic_system<3>({1, 1, Point<3>(0, 0, 0.5)}),
                                           Point<3>(0, 0, 1), Family::al2, 2)[4];
  EXPECT_EQ(mixed.derivatives, (std::array{1U, 1U}));
  expect_entries(mixed.matrix, {0, -0.125, 0, 0, -0.125, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0});
}

/// A layer reflects nothing if G^-1 H commutes with N = G^-1 A.
double mismatch(const HyperbolicSystem<2> &system, const std::vector<PerturbativeTerm<2>> &terms,
                double zeta)
{
  Matrix g = system.mass();
  g.add(zeta / system.wave_speed(along_x), system.jacobian(1));
  Matrix h(3);
  for (const PerturbativeTerm<2> &term : terms)
    h.add(std::pow(zeta, term.derivatives[0]), term.matrix);
  const auto times = [](const Matrix &a, const Matrix &b)
  {
    Matrix product(3);
    a.mmult(product, b);
    return product;
  };
  g.gauss_jordan();
  Matrix commutator = times(times(g, h), times(g, system.jacobian(0)));
  commutator.add(-1, times(times(g, system.jacobian(0)), times(g, h)));
  return commutator.frobenius_norm();
}

TEST(PerturbativeLayer, IsMatchedToItsOrderInEveryRegime)
{
  for (const double normal_flow : {0., 0.5, -1., 1., 1.5})
    for (const auto &system :
         {in_flow(normal_flow, 0.3), shallow_water_system<2>(2, 2, Point<2>(2 * normal_flow, 0.6))})
      for (const Family family : {Family::al1, Family::al2})
        for (unsigned int order = 0; order <= 3; ++order)
        {
          const auto terms = perturbative_terms<2>(system, along_x, family, order);
          ASSERT_EQ(terms.size(), order + 1);
          EXPECT_LT(mismatch(system, terms, 0.005),
                    1e-12 + 1.1 * mismatch(system, terms, 0.01) / (2 << order))
              << normal_flow << ", order " << order;
        }
}

double fastest_growth(const HyperbolicSystem<2> &system, Family family, unsigned int order,
                      double relaxation_time)
{
  const auto terms = perturbative_terms<2>(system, along_x, family, order);
  double fastest = -1;
  for (int i = -600; i <= 600; ++i)
    fastest = larger(fastest, perturbative_growth_rate<2>(system, along_x, terms, 1,
                                                          relaxation_time, Point<2>(0.05 * i, 10)));
  return fastest;
}

// The rates are eigenvalues of the continuous equations in Fourier space, so they hold from both
// sides. An independent prototype, which is not part of this project, evaluated them.
TEST(PerturbativeLayer, GrowsAtTheTabulatedRates)
{
  constexpr double infinite = std::numeric_limits<double>::infinity();
  EXPECT_LT(fastest_growth(in_flow(0.5, 0.3), Family::al2, 0, infinite), 1e-9);
  EXPECT_NEAR(fastest_growth(in_flow(0, 0), Family::al1, 1, infinite), 0, 1e-6);
  for (const auto &[family, order, normal, tangential, unrelaxed, relaxed] :
       {std::tuple{Family::al1, 2U, 0., 0., 3.379, 2.684},
        {Family::al2, 2U, 0., 0., 3.379, 2.684},
        {Family::al1, 1U, 0.5, 0., 0.0717, 0.0457},
        {Family::al1, 1U, 0., 0.5, 0.4575, 0.3318},
        {Family::exact_slowness, 1U, 0.5, 0.3, 0.8229, 0.2247},
        {Family::al2, 1U, 0.5, 0.3, 0.5731, 0.1351}})
  {
    EXPECT_NEAR(fastest_growth(in_flow(normal, tangential), family, order, infinite), unrelaxed,
                0.01 * unrelaxed);
    EXPECT_NEAR(fastest_growth(in_flow(normal, tangential), family, order, 1), relaxed,
                0.01 * relaxed);
  }
}
} // namespace
} // namespace anechoic::testing
