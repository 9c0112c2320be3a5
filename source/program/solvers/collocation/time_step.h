#pragma once

#include "solvers/collocation/cells/layout.h"
#include "solvers/solver.h"

namespace anechoic::collocation
{
/// A step of one over their sum is safe in a cell.
struct CellRates
{
  double waves;
  double layers;
};

template <int dim>
CellRates cell_rates(const Layout<dim> &layout, int index, const LinearAcoustics<dim> &waves,
                     const Case &settings);

/// A stable value of the step times a damping rate.
constexpr double safe_damping_limit = 4.3;

/// A step that is stable in all of this rank's cells, with their layers and penalties.
/// @param waves_in the fastest waves in a cell
template <int dim>
double stable_time_step(const Layout<dim> &layout,
                        const std::function<LinearAcoustics<dim>(int cell)> &waves_in,
                        const Case &settings);

/// Names the cell, on any rank, that needs the shortest step, and any penalty or layer that adds
/// much to that need. All ranks call this together.
template <int dim>
std::string describe_step_limit(const Layout<dim> &layout,
                                const std::function<LinearAcoustics<dim>(int cell)> &waves_in,
                                const SolverInput &input);
} // namespace anechoic::collocation
