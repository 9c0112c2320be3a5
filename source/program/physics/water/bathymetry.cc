#include "physics/water/bathymetry.h"

#include "input/depth_file.h"
#include "input/formula_terms.h"
#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace anechoic
{
Bathymetry::Bathymetry(const Case &settings)
    : origin(settings.place(water_of(settings).depth_file.empty() ? "Medium/Depth"
                                                                  : "Medium/Depth file")),
      n_axes(settings.mesh_dimension()), scale(water_of(settings).depth_scale),
      is_of_tank(settings.equation->has_vertical_axis)
{
  if (water_of(settings).depth_file.empty())
  {
    check_expression(water_of(settings).depth, n_axes, origin);
    refuse_if(varies_in_time(water_of(settings).depth), origin, "the bed cannot move. Remove t.");
    formula.emplace(water_of(settings).depth, origin);
  }
  else if (std::optional<AdcircFile> mesh =
               at_place(origin, [&] { return adcirc_file_at(water_of(settings).depth_file); }))
    triangles.emplace(std::move(*mesh));
  else
    grid =
        read_depth_grid(water_of(settings).depth_file, origin, water_of(settings).missing_depths);
  refuse_if(n_axes == 1 && (triangles || grid.axes[1].size() > 1), origin,
            "is a grid in x and y, but the mesh has only x. Give a table of x and the depth.");
}

void Bathymetry::warn(Warnings &warnings) const
{
  if (grid.is_mark_guessed)
    warnings.add(
        origin,
        fmt::format("{0} is taken to mark a gap, and the depths around it stand in. If that is "
                    "right, set Depth missing value = {0}; if it is a depth, set that key to none.",
                    grid.gap_mark));
  if (grid.is_in_degrees)
    warnings.add(
        origin,
        "its coordinates are degrees, but the equations need lengths. Project the depths and "
        "the mesh, for example with 'gdalwarp -t_srs' to UTM metres.");
}

std::string Bathymetry::text_of(const SmallVector<2> &x) const
{
  return point_text({x.entries.begin(), x.entries.begin() + n_axes});
}

double Bathymetry::interpolate(const SmallVector<2> &x) const
{
  if (triangles)
  {
    const std::optional<double> depth = (*triangles)(x);
    if (!depth)
      throw input_error(
          origin,
          fmt::format("has no triangle at {}. Extend the data, or shrink the mesh.", text_of(x)));
    return *depth;
  }

  std::array<std::size_t, 2> lower{};
  std::array<double, 2> fractions{};
  for (int d = 0; d < n_axes && !grid.axes[d].empty(); ++d)
  {
    const std::vector<double> &axis = grid.axes[d];
    const bool seems_in_degrees =
        grid.is_in_degrees || (std::abs(x[d]) > 1000 && axis.front() >= -360 && axis.back() <= 360);
    const double reach = grid.margins[d] + 1e-6 * (axis.back() - axis.front() + grid.margins[d]);
    if (x[d] < axis.front() - reach || x[d] > axis.back() + reach)
      throw input_error(
          origin,
          fmt::format(
              "covers {} = {:.9g} to {:.9g}, but the mesh reaches "
              "{}. {}",
              "xy"[d], axis.front() - grid.margins[d], axis.back() + grid.margins[d], text_of(x),
              seems_in_degrees
                  ? "These look like degrees: project the data to the coordinates of the mesh."
                  : "Extend the data, or shrink the mesh."));
    if (axis.size() == 1)
      continue;
    lower[d] = std::upper_bound(axis.begin() + 1, axis.end() - 1, x[d]) - axis.begin() - 1;
    fractions[d] =
        std::clamp((x[d] - axis[lower[d]]) / (axis[lower[d] + 1] - axis[lower[d]]), 0., 1.);
  }
  double sum = 0;
  double known = 0;
  for (int j = 0; j < 2; ++j)
    for (int i = 0; i < 2; ++i)
    {
      const double weight =
          (i == 0 ? 1 - fractions[0] : fractions[0]) * (j == 0 ? 1 - fractions[1] : fractions[1]);
      if (weight == 0)
        continue;
      if (const double value = grid.values[lower[0] + i + grid.axes[0].size() * (lower[1] + j)];
          !std::isnan(value))
      {
        sum += weight * value;
        known += weight;
      }
    }
  // Up to the edge of a cell that has data, at least a quarter of the weight is known.
  if (known < 0.249)
    throw input_error(
        origin,
        fmt::format(
            "has no data at {}, where {} marks a gap. Fill the gap, or leave it out of the mesh.{}",
            text_of(x), grid.gap_mark,
            grid.is_mark_guessed ? " If that is a depth, set Depth missing value = none." : ""));
  return sum / known;
}

double Bathymetry::depth_or(const SmallVector<3> &point, double fallback) const
{
  try
  {
    return (*this)(point);
  }
  catch (const Error &)
  {
    return fallback;
  }
}

double Bathymetry::at(const SmallVector<2> &x) const
{
  const double depth = scale * (of_mesh   ? of_mesh(x)
                                : formula ? formula->finite_value(x, 0)
                                          : interpolate(x));
  if (!(depth > 0))
    throw input_error(
        origin,
        fmt::format("the depth at {} is {:.6g}, and dry land is not supported. End the mesh with a "
                    "wall in the water{}. If these are heights, set Depth scale = -1.",
                    text_of(x), depth,
                    is_of_tank
                        ? ", or give a beach as a Mesh/File that holds the air too, with two phases"
                        : ""));
  return depth;
}
} // namespace anechoic
