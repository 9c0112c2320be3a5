#include "mesh/layer_design.h"

#include "design/cell_rules.h"
#include "design/layer_warnings.h"
#include "mesh/initial_overlap.h"
#include "mesh/layer_kinds.h"
#include "mesh/side_views.h"

#include <anechoic/absorbers/tuning.h>

#include <deque>

namespace anechoic
{
namespace
{
/// The design looks this many crossings of the region ahead, whatever the end time. So a run that
/// is resumed with a later one has the same layers.
constexpr double design_crossings = 10;

/// The corners of the transported PML return this much, and more with a strength above 1.
constexpr double unmatched_corner_echo = 1e-2;

bool may_hold_vortices(const Case &settings)
{
  const std::vector<double> &flow = settings.medium.mean_flow;
  return settings.equations == Equations::low_mach || settings.medium.viscosity > 0 ||
         (std::any_of(flow.begin(), flow.end(), [](double u) { return u != 0; }) &&
          !(settings.initial_state.velocity.empty() && settings.source.velocity.empty()));
}

template <int dim>
class Designer
{
public:
  Designer(const CoarseMesh<dim> &mesh, LayerPlan<dim> &layer_plan,
           const std::vector<LayerRequest> &layer_requests, Case &case_settings)
      : plan(layer_plan), requests(layer_requests), settings(case_settings),
        view(view_mesh(mesh, plan, settings)), crossing_time(view.area.size / settings.wave_speed())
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
    if (view.area.cell_size == never)
      return;

    // Against a large shift, only a very thick layer would hold the longest waves of more
    // crossings.
    const bool has_large_shift = plan.frequency_shift * crossing_time > 0.5;
    const double horizon = (has_large_shift ? 3 : design_crossings) * crossing_time;
    WaveSurvey survey = survey_waves(settings, view.area, horizon, true);
    std::deque<EchoModel> models = models_for(survey, horizon);
    drop_needless_layers(models, survey);
    choose_shift(models);
    design_sides(models);
    make_room_for_initial_state(plan, requests, view.area, survey, settings);

    const double duration = std::max(settings.end_time, 2 * crossing_time);
    survey = survey_waves(settings, view.area, duration, false);
    models = models_for(survey, duration);
    judge(models, survey);
  }

private:
  double usual_shift() const
  {
    if (const auto wanted = stated_shift())
      return wanted->first;
    const double c = settings.wave_speed();
    double shift = frequency_shift_for_region(c, view.area.size);
    // That form's vortical modes need more to decay, and more again in a fast flow.
    if (plan.pml_form == PmlForm::lorentz)
      shift *=
          norm(acoustics_of<dim>(settings).mean_flow()) <= highest_safe_lorentz_mach * c ? 10 : 20;
    // With less, noise grows in the nonlinear layer.
    return settings.is_shallow_water() ? 10 * shift : shift;
  }

  auto stated_shift() const
  {
    return common_value(plan, LayerModel::pml, settings, &BoundarySettings::frequency_shift,
                        "Frequency shift");
  }

  bool has_unmatched_corners(std::size_t side) const
  {
    return plan.layers[side].kind == LayerModel::pml && plan.pml_form == PmlForm::transported &&
           pml_has_corners(plan);
  }

  bool needs_caution() const
  {
    return settings.is_nonlinear() || may_hold_vortices(settings) ||
           plan.pml_form == PmlForm::lorentz || plan.pml_form == PmlForm::transported;
  }

  Absorber absorber_of(std::size_t side) const
  {
    const Layer<dim> &layer = plan.layers[side];
    const HigherOrder &higher = plan.higher_order;
    return {layer.kind,
            layer.width,
            layer.strength,
            layer.profile,
            view.outlets[side].absorber.condition,
            static_cast<unsigned int>(std::max(layer.cells, 1)),
            layer.is_higher_order() ? 1 / higher.relaxation_time : plan.frequency_shift,
            plan.pml_form == PmlForm::transported,
            higher.family,
            static_cast<unsigned int>(higher.order)};
  }

