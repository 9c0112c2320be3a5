#include "physics/compressible/collocation/shock_watch.h"

#include <fmt/format.h>

#include <utility>

namespace anechoic::compressible
{
namespace
{
/// These sizes of ShockSensor::Front are fitted to plane waves that steepen, to a cylinder that
/// starts abruptly and its wake, and to coarse and noisy vortices.
constexpr double weak_front = 5e-4;
constexpr double strong_front = 2.5e-3;
constexpr double front_per_mach_at_walls = 0.15;
constexpr double front_per_square_of_swirl = 0.1;

constexpr int steps_between_looks = 8;
} // namespace

template <int dim>
ShockWatch<dim>::ShockWatch(const collocation::Layout<dim> &cell_layout, const Case &settings,
                            const Communicator &ranks, double mach_at_walls)
    : layout(cell_layout), sensor(layout, settings), communicator(ranks),
      place(settings.place("Equations")), front_of_start(front_per_mach_at_walls * mach_at_walls)
{
}

template <int dim>
bool ShockWatch<dim>::has_lasted(Streak &streak, bool is_seen, double size) const
{
  if (!is_seen || streak.looks == 0 || size < 0.75 * streak.first_size)
    streak = {0, size};
  streak.looks += is_seen ? 1 : 0;
  // In so many looks, sound crosses about three of the smallest cells.
  return streak.looks >= std::max(dim * layout.degree * layout.n_line_nodes / 8, 4);
}

template <int dim>
std::optional<std::string> ShockWatch<dim>::after_step(const Pack *vector, double time)
{
  if (++n_steps % steps_between_looks != 0)
    return std::nullopt;
  const typename ShockSensor<dim>::Front own = sensor.steepest(vector);
  const std::vector<double> negated = communicator.min({-own.size, -own.mach, -own.swirl});
  const double mach = -negated[1];
  // At a low degree the highest modes carry much of a smooth wave.
  const double size = -negated[0] * std::min(std::pow(layout.degree / 4., 2), 1.);
  const double excess =
      size - (mach > 1
                  ? 0
                  : std::max(front_of_start, front_per_square_of_swirl * std::pow(negated[2], 2)));
  const auto where = [&]
  {
    return communicator.best_text(own.size, own.cell < 0 ? ""
                                                         : point_text(layout.mesh.geometry.centre(
                                                               layout.mesh.cells[own.cell].map)));
  };
  if (has_lasted(strong, excess > strong_front, size))
    throw Error(ExitStatus::diverged,
                fmt::format("a shock has formed by t = {:g} near {}. {} Lower the amplitude or the "
                            "Mach number, or resolve the front with a Viscosity and finer cells.",
                            time, where(), scope_of_solver));
  if (has_lasted(supersonic, mach > 1, 1) && !std::exchange(has_warned, true))
    return place.says(fmt::format("by t = {:g} the flow has reached Mach {:.3g}, and may end in a "
                                  "shock. {} Check Medium/Sound speed, or slow the flow.",
                                  time, mach, scope_of_solver));
  if (has_lasted(weak, excess > weak_front, size) && !std::exchange(has_warned, true))
    return place.says(fmt::format(
        "by t = {:g} a wave near {} has become too steep for its cells, as a "
        "weak shock does, and ripples surround it. {} Refine the mesh, or lower the amplitude.",
        time, where(), scope_of_solver));
  return std::nullopt;
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class ShockWatch);
} // namespace anechoic::compressible
