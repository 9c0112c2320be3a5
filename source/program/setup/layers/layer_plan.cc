#include "setup/layers/layer_plan.h"

#include "input/keys.h"

#include <fmt/format.h>

namespace anechoic
{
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
  return lines;
}

ANECHOIC_IN_EACH_DIMENSION(describe);
} // namespace anechoic
