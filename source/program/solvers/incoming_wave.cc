#include "solvers/incoming_wave.h"

#include "input/flow_direction.h"
#include "input/formula_terms.h"
#include "input/incoming_record.h"
#include "input/tone_formula.h"
#include "support/in_3d.h"

#include <anechoic/absorbers/conditions.h>

namespace anechoic
{
namespace
{
Place place_of_wave(const BoundarySettings &boundary, const Case &settings)
{
  if (boundary.incoming.amplitude)
    return settings.place(boundary, "Incoming amplitude");
  if (boundary.incoming.has_spectrum())
    return settings.place(boundary, "Incoming spectrum");
  if (!boundary.incoming.file.empty())
    return settings.place(boundary, "Incoming file");
  return settings.place(boundary.incoming.scalar().empty()
                            ? path_of(boundary, "Incoming velocity")
                            : settings.incoming_scalar_path(boundary));
}

/// Evaluates each field by its ToneFormula, if it has one.
template <int dim>
std::function<AcousticState<dim>(const SmallVector<dim> &, double)>
fast_fields(const IncomingSettings &incoming, const LinearAcoustics<dim> &equations,
            const Place &place)
{
  std::vector<std::function<double(const SmallVector<3> &, double)>> parts;
  for (const std::string &given : incoming.formulas())
    if (const std::string formula = given.empty() ? "0" : given;
        const auto tones = ToneFormula::of(formula, place))
      parts.emplace_back(*tones);
    else
      parts.emplace_back(Expression(formula, place));
  return [parts, equations](const SmallVector<dim> &x, double time)
  {
    SmallVector<dim> velocity;
    for (int d = 0; d + 1 < static_cast<int>(parts.size()); ++d)
      velocity[d] = parts[d + 1](in_3d(x), time);
    return equations.state(velocity, parts[0](in_3d(x), time));
  };
}
} // namespace

template <int dim>
IncomingWave<dim>::IncomingWave(const BoundarySettings &boundary, const Case &settings)
    : equation(settings.equation), equations(small_waves_of<dim>(settings)),
      velocity_is_total(settings.equation->is_nonlinear &&
                        boundary.condition == Condition::prescribed),
      fields(boundary.incoming, equations, settings.place(settings.incoming_scalar_path(boundary)),
             settings.place(boundary, "Incoming velocity")),
      pressure_given(boundary.has_incoming_pressure()),
      velocity_given(!boundary.incoming.velocity.empty()),
      origin(place_of_wave(boundary, settings)), outside(boundary.incoming.surroundings)
{
  const std::vector<std::string> formulas = boundary.incoming.formulas();
  // Random formulas must draw their numbers in the order of FieldFunction.
  if (std::any_of(formulas.begin(), formulas.end(), is_random))
    values = fields;
  else
    values = fast_fields(boundary.incoming, equations, origin);
  if (is_made_of_tones(boundary.incoming))
  {
    tone_field.emplace(boundary, settings);
    return;
  }
  if (!boundary.incoming.direction.empty())
    direction = first_entries<dim>(direction_of(boundary.incoming));

  if (!boundary.incoming.file.empty())
    signal = incoming_record(boundary, settings);
  if (boundary.incoming.amplitude)
    signal = [amplitude = *boundary.incoming.amplitude, period = *boundary.incoming.period](
                 double t) { return t <= 0 ? 0 : amplitude * std::sin(2 * M_PI * t / period); };
}

template <int dim>
AcousticState<dim> IncomingWave<dim>::scaled(AcousticState<dim> wave, double level,
                                             double impedance) const
{
  const double small = 1e-9 * equations.sound_speed();
  const double factor =
      equation->velocity_of_wave(small, {equations.sound_speed(), 0, level, impedance}) / small;
  for (int d = 0; d < dim; ++d)
    wave[d] *= factor;
  return wave;
}

template <int dim>
AcousticState<dim> IncomingWave<dim>::with_images(const SmallVector<dim> &x, double time,
                                                  std::size_t n_mirrors) const
{
  if (n_mirrors == 0 && !direction)
    return values(x, time);
  if (n_mirrors == 0)
  {
    const double delayed = time - (dot(*direction, x) - dot(*direction, outside.origin)) /
                                      (outside.wave_speed + dot(*direction, equations.mean_flow()));
    // Before the run, a signal is taken to have been zero.
    return entering_plane_wave(-*direction, delayed < 0 ? 0
                                            : signal    ? signal(delayed) / equations.impedance()
                                                        : fields(x, delayed)[dim]);
  }
  const OuterWall &mirror = outside.mirrors[n_mirrors - 1];
  const SmallVector<dim> normal = first_entries<dim>(mirror.normal);
  const AcousticState<dim> own = with_images(x, time, n_mirrors - 1);
  if (direction && std::abs(dot(*direction, normal)) < grazing_sine)
    return own;
  const double height = dot(normal, x) - dot(normal, mirror.point);
  return own + mirror.reflection *
                   wall_state(with_images(x - (2 * height) * normal, time, n_mirrors - 1), normal);
}

template <int dim>
AcousticState<dim> IncomingWave<dim>::operator()(const SmallVector<dim> &x,
                                                 const SmallVector<dim> &normal, double depth,
                                                 double time, double level, double impedance) const
{
  if (tone_field)
  {
    const auto amplitudes = tone_field->amplitudes_at(x, normal, depth);
    const std::vector<double> frequencies = tone_field->frequencies();
    AcousticState<dim> sum;
    for (std::size_t j = 0; j < frequencies.size(); ++j)
      for (int field = 0; field <= dim; ++field)
        sum[field] +=
            (amplitudes[field][j] * std::polar(1., 2 * M_PI * frequencies[j] * time)).real();
    return scaled(tone_field->ramp(time) * sum, level, impedance);
  }
  if (direction)
    return scaled(with_images(x, time, outside.mirrors.size()), level, impedance);
  const MediumAtFace medium{equations.sound_speed(), dot(equations.mean_flow(), normal), level,
                            impedance};
  const auto entering = [&](double scalar)
  {
    AcousticState<dim> wave =
        entering_plane_wave(normal, equation->velocity_of_wave(scalar, medium));
    wave[dim] = scalar;
    return wave;
  };
  if (signal)
    return entering(signal(time + (depth == 0 ? 0 : depth / equation->entering_speed(medium))) /
                    equations.impedance());

  AcousticState<dim> wave = with_images(x, time, outside.mirrors.size());
  if (!velocity_given)
    return entering(wave[dim]);
  for (int d = 0; d < dim && velocity_is_total; ++d)
    wave[d] -= equations.mean_flow()[d];
  if (!pressure_given)
    wave[dim] = equation->scalar_of_wave(-dot(normal, wave), medium);
  return wave;
}

template <int dim>
bool IncomingWave<dim>::prescribes_all(const SmallVector<dim> &normal) const
{
  return velocity_is_total && velocity_given
             ? pressure_given
             : (pressure_given && velocity_given) || flow_enters(equations, normal);
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class IncomingWave);
} // namespace anechoic
