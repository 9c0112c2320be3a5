#include "support/lobatto.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

namespace anechoic
{
namespace
{
LobattoBasis make_basis(int degree)
{
  const dealii::QGaussLobatto<1> quadrature(degree + 1);
  const auto polynomials =
      dealii::Polynomials::generate_complete_Lagrange_basis(quadrature.get_points());
  LobattoBasis basis;
  basis.weights = quadrature.get_weights();
  std::vector<double> value_and_slope(2);
  for (const dealii::Point<1> &node : quadrature.get_points())
  {
    basis.nodes.push_back(node[0]);
    for (const auto &polynomial : polynomials)
    {
      polynomial.value(node[0], value_and_slope);
      basis.derivative.push_back(value_and_slope[1]);
    }
  }
  return basis;
}
} // namespace

double LobattoBasis::value(int j, double x) const
{
  double numerator = 1;
  double denominator = 1;
  for (int i = 0; i < size(); ++i)
    if (i != j)
    {
      numerator *= x - nodes[i];
      denominator *= nodes[j] - nodes[i];
    }
  return numerator / denominator;
}

const LobattoBasis &lobatto_basis(int degree)
{
  static const std::vector<LobattoBasis> bases = []
  {
    std::vector<LobattoBasis> all;
    for (int p = 1; p <= highest_degree; ++p)
      all.push_back(make_basis(p));
    return all;
  }();
  return bases.at(degree - 1);
}
} // namespace anechoic
