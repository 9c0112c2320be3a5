#pragma once

#include "solvers/collocation/cells/kernel.h"

#include <anechoic/absorbers/layer_model.h>

namespace anechoic::collocation
{
/// Storti's penalised condition at one node of a face. No outside state can express it, since the
/// upwind flux ignores modes that do not enter. So the outside state gives the upwind share of the
/// term, which a PML needs, and the rest is a rate at the node.
template <typename Kernel, int dim = Kernel::dim>
class PenalizedNode
{
public:
  using State = StateOf<Kernel>;

  /// @param lifted_speed the wave speed at the node, times its face weight over its cell weight
  PenalizedNode(const Kernel &kernel, const CoefficientsOf<Kernel> &coefficients,
                const SmallVector<dim> &normal, double penalty, double lifted_speed)
      : entering(matrix_for(kernel, coefficients, normal,
                            [](const Pack &speed, const Pack &flow)
                            { return simple_layer_weight(LayerModel::incoming, speed, flow); })),
        rest(matrix_for(kernel, coefficients, normal,
                        [&](const Pack &speed, const Pack &flow)
                        {
                          return lifted_speed *
                                 (penalty * simple_layer_weight(LayerModel::slab, speed, flow) +
                                  smaller(speed, Pack{}));
                        }))
  {
  }

  State outside_state(const State &inside, const State &given) const
  {
    return inside + times(entering, given - inside);
  }

  State rate(const State &inside, const State &given) const { return times(rest, given - inside); }

private:
  using Matrix = SmallMatrix<Kernel::n_fields>;

  template <typename Weight>
  static Matrix matrix_for(const Kernel &kernel, const CoefficientsOf<Kernel> &coefficients,
                           const SmallVector<dim> &normal, const Weight &weight)
  {
    const Pack ones = Pack{} + 1;
    CoefficientsOf<Kernel, Pack> packed;
    for (int i = 0; i < Kernel::n_coefficients; ++i)
      packed[i] = coefficients[i] * ones;
    return matrix_of<Kernel::n_fields>(
        [&](const State &q)
        {
          const auto weighed = kernel.weigh_modes(ones * q, packed, ones * normal, weight);
          State result;
          for (int field = 0; field < Kernel::n_fields; ++field)
            result[field] = weighed[field][0];
          return result;
        });
  }

  Matrix entering;
  Matrix rest;
};
} // namespace anechoic::collocation
