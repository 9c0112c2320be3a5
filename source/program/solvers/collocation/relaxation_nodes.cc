#include "solvers/collocation/relaxation_nodes.h"

#include "solvers/probes.h"

namespace anechoic::collocation
{
template <int dim>
RelaxationNodes<dim> relaxation_nodes(const Layout<dim> &layout, const SolverInput &input,
                                      const std::function<double(int cell, int node)> &level_at)
{
  const LobattoBasis &basis = lobatto_basis(layout.degree);
  RelaxationNodes<dim> result;
  for (int field = 0; field <= dim; ++field)
    result.offsets[field] = static_cast<std::size_t>(field) * layout.n_nodes * n_lanes;
  std::vector<std::size_t> first_nodes;
  for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
  {
    first_nodes.push_back(result.nodes.size());
    if (layout.mesh.cells[cell].in_layer())
      continue;
    const Points<dim> positions = layout.nodes(cell);
    const CellMetrics<dim> metrics = layout.metrics(cell);
    for (int node = 0; node < layout.n_nodes; ++node)
    {
      double weight = metrics.jacobian(node);
      for (int a = 0; a < dim; ++a)
        weight *= basis.weights[grid_index(node, a, basis.size())];
      result.nodes.push_back({positions[node], weight, layout.index(cell, 0, node),
                              level_at ? level_at(cell, node) : 1});
    }
  }

  result.locate_stations = [&, first_nodes](const RelaxationSettings &zone)
  {
    std::vector<typename RelaxationNodes<dim>::Stencil> stencils;
    const Probes<dim> stations(layout.mesh, input, zone.stations,
                               input.settings.place(zone, "Stations"), "station");
    for (const auto &hit : stations.local_hits())
    {
      if (layout.mesh.cells[hit.cell].in_layer())
        continue;
      std::vector<NodeWeight> terms;
      for (int node = 0; node < layout.n_nodes; ++node)
      {
        double weight = 1;
        for (int a = 0; a < dim; ++a)
          weight *= basis.value(grid_index(node, a, basis.size()), hit.reference[a]);
        terms.push_back({first_nodes[hit.cell] + node, weight});
      }
      stencils.push_back({hit.probe, terms});
    }
    return stencils;
  };
  return result;
}

ANECHOIC_IN_EACH_DIMENSION(relaxation_nodes);
} // namespace anechoic::collocation
