#include <anechoic/assembly/free_surface_layer.h>

#include <anechoic/equations/tensors.h>
#include <anechoic/equations/water_waves.h>

#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

namespace anechoic
{
template <int dim>
FreeSurfaceLayer<dim>::FreeSurfaceLayer(const FreeSurfaceFlow &flow) : water(flow)
{
  if (!(flow.gravity > 0 && flow.water_density > 0 && flow.air_density >= 0))
    throw std::invalid_argument("A FreeSurfaceLayer needs a positive gravity and density.");
}

template <int dim>
void FreeSurfaceLayer<dim>::add_layer(const LayerSurface<dim> &entrance, double width,
                                      double period, double depth,
                                      const WaterWaveLayerOptions &options,
                                      const ReferenceFunction &wave)
{
  const double speed = LinearWaterWave(period, depth, water.gravity).phase_speed();
  layers.push_back({entrance,
                    {width, options.strength, speed, options.profile},
                    depth,
                    options.damps_mass,
                    wave});
}

template <int dim>
typename FreeSurfaceLayer<dim>::ReferenceFunction
FreeSurfaceLayer<dim>::regular_wave(const LayerSurface<dim> &entrance, double amplitude,
                                    double period, double depth) const
{
  if (!entrance.is_flat() || entrance.normal({})[dim - 1] != 0)
    throw std::invalid_argument("regular_wave() needs an entrance that is a vertical plane.");
  return [=, wave = LinearWaterWave(period, depth, water.gravity),
          level = water.still_level](const Point &point, double time)
  {
    const double ramp = std::pow(std::sin(M_PI / 2 * std::clamp(time / (3 * period), 0., 1.)), 2);
    // The motion grows exponentially with height. No crest reaches this one; above it is only air.
    const double height = std::min(point[dim - 1] - level, 1 / wave.wave_number());
    const LinearWaterWave::Motion motion =
        wave.motion(ramp * amplitude, -entrance.depth(small_vector(point)), height, time);
    Reference reference{-motion.forward_velocity * to_tensor(entrance.normal({})), motion.head};
    reference.velocity[dim - 1] = motion.upward_velocity;
    return reference;
  };
}

template <int dim>
void FreeSurfaceLayer<dim>::set_reference_velocity(const Velocity &velocity)
{
  set_reference_velocity([velocity](const Point &, double) { return velocity; });
}

template <int dim>
void FreeSurfaceLayer<dim>::set_reference_velocity(
    const std::function<Velocity(const Point &, double)> &velocity)
{
  current = velocity;
  mean_time.reset();
}

template <int dim>
void FreeSurfaceLayer<dim>::set_running_mean(double averaging_time)
{
  if (!(averaging_time > 0))
    throw std::invalid_argument("A running mean needs a positive averaging time.");
  current = nullptr;
  mean_time = averaging_time;
}

template <int dim>
bool FreeSurfaceLayer<dim>::reaches(const dealii::FEValuesBase<dim> &fe_values) const
{
  const auto needed =
      dealii::update_values | dealii::update_quadrature_points | dealii::update_JxW_values;
  if ((fe_values.get_update_flags() & needed) != needed)
    throw std::invalid_argument(
        "A FreeSurfaceLayer needs an FEValues with values, quadrature points and JxW.");
  for (const Point &point : fe_values.get_quadrature_points())
    for (const Layer &layer : layers)
      if (layer.entrance.depth(small_vector(point)) > 0)
        return true;
  return false;
}

template <int dim>
void FreeSurfaceLayer<dim>::update_mean(const dealii::FEValuesBase<dim> &fe_values,
                                        const std::vector<Velocity> &velocities, double time_step)
{
  if (!mean_time || velocities.size() != fe_values.n_quadrature_points || !(time_step >= 0))
    throw std::invalid_argument(
        "update_mean() needs an earlier call of set_running_mean(), a velocity for each quadrature "
        "point, and a time step of 0 or more.");
  if (!reaches(fe_values))
    return;
  const dealii::CellId cell = fe_values.get_cell()->id();
  if (const auto known = means.find(cell);
      known == means.end() || known->second.size() != velocities.size())
    set_mean(cell, velocities);
  std::vector<Velocity> &mean = means.at(cell);
  for (std::size_t q = 0; q < mean.size(); ++q)
    mean[q] -= std::expm1(-time_step / *mean_time) * (velocities[q] - mean[q]);
}

template <int dim>
std::vector<typename FreeSurfaceLayer<dim>::Velocity>
FreeSurfaceLayer<dim>::mean_of(const dealii::CellId &cell) const
{
  const auto mean = means.find(cell);
  return mean == means.end() ? std::vector<Velocity>() : mean->second;
}

template <int dim>
void FreeSurfaceLayer<dim>::set_mean(const dealii::CellId &cell, const std::vector<Velocity> &mean)
{
  means.erase(cell);
  // The cells that this one replaces may return, and must not find their old means. In the order of
  // the ids, an ancestor comes just before a cell and its descendants just after.
  auto next = means.lower_bound(cell);
  while (next != means.end() && cell.is_ancestor_of(next->first))
    next = means.erase(next);
  if (next != means.begin() && std::prev(next)->first.is_ancestor_of(cell))
    means.erase(std::prev(next));
  if (!mean.empty())
    means.emplace(cell, mean);
}

template <int dim>
typename FreeSurfaceLayer<dim>::Terms FreeSurfaceLayer<dim>::terms_at(const Point &point,
                                                                      double time) const
{
  Terms terms;
  for (const Layer &layer : layers)
  {
    const double rate = layer.damping.rate(layer.entrance.depth(small_vector(point)));
    if (rate == 0)
      continue;
    const Reference wave = layer.wave ? layer.wave(point, time) : Reference();
    const double depth = local_depth ? local_depth(point) : layer.depth;
    if (!(depth > 0))
      throw std::invalid_argument("The depth in a FreeSurfaceLayer must be positive.");
    const double head_rate = layer.damps_mass ? rate / depth : 0;
    terms.rate += rate;
    terms.pull += rate * wave.velocity;
    terms.head_rate += head_rate;
    terms.head_pull += head_rate * wave.head;
  }
  if (current && terms.rate > 0)
    terms.pull += terms.rate * current(point, time);
  return terms;
}

template <int dim>
void FreeSurfaceLayer<dim>::add_cell_terms(const dealii::FEValuesBase<dim> &fe_values,
                                           const dealii::FEValuesExtractors::Vector &velocity,
                                           const dealii::FEValuesExtractors::Scalar &pressure,
                                           const std::vector<double> &water_fractions, double time,
                                           dealii::FullMatrix<double> &cell_matrix,
                                           dealii::Vector<double> &cell_rhs) const
{
  const unsigned int n = fe_values.dofs_per_cell;
  if (cell_matrix.m() != n || cell_matrix.n() != n || cell_rhs.size() != n ||
      (!water_fractions.empty() && water_fractions.size() != fe_values.n_quadrature_points))
    throw std::invalid_argument("The sizes of the local matrix, right-hand side and water "
                                "fractions must fit the FEValues.");
  if (!reaches(fe_values))
    return;
  const auto mean = mean_time ? means.find(fe_values.get_cell()->id()) : means.end();
  if (mean_time && (mean == means.end() || mean->second.size() != fe_values.n_quadrature_points))
    throw std::invalid_argument(
        "This cell has no running mean yet. Call update_mean() for it, with the same quadrature.");

  const double weight = water.water_density * water.gravity;
  std::vector<Velocity> velocity_shapes(n);
  std::vector<double> pressure_shapes(n);
  for (const unsigned int q : fe_values.quadrature_point_indices())
  {
    const Point &point = fe_values.quadrature_point(q);
    Terms terms = terms_at(point, time);
    if (mean_time)
      terms.pull += terms.rate * mean->second[q];
    const double fraction = water_fractions.empty() ? 1 : std::clamp(water_fractions[q], 0., 1.);
    const double mass = water.momentum_factor * fe_values.JxW(q) *
                        (water.air_density + fraction * (water.water_density - water.air_density));
    const double volume = water.continuity_factor * fe_values.JxW(q) * fraction;
    const double head_without_pressure =
        (water.pressure_is_total ? point[dim - 1] - water.still_level : 0) -
        water.surface_pressure / weight;
    for (unsigned int i = 0; i < n; ++i)
    {
      velocity_shapes[i] = fe_values[velocity].value(i, q);
      pressure_shapes[i] = fe_values[pressure].value(i, q);
    }
    for (unsigned int i = 0; i < n; ++i)
    {
      cell_rhs[i] +=
          mass * (velocity_shapes[i] * terms.pull) +
          volume * pressure_shapes[i] * (terms.head_pull - terms.head_rate * head_without_pressure);
      for (unsigned int j = 0; j < n; ++j)
        cell_matrix(i, j) +=
            mass * terms.rate * (velocity_shapes[i] * velocity_shapes[j]) +
            volume * terms.head_rate / weight * pressure_shapes[i] * pressure_shapes[j];
    }
  }
}

template class FreeSurfaceLayer<2>;
template class FreeSurfaceLayer<3>;
} // namespace anechoic
