#pragma once

#include <anechoic/equations/linear_acoustics.h>

/// @file
/// The layers of order 0 for linear acoustics, after M. A. Storti (CIMEC, 2012). Each layer adds
/// the term sigma H q to the left side of the equations, and its function apply() returns H q. The
/// matrix H is symmetric and positive semidefinite, so the energy decays for any mean flow, damping
/// profile and corner. Where layers overlap, add their terms.

namespace anechoic
{
/// The layer that damps only the modes that travel back into the domain: H projects onto them.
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

/// The ALHC layer, which damps all fields at the same rate: H = I.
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

/// The AL2 layer, which damps each mode in proportion to its speed: H = |A_n| / c.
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
