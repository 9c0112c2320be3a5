#include "solvers/flow_gradients.h"

#include "mesh/geometry.h"
#include "support/tensor_grid.h"

namespace anechoic
{
namespace
{
struct NodeSlopes
{
  double jacobian;
  SmallMatrix<3> of_coordinates; ///< The gradient of each of the cell's coordinates.
  SmallMatrix<3> of_velocity;    ///< The gradient of each component.
};

std::vector<NodeSlopes> slopes_in(const CellFields &cell, int dim)
{
  const LobattoBasis &basis = lobatto_basis(cell.nodes_per_direction - 1);
  std::array<std::vector<SmallVector<3>>, 3> tangents;
  std::array<std::vector<SmallVector<3>>, 3> changes;
  for (int a = 0; a < dim; ++a)
  {
    tangents[a] = differentiate(basis, cell.points, a);
    changes[a] = differentiate(basis, cell.velocity, a);
  }
  std::vector<NodeSlopes> slopes(cell.points.size());
  for (std::size_t node = 0; node < slopes.size(); ++node)
  {
    SmallMatrix<3> frame;
    for (int a = 0; a < 3; ++a)
      frame[a] = a < dim ? tangents[a][node] : unit_vector<3>(a);
    NodeSlopes &own = slopes[node];
    own.jacobian = determinant<3>(frame);
    own.of_coordinates = area_normals<3>(frame);
    for (int a = 0; a < dim; ++a)
    {
      own.of_coordinates[a] = (1 / own.jacobian) * own.of_coordinates[a];
      for (int d = 0; d < dim; ++d)
        own.of_velocity[d] += changes[a][node][d] * own.of_coordinates[a];
    }
  }
  return slopes;
}
} // namespace

std::vector<SmallVector<3>> vorticity(const CellFields &cell, int dim)
{
  const std::vector<NodeSlopes> slopes = slopes_in(cell, dim);
  std::vector<SmallVector<3>> curls(slopes.size());
  for (std::size_t node = 0; node < slopes.size(); ++node)
    for (int d = 0; d < 3; ++d)
      curls[node] += cross(slopes[node].of_velocity[d], unit_vector<3>(d));
  return curls;
}

std::vector<BoundaryNode> boundary_nodes(const CellFields &cell, const Case &settings)
{
  if (std::all_of(cell.boundaries.begin(), cell.boundaries.end(),
                  [](int index) { return index < 0; }))
    return {};
  const int dim = settings.dimension;
  const int n = cell.nodes_per_direction;
  const std::vector<double> &weights = lobatto_basis(n - 1).weights;
  const std::vector<NodeSlopes> slopes = slopes_in(cell, dim);
  std::vector<BoundaryNode> nodes;
  for (int face = 0; face < 2 * dim; ++face)
    for (int i = 0; i < power(n, dim - 1) && cell.boundaries[face] >= 0; ++i)
    {
      const int node = face_node(face, i, n);
      const SmallVector<3> outward =
          (face % 2 == 0 ? -1. : 1.) * slopes[node].of_coordinates[face / 2];
      BoundaryNode &at =
          nodes.emplace_back(BoundaryNode{cell.boundaries[face],
                                          node,
                                          normalized(outward),
                                          norm(outward) * std::abs(slopes[node].jacobian),
                                          {}});
      for (int a = 0; a < dim - 1; ++a)
        at.area *= weights[grid_index(i, a, n)];

      const Condition condition = settings.boundaries[at.boundary].condition;
      SmallMatrix<3> gradient = slopes[node].of_velocity;
      for (int d = 0; d < dim && condition == Condition::no_slip; ++d)
        gradient[d] -= cell.velocity[node][d] / weights[0] * outward;
      for (int d = 0; d < dim; ++d)
      {
        at.friction[d] -= settings.medium.viscosity * dot(gradient[d], at.normal);
        at.friction -= settings.medium.viscosity *
                       (at.normal[d] * gradient[d] - 2. / 3 * gradient[d][d] * at.normal);
      }
      if (condition == Condition::wall)
        at.friction -= at.shear();
    }
  return nodes;
}
} // namespace anechoic
