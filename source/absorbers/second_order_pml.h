#pragma once

#include <anechoic/absorbers/stretch.h>

#include <array>

/// @file
/// The PML of the second-order wave equation at one point. With the Jacobian L = I + z G of the
/// stretch, the equation becomes det(L) (m u_tt + r u) - div(k adj(L) L^-T grad u) = 0. Each z is a
/// filter with a memory, stepped by the theta rule. So a scheme sees the same stretch in both
/// terms, and the layer is matched in discrete time too.

namespace anechoic
{
/// The filter z = 1 / (s + alpha) in one step. Its memory is its output at the step's start.
struct ThetaFilter
{
  ThetaFilter(double length, double weight, double frequency_shift)
      : theta(weight), alpha(frequency_shift), gamma(1 / (theta * length)),
        gain(1 / (gamma + alpha))
  {
  }

  template <typename Value>
  Value output(const Value &input, const Value &memory) const
  {
    return gain * (input + gamma * memory);
  }

  template <typename Value>
  Value new_memory(const Value &output, const Value &memory) const
  {
    return (output - (1 - theta) * memory) / theta;
  }

  double theta;
  double alpha;
  double gamma;
  double gain;
};

/// (det(L) - 1) (u_tt + reaction u), from the displacement and the velocity.
template <int dim>
struct StretchedInertia
{
  using Memory = std::array<double, dim>;

  StretchedInertia(const LayerStretch<dim> &stretch, double weight, double reaction_over_mass)
      : reaction(reaction_over_mass)
  {
    for (int m = 0; m < dim; ++m)
      factors[m] = weight * stretch.determinant_term(m + 1);
  }

  /// Moves the @p memory to the end of the step.
  double apply(const ThetaFilter &filter, double displacement, double velocity,
               Memory &memory) const
  {
    // z (u_tt + reaction u) = u_t + z (reaction u - alpha u_t), and each further z filters that.
    double input = reaction * displacement - filter.alpha * velocity;
    double sum = 0;
    for (int m = 0; m < dim; ++m)
    {
      const double filtered = filter.output(input, memory[m]);
      memory[m] = filter.new_memory(filtered, memory[m]);
      input = m == 0 ? velocity + filtered : filtered;
      sum += factors[m] * input;
    }
    return sum;
  }

  std::array<double, dim> factors;
  double reaction;
};

/// Sommerfeld's condition on a face with the normal n: (n . adj(L) n) u_t.
template <int dim>
struct StretchedFriction
{
  using Memory = std::array<double, dim - 1>;

  /// Moves the @p memory to the end of the step.
  double apply(const ThetaFilter &filter, double velocity, Memory &memory) const
  {
    double sum = factors[0] * velocity;
    for (int m = 1; m < dim; ++m)
    {
      velocity = filter.output(velocity, memory[m - 1]);
      memory[m - 1] = filter.new_memory(velocity, memory[m - 1]);
      sum += factors[m] * velocity;
    }
    return sum;
  }

  std::array<double, dim> factors{};
};

/// (adj(L) L^-T - I) grad u.
template <int dim>
struct StretchedFlux
{
  using Vector = dealii::Tensor<1, dim>;
  using Memory = std::array<Vector, (dim == 3 ? 2 : 1)>;

  explicit StretchedFlux(const LayerStretch<dim> &stretch)
      : transposed(transpose(stretch.gradient)), linear(stretch.adjugate_term(1)),
        quadratic(stretch.adjugate_term(2))
  {
  }

  /// Moves the @p memory to the end of the step.
  Vector apply(const ThetaFilter &filter, const Vector &gradient, Memory &memory) const
  {
    dealii::Tensor<2, dim> stretch = filter.gain * transposed;
    for (int d = 0; d < dim; ++d)
      stretch[d][d] += 1;
    const Vector stretched =
        invert(stretch) * (gradient - transposed * filter.output(Vector(), memory[0]));
    const Vector once = filter.output(stretched, memory[0]);
    memory[0] = filter.new_memory(once, memory[0]);
    Vector flux = stretched - gradient + linear * once;
    if constexpr (dim == 3)
    {
      const Vector twice = filter.output(once, memory[1]);
      memory[1] = filter.new_memory(twice, memory[1]);
      flux += quadratic * twice;
    }
    return flux;
  }

  dealii::Tensor<2, dim> transposed;
  dealii::Tensor<2, dim> linear;
  dealii::Tensor<2, dim> quadratic;
};
} // namespace anechoic
