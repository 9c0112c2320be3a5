#pragma once

#include "../../absorbers/flux_pml.h"
#include "../layer_region.h"

#include <anechoic/assembly/flux_layer.h>

#include <deal.II/fe/mapping.h>

namespace anechoic
{
/// What lies beyond a face of a layer's cell.
enum class Beyond
{
  /// The region, where the layer's terms vanish.
  region,
  layer,
  wall,
  far_field
};

/// The cells of a FluxLayer, with its coefficients and the kinds of their faces.
template <int dim>
class FluxRegion : public LayerRegion<dim>
{
public:
  using Cell = typename LayerRegion<dim>::Cell;
  using AnyCell = typename dealii::DoFHandler<dim>::cell_iterator;

  /// Throws on all ranks for an element, a wall or a flow that the layer cannot serve.
  FluxRegion(const std::string &assembler, const typename FluxLayer<dim>::Setup &layer_setup,
             const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &handler,
             const dealii::Quadrature<dim> &quadrature);

  typename FluxPml<dim>::Coefficients at(const Cell &cell, const dealii::Point<dim> &x) const;
  Beyond beyond(const Cell &cell, unsigned int face) const;

  /// Whether set_sides() has named this face.
  bool is_side(const Cell &cell, unsigned int face) const;

  /// The linearised flux of such a face, less the one that the layer takes at any other boundary.
  Eigen::MatrixXd side_correction(const Cell &cell, unsigned int face,
                                  const dealii::Tensor<1, dim> &normal) const;

  bool is_continuous() const
  {
    return this->dof_handler.get_fe().conforms(dealii::FiniteElementData<dim>::H1);
  }

  /// Whether any two cells of the layers, on any rank, meet at a hanging node.
  bool has_hanging_faces = false;
  /// Whether any of them stretches across a flow.
  bool lies_along_flow = false;
  /// The fastest decay on any rank.
  double stiffness = 0;

  const FluxPml<dim> pml;
  const typename FluxLayer<dim>::Setup setup;

private:
  /// Why the layer cannot serve this boundary face; empty if it can.
  std::string fault_of(const Cell &cell, unsigned int face, const dealii::Point<dim> &x,
                       const dealii::Tensor<1, dim> &normal) const;
};
} // namespace anechoic
