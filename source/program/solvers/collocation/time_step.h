#pragma once

#include "solvers/collocation/cells/layout.h"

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
template <int dim>
double stable_time_step(const Layout<dim> &layout, const Case &settings);
} // namespace anechoic::collocation
