#include "physics/free_surface/tank/gauges.h"

#include "support/text.h"

#include <fmt/format.h>

namespace anechoic::wave_tank
{
template <int dim>
Gauges<dim>::Gauges(const TankMesh<dim> &tank, const TankPlan &plan, const Case &settings,
                    Warnings &warnings)
    : mesh(tank), water_fraction{plan.half_width()}, n_columns(settings.output.probes.size())
{
  constexpr double rounding = 1e-9;
  const Place place = settings.place("Output/Probes");
  for (std::size_t gauge = 0; gauge < n_columns.size(); ++gauge)
  {
    const std::vector<double> &x = settings.output.probes[gauge];
    for (int axis = 0; axis < dim - 1; ++axis)
      if (x[axis] < settings.mesh.lower_corner[axis] || x[axis] > settings.mesh.upper_corner[axis])
        throw input_error(
            place, fmt::format("probe {} at {} lies outside the mesh. Move it between the corners.",
                               gauge, point_text(x)));
    if (plan.in_layer({{x[0], dim == 3 ? x.back() : 0}}))
      warnings.add(place, fmt::format("probe {} at {} lies in a layer, where the waves are damped.",
                                      gauge, point_text(x)));

    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
    {
      const auto &corners = mesh.cells[cell].corners;
      std::array<SmallVector<3>, dim - 1> weights;
      bool holds = true;
      for (int axis = 0; axis < dim - 1; ++axis)
      {
        const double fraction =
            (x[axis] - corners.front()[axis]) / (corners.back()[axis] - corners.front()[axis]);
        holds = holds && std::abs(fraction - 0.5) < 0.5 + rounding;
        weights[axis] = lagrange(gauss_points, fraction);
      }
      n_columns[gauge] += holds && mesh.cells[cell].neighbours.back() < 0 ? 1 : 0;
      for (int q = 0; q < n_points<dim> && holds; ++q)
      {
        const std::size_t point = cell * n_points<dim> + q;
        double weight = gauss_weights[grid_index(q, dim - 1, 3)] /
                        mesh.points[point].axis_gradients[dim - 1][dim - 1];
        for (int axis = 0; axis < dim - 1; ++axis)
          weight *= weights[axis][grid_index(q, axis, 3)];
        samples.push_back({gauge, point, weight});
      }
    }
  }
  n_columns = mesh.communicator.sum(n_columns);
}

template <int dim>
std::vector<double> Gauges<dim>::values(const TankState<dim> &state) const
{
  constexpr std::size_t width = dim + 2;
  std::vector<double> sums(n_columns.size() * width);
  for (const auto &[gauge, point, weight] : samples)
  {
    const double fraction = state.fractions[point];
    const double at_surface = weight * fraction * (1 - fraction);
    double *const row = &sums[gauge * width];
    row[0] += weight * (fraction - water_fraction(-mesh.points[point].height()));
    for (int d = 0; d < dim; ++d)
      row[1 + d] += at_surface * state.velocities[point][d] *
                    (d == dim - 1 && fraction > 0 ? mobility(fraction) / fraction : 1);
    row[dim + 1] += at_surface;
  }
  sums = mesh.communicator.sum(std::move(sums));
  std::vector<double> result;
  for (std::size_t gauge = 0; gauge < n_columns.size(); ++gauge)
    for (int field = 0; field <= dim; ++field)
      result.push_back(sums[gauge * width + field] /
                       (field == 0 ? n_columns[gauge] : sums[gauge * width + dim + 1]));
  return result;
}

template class Gauges<2>;
template class Gauges<3>;
} // namespace anechoic::wave_tank
