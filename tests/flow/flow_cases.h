#pragma once

#include "simulation.h"

/// @file
/// Cases in [-1, 1]^dim with c = rho = 1, for both solvers of a flow.

namespace anechoic::testing
{
enum class FlowSolver
{
  low_mach,
  compressible
};

/// With cells of 1/8 and degree 3 for low mach, and of 1/4 and degree 5 for compressible.
Keys flow_at(FlowSolver solver, double mach);

/// A Gaussian vortex of radius 0.2 in the middle of that flow, with its steady pressure, until the
/// flow has gone 4 on.
Keys vortex(FlowSolver solver, double mach, double swirl);

/// The depth of its pressure.
double dip_of(double swirl);

/// A PML of 0.5 on all sides, behind a buffer that makes it @p length long at xmax.
Keys outflow_layer(double length, int n_sides = 4);

/// No fade, and that PML alone.
Keys without_fade();

/// The region continued to x = @p end in the same cells.
Keys continued_to(const Keys &keys, double end);

/// The difference in pressure between two runs at the nodes of the first one's region.
struct PressureError
{
  double largest = 0;
  double upstream = 0;   ///< The largest for x <= 0.5.
  double half_range = 0; ///< The largest half range in time at any node.
  double signal = 0;     ///< The largest pressure of the reference itself.
  double mean = 0;       ///< The largest mean in time at any node.
};

/// @param offset is added to the reference's pressure
PressureError pressure_error(const Keys &keys, const Keys &of_reference, double from_time = 0,
                             double offset = 0);

/// The largest value of @p size(position, pressure, velocity) at the nodes of the region.
double largest_in_region(
    const Simulation &simulation,
    const std::function<double(const SmallVector<3> &, double, const SmallVector<3> &)> &size);
} // namespace anechoic::testing
