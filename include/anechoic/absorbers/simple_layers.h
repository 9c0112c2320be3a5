#pragma once

#include <anechoic/absorbers/layer_model.h>
#include <anechoic/equations/linear_acoustics.h>

/// @file
/// The layers of order 0 for linear acoustics, after M. A. Storti (CIMEC, 2012). Each layer adds
/// the term sigma H q to the left side of the equations, and its function apply() returns H q. The
/// matrix H is symmetric and positive semidefinite, so the energy decays for any mean flow, damping
/// profile and corner. Where layers overlap, add their terms.

namespace anechoic
{
/// The term of the layer @p model for linear acoustics, as simple_layer_weight() defines it.
template <LayerModel model>
struct SimpleLayer
{
  /// Returns H q for the outward unit @p normal.
  template <int dim, typename Number, typename Component>
  static AcousticState<dim, Number>
  apply([[maybe_unused]] const LinearAcoustics<dim> &equations, const AcousticState<dim, Number> &q,
        [[maybe_unused]] const SmallVector<dim, Component> &normal)
  {
    if constexpr (model == LayerModel::alhc)
      return q;
    else
    {
      const double scale = 1 / equations.sound_speed();
      const Component flow = scale * dot(equations.mean_flow(), normal);
      return equations.apply_function(
          q, normal,
          [&](const Component &speed)
          { return simple_layer_weight<Component>(model, scale * speed, flow); });
    }
  }

  /// Returns H q for a normal that is a dealii::Tensor.
  template <int dim, typename Number, typename Tensor, typename = IfTensor<Tensor>>
  static auto apply(const LinearAcoustics<dim> &equations, const AcousticState<dim, Number> &q,
                    const Tensor &normal)
  {
    return apply(equations, q, small_vector(normal));
  }
};

/// This layer damps only the modes that run back into the domain.
struct IncomingLayer : SimpleLayer<LayerModel::incoming>
{
};

/// This layer damps all fields alike: H = I.
struct AlhcLayer : SimpleLayer<LayerModel::alhc>
{
};

/// This layer damps each mode in proportion to its speed: H = |A_n| / c.
struct Al2Layer : SimpleLayer<LayerModel::al2>
{
};

/// This layer is Storti's slab: H = [[I, -n], [-n^T, 1]]. On a face, K c H q is the term of his
/// penalised condition.
struct SlabLayer : SimpleLayer<LayerModel::slab>
{
};
} // namespace anechoic
