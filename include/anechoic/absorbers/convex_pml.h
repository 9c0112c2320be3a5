#pragma once

#include <anechoic/equations/moving_medium.h>

#include <algorithm>
#include <array>
#include <type_traits>
#include <vector>

namespace anechoic
{
/// The gradient G_ij = dF_i / dx_j of a PML's displacement F, row by row; see LayerStretch.
template <int dim, typename Number = double>
using StretchGradient = std::array<SmallVector<dim, Number>, dim>;

/// Returns a_1 and a_2 in the factor 1 + a_1 z + a_2 z^2 by which a PML stretches the area of a
/// wall with this unit @p normal. The layer's displacement must run along the wall.
template <int dim>
std::array<double, 2> area_stretch(const StretchGradient<dim> &gradient,
                                   const SmallVector<dim> &normal)
{
  const SmallMatrix<dim> frame = frame_from_normal(normal);
  SmallMatrix<3> along;
  for (int a = 1; a < dim; ++a)
    for (int b = 1; b < dim; ++b)
      for (int i = 0; i < dim; ++i)
        along[a][b] += frame[a][i] * dot(gradient[i], frame[b]);
  return {along[1][1] + along[2][2], along[1][1] * along[2][2] - along[1][2] * along[2][1]};
}

/// Stands for any medium at rest in ConvexPml, whose terms then do not depend on the medium.
struct MediumAtRest
{
  template <typename State>
  State fluxes(const State &conserved) const
  {
    return conserved;
  }

  template <typename State>
  State conserved(const State &fluxes) const
  {
    return fluxes;
  }
};

/// The perfectly matched layer for a MovingMedium behind any convex boundary. It adds only
/// pointwise terms to the equations of the fluxes (m, B), so it suits cells of any shape.
///
/// Space is stretched to x + z F(x), with z = 1 / (s + alpha), and time is shifted by the constant
/// vector beta = U / (c^2 - |U|^2). The layer is matched if F is continuous and the medium does not
/// change along F. In a flow with the Mach vector M, multiply F by I - M M^T. Layers gives F and
/// its gradient for any convex boundary. That gradient need not be symmetric, and must not be made
/// so.
///
/// In the layer, the first fields are not m but adj(I + z G) m. So the divergence and the faces
/// read the same fields everywhere, and need no auxiliary field in 1D and 2D.
template <int dim>
class ConvexPml
{
public:
  /// The layer remembers z (m, B), and in 3D also z^2 (m, B).
  static constexpr int n_filters = dim == 3 ? 2 : 1;

  /// The layer's own unknowns at a point; see initial_memory().
  template <typename Number>
  struct Auxiliaries
  {
    std::array<AcousticState<dim, Number>, n_filters> filters;
    Number remainder{}; ///< The terms in z^dim of the compression. It stays zero in 1D.
  };

  template <typename Number>
  struct Terms
  {
    AcousticState<dim, Number> damping; ///< Subtract this from the rates of the fields.
    Auxiliaries<Number> rates;
  };

  /// Takes alpha and beta.
  explicit ConvexPml(double frequency_shift, const SmallVector<dim> &time_shift = {})
      : alpha(frequency_shift), beta(time_shift)
  {
  }

  /// Returns the terms at a point. The @p medium is a MovingMedium or a MediumAtRest.
  template <typename Number, typename Medium = MediumAtRest>
  Terms<Number> terms(const AcousticState<dim, Number> &fields, const Auxiliaries<Number> &memory,
                      const StretchGradient<dim, Number> &gradient, const Medium &medium = {}) const
  {
    const Adjugate<Number> adjugate(gradient);
    Terms<Number> result;
    auto &rates = result.rates.filters;
    const AcousticState<dim, Number> stretched_part = adjugate.of(memory.filters);
    for (int k = 0; k < n_filters; ++k)
      rates[k] = (k == 0 ? fields - stretched_part : memory.filters[0]) - alpha * memory.filters[k];

    // The rates at which the stretch adds to the momentum and to the compression.
    const AcousticState<dim, Number> first = medium.conserved(rates[0]);
    AcousticState<dim, Number> added;
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < dim; ++j)
        added[j] += gradient[i][j] * first[i];
    added[dim] = adjugate.invariants[0] * first[dim];
    if constexpr (dim == 3)
      added[dim] += adjugate.invariants[1] * medium.conserved(rates[1])[dim];
    Number &last = result.rates.remainder;
    if constexpr (dim > 1)
      last = adjugate.invariants[dim - 1] * medium.conserved(memory.filters.back())[dim] -
             alpha * memory.remainder;

