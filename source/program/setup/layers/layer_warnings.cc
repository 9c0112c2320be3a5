#include "setup/layers/layer_warnings.h"

#include "input/judged_target.h"

#include <anechoic/absorbers/tuning.h>

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// The key to blame, and what to do.
struct Advice
{
  std::string key;
  std::string text;
};

/// If the user's own values are the cause.
std::optional<Advice> better_values(const Verdict &verdict, double target)
{
  const LayerWishes &own = *verdict.wishes;
  if (verdict.layer.model != LayerModel::pml)
    return verdict.is_kind_stated
               ? std::optional<Advice>({"Layer", "Only the PML is matched at every angle: use "
                                                 "Layer = auto, or raise the target."})
               : std::nullopt;
  if (!own.width && !own.cells && !own.strength)
    return std::nullopt;
  LayerWishes free = own;
  free.width.reset();
  free.cells.reset();
  free.strength.reset();
  const Absorber best = design_layer(*verdict.model, free);
  const double echo = verdict.model->predict(best).size;
  if (echo > std::max(target, verdict.echo.size / 2))
    return std::nullopt;
  return Advice{own.strength ? "Strength"
                : own.cells  ? "Cells"
                             : "Width",
                fmt::format("Width = {:.4g}, Cells = {} and Strength = {:.3g} give {:.1e}. Set "
                            "those, or leave them auto.",
                            best.width, best.cells, best.strength, echo)};
}

Advice cause_of(const Verdict &verdict)
{
  const bool is_pml = verdict.layer.model == LayerModel::pml;
  const Echo obstacle = is_pml ? echo_of_thickest(*verdict.model, *verdict.wishes) : verdict.echo;
  // If that one would do, it is the run that is longer than the design foresaw.
  const Echo &echo =
      obstacle.size > verdict.model->goal_for(verdict.wishes ? verdict.wishes->target : 0)
          ? obstacle
          : verdict.echo;
  const auto [frequency, angle] = echo.loudest;
  const double degrees = std::abs(angle) * 180 / M_PI;
  const std::string waves = fmt::format(
      "The worst waves have the frequency {:.3g}, at {:.0f} degrees", frequency, degrees);
  const std::string key = "Target reflection";
  if (!is_pml)
    return {key, waves + ". Only a PML does better: make the open boundary a box along the flow, "
                         "or raise the target."};
  if (echo.is_near_field)
    return {key, fmt::format(
                     "At the frequency {:.3g} the waves are so long that the layer lies in their "
                     "near field. Enlarge the region, set more Cells, or raise the target.",
                     frequency)};
  if (2 * M_PI * frequency < 2 * verdict.layer.frequency_shift)
    return {verdict.has_stated_shift ? "Frequency shift" : key,
            fmt::format("{}: the frequency shift of {:.3g} lets such long waves pass. Lower the "
                        "shift, enlarge the region, or raise the target.",
                        waves, verdict.layer.frequency_shift)};
  if (degrees > 65)
    return {key, waves + ": these waves graze the side. Move it away from the source, set a larger "
                         "Width, or, if no such waves come, a Design angle."};
  return {key, waves + ", and the cells hardly resolve them. Refine the mesh, raise the Degree, or "
                       "raise the target."};
}
} // namespace

double amplitude_echo(const WaveSurvey &survey, const SideView &side, bool is_plane,
                      const Case &settings)
{
  const auto [if_spreading, if_plane] = settings.equation->rules.amplitude_echo;
  SmallVector<3> centre;
  for (const auto &[x, energy] : survey.sources)
    centre += energy * x;
  double variance = 0;
  for (const auto &[x, energy] : survey.sources)
    variance += energy * dot(x - centre, x - centre);
  const double spreading =
      is_plane ? never : std::sqrt(std::sqrt(variance) / side.distance(centre));
  // A layer sees only the scattered part of a wave that comes in, and half stands for that.
  return std::max(survey.initial_amplitude * std::fmin(if_spreading * spreading, if_plane),
                  if_plane * survey.incoming_amplitude);
}

