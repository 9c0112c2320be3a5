#pragma once

#include <anechoic/absorbers/split_pml.h>

/// @file
/// The split PML for the nonlinear shallow-water equations, written in Riemann variables. Damping
/// the depth and the discharge in proportion would take a steep wave off its simple-wave curve, and
/// so send a wave back. In the variables v = (u - U, 2 sqrt(g h) - 2 sqrt(g h0)) that curve is a
/// straight line. With T = dv/dw, the solver keeps its conserved w and its operators L:
///
///     z = beta A_n v - psi,     dw/dt + sum_n [ L + sigma T^-1 z ] = 0,
///     dpsi/dt = T L + (alpha + sigma) z.
///
/// Eddies leave more quietly through the plain form of split_pml.h.

namespace anechoic
{
/// The water at one point. A change of the conserved variables is given as that of the discharge
/// relative to the current, h (u - U), followed by that of the depth h.
template <int dim, typename Number = double>
struct RiemannWater
{
  using State = AcousticState<dim, Number>;

  SmallVector<dim, Number> drift; ///< The velocity less the current, u - U.
  Number depth;                   ///< The depth h.
  Number speed;                   ///< The wave speed sqrt(g h).
  Number still_speed;             ///< The wave speed sqrt(g h0) in still water.

  /// Returns the terms of one damped direction n.
  /// @param derivative The operator L of that direction, applied to w.
  /// @param shift The normal n times the time shift beta; zero without a current.
  /// @param current The current U.
  SplitPmlTerms<State> pml_terms(const State &derivative, const State &psi, const Number &sigma,
                                 const Number &alpha, const SmallVector<dim, Number> &shift,
                                 const SmallVector<dim> &current) const
  {
    const Number inverse_depth = 1 / depth;
    const Number rise = 2 * (speed - still_speed);
    const Number along = dot(current, shift);

    SplitPmlTerms<State> terms;
    const Number gap_of_rise = along * rise + still_speed * dot(drift, shift) - psi[dim];
    const Number gap_of_depth = gap_of_rise * depth / speed;
    terms.stretched_derivative[dim] = derivative[dim] + sigma * gap_of_depth;
    terms.auxiliary_rate[dim] =
        derivative[dim] * speed * inverse_depth + (alpha + sigma) * gap_of_rise;
    for (int d = 0; d < dim; ++d)
    {
      const Number gap = along * drift[d] + still_speed * rise * shift[d] - psi[d];
      terms.stretched_derivative[d] =
          derivative[d] + sigma * (depth * gap + drift[d] * gap_of_depth);
      terms.auxiliary_rate[d] =
          (derivative[d] - drift[d] * derivative[dim]) * inverse_depth + (alpha + sigma) * gap;
    }
    return terms;
  }
};
} // namespace anechoic
