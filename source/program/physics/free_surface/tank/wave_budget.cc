#include "physics/free_surface/tank/wave_budget.h"

namespace anechoic::wave_tank
{
template <int dim>
WaveBudget<dim>::WaveBudget(const TankMesh<dim> &tank, const TankPlan &plan, const Case &settings)
    : mesh(tank), gravity(water_of(settings).gravity), current(plan.current_in<dim>()),
      window(mesh.make_heads())
{
  const TankLayer &source = *plan.first_maker();
  const LinearWaterWave wave = source.design.design_wave();
  start_time = tank_of(settings).settling_time.value_or(0);
  interval = source.design.period / 25;
  time_in_wavelength = wave.wavelength() / (wave.group_speed() + source.design.options.current);
  viscous_loss = 2 * settings.medium.viscosity / settings.medium.density *
                 std::pow(wave.wave_number(), 2) * time_in_wavelength;
  const Site extent = plan.upper - plan.lower;
  // That of a wave of a third of the crest, over one wavelength and one period.
  least_exposure = gravity * std::pow(std::max(source.maker->crest, source.maker->trough) / 3, 2) /
                   2 * std::min(wave.wavelength(), extent[source.axis()] / 2) *
                   source.design.period * (dim == 3 ? extent[1 - source.axis()] : 1);
  // The waves on a current hold less energy than their lab frame shows.
  time_in_wavelength *= source.design.period / wave.period();

  mesh.interpolate(
      [&](const SmallVector<dim> &x)
      {
        double product = 1;
        for (const TankLayer &layer : plan.layers)
        {
          const double reach = std::min(wave.wavelength(), extent[layer.axis()] / 3);
          const double inside = std::clamp(-layer.depth_of(site_of(x)) / reach, 0., 1.);
          product *= std::pow(std::sin(M_PI / 2 * inside), 2);
        }
        return product;
      },
      window);
}

/// The mean flow's own energy, which only follows the mass, is left out.
template <int dim>
void WaveBudget<dim>::sample(double time, const TankFields<dim> &fields)
{
  const SurfaceProfile &profile = fields.profile;
  // With one phase the smeared surface is compressed as the head changes, and stores energy too.
  const auto potential_at = [&](double z, double level, double fraction)
  {
    const double stored = profile.is_logistic ? 0 : level * fraction - profile.water_above(level);
    return gravity * (fields.contrast * z * fraction + stored);
  };
  std::vector<double> sums(3);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
  {
    if (mesh.cells[cell].in_layer)
      continue;
    const auto jet_of = [&](const Vector &field)
    { return Jet<dim>::of_nodes(mesh.nodal_values(mesh.cells[cell], field)); };
    const Jet<dim> weight = jet_of(window);
    const Jet<dim> head = jet_of(fields.heads);
    const Jet<dim> surface = jet_of(fields.surfaces);
    for (int q = 0; q < n_points<dim>; ++q)
    {
      const std::size_t i = cell * n_points<dim> + q;
      const auto &point = mesh.points[i];
      const SmallVector<dim> &u = fields.velocities[i];
      const double z = point.height();
      const double potential = potential_at(z, surface.values[q] - z, fields.fractions[i]);
      const double kinetic = fields.density(i) * (dot(u, u) - dot(current, current)) / 2;
      const double pressure = gravity * (fields.pressure(head.values[q], surface.values[q], z) +
                                         (1 - fields.contrast) * z);
      const double still_potential = potential_at(z, -z, profile(-z));
      const double still_pressure = gravity * fields.contrast * profile.water_above(-z);
      const SmallVector<dim> flux =
          (kinetic + potential + pressure) * u - (still_potential + still_pressure) * current;
      sums[0] += point.weight * weight.values[q] * (kinetic + potential - still_potential);
      sums[1] += point.weight * dot(flux, point.gradient(weight.slope_at(q)));
      sums[2] +=
          point.weight * weight.values[q] * fields.density(i) * dot(u - current, u - current);
    }
  }
  sums = mesh.communicator.sum(sums);
  if (last_time > -never)
  {
    lost += (time - last_time) * (sums[1] + last_inflow) / 2 - (sums[0] - last_energy);
    exposure += (time - last_time) * sums[2];
  }
  last_time = time;
  last_energy = sums[0];
  last_inflow = sums[1];
}

template <int dim>
std::optional<double> WaveBudget<dim>::height_loss() const
{
  if (!(exposure > least_exposure))
    return std::nullopt;
  return -std::expm1(-lost / (2 * exposure) * time_in_wavelength);
}

template <int dim>
void WaveBudget<dim>::transfer(Record &record)
{
  for (double *number : {&last_time, &last_energy, &last_inflow, &lost, &exposure})
    record(*number);
}

template class WaveBudget<2>;
template class WaveBudget<3>;
} // namespace anechoic::wave_tank
