#include "solvers/solver.h"

namespace anechoic
{
std::vector<NodeFields> Solver::read_nodes(const std::vector<CellNode> &nodes) const
{
  std::vector<NodeFields> values;
  values.reserve(nodes.size());
  int number = 0;
  visit_cells(
      [&](const CellFields &cell)
      {
        while (values.size() < nodes.size() && nodes[values.size()].cell == number)
        {
          const int node = nodes[values.size()].node;
          values.push_back({cell.scalar[node], cell.velocity[node]});
        }
        ++number;
      });
  return values;
}

void Solver::read_scalars(std::vector<double> &values) const
{
  values.clear();
  visit_cells([&](const CellFields &cell)
              { values.insert(values.end(), cell.scalar.begin(), cell.scalar.end()); });
}
} // namespace anechoic
