#pragma once

#include "physics/shallow_water/water_model.h"

/// @file
/// The states outside the boundary of shallow water. All states here are conserved ones.

namespace anechoic::collocation
{
/// The water at a face, by its Riemann invariants.
template <int dim>
class WaterAtFace
{
public:
  WaterAtFace(const ShallowWater<dim> &equations, const SmallVector<dim> &outward,
              double still_depth)
      : water(equations), normal(outward), still(still_depth), current(dot(water.current, normal))
  {
  }

  /// What leaves comes from inside, and what enters from the state far away.
  AcousticState<dim> open(const AcousticState<dim> &inside, const AcousticState<dim> &far) const
  {
    // Beyond the critical speed the numerical flux decides: it lets a bore leave, and a high
    // tailwater push a jump in.
    if (is_supercritical(inside) || outflow(far) <= -celerity(far))
      return far;
    const double entering = outflow(far) - 2 * celerity(far);
    const double speed = (leaving(inside) + entering) / 2;
    return state(speed, (leaving(inside) - entering) / 4, speed > 0 ? inside : far);
  }

  /// Multiplies the jump to the state @p outside. While that jump is large, as in a bore, the
  /// factor stays nearer to 1, so that the state outside is wet and no faster than the time step
  /// allows.
  AcousticState<dim> with_penalty(double penalty, const AcousticState<dim> &inside,
                                  const AcousticState<dim> &outside) const
  {
    if (penalty == 1)
      return outside;
    const AcousticState<dim> jump = outside - inside;
    const double largest = 0.1 * water.depth(inside, still) * std::min(water.c, celerity(inside));
    return inside + std::min(penalty, std::max(1., largest / norm(jump))) * jump;
  }

  AcousticState<dim> wall(const AcousticState<dim> &inside) const
  {
    return with_outflow(inside, -outflow(inside));
  }

  /// Imposes the elevation of @p given.
  AcousticState<dim> level(const AcousticState<dim> &inside, const AcousticState<dim> &given) const
  {
    const double speed = leaving(inside) - 2 * celerity(given);
    return state(speed, celerity(given), speed > 0 ? inside : given);
  }

  /// Imposes its velocity.
  AcousticState<dim> piston(const AcousticState<dim> &inside, const AcousticState<dim> &given) const
  {
    return state(outflow(given), (leaving(inside) - outflow(given)) / 2,
                 outflow(given) > 0 ? inside : given);
  }

  /// Imposes this discharge along the normal, over the reference depth. Water enters along the
  /// normal, and no more can leave than flows at the critical depth.
  AcousticState<dim> discharge(const AcousticState<dim> &inside, double outward) const
  {
    // The celerity a solves outward c^2 / a^2 + 2 a = leaving.
    const double load = outward * water.c * water.c;
    const double critical = std::cbrt(std::abs(load));
    if (outward > 0 && leaving(inside) <= 3 * critical)
      return state(leaving(inside) / 3, leaving(inside) / 3, inside);
    double a = std::max(leaving(inside) / 2, 0.) + (outward < 0 ? critical : 0);
    for (int step = 0; step < 30; ++step)
    {
      const double change =
          (a * a * (2 * a - leaving(inside)) + load) / (a * (6 * a - 2 * leaving(inside)));
      a -= change;
      if (std::abs(change) < 1e-14 * a)
        break;
    }
    // An inflow beyond the critical speed would need its depth too.
    a = std::max(a, critical);
    return state(load / (a * a), a, outward > 0 ? inside : along_normal(0, inside[dim]));
  }

  /// The water with this P that flows along the normal at the @p speed.
  AcousticState<dim> along_normal(double speed, double scalar) const
  {
    AcousticState<dim> deviation;
    for (int d = 0; d < dim; ++d)
      deviation[d] = speed * normal[d] - water.current[d];
    deviation[dim] = scalar;
    return water.conserved(deviation, still);
  }

  double outflow(const AcousticState<dim> &q) const
  {
    return current + dot(normal, q) / water.depth(q, still);
  }

  /// Whether the water leaves faster than its waves.
  bool is_supercritical(const AcousticState<dim> &q) const { return outflow(q) >= celerity(q); }

private:
  double celerity(const AcousticState<dim> &q) const
  {
    return water.c * std::sqrt(water.depth(q, still));
  }
  double leaving(const AcousticState<dim> &q) const { return outflow(q) + 2 * celerity(q); }

  AcousticState<dim> with_outflow(AcousticState<dim> q, double speed) const
  {
    const double change = water.depth(q, still) * (speed - outflow(q));
    for (int d = 0; d < dim; ++d)
      q[d] += change * normal[d];
    return q;
  }

  /// The velocity along the face is that of @p upstream.
  AcousticState<dim> state(double speed, double wave_speed,
                           const AcousticState<dim> &upstream) const
  {
    const double at_rest = water.c * std::sqrt(still);
    const double wet = std::max(wave_speed, 1e-3 * at_rest);
    AcousticState<dim> deviation = water.deviation(upstream, still);
    deviation[dim] = (wet - at_rest) * (wet + at_rest) * water.inverse_c;
    return with_outflow(water.conserved(deviation, still), speed);
  }

  const ShallowWater<dim> &water;
  SmallVector<dim> normal;
  double still;
  double current;
};
} // namespace anechoic::collocation
