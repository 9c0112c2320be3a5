#pragma once

#include "solvers/collocation/cells/pack.h"
#include "support/dimensions.h"
#include "support/lobatto.h"

#include <type_traits>

namespace anechoic::collocation
{
/// The summation-by-parts derivative on a line of n Gauss-Lobatto nodes in [0, 1]. Taking the even
/// and odd parts of the data apart halves the multiplications.
template <int n>
class LineDerivative
{
public:
  LineDerivative()
  {
    const LobattoBasis &basis = lobatto_basis(n - 1);
    end_lift = 1 / basis.weights[0];
    for (int i = 0; i < upper_half; ++i)
      for (int j = 0; j < upper_half; ++j)
      {
        const double near = basis.derivative[i * n + j];
        const double far = j < half ? basis.derivative[i * n + n - 1 - j] : near;
        even[i][j] = (near + far) / 2;
        odd[i][j] = (near - far) / 2;
      }
  }

  /// Turns a flux at an end of the line into a rate at its end node.
  double lift() const { return end_lift; }

  SmallVector<n, Pack> operator()(const SmallVector<n, Pack> &x) const
  {
    SmallVector<upper_half, Pack> sums;
    SmallVector<half, Pack> differences;
    for (int j = 0; j < upper_half; ++j)
      sums[j] = j < half ? x[j] + x[n - 1 - j] : x[j];
    for (int j = 0; j < half; ++j)
      differences[j] = x[j] - x[n - 1 - j];

    SmallVector<n, Pack> slope;
    for (int i = 0; i < half; ++i)
    {
      const Pack from_even = dot(sums, even[i]);
      const Pack from_odd = dot(differences, odd[i]);
      slope[i] = from_odd + from_even;
      slope[n - 1 - i] = from_odd - from_even;
    }
    if constexpr (n % 2 == 1)
      slope[half] = dot(differences, odd[half]);
    return slope;
  }

private:
  static constexpr int half = n / 2;
  static constexpr int upper_half = (n + 1) / 2;

  SmallMatrix<upper_half> even;
  SmallMatrix<upper_half> odd;
  double end_lift = 0;
};

/// Calls @p function with the number of nodes on a line as a compile-time constant.
template <typename Function>
auto with_line_size(int n_line_nodes, const Function &function)
{
  return with_dimension<2, highest_degree + 1>(n_line_nodes, function);
}
} // namespace anechoic::collocation
