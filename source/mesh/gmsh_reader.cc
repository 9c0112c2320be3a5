#include "mesh/gmsh_reader.h"

#include "mesh/element_split.h"
#include "mesh/gmsh_file.h"
#include "support/errors.h"
#include "support/tensor_grid.h"
#include "support/text.h"

#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <set>
#include <unordered_map>

namespace anechoic
{
namespace
{
/// Node tags, sorted. They name a vertex, edge, face or element by its corners.
using NodeSet = std::set<std::size_t>;

/// The node tags of all elements of this dimension, by element type.
std::map<int, std::vector<std::size_t>> elements_of(int dim, int entity = -1)
{
  std::vector<int> types;
  std::vector<std::vector<std::size_t>> tags;
  std::vector<std::vector<std::size_t>> nodes;
  gmsh::model::mesh::getElements(types, tags, nodes, dim, entity);
  std::map<int, std::vector<std::size_t>> elements;
  for (std::size_t i = 0; i < types.size(); ++i)
    if (!nodes[i].empty())
      elements[types[i]] = std::move(nodes[i]);
  return elements;
}

void require_dimension(int dim)
{
  int highest = 3;
  while (highest > 0 && elements_of(highest).empty())
    --highest;
  if (highest > dim)
    throw BadValue(
        fmt::format("the mesh is {0}D, but Dimension is {1}. Set Dimension = {0}.", highest, dim));
  if (highest < dim)
    throw BadValue(fmt::format(
        "the mesh has no {0}D elements. Check Dimension, and mesh with 'gmsh -{0}'. Once there is "
        "any physical group, Gmsh saves the cells only if they are in a Physical {1} too.",
        dim, std::array{"Curve", "Surface", "Volume"}[dim - 1]));
}

template <int dim>
std::unordered_map<std::size_t, SmallVector<dim>> read_nodes()
{
  std::vector<std::size_t> tags;
  std::vector<double> coordinates;
  std::vector<double> parametric;
  gmsh::model::mesh::getNodes(tags, coordinates, parametric, -1, -1, false, false);
  if (!std::all_of(coordinates.begin(), coordinates.end(),
                   [](double x) { return std::isfinite(x); }))
    throw BadValue("a node's coordinate is not a finite number. Write the mesh again.");

  Points<3> points(tags.size());
  std::unordered_map<std::size_t, SmallVector<dim>> nodes;
  for (std::size_t i = 0; i < tags.size(); ++i)
  {
    std::copy_n(&coordinates[3 * i], 3, points[i].entries.begin());
    std::copy_n(&coordinates[3 * i], dim, nodes[tags[i]].entries.begin());
  }
  const BoundingBox<3> box(points);
  for (int d = dim; d < 3; ++d)
    if (box.upper[d] - box.lower[d] > box.tolerance())
      throw BadValue(
          fmt::format("{0} varies from {1:g} to {2:g} in a {3}D mesh. Draw it at one {0}.",
                      "xyz"[d], box.lower[d], box.upper[d], dim));
  return nodes;
}

template <int dim>
class Reader
{
public:
  Region<dim> read()
  {
    const std::map<int, std::vector<std::size_t>> elements = elements_of(dim);
    const bool split =
        std::any_of(elements.begin(), elements.end(),
                    [](const auto &block) { return !element_type(block.first).is_hypercube(); });
    std::map<int, ElementSplit> splits;
    for (const auto &[type, tags] : elements)
    {
      const ElementSplit &element = splits[type] = split_element(type, split);
      for (std::size_t i = 0; i < tags.size(); ++i)
        if (static_cast<int>(i % element.n_nodes) < element.n_corners)
          vertex({tags[i]});
    }
    region.mesh.n_original_vertices = region.mesh.n_vertices;

    // Format 2.2 repeats an element for each physical group that it is in.
    std::set<NodeSet> seen;
    for (const auto &[type, tags] : elements)
      for (auto first = tags.begin(); first != tags.end(); first += splits[type].n_nodes)
        if (seen.emplace(first, first + splits[type].n_corners).second)
          add_cells(splits[type], &*first);
    region.mesh.find_boundary();
    add_groups();
    return std::move(region);
  }

private:
  int vertex(const NodeSet &centroid_of)
  {
    const auto [entry, is_new] = vertex_numbers.emplace(centroid_of, region.mesh.n_vertices);
    if (is_new)
    {
      vertex_origins.push_back(&entry->first);
      ++region.mesh.n_vertices;
    }
    return entry->second;
  }

