#pragma once

#include "physics/shallow_water/bed.h"
#include "physics/shallow_water/collocation/water_conditions.h"
#include "solvers/acoustic_face.h"
#include "solvers/collocation/layers/layer_term.h"

#include <anechoic/equations/moving_medium.h>

namespace anechoic::collocation
{
/// The shallow-water equations. The one coefficient is the still depth over the reference depth.
/// KernelShape explains the members.
template <int dim>
struct WaterKernel : KernelShape<dim, dim + 1, 1>
{
  using State = AcousticState<dim>;
  using Still = std::array<double, 1>;
  static constexpr bool is_linear = false;
  static constexpr bool has_riemann_pml = true;
  static constexpr bool spreads_sources = true;
  static constexpr bool has_cellwise_coefficients = true;
  static constexpr bool may_convert_at_entrance = true;
  static constexpr bool couples_two_fields_at_rest = false;

  explicit WaterKernel(const Case &settings) : water(settings), bed(settings) {}

  GroupWork<dim> make_work(const TermSetup<dim> &setup) const;
  std::unique_ptr<LayerTerm<dim>> make_riemann_term(const TermSetup<dim> &setup) const;

  std::vector<Still> coefficients_in(const LocalMesh<dim> &mesh, const LocalCell<dim> &cell,
                                     int degree) const
  {
    const bool is_swept = cell.in_layer() && mesh.plan.layers[cell.layers[0]].side.rays;
    const Points<dim> nodes = mesh.geometry.nodes(is_swept ? cell.map.foot() : cell.map, degree);
    std::vector<Still> depths(nodes.size());
    for (std::size_t node = 0; node < nodes.size(); ++node)
      depths[node] = {
          bed.relative_depth(mesh.plan, is_swept ? std::vector<int>() : cell.layers, nodes[node])};
    return depths;
  }

  /// Each node has the small waves of its own depth.
  template <typename Weight>
  AcousticState<dim, Pack> weigh_modes(AcousticState<dim, Pack> q, const std::array<Pack, 1> &still,
                                       const SmallVector<dim, Pack> &normal,
                                       const Weight &weight) const
  {
    const Pack relative_speed = square_root(still[0]);
    const Pack froude = dot(water.current, normal) / (water.c * relative_speed);
    q[dim] *= relative_speed;
    q = LinearAcoustics<dim>::weigh_modes(q, normal,
                                          PerAcousticMode<Pack>{weight(froude + 1, froude),
                                                                weight(froude, froude),
                                                                weight(froude - 1, froude)});
    q[dim] /= relative_speed;
    return q;
  }

  /// The PML shifts the nonlinear flux, as in Hu, Li and Lin (2008).
  auto flux_along(const SmallVector<dim, Pack> &direction) const
  {
    return [model = water, direction](const auto &q, const auto &still)
    { return model.flux(q, still[0], direction); };
  }

  /// A force acts on the whole depth. Added water has the velocity of the current.
  AcousticState<dim, Pack> source_effect(int field, const AcousticState<dim, Pack> &q,
                                         const std::array<Pack, 1> &still) const
  {
    AcousticState<dim, Pack> effect;
    effect[field] = field < dim ? water.depth(q, still[0]) : Pack{} + 1;
    return effect;
  }

  double level(const Still &still) const { return still[0]; }
  State from_wave(const State &wave, const Still &still) const
  {
    return water.conserved(wave, still[0]);
  }
  State for_output(const State &q, const Still &still) const { return water.total(q, still[0]); }

  State outside_state(const AcousticFace<dim> &face, const State &inside, const State &given,
                      const SmallVector<dim> &normal, const Still &still) const
  {
    const WaterAtFace<dim> at(water, normal, still[0]);
    switch (face.condition)
    {
      case Condition::wall:
      case Condition::impedance:
        return at.wall(inside);
      case Condition::level:
        // RiverEnds puts its own state in the place of this one, as it does for a discharge.
        return at.open(inside, given);
      case Condition::characteristic:
        return at.with_penalty(face.penalty, inside, at.open(inside, given));
      case Condition::prescribed:
        if (face.wave.prescribes_all(normal))
          return at.open(inside, given);
        return face.wave.gives_velocity() ? at.piston(inside, given) : at.level(inside, given);
      case Condition::no_slip:
      case Condition::exact:
      case Condition::penalized:
        break;
    }
    throw std::logic_error("Shallow water has no such condition.");
  }

  /// In a current, the unsplit PML is linear, and holds the fluxes of this medium.
  template <typename Number>
  MovingMedium<dim, Number> linear_medium(const Number &still) const
  {
    const Number one = Number{} + 1;
    return {still, one, (water.inverse_c * one) * water.current};
  }

  bool converts_at_entrance(const LayerPlan<dim> &plan) const
  {
    return plan.has_unsplit_pml() && norm(water.current) > 0;
  }
  State outside_layer(const State &q, const Still &still) const { return into_layer(q, still); }

  State into_layer(const State &q, const Still &still) const
  {
    return linear_medium(still[0]).from_velocity_and_pressure(q);
  }
  State into_region(const State &q, const Still &still) const
  {
    return linear_medium(still[0]).velocity_and_pressure(q);
  }
  State layer_outside_state(const AcousticFace<dim> &face, const State &inside,
                            const SmallVector<dim> &normal) const
  {
    return face.outside_state(inside, normal, {});
  }

  ShallowWater<dim> water;
  Bed<dim> bed;
};
} // namespace anechoic::collocation
