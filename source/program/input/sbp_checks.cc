#include "input/sbp_checks.h"

#include "input/expression.h"
#include "input/keys.h"

#include <fmt/format.h>

#include <algorithm>

namespace anechoic
{
namespace
{
bool is_strip(const Case &settings)
{
  return settings.dimension == 2 && settings.mesh.is_box() && settings.mesh.periodic.size() == 1;
}

void check_exact_condition(const Case &settings, const BoundarySettings &boundary)
{
  const Place place = settings.place(boundary, "Condition");
  const std::string use_pml = "Use Condition = characteristic, whose PML does nearly as well.";
  if (settings.discretization.has_finite_elements())
    throw input_error(place, "finite elements have no exact condition. " + use_pml);
  if (settings.dimension > 1 && settings.equations == Equations::wave)
    throw input_error(place, "the wave equation has an exact condition only in 1D. Use Equations = "
                             "acoustics, with the PML.");
  if (settings.dimension > 1 && settings.equations == Equations::acoustics && !is_strip(settings))
    throw input_error(
        place, "the exact condition needs 1D, or a 2D box that is periodic along it. " + use_pml);
  if (boundary.asks_for_layer())
    throw input_error(
        settings.place(boundary, "Layer"),
        "an exact condition leaves nothing for a layer to absorb. Remove one of the two.");
  if (boundary.has_incoming_wave())
    throw input_error(
        place,
        "the exact condition lets no wave in. Use characteristic, or make the wave with a Source.");
  if (settings.dimension == 2 && settings.equations == Equations::acoustics &&
      std::abs(settings.medium.mean_flow[1 - settings.mesh.periodic[0]]) >=
          settings.medium.sound_speed)
    throw input_error(place, "the flow crosses this boundary at or above the speed of sound, so "
                             "characteristic is exact already. Use that.");
}

void check_boundary_of_grid(const Case &settings, BoundarySettings &boundary)
{
  if (boundary.asks_for_layer())
    throw input_error(settings.place(boundary, "Layer"),
                      "finite differences and the viscous 1D scheme have no layers. Use Condition "
                      "= exact, a Relaxation zone, or Method = finite element.");
  boundary.layer = {LayerModel::none};
  boundary.width.clear();
  boundary.cells.clear();
  boundary.strength.clear();

  const Place place = settings.place(boundary, "Condition");
  if (settings.equations == Equations::advection && boundary.condition == Condition::wall)
    throw input_error(place, "advection has no walls. Use characteristic, which does nothing where "
                             "the flow runs along a face.");
  if (settings.equations == Equations::wave && boundary.condition == Condition::prescribed)
    throw input_error(place,
                      "the wave equation takes characteristic, which lets a wave in, or wall.");
  const bool is_implicit = settings.discretization.is_sbp_in_time() || settings.is_viscous_line();
  if (boundary.penalty.value_or(1) != 1 && (is_implicit || settings.equations == Equations::wave))
    throw input_error(settings.place(boundary, "Penalty"),
                      "must be 1 with these equations and this time scheme.");
  if (settings.discretization.is_sbp_in_time() &&
      (boundary.condition == Condition::prescribed || boundary.has_incoming_wave()))
    throw input_error(place, "SBP in time takes no boundary data. Use Time scheme = runge kutta.");
}

void check_sbp_in_time(const Case &settings)
{
  const Place place = settings.place("Discretization/Time scheme");
  if (!is_strip(settings) || std::abs(settings.medium.mean_flow[1 - settings.mesh.periodic[0]]) >=
                                 settings.medium.sound_speed)
    throw input_error(place, "SBP in time needs a 2D box that is periodic one way, with a subsonic "
                             "flow the other way. Use runge kutta.");
  if (!settings.source.empty())
    throw input_error(place, "SBP in time takes no Source. Use runge kutta.");
}
} // namespace

void check_sbp_case(Case &settings)
{
  const bool is_at_rest = settings.medium.is_at_rest();
  if (settings.equations == Equations::wave && !is_at_rest)
    throw input_error(settings.place("Medium/Mean flow"),
                      "the wave equation has none. Remove it, or use Equations = acoustics.");
  if (settings.equations == Equations::advection && is_at_rest)
    throw input_error(settings.place("Medium/Mean flow"),
                      "is zero, so nothing would move. Set it to the speed of the advection.");
  if (const Place place = settings.place("Initial state/Pressure rate");
      !settings.initial_rate.empty())
  {
    if (settings.equations != Equations::wave)
      throw input_error(
          place, "only the wave equation starts from a rate. Remove it, or move it to the Source.");
    check_expression(settings.initial_rate, settings.dimension, place);
  }
  if (settings.discretization.is_sbp_in_time())
    check_sbp_in_time(settings);

  for (BoundarySettings &boundary : settings.boundaries)
  {
    if (boundary.condition == Condition::exact)
      check_exact_condition(settings, boundary);
    if (settings.is_on_grid())
      check_boundary_of_grid(settings, boundary);
  }
}
} // namespace anechoic
