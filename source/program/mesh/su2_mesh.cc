#include "mesh/other_formats.h"

#include "input/line_cursor.h"
#include "support/text.h"

namespace anechoic
{
namespace
{
void read_su2_elements(LineCursor &cursor, std::size_t dimension, GmshFile::Elements &elements)
{
  struct Type
  {
    int in_gmsh;
    std::size_t dimension;
    std::size_t n_nodes;
  };
  // SU2 numbers the types as VTK does.
  static const std::map<std::size_t, Type> types{
      {3, {gmsh_types::line, 1, 2}},          {5, {gmsh_types::triangle, 2, 3}},
      {9, {gmsh_types::quadrilateral, 2, 4}}, {10, {gmsh_types::tetrahedron, 3, 4}},
      {12, {gmsh_types::hexahedron, 3, 8}},   {13, {gmsh_types::prism, 3, 6}},
      {14, {gmsh_types::pyramid, 3, 5}}};
  for (std::size_t rest = cursor.whole_number(1); rest > 0; --rest)
  {
    cursor.next(2, "an element's type and its nodes");
    const auto type = types.find(cursor.whole_number(0));
    if (type == types.end() || type->second.dimension != dimension)
      throw cursor.mistake(
          "an element of this type cannot stand here. Check NDIME, and use linear elements.");
    for (std::size_t node = 1; node <= type->second.n_nodes; ++node)
      elements[type->second.in_gmsh].push_back(cursor.whole_number(node));
  }
}

void read_su2_points(LineCursor &cursor, GmshFile &mesh)
{
  for (std::size_t rest = cursor.whole_number(1); rest > 0; --rest)
  {
    cursor.next(2, "the coordinates of a point");
    mesh.node_tags.push_back(mesh.node_tags.size());
    for (int d = 0; d < 3; ++d)
      mesh.coordinates.push_back(d < mesh.dimension ? cursor.number(d) : 0);
  }
}
} // namespace

GmshFile read_su2_mesh(const std::vector<std::string> &lines)
{
  GmshFile mesh;
  // The other keys, such as those of deformation boxes, do not describe the mesh.
  for (LineCursor cursor(lines, "%"); cursor.has_more();)
  {
    const std::vector<std::string> words = cursor.next(1, "a key and its value");
    const std::string key = folded(words[0]);
    if (key == "ndime")
    {
      if (mesh.dimension != 0)
        throw cursor.mistake("a second zone begins here. Keep one zone in the file.");
      if (cursor.whole_number(1) != 2 && cursor.whole_number(1) != 3)
        throw cursor.mistake("NDIME must be 2 or 3. Correct it.");
      mesh.dimension = static_cast<int>(cursor.whole_number(1));
    }
    else if (key == "nelem")
      read_su2_elements(cursor, mesh.dimension, mesh.cells);
    else if (key == "npoin")
      read_su2_points(cursor, mesh);
    else if (key == "marker_tag")
    {
      mesh.groups.push_back({static_cast<int>(mesh.groups.size()) + 1,
                             join({words.begin() + 1, words.end()}, " "),
                             {},
                             {}});
      cursor.next(2, "MARKER_ELEMS and their number");
      read_su2_elements(cursor, mesh.dimension - 1, mesh.groups.back().facets);
    }
    else if (parse_number(key) && mesh.groups.empty())
      throw cursor.mistake(
          "there are more rows than the count before them says. Correct the count.");
  }
  if (mesh.cells.empty())
    mesh.dimension = 0;
  return mesh;
}
} // namespace anechoic
