#pragma once

#include "physics/compressible/collocation/viscous_kernel.h"
#include "solvers/acoustic_face.h"
#include "solvers/collocation/layers/layer_term.h"

namespace anechoic::compressible
{
/// The equations of a gas. The one coefficient is the layers' fade. KernelShape explains the
/// members.
template <int dim>
struct GasKernel : collocation::KernelShape<dim, dim + 2, 1>
{
  using State = SmallVector<dim + 2>;
  using Packs = SmallVector<dim + 2, Pack>;
  using Fading = std::array<double, 1>;
  static constexpr bool is_linear = false;
  static constexpr bool couples_two_fields_at_rest = false;
  static constexpr bool spreads_sources = true;

  explicit GasKernel(const Case &settings) : gas(settings) {}

  collocation::GroupWork<dim> make_work(const collocation::TermSetup<dim> &setup) const;

  Fading coefficients_at(const LocalMesh<dim> &mesh, const LocalCell<dim> &cell,
                         const SmallVector<dim> &x) const
  {
    return {mesh.plan.fade_at(cell.layers, x).weight};
  }

  template <typename Weight>
  Packs weigh_modes(Packs q, const std::array<Pack, 1> & /*fade*/,
                    const SmallVector<dim, Pack> &normal, const Weight &weight) const
  {
    const Pack mach = gas.inverse_c * dot(gas.flow, normal);
    const AcousticState<dim, Pack> waves = LinearAcoustics<dim>::weigh_modes(
        collocation::load<dim + 1>(q.entries.data(), 1), normal,
        PerAcousticMode<Pack>{weight(mach + 1, mach), weight(mach, mach), weight(mach - 1, mach)});
    std::copy(waves.entries.begin(), waves.entries.end(), q.entries.begin());
    q[dim + 1] *= weight(mach, mach);
    return q;
  }

  auto flux_along(const SmallVector<dim, Pack> &direction) const
  {
    return
        [model = gas, direction, drift = dot(gas.flow, direction)](const Packs &q, const auto &fade)
    {
      const Primitive<dim, Pack> half = halved(model.primitive(q, fade[0]));
      return model.flux_between(half, half, direction, fade[0], drift);
    };
  }

  /// A force does work. A pressure rate adds gas with the velocity and entropy of that at the node.
  template <typename Coefficients>
  Packs source_effect(int field, const Packs &q, const Coefficients & /*fade*/) const
  {
    const Pack one = Pack{} + 1;
    const Primitive<dim, Pack> w = gas.primitive(q, one);
    Packs effect;
    effect[field] = one;
    Pack excess{};
    if (field < dim)
      effect[dim] = (gas.gamma - 1) * gas.inverse_c * w.velocity[field];
    else
    {
      excess = gas.density(w.excess, one) / gas.pressure_ratio(w.pressure, one);
      for (int d = 0; d < dim; ++d)
        effect[d] = gas.inverse_c * excess * w.velocity[d];
      effect[dim] += (gas.gamma - 1) / 2 * gas.inverse_c * dot(w.velocity, effect);
    }
    effect[dim + 1] = excess - effect[dim];
    return effect;
  }

  double level(const Fading & /*fade*/) const { return 1; }

  State from_wave(const AcousticState<dim> &wave, const Fading &fade) const
  {
    Primitive<dim> w{{}, wave[dim], gas.isentropic_excess(wave[dim], fade[0])};
    std::copy_n(wave.entries.begin(), dim, w.velocity.entries.begin());
    return gas.conserved(w, fade[0]);
  }

  AcousticState<dim> for_output(const State &q, const Fading &fade) const
  {
    const Primitive<dim> w = gas.primitive(q, fade[0]);
    AcousticState<dim> shown;
    for (int d = 0; d < dim; ++d)
      shown[d] = gas.flow[d] + w.velocity[d];
    shown[dim] = w.pressure;
    return shown;
  }

  /// What a condition imposes is the mean of the two states, so that the gradients take it too.
  State outside_state(const AcousticFace<dim> &face, const State &inside, const State &given,
                      const SmallVector<dim> &normal, const Fading &fade) const
  {
    if (face.condition == Condition::characteristic)
      return inside + face.penalty * (given - inside);
    Primitive<dim> w = gas.primitive(inside, fade[0]);
    if (face.condition == Condition::wall)
      w.velocity -= 2 * dot(gas.flow + w.velocity, normal) * normal;
    else if (face.condition == Condition::no_slip)
      w.velocity = -2. * gas.flow - w.velocity;
    else if (face.wave.prescribes_all(normal))
      return given;
    else
      prescribe(face, gas.primitive(given, fade[0]), normal, fade[0], w);
    return gas.conserved(w, fade[0]);
  }

  Gas<dim> gas;
  std::shared_ptr<StressVectors<dim>> stresses = std::make_shared<StressVectors<dim>>();
  /// The boundaries through which only backflow enters; see LayerPlan::outflows.
  std::shared_ptr<std::set<int>> outflows = std::make_shared<std::set<int>>();

private:
  /// Gas that enters has the entropy of that far away.
  void prescribe(const AcousticFace<dim> &face, const Primitive<dim> &given,
                 const SmallVector<dim> &normal, double fade, Primitive<dim> &w) const
  {
    const bool gives_velocity = face.wave.gives_velocity();
    const double outflow = dot(gas.flow + (gives_velocity ? given.velocity : w.velocity), normal);
    if (gives_velocity)
      w.velocity = 2. * given.velocity - w.velocity;
    else
    {
      double pressure = given.pressure;
      // These two take out the energy that backflow brings in.
      if (outflow < 0)
        w.velocity = dot(w.velocity, normal) * normal;
      if (outflow < 0 && outflows->count(face.index) != 0)
        pressure -= gas.inverse_c * outflow * dot(w.velocity, normal) / 2;
      w.excess += 2 * (pressure - w.pressure) * gas.density(w.excess, fade) /
                  gas.pressure_ratio(w.pressure, fade);
      w.pressure = 2 * pressure - w.pressure;
    }
    if (outflow < 0)
      w.excess = gas.isentropic_excess(w.pressure, fade);
  }
};
} // namespace anechoic::compressible
