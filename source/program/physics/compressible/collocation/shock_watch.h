#pragma once

#include "physics/compressible/collocation/shock_sensor.h"
#include "support/communicator.h"

namespace anechoic::compressible
{
constexpr const char *scope_of_solver =
    "Compressible is for smooth, subsonic flow, and captures no shocks.";

/// Tells a shock, which lasts, from noise and from the front of an abrupt start, which fade.
template <int dim>
class ShockWatch
{
public:
  /// @param mach_at_walls that of the flow which meets the walls; zero if there are none
  ShockWatch(const collocation::Layout<dim> &cell_layout, const Case &settings,
             const Communicator &ranks, double mach_at_walls);

  /// Throws an Error at a shock, and returns one warning of a weak one. All ranks call this
  /// together.
  std::optional<std::string> after_step(const Pack *vector, double time);

private:
  /// A front that has been seen in so many looks in a row.
  struct Streak
  {
    int looks = 0;
    double first_size = 0;
  };

  bool has_lasted(Streak &streak, bool is_seen, double size) const;

  const collocation::Layout<dim> &layout;
  ShockSensor<dim> sensor;
  Communicator communicator;
  Place place;
  double front_of_start;
  std::int64_t n_steps = 0;
  Streak weak;
  Streak strong;
  Streak supersonic;
  bool has_warned = false;
};
} // namespace anechoic::compressible
