#pragma once

#include "solvers/collocation/layers/flux_rates.h"
#include "solvers/collocation/sound/acoustic_operator.h"

namespace anechoic::collocation
{
/// The work in the cells of an unsplit PML in a current. They solve the linear equations of sound,
/// in a medium whose density is one over the depth.
template <typename Kernel, int dim>
GroupWork<dim> make_linear_layer(const Kernel &kernel, const TermSetup<dim> &setup)
{
  const Layout<dim> &layout = setup.layout;
  const std::vector<Pack> &depths = setup.group.coefficients;
  std::vector<MovingMedium<dim, Pack>> media(depths.size());
  std::transform(depths.begin(), depths.end(), media.begin(),
                 [&](const Pack &still) { return kernel.linear_medium(still); });
  AdmittanceTable admittances;
  for (std::size_t first = 0; first < depths.size(); first += layout.n_nodes)
    for (int i = 0; i < 2 * dim * layout.n_face_nodes; ++i)
    {
      const int node =
          face_node(i / layout.n_face_nodes, i % layout.n_face_nodes, layout.n_line_nodes);
      admittances.push_back({square_root(depths[first + node]), square_root(depths[first + node])});
    }

  GroupWork<dim> work{make_acoustic_operator(layout, setup.group, setup.equations.at_rest(),
                                             std::move(admittances)),
                      {}};
  const auto media_of = [kernel, all = depths.data(), n = layout.n_nodes](int batch)
  {
    return [&kernel, still = all + static_cast<std::size_t>(n) * batch](int node)
    { return kernel.linear_medium(still[node]); };
  };
  work.terms.push_back(make_flux_rates(layout, media_of));
  work.terms.push_back(
      make_unsplit_term(setup, MediumTable<dim>(std::move(media), layout.n_nodes)));
  return work;
}
} // namespace anechoic::collocation
