#include "setup/layers/medium_beyond.h"

#include <fmt/format.h>

namespace anechoic
{
/// A jump in the slope of the impedance Z reflects c Z' / (4 omega Z) of a wave that meets it
/// head-on. The slopes of c and rho do not cancel for oblique waves, so both count.
template <int dim>
void warn_of_medium_beyond(const LayerPlan<dim> &plan,
                           const std::vector<BoundarySample<dim>> &samples, const Case &settings,
                           Warnings &warnings)
{
  double area = 0;
  double squares = 0;
  double largest = 0;
  const BoundarySample<dim> *steepest = nullptr;
  for (const BoundarySample<dim> &at : samples)
    if (const std::optional<Prediction> &waves = plan.layers[at.label.side].prediction)
    {
      const double omega = 2 * M_PI * std::sqrt(waves->frequencies[0] * waves->frequencies[1]);
      const double echo =
          std::hypot(at.slopes[0], at.slopes[1]) * at.medium.sound_speed / (4 * omega);
      area += norm(at.area_normal);
      squares += norm(at.area_normal) * echo * echo;
      if (echo > largest)
      {
        largest = echo;
        steepest = &at;
      }
    }
  if (steepest == nullptr)
    return;
  const BoundarySettings &boundary = settings.boundaries[steepest->label.boundary];
  const double echo = std::sqrt(squares / area);
  const bool is_speed = std::abs(steepest->slopes[0]) >= std::abs(steepest->slopes[1]);
  if (boundary.has_target && echo > 10 * boundary.target_reflection)
    warnings.add(
        settings.place(is_speed ? "Medium/Sound speed" : "Medium/Density"),
        fmt::format("still changes across the open boundary near {}, but stays as it is "
                    "beyond. That alters the sound by roughly {:.0e}, which the echo meter "
                    "does not see. Move the boundary to where the medium has levelled off, "
                    "or raise the Target reflection of '{}'.",
                    point_text(steepest->point), echo, boundary.name));
}

ANECHOIC_IN_EACH_DIMENSION(warn_of_medium_beyond);
} // namespace anechoic
