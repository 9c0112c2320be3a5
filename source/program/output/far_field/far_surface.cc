#include "output/far_field/far_surface.h"

#include "solvers/flow_gradients.h"
#include "support/in_3d.h"
#include "support/memory.h"
#include "support/text.h"

#include <fmt/format.h>

#include <utility>

namespace anechoic
{
namespace
{
int boundary_of_far_surface(const CellFields &cell, int face, const Case &settings)
{
  const FarFieldPlan &plan = settings.output.far_field_plan;
  const bool is_on_walls = settings.output.far_field_surface == FarFieldSurface::walls;
  const int index = is_on_walls ? cell.boundaries[face] : cell.exits[face];
  if (index < 0 || (is_on_walls && cell.exits[face] >= 0))
    return -1;
  const SmallVector<3> x = centre_of(cell, face, settings.dimension);
  const auto is_on = [&](const OuterWall &mirror)
  {
    return std::abs(dot(x - mirror.point, mirror.normal)) <
           1e-4 * norm(cell.points.back() - cell.points[0]);
  };
  const auto is_in = [&](const std::array<SmallVector<3>, 2> &box)
  {
    for (int d = 0; d < 3; ++d)
      if (x[d] < box[0][d] || x[d] > box[1][d])
        return false;
    return true;
  };
  return (is_on_walls ? std::any_of(plan.mirrors.begin(), plan.mirrors.end(), is_on)
                      : std::any_of(plan.ducts.begin(), plan.ducts.end(), is_in))
             ? -1
             : index;
}
} // namespace

template <int dim>
FarSurface<dim>::FarSurface(const Solver &solver, const Case &case_settings,
                            const Communicator &ranks, Warnings &warnings)
    : settings(case_settings), communicator(ranks),
      is_on_walls(settings.output.far_field_surface == FarFieldSurface::walls),
      surface(solver, settings,
              [&](const CellFields &cell, int face)
              { return boundary_of_far_surface(cell, face, settings); }),
      integral(integral_at(settings.output.far_field)), earlier(surface.nodes.size())
{
  require_closed(warnings);
  const double samples = settings.end_time / *settings.output.probe_interval;
  communicator.agree(
      [&]
      {
        require_memory(samples * (8 * static_cast<double>(surface.nodes.size()) +
                                  40 * static_cast<double>(settings.output.far_field.size())),
                       fmt::format("{:.3g} samples of the far field", samples),
                       settings.place("Output/Probe interval"));
      });
  if (!is_on_walls || settings.medium.viscosity == 0)
    return;
  int number = 0;
  solver.visit_cells(
      [&](const CellFields &cell)
      {
        if (cells.size() < surface.cell_ids.size() && cell.id == surface.cell_ids[cells.size()])
        {
          CellFields &kept = cells.emplace_back(cell);
          for (int face = 0; face < 2 * dim; ++face)
            kept.boundaries[face] = boundary_of_far_surface(cell, face, settings);
          for (int node = 0; node < static_cast<int>(cell.points.size()); ++node)
            cell_nodes.push_back({number, node});
        }
        ++number;
      });
}

template <int dim>
FarField<dim> FarSurface<dim>::integral_at(const std::vector<std::vector<double>> &points) const
{
  const FarFieldPlan &plan = settings.output.far_field_plan;
  FarFieldOptions<dim> options{
      {}, settings.mesh.is_axisymmetric, settings.equation->rules.carries_vortices};
  for (const OuterWall &mirror : plan.mirrors)
    options.mirrors.push_back(
        {first_entries<dim>(mirror.point), first_entries<dim>(mirror.normal), mirror.reflection});
  std::vector<SmallVector<dim>> listeners(points.size());
  std::transform(points.begin(), points.end(), listeners.begin(),
                 [](const std::vector<double> &x) { return small_vector<dim>(x); });
  FarField<dim> made(LinearAcoustics<dim>(plan.outside.speed, plan.outside.inertia,
                                          small_vector<dim>(settings.medium.mean_flow)),
                     listeners, options);
  for (const SurfaceNodes::Node &node : surface.nodes)
    made.add_point(first_entries<dim>(node.position),
                   (is_on_walls ? -1. : 1.) * first_entries<dim>(node.normal), node.area);
  return made;
}

template <int dim>
void FarSurface<dim>::require_closed(Warnings &warnings) const
{
  const Place place = settings.place("Output/Far field");
  std::vector<double> sums(dim + 1);
  double spacing = 0;
  for (std::size_t i = 0; i < surface.nodes.size(); ++i)
  {
    sums[dim] += surface.nodes[i].area;
    for (int d = 0; d < dim; ++d)
      sums[d] += surface.nodes[i].area * surface.nodes[i].position[d];
    if (i > 0 && surface.addresses[i].cell == surface.addresses[i - 1].cell &&
        surface.addresses[i].node == surface.addresses[i - 1].node + 1)
      spacing = std::max(spacing, norm(surface.nodes[i].position - surface.nodes[i - 1].position));
  }
  sums = communicator.sum(sums);
  spacing = communicator.max(spacing);
  refuse_if(sums[dim] == 0, settings.place("Output/Far field surface"),
            "this surface has no faces. Choose the other one.");

  const std::vector<std::vector<double>> &points = settings.output.far_field;
  const std::vector<double> shares = communicator.sum(integral.enclosure());
  const std::vector<std::array<double, 2>> times = travel_times();
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    const std::string name = fmt::format("point {} at {}", i, point_text(points[i]));
    refuse_if(
        !(std::abs(shares[i]) < 0.45) || times[i][0] == 0, place,
        name + (is_on_walls
                    ? " lies within a body. Move it out."
                    : " lies within the region. Move it outside, or make it one of the Probes."));
    if (times[i][0] * settings.output.far_field_plan.outside.speed < 2 * spacing)
      warnings.add_once("near", place,
                        name + " lies so near to the surface of the integral that this is "
                               "inaccurate. Move it a cell further out, or use Probes.");
  }
  if (is_on_walls)
    return;

