#pragma once

#include "layer_geometry.h"

#include <anechoic/grid/boundary_patch.h>

#include <optional>

namespace anechoic
{
/// A piece of a layer, swept out from a face, an edge or a vertex of the entrance along one, two or
/// three directions. Its coordinates are those on that base, from 0 to 1, and then the depths.
template <int dim>
struct LayerBlock
{
  using Coordinates = dealii::Tensor<1, dim>;

  struct Sweep
  {
    unsigned int absorber = 0;
    double full_depth = 0;
    std::vector<dealii::Tensor<1, dim>> directions; ///< at the nodes of the base
  };

  static constexpr unsigned int curved_degree = curved_patch_degree;

  /// The nodes along one coordinate of a base, for degree 1 or curved_degree.
  static const std::vector<double> &nodes(unsigned int degree);

  unsigned int base_dimension() const { return dim - sweeps.size(); }

  dealii::Point<dim> position(const Coordinates &coordinates) const;
  dealii::Tensor<2, dim> jacobian(const Coordinates &coordinates) const;

  /// Empty if @p x is far from the block.
  std::optional<Coordinates> pull_back(const dealii::Point<dim> &x) const;

  /// How far the coordinates lie outside, in units of the block's size; negative inside. The block
  /// has no back.
  double excess(const Coordinates &coordinates) const;

  Crossings<dim> crossings(const Coordinates &coordinates) const;

  /// Lowers the degree to 1 if that changes nothing.
  void simplify();

  unsigned int degree = 1;
  /// A triangle is the lower half of a parallelogram of degree 1.
  bool is_triangle = false;
  std::vector<dealii::Point<dim>> base; ///< at the nodes, the first coordinate fastest
  std::vector<Sweep> sweeps;
};

/// The value of a vector field that is given at the nodes of a base, and in the leading columns of
/// the second part its derivatives along the base.
template <int dim, typename Value>
std::pair<dealii::Tensor<1, dim>, dealii::Tensor<2, dim>>
interpolate_on_base(const std::vector<Value> &values, unsigned int degree,
                    unsigned int base_dimension, const dealii::Tensor<1, dim> &coordinates)
{
  const std::vector<double> &nodes = LayerBlock<dim>::nodes(degree);
  using Row = std::array<double, LayerBlock<dim>::curved_degree + 1>;
  std::array<Row, 2> shapes{Row{1}, Row{1}};
  std::array<Row, 2> slopes{};
  for (unsigned int a = 0; a < base_dimension; ++a)
    for (unsigned int i = 0; i <= degree; ++i)
    {
      double product = 1;
      double slope = 0;
      double scale = 1;
      for (unsigned int j = 0; j <= degree; ++j)
        if (j != i)
        {
          slope = slope * (coordinates[a] - nodes[j]) + product;
          product *= coordinates[a] - nodes[j];
          scale *= nodes[i] - nodes[j];
        }
      shapes[a][i] = product / scale;
      slopes[a][i] = slope / scale;
    }

  dealii::Tensor<1, dim> value;
  dealii::Tensor<2, dim> derivatives;
  for (unsigned int node = 0; node < values.size(); ++node)
  {
    const unsigned int i = node % (degree + 1);
    const unsigned int j = node / (degree + 1);
    value += shapes[0][i] * shapes[1][j] * values[node];
    derivatives[0] += slopes[0][i] * shapes[1][j] * values[node];
    derivatives[1] += shapes[0][i] * slopes[1][j] * values[node];
  }
  return {value, transpose(derivatives)};
}
} // namespace anechoic
