#include "mesh/gmsh_file.h"

#include "input/text_file.h"
#include "support/errors.h"
#include "support/temporary_folder.h"
#include "support/text.h"

#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <clocale>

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
    throw BadValue(fmt::format("'{}' is not a Gmsh mesh: it does not begin with $MeshFormat. Make "
                               "one in format 2.2 or 4.1, as by 'gmsh -2 shape.geo'.",
                               path.string()));
  file.clear();
  const std::streamoff size = file.seekg(0, std::ios::end).tellg();
  const std::string tail = trimmed(read_from(std::max<std::streamoff>(size - excerpt, 0)));
  if (tail.substr(tail.find_last_of("\r\n") + 1).rfind("$End", 0) != 0)
    throw BadValue(fmt::format("'{}' is cut short. Copy or write it again.", path.string()));
}
} // namespace

GmshFile::Session::Session()
{
  const std::string locale = std::setlocale(LC_ALL, nullptr);
  gmsh::initialize(0, nullptr, /* readConfigFiles = */ false);
  std::setlocale(LC_ALL, locale.c_str());
  gmsh::option::setNumber("General.Terminal", 0);
}

GmshFile::Session::~Session()
{
  gmsh::finalize();
}

GmshFile::GmshFile(const fs::path &file)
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
  try
  {
    gmsh::merge(link.string());
  }
  catch (const std::bad_alloc &)
  {
    throw;
  }
  catch (...) // Gmsh throws strings, numbers or exceptions, by its version.
  {
    std::string cause;
    gmsh::logger::getLastError(cause);
    if (cause.find(link.string()) != std::string::npos)
      cause = "its content is damaged";
    throw BadValue(
        fmt::format("Gmsh cannot read '{}': {}. Write it again with Gmsh.", file.string(), cause));
  }
}
} // namespace anechoic
