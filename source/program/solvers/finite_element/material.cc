#include "solvers/finite_element/material.h"

#include "support/tensor_grid.h"

namespace anechoic::finite_element
{
template <int dim>
MaterialTable<dim>::MaterialTable(const LocalMesh<dim> &mesh, const std::vector<double> &points,
                                  const Case &settings)
{
  if (!mesh.medium)
    return;
  std::vector<double> line = points;
  line.insert(line.begin(), 0);
  line.push_back(1);
  Coordinates<dim> grid;
  grid.fill(line);
  const auto n = static_cast<int>(points.size());
  inner.resize(power(n, dim));
  for (int q = 0; q < power(n, dim); ++q)
    for (int a = 0; a < dim; ++a)
      inner[q] += (1 + grid_index(q, a, n)) * power(n + 2, a);

  const LinearAcoustics<dim> far = small_waves_of<dim>(settings);
  const int degree = std::min(n, highest_degree);
  for (int cell = 0; cell < mesh.n_owned; ++cell)
  {
    const CellMap<dim> &map = mesh.cells[cell].map;
    positions.push_back(interpolate(lobatto_basis(degree), mesh.geometry.nodes(map, degree), grid));
    // Logarithms keep the values positive beside a jump inside the cell.
    Points<2> logarithms;
    for (const MediumPoint<dim> &at : mesh.medium->at_nodes(mesh.geometry, map, degree))
      logarithms.push_back(
          {{std::log(at.density / far.density()), std::log(at.sound_speed / far.sound_speed())}});
    std::vector<Material> &own = values.emplace_back();
    for (const SmallVector<2> &at : interpolate(lobatto_basis(degree), logarithms, grid))
      own.push_back({std::exp(at[0]), std::exp(-at[0] - 2 * at[1])});
  }
}

template <int dim>
Material MaterialTable<dim>::near(int cell, const SmallVector<dim> &x) const
{
  if (is_uniform())
    return {};
  const Points<dim> &own = positions[cell];
  const auto is_nearer = [&](const SmallVector<dim> &a, const SmallVector<dim> &b)
  { return dot(a - x, a - x) < dot(b - x, b - x); };
  return values[cell][std::min_element(own.begin(), own.end(), is_nearer) - own.begin()];
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class MaterialTable);
} // namespace anechoic::finite_element
