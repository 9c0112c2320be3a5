#include "setup/layers/initial_overlap.h"

#include "input/judged_target.h"

#include <fmt/format.h>

#include <numeric>

namespace anechoic
{
namespace
{
/// The time in which the initial state moves by its own width.
double time_to_leave(const WaveSurvey &survey)
{
  double square = 0;
  for (const SpectralLine &line : survey.lines)
    square += line.moves_with_flow ? line.share * std::pow(2 * M_PI * line.frequency, 2) : 0;
  return 1 / std::sqrt(square);
}

template <int dim>
SurveyArea with_layers(SurveyArea area, const LayerPlan<dim> &plan)
{
  const SurveyArea region = area;
  for (const Layer<dim> &layer : plan.layers)
    for (int d = 0; d < dim && layer.is_grown(); ++d)
    {
      const bool is_flat = layer.side.is_flat();
      const double along = is_flat ? layer.side.normal()[d] : 1;
      area.lower[d] =
          std::min(area.lower[d], region.lower[d] + layer.width * (is_flat ? along : -1));
      area.upper[d] = std::max(area.upper[d], region.upper[d] + layer.width * along);
    }
  return area;
}

/// For each side, over the initial norm.
template <int dim>
std::vector<double> overlap_errors(const LayerPlan<dim> &plan, const SurveyArea &area,
                                   const WaveSurvey &survey)
{
  const auto strongest_at = [&](const SmallVector<3> &point)
  {
    SmallVector<dim> x;
    std::copy_n(point.entries.begin(), dim, x.entries.begin());
    std::pair<double, std::size_t> strongest;
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
      if (const Layer<dim> &layer = plan.layers[side]; layer.exists())
        if (const double depth =
                layer.side.depth(x) + (layer.is_grown() ? -layer.undamped_width() : layer.width);
            depth < layer.width)
          strongest = std::max(strongest, {layer.damping().rate(depth), side});
    return strongest;
  };
  const double time = time_to_leave(survey);
  const SurveyArea whole = with_layers(area, plan);
  const FieldSample lost(
      [&](const SmallVector<3> &x)
      {
        const double rate = strongest_at(x).first;
        return rate > 0 ? survey.initial_density(x) * std::min(rate * time, 1.) : 0;
      },
      whole.lower, whole.upper, area.cell_size / 4);
  std::vector<double> errors(plan.layers.size());
  for (const auto &[x, energy] : lost.sources())
    if (const auto [rate, side] = strongest_at(x); rate > 0)
      errors[side] = std::hypot(errors[side], std::sqrt(energy));
  return errors;
}

double total_of(const std::vector<double> &errors)
{
  return std::sqrt(std::inner_product(errors.begin(), errors.end(), errors.begin(), 0.));
}
} // namespace

template <int dim>
void make_room_for_initial_state(LayerPlan<dim> &plan, const std::vector<LayerRequest> &requests,
                                 const SurveyArea &area, const WaveSurvey &survey,
                                 const Case &settings, Warnings &warnings)
{
  // A layer that lets a wave in holds only the difference from it.
  if (!survey.initial_density ||
      std::none_of(plan.layers.begin(), plan.layers.end(), std::mem_fn(&Layer<dim>::exists)) ||
      std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                  std::mem_fn(&BoundarySettings::has_incoming_wave)))
    return;
  const std::vector<double> errors = overlap_errors(plan, area, survey);
  const double total = total_of(errors);
  const auto worst =
      static_cast<std::size_t>(std::max_element(errors.begin(), errors.end()) - errors.begin());
  const double target = requests[worst].boundary->target_reflection;
  if (total <= 0.7 * target)
    return;

  LayerPlan<dim> thicker = plan;
  const auto can_thicken = [&](std::size_t side)
  {
    const Layer<dim> &layer = plan.layers[side];
    return layer.kind == LayerModel::pml && layer.is_grown() && !requests[side].width &&
           !requests[side].cells;
  };
  // The error falls with the cube of the width at best, so a large one is beyond help.
  for (int quarters = 5; quarters <= 16 && total < 100 * target && can_thicken(worst);
       quarters += quarters / 4)
  {
    for (std::size_t side = 0; side < errors.size(); ++side)
      if (const Layer<dim> &layer = plan.layers[side];
          errors[side] > 0.2 * target && can_thicken(side))
      {
        thicker.layers[side].cells = (layer.cells * quarters + 3) / 4;
        thicker.layers[side].width = layer.width / layer.cells * thicker.layers[side].cells;
      }
    if (total_of(overlap_errors(thicker, area, survey)) <= 0.7 * target)
    {
      plan = thicker;
      return;
    }
  }
  if (total > judged_target(*requests[worst].boundary, settings) &&
      requests[worst].boundary->has_target)
    warnings.add_forecast(
        settings.place("Initial state"),
        fmt::format("reaches into the layer of {}, which damps it there. That is an error of about "
                    "{:.0e}, above the Target reflection. Enlarge the region, or raise the target.",
                    plan.layers[worst].side.name, total),
        total / target);
}

ANECHOIC_IN_EACH_DIMENSION(make_room_for_initial_state);
} // namespace anechoic
