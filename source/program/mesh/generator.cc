#include "mesh/region_sources.h"

#include "support/errors.h"
#include "support/lobatto.h"
#include "support/text.h"

#include <anechoic/base/deal_ii_versions.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

#include <fmt/format.h>

#include <sstream>

namespace anechoic
{
namespace
{
std::string as_deal_ii_spells(const std::string &name)
{
  std::string spelled = folded(name);
  if (spelled.size() > 2 && spelled.substr(spelled.size() - 2) == "_l")
    spelled.back() = 'L';
  return spelled;
}

/// deal.II checks these in debug builds only, and else reads past the end of the list.
void require_list_length(const std::string &name, const std::string &arguments, std::size_t dim)
{
  const bool takes_counts = name == "subdivided_hyper_rectangle" || name == "cheese";
  if (!takes_counts && name != "general_cell" && name != "simplex")
    return;
  const std::size_t length = takes_counts        ? dim
                             : name == "simplex" ? dim + 1
                                                 : std::size_t{1} << dim;
  if (split(arguments.substr(0, arguments.find(':')), takes_counts ? "," : ";").size() != length)
    throw BadValue(fmt::format("the first argument of '{}' needs {} {}.", name, length,
                               takes_counts ? "counts, separated by commas"
                                            : "points, separated by semicolons"));
}

template <int dim>
void generate(dealii::Triangulation<dim> &triangulation, const std::string &name,
              const std::string &arguments)
{
  require_list_length(name, arguments, dim);
  try
  {
    dealii::GridGenerator::generate_from_name_and_arguments(triangulation, name, arguments);
  }
  catch (const dealii::ExceptionBase &failure)
  {
    std::ostringstream cause;
    failure.print_info(cause);
    throw BadValue(fmt::format("deal.II cannot make '{}' from '{}' in {}D: {}\nGive a function of "
                               "GridGenerator and all its arguments, separated by colons: for "
                               "hyper_ball in 2D, '0, 0 : 1 : false'.",
                               name, arguments, dim, trimmed(cause.str())));
  }
  if (triangulation.n_active_cells() == 0)
    throw BadValue(
        fmt::format("deal.II makes no cells with '{}' in {}D. Check that it is a function "
                    "of GridGenerator, such as hyper_ball, and its number of cells.",
                    name, dim));
  if (!triangulation.all_reference_cells_are_hyper_cube() || triangulation.has_hanging_nodes())
    throw BadValue(fmt::format("'{}' makes simplices or hanging nodes. Use a generator of "
                               "quadrilaterals or hexahedra, or a Gmsh file.",
                               name));
}

template <int dim>
bool is_curved(const typename dealii::Triangulation<dim>::cell_iterator &cell)
{
  bool curved = cell->manifold_id() != dealii::numbers::flat_manifold_id;
  if constexpr (dim > 1)
  {
    for (const unsigned int face : cell->face_indices())
      curved = curved || cell->face(face)->manifold_id() != dealii::numbers::flat_manifold_id;
    for (const unsigned int line : cell->line_indices())
      curved = curved || cell->line(line)->manifold_id() != dealii::numbers::flat_manifold_id;
  }
  return curved;
}

/// Shows the nodes that MappingQ interpolates, which are Gauss-Lobatto nodes on the manifolds.
template <int dim>
class ShapeSampler : private WithSupportPoints<dealii::MappingQ<dim>>
{
public:
  explicit ShapeSampler(int degree) : WithSupportPoints<dealii::MappingQ<dim>>(degree) {}

  Shape<dim> shape(const typename dealii::Triangulation<dim>::cell_iterator &cell) const
  {
    const auto points = this->support_points_of(cell);
    Shape<dim> result{static_cast<int>(this->get_degree()), Points<dim>(points.size())};
    for (std::size_t node = 0; node < points.size(); ++node)
      for (int d = 0; d < dim; ++d)
        result.nodes[node][d] = points[this->renumber_lexicographic_to_hierarchic[node]][d];
    return result;
  }
};
} // namespace

double stated_cell_count(const std::string &name, const std::string &arguments, int dim)
{
  if (folded(name).rfind("subdivided_", 0) != 0)
    return 0;
  const std::vector<std::string> counts = split(arguments.substr(0, arguments.find(':')), ",");
  double product = 1;
  for (const std::string &count : counts)
    product *= parse_number(count).value_or(0);
  return counts.size() == 1 && folded(name) != "subdivided_cylinder" ? std::pow(product, dim)
                                                                     : product;
}

template <int dim>
Region<dim> generate_region(const std::string &name, const std::string &arguments)
{
  dealii::Triangulation<dim> triangulation;
  generate(triangulation, as_deal_ii_spells(name), arguments);

  Region<dim> region;
  CoarseMesh<dim> &mesh = region.mesh;
  const ShapeSampler<dim> straight(1);
  const ShapeSampler<dim> curved(highest_degree);
  std::map<unsigned int, int> vertex_numbers;
  std::map<std::vector<int>, dealii::types::boundary_id> boundary_ids;
  for (const auto &cell : triangulation.active_cell_iterators())
  {
    CoarseCell<dim> &copy = mesh.cells.emplace_back();
    copy.map = mesh.geometry.add_shape((is_curved<dim>(cell) ? curved : straight).shape(cell));
    for (const unsigned int corner : cell->vertex_indices())
      copy.vertices[corner] =
          vertex_numbers.emplace(cell->vertex_index(corner), vertex_numbers.size()).first->second;
    for (int face = 0; face < 2 * dim; ++face)
      if (cell->at_boundary(face))
        boundary_ids[copy.face_vertices(face)] = cell->face(face)->boundary_id();
  }
  mesh.n_vertices = mesh.n_original_vertices = static_cast<int>(vertex_numbers.size());
  try
  {
    mesh.find_boundary();
  }
  catch (const BadValue &fault)
  {
    if (as_deal_ii_spells(name) != "hyper_ball" || folded(split(arguments, ":").back()) != "true")
      throw;
    throw BadValue(fmt::format(
        "{} Here the cause is the last of the Generator arguments: true bends the inner "
        "cells of hyper_ball too. Set it to false.",
        fault.what()));
  }

  std::map<dealii::types::boundary_id, std::vector<FaceIndex>> faces_by_id;
  for (const FaceIndex face : mesh.boundary_faces())
    faces_by_id[boundary_ids.at(mesh.cells[face.cell].face_vertices(face.face))].push_back(face);
  for (const auto &[id, faces] : faces_by_id)
    region.groups.push_back({"", std::to_string(id), faces});
  return region;
}

ANECHOIC_IN_EACH_DIMENSION(generate_region);
} // namespace anechoic
