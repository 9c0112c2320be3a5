#include "mesh/flow_checks.h"

#include "support/text.h"

#include <anechoic/absorbers/conditions.h>

#include <fmt/format.h>

#include <set>

namespace anechoic
{
template <int dim>
void check_conditions_against_flow(const CoarseMesh<dim> &mesh, Case &settings)
{
  const LinearAcoustics<dim> equations = acoustics_of<dim>(settings);
  const SmallVector<dim> &flow = equations.mean_flow();
  if (equations.is_at_rest())
    return;

  std::set<int> warned;
  for (const FaceIndex face : mesh.boundary_faces())
  {
    const int index = mesh.label(face).boundary;
    if (index == periodic_boundary)
      continue;
    const BoundarySettings &boundary = settings.boundaries[index];
    const double normal_flow = dot(flow, mesh.normal(face));
    const auto place = [&] { return settings.place(boundary, "Condition"); };
    const auto point = [&] { return point_text(mesh.centre(face)); };

    // The slack admits a round duct, which curved cells follow only approximately.
    const double slack = mesh.geometry.degree(mesh.map(face)) > 1 ? 1e-2 : 1e-6;
    if (boundary.condition == Condition::wall && std::abs(normal_flow) > slack * norm(flow))
      throw input_error(place(),
                        fmt::format("the mean flow {} runs through this wall at {}. It is "
                                    "uniform, so every wall must run along it: change Mean "
                                    "flow, or mesh a curved duct with second-order cells.",
                                    point_text(flow), point()));
    if (boundary.has_incoming_wave() && normal_flow >= equations.sound_speed())
      throw input_error(place(), fmt::format("no wave can enter at {}, where the flow leaves at or "
                                             "above the speed of sound. Give that face a boundary "
                                             "without one.",
                                             point()));

    if (boundary.condition != Condition::prescribed || !flow_enters(equations, mesh.normal(face)))
      continue;
    if (boundary.has_incoming_pressure() == boundary.incoming.velocity.empty())
      throw input_error(place(),
                        fmt::format("the flow enters at {}, where prescribing one field is "
                                    "unstable. Use Condition = characteristic to let the "
                                    "wave in.",
                                    point()));
    if (!boundary.has_incoming_wave() && warned.insert(index).second)
      settings.warn(place(), fmt::format("where the flow enters, as at {}, zero pressure would be "
                                         "unstable. The waves that enter are set to zero instead.",
                                         point()));
  }
}

template void check_conditions_against_flow(const CoarseMesh<1> &, Case &);
template void check_conditions_against_flow(const CoarseMesh<2> &, Case &);
template void check_conditions_against_flow(const CoarseMesh<3> &, Case &);
} // namespace anechoic
