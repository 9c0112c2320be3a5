#include "physics/free_surface/tank_keys.h"

#include "input/expression.h"
#include "input/formula_terms.h"
#include "input/keys.h"
#include "input/topic_checks.h"
#include "physics/free_surface/layout/tank_settings.h"

namespace anechoic::wave_tank
{
namespace
{
using namespace formats;

std::vector<Key> air_keys(Case &settings, BoundarySettings *)
{
  auto &tank = settings.own.get<TankSettings>();
  return {key("Air density", tank.air_density, not_negative(),
              "The density of the air above a tank. A positive value selects the two-phase solver, "
              "in which waves may break; 0 selects the one-phase solver."),
          key("Air viscosity", tank.air_viscosity, not_negative(),
              "The dynamic viscosity of the air in a tank with two phases.")};
}

std::vector<Key> tank_mesh_keys(Case &settings, BoundarySettings *)
{
  auto &tank = settings.own.get<TankSettings>();
  return {
      key("Elevation range", tank.elevation_range,
          optional(list(any_number(), ',', "the lowest and the highest, separated by a comma")),
          "The range of elevations that the surface of a tank may reach. Auto is estimated "
          "from the initial state and the incoming wave."),
      key("Row height", tank.row_height, optional(positive()),
          "The height of the cells around the surface of a tank, before refinement. The "
          "surface is smeared over about four rows."),
      key("Air height", tank.air_height, optional(positive()),
          "The height of the open top of a two-phase tank above the still level. Keep it above "
          "any splash. Auto is at least twice as high as the rows around the surface."),
      formerly("polygon",
               key("Bed shape", tank.bed_shape,
                   choice<BedShape>({{"exact", BedShape::exact}, {"polygon", BedShape::polygon}}),
                   "How the cells of a tank follow the Depth: exact bends them, and keeps steps "
                   "vertical; polygon joins the depths at their corners by straight lines."))};
}

std::vector<Key> tank_initial_keys(Case &settings, BoundarySettings *)
{
  auto &tank = settings.own.get<TankSettings>();
  return {key("Level set", tank.level_set, expression(),
              "In a tank with two phases, a function of all coordinates that is positive in water, "
              "for shapes that Elevation cannot give. Only its sign counts."),
          key("Settling time", tank.settling_time, optional(not_negative(), ""),
              "For this time a fading damping acts on the whole tank, so that a current over a "
              "bump reaches its steady state sooner.")};
}

std::vector<Key> mass_damping_key(Case &, BoundarySettings *boundary)
{
  return {key("Mass damping", boundary->own.get<TankBoundarySettings>().mass_damping,
              optional(choice<bool>({{"true", true}, {"false", false}})),
              "If false, a tank's layer damps only the momentum, for comparison. Auto is true.")};
}

std::vector<Key> wave_keys(Case &, BoundarySettings *boundary)
{
  IncomingSettings &incoming = boundary->incoming;
  return {
      formerly("linear",
               key("Incoming theory", incoming.theory,
                   optional(choice<WaveTheory>({{"linear", WaveTheory::linear},
                                                {"second order", WaveTheory::second_order},
                                                {"stream function", WaveTheory::stream_function},
                                                {"solitary", WaveTheory::solitary}})),
                   "The theory by which a tank makes its wave. The Incoming amplitude is half the "
                   "height of a regular wave, or the crest of a solitary one. Auto is linear for a "
                   "record and for a low regular wave, stream function for a higher one, and "
                   "second order for a spectrum."))};
}

void check_layer(const Case &settings, const BoundarySettings &boundary)
{
  refuse_if(!boundary.is_one_of({Condition::characteristic, Condition::wall}),
            settings.place(boundary, "Condition"),
            "a tank supports only characteristic, which adds a layer, and wall. Use one of them.");
  const PerSide<LayerModel> &kinds = boundary.layer;
  const auto all_are = [&](LayerModel kind)
  { return std::count(kinds.begin(), kinds.end(), kind) == static_cast<int>(kinds.size()); };
  refuse_if(boundary.is_open() ? !all_are(LayerModel::alhc) && !all_are(LayerModel::incoming)
                               : !all_are(LayerModel::none),
            settings.place(boundary, "Layer"),
            "in a tank, an open boundary has the alhc layer, or incoming for comparison, and a "
            "wall has none. Leave this auto.");
  if (!boundary.is_open() || all_are(LayerModel::alhc))
    return;
  refuse_if(boundary.own.get<TankBoundarySettings>().mass_damping == false,
            settings.place(boundary, "Mass damping"),
            "the incoming layer damps mass and momentum together. Remove this key.");
  refuse_if(boundary.has_incoming_wave(), settings.place(boundary, "Layer"),
            "a wave maker needs the alhc layer. Leave this auto.");
}

void check_wave(const Case &settings, const BoundarySettings &boundary)
{
  const IncomingSettings &incoming = boundary.incoming;
  const auto place = [&](const std::string &key) { return settings.place(boundary, key); };
  refuse_if(!incoming.empty(),
            place(incoming.velocity.empty() ? "Incoming elevation" : "Incoming velocity"),
            "a tank takes no formula for its wave. Use Incoming amplitude and Incoming period, an "
            "Incoming spectrum, or an Incoming file.");
  const bool is_steady = incoming.is_solitary() || incoming.theory == WaveTheory::stream_function;
  if (incoming.is_solitary())
  {
    refuse_if(!incoming.amplitude, place("Incoming theory"),
              "a solitary wave needs the height of its crest. Set Incoming amplitude.");
    refuse_if(incoming.period.has_value(), place("Incoming period"),
              "a solitary wave has no period. Remove this key.");
  }
  refuse_if(
      !incoming.file.empty() && incoming.theory.value_or(WaveTheory::linear) != WaveTheory::linear,
      place("Incoming theory"),
      "a record already holds its bound waves, and is made by linear theory. Leave this auto.");
  refuse_if(is_steady && !boundary.has_incoming_wave(), place("Incoming theory"),
            "this boundary has no wave. Set Incoming amplitude and Incoming period.");
  refuse_if(is_steady && incoming.has_spectrum(), place("Incoming theory"),
            "a spectrum is made by linear or second order theory. Leave this auto.");
}

void check_air(const Case &settings)
{
  const TankSettings &tank = tank_of(settings);
  refuse_if(tank.air_density >= 0.5 * settings.medium.density, settings.place("Medium/Air density"),
            "the air must be much lighter than the water. Set Density too, such as 1000 for water "
            "under air of 1.2.");
  for (const auto &[path, is_set] : {std::pair{"Medium/Air viscosity", tank.air_viscosity > 0},
                                     {"Mesh/Air height", tank.air_height.has_value()},
                                     {"Initial state/Level set", !tank.level_set.empty()}})
    refuse_if(is_set && !tank.has_air(), settings.place(path),
              "needs the two-phase solver. Set Medium/Air density, or remove this key.");
  if (tank.level_set.empty())
    return;
  const Place place = settings.place("Initial state/Level set");
  check_expression(tank.level_set, settings.dimension, place);
  refuse_if(is_random(tank.level_set), place, "a random formula has no surface. Remove rand.");
  refuse_if(!settings.initial_state.own_scalar.empty(), place,
            "the surface is also given by Elevation. Keep one of the two.");
}
} // namespace

void register_tank_keys(const std::string &equations)
{
  const std::string no_tank =
      "is for a wave tank. Set Equations = free surface, or remove this key.";
  register_keys({{"Medium", air_keys, {equations}},
                 {"Mesh", tank_mesh_keys, {equations}},
                 {"Initial state", tank_initial_keys, {equations}, no_tank},
                 {"Boundaries", mass_damping_key, {equations}},
                 {"Boundaries", wave_keys, {equations}, no_tank}});
}

void check_tank_keys(Case &settings)
{
  refuse_if(settings.dimension == 1, settings.place("Dimension"),
            "a tank has a vertical direction too. Set 2 for a flume, or 3.");
  refuse_if(!settings.mesh.periodic.empty(), settings.place("Mesh/Periodic"),
            "a tank ends in walls or layers. Remove this key.");
  const WaterSettings &water = water_of(settings);
  refuse_if(!settings.mesh.is_box() &&
                (!water.depth_file.empty() || water.depth != WaterSettings().depth),
            settings.place(water.depth_file.empty() ? "Medium/Depth" : "Medium/Depth file"),
            "the mesh of this tank gives its bed. Remove this key.");
  std::vector<double> &current = settings.medium.mean_flow;
  if (static_cast<int>(current.size()) == settings.dimension)
  {
    refuse_if(current.back() != 0, settings.place("Medium/Mean flow"),
              "the last direction of a tank is the vertical. Give a horizontal current.");
    current.pop_back();
  }
  const std::optional<std::vector<double>> &range = tank_of(settings).elevation_range;
  refuse_if(range && (range->size() != 2 || range->front() > 0 || range->back() < 0),
            settings.place("Mesh/Elevation range"),
            "needs a trough and a crest, as in '-0.05, 0.08'.");
  check_air(settings);
  for (BoundarySettings &boundary : settings.boundaries)
  {
    check_layer(settings, boundary);
    check_wave(settings, boundary);
    complete_sea(settings, boundary);
  }
}
} // namespace anechoic::wave_tank