    if constexpr (!std::is_same_v<Medium, MediumAtRest>)
    {
      SmallVector<dim, Number> shift;
      for (int i = 0; i < dim; ++i)
        shift += beta[i] * gradient[i];
      for (int d = 0; d < dim; ++d)
        added[d] += shift[d] * rates[0][dim];
      added[dim] += dot(shift, rates[0]);
      if constexpr (dim == 3)
        added[dim] += dot(shift, adjugate.term(1, rates[1]));
      if constexpr (dim > 1)
        last += dot(shift, adjugate.term(dim - 1, memory.filters.back()));
    }
    added[dim] += last;
    result.damping = medium.fluxes(added) - adjugate.of(rates);
    return result;
  }

  /// Returns the auxiliaries for the initial @p fields. They are zero unless those have a velocity
  /// in the layer. From zero, a velocity along the layer would grow by up to (sigma / alpha)^(dim -
  /// 1), so that part of it starts with its steady filters.
  template <typename Number, typename Medium = MediumAtRest>
  Auxiliaries<Number> initial_memory(const AcousticState<dim, Number> &fields,
                                     const StretchGradient<dim, Number> &gradient,
                                     const Medium &medium = {}) const
  {
    Auxiliaries<Number> memory;
    if constexpr (dim > 1)
    {
      // Without a shift nothing would be steady.
      const Number trace = Adjugate<Number>(gradient).invariants[0];
      const Number shift = alpha + 1e-8 * trace > 0 ? alpha + 1e-8 * trace : Number{} + 1;
      StretchGradient<dim, Number> jacobian = gradient;
      for (int d = 0; d < dim; ++d)
        jacobian[d][d] += shift;
      const Number volume = Adjugate<Number>(jacobian).invariants[dim - 1];
      // After three rounds, no velocity can grow by more than 4 %.
      AcousticState<dim, Number> steady;
      for (int round = 0; round < 3; ++round)
        steady += part_that_grows(fields - steady, medium, jacobian,
                                  (dim == 3 ? shift : Number{} + 1) / volume);
      for (int d = 0; d < dim; ++d)
      {
        memory.filters.back()[d] = dot(jacobian[d], steady) / volume;
        if constexpr (dim == 3)
          memory.filters[0][d] = shift * memory.filters[1][d];
      }
      if (alpha > 0)
        memory.remainder = terms(fields, memory, gradient, medium).rates.remainder / alpha;
    }
    return memory;
  }

  /// Returns the fluxes (m, B) themselves, from the @p fields of the layer.
  template <typename Number>
  static AcousticState<dim, Number> unstretched(const AcousticState<dim, Number> &fields,
                                                const Auxiliaries<Number> &memory,
                                                const StretchGradient<dim, Number> &gradient)
  {
    return fields - Adjugate<Number>(gradient).of(memory.filters);
  }

  /// Returns what to add to upwind_change() on a face in the layer. In 3D the plain upwind flux
  /// grows, because two stretched tangents turn the phase of its penalty by more than a right
  /// angle. With this addition, the penalty is that of the stretched space. 1D and 2D need none.
  /// @param jump of the fields, outside minus inside
  /// @param filter_jumps the same for the filters
  /// @param velocity_penalty 0 is always stable. 1 reflects less, but needs a normal that is a
  /// principal direction of the stretch, and between two cells a medium at rest.
  template <typename Number>
  static FluxChange<Number>
  stretched_penalty(const AcousticState<dim, Number> &jump,
                    const std::array<AcousticState<dim, Number>, n_filters> &filter_jumps,
                    const StretchGradient<dim, Number> &gradient,
                    const SmallVector<dim, Number> &normal, const Admittances<Number> &admittance,
                    const Number &velocity_penalty)
  {
    StretchGradient<dim, Number> transposed;
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < dim; ++j)
        transposed[i][j] = gradient[j][i];
    const Adjugate<Number> adjugate(transposed);
    Number of_velocity{};
    Number of_pressure{};
    for (int k = 1; k < dim; ++k)
    {
      const SmallVector<dim, Number> area = adjugate.term(k, normal);
      of_velocity += dot(area, filter_jumps[k - 1]);
      of_pressure += dot(area, normal) * filter_jumps[k - 1][dim];
    }
    const Number share = 1 / (admittance.inside + admittance.outside);
    return {-admittance.inside * admittance.outside * share * of_pressure,
            share * (dot(normal, jump) - velocity_penalty * (dot(normal, jump) - of_velocity))};
  }

