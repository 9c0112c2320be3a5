#include "solvers/incoming_wave.h"

#include "absorbers/flow_direction.h"
#include "input/incoming_record.h"

#include <anechoic/absorbers/conditions.h>

namespace anechoic
{
namespace
{
const char *key_of_wave(const BoundarySettings &boundary)
{
  if (boundary.incoming.amplitude)
    return "Incoming amplitude";
  if (!boundary.incoming.file.empty())
    return "Incoming file";
  if (!boundary.incoming.elevation.empty())
    return "Incoming elevation";
  return boundary.incoming.pressure.empty() ? "Incoming velocity" : "Incoming pressure";
}
} // namespace

template <int dim>
IncomingWave<dim>::IncomingWave(const BoundarySettings &boundary, const Case &settings)
    : equations(acoustics_of<dim>(settings)), is_flow(settings.equations == Equations::low_mach),
      velocity_is_total(settings.is_nonlinear() && boundary.condition == Condition::prescribed),
      fields(boundary.incoming, equations,
             settings.place(boundary,
                            settings.is_water() ? "Incoming elevation" : "Incoming pressure"),
             settings.place(boundary, "Incoming velocity")),
      pressure_given(boundary.has_incoming_pressure()),
      velocity_given(!boundary.incoming.velocity.empty()),
      origin(settings.place(boundary, key_of_wave(boundary)))
{
  if (settings.is_water())
    water.emplace(settings);
  if (!boundary.incoming.file.empty())
    signal = incoming_record(boundary, settings);
  if (boundary.incoming.amplitude)
    signal = [amplitude = *boundary.incoming.amplitude, period = *boundary.incoming.period](
                 double t) { return t <= 0 ? 0 : amplitude * std::sin(2 * M_PI * t / period); };
}

template <int dim>
std::pair<double, double> IncomingWave<dim>::admittance_and_speed(const SmallVector<dim> &normal,
                                                                  double still_depth) const
{
  if (!is_flow)
    return {1,
            equations.sound_speed() * std::sqrt(still_depth) - dot(equations.mean_flow(), normal)};
  // The low-Mach equations do not convect the pressure.
  const double half_flow = dot(equations.mean_flow(), normal) / 2;
  const double speed = std::hypot(equations.sound_speed(), half_flow) - half_flow;
  return {speed / equations.sound_speed(), speed};
}

template <int dim>
AcousticState<dim> IncomingWave<dim>::operator()(const SmallVector<dim> &x,
                                                 const SmallVector<dim> &normal, double depth,
                                                 double time, double still_depth) const
{
  const auto [admittance, speed] = admittance_and_speed(normal, still_depth);
  const auto entering = [&, ratio = admittance](double scalar)
  {
    return water ? water->entering_wave(normal, scalar, still_depth)
                 : entering_plane_wave(ratio * normal, scalar);
  };
  if (signal)
    return entering(signal(time + (depth == 0 ? 0 : depth / speed)) / equations.impedance());
  AcousticState<dim> wave = fields(x, time);
  if (!velocity_given)
    return entering(wave[dim]);
  for (int d = 0; d < dim && velocity_is_total; ++d)
    wave[d] -= equations.mean_flow()[d];
  if (!pressure_given)
    wave[dim] = water ? water->elevation_of_wave(-dot(normal, wave), still_depth)
                      : -dot(normal, wave) / admittance;
  return wave;
}

template <int dim>
bool IncomingWave<dim>::prescribes_all(const SmallVector<dim> &normal) const
{
  return velocity_is_total && velocity_given
             ? pressure_given
             : (pressure_given && velocity_given) || flow_enters(equations, normal);
}

template class IncomingWave<1>;
template class IncomingWave<2>;
template class IncomingWave<3>;
} // namespace anechoic
