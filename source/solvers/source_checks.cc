#include "solvers/source_checks.h"

#include "input/expression.h"
#include "input/formula_terms.h"

namespace anechoic
{
template <int dim>
void warn_of_unseen_sources(const LocalMesh<dim> &mesh, const Communicator &communicator,
                            Case &settings)
{
  const auto check = [&](const std::string &formula, const Place &place)
  {
    for (const ProductTerm &product : product_terms(formula))
    {
      if (!varies_in_space(product.in_space))
        continue;
      const Expression in_space(product.in_space, place);
      std::array<double, 2> peaks{};
      for (int cell = 0; cell < mesh.n_owned; ++cell)
        for (const SmallVector<dim> &x :
             mesh.geometry.nodes(mesh.cells[cell].map, settings.discretization.lowest_degree()))
        {
          double &peak = peaks[mesh.cells[cell].in_layer() ? 1 : 0];
          peak = std::max(peak, std::abs(in_space(x, 0)));
        }
      if (communicator.max(peaks[0]) < 1e-30 + 1e-2 * communicator.max(peaks[1]))
        settings.warn_once(place, "a term all but vanishes at every node outside the layers, and "
                                  "only those take a source. Move it into the region, and make it "
                                  "wider than the spacing of the nodes.");
    }
  };
  if (!settings.source.pressure.empty())
    check(settings.source.pressure, settings.place("Source/Pressure rate"));
  for (const std::string &component : settings.source.velocity)
    check(component, settings.place("Source/Force"));
}

template void warn_of_unseen_sources(const LocalMesh<1> &, const Communicator &, Case &);
template void warn_of_unseen_sources(const LocalMesh<2> &, const Communicator &, Case &);
template void warn_of_unseen_sources(const LocalMesh<3> &, const Communicator &, Case &);
} // namespace anechoic
