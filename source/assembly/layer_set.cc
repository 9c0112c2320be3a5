#include "layer_set.h"

#include <anechoic/absorbers/tuning.h>

#include <algorithm>

namespace anechoic
{
template <int dim>
int LayerSet<dim>::prepare_pml(const LayerSurface<dim> &entrance)
{
  int axis = -1;
  int moving_directions = 0;
  for (int d = 0; d < dim; ++d)
  {
    if (entrance.is_flat() && std::abs(entrance.normal({})[d]) > 1 - 1e-12)
      axis = d;
    const auto modes = system.modes(to_tensor(unit_vector<dim>(d)));
    if (std::abs(modes.front().speed + modes.back().speed) > 1e-6 * std::abs(modes.back().speed))
      ++moving_directions;
  }
  if (axis < 0)
    throw std::invalid_argument("OpenBoundary: a PML needs a plane across a coordinate axis. Use a "
                                "box, or LayerModel::al2.");
  if (moving_directions > 1)
    throw std::invalid_argument(
        "OpenBoundary: the PML is unstable in a flow that is oblique to the "
        "axes. Align the mesh with the flow, or use LayerModel::al2.");
  for (int d = 0; d < dim; ++d)
    time_shifts[d] = pml_time_shift(system, to_tensor(unit_vector<dim>(d)));
  return axis;
}

template <int dim>
void LayerSet<dim>::add(const LayerSurface<dim> &entrance, double width,
                        const LayerOptions &options)
{
  const bool is_pml = options.model == LayerModel::pml;
  if (!layers.empty() && is_pml != has_pml())
    throw std::invalid_argument("OpenBoundary: use the PML for all layers, or for none.");
  const int axis = is_pml ? prepare_pml(entrance) : -1;

  const dealii::Tensor<1, dim> normal =
      to_tensor(entrance.is_flat() ? entrance.normal({}) : unit_vector<dim>(0));
  const double speed = system.wave_speed(normal);
  double strength = options.strength.value_or(0);
  if (!options.strength)
  {
    const double mach = entrance.is_flat() ? system.modes(normal).back().speed / speed - 1 : 0;
    strength = strength_for_reflection(options.target_reflection, options.model, mach);
  }
  layers.push_back(
      {entrance, Damping(width, strength, speed, options.profile), options.model, axis,
       is_pml ? dealii::FullMatrix<double>() : simple_layer_matrix(system, normal, options.model)});
}

template <int dim>
bool LayerSet<dim>::reaches(const dealii::Point<dim> &x) const
{
  return std::any_of(layers.begin(), layers.end(),
                     [&](const Layer &layer)
                     { return layer.entrance.depth(to_small_vector(x)) > 0; });
}

template <int dim>
std::array<double, dim> LayerSet<dim>::pml_rates(const dealii::Point<dim> &x) const
{
  std::array<double, dim> rates{};
  for (const Layer &layer : layers)
    if (layer.model == LayerModel::pml)
      rates[layer.axis] += layer.damping.rate(layer.entrance.depth(to_small_vector(x)));
  return rates;
}

template <int dim>
void LayerSet<dim>::add_simple_terms(const dealii::Point<dim> &x,
                                     dealii::FullMatrix<double> &matrix) const
{
  const SmallVector<dim> point = to_small_vector(x);
  for (const Layer &layer : layers)
  {
    const double rate =
        layer.model == LayerModel::pml ? 0 : layer.damping.rate(layer.entrance.depth(point));
    if (rate > 0 && (layer.entrance.is_flat() || layer.model == LayerModel::alhc))
      matrix.add(rate, layer.matrix);
    else if (rate > 0)
      matrix.add(rate,
                 simple_layer_matrix(system, to_tensor(layer.entrance.normal(point)), layer.model));
  }
}

template <int dim>
double LayerSet<dim>::default_frequency_shift(std::array<double, dim> edges) const
{
  if (!has_pml())
    return 0;
  for (const Layer &layer : layers)
    edges[layer.axis] -= layer.damping.width();
  const double longest = *std::max_element(edges.begin(), edges.end());
  if (!(longest > 0))
    throw std::invalid_argument("OpenBoundary: the layers are wider than the mesh, which must "
                                "include them.");
  return frequency_shift_for_region(system.wave_speed(to_tensor(unit_vector<dim>(layers[0].axis))),
                                    longest);
}

template class LayerSet<1>;
template class LayerSet<2>;
template class LayerSet<3>;
} // namespace anechoic
