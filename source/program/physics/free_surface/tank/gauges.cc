#include "physics/free_surface/tank/gauges.h"

#include <fmt/format.h>

namespace anechoic::wave_tank
{
namespace
{
/// The weights that interpolate from a grid of @p points, or with an @p axis those of the slope.
template <int dim>
AtPoints<dim> interpolation(const LinePoints &points, const SmallVector<dim> &reference,
                            int axis = -1)
{
  AtPoints<dim> weights;
  weights.fill(1);
  for (int d = 0; d < dim; ++d)
  {
    const SmallVector<3> line = lagrange(points, reference[d], d == axis);
    for (int q = 0; q < n_points<dim>; ++q)
      weights[q] *= line[grid_index(q, d, 3)];
  }
  return weights;
}

template <std::size_t size, typename Value>
Value combine(const std::array<double, size> &weights, const Value *values)
{
  Value sum{};
  for (std::size_t q = 0; q < size; ++q)
    sum += weights[q] * values[q];
  return sum;
}

/// Returns the coordinates of @p x in a cell, if it lies there. With a @p face, it returns those of
/// the point on that face which is straight above or below.
template <int dim>
std::optional<SmallVector<dim>> locate(AtPoints<dim, SmallVector<dim>> nodes,
                                       const SmallVector<dim> &x, double slack, int face = -1)
{
  for (SmallVector<dim> &node : nodes)
    node -= x;
  SmallVector<dim> reference;
  reference.entries.fill(0.5);
  for (int iteration = 0; iteration < 20; ++iteration)
  {
    SmallVector<dim> miss = combine(interpolation(line_nodes, reference), nodes.data());
    SmallMatrix<dim> tangents;
    for (int axis = 0; axis < dim; ++axis)
      tangents[axis] = combine(interpolation(line_nodes, reference, axis), nodes.data());
    for (int axis = 0; axis < dim && face >= 0; ++axis)
      tangents[axis][dim - 1] = axis == face / 2 ? 1 : 0;
    if (face >= 0)
      miss[dim - 1] = reference[face / 2] - face % 2;
    const SmallMatrix<dim> normals = area_normals<dim>(tangents);
    SmallVector<dim> change;
    for (int axis = 0; axis < dim; ++axis)
      change[axis] = dot(normals[axis], miss) / dot(normals[0], tangents[0]);
    reference -= change;
    if (norm(change) < 1e-11)
      return std::all_of(reference.entries.begin(), reference.entries.end(),
                         [&](double value) { return std::abs(value - 0.5) < 0.5 + slack; })
                 ? std::optional(reference)
                 : std::nullopt;
  }
  return std::nullopt;
}

template <int dim>
bool is_near(const BoundingBox<dim> &box, const SmallVector<dim> &x, int n_axes)
{
  for (int d = 0; d < n_axes; ++d)
    if (std::abs(2 * x[d] - box.lower[d] - box.upper[d]) > 1.5 * (box.upper[d] - box.lower[d]))
      return false;
  return true;
}
} // namespace

template <int dim>
Gauges<dim>::Gauges(const TankMesh<dim> &tank, const TankPlan &plan, const Case &settings,
                    Warnings &warnings)
    : mesh(tank), n_columns(settings.output.probes.size())
{
  for (const auto &nodes : mesh.node_positions)
    boxes.emplace_back(Points<dim>(nodes.begin(), nodes.end()));
  const Place place = settings.place("Output/Probes");
  for (std::size_t probe = 0; probe < n_columns.size(); ++probe)
  {
    const std::vector<double> &coordinates = settings.output.probes[probe];
    const std::string name = fmt::format("probe {} at {}", probe, point_text(coordinates));
    SmallVector<dim> x;
    std::copy(coordinates.begin(), coordinates.end(), x.entries.begin());
    for (int axis = 0; axis < dim - 1; ++axis)
      if (const double slack = 1e-9 * plan.fine_cell_size(axis);
          x[axis] < plan.lower[axis] - slack || x[axis] > plan.upper[axis] + slack)
        throw input_error(place, name + " lies outside the mesh. Move it between the corners.");
    if (plan.in_layer(site_of(x)))
      warnings.add(place, name + " lies in a layer, where the waves are damped.");

    is_gauge.push_back(coordinates.size() < dim);
    // A column just off the gauge lies in no face, so each part of it belongs to one cell.
    for (int corner = 0; corner < 1 << (dim - 1) && is_gauge.back(); ++corner)
    {
      SmallVector<dim> beside = x;
      for (int axis = 0; axis < dim - 1; ++axis)
        beside[axis] +=
            ((corner >> axis & 1) - 0.5) * (1 + M_PI * axis) * 1e-6 * plan.fine_cell_size(axis);
      n_columns[probe] += mesh.communicator.max(add_column(probe, beside) ? 1 : 0);
    }
    if (is_gauge.back() ? n_columns[probe] == 0 : !add_point(probe, x))
      throw input_error(place, name + " lies in a body, below the bed or above the tank. Move it "
                                      "into the water; heights count from the still level.");
  }
}

template <int dim>
void Gauges<dim>::add_sample(std::size_t probe, std::size_t cell, const SmallVector<dim> &reference,
                             double height, double weight)
{
  samples.push_back({probe, cell, interpolation(line_nodes, reference),
                     interpolation(gauss_points, reference), height, weight});
}

template <int dim>
bool Gauges<dim>::add_column(std::size_t probe, SmallVector<dim> x)
{
  const std::size_t n_before = samples.size();
  for (std::size_t cell = 0; cell < boxes.size(); ++cell)
  {
    const auto &nodes = mesh.node_positions[cell];
    double bottom = never;
    double top = -never;
    for (int face = 0; face < 2 * dim && is_near(boxes[cell], x, dim - 1); ++face)
      if (const auto reference = locate<dim>(nodes, x, 1e-9, face))
      {
        const double height = combine(interpolation(line_nodes, *reference), nodes.data())[dim - 1];
        bottom = std::min(bottom, height);
        top = std::max(top, height);
      }
    for (int i = 0; i < 3 && bottom < top; ++i)
    {
      x[dim - 1] = bottom + gauss_points[i] * (top - bottom);
      if (const auto reference = locate<dim>(nodes, x, 0.5))
        add_sample(probe, cell, *reference, x[dim - 1], gauss_weights[i] * (top - bottom));
    }
  }
  return samples.size() > n_before;
}

template <int dim>
bool Gauges<dim>::add_point(std::size_t probe, const SmallVector<dim> &x)
{
  // A point on a curved wall may lie a little outside its cell.
  for (const double slack : {1e-9, 0.05})
  {
    const std::size_t n_before = samples.size();
    for (std::size_t cell = 0; cell < boxes.size(); ++cell)
      if (is_near(boxes[cell], x, dim))
        if (const auto reference = locate<dim>(mesh.node_positions[cell], x, slack))
          add_sample(probe, cell, *reference, x[dim - 1], 1);
    if (mesh.communicator.max(samples.size() > n_before ? 1 : 0) > 0)
      return true;
  }
  return false;
}

template <int dim>
std::vector<double> Gauges<dim>::values(const TankFields<dim> &fields) const
{
  constexpr std::size_t width = dim + 2;
  std::vector<double> sums(n_columns.size() * width);
  for (const Sample &sample : samples)
  {
    const bool is_column = is_gauge[sample.probe];
    const double scalar =
        combine(sample.of_nodes, mesh.nodal_values(mesh.cells[sample.cell],
                                                   is_column ? fields.surfaces : fields.heads)
                                     .data());
    SmallVector<dim> velocity =
        combine(sample.of_points, &fields.velocities[sample.cell * n_points<dim>]);
    const double fraction = fields.profile(scalar - sample.height);
    const double weight = is_column ? sample.weight * fraction * (1 - fraction) : 1;
    // With one phase, the air carries a part of the upward flux.
    if (is_column && !fields.profile.is_logistic && fraction > 0)
      velocity[dim - 1] *= mobility(fraction) / fraction;
    double *const row = &sums[sample.probe * width];
    row[0] += is_column ? sample.weight * (fraction - fields.profile(-sample.height)) : scalar;
    for (int d = 0; d < dim; ++d)
      row[1 + d] += weight * velocity[d];
    row[dim + 1] += weight;
  }
  sums = mesh.communicator.sum(std::move(sums));
  std::vector<double> result;
  for (std::size_t probe = 0; probe < n_columns.size(); ++probe)
  {
    const double *const row = &sums[probe * width];
    for (int field = 0; field <= dim; ++field)
      result.push_back(field == 0 && is_gauge[probe] ? row[0] / n_columns[probe]
                       : row[dim + 1] > 1e-200       ? row[field] / row[dim + 1]
                                                     : 0);
  }
  return result;
}

template class Gauges<2>;
template class Gauges<3>;
} // namespace anechoic::wave_tank
