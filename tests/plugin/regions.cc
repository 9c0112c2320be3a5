#include "regions.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>

namespace anechoic::testing
{
namespace
{
/// A regular polygon round the unit circle, as a kite or a pair of triangles at each corner.
void make_polygon(dealii::Triangulation<2> &mesh, unsigned int n_sides, bool has_triangles)
{
  std::vector<dealii::Point<2>> vertices;
  std::vector<dealii::CellData<2>> cells;
  for (unsigned int i = 0; i < 2 * n_sides; ++i)
  {
    const double radius = i % 2 == 0 || has_triangles ? 1 : 1 / std::cos(M_PI / n_sides);
    vertices.emplace_back(radius * std::cos(M_PI * i / n_sides),
                          radius * std::sin(M_PI * i / n_sides));
    if (has_triangles)
      cells.emplace_back().vertices = {2 * n_sides, i, (i + 1) % (2 * n_sides)};
    else if (i % 2 == 0)
      cells.emplace_back().vertices = {2 * n_sides, i, (i + 2) % (2 * n_sides), i + 1};
  }
  vertices.emplace_back();
  mesh.create_triangulation(vertices, cells, {});
}

void make_plane_region(Outline outline, dealii::Triangulation<2> &mesh)
{
  if (outline == Outline::ellipse)
    dealii::GridGenerator::hyper_ball_balanced(mesh);
  else
    make_polygon(mesh, outline == Outline::hexagon ? 6 : 3, outline == Outline::simplex_disc);
  if (outline == Outline::simplex_disc)
  {
    for (const auto &face : mesh.active_face_iterators())
      if (face->at_boundary())
        face->set_manifold_id(0);
    mesh.set_manifold(0, dealii::SphericalManifold<2>());
  }
}
} // namespace

template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> make_region(Outline outline, unsigned int refinements,
                                                        MPI_Comm communicator)
{
  using namespace dealii;
  std::unique_ptr<Triangulation<dim>> mesh = std::make_unique<Triangulation<dim>>();
  if (communicator != MPI_COMM_SELF)
    mesh = std::make_unique<parallel::distributed::Triangulation<dim>>(communicator);
  if (outline == Outline::box || outline == Outline::nozzle)
    GridGenerator::subdivided_hyper_cube(*mesh, 2, -1, 1);
  else if (outline == Outline::ball)
    GridGenerator::hyper_ball_balanced(*mesh);
  else if (outline == Outline::part_of_box)
    GridGenerator::hyper_cube(*mesh);
  else if (outline == Outline::part_of_ball)
    GridGenerator::quarter_hyper_ball(*mesh);
  else if (outline == Outline::simplex_box)
    GridGenerator::subdivided_hyper_cube_with_simplices(*mesh, 2 << refinements, -1, 1);
  else if constexpr (dim == 2)
    make_plane_region(outline, *mesh);

  for (const auto &face : mesh->active_face_iterators())
    for (int d = 0; d <= dim && face->at_boundary(); ++d)
      if (d == 0 || (std::abs(face->center()[d - 1]) < 1e-12 &&
                     (outline == Outline::part_of_box || outline == Outline::part_of_ball)))
        face->set_boundary_id(d);
  if (outline == Outline::nozzle)
  {
    for (const auto &face : mesh->active_face_iterators())
      if (std::abs(face->center()[1]) > 0.99)
        face->set_boundary_id(1);
    GridTools::transform([](const Point<dim> &x)
                         { return x + 0.3 * (1 - x[0]) * x[1] * Point<dim>::unit_vector(1); },
                         *mesh);
  }
  const bool starts_fine =
      outline == Outline::ball || outline == Outline::part_of_ball || outline == Outline::ellipse;
  if (outline != Outline::simplex_box)
    mesh->refine_global(refinements - (starts_fine ? 1 : 0));
  if (outline == Outline::ellipse)
  {
    mesh->reset_all_manifolds();
    mesh->set_all_manifold_ids(numbers::flat_manifold_id);
    GridTools::transform(
        [](const Point<dim> &x) { return x + 0.6 * x[0] * Point<dim>::unit_vector(0); }, *mesh);
  }
  return mesh;
}

template <int dim>
std::unique_ptr<dealii::Mapping<dim>> make_mapping(dealii::Triangulation<dim> &mesh,
                                                   unsigned int degree)
{
  if (mesh.all_reference_cells_are_hyper_cube())
    return std::make_unique<dealii::MappingQ<dim>>(degree);
  if (mesh.get_manifold_ids().size() > 1)
    for (const auto &cell : mesh.active_cell_iterators())
    {
      cell->set_manifold_id(dealii::numbers::flat_manifold_id);
      for (const unsigned int l : cell->line_indices())
        cell->line(l)->set_manifold_id(dealii::numbers::flat_manifold_id);
      for (const auto &face : cell->face_iterators())
        face->set_manifold_id(dealii::numbers::flat_manifold_id);
    }
  return std::make_unique<dealii::MappingFE<dim>>(dealii::FE_SimplexP<dim>(1));
}

template std::unique_ptr<dealii::Triangulation<2>> make_region(Outline, unsigned int, MPI_Comm);
template std::unique_ptr<dealii::Triangulation<3>> make_region(Outline, unsigned int, MPI_Comm);
template std::unique_ptr<dealii::Mapping<2>> make_mapping(dealii::Triangulation<2> &, unsigned int);
template std::unique_ptr<dealii::Mapping<3>> make_mapping(dealii::Triangulation<3> &, unsigned int);
} // namespace anechoic::testing
