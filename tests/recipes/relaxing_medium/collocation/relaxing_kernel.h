#pragma once

#include "../relaxing_medium.h"

#include "solvers/acoustic_face.h"
#include "solvers/collocation/layers/layer_term.h"

namespace anechoic::relaxing_medium
{
using collocation::Pack;

/// The fields are (u, v, P, M), and the coefficient is a.
struct Kernel : collocation::KernelShape<2, 4, 1>
{
  using State = SmallVector<4>;
  using Ratio = std::array<double, 1>;
  static constexpr bool is_linear = true;
  static constexpr bool couples_two_fields_at_rest = false;

  explicit Kernel(const Case &settings)
      : sound(small_waves_of<2>(settings)), rate(settings.own.get<Settings>().memory_rate),
        ratio(settings.own.get<Settings>().speed_ratio, settings.place("Medium/Speed ratio"))
  {
  }

  template <typename Number>
  static AcousticState<2, Number> sound_in(const SmallVector<4, Number> &q)
  {
    return {{q[0], q[1], q[2]}};
  }

  template <typename Number>
  static SmallVector<4, Number> with_memory(const AcousticState<2, Number> &q,
                                            const Number &memory = {})
  {
    return {{q[0], q[1], q[2], memory}};
  }

  collocation::GroupWork<2> make_work(const collocation::TermSetup<2> &setup) const;

  Ratio coefficients_at(const LocalMesh<2> &, const LocalCell<2> &, const SmallVector<2> &x) const
  {
    return {ratio.finite_value(x, 0)};
  }

  template <typename Weight>
  SmallVector<4, Pack> weigh_modes(const SmallVector<4, Pack> &q, const std::array<Pack, 1> &,
                                   const SmallVector<2, Pack> &normal, const Weight &weight) const
  {
    const Pack flow{};
    const Pack at_rest = weight(flow, flow);
    const PerAcousticMode<Pack> weights{weight(flow + 1, flow), at_rest, weight(flow - 1, flow)};
    return with_memory<Pack>(sound.weigh_modes(sound_in(q), normal, weights), at_rest * q[3]);
  }

  /// Only the time shift of a PML calls this, and at rest its direction is zero.
  auto flux_along(const SmallVector<2, Pack> &) const
  {
    return [](const auto &, const auto &) { return SmallVector<4, Pack>(); };
  }

  double level(const Ratio &a) const { return a[0] * a[0]; }
  State from_wave(const AcousticState<2> &wave, const Ratio &) const { return with_memory(wave); }
  AcousticState<2> for_output(const State &q, const Ratio &) const { return sound_in(q); }

  State outside_state(const AcousticFace<2> &face, const State &inside, const State &given,
                      const SmallVector<2> &normal, const Ratio &) const
  {
    return with_memory(face.outside_state(sound_in(inside), normal, sound_in(given)));
  }

  LinearAcoustics<2> sound;
  double rate;
  Expression ratio;
};
} // namespace anechoic::relaxing_medium
