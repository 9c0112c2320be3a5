#include "mesh/surface_fit.h"

#include "support/dimensions.h"
#include "support/tensor_grid.h"

#include <Eigen/LU>

#include <algorithm>

namespace anechoic
{
namespace
{
template <int dim>
bool all_within(const Points<dim> &points, const LayerSurface<dim> &surface, double distance)
{
  return std::all_of(points.begin(), points.end(),
                     [&](const SmallVector<dim> &point)
                     { return std::abs(surface.depth(point)) <= distance; });
}

template <int dim>
std::optional<LayerSurface<dim>> fit_plane(const CoarseMesh<dim> &mesh,
                                           const std::vector<FaceIndex> &faces)
{
  SmallVector<dim> normal;
  Points<dim> points;
  for (const FaceIndex face : faces)
  {
    normal += (1. / static_cast<double>(faces.size())) * mesh.normal(face);
    for (const SmallVector<dim> &point : mesh.geometry.face_nodes(mesh.map(face), face.face, 3))
      points.push_back(point);
  }
  if (norm(normal) < 0.99)
    return std::nullopt;

  // Rounding in the file must not tilt a side that is meant to follow the axes.
  constexpr double tolerance = 1e-6;
  for (double &component : normal.entries)
    component = std::abs(component) < tolerance ? 0 : component;
  for (double &component : normal.entries)
    component = std::abs(component) == norm(normal) ? std::copysign(1., component) : component;
  const auto plane = LayerSurface<dim>::plane(points[0], normal);
  const BoundingBox<dim> box(points);
  if (!all_within(points, plane, tolerance * box.diameter() + box.tolerance()))
    return std::nullopt;
  return plane;
}

/// Least squares for |x|^2 = 2 centre.x + constant, which is linear.
template <int dim>
std::optional<LayerSurface<dim>> sphere_through(const Points<dim> &points)
{
  using Column = Eigen::Matrix<double, dim + 1, 1>;
  const double scale = BoundingBox<dim>(points).diameter();
  Eigen::Matrix<double, dim + 1, dim + 1> matrix = decltype(matrix)::Zero();
  Column right_side = Column::Zero();
  for (const SmallVector<dim> &point : points)
  {
    const SmallVector<dim> x = (1 / scale) * (point - points[0]);
    Column row = Column::Ones();
    for (int d = 0; d < dim; ++d)
      row[d] = 2 * x[d];
    matrix += row * row.transpose() / points.size();
    right_side += dot(x, x) * row / points.size();
  }
  if (!(std::abs(matrix.determinant()) > 1e-10))
    return std::nullopt;

  const Column solution = matrix.inverse() * right_side;
  SmallVector<dim> centre;
  std::copy_n(solution.data(), dim, centre.entries.begin());
  return LayerSurface<dim>::sphere(points[0] + scale * centre,
                                   scale * std::sqrt(solution[dim] + dot(centre, centre)));
}

template <int dim>
std::optional<LayerSurface<dim>> fit_sphere(const CoarseMesh<dim> &mesh,
                                            const std::vector<FaceIndex> &faces)
{
  Points<dim> vertices;
  Points<dim> on_curved_faces;
  for (const FaceIndex face : faces)
  {
    const CoarseCell<dim> &cell = mesh.cells[face.cell];
    const Points<dim> corners = mesh.geometry.face_nodes(cell.map, face.face, 1);
    for (int i = 0; i < static_cast<int>(corners.size()); ++i)
      if (cell.vertices[face_node(face.face, i, 2)] < mesh.n_original_vertices)
        vertices.push_back(corners[i]);
    if (mesh.geometry.degree(cell.map) > 1)
      on_curved_faces.push_back(mesh.centre(face));
  }

  std::optional<LayerSurface<dim>> sphere = sphere_through(vertices);
  if (!sphere && !on_curved_faces.empty())
  {
    vertices.insert(vertices.end(), on_curved_faces.begin(), on_curved_faces.end());
    sphere = sphere_through(vertices);
  }
  const auto faces_outward = [&](FaceIndex face)
  { return dot(mesh.normal(face), sphere->normal(mesh.centre(face))) > 0.8; };
  if (sphere && all_within(vertices, *sphere, 1e-3 * sphere->radius()) &&
      all_within(on_curved_faces, *sphere, 2e-2 * sphere->radius()) &&
      std::all_of(faces.begin(), faces.end(), faces_outward))
    return sphere;
  return std::nullopt;
}
} // namespace

template <int dim>
std::optional<LayerSurface<dim>> fit_surface(const CoarseMesh<dim> &mesh,
                                             const std::vector<FaceIndex> &faces)
{
  const std::optional<LayerSurface<dim>> plane = fit_plane(mesh, faces);
  if constexpr (dim > 1)
    if (!plane)
      return fit_sphere(mesh, faces);
  return plane;
}

ANECHOIC_IN_EACH_DIMENSION(fit_surface);
} // namespace anechoic
