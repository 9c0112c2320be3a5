#include <anechoic/design/design_layer.h>

#include "../base/messages.h"
#include "../equations/drift.h"
#include "../equations/scalar_unknown.h"
#include "worst_echo.h"

#include <anechoic/absorbers/system_terms.h>
#include <anechoic/absorbers/tuning.h>
#include <anechoic/equations/flow_systems.h>
#include <anechoic/equations/tensors.h>

#include <algorithm>
#include <cmath>

namespace anechoic
{
namespace
{
/// No designed layer has more nodes across it.
constexpr unsigned int most_designed_nodes = 160;

void require_sound(const LayerGoal &goal, const NormalDiscretization &discretization)
{
  if (!(goal.band.lowest > 0 && goal.band.lowest <= goal.band.highest) ||
      !std::isfinite(goal.band.highest))
    throw std::invalid_argument(
        sentence("design_layer: the band from ", goal.band.lowest, " to ", goal.band.highest,
                 " must be positive, with the lowest frequency first. For a pulse, begin at the "
                 "wave speed divided by twice the region's size."));
  if (!(goal.target_reflection > 0 && goal.target_reflection < 1))
    throw std::invalid_argument(sentence("design_layer: the target reflection is ",
                                         goal.target_reflection, ". It must lie between 0 and 1."));
  if (!(goal.widest_angle >= 0 && goal.widest_angle < 1.56))
    throw std::invalid_argument(sentence("design_layer: the widest angle is ", goal.widest_angle,
                                         ". It must be in radians, at least 0 and below 1.56."));
  if (!(discretization.cell_size > 0) || !std::isfinite(discretization.cell_size) ||
      discretization.degree == 0)
    throw std::invalid_argument("design_layer: the discretisation needs a positive degree and cell "
                                "size, as in {SpaceScheme::second_order, fe.degree, h}.");
  if (!(goal.width.value_or(1) > 0 && goal.cells.value_or(1) > 0 &&
        goal.strength.value_or(0) >= 0 && goal.frequency_shift.value_or(0) >= 0 &&
        goal.vortex_radius >= 0))
    throw std::invalid_argument("design_layer: the width and the cells must be positive, and the "
                                "strength, frequency shift and vortex radius not negative.");
}

/// Finite volumes get the rule of thumb for linear elements.
NormalDiscretization with_a_degree(const NormalDiscretization &given)
{
  const bool may_be_constant =
      given.scheme == SpaceScheme::exact || given.scheme == SpaceScheme::collocation;
  return given.degree == 0 && may_be_constant
             ? NormalDiscretization{SpaceScheme::exact, 1, given.cell_size}
             : given;
}

/// Makes the layer up to three times as thick if the waves beside a stop band need that, and warns
/// if it is not enough.
template <int dim>
void allow_for_stop_bands(WorstEcho<dim> &echo, const LayerGoal &goal, double slowest_speed,
                          LayerDesign &layer)
{
  const double target = goal.target_reflection;
  const unsigned int most = goal.cells || goal.width ? layer.cells : 3 * layer.cells;
  for (LayerDesign thicker = layer; thicker.cells <= most; thicker.cells += 1 + thicker.cells / 6)
  {
    thicker.width = layer.width * (1. * thicker.cells / layer.cells);
    thicker.predicted_reflection =
        std::max(echo.of(thicker, target), echo.in_stop_bands(thicker).second);
    if (thicker.predicted_reflection <= target)
    {
      layer = thicker;
      return;
    }
  }
  const auto [wave, size] = echo.in_stop_bands(layer);
  layer.predicted_reflection = size;
  issue_warning(
      sentence("design_layer: the layer is predicted to reflect ", size, ", and the target is ",
               target, ". Near the frequency ", wave.frequency,
               " a cell is a whole number of half wavelengths long, and continuous elements "
               "propagate such waves poorly. Raise the degree, or use cells smaller than ",
               0.45 * slowest_speed / goal.band.highest, "."));
}

template <int dim>
LayerDesign search_layer(WorstEcho<dim> &echo, const NormalDiscretization &discretization,
                         const LayerGoal &goal, ConditionForm behind, double slowest_speed,
                         double mach)
{
  LayerDesign layer;
  layer.model = LayerModel::pml;
  layer.is_eased_along_flow = true;
  layer.condition.form = behind;
  // This shift costs the lowest frequency 1 % of its decay.
  const double omega = 2 * M_PI * goal.band.lowest;
  layer.frequency_shift = goal.frequency_shift.value_or(0.1 * omega);
  const double decay = 2 * std::cos(dim == 1 ? 0 : goal.widest_angle) /
                       (1 + std::pow(layer.frequency_shift / omega, 2));

  const double h = discretization.cell_size;
  const unsigned int most_cells = std::max(most_designed_nodes / discretization.degree, 4U);
  const auto fitting =
      static_cast<unsigned int>(std::clamp(std::ceil(goal.width.value_or(0) / h - 0.25), 2., 1e6));
  // A few waves that the mesh cannot carry must not take the damping from all others.
  const double mildest_aim = std::max(goal.target_reflection, 1e-2);
  const auto reaches = [&](double aim)
  {
    const unsigned int fewest = goal.cells.value_or(
        discretization.scheme == SpaceScheme::exact
            ? std::max(fitting, cells_for_strength(goal.strength.value_or(-std::log(aim) / decay),
                                                   discretization.degree))
            : fitting);
    const unsigned int most = goal.cells ? fewest : std::max(fewest, most_cells);
    for (layer.cells = fewest; layer.cells <= most; layer.cells += 1 + layer.cells / 12)
      for (const DampingProfile profile : {DampingProfile::quadratic, DampingProfile::cubic})
      {
        // The gentler start of a cubic pays only over many cells.
        if (profile == DampingProfile::cubic && (goal.profile || layer.cells < 6))
          break;
        layer.profile = goal.profile.value_or(profile);
        layer.width = goal.width.value_or(layer.cells * h);
        // These leave some of the aim for what the cells add, much, and nearly all. The last two
        // are for oblique waves that run with a flow, and so decay more slowly.
        for (const auto &[share, factor] :
             {std::pair{0.7, 1.}, {0.3, 1}, {0.05, 1}, {0.05, 1 + mach}, {0.05, 1 + 3 * mach}})
        {
          layer.strength = goal.strength.value_or(
              -factor * std::log(share * std::min(aim, mildest_aim)) / decay);
          if ((layer.predicted_reflection = echo.of(layer, aim)) <= aim)
            return true;
        }
      }
    return false;
  };

  // The echoes of several sides add up, and a curved side focuses them.
  double aim = goal.target_reflection / 2;
  while (!reaches(aim))
    aim *= 2;
  if (layer.predicted_reflection > goal.target_reflection)
  {
    const double nodes = slowest_speed / goal.band.highest / h * discretization.degree;
    issue_warning(sentence(
        "design_layer: the layer is predicted to reflect ", layer.predicted_reflection,
        ", and the target is ", goal.target_reflection, ". ",
        goal.width || goal.cells || goal.strength || goal.frequency_shift
            ? "Leave its width, cells, strength and frequency shift to the design."
            : sentence("The mesh has ", nodes, " nodes a wavelength at the frequency ",
                       goal.band.highest, ". Refine it, narrow the band or raise the target.")));
  }
  else
    allow_for_stop_bands(echo, goal, slowest_speed, layer);
  layer.buffer = with_vortex_buffer(layer, goal.vortex_radius).buffer;
  return layer;
}
} // namespace

template <int dim>
LayerDesign design_layer(const HyperbolicSystem<dim> &system,
                         const NormalDiscretization &discretization, const LayerGoal &goal)
{
  const NormalDiscretization modeled = with_a_degree(discretization);
  require_sound(goal, modeled);
  const Drift<dim> drift(system);
  // This throws if no wave could return.
  pml_time_shift(system, drift.direction());
  if (is_continuous(modeled.scheme) && scalar_unknown(system) != system.n_components() - 1)
    throw std::invalid_argument("design_layer: this scheme is for a system whose last unknown is "
                                "the pressure. Reorder the unknowns, or use SpaceScheme::exact.");
  const SmallMatrix<dim> frame = frame_from_normal(small_vector(drift.direction()));
  const bool is_second_order = modeled.scheme == SpaceScheme::second_order ||
                               modeled.scheme == SpaceScheme::second_order_lumped;
  WorstEcho<dim> echo;
  for (int d = 0; d < dim; ++d)
    for (const double sign : {1, -1})
    {
      const dealii::Tensor<1, dim> normal = sign * to_tensor(frame[d]);
      if (sign > 0 || (d == 0 && !drift.is_at_rest()))
        echo.add_side(system, normal,
                      dim == 1 ? 0 * normal : to_tensor(frame[d == 0 ? dim - 1 : 0]), modeled,
                      goal);
    }
  double slowest = drift.wave_speed - drift.velocity.norm();
  // The model follows the fastest wave. Slower ones, such as shear waves, are judged as sound.
  for (const auto &mode : system.modes(drift.direction()))
    if (drift.is_at_rest() && mode.speed > 1e-3 * drift.wave_speed && mode.speed < 0.99 * slowest)
    {
      slowest = mode.speed;
      echo.add_side(acoustic_system<dim>({slowest, 1}), to_tensor(frame[0]),
                    (dim == 1 ? 0. : 1.) * to_tensor(frame[dim - 1]), modeled, goal,
                    drift.wave_speed / slowest);
    }
  return search_layer(echo, modeled, goal,
                      is_second_order ? ConditionForm::wall : ConditionForm::characteristic,
                      slowest, drift.mach().norm());
}

LayerDesign design_layer(const WaveSpeeds &speeds, const NormalDiscretization &discretization,
                         const LayerGoal &goal)
{
  const NormalDiscretization modeled = with_a_degree(discretization);
  require_sound(goal, modeled);
  if (!(speeds.slowest > 0 && speeds.slowest <= speeds.fastest) || !std::isfinite(speeds.fastest))
    throw std::invalid_argument(sentence("design_layer: the wave speeds ", speeds.slowest, " and ",
                                         speeds.fastest, " must be positive, the slowest first."));
  // The stretch follows the fastest wave, so a slower one decays more steeply.
  WorstEcho<2> echo;
  for (const double speed : {speeds.slowest, speeds.fastest})
    echo.add_side(acoustic_system<2>({speed, 1}), to_tensor(unit_vector<2>(0)),
                  to_tensor(unit_vector<2>(1)), modeled, goal, speeds.fastest / speed);
  return search_layer(echo, modeled, goal, ConditionForm::wall, speeds.slowest, 0);
}

Absorber with_vortex_buffer(Absorber absorber, double vortex_radius)
{
  if (!(vortex_radius >= 0 && absorber.width > 0 && absorber.cells > 0))
    throw std::invalid_argument("with_vortex_buffer needs a layer with a width and cells, and a "
                                "radius that is not negative.");
  const double cell = absorber.width / absorber.cells;
  absorber.buffer =
      cell * std::max(std::ceil((7 * vortex_radius - absorber.width / 2) / cell - 1e-9), 0.);
  return absorber;
}

Absorber design_vortex_zone(double vortex_radius, double cell_size, double remainder)
{
  if (!(vortex_radius > 0 && cell_size > 0 && vortex_radius < 1e5 * cell_size && remainder > 0 &&
        remainder < 1))
    throw std::invalid_argument("design_vortex_zone needs a positive cell size, a positive radius "
                                "of less than 1e5 cells, and a remainder between 0 and 1.");
  Absorber zone;
  zone.model = LayerModel::alhc;
  zone.cells =
      static_cast<unsigned int>(std::max(std::ceil(4 * vortex_radius / cell_size - 1e-9), 2.));
  zone.buffer = zone.width = zone.cells * cell_size;
  // Under a viscosity nu, a Gaussian vortex slows as (1 + 2 nu t / r^2)^(-3/2).
  zone.strength =
      (std::pow(remainder, -2. / 3) - 1) / 2 * std::pow(4 * vortex_radius / zone.width, 2);
  return zone;
}

template LayerDesign design_layer(const HyperbolicSystem<1> &, const NormalDiscretization &,
                                  const LayerGoal &);
template LayerDesign design_layer(const HyperbolicSystem<2> &, const NormalDiscretization &,
                                  const LayerGoal &);
template LayerDesign design_layer(const HyperbolicSystem<3> &, const NormalDiscretization &,
                                  const LayerGoal &);
} // namespace anechoic
