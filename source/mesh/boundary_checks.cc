#include "mesh/boundary_checks.h"

#include "absorbers/flow_direction.h"
#include "input/formula_terms.h"
#include "support/text.h"

#include <anechoic/absorbers/conditions.h>

#include <fmt/format.h>

namespace anechoic
{
namespace
{
double degrees_of(double sine)
{
  return std::asin(std::min(std::abs(sine), 1.)) * 180 / M_PI;
}

template <int dim>
void require_flow_along_wall(const CoarseMesh<dim> &mesh, FaceIndex face,
                             const SmallVector<dim> &flow, const Place &place)
{
  const SmallVector<dim> normal = mesh.normal(face);
  const double sine = dot(flow, normal) / norm(flow);
  // Curved cells follow a round duct only approximately.
  if (std::abs(sine) <= (mesh.geometry.degree(mesh.map(face)) > 1 ? 1e-2 : flow_angle_tolerance))
    return;
  const std::string remedy =
      std::abs(sine) > 0.3 ? "Change Mean flow, or open the face."
                           : fmt::format("Here {} would; a round duct needs cells of second order.",
                                         point_text(flow - dot(flow, normal) * normal));
  throw input_error(place, fmt::format("the mean flow {} runs through this wall at {}, at {:.2g} "
                                       "degrees. It is uniform, and must run along every wall. {}",
                                       point_text(flow), point_text(mesh.centre(face)),
                                       degrees_of(sine), remedy));
}

template <int dim>
void warn_of_bent_wall(const CoarseMesh<dim> &mesh, const Layer<dim> &layer, FaceIndex wall,
                       Case &settings)
{
  const SmallVector<dim> x = mesh.centre(wall);
  const double angle = degrees_of(dot(mesh.normal(wall), layer.side.surface->normal(x)));
  // The slack admits the facets of a round duct.
  if (angle > 5)
    settings.warn_once(
        settings.place(settings.boundaries[mesh.label(wall).boundary], "Condition"),
        fmt::format("this boundary goes on through the layer of {} along the layer's normal, so it "
                    "bends by {:.0f} degrees near {}, and the bend reflects. Unless that is meant, "
                    "let the two meet at a right angle.",
                    layer.side.name, angle, point_text(x)));
}

template <int dim>
void warn_of_incomplete_wave(const CoarseMesh<dim> &mesh, FaceIndex face, FaceIndex other,
                             Case &settings)
{
  const BoundarySettings &boundary = settings.boundaries[mesh.label(face).boundary];
  const BoundarySettings &beside = settings.boundaries[mesh.label(other).boundary];
  if (boundary.condition != Condition::characteristic || !boundary.has_incoming_wave())
    return;
  const bool could_enter = acoustics_of<dim>(settings).wave_speeds(mesh.normal(other)).backward < 0;
  if (beside.condition == Condition::characteristic && !beside.has_incoming_wave() && could_enter)
    settings.warn_once(
        settings.place(boundary, "Faces"),
        fmt::format("the incoming wave is cut off beside the open boundary '{}', near {}. It will "
                    "diffract there, and can leave a steady flow behind. For a plane wave, give "
                    "its pressure and velocity on all open faces, or make the sides walls.",
                    beside.name, point_text(mesh.centre(face))));
  if (&beside == &boundary && boundary.incoming.velocity.empty() &&
      varies_in_space(boundary.incoming.scalar()) &&
      dot(mesh.normal(face), mesh.normal(other)) < 0.999)
    settings.warn_once(
        settings.place(boundary, settings.is_water() ? "Incoming elevation" : "Incoming pressure"),
        "without an Incoming velocity, the wave enters each face along that face's "
        "own normal. For one wave across all faces, give its velocity too.");
}
} // namespace

template <int dim>
void check_conditions_against_flow(const CoarseMesh<dim> &mesh, Case &settings)
{
  const LinearAcoustics<dim> equations = acoustics_of<dim>(settings);
  for (const FaceIndex face : mesh.boundary_faces())
  {
    if (equations.is_at_rest() || settings.has_one_field() ||
        mesh.label(face).boundary == periodic_boundary)
      continue;
    const BoundarySettings &boundary = settings.boundaries[mesh.label(face).boundary];
    const Place place = settings.place(boundary, "Condition");
    const std::string point = point_text(mesh.centre(face));
    const bool is_flow = settings.is_nonlinear();
    if (!is_flow &&
        (boundary.condition == Condition::wall || boundary.condition == Condition::no_slip))
      require_flow_along_wall(mesh, face, equations.mean_flow(), place);
    if (boundary.has_incoming_wave() && equations.wave_speeds(mesh.normal(face)).backward >= 0)
      throw input_error(place, fmt::format("no wave can enter at {}, where the flow leaves at or "
                                           "above the speed of sound. Give that face a boundary "
                                           "without one.",
                                           point));

    if (boundary.condition != Condition::prescribed || !flow_enters(equations, mesh.normal(face)))
      continue;
    if (is_flow && !boundary.incoming.velocity.empty() &&
        !(settings.is_water() && settings.discretization.has_finite_elements()))
      continue;
    if (boundary.has_incoming_pressure() == boundary.incoming.velocity.empty())
      throw input_error(place, fmt::format("the flow enters at {}, where prescribing one field is "
                                           "unstable. Use Condition = characteristic to let the "
                                           "wave in.",
                                           point));
    if (!boundary.has_incoming_wave() && !settings.is_viscous_line())
      settings.warn_once(place,
                         fmt::format("where the flow enters, as at {}, zero pressure would be "
                                     "unstable. The waves that enter are set to zero instead.",
                                     point));
  }
}

template <int dim>
void warn_of_mismatched_boundaries(const CoarseMesh<dim> &mesh, const LayerPlan<dim> &plan,
                                   Case &settings)
{
  for (const auto &[edge, faces] : mesh.boundary_edges())
    for (const FaceIndex face : faces)
      for (const FaceIndex other : faces)
      {
        const FaceLabel &label = mesh.label(face);
        const FaceLabel &beside = mesh.label(other);
        if (face == other || label.boundary < 0 || beside.boundary < 0)
          continue;
        warn_of_incomplete_wave(mesh, face, other, settings);
        if (settings.boundaries[label.boundary].condition == Condition::characteristic &&
            settings.boundaries[beside.boundary].condition == Condition::no_slip &&
            !acoustics_of<dim>(settings).is_at_rest())
          settings.warn_once(settings.place(settings.boundaries[label.boundary], "Condition"),
                             "this open boundary expects the uniform Mean flow, but meets a no "
                             "slip wall, so the level of the pressure will shift. For a channel, "
                             "prescribe the inflow and the outlet's pressure.");
        const bool beside_has_layer = beside.side != no_side && plan.layers[beside.side].exists();
        if (label.side != no_side && plan.layers[label.side].is_grown() && !beside_has_layer &&
            settings.boundaries[beside.boundary].condition != Condition::characteristic)
          warn_of_bent_wall(mesh, plan.layers[label.side], other, settings);
      }
}

template void check_conditions_against_flow(const CoarseMesh<1> &, Case &);
template void check_conditions_against_flow(const CoarseMesh<2> &, Case &);
template void check_conditions_against_flow(const CoarseMesh<3> &, Case &);
template void warn_of_mismatched_boundaries(const CoarseMesh<1> &, const LayerPlan<1> &, Case &);
template void warn_of_mismatched_boundaries(const CoarseMesh<2> &, const LayerPlan<2> &, Case &);
template void warn_of_mismatched_boundaries(const CoarseMesh<3> &, const LayerPlan<3> &, Case &);
} // namespace anechoic
