#include "layer_block.h"

#include <deal.II/base/quadrature_lib.h>

#include <algorithm>

namespace anechoic
{
namespace
{
template <int dim>
std::pair<dealii::Tensor<1, dim>, dealii::Tensor<2, dim>>
position_and_jacobian(const LayerBlock<dim> &block, const dealii::Tensor<1, dim> &coordinates)
{
  unsigned int axis = block.base_dimension();
  auto result = interpolate_on_base(block.base, block.degree, block.base_dimension(), coordinates);
  for (const auto &sweep : block.sweeps)
  {
    const auto [direction, turning] =
        interpolate_on_base(sweep.directions, block.degree, block.base_dimension(), coordinates);
    result.first += coordinates[axis] * direction;
    result.second += coordinates[axis] * turning;
    for (int d = 0; d < dim; ++d)
      result.second[d][axis] = direction[d];
    ++axis;
  }
  return result;
}

template <typename Value>
std::vector<Value> corner_values(const std::vector<Value> &values, unsigned int degree)
{
  if (values.size() == 1)
    return values;
  if (values.size() == degree + 1)
    return {values.front(), values.back()};
  return {values.front(), values[degree], values[degree * (degree + 1)], values.back()};
}

template <int dim, typename Value>
bool is_multilinear(const std::vector<Value> &values, const LayerBlock<dim> &block, double scale)
{
  const std::vector<Value> corners = corner_values(values, block.degree);
  const std::vector<double> &nodes = LayerBlock<dim>::nodes(block.degree);
  for (unsigned int node = 0; node < values.size(); ++node)
  {
    dealii::Tensor<1, dim> coordinates;
    coordinates[0] = nodes[node % nodes.size()];
    coordinates[1] = nodes[node / nodes.size()];
    if ((interpolate_on_base(corners, 1, block.base_dimension(), coordinates).first - values[node])
            .norm() > 1e-8 * scale)
      return false;
  }
  return true;
}
} // namespace

template <int dim>
const std::vector<double> &LayerBlock<dim>::nodes(unsigned int degree)
{
  static const std::vector<double> ends{0, 1};
  static const std::vector<double> lobatto = []
  {
    const dealii::QGaussLobatto<1> rule(curved_degree + 1);
    std::vector<double> points;
    for (const dealii::Point<1> &point : rule.get_points())
      points.push_back(point[0]);
    return points;
  }();
  return degree == 1 ? ends : lobatto;
}

template <int dim>
dealii::Point<dim> LayerBlock<dim>::position(const Coordinates &coordinates) const
{
  return dealii::Point<dim>(position_and_jacobian(*this, coordinates).first);
}

template <int dim>
dealii::Tensor<2, dim> LayerBlock<dim>::jacobian(const Coordinates &coordinates) const
{
  return position_and_jacobian(*this, coordinates).second;
}

template <int dim>
std::optional<typename LayerBlock<dim>::Coordinates>
LayerBlock<dim>::pull_back(const dealii::Point<dim> &x) const
{
  Coordinates coordinates;
  for (unsigned int a = 0; a < base_dimension(); ++a)
    coordinates[a] = 0.5;
  const double tolerance =
      1e-13 * (x.norm() + sweeps[0].full_depth + base.front().distance(base.back()));
  int n_escapes = 0;
  for (int iteration = 0; iteration < 30 && n_escapes < 3; ++iteration)
  {
    const auto [image, derivatives] = position_and_jacobian(*this, coordinates);
    if ((image - x).norm() < tolerance)
      return coordinates;
    if (!(std::abs(determinant(derivatives)) > 0))
      break;
    coordinates -= invert(derivatives) * (image - x);
    for (unsigned int a = 0; a < base_dimension(); ++a)
      if (std::abs(coordinates[a] - 0.5) > 0.75)
      {
        coordinates[a] = std::clamp(coordinates[a], -0.25, 1.25);
        ++n_escapes;
      }
  }
  return std::nullopt;
}

template <int dim>
double LayerBlock<dim>::excess(const Coordinates &coordinates) const
{
  double most = is_triangle ? coordinates[0] + coordinates[1] - 1 : -1;
  for (unsigned int a = 0; a < dim; ++a)
    most = std::max(most, a < base_dimension()
                              ? std::abs(coordinates[a] - 0.5) - 0.5
                              : -coordinates[a] / sweeps[a - base_dimension()].full_depth);
  return most;
}

template <int dim>
Crossings<dim> LayerBlock<dim>::crossings(const Coordinates &coordinates) const
{
  const dealii::Tensor<2, dim> inverse = invert(jacobian(coordinates));
  Crossings<dim> result;
  unsigned int axis = base_dimension();
  for (const Sweep &sweep : sweeps)
  {
    const auto [direction, turning] =
        interpolate_on_base(sweep.directions, degree, base_dimension(), coordinates);
    result.push_back(
        {sweep.absorber, coordinates[axis], direction, inverse[axis], turning * inverse});
    ++axis;
  }
  return result;
}

template <int dim>
void LayerBlock<dim>::simplify()
{
  if (degree == 1 || !is_multilinear(base, *this, base.front().distance(base.back())))
    return;
  for (const Sweep &sweep : sweeps)
    if (!is_multilinear(sweep.directions, *this, 1))
      return;
  base = corner_values(base, degree);
  for (Sweep &sweep : sweeps)
    sweep.directions = corner_values(sweep.directions, degree);
  degree = 1;
}

template struct LayerBlock<2>;
template struct LayerBlock<3>;
} // namespace anechoic
