#pragma once

#include "solvers/field_function.h"
#include "solvers/shallow_water.h"

#include <functional>

namespace anechoic
{
/// The wave that a boundary lets in, however the case gives it.
template <int dim>
class IncomingWave
{
public:
  IncomingWave(const BoundarySettings &boundary, const Case &settings);

  const Place &place() const { return origin; }

  /// Throws an input error if the wave is not finite at @p x at the start.
  void check_at(const SmallVector<dim> &x) const { fields.initial_value(x); }

  /// The deviation from the mean flow. A field that is not given is that of a plane wave entering
  /// against @p normal.
  /// @param depth how far @p x lies outside the surface that a tone or a record belongs to
  /// @param still_depth of water at @p x, over the reference depth
  AcousticState<dim> operator()(const SmallVector<dim> &x, const SmallVector<dim> &normal,
                                double depth, double time, double still_depth = 1) const;

  bool gives_velocity() const { return velocity_given; }

  /// Whether a prescribed face imposes all waves that enter, and not one field.
  bool prescribes_all(const SmallVector<dim> &normal) const;

private:
  /// The size of the velocity over P in a plane wave that enters, and that wave's speed.
  std::pair<double, double> admittance_and_speed(const SmallVector<dim> &normal,
                                                 double still_depth) const;

  LinearAcoustics<dim> equations;
  std::optional<ShallowWater<dim>> water;
  bool is_flow;
  bool velocity_is_total;
  FieldFunction<dim> fields;
  std::function<double(double)> signal;
  bool pressure_given;
  bool velocity_given;
  Place origin;
};
} // namespace anechoic
