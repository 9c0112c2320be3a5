#include "input/water_checks.h"

#include "input/bathymetry.h"
#include "input/expression.h"

#include <algorithm>

namespace anechoic
{
namespace
{
void refuse_if(bool is_so, const Place &place, const std::string &message)
{
  if (is_so)
    throw input_error(place, message);
}

void check_scalar(const Case &settings, const FieldExpressions &fields,
                  const std::string &pressure_path, const std::string &elevation_path)
{
  refuse_if(settings.is_water() && !fields.pressure.empty(), settings.place(pressure_path),
            "water is described by its elevation. Use that key.");
  if (fields.elevation.empty())
    return;
  refuse_if(!settings.is_water(), settings.place(elevation_path),
            "is for water. Set Equations = shallow water or free surface, or give a pressure.");
  check_expression(fields.elevation, settings.mesh_dimension(), settings.place(elevation_path));
}

void check_tank_boundary(const Case &settings, const BoundarySettings &boundary)
{
  refuse_if(boundary.condition != Condition::characteristic &&
                boundary.condition != Condition::wall,
            settings.place(boundary, "Condition"),
            "a tank's faces are characteristic, which means a layer, or wall. Use one of them.");
  const LayerModel needed = boundary.is_open() ? LayerModel::alhc : LayerModel::none;
  refuse_if(std::any_of(boundary.layer.begin(), boundary.layer.end(),
                        [&](LayerModel kind) { return kind != needed; }),
            settings.place(boundary, "Layer"),
            "in a tank, an open face has the alhc layer and a wall has none. Leave this auto.");
  refuse_if(!boundary.incoming.empty() || !boundary.incoming.file.empty(),
            settings.place(boundary, !boundary.incoming.file.empty()      ? "Incoming file"
                                     : boundary.incoming.velocity.empty() ? "Incoming elevation"
                                                                          : "Incoming velocity"),
            "a tank makes only regular waves. Use Incoming amplitude and Incoming period.");
}

void check_tank(const Case &settings)
{
  refuse_if(settings.dimension == 1, settings.place("Dimension"),
            "a tank has a vertical direction too. Set 2 for a flume, or 3.");
  refuse_if(!settings.mesh.is_box(),
            settings.place(settings.mesh.file.empty() ? "Mesh/Generator" : "Mesh/File"),
            "a tank is a box. Give its horizontal corners and Cells.");
  refuse_if(!settings.mesh.periodic.empty(), settings.place("Mesh/Periodic"),
            "a tank ends in walls or layers. Remove this key.");
  refuse_if(!settings.medium.is_at_rest(), settings.place("Medium/Mean flow"),
            "a tank is closed, and so has no current. Remove this key, or use shallow water.");
  const std::optional<std::vector<double>> &range = settings.mesh.elevation_range;
  refuse_if(range && (range->size() != 2 || range->front() > 0 || range->back() < 0),
            settings.place("Mesh/Elevation range"),
            "needs a trough and a crest, as in '-0.05, 0.08'.");
  for (const BoundarySettings &boundary : settings.boundaries)
    check_tank_boundary(settings, boundary);
}

void check_shallow_water(const Case &settings)
{
  refuse_if(settings.dimension == 3, settings.place("Dimension"),
            "shallow water has only horizontal directions. Set 1 or 2, or use free surface.");
  refuse_if(settings.medium.viscosity > 0, settings.place("Medium/Viscosity"),
            "shallow water has none. Remove it.");
  for (const BoundarySettings &boundary : settings.boundaries)
  {
    refuse_if(boundary.condition == Condition::exact, settings.place(boundary, "Condition"),
              "exact is for linear waves, which are acoustics with c = sqrt(g h). Use those "
              "equations, or characteristic.");
    refuse_if(boundary.penalty.value_or(1) != 1, settings.place(boundary, "Penalty"),
              "must be 1 in shallow water.");
  }
}
} // namespace

void check_water_case(Case &settings)
{
  if (settings.is_water())
    (settings.is_tank() ? check_tank : check_shallow_water)(settings);
  check_scalar(settings, settings.initial_state, "Initial state/Pressure",
               "Initial state/Elevation");
  for (const BoundarySettings &boundary : settings.boundaries)
    check_scalar(settings, boundary.incoming, path_of(boundary, "Incoming pressure"),
                 path_of(boundary, "Incoming elevation"));
  if (!settings.is_water())
    return;
  refuse_if(!settings.source.empty(), settings.place("Source"),
            "water takes none. Make waves with the Initial state, or at a boundary.");
  refuse_if(settings.output.forces && !settings.output.forces->empty(),
            settings.place("Output/Forces"), "these are not computed in water. Remove this key.");
  refuse_if(!settings.medium.depth_file.empty() && settings.medium.depth != MediumSettings().depth,
            settings.place("Medium/Depth"),
            "the depth is also given by Depth file. Keep one of the two.");
  settings.medium.bed = std::make_shared<Bathymetry>(settings);
  if (settings.is_tank())
    settings.medium.mean_flow.clear();
}
} // namespace anechoic
