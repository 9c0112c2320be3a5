#pragma once

#include <array>

namespace anechoic
{
/// The factors of the PML at one point and in one step.
///
/// The stretched equations are multiplied by J, the product of S_d = 1 + sigma_d / (s + alpha).
/// What remains are polynomials in 1 / (s + alpha), so the memory is Z_m = q / (s + alpha)^m for
/// m = 1 to dim: nodal fields that need no solve. In a step, 1 / (s + alpha) acts on the unknown as
/// the number r = 1 / (gamma + alpha).
template <int dim>
struct Stretch
{
  Stretch(const std::array<double, dim> &rates, double r) : sigma(rates)
  {
    all[0] = 1;
    for (int d = 0; d < dim; ++d)
      others[d][0] = 1;
    for (int d = 0; d < dim; ++d)
    {
      factor[d] = 1 + r * sigma[d];
      product *= factor[d];
      multiply(all, sigma[d]);
      for (int e = 0; e < dim; ++e)
        if (e != d)
          multiply(others[e], sigma[d]);
    }
  }

  /// J / S_d in this step.
  double product_without(int d) const { return product / factor[d]; }

  std::array<double, dim> sigma;
  std::array<double, dim> factor{}; ///< S_d in this step
  double product = 1;               ///< J in this step

  /// The coefficients of J, and of J / S_d, as polynomials in 1 / (s + alpha).
  std::array<double, dim + 1> all{};
  std::array<std::array<double, dim + 1>, dim> others{};

private:
  static void multiply(std::array<double, dim + 1> &polynomial, double rate)
  {
    for (int m = dim; m > 0; --m)
      polynomial[m] += rate * polynomial[m - 1];
  }
};
} // namespace anechoic