  std::vector<double> middle(dim);
  for (int d = 0; d < dim; ++d)
    middle[d] = settings.mesh.is_axisymmetric && d == 1 ? 0 : sums[d] / sums[dim];
  const double gap = 1 - communicator.sum(integral_at({middle}).enclosure()[0]);
  const std::string cause =
      fmt::format("the open faces leave {:.0f} % of all directions uncovered, where a wall or a "
                  "closed boundary that is no whole plane goes on. ",
                  100 * gap);
  refuse_if(gap > 0.15, place,
            cause + "Open the region on all sides but a flat ground, or use Probes.");
  if (gap > 0.04)
    warnings.add(
        place, cause + "The far field lacks the sound that runs along there. Enlarge the region.");
}

template <int dim>
std::vector<SmallVector<dim>> FarSurface<dim>::frictions(const Solver &solver)
{
  std::vector<SmallVector<dim>> forces;
  if (cells.empty())
    return forces;
  const std::vector<NodeFields> values = solver.read_nodes(cell_nodes);
  const NodeFields *next = values.data();
  for (CellFields &cell : cells)
  {
    for (SmallVector<3> &velocity : cell.velocity)
      velocity = next++->velocity;
    for (const BoundaryNode &at : boundary_nodes(cell, settings))
      forces.push_back(first_entries<dim>(at.friction));
  }
  return forces;
}

template <int dim>
void FarSurface<dim>::record(const Solver &solver)
{
  const std::vector<NodeFields> values = solver.read_nodes(surface.addresses);
  const SmallWaves &outside = settings.output.far_field_plan.outside;
  const bool is_first = strengths.of_scalar.empty();
  std::vector<AcousticState<dim>> states(values.size());
  std::vector<double> sums(3);
  for (std::size_t i = 0; i < values.size(); ++i)
  {
    AcousticState<dim> &q = states[i];
    for (int d = 0; d < dim; ++d)
      q[d] = values[i].velocity[d] -
             (settings.equation->is_nonlinear ? settings.medium.mean_flow[d] : 0);
    q[dim] = values[i].scalar / (outside.inertia * outside.speed);

    SmallVector<dim + 3> &past = earlier[i];
    for (int k = 0; k < dim + 3 && is_first; ++k)
      past[k] = q[std::min(k, dim)];
    for (int k = 0; k <= dim; ++k)
      sums[k < dim ? 1 : 0] += surface.nodes[i].area * std::pow(q[k] - past[k], 2);
    sums[2] += surface.nodes[i].area * std::pow(q[dim] - 2 * past[dim + 1] + past[dim + 2], 2);
    past[dim + 2] = std::exchange(past[dim + 1], q[dim]);
  }
  integral.record(states, frictions(solver));
  sums = communicator.sum(sums);
  strengths.of_scalar.push_back(sums[0]);
  strengths.of_velocity.push_back(sums[1]);
  strengths.of_curvature.push_back(sums[2]);
}

template <int dim>
void FarSurface<dim>::transfer_state(StateArchive &archive)
{
  archive.common(
      [&](Record &record)
      {
        record(strengths.of_scalar);
        record(strengths.of_velocity);
        record(strengths.of_curvature);
      });
  archive.cells(surface.cell_ids,
                [&](std::size_t cell, Record &record)
                {
                  for (std::size_t i = surface.first_nodes[cell]; i < surface.first_nodes[cell + 1];
                       ++i)
                  {
                    for (double &value : earlier[i].entries)
                      record(value);
                    std::vector<float> &kept = integral.record_of(i);
                    std::vector<double> values(kept.begin(), kept.end());
                    record(values);
                    kept.assign(values.begin(), values.end());
                  }
                });
}

template <int dim>
std::vector<std::array<double, 2>> FarSurface<dim>::travel_times() const
{
  std::vector<std::array<double, 2>> times = integral.travel_times();
  std::vector<double> least;
  for (const auto &[shortest, longest] : times)
    least.insert(least.end(), {shortest, -longest});
  least = communicator.min(least);
  for (std::size_t i = 0; i < times.size(); ++i)
    times[i] = {least[2 * i], -least[2 * i + 1]};
  return times;
}

template <int dim>
std::vector<std::vector<double>> FarSurface<dim>::signals(const std::vector<double> &delays,
                                                          std::size_t length) const
{
  std::vector<std::vector<double>> parts;
  communicator.agree(
      [&] { parts = integral.signals(*settings.output.probe_interval, delays, length); });
  for (std::vector<double> &signal : parts)
    signal = communicator.sum(std::move(signal));
  return parts;
}

template <int dim>
std::vector<std::complex<double>>
FarSurface<dim>::amplitudes(double frequency,
                            const std::vector<std::complex<double>> &weights) const
{
  std::vector<std::complex<double>> values = integral.amplitudes(frequency, weights);
  std::vector<double> parts;
  for (const std::complex<double> &value : values)
    parts.insert(parts.end(), {value.real(), value.imag()});
  parts = communicator.sum(parts);
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = {parts[2 * i], parts[2 * i + 1]};
  return values;
}

template class FarSurface<2>;
template class FarSurface<3>;
} // namespace anechoic