private:
  /// The coefficients of the powers of z in the adjugate and the determinant of I + z G.
  template <typename Number>
  struct Adjugate
  {
    explicit Adjugate(const StretchGradient<dim, Number> &gradient) : g(gradient)
    {
      for (int i = 0; i < dim; ++i)
      {
        invariants[0] += g[i][i];
        for (int j = 0; j < i; ++j)
          invariants[std::min(1, dim - 1)] += g[i][i] * g[j][j] - g[i][j] * g[j][i];
      }
      if constexpr (dim == 3)
        invariants[2] = dot(g[0], cross(g[1], g[2]));
    }

    /// The coefficient of z^k, times the first dim entries of @p v.
    template <int size>
    SmallVector<dim, Number> term(int k, const SmallVector<size, Number> &v) const
    {
      SmallVector<dim, Number> product;
      for (int d = 0; d < dim; ++d)
        product[d] = v[d];
      for (int order = 0; order < k; ++order)
      {
        const SmallVector<dim, Number> before = product;
        for (int d = 0; d < dim; ++d)
          product[d] = invariants[order] * v[d] - dot(g[d], before);
      }
      return product;
    }

    /// What the adjugate adds to the velocity whose filters these are.
    AcousticState<dim, Number>
    of(const std::array<AcousticState<dim, Number>, n_filters> &filters) const
    {
      AcousticState<dim, Number> sum;
      for (int k = 1; k < dim; ++k)
      {
        const SmallVector<dim, Number> part = term(k, filters[k - 1]);
        for (int d = 0; d < dim; ++d)
          sum[d] += part[d];
      }
      return sum;
    }

    const StretchGradient<dim, Number> &g;
    SmallVector<dim, Number> invariants; ///< The trace first, and the determinant last.
  };

  /// A vortex with the velocity v stands still if its B is zero. It has the momentum N v with empty
  /// filters, and T v with steady ones, where T = scale J^T N J. A momentum w that starts with
  /// empty filters thus ends as the velocity T^-1 w. This returns (N + T)^-1 w, by elimination.
  template <typename Number, typename Medium>
  static AcousticState<dim, Number>
  part_that_grows(const AcousticState<dim, Number> &fields, const Medium &medium,
                  const StretchGradient<dim, Number> &jacobian, const Number &scale)
  {
    StretchGradient<dim, Number> matrix;
    AcousticState<dim, Number> part;
    for (int i = 0; i < dim; ++i)
    {
      part[i] = medium.conserved(fields)[i];
      AcousticState<dim, Number> along_axis;
      along_axis[i] += 1;
      AcousticState<dim, Number> stretched;
      for (int d = 0; d < dim; ++d)
        stretched[d] = scale * jacobian[d][i];
      for (int d = 0; d < dim; ++d)
      {
        matrix[i][d] += medium.conserved(along_axis)[d];
        matrix[i] += medium.conserved(stretched)[d] * jacobian[d];
      }
    }
    for (int pivot = 0; pivot < dim; ++pivot)
      for (int i = 0; i < dim; ++i)
        if (i != pivot)
        {
          const Number factor = matrix[i][pivot] / matrix[pivot][pivot];
          matrix[i] -= factor * matrix[pivot];
          part[i] -= factor * part[pivot];
        }
    for (int i = 0; i < dim; ++i)
      part[i] /= matrix[i][i];
    return part;
  }

  double alpha;
  SmallVector<dim> beta;
};

/// The constants of a ConvexPml in a flow that varies along the boundary, as in a boundary layer or
/// a jet. A constant time shift changes no reflection, but a poor one lets the layer grow.
template <int dim>
class FlowAtLayer
{
public:
  /// Adds a point of the boundary, with the area that it stands for times its unit normal.
  void add(const SmallVector<dim> &area_normal, const SmallVector<dim> &flow, double sound_speed)
  {
    samples.push_back({area_normal, (1 / sound_speed) * flow, sound_speed});
  }

  /// Returns the mean Mach vector M over the faces that the flow crosses.
  SmallVector<dim> mach() const;

  /// Returns beta. It estimates where the group velocity along the flow vanishes, but amplifies no
  /// wave in the layer by more than exp(4). That cap is fitted to boundary layers up to Mach 0.9.
  /// @param largest_displacement the strength of the layers times their sound speed
  SmallVector<dim> time_shift(double largest_displacement) const;

private:
  struct Sample
  {
    SmallVector<dim> area_normal;
    SmallVector<dim> mach;
    double sound_speed;
  };

  std::vector<double> weights() const;

  std::vector<Sample> samples;
};
} // namespace anechoic