void warn_of_miss(const Verdict &verdict, const BoundarySettings &boundary, const Case &settings,
                  Warnings &warnings)
{
  const double target = judged_target(boundary, settings);
  if (verdict.size() <= target || !boundary.has_target)
    return;
  std::optional<Advice> advice;
  if (!verdict.wishes && verdict.is_kind_stated)
    advice = {"Layer", "Without a layer, only small waves along the normal leave whole. Use Layer "
                       "= auto, or raise the target."};
  else if (verdict.corner_echo <= target &&
           (verdict.amplitude_echo <= target || verdict.echo.size > 3 * verdict.amplitude_echo))
    advice = verdict.wishes ? better_values(verdict, target) : std::nullopt;
  else if (verdict.corner_echo > target)
    advice = {"Target reflection", "In this oblique flow the corners of the PML are not matched. "
                                   "Align the box with the flow, or raise the target."};
  else
    advice = {"Target reflection", "A layer is matched only to small waves, and these are large. "
                                   "Move the side further from them, or raise the target."};
  if (!advice)
    advice = cause_of(verdict);
  warnings.add_forecast(
      settings.place(boundary, advice->key),
      fmt::format(
          "{} is predicted to reflect {:.1e}, so {} {:g}{}. {}", verdict.side, verdict.size(),
          advice->key == "Target reflection" ? "the target of"
                                             : "it misses the Target reflection of",
          target, advice->key == "Target reflection" ? " is out of reach" : "", advice->text),
      verdict.size() / target);
}

void warn_of_oblique_waves(const BoundarySettings &boundary, const std::string &remedy,
                           const Case &settings, Warnings &warnings)
{
  const double cosine = std::cos(M_PI / 6);
  const double echo = (1 - cosine) / (1 + cosine);
  if (echo > boundary.target_reflection)
    warnings.add_forecast(
        settings.place(boundary, "Target reflection"),
        fmt::format("the condition alone reflects {:.1e} of a wave at 30 degrees, so "
                    "the target of {:g} is out of reach. {}, or raise the target.",
                    echo, boundary.target_reflection, remedy),
        echo / boundary.target_reflection);
}

void judge_grid_boundaries(double frequency, const Case &settings, Warnings &warnings)
{
  // The leading term in the viscosity, for a medium at rest.
  const double viscous_echo = 2 * M_PI * frequency * settings.medium.viscosity /
                              (4 * settings.medium.density * std::pow(settings.wave_speed(), 2));
  for (const BoundarySettings &boundary : settings.boundaries)
  {
    if (!boundary.has_target || boundary.condition != Condition::characteristic ||
        !settings.equation->rules.has_waves)
      continue;
    if (plane_axes(settings).empty())
      warn_of_oblique_waves(boundary, "Finite differences have no layers. Use Method = collocation",
                            settings, warnings);
    else if (viscous_echo > boundary.target_reflection)
      warnings.add_forecast(
          settings.place(boundary, "Target reflection"),
          fmt::format("with this viscosity the condition reflects about {:.0e}, so the "
                      "target of {:g} is out of reach. Use Condition = exact, or raise the target.",
                      viscous_echo, boundary.target_reflection),
          viscous_echo / boundary.target_reflection);
  }
}

void warn_of_strength(const Verdict &verdict, const BoundarySettings &boundary,
                      const Case &settings, Warnings &warnings)
{
  if (!verdict.wishes || !verdict.wishes->strength)
    return;
  const LayerWishes &wishes = *verdict.wishes;
  const double strength = verdict.layer.strength;
  const unsigned int cells = verdict.layer.cells;
  // A miss has its own warning.
  if (verdict.echo.size > wishes.target)
    return;
  LayerWishes free = wishes;
  free.strength.reset();
  if (strength > 10 * wishes.strength_by_rule)
    if (const double needed = design_layer(*verdict.model, free).strength; strength > 10 * needed)
      return warnings.add_once("too strong", settings.place(boundary, "Strength"),
                               fmt::format("{:.3g} would meet the target, and {:.3g} only costs "
                                           "cells and time steps. Lower it, or leave it auto.",
                                           needed, strength));
  if (strength > largest_resolved_strength(cells, wishes.degree))
    warnings.add_once(
        "unresolved", settings.place(boundary, "Cells"),
        fmt::format(
            "{} of degree {} cannot resolve a strength of {:.3g}. Use {} cells across the layer.",
            cells == 1 ? "one cell" : fmt::format("{} cells", cells), wishes.degree, strength,
            cells_for_strength(strength, wishes.degree)));
}

void warn_of_drift(double shift, double crossing_time, const Place &place, const Case &settings,
                   Warnings &warnings)
{
  const double usual = frequency_shift_for_region(1, crossing_time);
  const double factor = settings.equation->rules.shift_factor;
  if (factor > 1 ? shift < 0.99 * factor * usual && settings.end_time > 10 * crossing_time
                 : shift < usual / 20 && settings.end_time > 50 * crossing_time)
    warnings.add(place,
                 fmt::format("{:g} is too small: steady modes in the PML can grow by several "
                             "percent in a time of {:.3g}. Use {:.3g}, or leave it auto.",
                             shift, 50 * crossing_time, usual * factor));
}
} // namespace anechoic
