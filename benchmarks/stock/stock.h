#pragma once

// What the edited tutorials use to pose a problem and to record its solution. Nothing here depends
// on Anechoic, so neither do the reference runs.

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/vector.h>

#include <cmath>
#include <cstdlib>
#include <fstream>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace stock
{
/// One of the numbers that Program.run() passes.
inline double number(const std::string &name)
{
  const char *const text = std::getenv(("STOCK_" + name).c_str());
  if (text == nullptr)
    throw std::invalid_argument("The variable STOCK_" + name + " is not set.");
  return std::stod(text);
}

inline dealii::BoundingBox<2> box(const std::string &name)
{
  return dealii::BoundingBox<2>({{number(name + "_left"), number(name + "_bottom")},
                                 {number(name + "_right"), number(name + "_top")}});
}

/// Fills the box "mesh" with square cells.
inline void make_box(dealii::Triangulation<2> &triangulation, double cell_size,
                     bool colorize = false)
{
  const dealii::BoundingBox<2> mesh = box("mesh");
  const auto cells = [&](unsigned int d)
  { return static_cast<unsigned int>(std::lround(mesh.side_length(d) / cell_size)); };
  const auto &[lower, upper] = mesh.get_boundary_points();
  dealii::GridGenerator::subdivided_hyper_rectangle(triangulation, {cells(0), cells(1)}, lower,
                                                    upper, colorize);
}

/// Keeps the active cells of the unit disc, and surrounds them with rings of this thickness.
inline void add_rings(dealii::Triangulation<2> &disc, unsigned int n_rings, double thickness)
{
  std::vector<dealii::Point<2>> vertices = disc.get_vertices();
  std::map<std::pair<unsigned int, unsigned int>, unsigned int> new_vertices;
  const auto behind = [&](unsigned int vertex, unsigned int ring)
  {
    if (ring == 0)
      return vertex;
    const auto [entry, is_new] = new_vertices.try_emplace({vertex, ring}, vertices.size());
    if (is_new)
      vertices.push_back((1 + ring * thickness) * vertices[vertex]);
    return entry->second;
  };

  std::vector<dealii::CellData<2>> cells;
  for (const auto &cell : disc.active_cell_iterators())
  {
    cells.emplace_back().vertices = {cell->vertex_index(0), cell->vertex_index(1),
                                     cell->vertex_index(2), cell->vertex_index(3)};
    for (const unsigned int f : cell->face_indices())
      for (unsigned int ring = 0; ring < n_rings && cell->at_boundary(f); ++ring)
      {
        // Each new cell has the orientation of the one in front of it.
        const unsigned int lower = ring + 1 - f % 2;
        const unsigned int upper = ring + f % 2;
        const unsigned int a = cell->face(f)->vertex_index(0);
        const unsigned int b = cell->face(f)->vertex_index(1);
        std::vector<unsigned int> &corners = cells.emplace_back().vertices;
        corners = {behind(a, lower), behind(a, upper), behind(b, lower), behind(b, upper)};
        if (f >= 2)
          std::swap(corners[1], corners[2]);
      }
  }
  disc.clear();
  disc.create_triangulation(vertices, cells, {});
}

/// Appends to values.bin the solution at the nodes of each cell whose centre lies in the box
/// "region" and within @p radius of the origin. The first call writes a line for each value to
/// points.txt: the cell's centre and the node, in millionths, and the component. cells.txt gets the
/// number of all cells.
template <typename Vector>
void record(const dealii::DoFHandler<2> &dof_handler, const Vector &solution,
            double radius = HUGE_VAL)
{
  static std::ofstream values_file("values.bin", std::ios::binary);
  static std::ofstream points_file("points.txt");
  // The odd offset keeps round coordinates away from ties.
  const auto key = [](double x) { return std::lround(1e6 * x + 0.123456); };

  const dealii::BoundingBox<2> region = box("region");
  const dealii::FiniteElement<2> &fe = dof_handler.get_fe();
  dealii::FEValues<2> fe_values(fe, dealii::QGaussLobatto<2>(fe.degree + 1),
                                dealii::update_values | dealii::update_quadrature_points);
  std::vector values(fe_values.n_quadrature_points, dealii::Vector<double>(fe.n_components()));
  for (const auto &cell : dof_handler.active_cell_iterators())
  {
    const dealii::Point<2> centre = cell->center();
    if (!region.point_inside(centre) || centre.norm() > radius)
      continue;
    fe_values.reinit(cell);
    fe_values.get_function_values(solution, values);
    for (const unsigned int q : fe_values.quadrature_point_indices())
    {
      const dealii::Point<2> &x = fe_values.quadrature_point(q);
      values_file.write(reinterpret_cast<const char *>(values[q].begin()),
                        fe.n_components() * sizeof(double));
      for (unsigned int c = 0; c < fe.n_components() && points_file.is_open(); ++c)
        points_file << key(centre[0]) << ' ' << key(centre[1]) << ' ' << key(x[0]) << ' '
                    << key(x[1]) << ' ' << c << '\n';
    }
  }
  points_file.close();
  std::ofstream("cells.txt") << dof_handler.get_triangulation().n_active_cells() << '\n';
  values_file.flush();
}
} // namespace stock
