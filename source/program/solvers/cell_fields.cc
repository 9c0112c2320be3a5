#include "solvers/cell_fields.h"

#include "support/tensor_grid.h"

namespace anechoic
{
std::vector<double> node_weights(const CellFields &cell, int dim)
{
  if (!cell.weights.empty())
    return cell.weights;
  const LobattoBasis &basis = lobatto_basis(cell.nodes_per_direction - 1);
  std::array<std::vector<SmallVector<3>>, 3> tangents;
  for (int a = 0; a < 3; ++a)
    tangents[a] = a < dim ? differentiate(basis, cell.points, a)
                          : std::vector(cell.points.size(), unit_vector<3>(a));
  std::vector<double> weights;
  for (int node = 0; node < static_cast<int>(cell.points.size()); ++node)
  {
    weights.push_back(
        std::abs(dot(tangents[0][node], cross(tangents[1][node], tangents[2][node]))));
    for (int a = 0; a < dim; ++a)
      weights.back() *= basis.weights[grid_index(node, a, basis.size())];
  }
  return weights;
}
} // namespace anechoic
