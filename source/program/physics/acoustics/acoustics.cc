#include "input/discretization.h"
#include "input/far_system.h"
#include "input/formula_terms.h"
#include "physics/acoustics/solvers.h"
#include "physics/acoustics/varying_medium.h"
#include "solvers/solver.h"
#include "support/dimensions.h"

namespace anechoic::acoustics
{
namespace
{
bool is_line(const Case &settings)
{
  return settings.dimension == 1 && settings.mesh.is_box();
}

bool is_strip(const Case &settings)
{
  return settings.dimension == 2 && settings.mesh.is_box() && settings.mesh.periodic.size() == 1;
}

bool is_subsonic_across_strip(const Case &settings)
{
  return std::abs(settings.medium.mean_flow[1 - settings.mesh.periodic[0]]) <
         settings.medium.sound_speed;
}

Method first_method_that_fits(const Case &settings)
{
  const DiscretizationSettings &keys = settings.discretization;
  const bool is_implicit = settings.medium.viscosity > 0 || keys.time_scheme == TimeScheme::theta;
  if (keys.method || !is_implicit || keys.is_sbp_in_time() || keys.time_scheme == TimeScheme::bdf2)
    return method_asked_for(keys);
  return is_line(settings) && keys.theta.value_or(0.5) == 0.5 && !settings.medium.varies()
             ? Method::collocation
             : Method::finite_element;
}

void complete_viscous_line(Case &settings)
{
  DiscretizationSettings &keys = settings.discretization;
  refuse_if(keys.theta.value_or(0.5) != 0.5, settings.place("Discretization/Theta"),
            "must be 0.5, except with Method = finite element.");
  keys.penalty_form = keys.penalty_form.value_or(PenaltyForm::flux);
  const bool is_published = keys.penalty_form == PenaltyForm::published;
  keys.kernel = keys.kernel.value_or(is_published ? ConvolutionMethod::convolution_quadrature
                                                  : ConvolutionMethod::exponentials);
  refuse_if(
      is_published && keys.kernel == ConvolutionMethod::exponentials,
      settings.place("Discretization/Kernel"),
      "the published penalties need convolution quadrature. Use that, or Penalty form = flux.");
  refuse_if(is_published && std::abs(settings.medium.mean_flow[0]) >= settings.medium.sound_speed,
            settings.place("Discretization/Penalty form"),
            "the published penalties are unstable unless the flow is subsonic. Use flux.");
}

/// For collocation and finite differences.
void choose_sbp_time_scheme(Case &settings)
{
  const DiscretizationSettings &keys = settings.discretization;
  const bool is_viscous = settings.medium.viscosity > 0;
  refuse_if(is_viscous && !is_line(settings), settings.place("Discretization/Method"),
            "except in a 1D box, a viscosity needs finite element. Use that, or auto.");
  if (is_viscous || (is_line(settings) && keys.time_scheme == TimeScheme::theta))
  {
    choose_time_scheme(settings, {TimeScheme::theta},
                       "with a viscosity, this method supports only theta.");
    complete_viscous_line(settings);
  }
  else if (keys.has_finite_differences() && settings.dimension == 2)
    choose_time_scheme(settings, {TimeScheme::runge_kutta, TimeScheme::sbp, TimeScheme::lobatto},
                       "finite differences support only runge kutta, sbp and lobatto.");
  else
    choose_runge_kutta(settings);

  const Place place = settings.place("Discretization/Time scheme");
  refuse_if(keys.is_sbp_in_time() && !(is_strip(settings) && is_subsonic_across_strip(settings)),
            place,
            "SBP in time needs a 2D box that is periodic one way, with a subsonic flow the other "
            "way. Use runge kutta.");
  refuse_if(keys.is_sbp_in_time() && !settings.source.empty(), place,
            "SBP in time takes no Source. Use runge kutta.");
}

void check_sbp_boundary(const Case &settings, const BoundarySettings &boundary)
{
  const Place place = settings.place(boundary, "Condition");
  const bool is_sbp_in_time = settings.discretization.is_sbp_in_time();
  if (boundary.condition == Condition::exact && settings.dimension > 1)
  {
    refuse_if(!is_strip(settings), place,
              "the exact condition needs 1D, or a 2D box that is periodic along it. Use Condition "
              "= characteristic, whose PML does nearly as well.");
    refuse_if(!is_subsonic_across_strip(settings), place,
              "the flow crosses this boundary at or above the speed of sound, so characteristic is "
              "exact already. Use that.");
  }
  refuse_if(boundary.penalty.value_or(1) != 1 && (is_sbp_in_time || settings.is_viscous_line()),
            settings.place(boundary, "Penalty"),
            "must be 1 with these equations and this time scheme.");
  refuse_if(is_sbp_in_time &&
                (boundary.condition == Condition::prescribed || boundary.has_incoming_wave()),
            place, "SBP in time takes no boundary data. Use Time scheme = runge kutta.");
}

class Acoustics final : public Equation
{
public:
  Acoustics()
  {
    name = "acoustics";
    description = "Acoustics solves linear equations for the deviations from the mean flow.";
    fields = {"pressure", "p", "pressure"};
    relaxation_kinds = {RelaxationKind::rate, RelaxationKind::point_penalty};
    rules.takes_oblique_pml = rules.takes_higher_order = rules.takes_swept_layers = true;
    rules.takes_unsplit_pml_in_flow = rules.unsplit_pml_takes_vortices = true;
    takes_varying_medium = takes_axisymmetry = true;
    rules.takes_impedance_walls = rules.takes_oblique_waves = true;
  }

  void complete(Case &settings, Warnings & /*warnings*/) const override
  {
    settings.discretization.method = first_method_that_fits(settings);
    if (settings.discretization.has_finite_elements())
      return;
    choose_sbp_time_scheme(settings);
    check_varying_medium(settings);
    for (const BoundarySettings &boundary : settings.boundaries)
      check_sbp_boundary(settings, boundary);
  }

  SolverMaker plan(Case &settings, const Communicator &communicator,
                   Warnings &warnings) const override
  {
    if (settings.is_viscous_line())
      return make_line_solver;
    if (settings.discretization.has_finite_differences())
      return settings.discretization.is_sbp_in_time() ? make_strip_solver : make_explicit_solver;
    return with_dimension(settings.dimension,
                          [&](auto dim)
                          {
                            return on_domain(
                                make_acoustic_domain<dim>(settings, communicator, warnings),
                                settings.discretization.has_finite_elements()
                                    ? make_finite_element_solver<dim>
                                    : make_collocation_solver<dim>);
                          });
  }

  SmallWaves small_waves(const Case &settings) const override
  {
    return {settings.medium.sound_speed, settings.medium.density};
  }

  bool medium_varies_along(const Case &settings, int axis) const override
  {
    const MediumSettings &medium = settings.medium;
    // Any variation of the flow bends a plane wave.
    bool varies = medium.flow_varies();
    for (const auto *parts : {&medium.varying_sound_speed, &medium.varying_density})
      for (const RegionFormula &part : *parts)
        varies = varies || varies_along(part.formula, axis);
    return varies;
  }

  double phase_speed(const Case &settings, const SmallVector<3> &x,
                     double /*wavenumber*/) const override
  {
    const MediumSettings &medium = settings.medium;
    return medium.waves_near ? medium.waves_near(x).speed : medium.sound_speed;
  }

  FarSystems far_systems() const override
  {
    return {symmetric_system<1>, symmetric_system<2>, symmetric_system<3>};
  }
};

const bool is_registered = register_equation(std::make_unique<Acoustics>());
} // namespace
} // namespace anechoic::acoustics
