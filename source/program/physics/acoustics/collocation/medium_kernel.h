#pragma once

#include "solvers/acoustic_face.h"
#include "solvers/collocation/layers/layer_term.h"

#include <anechoic/equations/moving_medium.h>

namespace anechoic::collocation
{
/// Sound in a medium that varies, or in a flow with the unsplit PML. The fields are the fluxes (m,
/// B) of a MovingMedium. The coefficients are 1 / rho, rho c^2 and U, in the units of the small
/// waves far away. KernelShape explains the members.
template <int dim>
struct MediumKernel : KernelShape<dim, dim + 1, dim + 2>
{
  using State = AcousticState<dim>;
  template <typename Number = double>
  using Local = std::array<Number, dim + 2>;
  static constexpr bool is_linear = true;
  static constexpr bool has_cellwise_coefficients = true;
  static constexpr bool stores_fluxes = true;

  explicit MediumKernel(const Case &settings) : far(small_waves_of<dim>(settings)) {}

  GroupWork<dim> make_work(const TermSetup<dim> &setup) const;
  std::vector<Local<>> coefficients_in(const LocalMesh<dim> &mesh, const LocalCell<dim> &cell,
                                       int degree) const;

  template <typename Number>
  static SmallVector<dim, Number> flow_of(const Local<Number> &a)
  {
    SmallVector<dim, Number> flow;
    std::copy(a.begin() + 2, a.end(), flow.entries.begin());
    return flow;
  }

  template <typename Number>
  static MovingMedium<dim, Number> medium_of(const Local<Number> &a)
  {
    return {a[0], a[1], flow_of(a)};
  }

  /// Along a normal, two waves of sound carry m.n and B, and all else stands still.
  template <typename Weight>
  AcousticState<dim, Pack> weigh_modes(const AcousticState<dim, Pack> &q, const Local<Pack> &a,
                                       const SmallVector<dim, Pack> &normal,
                                       const Weight &weight) const
  {
    const Pack speed = square_root(a[0] * a[1]);
    const Pack mach = dot(flow_of(a), normal) / speed;
    const Pack standing = weight(Pack{}, mach);
    AcousticState<dim, Pack> result = standing * q;
    for (const double sign : {1., -1.})
    {
      const Pack velocity = (dot(normal, q) + sign * q[dim] * speed / a[1]) / (2 + 2 * sign * mach);
      const Pack weighed = (weight(mach + sign, mach) - standing) * velocity;
      AcousticState<dim, Pack> wave;
      for (int d = 0; d < dim; ++d)
        wave[d] = weighed * normal[d] / a[0];
      wave[dim] = sign * weighed / speed;
      result += medium_of(a).fluxes(wave);
    }
    return result;
  }

  double level(const Local<> &a) const { return a[0] * a[1]; }
  double impedance(const Local<> &a) const { return std::sqrt(a[1] / a[0]); }

  State from_wave(const State &wave, const Local<> &a) const
  {
    return medium_of(a).from_velocity_and_pressure(wave);
  }
  State for_output(const State &q, const Local<> &a) const
  {
    return medium_of(a).velocity_and_pressure(q);
  }

  static Pack squares(const AcousticState<dim, Pack> &q, const Local<Pack> &a)
  {
    const AcousticState<dim, Pack> conserved = medium_of(a).conserved(q);
    const Pack compression = conserved[dim] * conserved[dim];
    return a[0] * (dot(conserved, conserved) - compression) + a[1] * compression;
  }

  State source_effect(int field, const Local<> &a) const
  {
    return from_wave((field < dim ? a[0] : 1) * unit_vector<dim + 1>(field), a);
  }

  /// A prescribed pressure or velocity is p or u itself, and not its flux.
  State outside_state(const AcousticFace<dim> &face, const State &inside, const State &given,
                      const SmallVector<dim> &normal, const Local<> &a) const
  {
    const double normal_flow = dot(flow_of(a), normal);
    if (face.condition != Condition::prescribed)
      return face.outside_state(inside, normal, given);
    if (face.wave.prescribes_all(normal) || normal_flow < -1e-3)
      return given;
    const State lacking = for_output(given - inside, a);
    State outside = inside;
    if (face.wave.gives_velocity())
      for (int d = 0; d < dim; ++d)
        outside[d] += 2 * dot(normal, lacking) * normal[d];
    else
      outside[dim] += 2 * (1 - normal_flow / std::sqrt(level(a))) * lacking[dim];
    return outside;
  }

  LinearAcoustics<dim> far;
};
} // namespace anechoic::collocation
