#pragma once

#include "layer_block.h"

#include <deal.II/grid/manifold.h>

#include <memory>

namespace anechoic
{
/// Layers of any convex shape, as blocks that fit together.
template <int dim>
class BlockGeometry final : public LayerGeometry<dim>
{
public:
  /// Points are found up to @p reach times the depth of a layer.
  BlockGeometry(std::vector<LayerBlock<dim>> layer_blocks, double reach);
  ~BlockGeometry() override;

  Crossings<dim> crossings(const dealii::Point<dim> &x,
                           const dealii::Point<dim> &inside) const override;
  bool follows_axes() const override;

  /// The indices of the blocks that may hold @p x.
  std::vector<unsigned int> candidates(const dealii::Point<dim> &x) const;

  const std::vector<LayerBlock<dim>> blocks;

private:
  struct Index;
  std::unique_ptr<Index> index;
};

/// A manifold that interpolates in the coordinates of the blocks, so that refined and mapped cells
/// follow a curved layer.
template <int dim>
std::unique_ptr<dealii::Manifold<dim>>
make_layer_manifold(std::shared_ptr<const BlockGeometry<dim>> geometry);
} // namespace anechoic
