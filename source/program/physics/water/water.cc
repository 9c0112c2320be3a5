#include "physics/water/water.h"

#include "input/formula_terms.h"
#include "input/keys.h"
#include "physics/water/bathymetry.h"
#include "physics/water/reflection_gauges.h"

namespace anechoic
{
namespace
{
using namespace formats;

std::vector<Key> water_medium_keys(Case &settings, BoundarySettings *)
{
  auto &water = settings.own.get<WaterSettings>();
  return {
      key("Gravity", water.gravity, positive(), "The acceleration of gravity, for water."),
      key("Depth", water.depth, expression(),
          "The positive depth of still water, as a function of the horizontal coordinates."),
      path_key("Depth file", water.depth_file,
               "The depth as a table of x and depth, a table of x, y and depth that fills a grid, "
               "an ESRI, GeoClaw, GeoTIFF or NetCDF raster, or an ADCIRC grid file."),
      key("Depth missing value", water.missing_depths, missing_values(),
          "The numbers that mark gaps in the Depth file. The usual marks, such as -9999, count too "
          "if they lie far from the other values. With none, only the file's own mark counts."),
      key("Depth scale", water.depth_scale, any_number(),
          "A factor on the depth; -1 suits a file of heights above the surface.")};
}

std::vector<Key> initial_elevation_key(Case &settings, BoundarySettings *)
{
  return {key("Elevation", settings.initial_state.own_scalar, expression(),
              "The height of the water above the still surface, in the horizontal coordinates; "
              "zero if not given.")};
}

std::vector<Key> incoming_elevation_key(Case &, BoundarySettings *boundary)
{
  return {key("Incoming elevation", boundary->incoming.own_scalar, expression(),
              "In shallow water, this takes the place of the Incoming pressure.")};
}

std::vector<Key> gauge_key(Case &settings, BoundarySettings *)
{
  const auto numbers =
      list(integer(0, 1'000'000), ',', "numbers of probes, from 0, separated by commas");
  return {changeable(
      key("Reflection gauges", settings.own.get<WaterSettings>().reflection_gauges,
          optional(or_word(numbers, "none", {})),
          "The probes from which a regular water wave, or a sea in a tank, is separated from its "
          "reflection, in the order that it passes them. In a flume, auto takes all "
          "probes on the flat bed behind the wave maker."))};
}

std::vector<Key> period_key(Case &settings, BoundarySettings *)
{
  return {changeable(key("Reflection periods", settings.own.get<WaterSettings>().reflection_periods,
                         optional(integer(1, 1'000'000)),
                         "The number of periods, at the end of the run, over which the reflection "
                         "is measured. Auto is 5."))};
}

const std::vector<std::string> waters{"shallow water", "free surface"};
const std::string no_pressure =
    "is for water. Set Equations = shallow water or free surface, or give a pressure.";
const bool has_water_keys = register_keys(
    {{"Medium", water_medium_keys, waters},
     {"Initial state", initial_elevation_key, waters, no_pressure},
     {"Boundaries", incoming_elevation_key, waters, no_pressure},
     {"Output", gauge_key, waters, "only water waves can be separated. Remove this key."},
     {"Output", period_key, waters}});

void check_elevation(const Case &settings, const FieldExpressions &fields,
                     const std::string &pressure_path, const std::string &elevation_path)
{
  refuse_if(!fields.pressure.empty(), settings.place(pressure_path),
            "water is described by its elevation. Use the Elevation key.");
  if (!fields.own_scalar.empty())
    check_expression(fields.own_scalar, settings.mesh_dimension(), settings.place(elevation_path));
}
} // namespace

WaterEquation::WaterEquation()
{
  fields = {"elevation", "eta", "elevation"};
  fields.is_height = true;
  is_nonlinear = true;
  ignored_keys = {{"Medium", {"Sound speed"}, "in water, where Gravity and Depth set the speed"}};
}

void WaterEquation::check_keys(Case &settings) const
{
  check_elevation(settings, settings.initial_state, "Initial state/Pressure",
                  settings.initial_scalar_path());
  for (const BoundarySettings &boundary : settings.boundaries)
    check_elevation(settings, boundary.incoming, path_of(boundary, "Incoming pressure"),
                    settings.incoming_scalar_path(boundary));
  refuse_if(has_vertical_axis && settings.has_sources(), settings.place("Source"),
            "a tank has no sources. Make waves with the Initial state, or at a boundary.");
  refuse_if(!settings.source.pressure.empty(), settings.place("Source/Pressure rate"),
            "water is described by its elevation. Use the Elevation rate key.");
  check_elevation(settings, settings.source, "", settings.source_scalar_path());
  for (const RelaxationSettings &zone : settings.relaxations)
    check_elevation(settings, zone.data, "Relaxation/" + zone.name + "/Pressure",
                    "Relaxation/" + zone.name + "/Elevation");
  refuse_if(!has_vertical_axis && settings.output.forces && !settings.output.forces->empty(),
            settings.place("Output/Forces"),
            "forces are not computed in shallow water. Remove this key, or use a tank.");
  auto &water = settings.own.get<WaterSettings>();
  refuse_if(!water.depth_file.empty() && water.depth != WaterSettings().depth,
            settings.place("Medium/Depth"),
            "the depth is also given by Depth file. Keep one of the two.");
  water.bed = std::make_shared<Bathymetry>(settings);
}

void WaterEquation::finish_plan(Case &settings, Warnings &warnings) const
{
  check_gauge_times(settings, warnings);
  water_of(settings).bed->warn(warnings);
}

SmallWaves WaterEquation::small_waves(const Case &settings) const
{
  const WaterSettings &water = water_of(settings);
  return {std::sqrt(water.gravity * water.reference_depth), 1 / water.gravity};
}

double WaterEquation::phase_speed(const Case &settings, const SmallVector<3> &x,
                                  double wavenumber) const
{
  const WaterSettings &water = water_of(settings);
  const double depth = water.bed->depth_or(x, water.reference_depth);
  const double kh = wavenumber * depth;
  return std::sqrt(water.gravity * depth * (has_vertical_axis && kh > 0 ? std::tanh(kh) / kh : 1));
}

bool WaterEquation::medium_varies_along(const Case &settings, int axis) const
{
  return !water_of(settings).depth_file.empty() || varies_along(water_of(settings).depth, axis);
}
} // namespace anechoic
