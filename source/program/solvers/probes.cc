#include "solvers/probes.h"

#include "support/nearest_points.h"
#include "support/tensor_grid.h"
#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace anechoic
{
namespace
{
/// In units of the cell.
constexpr double rounding = 1e-8;
/// Cells only approximate a curved wall, and a probe may lie on the true one.
constexpr double curved_slack = 0.02;
/// A cell of the region is preferred to one of a layer.
constexpr double layer_badness = 1;
constexpr double not_found = 2;

/// Newton's method for the reference coordinates of @p point in the cell with these nodes.
template <int dim>
std::optional<SmallVector<dim>> locate(const LobattoBasis &basis, Points<dim> nodes,
                                       const SmallVector<dim> &point)
{
  for (SmallVector<dim> &node : nodes)
    node -= point;
  std::array<Points<dim>, dim> derivatives;
  for (int a = 0; a < dim; ++a)
    derivatives[a] = differentiate(basis, nodes, a);

  SmallVector<dim> reference;
  reference.entries.fill(0.5);
  for (int iteration = 0; iteration < 30; ++iteration)
  {
    SmallMatrix<dim> tangents;
    for (int a = 0; a < dim; ++a)
      tangents[a] = value_at(basis, derivatives[a], reference);
    const SmallVector<dim> miss = value_at(basis, nodes, reference);
    SmallVector<dim> step;
    for (int a = 0; a < dim; ++a)
    {
      step[a] = dot(area_normals<dim>(tangents)[a], miss) / determinant<dim>(tangents);
      reference[a] = std::clamp(reference[a] - step[a], -0.1, 1.1);
    }
    if (norm(step) < 1e-10)
      return reference;
  }
  return std::nullopt;
}

template <int dim>
double distance_from_unit_cell(const SmallVector<dim> &reference)
{
  double distance = 0;
  for (int a = 0; a < dim; ++a)
    distance = std::max({distance, -reference[a], reference[a] - 1});
  return distance;
}

} // namespace

template <int dim>
Probes<dim>::Probes(const LocalMesh<dim> &local_mesh, const SolverInput &input,
                    const std::vector<std::vector<double>> &coordinates, const Place &place,
                    const std::string &noun)
    : mesh(local_mesh), degree(*input.settings.discretization.degree),
      equations(small_waves_of<dim>(input.settings)), communicator(input.communicator)
{
  Points<dim> points;
  for (const std::vector<double> &probe : coordinates)
    points.push_back(small_vector<dim>(probe));
  find_hits(points);

  std::vector<double> best(points.size(), not_found);
  for (const Hit &hit : hits)
    best[hit.probe] = std::min(best[hit.probe], hit.badness);
  best = communicator.min(best);
  for (std::size_t probe = 0; probe < points.size(); ++probe)
  {
    const std::string name = fmt::format("{} {} at {}", noun, probe, point_text(points[probe]));
    if (best[probe] == not_found)
      throw input_error(place, name + " lies outside the mesh. Move it, or enlarge the mesh; to "
                                      "follow a curved wall, mesh it with second-order cells.");
    if (best[probe] >= layer_badness)
      input.warnings.add(place, name + " lies in a layer, where the field is damped.");
  }

  hits.erase(std::remove_if(hits.begin(), hits.end(),
                            [&](const Hit &hit)
                            { return hit.badness > best[hit.probe] + rounding; }),
             hits.end());
  hits_per_probe.resize(points.size());
  for (const Hit &hit : hits)
    ++hits_per_probe[hit.probe];
  hits_per_probe = communicator.sum(hits_per_probe);
}

template <int dim>
void Probes<dim>::find_hits(const Points<dim> &points)
{
  Points<3> padded(points.size());
  std::transform(points.begin(), points.end(), padded.begin(), in_3d<dim>);
  const NearestPoints search(padded);
  for (int index = 0; index < mesh.n_owned && !points.empty(); ++index)
  {
    const LocalCell<dim> &cell = mesh.cells[index];
    if (std::any_of(cell.layers.begin(), cell.layers.end(),
                    [&](int side) { return mesh.plan.layers[side].is_grown(); }))
      continue;
    const BoundingBox<dim> box(mesh.geometry.nodes(cell.map, cell.cartesian ? 1 : 2));
    const SmallVector<3> margin = 0.2 * box.diameter() * SmallVector<3>{{1, 1, 1}};
    for (const std::size_t probe :
         search.within(in_3d(box.lower) - margin, in_3d(box.upper) + margin))
    {
      const auto reference =
          locate(lobatto_basis(degree), mesh.geometry.nodes(cell.map, degree), points[probe]);
      if (!reference)
        continue;
      const double distance = distance_from_unit_cell(*reference);
      if (distance <= (cell.cartesian ? rounding : curved_slack))
        hits.push_back(
            {probe, index, *reference, distance + (cell.in_layer() ? layer_badness : 0)});
    }
  }
}

template <int dim>
std::vector<double> Probes<dim>::values(const CellStates<dim> &states_of) const
{
  std::vector<double> result((dim + 1) * hits_per_probe.size());
  for (const Hit &hit : hits)
  {
    const AcousticState<dim> q =
        (1 / hits_per_probe[hit.probe]) *
        value_at(lobatto_basis(degree), states_of(hit.cell), hit.reference);
    double *const row = &result[(dim + 1) * hit.probe];
    row[0] += equations.pressure(q);
    for (int d = 0; d < dim; ++d)
      row[1 + d] += q[d];
  }
  return communicator.sum(result);
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class Probes);
} // namespace anechoic