  LayerWishes wishes_for(std::size_t side) const
  {
    const Layer<dim> &layer = plan.layers[side];
    const LayerRequest &request = requests[side];
    const Outlet &outlet = view.outlets[side];
    const double target = request.boundary->target_reflection;
    double by_rule = strength_for_reflection(target,
                                             layer.kind == LayerModel::perturbative
                                                 ? leading_model(plan.higher_order.family)
                                                 : layer.kind,
                                             outlet.normal_flow / layer.fastest_wave);
    // Past 1, a layer that is not matched reflects more at its entrance than it saves.
    if (has_unmatched_corners(side) || (!request.kind && layer.kind != LayerModel::pml))
      by_rule = std::min(by_rule, 1.);
    return {absorber_of(side),
            request.width,
            request.cells,
            request.strength,
            layer.placement == Placement::inside,
            needs_caution(),
            target,
            by_rule,
            layer.side.cell_size,
            settings.discretization.lowest_degree(),
            room_for(side)};
  }

  double room_for(std::size_t side) const
  {
    const SideView &geometry = view.sides[side];
    if (plan.layers[side].is_grown())
      return never;
    double extent = geometry.radius;
    for (int d = 0; d < dim; ++d)
      extent += std::abs(geometry.normal[d]) * (view.area.upper[d] - view.area.lower[d]);
    // A box that is turned is up to this much smaller than the one around it.
    if (!plan.layers[side].side.cartesian && geometry.radius <= 0)
      extent /= dim;
    return 0.4 * extent;
  }

  /// A wave that runs against the flow decays faster, and needs more cells.
  Absorber reference_layer(std::size_t side) const
  {
    LayerWishes wishes = wishes_for(side);
    const double mach =
        std::min(std::abs(view.outlets[side].normal_flow) / plan.layers[side].fastest_wave, 0.7);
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

  bool has_plane_waves(std::size_t side, const WaveSurvey &survey) const
  {
    return dim == 1 ||
           (settings.equations != Equations::low_mach && settings.medium.viscosity == 0 &&
            std::count(survey.plane_axes.begin(), survey.plane_axes.end(), view.duct_axes[side]) >
                0);
  }

  std::deque<EchoModel> models_for(const WaveSurvey &survey, double duration)
  {
    std::deque<EchoModel> models;
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
    {
      SideView geometry = view.sides[side];
      geometry.reach = duration * plan.layers[side].fastest_wave;
      if (has_plane_waves(side, survey))
        geometry.spans.clear();
      models.emplace_back(predictor, view.outlets[side], geometry, survey, *requests[side].boundary,
                          settings);
    }
    return models;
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
          (has_plane_waves(side, survey) && !settings.discretization.has_finite_elements()) ||
          (!settings.is_nonlinear() && !may_hold_vortices(settings));
      if (layer.kind != LayerModel::pml || is_asked_for || !is_predictable || !layer.side.is_flat())
        continue;
      Absorber bare = absorber_of(side);
      bare.model = LayerModel::none;
      if (models[side].predict(bare).size <= goal_for(boundary.target_reflection, models[side]))
        layer.kind = LayerModel::none;
    }
  }

  void choose_shift(std::deque<EchoModel> &models)
  {
    const double usual = plan.frequency_shift;
    if (stated_shift() || needs_caution())
      return;
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
      if (plan.layers[side].kind == LayerModel::pml && !requests[side].strength &&
          !twin_of(side, models))
        plan.frequency_shift =
            std::min(plan.frequency_shift, affordable_shift(models[side], wishes_for(side), usual));
  }

  /// An earlier side with the same waves and wishes.
  std::optional<std::size_t> twin_of(std::size_t side, std::deque<EchoModel> &models) const
  {
    const auto keys = [&](std::size_t i)
    {
      return std::tie(plan.layers[i].kind, requests[i].width, requests[i].cells,
                      requests[i].strength);
    };
    for (std::size_t other = 0; other < side; ++other)
      if (keys(other) == keys(side) && models[other].is_like(models[side]))
        return other;
    return std::nullopt;
  }

