#include "physics/acoustics/varying_medium.h"

#include "input/keys.h"
#include "input/medium_keys.h"
#include "setup/medium/medium_survey.h"

#include <fmt/format.h>

namespace anechoic::acoustics
{
void check_varying_medium(const Case &settings)
{
  if (!settings.medium.varies())
    return;
  const Place place = varying_medium_place(settings);
  refuse_if(settings.medium.viscosity > 0, place,
            "a medium that varies can have no Viscosity. Remove that, or give a number here.");
  refuse_if(settings.is_on_grid(), place,
            "finite differences and the implicit 1D scheme need a uniform medium. Use Method = "
            "collocation with runge kutta.");
  refuse_if(settings.discretization.has_finite_elements() && !settings.medium.is_at_rest(), place,
            "in finite elements, a medium that varies must be at rest. Use Method = collocation.");
  for (const BoundarySettings &boundary : settings.boundaries)
    refuse_if(boundary.is_one_of({Condition::exact, Condition::penalized}),
              settings.place(boundary, "Condition"),
              fmt::format("the {} condition needs a uniform medium. Use characteristic.",
                          name_of(boundary.condition)));
  for (const RelaxationSettings &zone : settings.relaxations)
    refuse_if(zone.kind != RelaxationKind::rate || !zone.data.empty() || !zone.file.empty(),
              settings.place("Relaxation/" + zone.name),
              "in a medium that varies, a zone can only damp the waves at a Rate. Remove its data, "
              "and make the waves with a Source.");
}

namespace
{
template <int dim>
void warn_of_density_jump(const CoarseMesh<dim> &region, const MediumField<dim> &field,
                          const Case &settings, Warnings &warnings)
{
  if (const std::optional<SmallVector<dim>> place = find_density_jump(region, field))
    warnings.add(settings.place("Medium/Density"),
                 fmt::format("jumps near {}. The velocity along that face jumps too, but finite "
                             "elements keep it continuous, so expect an error of 0.1 to several "
                             "percent. Method = collocation has none.",
                             point_text(*place)));
}

std::vector<Key> potential_flow_key(Case &settings, BoundarySettings * /*boundary*/)
{
  using namespace formats;
  return {
      key("Potential flow", settings.medium.is_potential_flow,
          optional(choice<bool>({{"true", true}, {"false", false}})),
          "Whether the program computes the incompressible potential flow round the walls, which "
          "far away is the uniform Mean flow. Auto is true if that flow runs into an obstacle.")};
}

const bool has_keys = register_keys({{"Medium", potential_flow_key, {"acoustics"}}});
} // namespace

template <int dim>
Domain<dim> make_acoustic_domain(Case &settings, const Communicator &communicator,
                                 Warnings &warnings)
{
  CoarseMesh<dim> region = make_claimed_region<dim>(settings, communicator, warnings);
  MediumSettings &medium = settings.medium;
  LayerMedium<dim> of_layers;
  communicator.agree(
      [&]
      {
        if (!medium.is_potential_flow || medium.is_at_rest())
          medium.is_potential_flow = medium.varying_flow.empty() && medium.viscosity == 0 &&
                                     !settings.mesh.is_axisymmetric &&
                                     !settings.discretization.has_finite_elements() &&
                                     flow_meets_obstacle(region, settings);
        check_varying_medium(settings);
        if (medium.varies())
          of_layers.field = survey_medium(region, settings);
        if (dim > 1 && settings.discretization.has_finite_elements() &&
            !medium.varying_density.empty())
          warn_of_density_jump(region, *of_layers.field, settings, warnings);
      });
  return add_layers(std::move(region), settings, communicator, warnings, of_layers);
}

ANECHOIC_IN_EACH_DIMENSION(make_acoustic_domain);
} // namespace anechoic::acoustics
