#include "physics/free_surface/tank/surface_watch.h"

#include <fmt/format.h>

#include <utility>

namespace anechoic::wave_tank
{
template <int dim>
SurfaceWatch<dim>::SurfaceWatch(const TankMesh<dim> &tank, const TankPlan &plan,
                                const Case &settings, const TankFields<dim> &initial)
    : mesh(tank), rows(plan.rows), has_air(tank_of(settings).has_air()),
      place_of_range(settings.place("Mesh/Elevation range")),
      place_of_top(rows.count() == 0 ? plan.mesh_place
                   : has_air         ? settings.place("Mesh/Air height")
                                     : place_of_range),
      remedy_for_top(rows.count() == 0 ? "Mesh more of the air."
                     : has_air         ? "Raise it, and widen the Elevation range."
                                       : "Widen it."),
      place_of_mesh(plan.mesh_place), gravity(water_of(settings).gravity)
{
  if (!has_air || norm(plan.current) > 0 || plan.first_maker() != nullptr)
    return;
  // The second term is the energy of a wave of a tenth of a row.
  const Site extent = plan.upper - plan.lower;
  most_energy = 1.2 * whole_energy(initial) + gravity * std::pow(plan.fine_row_height() / 10, 2) *
                                                  extent[0] * (dim == 3 ? extent[1] : 1);
}

template <int dim>
double SurfaceWatch<dim>::whole_energy(const TankFields<dim> &fields) const
{
  double sum = 0;
  for (std::size_t i = 0; i < mesh.points.size(); ++i)
    sum += mesh.points[i].weight * fields.energy(i, mesh.points[i].height(), gravity);
  return mesh.communicator.sum(sum);
}

template <int dim>
std::optional<std::string> SurfaceWatch<dim>::check(const TankFields<dim> &fields, double time,
                                                    bool has_failed)
{
  // The highest wave that does not break has a slope of 30 degrees.
  constexpr double steepest_slope = 0.58;
  std::string warning;
  bool breaks = false;
  const auto check_point = [&](std::size_t i, double, const SmallVector<dim> &gradient)
  {
    const auto &cell = mesh.cells[i / n_points<dim>];
    const double z = mesh.points[i].height();
    const double fraction = fields.fractions[i];
    const auto says = [&](const std::string &event, const std::string &remedy)
    {
      return fmt::format("{} at t = {:g} near {}. {}", event, time,
                         point_text(mesh.points[i].position), remedy);
    };
    if (cell.in_layer && !has_air && !has_failed)
      return;
    if (!has_air && cell.has_top && fraction > 0.05)
      throw Error(ExitStatus::diverged,
                  place_of_top.says(says("the surface left this range", remedy_for_top)));
    if (!has_air && z < rows.lowest_level && fraction < 0.95)
      throw Error(ExitStatus::diverged,
                  place_of_range.says(says("the surface left this range", "Widen it.")));
    if (cell.in_layer)
      return;
    if (warning.empty() && (fraction > 0.5 ? z > rows.highest_level : z < rows.lowest_level))
      warning = place_of_range.says(
          says("the surface left this range for cells that are too tall for it", "Widen it."));

    SmallVector<dim> slope = gradient;
    const double upright = 1 - std::exchange(slope[dim - 1], 0);
    breaks =
        breaks || (fraction > 0.4 && fraction < 0.9 && !(norm(slope) < steepest_slope * upright));
    if (breaks && !has_air)
      throw Error(ExitStatus::diverged,
                  says("the wave is breaking: its surface is steeper than 30 degrees",
                       "One phase cannot model that. Set Medium/Air density for two phases, or "
                       "lower the wave."));
  };
  mesh.communicator.agree([&] { mesh.for_each_point(fields.surfaces, check_point); });
  has_broken = mesh.communicator.max(breaks ? 1 : has_broken);
  if (has_left_rows > 0 || mesh.communicator.max(warning.empty() ? 0 : 1) == 0)
    return std::nullopt;
  has_left_rows = 1;
  return mesh.communicator.best_text(warning.empty() ? 0 : 1, warning);
}

template <int dim>
std::optional<std::string> SurfaceWatch<dim>::check_balances(const TankFields<dim> &fields,
                                                             double spilled_share, double time)
{
  if (spilled_share > 1e-3 && std::exchange(has_spilled, 1) == 0)
    return place_of_top.says(fmt::format(
        "by t = {:g} a thousandth of the water has left through the top, and is lost. {}", time,
        remedy_for_top));
  if (most_energy < never && whole_energy(fields) > most_energy &&
      std::exchange(has_gained, 1) == 0)
    return place_of_mesh.says(fmt::format(
        "by t = {:g} the energy has grown by a fifth, although nothing drives the flow. "
        "The smeared surface is too thick for it. Use smaller cells, near to squares.",
        time));
  return std::nullopt;
}

template <int dim>
void SurfaceWatch<dim>::transfer(Record &record)
{
  for (double *event : {&has_broken, &has_left_rows, &has_spilled, &has_gained})
    record(*event);
}

template class SurfaceWatch<2>;
template class SurfaceWatch<3>;
} // namespace anechoic::wave_tank
