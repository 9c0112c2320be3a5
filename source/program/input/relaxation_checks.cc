#include "input/validation.h"

#include "input/expression.h"
#include "input/formula_terms.h"
#include "input/value_checks.h"

#include <algorithm>

namespace anechoic
{
namespace
{
void check_kind(const Case &settings, const RelaxationSettings &zone)
{
  const Place place = settings.place(zone, "Kind");
  if ((zone.kind == RelaxationKind::error_speed) == zone.error_speed.empty())
    throw input_error(settings.place(zone, "Error speed"),
                      "goes with Kind = error speed. Set both, or neither.");
  if (!zone.couples_nodes())
    return;
  if (const auto &kinds = settings.equation->relaxation_kinds;
      std::count(kinds.begin(), kinds.end(), zone.kind) == 0 || settings.dimension != 1)
    throw input_error(place, "this kind is for Equations = advection in 1D. Use rate.");
  if (!zone.region.empty() || !zone.rate.empty() || (zone.file.empty() && !zone.stations.empty()))
    throw input_error(place, "this kind chooses its own nodes and weights. Remove Region and Rate, "
                             "and Stations without a File.");
  if (zone.kind == RelaxationKind::uniform_order &&
      (!zone.time_windows.empty() || !settings.mesh.periodic.empty()))
    throw input_error(place, "a uniform order needs two ends, and is stable only while its penalty "
                             "acts. Remove Time windows and Mesh/Periodic.");
  refuse_if(std::count_if(settings.relaxations.begin(), settings.relaxations.end(),
                          std::mem_fn(&RelaxationSettings::couples_nodes)) > 1,
            place, "the energy estimate holds for one section of these kinds at a time. Keep one.");
}

void check_relaxation(const Case &settings, const RelaxationSettings &zone)
{
  const std::string path = "Relaxation/" + zone.name;
  if (settings.discretization.time_scheme != TimeScheme::runge_kutta ||
      settings.equation->relaxation_kinds.empty())
    throw input_error(settings.place(path),
                      "relaxation is for inviscid acoustics, advection and shallow water, with "
                      "Time scheme = runge kutta. Remove it, or change those.");
  check_kind(settings, zone);
  for (const auto &[key, formula] :
       {std::pair{"Region", zone.region}, {"Rate", zone.rate}, {"Error speed", zone.error_speed}})
  {
    if (!formula.empty())
      check_expression(formula, settings.dimension, settings.place(zone, key));
    if (varies_in_time(formula))
      throw input_error(settings.place(zone, key), "cannot depend on t. Use Time windows.");
  }
  check_fields(settings, zone.data, path + "/Pressure", path + "/Velocity");
  for (const std::vector<double> &window : zone.time_windows)
    refuse_if(window.size() != 2 || !(window[0] < window[1]), settings.place(zone, "Time windows"),
              "each window needs a start and a later end, as in '5, 7; 15, 17'.");
  for (const std::vector<double> &station : zone.stations)
    require_length(settings, settings.place(zone, "Stations"), station.size(),
                   "commas; semicolons separate the stations");
  if (!zone.file.empty() && (!zone.data.empty() || zone.stations.empty()))
    throw input_error(settings.place(zone, "File"),
                      "needs Stations, and replaces Pressure and Velocity. Set Stations, and "
                      "remove those two keys.");
  if (zone.file.empty() && !zone.stations.empty() && !zone.region.empty())
    throw input_error(settings.place(zone, "Stations"),
                      "without a File, Stations and Region both say where to relax. Keep one.");
}
} // namespace

void check_relaxations(const Case &settings)
{
  for (const RelaxationSettings &zone : settings.relaxations)
    check_relaxation(settings, zone);
}
} // namespace anechoic
