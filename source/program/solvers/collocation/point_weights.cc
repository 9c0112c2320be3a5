#include "solvers/collocation/point_weights.h"

#include "solvers/collocation/axis/axis_nodes.h"
#include "solvers/collocation/point_patches.h"

namespace anechoic::collocation
{
template <int dim>
std::vector<std::vector<PointWeight>> point_weights(const Layout<dim> &layout,
                                                    const SolverInput &input)
{
  const std::vector<std::vector<double>> &points = input.settings.point_sources.points;
  if (points.empty())
    return {};
  const Place place = input.settings.place("Source/Point");
  Warnings of_probes;
  const Probes<dim> found(layout.mesh, {input.settings, input.communicator, of_probes}, points,
                          place, "point");

  input.communicator.agree(
      [&]
      {
        for (const auto &hit : found.local_hits())
          refuse_if(layout.mesh.cells[hit.cell].in_layer(), place,
                    fmt::format("point {} lies in a layer, where no source acts. Move it, or set "
                                "Placement = outside.",
                                hit.probe));
      });

  std::vector<std::vector<PointWeight>> weights(points.size());
  const auto add = [&](std::size_t point, int cell, std::vector<double> shares)
  {
    if (layout.mesh.is_axisymmetric)
      for (const auto &[node, stride] : nodes_on_axis(radii_in(layout, cell), layout.n_line_nodes))
        for (int k = 1; k <= layout.degree; ++k)
          shares[node + k * stride] += axis_extrapolation(layout.degree)[k] * shares[node];
    const std::vector<double> masses = node_masses(layout, cell);
    for (int node = 0; node < layout.n_nodes; ++node)
      if (masses[node] > 0 && shares[node] != 0)
        weights[point].push_back({cell, node, shares[node] / masses[node]});
  };
  const auto patches = spread_points(layout, found, input);
  for (std::size_t point = 0; point < points.size(); ++point)
    for (const auto &[cell, shares] : patches[point].value_or(std::vector<CellShares>()))
      add(point, cell, shares);
  for (const auto &hit : found.local_hits())
  {
    if (patches[hit.probe])
      continue;
    std::vector<double> shares(layout.n_nodes, found.share_of(hit));
    for (int node = 0; node < layout.n_nodes; ++node)
      for (int a = 0; a < dim; ++a)
        shares[node] *= lobatto_basis(layout.degree)
                            .value(grid_index(node, a, layout.n_line_nodes), hit.reference[a]);
    add(hit.probe, hit.cell, shares);
  }
  return weights;
}

ANECHOIC_IN_EACH_DIMENSION(point_weights);
} // namespace anechoic::collocation
