#include "solvers/collocation/time_step.h"

#include "setup/walls/wall_fit.h"
#include "solvers/cell_text.h"
#include "solvers/collocation/axis/axis_nodes.h"
#include "solvers/collocation/layers/cell_stretch.h"
#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace anechoic::collocation
{
namespace
{
/// For each dimension and degree: the largest stable value of dt times the sum, over the
/// directions, of the wave speed over the cell size. In 1D these are the limits of the Bloch waves.
/// Above that, from degree 4 or 5, a pressure spike at a vertex decays faster than any of those;
/// its limits were found by bisection on noise.
constexpr std::array<std::array<double, highest_degree>, 3> courant_limits{
    {{1.57, 0.680, 0.404, 0.273, 0.199, 0.152, 0.121, 0.098},
     {1.57, 0.680, 0.404, 0.273, 0.186, 0.135, 0.103, 0.080},
     {1.57, 0.680, 0.404, 0.260, 0.176, 0.127, 0.096, 0.074}}};

/// The largest stable value of dt times a damping rate.
constexpr double damping_limit = 4.8;

constexpr double safety = 0.9;

/// The rate at which a penalty above 1 damps the nodes of a face across @p axis, in units of the
/// wave speed over the cell size.
template <int dim>
double penalty_rate(const LocalCell<dim> &cell, int axis, int degree, const Case &settings)
{
  double excess = 0;
  for (const int face : {2 * axis, 2 * axis + 1})
    if (const int boundary = cell.neighbours[face].boundary; boundary != no_boundary)
      excess = std::max(excess, settings.boundaries[boundary].entering_penalty() - 1);
  return excess / lobatto_basis(degree).weights[0];
}

/// Of any layer but the unsplit PML.
template <int dim>
double largest_rate(const Layer<dim> &layer, const std::vector<RayPoint<dim>> &points,
                    const LinearAcoustics<dim> &equations)
{
  double rate = 0;
  for (const RayPoint<dim> &point : points)
    rate = std::max(rate, layer.damping().rate(point.depth));
  const SmallVector<dim> &flow = equations.mean_flow();
  const double mach =
      (layer.side.is_flat() ? std::abs(dot(flow, layer.side.normal())) : norm(flow)) /
      layer.slowest_wave;
  switch (layer.kind)
  {
    case LayerModel::pml:
      return rate *
             std::max(1 / (1 - mach), 1 + std::abs(layer.time_shift) *
                                              (layer.fastest_wave + mach * layer.slowest_wave));
    case LayerModel::perturbative:
    case LayerModel::pade:
      return rate * (1 + mach);
    case LayerModel::none:
    case LayerModel::alhc:
    case LayerModel::al2:
    case LayerModel::incoming:
    case LayerModel::incoming_and_neutral:
    case LayerModel::slab:
      break;
  }
  return rate * std::max(simple_layer_weight(layer.kind, 1 + mach, mach),
                         simple_layer_weight(layer.kind, -1 - mach, -mach));
}

/// The time shift speeds up the decay of a wave that runs with the flow.
template <int dim>
double unsplit_rate(const Layout<dim> &layout, int index, const LinearAcoustics<dim> &waves)
{
  const SmallVector<dim> &beta =
      layout.mesh.plan.layers[layout.type_of(layout.mesh.cells[index]).first_connected_side]
          .flow_time_shift;
  double rate = 0;
  for (const SmallMatrix<dim> &gradient : stretch_in(layout, index))
  {
    double trace = 0;
    SmallVector<dim> shift;
    for (int i = 0; i < dim; ++i)
    {
      trace += gradient[i][i];
      shift += beta[i] * gradient[i];
    }
    rate = std::max(rate, trace + norm(shift) * (waves.sound_speed() + norm(waves.mean_flow())));
  }
  return rate;
}

/// The fastest decay that the layers of a cell cause.
template <int dim>
double damping_rate(const Layout<dim> &layout, int index, const LinearAcoustics<dim> &equations)
{
  const LocalMesh<dim> &mesh = layout.mesh;
  const LocalCell<dim> &cell = mesh.cells[index];
  if (!cell.in_layer())
    return 0;
  double simple_sum = 0;
  double pml_sum = 0;
  double pml_max = 0;
  for (const int side : cell.layers)
  {
    const Layer<dim> &layer = mesh.plan.layers[side];
    const double rate = largest_rate(layer, mesh.ray_points(cell, side, 2), equations);
    (layer.kind == LayerModel::pml ? pml_sum : simple_sum) += rate;
    pml_max = std::max(pml_max, layer.kind == LayerModel::pml ? rate : 0);
  }
  if (pml_sum == 0)
    return simple_sum + 1 / mesh.plan.higher_order.relaxation_time;

  switch (mesh.plan.pml_form)
  {
    case PmlForm::split: // In a corner, these forms damp each direction on its own.
    case PmlForm::riemann:
      return simple_sum + pml_max + mesh.plan.frequency_shift;
    case PmlForm::transported:
      return simple_sum + (2 * pml_sum - pml_max) + mesh.plan.frequency_shift;
    case PmlForm::unsplit:
      return simple_sum + unsplit_rate(layout, index, equations) + mesh.plan.frequency_shift;
    case PmlForm::lorentz:
      break;
  }
  return simple_sum + pml_sum + mesh.plan.frequency_shift;
}

/// A stable value of the step times the fastest pole of a wall, which may be nearly undamped.
constexpr double wall_limit = 2.5;

/// A node that lies much nearer to the axis than its neighbour has little mass, and so is stiff.
template <int dim>
double axis_factor(const Layout<dim> &layout, int index)
{
  const std::vector<double> radii = radii_in(layout, index);
  double ratio = 1;
  for (int node = 0; node < layout.n_nodes; ++node)
    for (int axis = 0; axis < dim; ++axis)
      if (grid_index(node, axis, layout.n_line_nodes) > 0)
        if (const auto [inner, outer] =
                std::minmax(radii[node], radii[node - power(layout.n_line_nodes, axis)]);
            inner > 0)
          ratio = std::max(ratio, outer / inner);
  return std::sqrt(std::max(ratio / 3.5, 1.));
}

template <int dim>
std::string causes_in(const Layout<dim> &layout, int index, const CellRates &rates,
                      const Case &settings)
{
  const LocalCell<dim> &cell = layout.mesh.cells[index];
  const CellMetrics<dim> metrics = layout.metrics(index);
  double thickness = never;
  for (int node = 0; node < layout.n_nodes; ++node)
    for (int axis = 0; axis < dim; ++axis)
      thickness =
          std::min(thickness, metrics.jacobian(node) / norm(metrics.area_normals(node)[axis]));
  std::string text = cell_text(layout.mesh.geometry.centre(cell.map), thickness);
  for (const Neighbour &neighbour : cell.neighbours)
    if (neighbour.boundary != no_boundary &&
        settings.boundaries[neighbour.boundary].entering_penalty() > 1)
      return fmt::format("the Penalty of '{}', in {}", settings.boundaries[neighbour.boundary].name,
                         text);
  if (!cell.in_layer())
    return text;
  return fmt::format("the layer of {}, whose damping takes {:.0f} % of the step in {}",
                     layout.mesh.plan.layers[cell.layers[0]].side.name,
                     100 * rates.layers / (rates.waves + rates.layers), text);
}
} // namespace

template <int dim>
CellRates cell_rates(const Layout<dim> &layout, int index, const LinearAcoustics<dim> &waves,
                     const Case &settings)
{
  const double courant_limit = courant_limits[dim - 1][layout.degree - 1];
  const LocalCell<dim> &cell = layout.mesh.cells[index];
  const CellMetrics<dim> metrics = layout.metrics(index);
  double wave_rate = 0;
  for (int node = 0; node < (metrics.is_uniform() ? 1 : layout.n_nodes); ++node)
  {
    double sum = 0;
    for (int axis = 0; axis < dim; ++axis)
    {
      const SmallVector<dim> &normal = metrics.area_normals(node)[axis];
      sum +=
          (1 / courant_limit + penalty_rate(cell, axis, layout.degree, settings) / damping_limit) *
          (waves.sound_speed() * norm(normal) + std::abs(dot(waves.mean_flow(), normal)));
    }
    wave_rate = std::max(wave_rate, sum / metrics.jacobian(node));
  }
  if (layout.mesh.is_axisymmetric)
    wave_rate *= axis_factor(layout, index);
  for (const Neighbour &neighbour : cell.neighbours)
    if (neighbour.boundary != no_boundary && settings.boundaries[neighbour.boundary].wall.fitted)
      wave_rate = std::hypot(
          wave_rate, settings.boundaries[neighbour.boundary].wall.fitted->fit.wall.fastest_rate() /
                         wall_limit);
  return {wave_rate / safety,
          damping_rate(layout, index, layout.mesh.medium ? waves : small_waves_of<dim>(settings)) /
              damping_limit / safety};
}

template <int dim>
double stable_time_step(const Layout<dim> &layout,
                        const std::function<LinearAcoustics<dim>(int cell)> &waves_in,
                        const Case &settings)
{
  double step = std::numeric_limits<double>::infinity();
  for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
  {
    const CellRates rates = cell_rates(layout, cell, waves_in(cell), settings);
    step = std::min(step, 1 / (rates.waves + rates.layers));
  }
  return step;
}

template <int dim>
std::string describe_step_limit(const Layout<dim> &layout,
                                const std::function<LinearAcoustics<dim>(int cell)> &waves_in,
                                const SolverInput &input)
{
  int worst = -1;
  CellRates most{0, 0};
  for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
    if (const CellRates rates = cell_rates(layout, cell, waves_in(cell), input.settings);
        rates.waves + rates.layers > (1 + 1e-9) * (most.waves + most.layers))
    {
      worst = cell;
      most = rates;
    }
  const double rate = most.waves + most.layers;
  return input.communicator.best_text(
      rate, worst < 0 ? "" : causes_in(layout, worst, most, input.settings));
}

ANECHOIC_IN_EACH_DIMENSION(describe_step_limit);
template CellRates cell_rates(const Layout<1> &, int, const LinearAcoustics<1> &, const Case &);
template CellRates cell_rates(const Layout<2> &, int, const LinearAcoustics<2> &, const Case &);
ANECHOIC_IN_EACH_DIMENSION(stable_time_step);
} // namespace anechoic::collocation
