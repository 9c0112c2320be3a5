#pragma once

#include "solvers/field_function.h"
#include "solvers/tone_field.h"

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
  /// @param level, impedance as in MediumAtFace
  AcousticState<dim> operator()(const SmallVector<dim> &x, const SmallVector<dim> &normal,
                                double depth, double time, double level = 1,
                                double impedance = 1) const;

  /// If the wave is made of tones, a solver may tabulate these, and pass the sums to scaled().
  const std::optional<ToneField<dim>> &tones() const { return tone_field; }

  /// Turns the state of a ToneField into the deviation from the mean flow.
  AcousticState<dim> scaled(AcousticState<dim> wave, double level, double impedance) const;

  bool gives_velocity() const { return velocity_given; }

  /// Whether a prescribed face imposes all waves that enter, and not one field.
  bool prescribes_all(const SmallVector<dim> &normal) const;

private:
  /// Of a wave with a direction, or one by expressions, with its images in the first mirrors.
  AcousticState<dim> with_images(const SmallVector<dim> &x, double time,
                                 std::size_t n_mirrors) const;

  const Equation *equation;
  LinearAcoustics<dim> equations;
  bool velocity_is_total;
  FieldFunction<dim> fields;
  /// Those fields again, by the fastest way.
  std::function<AcousticState<dim>(const SmallVector<dim> &, double)> values;
  std::function<double(double)> signal;
  bool pressure_given;
  bool velocity_given;
  Place origin;
  Surroundings outside;
  std::optional<SmallVector<dim>> direction;
  std::optional<ToneField<dim>> tone_field;
};
} // namespace anechoic
