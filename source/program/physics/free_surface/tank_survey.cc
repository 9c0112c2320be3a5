#include "physics/free_surface/tank_layout.h"

#include "input/expression.h"

#include <anechoic/equations/water_waves.h>

namespace anechoic::wave_tank
{
TankSurvey survey_tank(const TankPlan &plan, const Case &settings)
{
  const FieldExpressions &initial = settings.initial_state;
  const Expression elevation(initial.own_scalar.empty() ? "0" : initial.own_scalar,
                             settings.place("Initial state/Elevation"));
  std::vector<Expression> velocity;
  for (const std::string &component : initial.velocity)
    velocity.emplace_back(component, settings.place("Initial state/Velocity"));

  const bool is_flume = plan.lines.size() == 1;
  const int n = is_flume ? 4000 : 200;
  Site spacing;
  double longest = 0;
  for (std::size_t axis = 0; axis < plan.lines.size(); ++axis)
  {
    spacing.entries[axis] = (plan.lines[axis].back() - plan.lines[axis].front()) / n;
    longest = std::max(longest, n * spacing.entries[axis]);
  }
  TankSurvey result;
  for (int j = 0; j <= (is_flume ? 0 : n); ++j)
    for (int i = 0; i <= n; ++i)
    {
      const Site x{
          {plan.lines[0][0] + i * spacing[0], is_flume ? 0 : plan.lines[1][0] + j * spacing[1]}};
      const double depth = plan.still_depth(x);
      const double eta = elevation.finite_value(x, 0);
      result.shallowest = std::min(result.shallowest, depth);
      result.deepest = std::max(result.deepest, depth);
      result.amplitude = std::max(result.amplitude, std::abs(eta));
      for (const Expression &component : velocity)
        result.amplitude =
            std::max(result.amplitude, std::abs(component.finite_value(x, 0)) *
                                           std::sqrt(depth / water_of(settings).gravity));
      for (int axis = 0; axis < 2; ++axis)
        if ((axis == 0 ? i : j) > 0)
          result.steepest = std::max(
              result.steepest,
              std::abs(eta - elevation.finite_value(x - spacing[axis] * unit_vector<2>(axis), 0)) /
                  spacing[axis]);
    }
  const double wave_number =
      std::max(M_PI / longest, result.amplitude > 0 ? result.steepest / result.amplitude : 0);
  result.period =
      LinearWaterWave::with_wave_number(wave_number, result.deepest, water_of(settings).gravity)
          .period();
  return result;
}
} // namespace anechoic::wave_tank
