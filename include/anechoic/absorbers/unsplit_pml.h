#pragma once

#include <anechoic/absorbers/layer_surface.h>
#include <anechoic/equations/linear_acoustics.h>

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

/// The perfectly matched layer as an anisotropic medium at rest. It adds only pointwise terms, so
/// it suits cells of any shape, and box and radial layers alike.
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
    SmallVector<n_auxiliaries, Number> auxiliaries;
    for (int d = 0; d < dim; ++d)
    {
      Number scaled = dot(stretching.frame[d], q);
      for (int k = 0; k < dim - 1; ++k)
      {
        const auto [i, gain, decay] = velocity_filter(stretching.sigma, alpha, d, k);
        auxiliaries[i] = gain < 0 ? scaled / decay : Number{};
        scaled += gain * auxiliaries[i];
      }
    }
    return auxiliaries;
  }

  /// Returns the damping and the rates of the auxiliary fields at a point.
  template <typename Number>
  static Terms<Number> terms(const AcousticState<dim, Number> &q,
                             const SmallVector<n_auxiliaries, Number> &auxiliaries,
                             const Stretching<dim, Number> &stretching, double alpha)
  {
    const SmallVector<dim, Number> &sigma = stretching.sigma;
    Terms<Number> result;
    SmallVector<n_auxiliaries, Number> &rates = result.auxiliary_rates;

    // One factor S_d at a time is applied to dP/dt; the auxiliary holds what has been added.
    Number scaled = q[dim];
    for (int d = 0; d < dim; ++d)
    {
      rates[d] = scaled - alpha * auxiliaries[d];
      result.damping[dim] += sigma[d] * rates[d];
      scaled += sigma[d] * auxiliaries[d];
    }

    // Each velocity component gets the factor S_d / S_e in the same way, and in 3D then 1 / S_f.
    for (int d = 0; d < dim; ++d)
    {
      scaled = dot(stretching.frame[d], q);
      Number damping{};
      for (int k = 0; k < dim - 1; ++k)
      {
        const auto [i, gain, decay] = velocity_filter(sigma, alpha, d, k);
        rates[i] = scaled - decay * auxiliaries[i];
        damping += gain * rates[i];
        scaled += gain * auxiliaries[i];
      }
      for (int e = 0; e < dim; ++e)
        result.damping[e] += damping * stretching.frame[d][e];
    }
    return result;
  }

private:
  /// The factor 1 + gain / (s + decay).
  template <typename Number>
  struct Filter
  {
    int auxiliary;
    Number gain;
    Number decay;
  };

  template <typename Number>
  static Filter<Number> velocity_filter(const SmallVector<dim, Number> &sigma, double alpha, int d,
                                        int k)
  {
    const Number &other = sigma[(d + k + 1) % dim];
    return {dim + d * (dim - 1) + k, k == 0 ? sigma[d] - other : -other, alpha + other};
  }
};
} // namespace anechoic
