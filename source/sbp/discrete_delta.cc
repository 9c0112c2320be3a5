#include <anechoic/sbp/discrete_delta.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace anechoic
{
std::vector<double> discrete_delta(const std::vector<double> &nodes,
                                   const std::vector<double> &masses, double x, int degree)
{
  if (masses.size() != nodes.size() || degree < 0 ||
      std::count_if(masses.begin(), masses.end(), [](double mass) { return mass > 0; }) <= degree)
    throw std::invalid_argument("discrete_delta needs a mass for each node, and more nodes with a "
                                "positive mass than the degree.");
  // The polynomials that are orthonormal for these masses, at the nodes and then at x.
  std::vector<std::vector<double>> polynomials;
  const auto product = [&](const std::vector<double> &a, const std::vector<double> &b)
  {
    double sum = 0;
    for (std::size_t j = 0; j < nodes.size(); ++j)
      sum += masses[j] * a[j] * b[j];
    return sum;
  };
  std::vector<double> weights(nodes.size());
  for (int k = 0; k <= degree; ++k)
  {
    std::vector<double> next(nodes.size() + 1, 1);
    for (std::size_t j = 0; j < next.size() && k > 0; ++j)
      next[j] = (j < nodes.size() ? nodes[j] - x : 0) * polynomials.back()[j];
    for (const std::vector<double> &earlier : polynomials)
      std::transform(next.begin(), next.end(), earlier.begin(), next.begin(),
                     [share = product(next, earlier)](double value, double other)
                     { return value - share * other; });
    std::transform(next.begin(), next.end(), next.begin(),
                   [size = std::sqrt(product(next, next))](double value) { return value / size; });
    for (std::size_t j = 0; j < nodes.size(); ++j)
      weights[j] += masses[j] * next[j] * next.back();
    polynomials.push_back(next);
  }
  return weights;
}
} // namespace anechoic
