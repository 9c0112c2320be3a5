#include "solvers/nodal_sources.h"

#include "input/formula_terms.h"
#include "support/dimensions.h"
#include "support/tensor_grid.h"

#include <fmt/format.h>

#include <numeric>

namespace anechoic
{
namespace
{
/// How much of a source lies in the region, and in the layer of each side.
struct SourceShares
{
  double peak_in_region = 0;
  double peak_in_layers = 0;
  std::vector<double> integrals; ///< Of its size. The region's is the last.
};

template <int dim>
SourceShares shares_of(const SourceTerm &term, const LocalMesh<dim> &mesh, const SolverInput &input)
{
  const int degree = input.settings.discretization.lowest_degree();
  SourceShares shares{0, 0, std::vector<double>(mesh.plan.layers.size() + 1)};
  const auto size_at = [&](const SmallVector<dim> &x)
  {
    double factor = term.mixed ? 0 : 1;
    for (const double part : {0.13, 0.41, 0.71, 0.97})
      if (term.mixed)
        factor = std::max(factor, std::abs((*term.mixed)(x, part * input.settings.end_time)));
    return std::max(0., factor * std::abs(term.in_space(x, 0)));
  };
  for (int index = 0; index < mesh.n_owned; ++index)
  {
    const LocalCell<dim> &cell = mesh.cells[index];
    const Points<dim> nodes = mesh.geometry.nodes(cell.map, degree);
    SmallMatrix<dim> edges;
    for (int a = 0; a < dim; ++a)
      edges[a] = nodes[degree * power(degree + 1, a)] - nodes[0];
    for (int node = 0; node < static_cast<int>(nodes.size()); ++node)
    {
      const double size = size_at(nodes[node]);
      double weight = std::abs(determinant<dim>(edges));
      for (int a = 0; a < dim; ++a)
        weight *= lobatto_basis(degree).weights[grid_index(node, a, degree + 1)];
      double &peak = cell.in_layer() ? shares.peak_in_layers : shares.peak_in_region;
      peak = std::max(peak, size);
      (cell.in_layer() ? shares.integrals[cell.layers[0]] : shares.integrals.back()) +=
          weight * size;
    }
  }
  return {input.communicator.max(shares.peak_in_region),
          input.communicator.max(shares.peak_in_layers), input.communicator.sum(shares.integrals)};
}
} // namespace

template <int dim>
void warn_of_lost_sources(const LocalMesh<dim> &mesh, const SolverInput &input)
{
  const auto &[settings, communicator, warnings] = input;
  const std::vector<std::string> formulas = settings.source.formulas();
  if (settings.is_reference || std::any_of(formulas.begin(), formulas.end(), is_random))
    return;
  for (const SourceTerm &term : source_terms(settings))
  {
    const SourceShares shares = shares_of(term, mesh, input);
    if (!term.is_uniform && !term.mixed &&
        shares.peak_in_region < 1e-30 + 1e-2 * shares.peak_in_layers)
    {
      warnings.add(
          term.place,
          "a term is nearly zero at every node outside the layers, and a source acts only there. "
          "Move it into the region, and make it wider than the spacing of the nodes.");
      continue;
    }
    const std::vector<double> &integrals = shares.integrals;
    const double in_layers = std::accumulate(integrals.begin(), integrals.end() - 1, 0.);
    if (!(in_layers > 0 && in_layers < never))
      continue;
    const double lost = in_layers / (in_layers + integrals.back());
    const Side<dim> &side =
        mesh.plan
            .layers[std::max_element(integrals.begin(), integrals.end() - 1) - integrals.begin()]
            .side;
    const BoundarySettings &boundary = settings.boundaries[*side.boundaries.begin()];
    if (boundary.has_target && lost > boundary.target_reflection)
      warnings.add_forecast(
          term.place,
          fmt::format("the source is cut by the layer of {}, where it does not act. That loses "
                      "{:.1e} of it, above the Target reflection of {:g}. Enlarge the region, or "
                      "move the source away from that side.",
                      side.name, lost, boundary.target_reflection),
          lost / boundary.target_reflection);
  }
}

ANECHOIC_IN_EACH_DIMENSION(warn_of_lost_sources);
} // namespace anechoic
