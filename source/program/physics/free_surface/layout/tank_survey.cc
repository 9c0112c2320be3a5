#include "physics/free_surface/layout/tank_layout.h"

#include "input/expression.h"

#include <fmt/format.h>

namespace anechoic::wave_tank
{
namespace
{
TankSurvey sample_bed_and_surface(const TankPlan &plan, const Case &settings)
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
  for (int axis = 0; axis < plan.n_axes(); ++axis)
    spacing[axis] = (plan.upper[axis] - plan.lower[axis]) / n;
  TankSurvey result;
  for (int j = 0; j <= (is_flume ? 0 : n); ++j)
    for (int i = 0; i <= n; ++i)
    {
      const Site x{{plan.lower[0] + i * spacing[0], plan.lower[1] + j * spacing[1]}};
      const double depth = plan.still_depth(x);
      const double eta = elevation.finite_value(x, 0);
      result.shallowest = std::min(result.shallowest, depth);
      result.deepest = std::max(result.deepest, depth);
      result.amplitude = std::max(result.amplitude, std::abs(eta));
      for (int d = 0; d < static_cast<int>(velocity.size()); ++d)
        result.amplitude = std::max(
            result.amplitude, std::abs(velocity[d].finite_value(x, 0) - in_3d(plan.current)[d]) *
                                  std::sqrt(depth / water_of(settings).gravity));
      for (int axis = 0; axis < 2; ++axis)
        if ((axis == 0 ? i : j) > 0)
          result.steepest = std::max(
              result.steepest,
              std::abs(eta - elevation.finite_value(x - spacing[axis] * unit_vector<2>(axis), 0)) /
                  spacing[axis]);
    }
  return result;
}

/// The current enters and leaves with one speed, so the tank must be open and equally deep there.
void check_current(const TankPlan &plan, const Case &settings)
{
  const Place place = settings.place("Medium/Mean flow");
  for (int axis = 0; axis < plan.n_axes(); ++axis)
  {
    if (plan.current[axis] == 0)
      continue;
    std::array<double, 2> depths{};
    for (const int end : {0, 1})
    {
      const int index = plan.ends[2 * axis + end];
      refuse_if(index < 0 || !settings.boundaries[index].is_open(), place,
                fmt::format("the current runs into the wall at {}. Open both ends of the tank.",
                            face_names[2 * axis + end]));
      constexpr int n_samples = 100;
      for (int i = 0; i < n_samples; ++i)
      {
        Site x = plan.lower + ((i + 0.5) / n_samples) * (plan.upper - plan.lower);
        x[axis] = (end == 0 ? plan.lower : plan.upper)[axis];
        depths[end] += plan.still_depth(x) / n_samples;
      }
    }
    refuse_if(std::abs(depths[1] / depths[0] - 1) > 2e-3, place,
              fmt::format("a current needs the same depth where it enters and leaves, but the ends "
                          "are {:.4g} and {:.4g} deep. Lead the bed back to one depth.",
                          depths[0], depths[1]));
    const double speed = std::sqrt(water_of(settings).gravity * depths[0]);
    refuse_if(norm(plan.current) >= speed, place,
              fmt::format("the current is as fast as the longest waves, {:.3g}, or faster, and the "
                          "layers are for a slower one. Slow it, or use shallow water.",
                          speed));
  }
}

/// Of the wave that stands still in a current, by tanh(k h) / (k h) = U^2 / (g h).
double lee_wave_number(double speed, double depth, double gravity)
{
  double k = gravity / (speed * speed);
  for (int iteration = 0; iteration < 200; ++iteration)
    k = gravity / (speed * speed) * std::tanh(k * depth);
  return k;
}
} // namespace

TankSurvey survey_tank(TankPlan &plan, const Case &settings)
{
  const double gravity = water_of(settings).gravity;
  for (int axis = 0; axis < plan.n_axes(); ++axis)
    plan.current[axis] = settings.medium.mean_flow[axis];
  check_current(plan, settings);
  TankSurvey result = sample_bed_and_surface(plan, settings);
  const Site extent = plan.upper - plan.lower;
  const double longest = std::max(extent[0], extent[1]);
  double wave_number =
      std::max(M_PI / longest, result.amplitude > 0 ? result.steepest / result.amplitude : 0);
  plan.column = result.deepest;
  plan.has_level_bed = result.shallowest > (1 - 1e-6) * result.deepest;

  if (tank_of(settings).has_air())
  {
    const double top = plan.meshed && plan.meshed->holds_air
                           ? plan.meshed->top
                           : tank_of(settings).air_height.value_or(
                                 std::max(10 * result.deepest, longest) + 2 * result.amplitude);
    plan.initial_surface =
        std::make_shared<InitialSurface>(settings, plan.lower, plan.upper, result.deepest, top);
    const InitialSurface &surface = *plan.initial_surface;
    const bool has_level_set = !tank_of(settings).level_set.empty();
    if (has_level_set)
      result.amplitude = std::max({result.amplitude, surface.highest, -surface.lowest});
    plan.column += std::max(surface.highest, 0.);
    result.is_violent = (has_level_set && surface.is_violent) || result.steepest > 1 ||
                        result.amplitude > 0.4 * result.shallowest;
    // A splash needs cells that are nearly square.
    if (const int axis = plan.terraces.axis; result.is_violent && !plan.terraces.steps.empty())
      plan.lines[axis] = plan.terraces.graded_lines(plan.lower[axis], plan.upper[axis],
                                                    plan.cell_size[axis], false);
    // A front has no wavelength. The layers then serve the long waves that it sends out.
    if (result.is_violent || has_level_set)
      wave_number = std::max(M_PI / longest, M_PI / 4 / result.deepest);
  }

  if (const double speed = norm(plan.current); speed > 0 && !plan.has_level_bed)
  {
    // A bump lowers the surface as in hydraulics, and may leave waves of that size behind it.
    const double froude_squared = std::min(speed * speed / (gravity * result.deepest), 0.8);
    result.amplitude += 1.5 * (result.deepest - result.shallowest) * froude_squared /
                        (1 - froude_squared) * result.deepest / result.shallowest;
    const double lee = lee_wave_number(speed, result.deepest, gravity);
    if (lee * plan.fine_cell_size(plan.current[0] != 0 ? 0 : 1) < M_PI / 2)
      wave_number = std::max(wave_number, lee);
  }
  result.period = LinearWaterWave::with_wave_number(wave_number, result.deepest, gravity).period();
  return result;
}
} // namespace anechoic::wave_tank
