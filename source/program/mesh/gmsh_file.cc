#include "mesh/gmsh_file.h"

#include "input/text_file.h"
#include "support/child_process.h"
#include "support/errors.h"
#include "support/temporary_folder.h"
#include "support/text.h"

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>
#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <clocale>
#include <sstream>

namespace anechoic
{
namespace
{
namespace fs = std::filesystem;

/// Editors on Windows add one, and Gmsh would then take the file for a script.
bool has_byte_order_mark(const fs::path &path)
{
  const int first = open_input_file(path, largest_data_file).get();
  return first == 0xEF || first == 0xFE || first == 0xFF;
}

/// @param path as the user knows it
void require_whole_mesh_file(const fs::path &content, const fs::path &path)
{
  constexpr std::streamoff excerpt = 256;
  std::ifstream file = open_input_file(content, largest_data_file);
  const auto read_from = [&](std::streamoff position)
  {
    std::string text(excerpt, '\0');
    file.clear();
    file.seekg(position).read(text.data(), excerpt);
    text.resize(file.gcount());
    return text;
  };

  if (read_from(0).rfind("$MeshFormat", 0) != 0)
    throw BadValue(fmt::format(
        "'{}' is not a Gmsh mesh: it does not begin with $MeshFormat. Nor is it an SU2, ADCIRC or "
        "Abaqus file. Mesh a script with 'gmsh -2 shape.geo'. Convert another format with 'gmsh "
        "FILE -0 -o mesh.msh', "
        "or with 'meshio convert -o gmsh22 FILE mesh.msh'.",
        path.string()));
  file.clear();
  const std::streamoff size = file.seekg(0, std::ios::end).tellg();
  const std::string tail = trimmed(read_from(std::max<std::streamoff>(size - excerpt, 0)));
  if (tail.substr(tail.find_last_of("\r\n") + 1).rfind("$End", 0) != 0)
    throw BadValue(fmt::format("'{}' is cut short. Copy or write it again.", path.string()));
}

void add_elements(GmshFile::Elements &elements, int dim, int entity = -1)
{
  std::vector<int> types;
  std::vector<std::vector<std::size_t>> tags;
  std::vector<std::vector<std::size_t>> nodes;
  gmsh::model::mesh::getElements(types, tags, nodes, dim, entity);
  for (std::size_t i = 0; i < types.size(); ++i)
    if (!nodes[i].empty())
      elements[types[i]].insert(elements[types[i]].end(), nodes[i].begin(), nodes[i].end());
}

bool has_format_2(const fs::path &file)
{
  std::string heading;
  double version = 0;
  std::ifstream(file) >> heading >> version;
  return version < 3;
}

std::vector<GmshFile::PhysicalGroup> physical_groups(int dimension, bool has_groups_as_entities)
{
  std::vector<GmshFile::PhysicalGroup> found;
  gmsh::vectorpair groups;
  (has_groups_as_entities ? gmsh::model::getEntities : gmsh::model::getPhysicalGroups)(groups,
                                                                                       dimension);
  for (const auto &[dim, number] : groups)
  {
    if (has_groups_as_entities && number == 0)
      continue;
    GmshFile::PhysicalGroup &group = found.emplace_back();
    group.number = number;
    gmsh::model::getPhysicalName(dim, number, group.name);
    std::vector<int> entities{number};
    if (!has_groups_as_entities)
      gmsh::model::getEntitiesForPhysicalGroup(dim, number, entities);
    for (const int entity : entities)
      add_elements(group.facets, dim, entity);
  }
  return found;
}

GmshFile loaded(const fs::path &file)
{
  // In format 2 each element names its own group, but Gmsh keeps groups by entity. With the two
  // tags swapped, each group becomes an entity.
  const bool has_groups_as_entities = has_format_2(file);
  gmsh::option::setNumber("Mesh.SwitchElementTags", has_groups_as_entities ? 1 : 0);
  gmsh::merge(file.string());
  tolerate_high_order_prisms();
  GmshFile content;
  std::vector<double> parametric;
  gmsh::model::mesh::getNodes(content.node_tags, content.coordinates, parametric, -1, -1, false,
                              false);
  for (content.dimension = 4; content.dimension > 0 && content.cells.empty();)
    add_elements(content.cells, --content.dimension);
  if (content.dimension == 0)
    return content;

  content.groups = physical_groups(content.dimension - 1, has_groups_as_entities);
  content.cell_groups = physical_groups(content.dimension, has_groups_as_entities);
  return content;
}

/// Between the two processes.
template <typename Archive>
void transfer(Archive &&archive, std::string &complaint, GmshFile &content)
{
  archive &complaint &content.node_tags &content.coordinates &content.dimension &content.cells;
  for (std::vector<GmshFile::PhysicalGroup> *groups : {&content.groups, &content.cell_groups})
  {
    std::size_t n_groups = groups->size();
    archive &n_groups;
    groups->resize(n_groups);
    for (GmshFile::PhysicalGroup &group : *groups)
      archive &group.number &group.name &group.facets;
  }
}

std::string content_or_complaint(const fs::path &file)
{
  GmshFile content;
  std::string complaint;
  try
  {
    content = loaded(file);
  }
  catch (...) // Gmsh throws strings, numbers or exceptions, by its version.
  {
    gmsh::logger::getLastError(complaint);
    if (complaint.empty() || complaint.find(file.string()) != std::string::npos)
      throw;
  }
  std::ostringstream bytes;
  transfer(boost::archive::binary_oarchive(bytes), complaint, content);
  return bytes.str();
}
} // namespace

void tolerate_high_order_prisms()
{
  gmsh::option::setNumber("General.AbortOnError", 0);
}

GmshSession::GmshSession()
{
  const std::string locale = std::setlocale(LC_ALL, nullptr);
  if (n_open++ == 0)
    gmsh::initialize(0, nullptr, /* readConfigFiles = */ false);
  std::setlocale(LC_ALL, locale.c_str());
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::option::setNumber("General.AbortOnError", 2); // By an exception.
}

GmshSession::~GmshSession()
{
  if (--n_open == 0)
    gmsh::finalize();
}

GmshFile read_gmsh_file(const fs::path &file)
{
  // Under a name of our own, alone in its folder, neither its ending nor its neighbours count.
  const TemporaryFolder folder;
  const fs::path link = folder.path / "mesh.msh";
  if (has_byte_order_mark(file))
  {
    std::ofstream copy(link);
    for (const std::string &line : read_lines(file, largest_data_file))
      copy << line << '\n';
    if (!copy.flush())
      throw Error(ExitStatus::system_failure,
                  fmt::format("cannot write in '{}'. Make room, or set TMPDIR to another folder.",
                              folder.path.string()));
  }
  else
    fs::create_symlink(fs::absolute(file), link);
  require_whole_mesh_file(link, file);

  GmshFile content;
  std::string complaint = "it is damaged, or too large for the memory";
  const double seconds = 5 + 1e-6 * static_cast<double>(fs::file_size(link));
  if (const auto bytes =
          result_in_child_process([&] { return content_or_complaint(link); }, seconds))
  {
    std::istringstream stream(*bytes);
    transfer(boost::archive::binary_iarchive(stream), complaint, content);
  }
  if (!complaint.empty())
    throw BadValue(fmt::format("Gmsh cannot read '{}': {}. Write it again with Gmsh.",
                               file.string(), complaint));
  return content;
}
} // namespace anechoic
