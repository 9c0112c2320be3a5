#include "output/surface_nodes.h"

#include "solvers/flow_gradients.h"
#include "support/tensor_grid.h"

namespace anechoic
{
SurfaceNodes::SurfaceNodes(const Solver &solver, const Case &settings,
                           const std::function<int(const CellFields &, int face)> &boundary_of)
{
  int number = -1;
  solver.visit_cells(
      [&](const CellFields &cell)
      {
        ++number;
        std::array<int, 6> chosen{-1, -1, -1, -1, -1, -1};
        for (int face = 0; face < 2 * settings.dimension && !cell.in_layer; ++face)
          chosen[face] = boundary_of(cell, face);
        if (*std::max_element(chosen.begin(), chosen.end()) < 0)
          return;
        CellFields marked = cell;
        marked.boundaries = chosen;
        cell_ids.push_back(cell.id);
        first_nodes.push_back(nodes.size());
        for (const BoundaryNode &at : boundary_nodes(marked, settings))
        {
          const SmallVector<3> &x = cell.points[at.node];
          nodes.push_back(
              {x, at.normal,
               (settings.mesh.is_axisymmetric ? 2 * M_PI * std::abs(x[1]) : 1) * at.area,
               at.boundary});
          addresses.push_back({number, at.node});
        }
      });
  first_nodes.push_back(nodes.size());
}

SmallVector<3> centre_of(const CellFields &cell, int face, int dim)
{
  const int count = power(cell.nodes_per_direction, dim - 1);
  SmallVector<3> centre;
  for (int i = 0; i < count; ++i)
    centre += (1. / count) * cell.points[face_node(face, i, cell.nodes_per_direction)];
  return centre;
}
} // namespace anechoic
