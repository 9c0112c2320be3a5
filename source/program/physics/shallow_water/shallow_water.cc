#include "input/discretization.h"
#include "input/far_system.h"
#include "physics/shallow_water/bed.h"
#include "physics/shallow_water/rivers.h"
#include "physics/shallow_water/solvers.h"
#include "physics/shallow_water/water_limits.h"
#include "physics/water/reflection_gauges.h"
#include "physics/water/water.h"
#include "solvers/solver.h"
#include "support/text.h"

#include <anechoic/design/fitted_constants.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace anechoic::shallow_water
{
namespace
{
bool is_open(const FaceLabel &label, const Case &settings)
{
  return label.boundary >= 0 &&
         (!settings.boundaries[label.boundary].is_wall() ||
          settings.boundaries[label.boundary].layer != PerSide<LayerModel>{LayerModel::none});
}

/// The largest depth on any open face or, failing those, on the boundary.
template <int dim>
double reference_depth(const CoarseMesh<dim> &mesh, const Case &settings)
{
  const Bed<dim> bed(settings);
  const BoundingBox<dim> region = mesh.bounding_box();
  std::array<double, 2> deepest{};
  sample_boundary(mesh,
                  [&](const FaceLabel &label, const SmallVector<dim> &x)
                  {
                    double &known = deepest[is_open(label, settings) ? 0 : 1];
                    known = std::max(known, bed.depth_at(x, region));
                  });
  const double reference = deepest[deepest[0] > 0 ? 0 : 1];
  const auto require_level = [&](const FaceLabel &label, const SmallVector<dim> &x)
  {
    if (const double depth = bed.depth_at(x, region);
        is_open(label, settings) && !is_reference_level(depth / reference))
      throw input_error(settings.place("Discretization/Method"),
                        fmt::format("finite elements need one depth on all open faces, but it is "
                                    "{:.4g} at ({:.6g}) and {:.4g} elsewhere. Use collocation.",
                                    depth, fmt::join(x.entries, ", "), reference));
  };
  if (settings.discretization.has_finite_elements())
    sample_boundary(mesh, require_level);
  return reference;
}

template <int dim>
void require_levels_above_bed(const CoarseMesh<dim> &mesh, const Case &settings)
{
  const Bed<dim> bed(settings);
  const BoundingBox<dim> region = mesh.bounding_box();
  const auto check = [&](const FaceLabel &label, const SmallVector<dim> &x)
  {
    if (label.boundary < 0 || settings.boundaries[label.boundary].condition != Condition::level)
      return;
    const BoundarySettings &boundary = settings.boundaries[label.boundary];
    const IncomingSettings &incoming = boundary.incoming;
    const double lowest = incoming.is_tone() ? -std::abs(*incoming.amplitude)
                                             : parse_number(incoming.scalar()).value_or(0);
    if (const double depth = bed.depth_at(x, region); depth + lowest <= 0)
      throw input_error(
          settings.place(boundary,
                         incoming.is_tone() ? "Incoming amplitude" : "Incoming elevation"),
          fmt::format("the level {:g} lies below the bed, which is {:.4g} deep at {}, and dry land "
                      "is not supported. A level counts from the still surface. Raise it, or "
                      "deepen the bed.",
                      lowest, depth, point_text(x)));
  };
  if (settings.has_condition(Condition::level))
    sample_boundary(mesh, check);
}

template <int dim>
SolverMaker plan_water(Case &settings, const Communicator &communicator, Warnings &warnings)
{
  auto &water = settings.own.get<WaterSettings>();
  CoarseMesh<dim> region = make_claimed_region<dim>(settings, communicator, warnings);
  communicator.agree(
      [&]
      {
        water.reference_depth = reference_depth(region, settings);
        water.region_size = region.bounding_box().longest_edge();
        choose_adjustment_times(settings);
        require_levels_above_bed(region, settings);
        warn_of_unbalanced_current(region, settings, warnings);
        if constexpr (dim == 2)
          warn_of_degrees(region.bounding_box(), settings, warnings);
      });
  if (settings.discretization.has_finite_elements())
    return on_domain(add_layers(std::move(region), settings, communicator, warnings),
                     make_finite_element_solver<dim>);
  const LocalWaveSpeed<dim> speed_at =
      [&, bed = Bed<dim>(settings), box = region.bounding_box()](const SmallVector<dim> &x)
  { return std::sqrt(water.gravity * bed.depth_at(x, box)); };
  return on_domain(
      add_layers(std::move(region), settings, communicator, warnings, {speed_at, nullptr}),
      make_collocation_solver<dim>);
}

class ShallowWaterEquation final : public WaterEquation
{
public:
  ShallowWaterEquation()
  {
    name = "shallow water";
    description = "Shallow water is nonlinear, and uses the total velocity.";
    // In 1D, the Riemann invariants let a nonlinear wave leave better than any layer.
    rules.needs_no_layer_in_1d = rules.takes_higher_order = rules.takes_riemann_pml = true;
    rules.takes_swept_layers = rules.takes_unsplit_pml_in_flow = true;
    rules.takes_impedance_walls = rules.takes_oblique_waves = rules.takes_river_ends = true;
    relaxation_kinds = {RelaxationKind::rate, RelaxationKind::point_penalty};
    register_river_keys(name);
    // With less, noise grows in the nonlinear layer.
    rules.shift_factor = 10;
    rules.amplitude_echo = {fitted::echo_of_spreading_wave, fitted::echo_of_plane_wave};
  }

  void check_keys(Case &settings) const override
  {
    refuse_if(settings.dimension == 3, settings.place("Dimension"),
              "shallow water has only horizontal directions. Set 1 or 2, or use free surface.");
    refuse_if(settings.medium.viscosity > 0, settings.place("Medium/Viscosity"),
              "shallow water has no viscosity. Remove this key.");
    for (const BoundarySettings &boundary : settings.boundaries)
      refuse_if(boundary.condition == Condition::exact, settings.place(boundary, "Condition"),
                "the exact condition is for linear waves. Use characteristic, or Equations = "
                "acoustics with c = sqrt(g h).");
    WaterEquation::check_keys(settings);
  }

  void complete(Case &settings, Warnings &warnings) const override
  {
    DiscretizationSettings &keys = settings.discretization;
    keys.method = method_asked_for(keys);
    refuse_if(keys.has_finite_differences(), settings.place("Discretization/Method"),
              "shallow water needs collocation or finite element. Use one, or auto.");
    if (!keys.has_finite_elements())
      choose_runge_kutta(settings);
    complete_river_keys(settings, warnings);
    choose_reflection_gauges(settings, flume_of_box(settings));
  }

  SolverMaker plan(Case &settings, const Communicator &communicator,
                   Warnings &warnings) const override
  {
    return (settings.dimension == 1 ? plan_water<1> : plan_water<2>)(settings, communicator,
                                                                     warnings);
  }

  void check_waves(const Case &settings, const WavesOfData &waves,
                   Warnings &warnings) const override
  {
    warn_of_short_waves(settings, waves, warnings);
  }

  double thickness(const Case &settings) const override
  {
    return water_of(settings).reference_depth;
  }

  FarSystems far_systems() const override
  {
    return {symmetric_system<1>, symmetric_system<2>, nullptr};
  }

  /// A wave of permanent direction keeps the Riemann invariant of the other direction.
  double velocity_of_wave(double scalar, const MediumAtFace &medium) const override
  {
    return 2 * scalar /
           (std::sqrt(medium.level + scalar / medium.wave_speed) + std::sqrt(medium.level));
  }

  double scalar_of_wave(double velocity, const MediumAtFace &medium) const override
  {
    return velocity * (std::sqrt(medium.level) + velocity / medium.wave_speed / 4);
  }
};

const bool is_registered = register_equation(std::make_unique<ShallowWaterEquation>());
} // namespace
} // namespace anechoic::shallow_water
