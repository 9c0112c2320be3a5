#include "setup/layers/layer_design.h"

#include "input/judged_target.h"
#include "setup/layers/design_brief.h"
#include "setup/layers/initial_overlap.h"
#include "setup/layers/layer_cells.h"
#include "setup/layers/layer_kinds.h"
#include "setup/waves/resolution.h"

#include <anechoic/absorbers/tuning.h>

#include <fmt/format.h>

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
    plan.frequency_shift = brief.stated_shift() ? brief.stated_shift()->first : usual_shift();
    if (settings.is_reference)
      size_reference_layers();
    else if (brief.view.area.cell_size != never)
      design();
    plan.outline = outline_of(plan, brief.view);
  }

private:
  void design()
  {
    require_modest_sizes();

    // Against a large shift, only a very thick layer would hold the longest waves of more
    // crossings.
    const bool has_large_shift = plan.frequency_shift * brief.crossing_time > 0.5;
    const double horizon = (has_large_shift ? 3 : design_crossings) * brief.crossing_time;
    const WaveSurvey survey = survey_waves(settings, brief.view.area, horizon, true);
    std::deque<EchoModel> models = brief.models_for(survey, horizon);
    drop_needless_layers(models, survey);
    choose_shift(models);
    design_sides(models);
    const std::set<std::size_t> thinned = thin_for_coarse_mesh(models, survey);
    if (thinned.empty())
      make_room_for_initial_state(plan, requests, brief.view.area, survey, settings, warnings);
    round_up_cells();
    judge_layers(brief, plan, thinned, settings, warnings);
  }

  void require_modest_sizes() const
  {
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
      if (const double cells = requests[side].width.value_or(0) / plan.layers[side].side.cell_size;
          plan.layers[side].is_grown() && !requests[side].cells && cells > most_layer_cells)
        throw input_error(
            settings.place(*requests[side].boundary, "Width"),
            fmt::format("takes {:.3g} cells across the layer, and {} is the limit. Check "
                        "its unit; a few cells are usually enough.",
                        cells, most_layer_cells));
  }

  void size_reference_layers()
  {
    plan.frequency_shift =
        std::min(plan.frequency_shift, usual_shift()) / (brief.needs_caution() ? 1 : 2);
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
      if (plan.layers[side].exists())
        adopt(side, reference_layer(side));
  }

  Absorber reference_layer(std::size_t side) const
  {
    const BetterLayers &better = *settings.better_layers;
    const BetterLayers::Size &size = better.size_for(plan.layers[side].side.name);
    LayerWishes wishes = brief.wishes_for(side);
    const bool is_matched =
        plan.layers[side].kind == LayerModel::pml && !brief.has_unmatched_corners(side);
    wishes.strength =
        wishes.strength.value_or(is_matched ? size.strength : wishes.strength_by_rule);
    // A wave that runs against the flow decays faster, and needs more cells.
    const double mach = std::min(
        std::abs(brief.view.outlets[side].normal_flow) / plan.layers[side].fastest_wave, 0.7);
    const double least_strength = std::min(*wishes.strength, better.of_other_sides.strength);
    wishes.cells = std::max<int>(plan.layers[side].kind == LayerModel::pml ? size.cells : 0,
                                 cells_for_strength(least_strength / (1 - mach), wishes.degree));
    wishes.cell_size *= better.stretch;
    return layer_by_rule(wishes);
  }

  /// A coarse mesh needs a very thick layer for a small target, yet its own error would drown the
  /// gain. Returns the sides whose layers are made thinner for that reason.
  std::set<std::size_t> thin_for_coarse_mesh(std::deque<EchoModel> &models,
                                             const WaveSurvey &survey)
  {
    const double size = brief.view.area.size;
    std::set<std::size_t> thinned;
    std::set<const BoundarySettings *> told;
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
    {
      const Layer<dim> &layer = plan.layers[side];
      const LayerRequest &request = requests[side];
      if (layer.kind != LayerModel::pml || request.width || request.cells || request.strength ||
          stated_frequencies(*request.boundary) || layer.cells <= 3 || layer.width <= 0.6 * size)
        continue;
      const Resolution resolution(settings, layer.side.cell_size,
                                  layer.side.cell_size / layer.fastest_wave, size);
      const double mesh_error = resolution.errors_of(survey.lines, 1, size / 2).of_mesh;
      const double target = request.boundary->target_reflection;
      if (mesh_error < std::max(100 * target, 1e-2))
        continue;
      LayerWishes wishes = brief.wishes_for(side);
      wishes.target = std::max(mesh_error / 30, target);
      wishes.strength_by_rule *= std::log(wishes.target) / std::log(target);
      const Absorber thin = design_layer(models[side], wishes);
      if (static_cast<int>(thin.cells) >= layer.cells)
        continue;
      if (request.boundary->has_target &&
          wishes.target > judged_target(*request.boundary, settings) &&
          told.insert(request.boundary).second)
        warnings.add_forecast(
            settings.place(*request.boundary, "Target reflection"),
            fmt::format(
                "the mesh's own error for these waves is about {:.0e}, far above the target "
                "of {:g}. The layer of {} is therefore designed for {:.0e}, with {} cells and "
                "not {}. Refine the mesh, raise the Degree, or set Cells = {}.",
                mesh_error, target, layer.side.name, wishes.target, thin.cells, layer.cells,
                layer.cells),
            wishes.target / target);
      adopt(side, thin);
      thinned.insert(side);
    }
    return thinned;
  }

  double usual_shift() const
  {
    const double c = settings.wave_speed();
    double shift = frequency_shift_for_region(c, brief.view.area.size);
    // That form's vortical modes need more to decay, and more again in a fast flow.
    if (plan.pml_form == PmlForm::lorentz)
      shift *= norm(small_waves_of<dim>(settings).mean_flow()) <= highest_safe_lorentz_mach * c
                   ? 10
                   : 20;
    return settings.equation->rules.shift_factor * shift;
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
      // The prediction leaves out the modes that decay along a duct, which need some distance.
      const bool needs_distance =
          brief.view.sides[side].duct_width > 0 && !brief.has_plane_waves(side, survey);
      if (layer.kind != LayerModel::pml || is_asked_for || !is_predictable || needs_distance ||
          !layer.side.is_flat())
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
