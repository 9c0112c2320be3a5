#include "solvers/incoming_wave.h"

#include "input/time_table.h"

#include <anechoic/absorbers/conditions.h>

namespace anechoic
{
namespace
{
const char *key_of_wave(const BoundarySettings &boundary)
{
  if (boundary.incoming_amplitude)
    return "Incoming amplitude";
  if (!boundary.incoming_file.empty())
    return "Incoming file";
  return boundary.incoming.pressure.empty() ? "Incoming velocity" : "Incoming pressure";
}
} // namespace

template <int dim>
IncomingWave<dim>::IncomingWave(const BoundarySettings &boundary, const Case &settings)
    : equations(acoustics_of<dim>(settings)),
      fields(boundary.incoming, equations, settings.place(boundary, "Incoming pressure"),
             settings.place(boundary, "Incoming velocity")),
      pressure_given(boundary.has_incoming_pressure()),
      velocity_given(!boundary.incoming.velocity.empty()),
      origin(settings.place(boundary, key_of_wave(boundary)))
{
  if (!boundary.incoming_file.empty())
    signal = TimeTable(boundary.incoming_file, origin);
  if (boundary.incoming_amplitude)
    signal = [amplitude = *boundary.incoming_amplitude, period = *boundary.incoming_period](
                 double t) { return t <= 0 ? 0 : amplitude * std::sin(2 * M_PI * t / period); };
}

template <int dim>
State<dim> IncomingWave<dim>::operator()(const SmallVector<dim> &x, const SmallVector<dim> &normal,
                                         double depth, double time) const
{
  if (signal)
  {
    const double lead = depth == 0 ? 0 : -depth / equations.wave_speeds(normal).backward;
    return entering_plane_wave(normal, signal(time + lead) / equations.impedance());
  }
  State<dim> wave = fields(x, time);
  if (!velocity_given)
    return entering_plane_wave(normal, wave[dim]);
  if (!pressure_given)
    wave[dim] = -dot(normal, wave);
  return wave;
}

template class IncomingWave<1>;
template class IncomingWave<2>;
template class IncomingWave<3>;
} // namespace anechoic
