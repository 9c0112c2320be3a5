#pragma once

#include "input/case.h"
#include "input/expression.h"

#include <optional>
#include <vector>

namespace anechoic
{
/// The acoustic state that a pair of expressions describes; zero where one is not given.
template <int dim>
class FieldFunction
{
public:
  FieldFunction(const FieldExpressions &expressions, const LinearAcoustics<dim> &acoustics,
                const Place &pressure_place, const Place &velocity_place)
      : equations(acoustics)
  {
    if (!expressions.scalar().empty())
      pressure.emplace(expressions.scalar(), pressure_place);
    for (const std::string &component : expressions.velocity)
      velocity.emplace_back(component, velocity_place);
  }

  AcousticState<dim> operator()(const SmallVector<dim> &x, double time) const
  {
    return evaluate([&](const Expression &expression) { return expression(x, time); });
  }

  bool has_velocity() const { return !velocity.empty(); }

  /// At time 0; an input error if it is not finite.
  AcousticState<dim> initial_value(const SmallVector<dim> &x) const
  {
    return evaluate([&](const Expression &expression) { return expression.finite_value(x, 0); });
  }

private:
  template <typename Evaluate>
  AcousticState<dim> evaluate(const Evaluate &value_of) const
  {
    SmallVector<dim> u;
    for (int d = 0; d < static_cast<int>(velocity.size()); ++d)
      u[d] = value_of(velocity[d]);
    return equations.state(u, pressure ? value_of(*pressure) : 0.);
  }

  LinearAcoustics<dim> equations;
  std::optional<Expression> pressure;
  std::vector<Expression> velocity;
};

template <int dim>
FieldFunction<dim> initial_state_of(const Case &settings)
{
  return {settings.initial_state, small_waves_of<dim>(settings),
          settings.place(settings.initial_scalar_path()), settings.place("Initial state/Velocity")};
}
} // namespace anechoic
