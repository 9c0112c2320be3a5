#include "setup/layers/design_brief.h"

#include "setup/layers/layer_warnings.h"

#include <anechoic/design/fitted_constants.h>

namespace anechoic
{
namespace
{

template <int dim>
void add_bare_outlets(DesignBrief<dim> &brief, const WaveSurvey &survey, LayerPlan<dim> &plan,
                      const Case &settings)
{
  for (Outlet outlet : brief.view.bare_outlets)
  {
    const auto boundary =
        std::find_if(settings.boundaries.begin(), settings.boundaries.end(),
                     [&](const BoundarySettings &b) { return b.name == outlet.name; });
    outlet.frequencies = brief.model_for(outlet, {}, survey, *boundary).frequencies();
    plan.outlets.push_back(outlet);
  }
}
} // namespace

template <int dim>
void judge_layers(DesignBrief<dim> &brief, LayerPlan<dim> &plan,
                  const std::set<std::size_t> &excused, const Case &settings, Warnings &warnings)
{
  const std::vector<LayerRequest> &requests = brief.requests;
  const double duration = std::max(settings.end_time, 2 * brief.crossing_time);
  const WaveSurvey survey = survey_waves(settings, brief.view.area, duration, false);
  std::deque<EchoModel> models = brief.models_for(survey, duration);

  std::map<const BoundarySettings *, Verdict> worst;
  std::vector<Echo> echoes;
  for (std::size_t side = 0; side < plan.layers.size(); ++side)
  {
    Layer<dim> &layer = plan.layers[side];
    const std::optional<std::size_t> twin = brief.twin_of(side, models);
    echoes.push_back(twin ? echoes[*twin] : models[side].predict(brief.absorber_of(side)));
    if (!layer.side.takes_layer())
      continue;
    for (const int index : layer.side.boundaries)
    {
      Outlet &outlet = plan.outlets.emplace_back(brief.view.outlets[side]);
      outlet.name = settings.boundaries[index].name;
      outlet.absorber = brief.absorber_of(side);
      outlet.frequencies = models[side].frequencies();
    }
    Verdict verdict{layer.side.name, brief.absorber_of(side), echoes.back()};
    if (layer.exists() || requests[side].boundary->has_target)
    {
      verdict.corner_echo =
          brief.has_unmatched_corners(side) ? fitted::echo_of_unmatched_corners : 0;
      verdict.amplitude_echo = layer.exists() || settings.discretization.has_finite_elements()
                                   ? amplitude_echo(survey, brief.view.sides[side],
                                                    brief.has_plane_waves(side, survey), settings)
                                   : 0;
      if (layer.kind == LayerModel::pml && plan.pml_form == PmlForm::riemann)
        verdict.amplitude_echo *=
            brief.has_plane_waves(side, survey) ? 0 : fitted::share_in_riemann_variables;
      verdict.model = &models[side];
      verdict.wishes = layer.exists() ? std::optional(brief.wishes_for(side)) : std::nullopt;
      verdict.is_kind_stated = requests[side].kind.has_value();
      verdict.has_stated_shift = brief.stated_shift().has_value();
      layer.prediction = {verdict.size(), models[side].frequencies(),
                          models[side].widest_angle(layer.width)};
      warn_of_strength(verdict, *requests[side].boundary, settings, warnings);
      if (Verdict &known = worst[requests[side].boundary];
          verdict.size() > 1.001 * known.size() && excused.count(side) == 0)
        known = verdict;
    }
  }
  for (const auto &[boundary, verdict] : worst)
    warn_of_miss(verdict, *boundary, settings, warnings);
  if (const auto shift = brief.stated_shift())
    warn_of_drift(shift->first, brief.crossing_time, shift->second, settings, warnings);
  add_bare_outlets(brief, survey, plan, settings);
}

ANECHOIC_IN_EACH_DIMENSION(judge_layers);
} // namespace anechoic
