#include "solvers/collocation/cells/cell_metrics.h"

#include "support/tensor_grid.h"

namespace anechoic::collocation
{
namespace
{
/// The curl form of Kopriva (2006). In 3D the plain cross products are not free of divergence.
std::vector<SmallMatrix<3>> curl_normals(const LobattoBasis &basis, const Points<3> &points,
                                         const std::array<Points<3>, 3> &tangents)
{
  std::vector<SmallMatrix<3>> normals(points.size());
  for (int a = 0; a < 3; ++a)
  {
    Points<3> moments(points.size());
    for (std::size_t node = 0; node < points.size(); ++node)
      moments[node] = 0.5 * cross(points[node], tangents[a][node]);
    const int next = (a + 1) % 3;
    const int last = (a + 2) % 3;
    const Points<3> along_next = differentiate(basis, moments, next);
    const Points<3> along_last = differentiate(basis, moments, last);
    for (std::size_t node = 0; node < points.size(); ++node)
    {
      normals[node][next] += along_last[node];
      normals[node][last] -= along_next[node];
    }
  }
  return normals;
}
} // namespace

template <int dim>
CellMetrics<dim>::CellMetrics(const Geometry<dim> &geometry, const LocalCell<dim> &cell, int degree)
{
  SmallMatrix<dim> tangents;
  if (cell.cartesian)
  {
    const Points<dim> corners = geometry.nodes(cell.map, 1);
    for (int d = 0; d < dim; ++d)
      tangents[d][d] = corners.back()[d] - corners.front()[d];
    jacobians = {determinant<dim>(tangents)};
    normals = {anechoic::area_normals<dim>(tangents)};
    return;
  }

  // Measured from the centre, the differences below lose no digits in a mesh far from the origin.
  const SmallVector<dim> centre = geometry.centre(cell.map);
  Points<dim> points = geometry.nodes(cell.map, degree);
  for (SmallVector<dim> &point : points)
    point -= centre;

  const LobattoBasis &basis = lobatto_basis(degree);
  std::array<Points<dim>, dim> derivatives;
  for (int a = 0; a < dim; ++a)
    derivatives[a] = differentiate(basis, points, a);
  for (std::size_t node = 0; node < points.size(); ++node)
  {
    for (int a = 0; a < dim; ++a)
      tangents[a] = derivatives[a][node];
    jacobians.push_back(determinant<dim>(tangents));
    normals.push_back(anechoic::area_normals<dim>(tangents));
    if (!(jacobians.back() > 0))
      throw inverted_cell(centre);
  }
  if constexpr (dim == 3)
    normals = curl_normals(basis, points, derivatives);
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class CellMetrics);
} // namespace anechoic::collocation
