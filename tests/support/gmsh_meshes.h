#pragma once

#include <string>

namespace anechoic::testing
{
/// Has Gmsh mesh a script for its OpenCASCADE kernel, and returns the key "Mesh/File = ...".
/// @param ending of the file, which chooses its format
std::string gmsh_mesh(int dim, const std::string &script, const std::string &ending = "msh");

/// Scripts. The square and the cube are [-1, 1]^dim; the disc and the ball have radius 1.
inline const std::string square = "Rectangle(1) = {-1, -1, 0, 2, 2}; Mesh.MeshSizeMax = 0.5;";
inline const std::string disc = "Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.45;";
inline const std::string cube = "Box(1) = {-1, -1, -1, 2, 2, 2}; MeshSize{:} = 2;";
inline const std::string ball =
    "Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMin = 0.8; Mesh.MeshSizeMax = 0.8;";
inline const std::string second_order = "Mesh.ElementOrder = 2;";

/// Turns the x axis to (0.8, 0.6).
inline const std::string rotated = "Rotate{{0, 0, 1}, {0, 0, 0}, Atan2(3, 4)}{Surface{1};}";
} // namespace anechoic::testing
