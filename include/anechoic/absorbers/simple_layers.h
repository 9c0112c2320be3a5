#pragma once

#include <anechoic/equations/linear_acoustics.h>

/// @file
/// The layers of order 0, after M. A. Storti (CIMEC, 2012). Each adds sigma H q to the left side
/// of the equations; apply() gives H q. H is symmetric and non-negative, so energy decays for any
/// flow, profile and corner. Where layers meet, add their terms.

namespace anechoic
{
/// Damps only the modes that run back into the domain.
struct IncomingLayer
{
  template <int dim, typename Number, typename Component>
  static AcousticState<dim, Number> apply(const LinearAcoustics<dim> &equations,
                                          const AcousticState<dim, Number> &q,
                                          const SmallVector<dim, Component> &normal)
  {
    return equations.incoming_part(q, normal);
  }

  template <int dim, typename Number, typename Tensor, typename = IfTensor<Tensor>>
  static auto apply(const LinearAcoustics<dim> &equations, const AcousticState<dim, Number> &q,
                    const Tensor &normal)
  {
    return apply(equations, q, small_vector(normal));
  }
};

/// Damps all fields alike: H = I.
struct AlhcLayer
{
  template <int dim, typename Number, typename Component>
  static AcousticState<dim, Number> apply(const LinearAcoustics<dim> & /*equations*/,
                                          const AcousticState<dim, Number> &q,
                                          const SmallVector<dim, Component> & /*normal*/)
  {
    return q;
  }

  template <int dim, typename Number, typename Tensor, typename = IfTensor<Tensor>>
  static auto apply(const LinearAcoustics<dim> &equations, const AcousticState<dim, Number> &q,
                    const Tensor &normal)
  {
    return apply(equations, q, small_vector(normal));
  }
};

/// Damps each mode in proportion to its speed: H = |A_n| / c.
struct Al2Layer
{
  template <int dim, typename Number, typename Component>
  static AcousticState<dim, Number> apply(const LinearAcoustics<dim> &equations,
                                          const AcousticState<dim, Number> &q,
                                          const SmallVector<dim, Component> &normal)
  {
    return (1 / equations.sound_speed()) * equations.absolute_flux(q, normal);
  }

  template <int dim, typename Number, typename Tensor, typename = IfTensor<Tensor>>
  static auto apply(const LinearAcoustics<dim> &equations, const AcousticState<dim, Number> &q,
                    const Tensor &normal)
  {
    return apply(equations, q, small_vector(normal));
  }
};
} // namespace anechoic
