#include "mesh/region_sources.h"

#include <algorithm>

namespace anechoic
{
template <int dim>
Region<dim> make_box(const MeshSettings &settings)
{
  Region<dim> region;
  CoarseMesh<dim> &mesh = region.mesh;
  std::vector<int> counts = settings.cells;
  while (std::all_of(counts.begin(), counts.end(), [](int count) { return count % 2 == 0; }))
  {
    for (int &count : counts)
      count /= 2;
    ++mesh.refinements;
  }

  Points<dim> corners(1 << dim);
  for (int corner = 0; corner < 1 << dim; ++corner)
    for (int d = 0; d < dim; ++d)
      corners[corner][d] = (corner >> d & 1 ? settings.upper_corner : settings.lower_corner)[d];
  const CellMap<dim> whole = mesh.geometry.add_shape({1, corners});
  for (int face = 0; face < 2 * dim; ++face)
    region.groups.push_back({"", std::to_string(face), {}});

  int n_cells = 1;
  std::array<int, dim> vertex_strides{};
  mesh.n_vertices = 1;
  for (int d = 0; d < dim; ++d)
  {
    n_cells *= counts[d];
    vertex_strides[d] = mesh.n_vertices;
    mesh.n_vertices *= counts[d] + 1;
  }
  mesh.n_original_vertices = mesh.n_vertices;

  mesh.cells.resize(n_cells);
  for (int number = 0; number < n_cells; ++number)
  {
    CoarseCell<dim> &cell = mesh.cells[number];
    cell.map = whole;
    for (int d = 0, rest = number; d < dim; rest /= counts[d++])
    {
      const int i = rest % counts[d];
      cell.map.axes[d] = whole.axes[d].part(i, counts[d]);
      for (int corner = 0; corner < 1 << dim; ++corner)
        cell.vertices[corner] += (i + (corner >> d & 1)) * vertex_strides[d];
      for (const int end : {0, 1})
        if (i == end * (counts[d] - 1))
        {
          cell.faces[2 * d + end].boundary = unclaimed_boundary;
          region.groups[2 * d + end].faces.push_back({number, 2 * d + end});
        }
    }
  }
  return region;
}

ANECHOIC_IN_EACH_DIMENSION(make_box);
} // namespace anechoic
