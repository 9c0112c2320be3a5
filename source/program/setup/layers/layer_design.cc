#include "setup/layers/layer_design.h"

#include "setup/layers/design_brief.h"
#include "setup/layers/initial_overlap.h"
#include "setup/layers/layer_cells.h"
#include "setup/layers/layer_kinds.h"

#include <anechoic/absorbers/tuning.h>

namespace anechoic
{
namespace
{
/// The design looks this many crossings of the region ahead, whatever the end time. So a run that
/// is resumed with a later one has the same layers.
constexpr double design_crossings = 10;

template <int dim>
class Designer
{
public:
  Designer(const CoarseMesh<dim> &mesh, LayerPlan<dim> &layer_plan,
           const std::vector<LayerRequest> &layer_requests, const Case &case_settings,
           Warnings &all_warnings)
      : plan(layer_plan), requests(layer_requests), settings(case_settings), warnings(all_warnings),
        brief(mesh, plan, requests, settings), multiple(multiple_for_large_mesh(mesh))
  {
  }

  void run()
  {
    plan.frequency_shift = usual_shift();
    if (settings.is_reference)
    {
      for (std::size_t side = 0; side < plan.layers.size(); ++side)
        if (plan.layers[side].exists())
          adopt(side, reference_layer(side));
      return;
    }
    if (brief.view.area.cell_size == never)
      return;

    // Against a large shift, only a very thick layer would hold the longest waves of more
    // crossings.
    const bool has_large_shift = plan.frequency_shift * brief.crossing_time > 0.5;
    const double horizon = (has_large_shift ? 3 : design_crossings) * brief.crossing_time;
    const WaveSurvey survey = survey_waves(settings, brief.view.area, horizon, true);
    std::deque<EchoModel> models = brief.models_for(survey, horizon);
    drop_needless_layers(models, survey);
    choose_shift(models);
    design_sides(models);
    make_room_for_initial_state(plan, requests, brief.view.area, survey, settings, warnings);
    round_up_cells();
    judge_layers(brief, plan, settings, warnings);
  }

private:
  double usual_shift() const
  {
    if (const auto wanted = brief.stated_shift())
      return wanted->first;
    const double c = settings.wave_speed();
    double shift = frequency_shift_for_region(c, brief.view.area.size);
    // That form's vortical modes need more to decay, and more again in a fast flow.
    if (plan.pml_form == PmlForm::lorentz)
      shift *= norm(small_waves_of<dim>(settings).mean_flow()) <= highest_safe_lorentz_mach * c
                   ? 10
                   : 20;
    return settings.equation->rules.shift_factor * shift;
  }

  /// A wave that runs against the flow decays faster, and needs more cells.
  Absorber reference_layer(std::size_t side) const
  {
    LayerWishes wishes = brief.wishes_for(side);
    const double mach = std::min(
        std::abs(brief.view.outlets[side].normal_flow) / plan.layers[side].fastest_wave, 0.7);
    wishes.cells = wishes.cells.value_or(cells_for_strength(
        wishes.strength.value_or(wishes.strength_by_rule) / (1 - mach), wishes.degree));
    return layer_by_rule(wishes);
  }

  void adopt(std::size_t side, const Absorber &absorber)
  {
    Layer<dim> &layer = plan.layers[side];
    layer.width = absorber.width;
    layer.cells = static_cast<int>(absorber.cells);
    layer.strength = absorber.strength;
  }

  void drop_needless_layers(std::deque<EchoModel> &models, const WaveSurvey &survey)
  {
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
    {
      Layer<dim> &layer = plan.layers[side];
      const LayerRequest &request = requests[side];
      const BoundarySettings &boundary = *request.boundary;
      const bool is_asked_for = request.kind || request.width || request.cells ||
                                request.strength || boundary.frequency_shift || boundary.pml_form;
      // The Riemann invariants are exact for a plane wave of any size.
      const bool is_predictable =
          (brief.has_plane_waves(side, survey) && !settings.discretization.has_finite_elements()) ||
          (!settings.equation->is_nonlinear && !brief.may_hold_vortices());
      if (layer.kind != LayerModel::pml || is_asked_for || !is_predictable || !layer.side.is_flat())
        continue;
      Absorber bare = brief.absorber_of(side);
      bare.model = LayerModel::none;
      if (models[side].predict(bare).size <= models[side].goal_for(boundary.target_reflection))
        layer.kind = LayerModel::none;
    }
  }

  void choose_shift(std::deque<EchoModel> &models)
  {
    const double usual = plan.frequency_shift;
    if (brief.stated_shift() || brief.needs_caution())
      return;
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
      if (plan.layers[side].kind == LayerModel::pml && !requests[side].strength &&
          !brief.twin_of(side, models))
        plan.frequency_shift = std::min(
            plan.frequency_shift, affordable_shift(models[side], brief.wishes_for(side), usual));
  }

  /// Within a stated width more cells are thinner, and would shorten the time step.
  void round_up_cells()
  {
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
    {
      Layer<dim> &layer = plan.layers[side];
      const int cells = (layer.cells + multiple - 1) / multiple * multiple;
      if (!layer.is_grown() || cells == layer.cells || requests[side].cells ||
          (requests[side].width && cells > 1.1 * layer.cells))
        continue;
      if (!requests[side].width)
        layer.width *= 1. * cells / layer.cells;
      layer.cells = cells;
    }
  }

  void design_sides(std::deque<EchoModel> &models)
  {
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
    {
      if (!plan.layers[side].exists())
        continue;
      const std::optional<std::size_t> twin = brief.twin_of(side, models);
      adopt(side, twin ? brief.absorber_of(*twin)
                  : plan.layers[side].is_higher_order() || brief.has_unmatched_corners(side)
                      ? layer_by_rule(brief.wishes_for(side))
                      : design_layer(models[side], brief.wishes_for(side)));
    }
  }

  LayerPlan<dim> &plan;
  const std::vector<LayerRequest> &requests;
  const Case &settings;
  Warnings &warnings;
  DesignBrief<dim> brief;
  int multiple;
};
} // namespace

template <int dim>
void design_layers(const CoarseMesh<dim> &mesh, LayerPlan<dim> &plan,
                   const std::vector<LayerRequest> &requests, const Case &settings,
                   Warnings &warnings)
{
  Designer<dim>(mesh, plan, requests, settings, warnings).run();
}

ANECHOIC_IN_EACH_DIMENSION(design_layers);
} // namespace anechoic
