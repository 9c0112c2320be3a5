#include "input/validation.h"

#include "input/discretization.h"
#include "input/incoming_record.h"
#include "input/keys.h"
#include "input/medium_keys.h"
#include "input/topic_checks.h"
#include "input/value_checks.h"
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

void complete_mesh(Case &settings, Warnings &warnings)
{
  MeshSettings &mesh = settings.mesh;
  refuse_if(!mesh.file.empty() && !mesh.generator.empty(), settings.place("Mesh/Generator"),
            "the mesh is also given by File. Keep one of the two.");
  if (mesh.generator.empty() && !mesh.generator_arguments.empty())
    throw input_error(settings.place("Mesh/Generator arguments"),
                      "there is no Generator. Name one, or remove this key.");
  if (mesh.is_box())
    complete_box(settings);
  else if (!mesh.lower_corner.empty() || !mesh.upper_corner.empty() || !mesh.cells.empty())
  {
    warnings.add(settings.place(mesh.file.empty() ? "Mesh/Generator" : "Mesh/File"),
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

void check_incoming_wave(const Case &settings, const BoundarySettings &boundary, Warnings &warnings)
{
  check_fields(settings, boundary.incoming, path_of(boundary, "Incoming pressure"),
               path_of(boundary, "Incoming velocity"));
  require_finite_signals(settings, boundary.incoming, settings.incoming_scalar_path(boundary),
                         path_of(boundary, "Incoming velocity"));
  refuse_if(
      boundary.incoming.amplitude.has_value() != boundary.incoming.period.has_value() &&
          !boundary.incoming.has_spectrum() && !boundary.incoming.is_solitary(),
      settings.place(boundary, boundary.incoming.period ? "Incoming period" : "Incoming amplitude"),
      "a tone needs both Incoming amplitude and Incoming period. Set the other too.");
  const bool has_file = !boundary.incoming.file.empty();
  const bool has_tone = boundary.incoming.amplitude.has_value();
  if ((has_file && has_tone) || ((has_file || has_tone) && !boundary.incoming.empty()))
    throw input_error(settings.place(boundary, has_file ? "Incoming file" : "Incoming amplitude"),
                      "the incoming wave is given twice. Keep one of: the expressions, the file, "
                      "or the amplitude and period.");
  check_incoming_record(boundary, settings, warnings);

  if (!boundary.has_incoming_wave())
    return;
  if (boundary.is_wall())
    throw input_error(settings.place(boundary, "Condition"),
                      "no wave enters through a wall. Use characteristic to let a wave in, or "
                      "prescribed for a piston, an inflow or a moving wall.");
  if (boundary.condition == Condition::prescribed && settings.equation->rules.carries_vortices &&
      boundary.has_incoming_pressure() && !boundary.incoming.velocity.empty())
    throw input_error(settings.place(boundary, "Condition"),
                      "a flow cannot have both its velocity and its pressure prescribed on one "
                      "face. Keep the velocity at an inflow, and the pressure at an outflow.");
  if (boundary.condition == Condition::prescribed && boundary.asks_for_layer())
    throw input_error(settings.place(boundary, "Layer"),
                      "a layer would swallow the prescribed wave. Use Condition = characteristic, "
                      "which lets it through the layer, or Layer = none.");
}

/// Each equation says where its exact condition holds; these limits are common to all.
void check_exact_condition(const Case &settings, const BoundarySettings &boundary)
{
  const Place place = settings.place(boundary, "Condition");
  refuse_if(settings.discretization.has_finite_elements() &&
                (settings.dimension > 1 || settings.equation->is_nonlinear),
            place,
            "finite elements have an exact condition only for acoustics in 1D. Use Condition = "
            "characteristic, whose PML does nearly as well.");
  refuse_if(boundary.asks_for_layer(), settings.place(boundary, "Layer"),
            "an exact condition leaves nothing for a layer to absorb. Remove one of the two.");
  refuse_if(
      boundary.has_incoming_wave(), place,
      "the exact condition lets no wave in. Use characteristic, or make the wave with a Source.");
}

void check_penalized_condition(const Case &settings, const BoundarySettings &boundary)
{
  refuse_if(settings.is_on_grid(), settings.place(boundary, "Condition"),
            "finite differences and the viscous 1D scheme have no penalized condition. Use "
            "characteristic, or Method = finite element.");
}

void remove_layer_on_grid(const Case &settings, BoundarySettings &boundary)
{
  refuse_if(boundary.asks_for_layer(), settings.place(boundary, "Layer"),
            "finite differences and the viscous 1D scheme have no layers. Use Condition "
            "= exact, a Relaxation zone, or Method = finite element.");
  boundary.layer = {LayerModel::none};
  boundary.width.clear();
  boundary.cells.clear();
  boundary.strength.clear();
}

void complete_boundary(const Case &settings, BoundarySettings &boundary, Warnings &warnings)
{
  if (boundary.condition == Condition::exact)
    check_exact_condition(settings, boundary);
  if (boundary.condition == Condition::penalized)
    check_penalized_condition(settings, boundary);
  refuse_if(boundary.condition == Condition::level && !settings.equation->rules.takes_river_ends,
            settings.place(boundary, "Condition"),
            "level is for shallow water. Use prescribed to hold a pressure.");
  check_wall(settings, boundary);
  complete_sea(settings, boundary);
  if (settings.is_on_grid())
    remove_layer_on_grid(settings, boundary);
  if (boundary.faces.empty())
    throw input_error(settings.place(boundary, "Faces"), "is empty. Name faces, or write 'rest'.");
  if (boundary.condition == Condition::no_slip && settings.medium.viscosity == 0)
    throw input_error(settings.place(boundary, "Condition"),
                      "no slip needs a viscosity. Set Medium/Viscosity, or use Condition = wall.");
  // A larger K changes little, and shortens an explicit step in proportion.
  if (boundary.is_locally_open())
    boundary.penalty =
        boundary.penalty.value_or(boundary.condition == Condition::penalized ? 10 : 1);
  else
  {
    if (boundary.penalty.value_or(1) != 1)
      warnings.add(settings.place(boundary, "Penalty"),
                   fmt::format("is ignored with Condition = {}.", name_of(boundary.condition)));
    boundary.penalty = 1;
  }
  if (boundary.condition != Condition::characteristic && boundary.layer.empty())
    boundary.layer = {LayerModel::none};
  if (const auto &band = boundary.design_frequencies;
      band && (band->empty() || band->size() > 2 || band->front() > band->back()))
    throw input_error(settings.place(boundary, "Design frequencies"),
                      "needs the lowest and then the highest, as in '100, 2000'.");
  if (boundary.design_frequencies && boundary.design_period &&
      !settings.equation->rules.has_own_layers)
    throw input_error(settings.place(boundary, "Design period"),
                      "the waves are also given by Design frequencies. Keep one of the two.");
  check_incoming_wave(settings, boundary, warnings);
}

/// Spells each of the @p names as its boundary does.
void match_boundary_names(const Case &settings, const Place &place, std::vector<std::string> &names)
{
  std::vector<std::string> all;
  for (const BoundarySettings &boundary : settings.boundaries)
    all.push_back(boundary.name);
  for (std::string &name : names)
  {
    const auto found =
        std::find_if(all.begin(), all.end(),
                     [&](const std::string &known) { return folded(known) == folded(name); });
    if (found == all.end())
      throw input_error(
          place, fmt::format("there is no boundary '{}'. Name subsections of Boundaries: {}.", name,
                             join(all, ", ")));
    name = *found;
  }
}

void complete_forces(Case &settings)
{
  std::optional<std::vector<std::string>> &forces = settings.output.forces;
  const Place place = settings.place("Output/Forces");
  const bool has_forces =
      settings.discretization.has_finite_elements() || settings.equation->rules.carries_vortices;
  std::vector<std::string> no_slip;
  for (const BoundarySettings &boundary : settings.boundaries)
    if (boundary.condition == Condition::no_slip && has_forces)
      no_slip.push_back(boundary.name);
  forces = forces.value_or(no_slip);
  match_boundary_names(settings, place, *forces);
  for (const std::string &name : *forces)
    if (name.find(',') != std::string::npos || folded(name) == "none" || folded(name) == "auto")
      throw input_error(place, fmt::format("cannot list the boundary '{}'. Give it a name other "
                                           "than none or auto, without a comma.",
                                           name));
  refuse_if(!forces->empty() && !has_forces, place,
            "forces need Discretization/Method = finite element. Set that, or remove this key.");
}
} // namespace

void complete_and_validate(Case &settings, Warnings &warnings)
{
  refuse_foreign_keys(settings);
  settings.equation->check_keys(settings);
  check_medium(settings);

  complete_vector(settings, "Medium/Mean flow", settings.medium.mean_flow, 0.);
  complete_mesh(settings, warnings);
  for (std::size_t i = 0; i < settings.output.probes.size(); ++i)
    if (static_cast<int>(settings.output.probes[i].size()) != settings.dimension)
      require_point(settings, {settings.place("Output/Probes").says(fmt::format("probe {}", i))},
                    settings.output.probes[i].size(), "commas; semicolons separate the probes");
  if (settings.boundaries.empty())
    settings.boundaries.emplace_back().name = "far field";
  check_fields(settings, settings.initial_state, "Initial state/Pressure",
               "Initial state/Velocity");
  check_fields(settings, settings.source, "Source/Pressure rate", "Source/Force");
  require_finite_signals(settings, settings.source, settings.source_scalar_path(), "Source/Force");

  settings.equation->complete(settings, warnings);
  complete_discretization(settings, warnings);
  warn_of_ignored_keys(settings, warnings);
  if (!settings.equation->takes_varying_medium)
    settings.medium.is_potential_flow.reset();
  check_relaxations(settings);
  complete_point_sources(settings);
  for (BoundarySettings &boundary : settings.boundaries)
    complete_boundary(settings, boundary, warnings);
  complete_forces(settings);
  if (settings.artificial_boundaries)
    match_boundary_names(settings, settings.place("Comparison/Artificial boundaries"),
                         *settings.artificial_boundaries);
  match_boundary_names(settings, settings.place("Output/Transmission loss"),
                       settings.output.transmission_loss);
  complete_analysis(settings, warnings);
  complete_axisymmetry(settings);
  if (settings.output.directory.empty())
    throw input_error(settings.place("Output/Directory"), "is empty. Name a folder.");
}
} // namespace anechoic
