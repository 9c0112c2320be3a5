#include "mesh/other_formats.h"

#include "input/adcirc_file.h"
#include "input/line_cursor.h"
#include "input/text_file.h"
#include "support/text.h"

namespace anechoic
{
namespace
{
/// The groups are "open" and "land", and then each part of them: "open 1", "land 1" and so on.
GmshFile mesh_of(const AdcircFile &file)
{
  GmshFile mesh;
  mesh.dimension = 2;
  for (const SmallVector<3> &node : file.nodes)
  {
    mesh.node_tags.push_back(mesh.node_tags.size());
    mesh.coordinates.insert(mesh.coordinates.end(), {node[0], node[1], 0});
  }
  std::vector<std::size_t> &corners = mesh.cells[gmsh_types::triangle];
  for (const auto &triangle : file.triangles)
    corners.insert(corners.end(), triangle.begin(), triangle.end());
  mesh.groups = {{1, "open", {}, {}}, {2, "land", {}, {}}};
  for (const int kind : {0, 1})
  {
    int part = 0;
    for (const std::vector<std::size_t> &nodes :
         kind == 0 ? file.open_boundaries : file.land_boundaries)
    {
      mesh.groups[kind].nodes.insert(nodes.begin(), nodes.end());
      mesh.groups.push_back({static_cast<int>(mesh.groups.size()) + 1,
                             mesh.groups[kind].name + " " + std::to_string(++part),
                             {},
                             {nodes.begin(), nodes.end()}});
    }
  }
  return mesh;
}
} // namespace

std::optional<GmshFile> read_other_format(const std::filesystem::path &file)
{
  const std::vector<std::string> start = first_lines(file);
  const auto begins_with = [&](const char *remark, const char *word)
  { return folded(LineCursor(start, remark).peek()).rfind(word, 0) == 0; };
  if (begins_with("#", "$meshformat"))
    return std::nullopt;
  if (const std::optional<AdcircFile> adcirc = adcirc_file_at(file))
    return mesh_of(*adcirc);
  if (begins_with("%", "ndime") || begins_with("%", "nzone"))
    return read_su2_mesh(read_lines(file, largest_data_file));
  if (begins_with("**", "*"))
    return read_abaqus_mesh(read_lines(file, largest_data_file));
  return std::nullopt;
}
} // namespace anechoic
