#pragma once

#include <deal.II/base/tensor.h>

namespace anechoic
{
/// The coordinate stretching of a perfectly matched layer at one point, which maps x to x + z F(x).
/// Here z = 1 / (s + alpha), where s stands for the time derivative and alpha is the frequency
/// shift. Every form of the PML takes its coefficients from the Jacobian I + z G of this map, with
/// G_ij = dF_i / dx_j. For layers normal to the axes, G is diagonal and holds the damping rates.
template <int dim>
struct LayerStretch
{
  dealii::Tensor<1, dim> displacement; ///< The vector F.
  dealii::Tensor<2, dim> gradient;     ///< The matrix G, which need not be symmetric.

  /// Returns the stretch for @p wave_speed, given that this one is for a wave speed of 1, as those
  /// from Layers are.
  LayerStretch for_speed(double wave_speed) const
  {
    return {wave_speed * displacement, wave_speed * gradient};
  }

  /// Returns the stretch with its component along the Mach vector @p mach multiplied by 1 - M^2;
  /// see Absorber::is_eased_along_flow.
  LayerStretch eased_along(const dealii::Tensor<1, dim> &mach) const
  {
    const dealii::Tensor<2, dim> along = outer_product(mach, mach);
    return {displacement - along * displacement, gradient - along * gradient};
  }

  /// Returns the coefficient of z^m in det(I + z G).
  double determinant_term(int m) const
  {
    return m == 0 ? 1 : trace(gradient * adjugate_term(m - 1)) / m;
  }

  /// Returns the coefficient of z^m in the adjugate of I + z G, computed by the Faddeev-LeVerrier
  /// recursion.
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
