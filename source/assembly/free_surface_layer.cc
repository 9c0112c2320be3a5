#include <anechoic/assembly/free_surface_layer.h>

#include <anechoic/equations/tensors.h>
#include <anechoic/equations/water_waves.h>

#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

namespace anechoic
{
namespace
{
template <int dim>
bool is_empty_or_fits(const std::vector<double> &values, const dealii::FEValuesBase<dim> &fe_values)
{
  return values.empty() || values.size() == fe_values.n_quadrature_points;
}

double fraction_at(const std::vector<double> &water_fractions, unsigned int q)
{
  return water_fractions.empty() ? 1 : std::clamp(water_fractions[q], 0., 1.);
}
} // namespace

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
  if (options.damps_incoming_only && !options.damps_mass)
    throw std::invalid_argument("A layer that damps only the incoming wave must damp the mass.");
  const double speed =
      WaterWaveLayer{width, period, depth, water.gravity, options}.design_wave().phase_speed();
  layers.push_back(
      {entrance, {width, options.strength, speed, options.profile}, depth, options, wave});
}

template <int dim>
typename FreeSurfaceLayer<dim>::ReferenceFunction
FreeSurfaceLayer<dim>::regular_wave(const LayerSurface<dim> &entrance, double amplitude,
                                    double period, double depth, double flow) const
{
  const std::optional<LinearWaterWave> linear =
      LinearWaterWave::on_current(period, depth, flow, water.gravity);
  if (!linear)
    throw std::invalid_argument("The current blocks this wave. Lengthen it, or slow the current.");
  // The motion grows exponentially with height. No crest reaches 1 / k; above that is only air.
  const WaveMotion motion = [amplitude, flow, wave = *linear](double x, double z, double time)
  { return wave.motion(amplitude, x - flow * time, std::min(z, 1 / wave.wave_number()), time); };
  return plane_wave(entrance, motion, 3 * period);
}