  void design_sides(std::deque<EchoModel> &models)
  {
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
    {
      if (!plan.layers[side].exists())
        continue;
      const std::optional<std::size_t> twin = twin_of(side, models);
      adopt(side, twin ? absorber_of(*twin)
                  : plan.layers[side].is_higher_order() || has_unmatched_corners(side)
                      ? layer_by_rule(wishes_for(side))
                      : least_layer(models[side], wishes_for(side)));
    }
  }

  void judge(std::deque<EchoModel> &models, const WaveSurvey &survey)
  {
    std::map<const BoundarySettings *, Verdict> worst;
    std::vector<Echo> echoes;
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
    {
      Layer<dim> &layer = plan.layers[side];
      const std::optional<std::size_t> twin = twin_of(side, models);
      echoes.push_back(twin ? echoes[*twin] : models[side].predict(absorber_of(side)));
      if (!layer.side.surface)
        continue;
      for (const int index : layer.side.boundaries)
      {
        Outlet &outlet = plan.outlets.emplace_back(view.outlets[side]);
        outlet.boundary = settings.boundaries[index].name;
        outlet.absorber = absorber_of(side);
        outlet.frequencies = models[side].frequencies();
      }
      Verdict verdict{layer.side.name, absorber_of(side), echoes.back()};
      if (layer.exists() || requests[side].kind != LayerModel::none)
      {
        verdict.corner_echo = has_unmatched_corners(side) ? unmatched_corner_echo : 0;
        verdict.amplitude_echo =
            layer.exists() || settings.discretization.has_finite_elements()
                ? amplitude_echo(survey, view.sides[side], has_plane_waves(side, survey), settings)
                : 0;
        verdict.model = &models[side];
        verdict.wishes = layer.exists() ? std::optional(wishes_for(side)) : std::nullopt;
        verdict.is_kind_stated = requests[side].kind.has_value();
        verdict.has_stated_shift = stated_shift().has_value();
        layer.prediction = {verdict.size(), models[side].frequencies(),
                            models[side].widest_angle(layer.width)};
        warn_of_strength(verdict, *requests[side].boundary, settings);
        if (Verdict &known = worst[requests[side].boundary]; verdict.size() > 1.001 * known.size())
          known = verdict;
      }
    }
    for (const auto &[boundary, verdict] : worst)
      warn_of_miss(verdict, *boundary, settings);
    if (const auto shift = stated_shift())
      warn_of_drift(shift->first, crossing_time, shift->second, settings);

    for (Outlet outlet : view.bare_outlets)
    {
      const auto boundary =
          std::find_if(settings.boundaries.begin(), settings.boundaries.end(),
                       [&](const BoundarySettings &b) { return b.name == outlet.boundary; });
      outlet.frequencies =
          EchoModel(predictor, outlet, {}, survey, *boundary, settings).frequencies();
      plan.outlets.push_back(outlet);
    }
  }

  LayerPlan<dim> &plan;
  const std::vector<LayerRequest> &requests;
  Case &settings;
  MeshView view;
  double crossing_time;
  Predictor predictor;
};
} // namespace

template <int dim>
void design_layers(const CoarseMesh<dim> &mesh, LayerPlan<dim> &plan,
                   const std::vector<LayerRequest> &requests, Case &settings)
{
  Designer<dim>(mesh, plan, requests, settings).run();
}

template void design_layers(const CoarseMesh<1> &, LayerPlan<1> &,
                            const std::vector<LayerRequest> &, Case &);
template void design_layers(const CoarseMesh<2> &, LayerPlan<2> &,
                            const std::vector<LayerRequest> &, Case &);
template void design_layers(const CoarseMesh<3> &, LayerPlan<3> &,
                            const std::vector<LayerRequest> &, Case &);
} // namespace anechoic
