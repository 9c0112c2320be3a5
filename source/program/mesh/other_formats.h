#pragma once

#include "mesh/gmsh_file.h"

#include <optional>

/// @file
/// The mesh formats beside Gmsh's. Each function throws BadValue.

namespace anechoic
{
/// Tells the format by the content. Empty unless the file is of SU2, ADCIRC or Abaqus.
std::optional<GmshFile> read_other_format(const std::filesystem::path &file);

GmshFile read_su2_mesh(const std::vector<std::string> &lines);
GmshFile read_abaqus_mesh(const std::vector<std::string> &lines);

/// Gmsh's numbers for the types of element.
namespace gmsh_types
{
constexpr int line = 1;
constexpr int triangle = 2;
constexpr int quadrilateral = 3;
constexpr int tetrahedron = 4;
constexpr int hexahedron = 5;
constexpr int prism = 6;
constexpr int pyramid = 7;

} // namespace gmsh_types
} // namespace anechoic