template <int dim>
typename FreeSurfaceLayer<dim>::ReferenceFunction
FreeSurfaceLayer<dim>::plane_wave(const LayerSurface<dim> &entrance, const WaveMotion &motion,
                                  double ramp_time) const
{
  if (!entrance.is_flat() || entrance.normal({})[dim - 1] != 0)
    throw std::invalid_argument("A wave maker needs an entrance that is a vertical plane.");
  return [=, level = water.still_level](const Point &point, double time)
  {
    const double ramp = time >= ramp_time ? 1
                        : time <= 0       ? 0
                                          : std::pow(std::sin(M_PI / 2 * time / ramp_time), 2);
    const LinearWaterWave::Motion wave =
        motion(-entrance.depth(small_vector(point)), point[dim - 1] - level, time);
    Reference reference{-ramp * wave.forward_velocity * to_tensor(entrance.normal({})),
                        ramp * wave.head};
    reference.velocity[dim - 1] = ramp * wave.upward_velocity;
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
bool FreeSurfaceLayer<dim>::couples_fields() const
{
  return std::any_of(layers.begin(), layers.end(),
                     [](const Layer &layer) { return layer.options.damps_incoming_only; });
}

template <int dim>
typename FreeSurfaceLayer<dim>::Terms FreeSurfaceLayer<dim>::terms_at(const Point &point,
                                                                      double time) const
{
  if (couples_fields())
    throw std::invalid_argument("A layer that damps only the incoming wave needs an estimate of "
                                "the velocity and the head. Pass one to terms_at().");
  return terms_at(point, time, {});
}

template <int dim>
typename FreeSurfaceLayer<dim>::Terms
FreeSurfaceLayer<dim>::terms_at(const Point &point, double time, const Reference &estimate) const
{
  Terms terms;
  for (const Layer &layer : layers)
  {
    double rate = layer.damping.rate(layer.entrance.depth(small_vector(point)));
    if (rate == 0)
      continue;
    Reference goal = layer.wave ? layer.wave(point, time) : Reference();
    if (current)
      goal.velocity += current(point, time);
    const double depth = local_depth ? local_depth(point) : layer.depth;
    if (!(depth > 0))
      throw std::invalid_argument("The depth in a FreeSurfaceLayer must be positive.");
    if (layer.options.damps_incoming_only)
    {
      // The goal is the estimate without the long wave that runs back to the entrance.
      const Velocity outward = to_tensor(layer.entrance.normal(small_vector(point)));
      const double admittance = std::sqrt(water.gravity / depth);
      const double returning =
          estimate.head - goal.head - (estimate.velocity - goal.velocity) * outward / admittance;
      goal = {estimate.velocity + admittance * returning * outward, estimate.head - returning};
      rate /= 2;
    }
    const double head_rate = layer.options.damps_mass ? rate / depth : 0;
    terms.rate += rate;
    terms.pull += rate * goal.velocity;
    terms.head_rate += head_rate;
    terms.head_pull += head_rate * goal.head;
  }
  return terms;
}

template <int dim>
double FreeSurfaceLayer<dim>::head(const Point &point, double pressure) const
{
  return (pressure - water.surface_pressure) / (water.water_density * water.gravity) +
         (water.pressure_is_total ? point[dim - 1] - water.still_level : 0);
}

template <int dim>
void FreeSurfaceLayer<dim>::add_cell_terms(const dealii::FEValuesBase<dim> &fe_values,
                                           const dealii::FEValuesExtractors::Vector &velocity,
                                           const dealii::FEValuesExtractors::Scalar &pressure,
                                           const std::vector<double> &water_fractions, double time,
                                           dealii::FullMatrix<double> &cell_matrix,
                                           dealii::Vector<double> &cell_rhs,
                                           const std::vector<double> &head_offsets) const
{
  const unsigned int n = fe_values.dofs_per_cell;
  if (cell_matrix.m() != n || cell_matrix.n() != n || cell_rhs.size() != n ||
      !is_empty_or_fits(water_fractions, fe_values) || !is_empty_or_fits(head_offsets, fe_values))
    throw std::invalid_argument("The sizes of the local matrix, right-hand side, water fractions "
                                "and head offsets must fit the FEValues.");
  if (mean_time && couples_fields())
    throw std::invalid_argument("A layer that damps only the incoming wave takes no running mean. "
                                "Call set_reference_velocity().");
  if (!reaches(fe_values))
    return;
  const auto mean = mean_time ? means.find(fe_values.get_cell()->id()) : means.end();
  if (mean_time && (mean == means.end() || mean->second.size() != fe_values.n_quadrature_points))
    throw std::invalid_argument(
        "This cell has no running mean yet. Call update_mean() for it, with the same quadrature.");

  const bool is_coupled = couples_fields();
  std::vector<Velocity> velocity_shapes(n);
  std::vector<double> pressure_shapes(n);
  for (const unsigned int q : fe_values.quadrature_point_indices())
  {
    const Point &point = fe_values.quadrature_point(q);
    const double fraction = fraction_at(water_fractions, q);
    const double density = water.air_density + fraction * (water.water_density - water.air_density);
    const double mass = water.momentum_factor * fe_values.JxW(q) * density;
    const double volume = water.continuity_factor * fe_values.JxW(q) * fraction;
    // The head drives only the water's share of the mass.
    const double wetness = density > 0 ? fraction * water.water_density / density : 0;
    const double head_at_zero = head(point, 0) + (head_offsets.empty() ? 0 : head_offsets[q]);
    Terms terms = terms_at(point, time, {{}, wetness * head_at_zero});
    if (mean_time)
      terms.pull += terms.rate * mean->second[q];
    for (unsigned int i = 0; i < n; ++i)
    {
      velocity_shapes[i] = fe_values[velocity].value(i, q);
      pressure_shapes[i] = fe_values[pressure].value(i, q);
    }
    for (unsigned int j = 0; j < n; ++j)
    {
      cell_rhs[j] +=
          mass * (velocity_shapes[j] * terms.pull) +
          volume * pressure_shapes[j] * (terms.head_pull - terms.head_rate * head_at_zero);
      const double head_shape = pressure_shapes[j] / (water.water_density * water.gravity);
      Velocity force = terms.rate * velocity_shapes[j];
      double sink = terms.head_rate * head_shape;
      if (is_coupled)
      {
        // The pulls are affine in the estimate, so a difference gives their exact derivative.
        const Terms shifted =
            terms_at(point, time, {velocity_shapes[j], wetness * (head_at_zero + head_shape)});
        force -= shifted.pull - terms.pull;
        sink -= shifted.head_pull - terms.head_pull;
      }
      for (unsigned int i = 0; i < n; ++i)
        cell_matrix(i, j) +=
            mass * (velocity_shapes[i] * force) + volume * pressure_shapes[i] * sink;
    }
  }
}

template <int dim>
void FreeSurfaceLayer<dim>::add_level_set_terms(const dealii::FEValuesBase<dim> &fe_values,
                                                const dealii::FEValuesExtractors::Scalar &level_set,
                                                const std::vector<double> &water_fractions,
                                                const std::vector<Reference> &states, double time,
                                                double factor,
                                                dealii::Vector<double> &cell_rhs) const
{
  if (cell_rhs.size() != fe_values.dofs_per_cell ||
      states.size() != fe_values.n_quadrature_points ||
      !is_empty_or_fits(water_fractions, fe_values))
    throw std::invalid_argument(
        "The sizes of the right-hand side, water fractions and states must fit the FEValues.");
  if (!reaches(fe_values))
    return;
  for (const unsigned int q : fe_values.quadrature_point_indices())
  {
    const double sink = terms_at(fe_values.quadrature_point(q), time, states[q])
                            .sink(fraction_at(water_fractions, q), states[q].head);
    for (const unsigned int i : fe_values.dof_indices())
      cell_rhs[i] -= factor * sink * fe_values[level_set].value(i, q) * fe_values.JxW(q);
  }
}

template class FreeSurfaceLayer<2>;
template class FreeSurfaceLayer<3>;
} // namespace anechoic
