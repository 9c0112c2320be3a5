#pragma once

#include <anechoic/equations/hyperbolic_system.h>

#include <deal.II/base/tensor.h>
#include <deal.II/base/vectorization.h>

#include <array>
#include <functional>
#include <type_traits>
#include <vector>

namespace anechoic
{
namespace internal
{
template <typename Result, typename State>
typename std::decay_t<State>::value_type number_of(const std::function<Result(State)> &);

/// The number type that a flux function takes. For a generic function, it is the SIMD type.
template <typename Flux, typename = void>
struct FluxNumber
{
  using type = dealii::VectorizedArray<double>;
};

template <typename Flux>
struct FluxNumber<Flux, std::void_t<decltype(std::function(std::declval<Flux>()))>>
{
  using type = decltype(number_of(std::function(std::declval<Flux>())));
};
} // namespace internal

/// A conservation law dw/dt + div F(w) = 0, defined by its flux function and its uniform far-field
/// state. The flux may be linear or nonlinear. ExplicitLayer and ImplicitLayer take such an object.
template <int dim>
class ConservationLaw
{
public:
  using Lanes = dealii::VectorizedArray<double>;

  /// The function @p flux takes the state as a Tensor<1, n, Number> or a std::array<Number, n>. It
  /// returns any object whose entry [c][d] is the flux of component c along axis d. Number may be
  /// double or VectorizedArray<double>. A generic lambda is called with a Tensor of
  /// VectorizedArray<double>.
  template <typename Flux, int n>
  ConservationLaw(const Flux &flux, const dealii::Tensor<1, n> &far_state)
      : evaluate(wrap<n>(std::decay_t<Flux>(flux))), far(n)
  {
    for (int c = 0; c < n; ++c)
      far[c] = far_state[c];
  }

  /// Takes the far-field state as a std::array instead of a Tensor.
  template <typename Flux, std::size_t n>
  ConservationLaw(const Flux &flux, const std::array<double, n> &far_state)
      : evaluate(wrap<static_cast<int>(n)>(std::decay_t<Flux>(flux))),
        far(far_state.begin(), far_state.end())
  {
  }

  unsigned int n_components() const { return far.size(); }
  const std::vector<double> &far_state() const { return far; }

  /// Returns the system linearised about the far-field state by finite differences, in the form
  /// that design_layer() takes. Throws std::invalid_argument if the flux is not finite or the
  /// system is not hyperbolic at that state.
  HyperbolicSystem<dim> linearized() const;

  /// Returns the flux of one @p state. Entry dim * c + d is the flux of component c along axis d.
  std::vector<double> flux_at(const std::vector<double> &state) const;

  /// Evaluates the flux at `n_points` states. In both arrays the index of the point runs fastest,
  /// followed by that of the component. In `fluxes` the axis runs slowest.
  std::function<void(const Lanes *states, std::size_t n_points, Lanes *fluxes)> evaluate;

private:
  template <int n, typename Flux>
  static auto wrap(Flux flux)
  {
    return [flux](const Lanes *states, std::size_t n_points, Lanes *fluxes)
    {
      using Number = typename internal::FluxNumber<Flux>::type;
      constexpr bool is_scalar = std::is_arithmetic_v<Number>;
      const auto part = [](auto &lanes, [[maybe_unused]] unsigned int lane) -> auto &
      {
        if constexpr (is_scalar)
          return lanes[lane];
        else
          return lanes;
      };
      for (std::size_t p = 0; p < n_points; ++p)
        for (unsigned int lane = 0; lane < (is_scalar ? Lanes::size() : 1); ++lane)
        {
          std::conditional_t<std::is_invocable_v<const Flux &, dealii::Tensor<1, n, Number> &>,
                             dealii::Tensor<1, n, Number>, std::array<Number, n>>
              state;
          for (int c = 0; c < n; ++c)
            state[c] = part(states[c * n_points + p], lane);
          const auto result = flux(state);
          for (int d = 0; d < dim; ++d)
            for (int c = 0; c < n; ++c)
              part(fluxes[(d * n + c) * n_points + p], lane) = result[c][d];
        }
    };
  }

  std::vector<double> far;
};
} // namespace anechoic
