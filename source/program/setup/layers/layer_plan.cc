#include "setup/layers/layer_plan.h"

#include "input/keys.h"

#include <anechoic/absorbers/fade.h>

#include <fmt/format.h>

namespace anechoic
{
template <int dim>
std::vector<RayPoint<dim>> Layer<dim>::ray_points(const Geometry<dim> &geometry,
                                                  const CellMap<dim> &cell, int index,
                                                  int degree) const
{
  std::vector<RayPoint<dim>> points;
  if (side.rays)
  {
    points = geometry.ray_points(cell, index, degree);
    for (RayPoint<dim> &point : points)
      point.depth = snapped(point.depth - undamped_width());
    return points;
  }
  const LayerSurface<dim> surface = entrance();
  for (const SmallVector<dim> &x : geometry.nodes(cell, degree))
    points.push_back({snapped(surface.depth(x)), surface.normal(x)});
  return points;
}

template <int dim>
Fade<dim> LayerPlan<dim>::fade_at(const std::vector<int> &sides, const SmallVector<dim> &x) const
{
  Fade<dim> fade;
  for (const int side : sides)
    if (const Layer<dim> &layer = layers[side]; layer.vortex_radius)
    {
      Absorber absorber;
      absorber.width = layer.width;
      absorber.buffer = layer.buffer;
      const LayerSurface<dim> entrance = layer.entrance();
      const FadeWeight own = fade_weight(entrance.depth(x) + layer.buffer, absorber);
      fade.gradient = own.value * fade.gradient + (fade.weight * own.slope) * entrance.normal(x);
      fade.weight *= own.value;
    }
  return fade;
}

template <int dim>
SmallVector<dim> LayerPlan<dim>::in_front_of(SmallVector<dim> x) const
{
  for (const Layer<dim> &layer : layers)
    if (const double depth = layer.is_grown() ? layer.side.surface->depth(x) : 0;
        depth > 0 && depth < 1.001 * (layer.undamped_width() + layer.width))
      x -= depth * layer.side.surface->normal(x);
  return x;
}

template <int dim>
const SteadyProfile<dim> *LayerPlan<dim>::profile_in(const std::vector<int> &sides) const
{
  for (const SteadyProfile<dim> &profile : profiles)
    if (std::count(sides.begin(), sides.end(), profile.layer) != 0)
      return &profile;
  return nullptr;
}

template <int dim>
const SteadyProfile<dim> *LayerPlan<dim>::profile_on(int boundary,
                                                     const SmallVector<dim> &centre) const
{
  for (const SteadyProfile<dim> &profile : profiles)
    if (profile.side.boundaries.count(boundary) != 0 &&
        std::abs(profile.side.surface->depth(centre)) < 1e-3 * profile.side.cell_size)
      return &profile;
  return nullptr;
}

template <int dim>
std::vector<std::string> describe(const LayerPlan<dim> &plan, const Case &settings)
{
  std::vector<std::string> lines;
  Prediction all{0, {never, 0}, 0};
  for (const Layer<dim> &layer : plan.layers)
  {
    std::string &line = lines.emplace_back(fmt::format("{} {} {}", name_of(layer.kind),
                                                       !layer.exists()    ? "at"
                                                       : layer.is_grown() ? "outside"
                                                                          : "inside",
                                                       layer.side.name));
    if (layer.exists())
      line += fmt::format(": width {:.4g}, cells {}, strength {:.3g}", layer.width, layer.cells,
                          layer.strength);
    if (layer.kind == LayerModel::pml)
      line += fmt::format(
          "{}, shift {:.3g}",
          settings.discretization.has_finite_elements() ? "" : ", " + name_of(plan.pml_form),
          plan.frequency_shift);
    if (layer.buffer > 0)
      line +=
          fmt::format(", behind a buffer of {:.4g} in {} cells", layer.buffer, layer.buffer_cells);
    if (layer.kind == LayerModel::perturbative)
      line += fmt::format(", order {}", plan.higher_order.order);
    if (layer.is_higher_order() && plan.higher_order.relaxation_time != never)
      line += fmt::format(", relaxation time {:.3g}", plan.higher_order.relaxation_time);
    if (const std::optional<Prediction> &own = layer.prediction)
    {
      line += fmt::format("; predicted {:.1e}", own->reflection < 1e-12 ? 0 : own->reflection);
      all.frequencies = {std::min(all.frequencies[0], own->frequencies[0]),
                         std::max(all.frequencies[1], own->frequencies[1])};
      all.widest_angle = std::max(all.widest_angle, own->widest_angle);
    }
  }
  if (all.frequencies[1] > 0)
    lines.push_back(
        fmt::format("for frequencies from {:.3g} to {:.3g}, and angles up to {:.0f} degrees",
                    all.frequencies[0], all.frequencies[1], all.widest_angle * 180 / M_PI));
  for (const SteadyProfile<dim> &profile : plan.profiles)
    lines.push_back(fmt::format(
        "{} expects the steady profile of {}", profile.side.name,
        profile.flow_rate ? fmt::format("a channel with the flow rate {:.6g}", *profile.flow_rate)
                          : "a boundary layer"));
  return lines;
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(struct Layer);
ANECHOIC_TYPE_IN_EACH_DIMENSION(struct LayerPlan);
ANECHOIC_IN_EACH_DIMENSION(describe);
} // namespace anechoic
