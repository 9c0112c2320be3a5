#include "setup/layers/design_brief.h"

#include "setup/layers/layer_kinds.h"

#include <anechoic/absorbers/tuning.h>

namespace anechoic
{

template <int dim>
DesignBrief<dim>::DesignBrief(const CoarseMesh<dim> &mesh, const LayerPlan<dim> &layer_plan,
                              const std::vector<LayerRequest> &layer_requests,
                              const Case &case_settings)
    : requests(layer_requests), view(view_mesh(mesh, layer_plan, case_settings)),
      crossing_time(view.area.size / case_settings.wave_speed()), plan(layer_plan),
      settings(case_settings)
{
}

template <int dim>
std::optional<std::pair<double, Place>> DesignBrief<dim>::stated_shift() const
{
  return common_value(plan, LayerModel::pml, settings, &BoundarySettings::frequency_shift,
                      "Frequency shift");
}

template <int dim>
bool DesignBrief<dim>::may_hold_vortices() const
{
  return settings.equation->rules.carries_vortices || settings.medium.viscosity > 0 ||
         plan.has_vortical_data ||
         (!settings.medium.is_at_rest() &&
          !(settings.initial_state.velocity.empty() && settings.source.velocity.empty()));
}

template <int dim>
bool DesignBrief<dim>::has_unmatched_corners(std::size_t side) const
{
  return plan.layers[side].kind == LayerModel::pml && plan.pml_form == PmlForm::transported &&
         pml_has_corners(plan);
}

template <int dim>
bool DesignBrief<dim>::needs_caution() const
{
  return settings.equation->is_nonlinear || may_hold_vortices() ||
         (plan.pml_form == PmlForm::unsplit && !settings.medium.is_at_rest()) ||
         plan.pml_form == PmlForm::lorentz || plan.pml_form == PmlForm::transported;
}

template <int dim>
Absorber DesignBrief<dim>::absorber_of(std::size_t side) const
{
  const Layer<dim> &layer = plan.layers[side];
  const HigherOrder &higher = plan.higher_order;
  Absorber absorber{layer.kind,
                    layer.width,
                    layer.strength,
                    layer.profile,
                    view.outlets[side].absorber.condition,
                    static_cast<unsigned int>(std::max(layer.cells, 1)),
                    layer.is_higher_order() ? 1 / higher.relaxation_time : plan.frequency_shift,
                    plan.pml_form == PmlForm::transported,
                    higher.family,
                    static_cast<unsigned int>(higher.order)};
  absorber.is_eased_along_flow = plan.pml_form == PmlForm::unsplit;
  return absorber;
}

template <int dim>
LayerWishes DesignBrief<dim>::wishes_for(std::size_t side) const
{
  const Layer<dim> &layer = plan.layers[side];
  const LayerRequest &request = requests[side];
  const Outlet &outlet = view.outlets[side];
  // The prediction is that of a plane. This factor is fitted to pulses and point sources on the
  // axis.
  const double target =
      request.boundary->target_reflection / (settings.mesh.is_axisymmetric ? 5 : 1);
  double by_rule = strength_for_reflection(
      target,
      layer.kind == LayerModel::perturbative ? leading_model(plan.higher_order.family) : layer.kind,
      layer.kind == LayerModel::pml && plan.pml_form == PmlForm::unsplit
          ? 0
          : outlet.normal_flow / layer.fastest_wave);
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

template <int dim>
double DesignBrief<dim>::room_for(std::size_t side) const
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

template <int dim>
bool DesignBrief<dim>::has_plane_waves(std::size_t side, const WaveSurvey &survey) const
{
  return dim == 1 ||
         (!settings.equation->rules.carries_vortices && settings.medium.viscosity == 0 &&
          std::count(survey.plane_axes.begin(), survey.plane_axes.end(), view.duct_axes[side]) > 0);
}

template <int dim>
EchoModel DesignBrief<dim>::model_for(const Outlet &outlet, const SideView &geometry,
                                      const WaveSurvey &survey, const BoundarySettings &boundary)
{
  ArrivingWaves waves{
      survey.lines, survey.sources,
      highest_frequency(outlet.slowest_speed, outlet.resolution.cell_size, settings),
      stated_frequencies(boundary)};
  if (boundary.design_angle && dim > 1)
    waves.widest_angle = *boundary.design_angle * M_PI / 180;
  return {predictor, outlet, geometry, waves, boundary.target_reflection};
}

template <int dim>
std::deque<EchoModel> DesignBrief<dim>::models_for(const WaveSurvey &survey, double duration)
{
  std::deque<EchoModel> models;
  for (std::size_t side = 0; side < plan.layers.size(); ++side)
  {
    SideView geometry = view.sides[side];
    geometry.reach = duration * plan.layers[side].fastest_wave;
    if (has_plane_waves(side, survey))
      geometry.spans.clear();
    models.push_back(model_for(view.outlets[side], geometry, survey, *requests[side].boundary));
  }
  return models;
}

template <int dim>
std::optional<std::size_t> DesignBrief<dim>::twin_of(std::size_t side,
                                                     std::deque<EchoModel> &models) const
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

ANECHOIC_TYPE_IN_EACH_DIMENSION(class DesignBrief);
} // namespace anechoic
