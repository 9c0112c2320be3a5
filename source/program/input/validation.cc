#include "input/validation.h"

#include "input/discretization.h"
#include "input/expression.h"
#include "input/formula_terms.h"
#include "input/ignored_keys.h"
#include "input/incoming_record.h"
#include "input/keys.h"
#include "input/reflection_gauges.h"
#include "input/relaxation_checks.h"
#include "input/sbp_checks.h"
#include "input/value_checks.h"
#include "input/water_checks.h"
#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace anechoic
{
namespace
{
template <typename T>
void complete_vector(const Case &settings, const std::string &path, std::vector<T> &vector, T value)
{
  if (vector.empty())
    vector.assign(settings.mesh_dimension(), value);
  require_point(settings, settings.place(path), vector.size(), "commas");
}

void complete_box(Case &settings)
{
  MeshSettings &mesh = settings.mesh;
  complete_vector(settings, "Mesh/Lower corner", mesh.lower_corner, -1.);
  complete_vector(settings, "Mesh/Upper corner", mesh.upper_corner, 1.);
  complete_vector(settings, "Mesh/Cells", mesh.cells, 8);
  for (int d = 0; d < settings.mesh_dimension(); ++d)
    if (mesh.upper_corner[d] <= mesh.lower_corner[d])
      throw input_error(
          settings.place("Mesh/Upper corner"),
          fmt::format("{} = {} is not above the Lower corner's {}. Swap or change them.", "xyz"[d],
                      mesh.upper_corner[d], mesh.lower_corner[d]));
}

void complete_mesh(Case &settings)
{
  MeshSettings &mesh = settings.mesh;
  if (!mesh.file.empty() && !mesh.generator.empty())
    throw input_error(settings.place("Mesh/Generator"),
                      "the mesh is also given by File. Keep one of the two.");
  if (mesh.generator.empty() && !mesh.generator_arguments.empty())
    throw input_error(settings.place("Mesh/Generator arguments"),
                      "there is no Generator. Name one, or remove this key.");
  if (mesh.is_box())
    complete_box(settings);
  else if (!mesh.lower_corner.empty() || !mesh.upper_corner.empty() || !mesh.cells.empty())
  {
    settings.warn(settings.place(mesh.file.empty() ? "Mesh/Generator" : "Mesh/File"),
                  "this replaces the box, so Lower corner, Upper corner and Cells are ignored.");
    mesh.lower_corner.clear();
    mesh.upper_corner.clear();
    mesh.cells.clear();
  }

  std::sort(mesh.periodic.begin(), mesh.periodic.end());
  mesh.periodic.erase(std::unique(mesh.periodic.begin(), mesh.periodic.end()), mesh.periodic.end());
  if (!mesh.periodic.empty() && mesh.periodic.back() >= settings.dimension)
    throw input_error(settings.place("Mesh/Periodic"),
                      fmt::format("there is no direction {} when Dimension is {}. Remove it.",
                                  "xyz"[mesh.periodic.back()], settings.dimension));
}

void check_incoming_wave(Case &settings, const BoundarySettings &boundary)
{
  check_fields(settings, boundary.incoming, path_of(boundary, "Incoming pressure"),
               path_of(boundary, "Incoming velocity"));
  require_finite_signals(
      settings, boundary.incoming,
      path_of(boundary, settings.is_water() ? "Incoming elevation" : "Incoming pressure"),
      path_of(boundary, "Incoming velocity"));
  if (boundary.incoming.amplitude.has_value() != boundary.incoming.period.has_value())
    throw input_error(
        settings.place(boundary,
                       boundary.incoming.period ? "Incoming period" : "Incoming amplitude"),
        "a tone needs both Incoming amplitude and Incoming period. Set the other too.");
  const bool has_file = !boundary.incoming.file.empty();
  const bool has_tone = boundary.incoming.amplitude.has_value();
  if ((has_file && has_tone) || ((has_file || has_tone) && !boundary.incoming.empty()))
    throw input_error(settings.place(boundary, has_file ? "Incoming file" : "Incoming amplitude"),
                      "the incoming wave is given twice. Keep one of: the expressions, the file, "
                      "or the amplitude and period.");
  check_incoming_record(boundary, settings);

  if (!boundary.has_incoming_wave())
    return;
  if (boundary.condition == Condition::wall || boundary.condition == Condition::no_slip)
    throw input_error(settings.place(boundary, "Condition"),
                      "no wave enters through a wall. Use characteristic to let a wave in, or "
                      "prescribed for a piston, an inflow or a moving wall.");
  if (boundary.condition == Condition::prescribed && settings.equations == Equations::low_mach &&
      boundary.has_incoming_pressure() && !boundary.incoming.velocity.empty())
    throw input_error(settings.place(boundary, "Condition"),
                      "a flow cannot have both its velocity and its pressure prescribed on one "
                      "face. Keep the velocity at an inflow, and the pressure at an outflow.");
  if (boundary.condition == Condition::prescribed && boundary.asks_for_layer())
    throw input_error(settings.place(boundary, "Layer"),
                      "a layer would swallow the prescribed wave. Use Condition = characteristic, "
                      "which lets it through the layer, or Layer = none.");
}

void complete_boundary(Case &settings, BoundarySettings &boundary)
{
  if (boundary.faces.empty())
    throw input_error(settings.place(boundary, "Faces"), "is empty. Name faces, or write 'rest'.");
  if (boundary.condition == Condition::no_slip && settings.medium.viscosity == 0)
    throw input_error(settings.place(boundary, "Condition"),
                      "no slip needs a viscosity. Set Medium/Viscosity, or use Condition = wall.");
  if (boundary.condition == Condition::characteristic)
    boundary.penalty = boundary.penalty.value_or(1);
  else
  {
    if (boundary.penalty.value_or(1) != 1)
      settings.warn(settings.place(boundary, "Penalty"),
                    fmt::format("is ignored with Condition = {}.", name_of(boundary.condition)));
    boundary.penalty = 1;
    if (boundary.layer.empty())
      boundary.layer = {LayerModel::none};
  }
  if (const auto &band = boundary.design_frequencies;
      band && (band->empty() || band->size() > 2 || band->front() > band->back()))
    throw input_error(settings.place(boundary, "Design frequencies"),
                      "needs the lowest and then the highest, as in '100, 2000'.");
  if (boundary.design_frequencies && boundary.design_period && !settings.is_tank())
    throw input_error(settings.place(boundary, "Design period"),
                      "the waves are also given by Design frequencies. Keep one of the two.");
  check_incoming_wave(settings, boundary);
}

/// An open face holds the pressure at rho c times the excess over the mean flow that leaves by it.
void warn_of_blocked_inflow(Case &settings)
{
  const auto has = [&](Condition condition)
  {
    return std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                       [&](const BoundarySettings &boundary)
                       {
                         return boundary.condition == condition &&
                                (condition != Condition::prescribed ||
                                 boundary.incoming.velocity.empty());
                       });
  };
  if (settings.equations != Equations::low_mach || !has(Condition::characteristic) ||
      has(Condition::prescribed) || !settings.medium.is_at_rest())
    return;
  for (const BoundarySettings &boundary : settings.boundaries)
    if (const std::vector<std::string> &velocity = boundary.incoming.velocity;
        boundary.condition == Condition::prescribed && !velocity.empty() &&
        std::none_of(velocity.begin(), velocity.end(), varies_in_time))
      settings.warn(
          settings.place(boundary, "Incoming velocity"),
          "if this is an inflow, the open faces will resist it and the pressure will rise, since "
          "they expect a medium at rest. Set Medium/Mean flow, or make the outlet prescribed.");
}

void complete_forces(Case &settings)
{
  std::optional<std::vector<std::string>> &forces = settings.output.forces;
  const Place place = settings.place("Output/Forces");
  std::vector<std::string> names;
  std::vector<std::string> no_slip;
  for (const BoundarySettings &boundary : settings.boundaries)
  {
    names.push_back(boundary.name);
    if (boundary.condition == Condition::no_slip && settings.discretization.has_finite_elements())
      no_slip.push_back(boundary.name);
  }
  forces = forces.value_or(no_slip);
  for (std::string &name : *forces)
  {
    const auto found =
        std::find_if(names.begin(), names.end(),
                     [&](const std::string &known) { return folded(known) == folded(name); });
    if (found == names.end())
      throw input_error(
          place, fmt::format("there is no boundary '{}'. Name subsections of Boundaries: {}.", name,
                             join(names, ", ")));
    name = *found;
    if (name.find(',') != std::string::npos || folded(name) == "none" || folded(name) == "auto")
      throw input_error(place, fmt::format("cannot list the boundary '{}'. Give it a name other "
                                           "than none or auto, without a comma.",
                                           name));
  }
  if (!forces->empty() && !settings.discretization.has_finite_elements())
    throw input_error(
        place, "forces need Discretization/Method = finite element. Set that, or remove this key.");
}
} // namespace

