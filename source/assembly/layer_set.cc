#include "layer_set.h"

#include "../base/messages.h"

#include <anechoic/absorbers/tuning.h>
#include <anechoic/base/deal_ii_versions.h>

#include <deal.II/base/mpi.h>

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
  return -1;
}
} // namespace

template <int dim>
PerturbativeLayer<dim> LayerSet<dim>::matrices_for(const Absorber &options,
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
    return higher_order_layer(system, normal, options);
}

template <int dim>
void LayerSet<dim>::admit(LayerModel model, bool is_across_axes)
{
  const bool is_pml = model == LayerModel::pml;
  if (!is_empty() && is_pml != has(LayerModel::pml))
    throw std::invalid_argument("OpenBoundary: use the PML for all layers, or for none.");
  if (has_memory(model) && !is_across_axes && !(is_pml && drift.is_at_rest()))
    throw std::invalid_argument(
        sentence("OpenBoundary: ", is_pml ? "in a flow, the PML" : "this layer",
                 " needs planes normal to the coordinate axes. Use a box, or LayerModel::al2."));
  if (!is_pml)
    return;
  time_shifts = pml_time_shifts(system);
  stretches_along_axes = stretches_along_axes && is_across_axes;
}

template <int dim>
double LayerSet<dim>::normal_mach(const LayerSurface<dim> &entrance) const
{
  if (!entrance.is_flat())
    return 0;
  const dealii::Tensor<1, dim> normal = to_tensor(entrance.normal({}));
  return system.modes(normal).back().speed / system.wave_speed(normal) - 1;
}

template <int dim>
void LayerSet<dim>::add(const LayerSurface<dim> &entrance, const Absorber &absorber,
                        const std::function<bool(const Cell &)> &may_damp)
{
  if (absorber.model == LayerModel::none)
    return;
  const int axis = has_memory(absorber.model) ? axis_across(entrance) : -1;
  admit(absorber.model, axis >= 0);
  const dealii::Tensor<1, dim> normal =
      to_tensor(entrance.is_flat() ? entrance.normal({}) : unit_vector<dim>(0));
  layers.push_back(
      {entrance,
       Damping(absorber.width, absorber.strength, system.wave_speed(normal), absorber.profile),
       absorber, may_damp, axis, matrices_for(absorber, normal)});
}

template <int dim>
void LayerSet<dim>::add(const Layers<dim> &more)
{
  if (more.is_empty())
    return;
  if (has_memory(more.model()) && more.model() != LayerModel::pml)
    throw std::invalid_argument(
        "OpenBoundary: add perturbative and Pade layers one side at a time, "
        "with add_layer(), and without a buffer.");
  admit(more.model(), more.follow_axes());
  described.push_back(more);
}

template <int dim>
std::shared_ptr<const HyperbolicSystem<dim>>
LayerSet<dim>::system_at(const Cell &cell, const dealii::Point<dim> &x) const
{
  if (!medium)
    return {std::shared_ptr<void>(), &system};
  auto local = std::make_shared<const HyperbolicSystem<dim>>(medium(cell, x));
  if (local->n_components() != system.n_components() ||
      (system.diffusion().all_zero() && !local->diffusion().all_zero()))
    throw std::invalid_argument(
        sentence("OpenBoundary: the medium at (", x,
                 ") must have the same unknowns as the constructor's system, and may have "
                 "diffusion only if that system does."));
  return local;
}

template <int dim>
std::string LayerSet<dim>::check_depths(const dealii::Triangulation<dim> &triangulation) const
{
  for (const Layers<dim> &some : described)
    some.require_meshed(triangulation);
  for (const Layer &layer : layers)
  {
    double deepest = 0;
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned() && cell->at_boundary() &&
          (!layer.may_damp || layer.may_damp(cell)))
        for (const unsigned int v : cell->vertex_indices())
          deepest = std::max(deepest, layer.entrance.depth(small_vector(cell->vertex(v))));
    deepest = dealii::Utilities::MPI::max(deepest, communicator_of(triangulation));
    // A side with no cells at all is a wall or a plane of symmetry.
    if (const double width = layer.damping.width(); deepest > 1e-3 * width && deepest < 0.9 * width)
      return sentence("OpenBoundary: a layer is ", width, " deep, but the mesh ends ", deepest,
                      " behind its entrance, so most of the damping is missing. Extend the mesh, "
                      "make the layer thinner, or let grow_layers() mesh it.");
  }
  return {};
}

template <int dim>
bool LayerSet<dim>::has(LayerModel model) const
{
  return std::any_of(layers.begin(), layers.end(),
                     [&](const Layer &layer) { return layer.options.model == model; }) ||
         std::any_of(described.begin(), described.end(),
                     [&](const Layers<dim> &some) { return some.model() == model; });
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
    const double depth = layer.entrance.depth(small_vector(x));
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
      axis = std::max(layer.axis, 0);
      for (int d = 0; d < dim; ++d)
        edges[d] -= layer.damping.width() *
                    std::abs(layer.entrance.is_flat() ? layer.entrance.normal({})[d] : 1);
    }
  if (axis < 0)
    return 0;
  const double longest = *std::max_element(edges.begin(), edges.end());
  if (!(longest > 0))
    throw std::invalid_argument("OpenBoundary: the layers are wider than the mesh. Extend the mesh "
                                "to include them, or make them thinner.");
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
  for (const Layers<dim> &some : described)
    for (const Absorber &absorber : some.absorbers())
      numbers.insert(numbers.end(), {1. * static_cast<int>(absorber.model), absorber.width,
                                     absorber.buffer, absorber.strength});
  return numbers;
}

template class LayerSet<1>;
template class LayerSet<2>;
template class LayerSet<3>;
} // namespace anechoic
