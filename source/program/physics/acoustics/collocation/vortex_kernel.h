#pragma once

#include "solvers/acoustic_face.h"
#include "solvers/collocation/layers/flux_rates.h"

namespace anechoic::collocation
{
/// Sound and vortices in a uniform flow, with the unsplit PML. It has two systems of dim + 1
/// fields.
///
/// The first holds the fluxes (m, B) of a MovingMedium, but starts with (u, P) as their values.
/// Then B is the true P for any vorticity, and the vortices rest silently in m, which is not the
/// velocity.
///
/// In the region, the second holds the velocity, which the flow carries and the gradient of P
/// drives. In the layers upstream it holds the fluxes of the sound alone. Those follow the first
/// system's pressure, and give the velocity that flows in. It is zero in the other layers.
template <int dim>
struct VortexKernel : KernelShape<dim, 2 * (dim + 1), 0>
{
  using State = SmallVector<2 * (dim + 1)>;
  using Wave = AcousticState<dim>;
  using None = std::array<double, 0>;
  static constexpr bool is_linear = true;
  static constexpr bool stores_fluxes = true;
  static constexpr bool may_convert_at_entrance = true;

  explicit VortexKernel(const Case &settings)
      : medium(unit_medium<double>(small_waves_of<dim>(settings)))
  {
  }

  GroupWork<dim> make_work(const TermSetup<dim> &setup) const;

  static Wave system(const State &q, int number)
  {
    Wave part;
    std::copy_n(q.entries.begin() + number * (dim + 1), dim + 1, part.entries.begin());
    return part;
  }

  static State joined(const Wave &first, const Wave &second)
  {
    State q;
    std::copy_n(first.entries.begin(), dim + 1, q.entries.begin());
    std::copy_n(second.entries.begin(), dim + 1, q.entries.begin() + dim + 1);
    return q;
  }

  double level(const None &) const { return 1; }
  double impedance(const None &) const { return 1; }

  State from_wave(const Wave &wave, const None &) const
  {
    State q = joined(wave, wave);
    q.entries.back() = 0;
    return q;
  }

  Wave for_output(const State &q, const None &) const
  {
    Wave wave = system(q, 1);
    wave[dim] = q[dim];
    return wave;
  }

  static Pack squares(const SmallVector<2 * (dim + 1), Pack> &q, const std::array<Pack, 0> &)
  {
    Pack sum{};
    for (int field = dim; field <= 2 * dim; ++field)
      sum += q[field] * q[field];
    return sum;
  }

  State source_effect(int field, const None &none) const
  {
    return from_wave(unit_vector<dim + 1>(field), none);
  }

  bool converts_at_entrance(const LayerPlan<dim> &) const { return true; }
  State into_layer(const State &q, const None &) const { return joined(system(q, 0), {}); }
  State outside_layer(const State &q, const None &) const { return q; }
  State into_region(const State &q, const None &) const
  {
    return joined(system(q, 0), medium.velocity_and_pressure(system(q, 1)));
  }

  State outside_state(const AcousticFace<dim> &face, const State &inside, const State &given,
                      const SmallVector<dim> &normal, const None &) const
  {
    return joined(face.outside_state(system(inside, 0), normal, system(given, 0)),
                  face.outside_state(system(inside, 1), normal, system(given, 1)));
  }

  State layer_outside_state(const AcousticFace<dim> &face, const State &inside,
                            const SmallVector<dim> &normal) const
  {
    return outside_state(face, inside, {}, normal, {});
  }

  MovingMedium<dim> medium;
};

/// Adds the rate of the velocity in the region. It must precede FluxRates.
template <int dim>
std::unique_ptr<LayerTerm<dim>> make_carried_velocity(const TermSetup<dim> &setup);

/// Drives the second system in the layers upstream.
template <int dim>
std::unique_ptr<LayerTerm<dim>> make_upstream_faces(const TermSetup<dim> &setup);
} // namespace anechoic::collocation
