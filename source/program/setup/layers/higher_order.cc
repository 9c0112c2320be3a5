#include "setup/layers/higher_order.h"

#include "input/far_system.h"
#include "setup/layers/layer_kinds.h"

#include <anechoic/absorbers/perturbative.h>
#include <anechoic/equations/tensors.h>

#include <fmt/format.h>

namespace anechoic
{
namespace
{
template <int dim>
double growth_rate(const Layer<dim> &layer, const HigherOrder &keys, const Case &settings)
{
  if constexpr (dim == 1)
    return 0;
  else
  {
    const HyperbolicSystem<dim> system = far_system_of<dim>(settings);
    const dealii::Tensor<1, dim> normal = to_tensor(layer.side.normal());
    return fastest_perturbative_growth(
        system, normal, perturbative_terms(system, normal, keys.family, keys.order),
        layer.damping().rate(layer.width), keys.relaxation_time,
        M_PI * settings.discretization.lowest_degree() / layer.side.cell_size);
  }
}

std::string cause_of_growth(const HigherOrder &keys)
{
  if (keys.order == 2)
    return "the perturbative layer of order 2 is ill-posed. Short waves that run along it grow, "
           "and a finer mesh makes them grow faster. Use Layer = pml or pade, Order = 1, or a "
           "short Relaxation time.";
  return "the perturbative layer of order 1 is unstable in this mean flow, on any mesh and with "
         "any time step. Use Layer = pml, or Order = 0.";
}

template <int size>
SmallMatrix<size> to_small_matrix(const dealii::FullMatrix<double> &matrix)
{
  SmallMatrix<size> small;
  for (int i = 0; i < size; ++i)
    for (int j = 0; j < size; ++j)
      small[i][j] = matrix(i, j);
  return small;
}
} // namespace

template <int dim>
Expansion<dim> expansion_of(const Layer<dim> &layer, const HigherOrder &keys,
                            const LinearAcoustics<dim> &equations)
{
  Absorber absorber{layer.kind};
  absorber.family = keys.family;
  absorber.order = keys.order;
  const PerturbativeLayer<dim> matrices = higher_order_layer(
      symmetric_system<dim>({equations.sound_speed(), 1, to_tensor(equations.mean_flow())}),
      to_tensor(layer.side.normal()), absorber);
  Expansion<dim> expansion;
  expansion.zeroth = to_small_matrix<dim + 1>(matrices.zeroth);
  for (int d = 0; d < dim; ++d)
  {
    expansion.first[d] = to_small_matrix<dim + 1>(matrices.first[d]);
    for (int e = 0; e < dim; ++e)
      expansion.second[d][e] = to_small_matrix<dim + 1>(matrices.second[d][e]);
  }
  return expansion;
}

template <int dim>
HigherOrder choose_higher_order(const LayerPlan<dim> &plan, double region_size,
                                const Case &settings)
{
  const bool is_pade =
      std::any_of(plan.layers.begin(), plan.layers.end(),
                  [](const Layer<dim> &layer) { return layer.kind == LayerModel::pade; });
  const auto take = [&](auto &value, auto member, const std::string &key)
  {
    if (const auto wanted = common_value(
            plan, is_pade ? LayerModel::pade : LayerModel::perturbative, settings, member, key))
      value = wanted->first;
  };
  HigherOrder keys;
  // Without relaxation, the Pade layer's own variables drift.
  if (is_pade)
    keys.relaxation_time = 5 * region_size / settings.wave_speed();
  take(keys.relaxation_time, &BoundarySettings::relaxation_time, "Relaxation time");
  take(keys.order, &BoundarySettings::order, "Order");
  take(keys.family, &BoundarySettings::family, "Family");
  take(keys.corner_term, &BoundarySettings::corner_term, "Corner term");
  const auto integral = common_value(plan, LayerModel::perturbative, settings,
                                     &BoundarySettings::second_integral, "Second integral");
  if (integral && integral->first == SecondIntegral::direct && keys.order == 2)
  {
    const DiscretizationSettings &scheme = settings.discretization;
    refuse_if(!scheme.has_finite_elements() || scheme.theta.value_or(1) != 1, integral->second,
              "the direct formula is a backward difference. Use Method = finite element with Time "
              "scheme = bdf2 or Theta = 1, or set this key to nested.");
    refuse_if(keys.relaxation_time != never, integral->second,
              "the direct formula has no Relaxation time. Remove one of the two keys.");
    keys.second_integral = SecondIntegral::direct;
  }
  return keys;
}

template <int dim>
std::string warn_of_growth(const LayerPlan<dim> &plan, const Case &settings, Warnings &warnings)
{
  std::string instability;
  const HigherOrder &keys = plan.higher_order;
  for (const Layer<dim> &layer : plan.layers)
  {
    if (layer.kind != LayerModel::perturbative || keys.order == 0)
      continue;
    const BoundarySettings &boundary = settings.boundaries[*layer.side.boundaries.begin()];
    if (const double rate = growth_rate(layer, keys, settings); rate > 0)
    {
      instability = settings.place(boundary, "Layer").says(cause_of_growth(keys));
      warnings.add_once(
          "growth", settings.place(boundary, "Layer"),
          fmt::format("at the back of the layer of {}, waves can grow by a factor e in a time of "
                      "{:.3g}: {}. Use Layer = pml, unless you are studying this.",
                      layer.side.name, 1 / rate,
                      keys.order == 2 ? "order 2 is ill-posed"
                                      : "orders above 0 can be unstable in a mean flow"));
    }
    const bool has_corners = std::any_of(layer.side.junctions.begin(), layer.side.junctions.end(),
                                         [&](const Junction &junction)
                                         { return plan.layers[junction.side].kind == layer.kind; });
    if (!has_corners || keys.corner_term || keys.family == PerturbativeFamily::al2)
      continue;
    const Place place = settings.place(boundary, "Corner term");
    warnings.add_once(
        "corners", place,
        "without this term the corners reflect about 1e-2, and a strong layer can grow there.");
    if (instability.empty())
      instability = place.says("without this term, waves grow in the corners of a perturbative "
                               "layer. Set it to true, or lower the Strength.");
  }
  return instability;
}

ANECHOIC_IN_EACH_DIMENSION(choose_higher_order);
template Expansion<2> expansion_of(const Layer<2> &, const HigherOrder &,
                                   const LinearAcoustics<2> &);
template Expansion<3> expansion_of(const Layer<3> &, const HigherOrder &,
                                   const LinearAcoustics<3> &);
ANECHOIC_IN_EACH_DIMENSION(warn_of_growth);
} // namespace anechoic
