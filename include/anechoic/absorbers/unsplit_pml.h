#pragma once

#include <anechoic/absorbers/convex_pml.h>
#include <anechoic/absorbers/layer_surface.h>

#include <array>
#include <cmath>

namespace anechoic
{
/// The directions in which a PML stretches space at one point, and how strongly.
template <int dim, typename Number = double>
struct Stretching
{
  std::array<SmallVector<dim, Number>, dim> frame{}; ///< An orthonormal basis.
  SmallVector<dim, Number> sigma;                    ///< The damping rate along each vector.
};

/// Adds up the Stretching at one point from the flat or spherical layers that reach it. Each layer
/// stretches one direction of a common frame.
template <int dim>
class StretchingSum
{
public:
  /// Adds a layer with the damping @p rate along its unit @p normal, and the rate @p tangential
  /// across it, as LayerSurface::tangential_rate() gives it. Returns false if the normal is oblique
  /// to that of an earlier layer, in which case this form of the PML does not apply.
  [[nodiscard]] bool add(const SmallVector<dim> &normal, double rate, double tangential)
  {
    constexpr double tolerance = 1e-4;
    const auto cosine = [&](int d) { return std::abs(dot(normal, sum.frame[d])); };
    if (n_fixed == 0)
    {
      sum.frame = frame_from_normal(normal);
      n_fixed = 1;
    }
    if constexpr (dim == 3)
      if (n_fixed == 1 && cosine(0) < tolerance)
      {
        sum.frame[1] = normalized(normal - dot(normal, sum.frame[0]) * sum.frame[0]);
        sum.frame[2] = cross(sum.frame[0], sum.frame[1]);
        n_fixed = 2;
      }
    for (int d = 0; d < dim; ++d)
    {
      if (cosine(d) > tolerance && cosine(d) < 1 - tolerance)
        return false;
      sum.sigma[d] += cosine(d) > 0.5 ? rate : tangential;
    }
    return true;
  }

  const Stretching<dim> &value() const { return sum; }

private:
  Stretching<dim> sum{frame_from_normal(unit_vector<dim>(0)), {}};
  int n_fixed = 0; ///< How many directions of the frame the layers so far have settled.
};

/// The ConvexPml for a medium at rest, at points where the stretch has an orthonormal frame, as it
/// has in box and radial layers. It adds only pointwise terms, so it suits cells of any shape.
///
/// With the stretch factors S_d = 1 + sigma_d / (s + alpha) and their product J, the time
/// derivative of P is multiplied by J, and that of the velocity along e_d by S_d^2 / J.
template <int dim>
struct UnsplitPml
{
  static_assert(dim == 2 || dim == 3, "In one dimension use the split form.");

  /// The pressure has the first dim auxiliary fields, and each velocity component has dim - 1.
  static constexpr int n_auxiliaries = dim * dim;

  template <typename Number>
  struct Terms
  {
    AcousticState<dim, Number> damping; ///< Add this to the left side of the equations.
    SmallVector<n_auxiliaries, Number> auxiliary_rates;
  };

  /// Returns the auxiliary fields for the initial state @p q. They are zero unless q has a velocity
  /// in the layer; starting from zero would let that velocity grow by up to (sigma/alpha)^(dim-1).
  template <typename Number>
  static SmallVector<n_auxiliaries, Number>
  initial_auxiliaries(const AcousticState<dim, Number> &q,
                      const Stretching<dim, Number> &stretching, double alpha)
  {
    return listed(ConvexPml<dim>(alpha).initial_memory(q, gradient_of(stretching)));
  }

  /// Returns the damping and the rates of the auxiliary fields at a point.
  template <typename Number>
  static Terms<Number> terms(const AcousticState<dim, Number> &q,
                             const SmallVector<n_auxiliaries, Number> &auxiliaries,
                             const Stretching<dim, Number> &stretching, double alpha)
  {
    Memory<Number> memory;
    for_each_auxiliary(memory, [&](int i, Number &value) { value = auxiliaries[i]; });
    const auto general = ConvexPml<dim>(alpha).terms(q, memory, gradient_of(stretching));
    return {general.damping, listed(general.rates)};
  }

private:
  template <typename Number>
  using Memory = typename ConvexPml<dim>::template Auxiliaries<Number>;

  template <typename Number>
  static StretchGradient<dim, Number> gradient_of(const Stretching<dim, Number> &stretching)
  {
    StretchGradient<dim, Number> gradient;
    for (int d = 0; d < dim; ++d)
      for (int i = 0; i < dim; ++i)
        gradient[i] += (stretching.sigma[d] * stretching.frame[d][i]) * stretching.frame[d];
    return gradient;
  }

  template <typename AnyMemory, typename Visit>
  static void for_each_auxiliary(AnyMemory &memory, const Visit &visit)
  {
    for (int k = 0; k < dim - 1; ++k)
    {
      visit(k, memory.filters[k][dim]);
      for (int d = 0; d < dim; ++d)
        visit(dim + d * (dim - 1) + k, memory.filters[k][d]);
    }
    visit(dim - 1, memory.remainder);
  }

  template <typename AnyMemory>
  static auto listed(const AnyMemory &memory)
  {
    SmallVector<n_auxiliaries, decltype(AnyMemory::remainder)> list;
    for_each_auxiliary(memory, [&](int i, const auto &value) { list[i] = value; });
    return list;
  }
};
} // namespace anechoic
