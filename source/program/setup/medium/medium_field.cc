#include "setup/medium/medium_field.h"

#include "support/tensor_grid.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
std::string names_of(const std::vector<CellGroup> &groups)
{
  std::vector<std::string> names;
  names.reserve(groups.size());
  for (const CellGroup &group : groups)
    names.push_back(group.name.empty() ? group.number : "'" + group.name + "'");
  return join(names, ", ");
}

const CellGroup &group_named(const std::string &name, const std::vector<CellGroup> &groups,
                             const Place &place)
{
  for (const CellGroup &group : groups)
    if (folded(group.name) == folded(name) || group.number == name)
      return group;
  throw input_error(
      place,
      groups.empty()
          ? fmt::format("the mesh has no regions, so none is named '{}'. Put the cells of a "
                        "Gmsh mesh into physical groups, or give an expression.",
                        name)
          : fmt::format("the mesh has no region '{}'. Use one of {}.", name, names_of(groups)));
}
} // namespace

template <int dim>
typename MediumField<dim>::Formula MediumField<dim>::parsed(const std::string &formula,
                                                            const Place &place)
{
  bool may_jump = formula.find_first_of("<>=?/") != std::string::npos;
  for (const char *function : {"if", "sign", "int", "floor", "ceil", "atan2"})
    may_jump = may_jump || formula.find(function) != std::string::npos;
  return {{formula, place}, may_jump};
}

template <int dim>
typename MediumField<dim>::Material
MediumField<dim>::material(const CoarseMesh<dim> &region, double uniform,
                           const std::vector<RegionFormula> &parts, const Place &place)
{
  Material result{place, uniform, {}, {}};
  std::optional<std::size_t> rest;
  for (const auto &[name, formula] : parts)
  {
    const std::size_t index = result.formulas.size();
    result.formulas.push_back(parsed(formula, place));
    if (name.empty())
      rest = index;
    else
      for (const int shape : group_named(name, region.cell_groups, place).shapes)
        if (const std::size_t other = result.of_shape.emplace(shape, index).first->second;
            other != index)
          throw input_error(place,
                            fmt::format("the regions '{}' and '{}' overlap. Name only one of "
                                        "them, and give the other cells as 'rest'.",
                                        parts[other].region, name));
  }
  if (parts.empty() || (parts.size() == 1 && rest))
    return result;
  for (const CoarseCell<dim> &cell : region.cells)
    if (rest)
      result.of_shape.emplace(cell.map.shape, *rest);
    else if (result.of_shape.count(cell.map.shape) == 0)
      throw input_error(place, fmt::format("gives no value for the cell at {}. Name all of the "
                                           "regions {}, or add 'rest: VALUE'.",
                                           point_text(region.geometry.centre(cell.map)),
                                           names_of(region.cell_groups)));
  return result;
}

template <int dim>
MediumField<dim>::MediumField(const CoarseMesh<dim> &region, const Case &settings)
    : sound_speed(material(region, settings.medium.sound_speed, settings.medium.varying_sound_speed,
                           settings.place("Medium/Sound speed"))),
      density(material(region, settings.medium.density, settings.medium.varying_density,
                       settings.place("Medium/Density"))),
      flow_place(settings.place("Medium/Mean flow")),
      uniform_flow(small_vector<dim>(settings.medium.mean_flow))
{
  for (const std::string &formula : settings.medium.varying_flow)
    flow.push_back(parsed(formula, flow_place));
  if (settings.medium.is_potential_flow == true)
    potential_flow.emplace(region, settings);
  for (const CellAxis &axis : region.cells[0].map.axes)
    cell_extent =
        std::min(cell_extent, std::ldexp(std::abs(axis.to - axis.from), -region.refinements));
}

