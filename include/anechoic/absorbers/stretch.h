#pragma once

#include <deal.II/base/tensor.h>

namespace anechoic
{
/// How a perfectly matched layer stretches space at one point: x becomes x + z F(x). Here z stands
/// for 1 / (s + alpha), where s is the time derivative and alpha the frequency shift. Every form of
/// the PML takes its coefficients from the Jacobian I + z G of that map, with G_ij = dF_i / dx_j.
/// Across an axis, G is diagonal and holds the damping rates.
template <int dim>
struct LayerStretch
{
  dealii::Tensor<1, dim> displacement; ///< F
  dealii::Tensor<2, dim> gradient;     ///< G, which need not be symmetric

  /// Layers gives the stretch for a wave speed of 1. This is the one for @p wave_speed.
  LayerStretch for_speed(double wave_speed) const
  {
    return {wave_speed * displacement, wave_speed * gradient};
  }

  /// Weakened by 1 - M^2 along the Mach vector @p mach; see Absorber::is_eased_along_flow.
  LayerStretch eased_along(const dealii::Tensor<1, dim> &mach) const
  {
    const dealii::Tensor<2, dim> along = outer_product(mach, mach);
    return {displacement - along * displacement, gradient - along * gradient};
  }

  /// The coefficient of z^m in det(I + z G).
  double determinant_term(int m) const
  {
    return m == 0 ? 1 : trace(gradient * adjugate_term(m - 1)) / m;
  }

  /// The coefficient of z^m in the adjugate of I + z G, by the recursion of Faddeev and LeVerrier.
  dealii::Tensor<2, dim> adjugate_term(int m) const
  {
    dealii::Tensor<2, dim> term;
    for (int k = 0; k <= m && m < dim; ++k)
    {
      term = -(gradient * term);
      const double diagonal = k == 0 ? 1 : -trace(term) / k;
      for (int d = 0; d < dim; ++d)
        term[d][d] += diagonal;
    }
    return term;
  }
};
} // namespace anechoic