  void add_cells(const ElementSplit &element, const std::size_t *tags)
  {
    for (const ElementSplit::Part &part : element.parts)
    {
      Shape<dim> shape{element.degree, Points<dim>(power(element.degree + 1, dim))};
      for (std::size_t node = 0; node < shape.nodes.size(); ++node)
        for (int i = 0; i < element.n_nodes; ++i)
          shape.nodes[node] += part.weights[node * element.n_nodes + i] * nodes.at(tags[i]);

      CoarseCell<dim> &cell = region.mesh.cells.emplace_back();
      cell.map = region.mesh.geometry.add_shape(std::move(shape));
      for (int corner = 0; corner < 1 << dim; ++corner)
      {
        NodeSet centroid_of;
        for (const int i : part.corners[corner])
          centroid_of.insert(tags[i]);
        cell.vertices[corner] = vertex(centroid_of);
      }
    }
  }

  /// Tagged faces inside the mesh are no boundary, and stay out of their groups.
  void add_groups()
  {
    std::multimap<NodeSet, FaceIndex> faces_by_facet;
    for (const FaceIndex face : region.mesh.boundary_faces())
    {
      NodeSet facet;
      for (const int v : region.mesh.cells[face.cell].face_vertices(face.face))
        facet.insert(vertex_origins[v]->begin(), vertex_origins[v]->end());
      faces_by_facet.emplace(facet, face);
    }

    gmsh::vectorpair physical_groups;
    gmsh::model::getPhysicalGroups(physical_groups, dim - 1);
    for (const auto &[group_dim, number] : physical_groups)
    {
      FaceGroup &group = region.groups.emplace_back();
      group.number = std::to_string(number);
      gmsh::model::getPhysicalName(group_dim, number, group.name);
      for (const NodeSet &facet : facets_of(number))
      {
        group.has_inner_faces = group.has_inner_faces || faces_by_facet.count(facet) == 0;
        for (auto [face, end] = faces_by_facet.equal_range(facet); face != end; ++face)
          group.faces.push_back(face->second);
      }
    }
  }

  static std::set<NodeSet> facets_of(int physical_group)
  {
    std::set<NodeSet> facets;
    std::vector<int> entities;
    gmsh::model::getEntitiesForPhysicalGroup(dim - 1, physical_group, entities);
    for (const int entity : entities)
      for (const auto &[type, tags] : elements_of(dim - 1, entity))
      {
        const ElementType facet = element_type(type);
        for (auto first = tags.begin(); first != tags.end(); first += facet.n_nodes)
          facets.emplace(first, first + facet.n_corners);
      }
    return facets;
  }

  Region<dim> region;
  std::unordered_map<std::size_t, SmallVector<dim>> nodes = read_nodes<dim>();
  std::map<NodeSet, int> vertex_numbers;
  std::vector<const NodeSet *> vertex_origins;
};
} // namespace

template <int dim>
Region<dim> read_gmsh_region(const std::filesystem::path &file)
{
  const GmshFile opened(file);
  try
  {
    require_dimension(dim);
    return Reader<dim>().read();
  }
  catch (const std::string &cause)
  {
    throw BadValue(fmt::format("Gmsh cannot interpret the mesh: {}. Write it again.", cause));
  }
}

template Region<1> read_gmsh_region(const std::filesystem::path &);
template Region<2> read_gmsh_region(const std::filesystem::path &);
template Region<3> read_gmsh_region(const std::filesystem::path &);
} // namespace anechoic
