#include "mesh/region_checks.h"

#include "input/flow_direction.h"
#include "support/text.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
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
      std::abs(sine) > 0.3
          ? "Change Mean flow, open the face, or set Potential flow = true."
          : fmt::format("Here {} would do so; a round duct needs cells of second order.",
                        point_text(flow - dot(flow, normal) * normal));
  throw input_error(place,
                    fmt::format("the mean flow {} runs through this wall at {}, at {:.2g} degrees. "
                                "The mean flow is uniform, and must run along every wall. {}",
                                point_text(flow), point_text(mesh.centre(face)), degrees_of(sine),
                                remedy));
}

} // namespace

template <int dim>
void check_conditions_against_flow(const CoarseMesh<dim> &mesh, const Case &settings,
                                   Warnings &warnings)
{
  const LinearAcoustics<dim> equations = small_waves_of<dim>(settings);
  for (const FaceIndex face : mesh.boundary_faces())
  {
    if (equations.is_at_rest() || !settings.equation->fields.has_velocity ||
        mesh.label(face).boundary == periodic_boundary)
      continue;
    const BoundarySettings &boundary = settings.boundaries[mesh.label(face).boundary];
    const Place place = settings.place(boundary, "Condition");
    const std::string point = point_text(mesh.centre(face));
    const bool is_flow = settings.equation->is_nonlinear;
    if (!is_flow && !settings.medium.flow_varies() && boundary.is_wall())
      require_flow_along_wall(mesh, face, equations.mean_flow(), place);
    if (boundary.has_incoming_wave() && equations.wave_speeds(mesh.normal(face)).backward >= 0)
      throw input_error(place,
                        fmt::format("no wave can enter at {}, where the flow leaves at or above "
                                    "the speed of sound. Remove the incoming wave from that face.",
                                    point));
    if (boundary.condition == Condition::penalized &&
        std::abs(dot(equations.mean_flow(), mesh.normal(face))) >= equations.sound_speed())
      throw input_error(place, fmt::format("the flow crosses this boundary at {} as fast as the "
                                           "waves or faster, and the penalized condition is for a "
                                           "slower flow. Use characteristic, which is exact there.",
                                           point));

    if (boundary.condition != Condition::prescribed || !boundary.incoming.discharge.empty() ||
        !flow_enters(equations, mesh.normal(face)))
      continue;
    if (is_flow && !boundary.incoming.velocity.empty() &&
        (settings.equation->rules.carries_vortices ||
         !settings.discretization.has_finite_elements()))
      continue;
    if (boundary.has_incoming_pressure() == boundary.incoming.velocity.empty())
      throw input_error(place, fmt::format("the flow enters at {}, where prescribing one field is "
                                           "unstable. Use Condition = characteristic to let the "
                                           "wave in.",
                                           point));
    if (!boundary.has_incoming_wave() && !settings.is_viscous_line())
      warnings.add_once("inflow", place,
                        fmt::format("where the flow enters, as at {}, zero pressure would be "
                                    "unstable. The waves that enter are set to zero instead.",
                                    point));
  }
}

ANECHOIC_IN_EACH_DIMENSION(check_conditions_against_flow);
} // namespace anechoic
