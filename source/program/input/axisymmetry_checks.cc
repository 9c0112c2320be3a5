#include "input/topic_checks.h"

namespace anechoic
{
void complete_axisymmetry(Case &settings)
{
  if (!settings.mesh.is_axisymmetric)
    return;
  const Place place = settings.place("Mesh/Axisymmetric");
  refuse_if(
      settings.dimension != 2, place,
      "an axisymmetric mesh lies in the plane of the axis x and the radius y. Set Dimension = 2.");
  refuse_if(!settings.equation->takes_axisymmetry || !settings.has_collocation(), place,
            "axisymmetry needs inviscid acoustics, with Method = collocation. Use those, or "
            "Dimension = 3.");
  refuse_if(!settings.mesh.periodic.empty() && settings.mesh.periodic.back() == 1,
            settings.place("Mesh/Periodic"), "the radius y cannot be periodic. Remove it.");
  refuse_if(settings.medium.mean_flow[1] != 0, settings.place("Medium/Mean flow"),
            "in axisymmetry, a uniform flow runs along the x axis. Set its second component to 0.");
  refuse_if(
      settings.medium.is_potential_flow == true, settings.place("Medium/Potential flow"),
      "the program computes no axisymmetric potential flow. Give the Mean flow by expressions.");
  for (const BoundarySettings &boundary : settings.boundaries)
    refuse_if(boundary.is_one_of({Condition::exact, Condition::penalized}),
              settings.place(boundary, "Condition"),
              "this condition is not for an axisymmetric mesh. Use characteristic.");
  for (const RelaxationSettings &zone : settings.relaxations)
    refuse_if(zone.kind != RelaxationKind::rate ||
                  (zone.region.empty() && !zone.stations.empty()) || !settings.medium.is_at_rest(),
              settings.place("Relaxation/" + zone.name),
              "in axisymmetry, a relaxation needs a medium at rest, and acts at a Rate in a "
              "Region. Remove its Stations and its Kind.");

  BoundarySettings &axis = settings.boundaries.emplace_back();
  axis.name = "axis";
  axis.faces.clear();
  axis.condition = Condition::wall;
  axis.penalty = 1;
  axis.layer = {LayerModel::none};
  axis.is_axis = true;
}
} // namespace anechoic
