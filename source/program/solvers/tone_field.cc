#include "solvers/tone_field.h"

#include "setup/walls/wall_fit.h"
#include "support/dimensions.h"
#include "support/in_3d.h"

namespace anechoic
{
template <int dim>
auto ToneField<dim>::Ray::at(const SmallVector<3> &x) const -> State
{
  State state;
  state[dim] = amplitude * std::polar(1., -wave_number * dot(direction, x));
  for (int d = 0; d < dim; ++d)
    state[d] = direction[d] * state[dim];
  return state;
}

template <int dim>
ToneField<dim>::ToneField(const BoundarySettings &boundary, const Case &settings)
    : outside(boundary.incoming.surroundings),
      flow(in_3d(small_vector<dim>(settings.medium.mean_flow))),
      has_direction(!boundary.incoming.direction.empty()), period(*boundary.incoming.period)
{
  const double impedance = small_waves_of<dim>(settings).impedance();
  for (const PlaneTone &wave : tones_of(boundary.incoming))
  {
    const SmallVector<3> direction = direction_of(boundary.incoming, wave.angle);
    const double wave_number =
        2 * M_PI * wave.frequency / (outside.wave_speed + dot(flow, direction));
    std::vector<Ray> rays{
        {wave.amplitude / impedance * std::polar(1., wave_number * dot(direction, outside.origin)),
         direction, wave_number}};
    for (const std::vector<OuterWall> *walls : {&outside.mirrors, &outside.breakwater})
      for (const OuterWall &wall : *walls)
        if (const double rise = dot(direction, wall.normal); rise < -grazing_sine)
          for (std::size_t i = rays.size(); i-- > 0;)
            rays.push_back(reflected(rays[i], wave.frequency, wall, settings));
        else if (rise > grazing_sine && walls == &outside.mirrors)
          rays.clear();
    tones.push_back({wave.frequency, rays});
  }
}

template <int dim>
auto ToneField<dim>::reflected(const Ray &ray, double frequency, const OuterWall &wall,
                               const Case &settings) -> Ray
{
  const double cosine = -dot(ray.direction, wall.normal);
  const std::shared_ptr<const FittedWall> &fitted = settings.boundaries[wall.boundary].wall.fitted;
  return {ray.amplitude *
              (fitted ? fitted->fit.wall.reflection(frequency, cosine) : wall.reflection) *
              std::polar(1., 2 * ray.wave_number * cosine * dot(wall.normal, wall.point)),
          ray.direction + (2 * cosine) * wall.normal, ray.wave_number};
}

template <int dim>
std::vector<double> ToneField<dim>::frequencies() const
{
  std::vector<double> all(tones.size());
  std::transform(tones.begin(), tones.end(), all.begin(), std::mem_fn(&Tone::frequency));
  return all;
}

template <int dim>
auto ToneField<dim>::diffracted(const Ray &ray, const SmallVector<3> &x, bool is_lit) const -> State
{
  const SmallVector<3> from_tip = x - *outside.tip;
  const SmallVector<3> turn = normalized(from_tip) - ray.direction;
  const double phase = ray.wave_number * norm(from_tip);
  const double detour = phase * dot(turn, turn) / 2;
  const State plain = ray.at(x);
  State state = half_plane_factor(detour, is_lit) * plain;
  // The gradient of that factor adds to the velocity.
  const std::complex<double> edge_wave =
      plain[dim] *
      std::polar(1 / std::sqrt(2 * M_PI * phase), (is_lit ? 0.75 : -0.25) * M_PI - detour);
  for (int d = 0; d < dim && detour > 0; ++d)
    state[d] += edge_wave * (turn[d] / norm(turn));
  return state;
}

/// The field outside differs from that of any half-plane along the breakwater only by waves that
/// leave. So the tip of that half-plane need not be the true one.
template <int dim>
auto ToneField<dim>::beside_breakwater(const Tone &tone, const SmallVector<3> &x) const -> State
{
  const SmallVector<3> root = 0.5 * (outside.breakwater[0].point + outside.breakwater[1].point);
  const SmallVector<3> &normal = outside.breakwater[0].normal;
  const Ray &incident = tone.rays[0];
  const bool is_in_front = dot(x - root, normal) * dot(incident.direction, normal) < 0;
  if (!outside.tip)
    return is_in_front ? incident.at(x) + tone.rays[1].at(x) : State();
  const auto passes_wall = [&](const Ray &ray)
  {
    const SmallVector<3> crossing =
        x - (dot(x - root, normal) / dot(ray.direction, normal)) * ray.direction;
    return dot(crossing - *outside.tip, root - *outside.tip) > 0;
  };
  return diffracted(incident, x, is_in_front || !passes_wall(incident)) +
         diffracted(tone.rays[1], x, is_in_front && passes_wall(tone.rays[1]));
}

template <int dim>
auto ToneField<dim>::amplitudes_at(const SmallVector<dim> &x, const SmallVector<dim> &normal,
                                   double depth) const -> Amplitudes
{
  Amplitudes amplitudes;
  for (const Tone &tone : tones)
  {
    State state;
    if (!has_direction)
      state = Ray{tone.rays[0].amplitude, -in_3d(normal),
                  2 * M_PI * tone.frequency / (outside.wave_speed - dot(normal, flow))}
                  .at(depth * in_3d(normal));
    else if (!outside.breakwater.empty() && tone.rays.size() == 2)
      state = beside_breakwater(tone, in_3d(x));
    else
      for (const Ray &ray : tone.rays)
        state += ray.at(in_3d(x));
    for (int field = 0; field <= dim; ++field)
      amplitudes[field].push_back(state[field]);
  }
  return amplitudes;
}

template <int dim>
double ToneField<dim>::ramp(double time) const
{
  return ramp_of_tones(time, period);
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class ToneField);
} // namespace anechoic
