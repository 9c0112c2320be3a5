#pragma once

#include <anechoic/absorbers/absorber.h>

#include <deal.II/base/point.h>

#include <boost/container/small_vector.hpp>

#include <vector>

namespace anechoic
{
/// How a point lies behind one side: it is reached from the entrance along depth times direction.
template <int dim>
struct Crossing
{
  unsigned int absorber = 0; ///< an index into those of the Layers
  double depth = 0;
  dealii::Tensor<1, dim> direction;
  dealii::Tensor<1, dim> depth_gradient;
  dealii::Tensor<2, dim> direction_gradient;
};

template <int dim>
using Crossings = boost::container::small_vector<Crossing<dim>, dim>;

/// The shape of the layers, without their damping.
template <int dim>
class LayerGeometry
{
public:
  virtual ~LayerGeometry() = default;

  /// One for each side that @p x lies behind. On a seam, the point @p inside decides.
  virtual Crossings<dim> crossings(const dealii::Point<dim> &x,
                                   const dealii::Point<dim> &inside) const = 0;

  virtual bool follows_axes() const = 0;
};

inline double total_depth(const Absorber &absorber)
{
  return absorber.buffer + absorber.width;
}

inline unsigned int total_cells(const Absorber &absorber)
{
  return std::lround(absorber.cells * total_depth(absorber) / absorber.width);
}

/// Throws std::invalid_argument unless these can be the sides of one Layers.
void require_usable(const std::vector<Absorber> &absorbers);

template <int dim>
bool is_along_an_axis(const dealii::Tensor<1, dim> &vector)
{
  int n_components = 0;
  for (int d = 0; d < dim; ++d)
    n_components += std::abs(vector[d]) > 1e-9 * vector.norm() ? 1 : 0;
  return n_components == 1;
}
} // namespace anechoic