void complete_and_validate(Case &settings)
{
  check_water_case(settings);
  complete_vector(settings, "Medium/Mean flow", settings.medium.mean_flow, 0.);
  complete_mesh(settings);

  complete_discretization(settings);
  check_fields(settings, settings.initial_state, "Initial state/Pressure",
               "Initial state/Velocity");
  check_fields(settings, settings.source, "Source/Pressure rate", "Source/Force");
  require_finite_signals(settings, settings.source, "Source/Pressure rate", "Source/Force");

  if (settings.boundaries.empty())
    settings.boundaries.emplace_back().name = "far field";
  warn_of_ignored_keys(settings);
  check_sbp_case(settings);
  check_relaxations(settings);
  for (BoundarySettings &boundary : settings.boundaries)
    complete_boundary(settings, boundary);
  warn_of_blocked_inflow(settings);
  complete_forces(settings);

  for (std::size_t i = 0; i < settings.output.probes.size(); ++i)
    require_point(settings, {settings.place("Output/Probes").says(fmt::format("probe {}", i))},
                  settings.output.probes[i].size(), "commas; semicolons separate the probes");
  choose_reflection_gauges(settings);
  if (settings.output.directory.empty())
    throw input_error(settings.place("Output/Directory"), "is empty. Name a folder.");
}
} // namespace anechoic
