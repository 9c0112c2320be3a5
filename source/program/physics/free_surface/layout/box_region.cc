#include "physics/free_surface/layout/tank_layout.h"

#include "mesh/box_faces.h"
#include "physics/water/bathymetry.h"

#include <fmt/format.h>

namespace anechoic::wave_tank
{
namespace
{
/// Returns a point at which the parabolas of the cells miss the bed by a twentieth of the depth.
std::optional<Site> unresolved_bed(const TankPlan &plan)
{
  const int parts = 1 << plan.refinements;
  for (int axis = 0; axis < plan.n_axes(); ++axis)
  {
    const int n_lines = plan.n_axes() == 1 ? 1 : 25;
    const int n_cells = parts * static_cast<int>(plan.lines[axis].size() - 1);
    for (int i = 0; i < n_lines * n_cells; ++i)
    {
      const int line = i / n_cells;
      const auto site = [&](double share)
      {
        Site x = plan.lower + ((line + 0.5) / n_lines) * (plan.upper - plan.lower);
        x[axis] = plan.coordinate(axis, (i % n_cells + share) / parts);
        return x;
      };
      const std::size_t terrace = plan.terraces.terrace_at(site(0.5));
      const auto depth = [&](double share)
      { return plan.still_depth(plan.terraces.onto(terrace, site(share))); };
      for (const double s : {0.125, 0.25, 0.375, 0.625, 0.75, 0.875})
        if (const double parabola =
                (1 - 2 * s) * ((1 - s) * depth(0) - s * depth(1)) + 4 * s * (1 - s) * depth(0.5);
            std::abs(parabola - depth(s)) > 0.05 * depth(s))
          return site(s);
    }
  }
  return std::nullopt;
}
} // namespace

TankPlan plan_box(const Case &settings, Warnings &warnings)
{
  TankPlan plan;
  plan.refinements = settings.mesh.refinements;
  plan.bed = water_of(settings).bed;
  for (int axis = 0; axis < settings.mesh_dimension(); ++axis)
  {
    const int cells = box_cells(settings, axis) >> plan.refinements;
    plan.lower[axis] = settings.mesh.lower_corner[axis];
    plan.upper[axis] = settings.mesh.upper_corner[axis];
    const double length = plan.upper[axis] - plan.lower[axis];
    plan.cell_size[axis] = length / cells;
    std::vector<double> &line = plan.lines.emplace_back();
    for (int i = 0; i <= cells; ++i)
      line.push_back(plan.lower[axis] + length * i / cells);
  }
  // The current is checked against the depth later.
  Case at_rest = settings;
  at_rest.medium.mean_flow.assign(settings.dimension, 0);
  for (const BoundarySettings *boundary : box_faces(at_rest, warnings))
    plan.ends.push_back(static_cast<int>(boundary - at_rest.boundaries.data()));

  plan.has_curved_bed = tank_of(settings).bed_shape == BedShape::exact;
  if (!plan.has_curved_bed)
    return plan;
  plan.terraces = Terraces::of_bed([&](const Site &x) { return plan.still_depth(x); }, plan.lower,
                                   plan.upper, plan.n_axes());
  if (const int axis = plan.terraces.axis; !plan.terraces.steps.empty())
    plan.lines[axis] =
        plan.terraces.graded_lines(plan.lower[axis], plan.upper[axis], plan.cell_size[axis], true);
  if (const std::optional<Site> x = unresolved_bed(plan))
  {
    // A parabola would overshoot there.
    plan.has_curved_bed = false;
    warnings.add(
        plan.bed->place(),
        fmt::format("the bed changes faster near {} than the cells can follow, and becomes a ramp, "
                    "which reflects less. Use more Cells. A vertical face is kept only if it spans "
                    "the tank at right angles; any other needs a Mesh/File.",
                    point_text({x->entries.begin(), x->entries.begin() + plan.n_axes()})));
  }
  return plan;
}
} // namespace anechoic::wave_tank
