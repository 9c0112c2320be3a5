#include "media_cases.h"

#include <fmt/format.h>

namespace anechoic::testing
{
Keys thin_pml(int cells, double strength)
{
  return outer_layer("pml", strength, {"Cells = " + text(cells), "Frequency shift = 0.1"});
}

Keys medium(const std::string &sound_speed, const std::string &density, const std::string &flow)
{
  Keys keys;
  if (!sound_speed.empty())
    keys.push_back("Medium/Sound speed = " + sound_speed);
  if (!density.empty())
    keys.push_back("Medium/Density = " + density);
  if (!flow.empty())
    keys.push_back("Medium/Mean flow = " + flow + "; 0");
  return keys;
}

Keys MediumCase::all_keys() const
{
  return gmsh_script.empty() ? keys : keys + Keys{gmsh_mesh(2, gmsh_script)};
}

std::ostream &operator<<(std::ostream &stream, const MediumCase &row)
{
  return stream << row.name;
}

std::vector<MediumCase> varying_media()
{
  const Keys duct = boundary("walls", {"Faces = ymin, ymax", "Condition = wall"});
  const Keys ground = boundary("ground", {"Faces = ymin", "Condition = wall"});
  const Keys over_water = medium("if(y < -0.5, 4.37, 1)", "if(y < -0.5, 833, 1)");
  const Keys couette = medium("", "", "(1 + y) / 4") + duct;
  const Keys thick = far_field({"Width = 1", "Cells = 4"});
  const std::string jet = "2^(-y^2 / 0.09)";
  const std::string warmth = "(1 + 0.2 * tanh(5*y - 1.25))";
  const std::string potential_flow =
      "Medium/Mean flow = 0.2 * (1 + (y^2 - x^2) / 16 / (x^2 + y^2)^2); "
      "-0.2 * x * y / 8 / (x^2 + y^2)^2";
  const Keys cylinder =
      Keys{"Mesh/Generator = hyper_shell", "Mesh/Generator arguments = 0, 0 : 0.25 : 1 : 8 : true",
           "Mesh/Refinements = 2", potential_flow,
           "Initial state/Pressure = 2^(-((x + 0.5)^2 + (y - 0.5)^2) / 0.15^2)"} +
      boundary("cylinder", {"Faces = 0", "Condition = wall"}) +
      far_field({"Width = 0.75", "Cells = 3"});
  std::vector<MediumCase> rows{
      {"TwoFluids", medium("if(y < -0.5, 1.5, 1)", "if(y < -0.5, 2, 1)"), 9.6e-6},
      {"TwoFluidsSheared", medium("if(y < 0.2*x - 0.5, 1.5, 1)", "if(y < 0.2*x - 0.5, 2, 1)"),
       1.7e-5,
       polygon({{-1, -1.2}, {1, -0.8}, {1, 1.2}, {-1, 0.8}}) +
           "Transfinite Curve{:} = 9; Transfinite Surface{1}; Recombine Surface{1};"},
      {"SourceInAir", over_water, 3.1e-4},
      {"SourceInAirWithAThickLayer", over_water + thick, 2.4e-6},
      {"SourceInWater", medium("if(y > 0.5, 1 / 4.37, 1)", "if(y > 0.5, 1 / 833, 1)"), 1.6e-5},
      {"Thermocline", medium(warmth, "1 / " + warmth + "^2"), 2.4e-5},
      {"Couette", couette, 5.1e-4},
      {"CouetteWithAThickLayer", couette + thick + far_field({"Strength = 12"}), 5.7e-7},
      {"BoundaryLayer", medium("", "", "0.5 * tanh((1 + y) / 0.3)") + ground, 1.4e-5},
      {"FastBoundaryLayer", medium("", "", "0.9 * tanh((1 + y) / 0.3)") + ground, 3.4e-4},
      {"MixingLayer", medium("", "", "0.3 + 0.2 * tanh(5*y)"), 7.1e-6},
      {"Jet", medium("", "", "0.5 * " + jet), 1.6e-5},
      {"HotJet", medium("sqrt(1 + " + jet + ")", "1 / (1 + " + jet + ")", "0.9 * " + jet), 6e-5},
      {"Cylinder", cylinder, 1.7e-4}};
  for (MediumCase &row : rows)
    row.keys = thin_pml() + row.keys;
  return rows;
}

std::string polygon(const std::vector<std::array<double, 2>> &corners)
{
  std::string script;
  const std::size_t n = corners.size();
  for (std::size_t i = 0; i < n; ++i)
    script += fmt::format("Point({}) = {{{}, {}, 0}};", i + 1, corners[i][0], corners[i][1]);
  for (std::size_t i = 1; i <= n; ++i)
    script += fmt::format("Line({0}) = {{{0}, {1}}};", i, i % n + 1);
  return script + fmt::format("Curve Loop(1) = {{1 : {}}}; Plane Surface(1) = {{1}};", n);
}

std::string regular_polygon(int n_corners, double x_radius, double y_radius)
{
  std::vector<std::array<double, 2>> corners(n_corners);
  for (int i = 0; i < n_corners; ++i)
    corners[i] = {x_radius * std::cos(2 * M_PI * i / n_corners),
                  y_radius * std::sin(2 * M_PI * i / n_corners)};
  return polygon(corners);
}

std::string cell_size(double size)
{
  return fmt::format("Mesh.MeshSizeMin = {0}; Mesh.MeshSizeMax = {0};", size);
}

double error_against_wider_domain(const Keys &keys)
{
  return printed(compare(Keys{"Comparison/Extension = 0.5"} + keys).largest_errors[0], keys);
}
} // namespace anechoic::testing
