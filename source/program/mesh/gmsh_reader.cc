#include "mesh/region_sources.h"

#include "mesh/element_split.h"
#include "mesh/gmsh_file.h"
#include "mesh/other_formats.h"
#include "support/errors.h"
#include "support/tensor_grid.h"
#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <unordered_map>
#include <unordered_set>

namespace anechoic
{
namespace
{
/// Node tags, sorted. They name a vertex, edge, face or element by its corners.
using NodeSet = std::set<std::size_t>;

void require_dimension(int dim, int highest)
{
  if (highest > dim)
    throw BadValue(
        fmt::format("the mesh is {0}D, but Dimension is {1}. Set Dimension = {0}.", highest, dim));
  if (highest < dim)
    throw BadValue(fmt::format(
        "the mesh has no {0}D elements. Check Dimension, and mesh with 'gmsh -{0}'. Once there is "
        "any physical group, Gmsh saves the cells only if they are in a Physical {1} too.",
        dim, std::array{"Curve", "Surface", "Volume"}[dim - 1]));
}

void require_whole_elements(const GmshFile &file)
{
  const std::unordered_set<std::size_t> known(file.node_tags.begin(), file.node_tags.end());
  const auto check = [&](const GmshFile::Elements &elements)
  {
    for (const auto &[type, tags] : elements)
      if (const int n_nodes = element_type(type).n_nodes;
          n_nodes <= 0 || tags.size() % n_nodes != 0 ||
          !std::all_of(tags.begin(), tags.end(),
                       [&](std::size_t tag) { return known.count(tag) != 0; }))
        throw BadValue("an element lacks some of its nodes. Write the mesh again.");
  };
  check(file.cells);
  for (const auto *groups : {&file.groups, &file.cell_groups})
    for (const GmshFile::PhysicalGroup &group : *groups)
      check(group.facets);
}

template <int dim>
std::unordered_map<std::size_t, SmallVector<dim>> read_nodes(const GmshFile &file)
{
  const std::vector<std::size_t> &tags = file.node_tags;
  const std::vector<double> &coordinates = file.coordinates;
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
  explicit Reader(const GmshFile &content) : file(content) {}

  Region<dim> read()
  {
    const GmshFile::Elements &elements = file.cells;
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
    std::map<NodeSet, std::vector<int>> shapes;
    for (const auto &[type, tags] : elements)
      for (auto first = tags.begin(); first != tags.end(); first += splits[type].n_nodes)
        if (std::vector<int> &known = shapes[{first, first + splits[type].n_corners}];
            known.empty())
          known = add_cells(splits[type], &*first);
    for (const GmshFile::PhysicalGroup &physical : file.cell_groups)
    {
      CellGroup &group = region.mesh.cell_groups.emplace_back(
          CellGroup{physical.name, std::to_string(physical.number), {}});
      for (const NodeSet &element : facets_of(physical))
        group.shapes.insert(group.shapes.end(), shapes[element].begin(), shapes[element].end());
    }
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

  /// Returns their shapes.
  std::vector<int> add_cells(const ElementSplit &element, const std::size_t *tags)
  {
    std::vector<int> added;
    for (const ElementSplit::Part &part : element.parts)
    {
      Shape<dim> shape{element.degree, Points<dim>(power(element.degree + 1, dim))};
      for (std::size_t node = 0; node < shape.nodes.size(); ++node)
        for (int i = 0; i < element.n_nodes; ++i)
          shape.nodes[node] += part.weights[node * element.n_nodes + i] * nodes.at(tags[i]);

      CoarseCell<dim> &cell = region.mesh.cells.emplace_back();
      cell.map = region.mesh.geometry.add_shape(std::move(shape));
      added.push_back(cell.map.shape);
      for (int corner = 0; corner < 1 << dim; ++corner)
      {
        NodeSet centroid_of;
        for (const int i : part.corners[corner])
          centroid_of.insert(tags[i]);
        cell.vertices[corner] = vertex(centroid_of);
      }
    }
    return added;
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

    for (const GmshFile::PhysicalGroup &physical : file.groups)
    {
      FaceGroup &group = region.groups.emplace_back();
      group.number = std::to_string(physical.number);
      group.name = physical.name;
      for (const auto &[facet, face] : faces_by_facet)
        if (std::all_of(facet.begin(), facet.end(),
                        [&](std::size_t tag) { return physical.nodes.count(tag) != 0; }))
          group.faces.push_back(face);
      for (const NodeSet &facet : facets_of(physical))
      {
        group.has_inner_faces = group.has_inner_faces || faces_by_facet.count(facet) == 0;
        for (auto [face, end] = faces_by_facet.equal_range(facet); face != end; ++face)
          group.faces.push_back(face->second);
      }
    }
  }

  static std::set<NodeSet> facets_of(const GmshFile::PhysicalGroup &group)
  {
    std::set<NodeSet> facets;
    for (const auto &[type, tags] : group.facets)
    {
      const ElementType facet = element_type(type);
      for (auto first = tags.begin(); first != tags.end(); first += facet.n_nodes)
        facets.emplace(first, first + facet.n_corners);
    }
    return facets;
  }

  const GmshFile &file;
  Region<dim> region;
  std::unordered_map<std::size_t, SmallVector<dim>> nodes = read_nodes<dim>(file);
  std::map<NodeSet, int> vertex_numbers;
  std::vector<const NodeSet *> vertex_origins;
};
} // namespace

template <int dim>
Region<dim> read_region(const std::filesystem::path &file)
{
  const GmshSession session;
  std::optional<GmshFile> other = read_other_format(file);
  const GmshFile content = other ? std::move(*other) : read_gmsh_file(file);
  tolerate_high_order_prisms();
  require_dimension(dim, content.dimension);
  try
  {
    require_whole_elements(content);
    return Reader<dim>(content).read();
  }
  catch (const std::string &cause)
  {
    throw BadValue(fmt::format("Gmsh cannot interpret the mesh: {}. Write it again.", cause));
  }
}

ANECHOIC_IN_EACH_DIMENSION(read_region);
} // namespace anechoic
