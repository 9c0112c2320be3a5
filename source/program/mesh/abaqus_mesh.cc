#include "mesh/other_formats.h"

#include "input/line_cursor.h"
#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace anechoic
{
namespace
{
struct AbaqusShape
{
  int dimension;
  std::size_t n_nodes;
  int in_gmsh;
  std::vector<std::vector<int>> faces; ///< The corners of S1, S2 and so on.
  std::vector<int> order{};            ///< Of the nodes in Gmsh, where that differs.
};

const std::vector<AbaqusShape> &abaqus_shapes()
{
  using Faces = std::vector<std::vector<int>>;
  const Faces triangle{{0, 1}, {1, 2}, {2, 0}};
  const Faces quadrilateral{{0, 1}, {1, 2}, {2, 3}, {3, 0}};
  const Faces tetrahedron{{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}};
  const Faces prism{{0, 1, 2}, {3, 5, 4}, {0, 3, 4, 1}, {1, 4, 5, 2}, {2, 5, 3, 0}};
  const Faces hexahedron{{0, 1, 2, 3}, {4, 7, 6, 5}, {0, 4, 5, 1},
                         {1, 5, 6, 2}, {2, 6, 7, 3}, {3, 7, 4, 0}};
  static const std::vector<AbaqusShape> shapes{
      {1, 2, gmsh_types::line, {}},
      {1, 3, 8, {}, {0, 2, 1}},
      {2, 3, gmsh_types::triangle, triangle},
      {2, 6, 9, triangle},
      {2, 4, gmsh_types::quadrilateral, quadrilateral},
      {2, 8, 16, quadrilateral},
      {2, 9, 10, quadrilateral},
      {3, 4, gmsh_types::tetrahedron, tetrahedron},
      {3, 10, 11, tetrahedron, {0, 1, 2, 3, 4, 5, 6, 7, 9, 8}},
      {3, 6, gmsh_types::prism, prism},
      {3, 15, 18, prism, {0, 1, 2, 3, 4, 5, 6, 8, 12, 7, 13, 14, 9, 11, 10}},
      {3, 8, gmsh_types::hexahedron, hexahedron},
      {3, 20, 17, hexahedron, {0,  1, 2,  3,  4,  5,  6,  7,  8,  11,
                               16, 9, 17, 10, 18, 19, 12, 15, 13, 14}}};
  return shapes;
}

/// The name of a type is its family, its number of nodes, and perhaps letters for its formulation.
const AbaqusShape *shape_of_type(const std::string &type)
{
  static const std::map<std::string, int> dimensions{
      {"t2d", 1}, {"t3d", 1},  {"r2d", 1},  {"ac1d", 1}, {"cps", 2},
      {"cpe", 2}, {"ac2d", 2}, {"dc2d", 2}, {"s", 2},    {"stri", 2},
      {"m3d", 2}, {"r3d", 2},  {"c3d", 3},  {"ac3d", 3}, {"dc3d", 3}};
  for (const AbaqusShape &shape : abaqus_shapes())
    for (const auto &[family, dimension] : dimensions)
      if (const std::string stem = family + std::to_string(shape.n_nodes);
          dimension == shape.dimension && type.rfind(stem, 0) == 0 &&
          type.find_first_of("0123456789", stem.size()) != stem.size())
        return &shape;
  return nullptr;
}

class AbaqusReader
{
public:
  explicit AbaqusReader(const std::vector<std::string> &lines) : cursor(lines, "**") {}

  GmshFile read()
  {
    while (cursor.has_more())
      read_block();
    for (const auto &[number, element] : elements)
      mesh.dimension = std::max(mesh.dimension, element.shape->dimension);
    for (const auto &[number, element] : elements)
      if (element.shape->dimension == mesh.dimension)
        add(element, mesh.cells);
    for (const auto &[name, members] : element_sets)
      for (const std::size_t number : members)
        if (const Element &element = element_numbered(number);
            element.shape->dimension == mesh.dimension - 1)
          add(element, groups[name].facets);
    // A set of nodes stands for faces only if nothing else has its name.
    for (const auto &[name, members] : node_sets)
      if (groups.count(name) == 0)
        groups[name].nodes = members;
    for (const auto &[name, group] : groups)
      mesh.groups.push_back(
          {static_cast<int>(mesh.groups.size()) + 1, name, group.facets, group.nodes});
    return mesh;
  }

private:
  using Sets = std::map<std::string, std::set<std::size_t>>;

  struct Element
  {
    const AbaqusShape *shape;
    std::vector<std::size_t> nodes;
  };

  static void add(const Element &element, GmshFile::Elements &target)
  {
    for (std::size_t i = 0; i < element.nodes.size(); ++i)
      target[element.shape->in_gmsh].push_back(
          element.nodes[element.shape->order.empty() ? i : element.shape->order[i]]);
  }

  static std::string plain_name(std::string name)
  {
    name.erase(std::remove(name.begin(), name.end(), '"'), name.end());
    return folded(name);
  }

  const Element &element_numbered(std::size_t number) const
  {
    const auto found = elements.find(number);
    if (found == elements.end())
      throw BadValue(fmt::format(
          "a set holds the element {}, which does not exist. Write the mesh again.", number));
    return found->second;
  }

  bool has_data() { return cursor.has_more() && cursor.peek().rfind('*', 0) != 0; }

  void read_block()
  {
    const std::vector<std::string> parts = split(cursor.peek(), ",");
    cursor.next(1, "a keyword");
    const std::string keyword = parts.empty() ? "" : folded(parts[0]);
    options.clear();
    for (const std::string &part : parts)
      options[folded(part.substr(0, part.find('=')))] = plain_name(part.substr(part.find('=') + 1));

    const bool is_moved = (keyword == "*instance" || keyword == "*system") && has_data();
    if (keyword == "*include" || options.count("input") != 0 || is_moved ||
        (keyword == "*instance" && ++n_instances > 1))
      throw cursor.mistake(
          "this line brings in another file, or moves or repeats a part. Export one flat file; in "
          "Abaqus/CAE, choose 'Do not use parts and assemblies in input files'.");
    while (has_data())
      if (keyword == "*node")
        read_node();
      else if (keyword == "*element")
        read_element();
      else if (keyword == "*nset" || keyword == "*elset")
        read_members(keyword == "*nset" ? node_sets : element_sets, options[keyword.substr(1)]);
      else if (keyword == "*surface" && options["type"] != "node")
        read_faces();
      else
        cursor.next(1, "");
  }

  void read_node()
  {
    const std::size_t n_words = cursor.next(2, "a node's number and its coordinates").size();
    if (!node_numbers.insert(mesh.node_tags.emplace_back(cursor.whole_number(0))).second)
      throw cursor.mistake(
          "this node comes twice. If the file has several parts, merge them into one.");
    for (std::size_t word = 1; word <= 3; ++word)
      mesh.coordinates.push_back(word < n_words ? cursor.number(word) : 0);
    if (options.count("nset") != 0)
      node_sets[options["nset"]].insert(mesh.node_tags.back());
  }

  void read_element()
  {
    const AbaqusShape *const shape = shape_of_type(options["type"]);
    if (shape == nullptr)
      throw cursor.mistake(
          fmt::format("elements of the type '{:.20}' cannot be read. Use continuum or acoustic "
                      "elements of order 1 or 2, such as CPS4, AC2D3 or C3D10.",
                      options["type"]));
    // A long element goes on in the next line.
    std::vector<std::size_t> numbers;
    while (numbers.size() <= shape->n_nodes)
      for (std::size_t word = 0, n = cursor.next(1, "an element's number and its nodes").size();
           word < n; ++word)
        numbers.push_back(cursor.whole_number(word));
    if (numbers.size() != shape->n_nodes + 1 ||
        !elements.emplace(numbers[0], Element{shape, {numbers.begin() + 1, numbers.end()}}).second)
      throw cursor.mistake(
          "this element comes twice, or has the wrong number of nodes. Write the mesh again.");
    if (options.count("elset") != 0)
      element_sets[options["elset"]].insert(numbers[0]);
  }

  /// A word is a number, or the name of an earlier set. Either may follow the name of an instance.
  std::set<std::size_t> members_named(const Sets &sets, const std::string &word) const
  {
    const std::string name = plain_name(word.substr(word.rfind('.') + 1));
    if (const auto set = sets.find(name); set != sets.end())
      return set->second;
    if (name.empty() || name.size() > 15 ||
        name.find_first_not_of("0123456789") != std::string::npos)
      throw cursor.mistake(
          fmt::format("there is no set '{:.40}' before this line. Define it first.", word));
    return {std::stoull(name)};
  }

  void read_members(Sets &sets, const std::string &name)
  {
    const std::vector<std::string> words = cursor.next(1, "the members of a set");
    if (options.count("generate") == 0)
    {
      for (const std::string &word : words)
        sets[name].merge(members_named(sets, word));
      return;
    }
    const std::size_t first = cursor.whole_number(0);
    const std::size_t last = cursor.whole_number(1);
    const std::size_t step =
        std::max<std::size_t>(words.size() > 2 ? cursor.whole_number(2) : 1, 1);
    if (last < first || (last - first) / step > node_numbers.size() + elements.size())
      throw cursor.mistake("this range has more members than the mesh so far. Correct it.");
    for (std::size_t number = first; number <= last; number += step)
      sets[name].insert(number);
  }

  void read_faces()
  {
    const std::vector<std::string> words = split(cursor.peek(), ",");
    cursor.next(1, "a set of elements and a face");
    const std::string label = words.size() > 1 ? folded(words[1]) : "";
    for (const std::size_t number : members_named(element_sets, words.empty() ? "" : words[0]))
    {
      const Element &element = element_numbered(number);
      const std::size_t face =
          label.size() == 2 && label[0] == 's' ? label[1] - '1' : element.shape->faces.size();
      GmshFile::PhysicalGroup &group = groups[options["name"]];
      // Without a face, the surface is all of the element that lies on the boundary.
      if (face >= element.shape->faces.size())
        group.nodes.insert(element.nodes.begin(), element.nodes.end());
      else
        for (const int corner : element.shape->faces[face])
          group
              .facets[std::array{gmsh_types::line, gmsh_types::triangle,
                                 gmsh_types::quadrilateral}[element.shape->faces[face].size() - 2]]
              .push_back(element.nodes[corner]);
    }
  }

  LineCursor cursor;
  std::map<std::string, std::string> options; ///< Of the current keyword.
  int n_instances = 0;
  std::set<std::size_t> node_numbers;
  std::map<std::size_t, Element> elements;
  Sets node_sets;
  Sets element_sets;
  std::map<std::string, GmshFile::PhysicalGroup> groups;
  GmshFile mesh;
};
} // namespace

GmshFile read_abaqus_mesh(const std::vector<std::string> &lines)
{
  return AbaqusReader(lines).read();
}
} // namespace anechoic
