#pragma once

#include "gmsh_meshes.h"
#include "simulation.h"

#include "support/text.h"

#include <ostream>

/// @file
/// The media and the shapes on which the unsplit PML is tested.

namespace anechoic::testing
{
/// A PML of width 0.5, with a frequency shift of 0.1.
Keys thin_pml(int cells = 2, double strength = 6);

/// Empty expressions keep their defaults. The flow runs along x.
Keys medium(const std::string &sound_speed, const std::string &density,
            const std::string &flow = "");

/// A case with the error of the pulse benchmark that a prototype of the method has measured.
struct MediumCase
{
  std::string name;
  Keys keys;
  double error = 0;
  std::string gmsh_script{};

  /// With the mesh.
  Keys all_keys() const;
};

std::ostream &operator<<(std::ostream &stream, const MediumCase &row);

/// Layered media, shear flows and the flow round a cylinder.
std::vector<MediumCase> varying_media();

/// Scripts for Gmsh. The sizes of the cells are left open.
std::string polygon(const std::vector<std::array<double, 2>> &corners);
std::string regular_polygon(int n_corners, double x_radius, double y_radius);
std::string cell_size(double size);
inline const std::string third_order = "Mesh.ElementOrder = 3;";
inline const std::string ellipse = "Disk(1) = {0, 0, 0, 1.6, 1};";
inline const std::string tilted_ellipse = ellipse + rotated;
inline const std::string hexagon = regular_polygon(6, 2 / std::sqrt(3.), 2 / std::sqrt(3.));
inline const std::string c_shape = "Disk(1) = {0, 0, 0, 1}; Rectangle(2) = {0, -1, 0, 1.5, 2};"
                                   "BooleanUnion{Surface{2}; Delete;}{Surface{1}; Delete;}";
inline const std::string ellipsoid =
    "Sphere(1) = {0, 0, 0, 1}; Dilate{{0, 0, 0}, {1.5, 1.2, 1}}{Volume{1};}";
inline const std::string capsule =
    "Cylinder(1) = {-0.5, 0, 0, 1, 0, 0, 1}; Sphere(2) = {0, 0, 0, 1, 0, Pi / 2};"
    "Sphere(3) = {0, 0, 0, 1, -Pi / 2, 0}; Rotate{{0, 1, 0}, {0, 0, 0}, Pi / 2}{Volume{2, 3};}"
    "Translate{0.5, 0, 0}{Volume{2};} Translate{-0.5, 0, 0}{Volume{3};}"
    "BooleanUnion{Volume{1}; Delete;}{Volume{2, 3}; Delete;}";

/// The largest error of the pressure against a wider domain, printed.
double error_against_wider_domain(const Keys &keys);
} // namespace anechoic::testing
