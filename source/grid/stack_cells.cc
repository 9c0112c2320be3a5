#include <anechoic/grid/stack_cells.h>

#include <algorithm>
#include <map>

namespace anechoic
{
namespace
{
/// The sorted vertices that a boundary face shares with the face @p lateral of its cell.
template <int dim>
std::vector<int> edge_towards(const BoundaryFace<dim> &face, int lateral)
{
  std::vector<int> edge;
  for (int corner = 0; corner < 1 << dim; ++corner)
    if ((corner >> face.number / 2 & 1) == face.number % 2 &&
        (corner >> lateral / 2 & 1) == lateral % 2)
      edge.push_back(face.cell_vertices[corner]);
  std::sort(edge.begin(), edge.end());
  return edge;
}
} // namespace

template <int dim>
std::vector<StackedCell<dim>> stack_cells(const std::vector<BoundaryFace<dim>> &boundary,
                                          int n_rows, int &n_vertices)
{
  std::map<std::vector<int>, std::vector<std::size_t>> faces_at_edge;
  for (std::size_t i = 0; i < boundary.size(); ++i)
    for (int lateral = 0; lateral < 2 * dim; ++lateral)
      if (lateral / 2 != boundary[i].number / 2)
        faces_at_edge[edge_towards(boundary[i], lateral)].push_back(i);

  std::map<int, int> columns;
  const auto vertex_above = [&](int vertex, int row)
  {
    if (row == 0)
      return vertex;
    const auto [column, is_new] = columns.emplace(vertex, n_vertices);
    n_vertices += is_new ? n_rows : 0;
    return column->second + row - 1;
  };

  std::vector<StackedCell<dim>> cells;
  for (std::size_t i = 0; i < boundary.size(); ++i)
    for (int row = 0; row < n_rows && boundary[i].gets_cells; ++row)
    {
      const BoundaryFace<dim> &base = boundary[i];
      const int axis = base.number / 2;
      const int outer_end = base.number % 2;
      StackedCell<dim> &cell = cells.emplace_back(StackedCell<dim>{i, row});
      for (int corner = 0; corner < 1 << dim; ++corner)
        cell.vertices[corner] =
            vertex_above(base.cell_vertices[(corner & ~(1 << axis)) | outer_end << axis],
                         row + ((corner >> axis & 1) == outer_end ? 1 : 0));
      if (row + 1 == n_rows)
        cell.continues[base.number] = i;
      for (int lateral = 0; lateral < 2 * dim; ++lateral)
      {
        if (lateral / 2 == axis)
          continue;
        const std::vector<std::size_t> &sharing = faces_at_edge.at(edge_towards(base, lateral));
        if (sharing.size() != 2)
          throw PinchedBoundary(i);
        if (const std::size_t beside = sharing[sharing[0] == i ? 1 : 0];
            !boundary[beside].gets_cells)
          cell.continues[lateral] = beside;
      }
    }
  return cells;
}

template std::vector<StackedCell<1>> stack_cells(const std::vector<BoundaryFace<1>> &, int, int &);
template std::vector<StackedCell<2>> stack_cells(const std::vector<BoundaryFace<2>> &, int, int &);
template std::vector<StackedCell<3>> stack_cells(const std::vector<BoundaryFace<3>> &, int, int &);
} // namespace anechoic
