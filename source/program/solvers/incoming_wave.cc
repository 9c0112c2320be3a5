#include "solvers/incoming_wave.h"

#include "input/flow_direction.h"
#include "input/incoming_record.h"

#include <anechoic/absorbers/conditions.h>

namespace anechoic
{
namespace
{
Place place_of_wave(const BoundarySettings &boundary, const Case &settings)
{
  if (boundary.incoming.amplitude)
    return settings.place(boundary, "Incoming amplitude");
  if (!boundary.incoming.file.empty())
    return settings.place(boundary, "Incoming file");
  return settings.place(boundary.incoming.scalar().empty()
                            ? path_of(boundary, "Incoming velocity")
                            : settings.incoming_scalar_path(boundary));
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
      velocity_given(!boundary.incoming.velocity.empty()), origin(place_of_wave(boundary, settings))
{

  if (!boundary.incoming.file.empty())
    signal = incoming_record(boundary, settings);
  if (boundary.incoming.amplitude)
    signal = [amplitude = *boundary.incoming.amplitude, period = *boundary.incoming.period](
                 double t) { return t <= 0 ? 0 : amplitude * std::sin(2 * M_PI * t / period); };
}

template <int dim>
AcousticState<dim> IncomingWave<dim>::operator()(const SmallVector<dim> &x,
                                                 const SmallVector<dim> &normal, double depth,
                                                 double time, double level, double impedance) const
{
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

  AcousticState<dim> wave = fields(x, time);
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
