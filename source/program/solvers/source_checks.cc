#include "solvers/nodal_sources.h"

#include "solvers/source_terms.h"

namespace anechoic
{
template <int dim>
void warn_of_unseen_sources(const LocalMesh<dim> &mesh, const SolverInput &input)
{
  const auto &[settings, communicator, warnings] = input;
  for (const SourceTerm &term : source_terms(settings))
  {
    if (term.is_uniform)
      continue;
    std::array<double, 2> peaks{};
    for (int cell = 0; cell < mesh.n_owned; ++cell)
      for (const SmallVector<dim> &x :
           mesh.geometry.nodes(mesh.cells[cell].map, settings.discretization.lowest_degree()))
      {
        double &peak = peaks[mesh.cells[cell].in_layer() ? 1 : 0];
        peak = std::max(peak, std::abs(term.in_space(x, 0)));
      }
    if (communicator.max(peaks[0]) < 1e-30 + 1e-2 * communicator.max(peaks[1]))
      warnings.add(
          term.place,
          "a term is nearly zero at every node outside the layers, and a source acts only there. "
          "Move it into the region, and make it wider than the spacing of the nodes.");
  }
}

ANECHOIC_IN_EACH_DIMENSION(warn_of_unseen_sources);
} // namespace anechoic
