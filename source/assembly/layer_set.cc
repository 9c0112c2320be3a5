#include "layer_set.h"

#include <anechoic/absorbers/tuning.h>

#include <algorithm>

namespace anechoic
{
namespace
{
template <int dim>
int axis_across(const LayerSurface<dim> &entrance)
{
  for (int d = 0; d < dim; ++d)
    if (entrance.is_flat() && std::abs(entrance.normal({})[d]) > 1 - 1e-12)
      return d;
  throw std::invalid_argument("OpenBoundary: this layer needs a plane across a coordinate axis. "
                              "Use a box, or LayerModel::al2.");
}
} // namespace

template <int dim>
PerturbativeLayer<dim> LayerSet<dim>::matrices_for(const LayerOptions &options,
                                                   const dealii::Tensor<1, dim> &normal) const
{
  if (options.model == LayerModel::pml || !has_memory(options.model))
  {
    PerturbativeLayer<dim> matrices;
    if (options.model != LayerModel::pml)
      matrices.zeroth = simple_layer_matrix(system, normal, options.model);
    return matrices;
  }
  if constexpr (dim == 1)
    throw std::invalid_argument("OpenBoundary: in 1D every layer is of order 0. Use "
                                "LayerModel::al2.");
  else
    return options.model == LayerModel::pade
               ? pade_layer(system, normal)
               : perturbative_layer(system, normal, options.family, options.order);
}

template <int dim>
void LayerSet<dim>::add(const LayerSurface<dim> &entrance, double width,
                        const LayerOptions &options,
                        const std::function<bool(const Cell &)> &may_damp)
{
  if (options.model == LayerModel::none)
    return;
  const bool is_pml = options.model == LayerModel::pml;
  if (!layers.empty() && is_pml != has(LayerModel::pml))
    throw std::invalid_argument("OpenBoundary: use the PML for all layers, or for none.");
  const int axis = has_memory(options.model) ? axis_across(entrance) : -1;
  if (is_pml)
    time_shifts = pml_time_shifts(system);

  const dealii::Tensor<1, dim> normal =
      to_tensor(entrance.is_flat() ? entrance.normal({}) : unit_vector<dim>(0));
  const double speed = system.wave_speed(normal);
  double strength = options.strength.value_or(0);
  if (!options.strength)
  {
    const double mach = entrance.is_flat() ? system.modes(normal).back().speed / speed - 1 : 0;
    strength = strength_for_reflection(
        options.target_reflection,
        options.model == LayerModel::perturbative ? leading_model(options.family) : options.model,
        mach);
  }
  layers.push_back({entrance, Damping(width, strength, speed, options.profile), options, may_damp,
                    axis, matrices_for(options, normal)});
}

template <int dim>
bool LayerSet<dim>::has(LayerModel model) const
{
  return std::any_of(layers.begin(), layers.end(),
                     [&](const Layer &layer) { return layer.options.model == model; });
}

template <int dim>
int LayerSet<dim>::n_integrals() const
{
  int most = has(LayerModel::pml) ? dim : has(LayerModel::pade) ? 1 : 0;
  for (const Layer &layer : layers)
    if (layer.options.model == LayerModel::perturbative)
      most = std::max(
          {most, static_cast<int>(layer.options.order), layer.has_corner_term() ? dim - 1 : 0});
  return most;
}

template <int dim>
std::vector<typename LayerSet<dim>::Active> LayerSet<dim>::at(const Cell &cell,
                                                              const dealii::Point<dim> &x) const
{
  std::vector<Active> active;
  for (const Layer &layer : layers)
  {
    const double depth = layer.entrance.depth(to_small_vector(x));
    if (depth > 0 && (!layer.may_damp || layer.may_damp(cell)))
      active.push_back({&layer, layer.damping.rate(depth)});
  }
  return active;
}

template <int dim>
double LayerSet<dim>::default_frequency_shift(std::array<double, dim> edges) const
{
  int axis = -1;
  for (const Layer &layer : layers)
    if (layer.options.model == LayerModel::pml || layer.options.model == LayerModel::pade)
    {
      axis = layer.axis;
      edges[axis] -= layer.damping.width();
    }
  if (axis < 0)
    return 0;
  const double longest = *std::max_element(edges.begin(), edges.end());
  if (!(longest > 0))
    throw std::invalid_argument("OpenBoundary: the layers are wider than the mesh, which must "
                                "include them.");
  return frequency_shift_for_region(system.wave_speed(to_tensor(unit_vector<dim>(axis))), longest);
}

template <int dim>
double LayerSet<dim>::fastest_growth([[maybe_unused]] double alpha,
                                     [[maybe_unused]] double highest_wave_number) const
{
  double fastest = 0;
  if constexpr (dim > 1)
    for (const Layer &layer : layers)
      if (layer.options.model == LayerModel::perturbative && layer.options.order > 0)
      {
        const dealii::Tensor<1, dim> normal = to_tensor(layer.entrance.normal({}));
        fastest = std::max(
            fastest,
            fastest_perturbative_growth(
                system, normal,
                perturbative_terms(system, normal, layer.options.family, layer.options.order),
                layer.damping.rate(layer.damping.width()), 1 / alpha, highest_wave_number));
      }
  return fastest;
}

template <int dim>
std::vector<double> LayerSet<dim>::fingerprint() const
{
  std::vector<double> numbers{1. * n_integrals(), 1. * n_unknowns()};
  for (const Layer &layer : layers)
    numbers.insert(numbers.end(), {1. * static_cast<int>(layer.options.model), 1. * layer.axis,
                                   layer.entrance.depth({}), layer.damping.width(),
                                   layer.damping.rate(layer.damping.width())});
  return numbers;
}

template class LayerSet<1>;
template class LayerSet<2>;
template class LayerSet<3>;
} // namespace anechoic