/// A formula with a jump on a face gives its nodes either value, by rounding or because the face
/// only approximates a curve. So a node's value must agree with those further inside the cell.
template <int dim>
std::vector<double> MediumField<dim>::values_in(const Formula &formula,
                                                const Geometry<dim> &geometry,
                                                const CellMap<dim> &cell, int degree) const
{
  const auto shrunk_by = [&](double share)
  {
    CellMap<dim> inner = cell;
    for (CellAxis &axis : inner.axes)
    {
      const double middle =
          axis.from != axis.to ? axis.at(0.5) : axis.from + (0.5 - axis.from) * cell_extent;
      axis.from += share * (middle - axis.from);
      axis.to += share * (middle - axis.to);
    }
    std::vector<double> values;
    for (const SmallVector<dim> &x : geometry.nodes(inner, degree))
      values.push_back(formula.expression(x, 0));
    return values;
  };
  std::vector<double> values = shrunk_by(0);
  if (!formula.may_jump)
    return values;
  const std::array inner{shrunk_by(0.02), shrunk_by(0.04), shrunk_by(0.06)};
  for (std::size_t i = 0; i < values.size(); ++i)
  {
    const double step = inner[0][i] - inner[1][i];
    const double bend = step - (inner[1][i] - inner[2][i]);
    // A formula that jumps between those inner points cannot be continued from them.
    if (std::isfinite(values[i]) &&
        std::abs(step) + std::abs(bend) < 0.1 * std::abs(values[i] - inner[0][i]))
      values[i] = inner[0][i] + step + bend;
  }
  return values;
}

template <int dim>
std::vector<double> MediumField<dim>::values_in(const Material &property,
                                                const Geometry<dim> &geometry,
                                                const CellMap<dim> &cell, int degree) const
{
  std::vector<double> values(power(degree + 1, dim), property.uniform);
  if (property.formulas.empty())
    return values;
  values =
      values_in(property.formulas[property.of_shape.empty() ? 0 : property.of_shape.at(cell.shape)],
                geometry, cell.foot(), degree);
  for (std::size_t node = 0; node < values.size(); ++node)
    if (!(values[node] > 0 && values[node] < never))
      throw input_error(
          property.place,
          fmt::format("is {:g} at {}. It must be positive and finite all over the mesh.",
                      values[node], point_text(geometry.nodes(cell.foot(), degree)[node])));
  return values;
}

template <int dim>
Points<dim> MediumField<dim>::flow_in(const Geometry<dim> &geometry, const CellMap<dim> &cell,
                                      int degree) const
{
  if (potential_flow)
    return potential_flow->at_nodes(geometry, cell, degree);
  Points<dim> velocities(power(degree + 1, dim), uniform_flow);
  for (int d = 0; d < static_cast<int>(flow.size()); ++d)
  {
    const std::vector<double> values = values_in(flow[d], geometry, cell, degree);
    for (std::size_t node = 0; node < values.size(); ++node)
      velocities[node][d] = values[node];
  }
  // A formula need not hold beyond the user's mesh.
  for (std::size_t node = 0; node < velocities.size() && cell.is_grown(); ++node)
    if (!std::isfinite(norm(velocities[node])))
      velocities[node] = flow_in(geometry, cell.foot(), degree)[node];
  return velocities;
}

template <int dim>
std::vector<MediumPoint<dim>> MediumField<dim>::at_nodes(const Geometry<dim> &geometry,
                                                         const CellMap<dim> &cell, int degree) const
{
  const std::vector<double> speeds = values_in(sound_speed, geometry, cell, degree);
  const std::vector<double> densities = values_in(density, geometry, cell, degree);
  const Points<dim> velocities = flow_in(geometry, cell, degree);
  std::vector<MediumPoint<dim>> points(speeds.size());
  for (std::size_t node = 0; node < points.size(); ++node)
  {
    MediumPoint<dim> &point = points[node] = {speeds[node], densities[node], velocities[node]};
    if (cell.is_grown() && point.mach() > largest_mach_in_layers)
      point.flow = (largest_mach_in_layers / point.mach()) * point.flow;
    if (!std::isfinite(point.mach()))
      throw input_error(flow_place, fmt::format("is not finite at {}. Give expressions that hold "
                                                "all over the mesh, its boundary included.",
                                                point_text(geometry.nodes(cell, degree)[node])));
    if (point.mach() >= 1)
      throw input_error(
          flow_place,
          fmt::format(
              "the {}flow has the Mach number {:.3g} at {}. In a medium that varies, it must "
              "be subsonic. {}",
              potential_flow ? "potential " : "", point.mach(),
              point_text(geometry.nodes(cell, degree)[node]),
              potential_flow ? "Lower the Mean flow, or round any sharp edge there."
                             : "Lower it there."));
  }
  return points;
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class MediumField);
} // namespace anechoic
