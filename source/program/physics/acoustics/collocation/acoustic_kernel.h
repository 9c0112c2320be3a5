#pragma once

#include "solvers/acoustic_face.h"
#include "solvers/collocation/layers/layer_term.h"

#include <anechoic/absorbers/split_pml.h>

namespace anechoic::collocation
{
/// Linear acoustics in a uniform medium, for the fields (u, P). KernelShape explains the members.
template <int dim>
struct AcousticKernel : KernelShape<dim, dim + 1, 0>
{
  using State = AcousticState<dim>;
  using None = std::array<double, 0>;
  static constexpr bool is_linear = true;
  static constexpr bool couples_two_fields_at_rest = true;

  explicit AcousticKernel(const Case &settings) : equations(small_waves_of<dim>(settings)) {}

  GroupWork<dim> make_work(const TermSetup<dim> &setup) const;

  template <typename Weight>
  AcousticState<dim, Pack>
  weigh_modes(const AcousticState<dim, Pack> &q, const std::array<Pack, 0> &,
              const SmallVector<dim, Pack> &normal, const Weight &weight) const
  {
    const double scale = 1 / equations.sound_speed();
    const Pack mach = scale * dot(equations.mean_flow(), normal);
    return equations.apply_function(q, normal,
                                    [&](const Pack &speed) { return weight(scale * speed, mach); });
  }

  auto flux_along(const SmallVector<dim, Pack> &direction) const
  {
    return [medium = equations, direction](const auto &q, const auto &)
    { return medium.flux(q, direction); };
  }

  double level(const None &) const { return 1; }
  State from_wave(const State &wave, const None &) const { return wave; }
  State for_output(const State &q, const None &) const { return q; }

  State outside_state(const AcousticFace<dim> &face, const State &inside, const State &given,
                      const SmallVector<dim> &normal, const None &) const
  {
    return face.outside_state(inside, normal, given);
  }

  LinearAcoustics<dim> equations;
};
} // namespace anechoic::collocation
