#pragma once

#include "solvers/collocation/layers/unsplit_term.h"

namespace anechoic::collocation
{
/// The operator at rest gives the rates of the conserved fields (w, r) of a MovingMedium. This term
/// turns them into the rates of the fluxes (m, B), and so must follow all terms of the divergence.
template <int dim, typename MediaOfBatch>
class FluxRates final : public LayerTerm<dim>
{
public:
  /// @param media_of for a batch, it returns the function that gives the medium at a node
  FluxRates(const Layout<dim> &layout, MediaOfBatch media_of, int n_systems)
      : n_nodes(layout.n_nodes), n_fields(n_systems * (dim + 1)), media(media_of)
  {
  }

  __attribute__((flatten)) void add(const BatchWork<dim> &work) const override
  {
    const int n = n_nodes;
    const auto medium_at = media(work.batch);
    Pack *const end = work.residual + n_fields * n;
    for (Pack *residual = work.residual; residual != end; residual += (dim + 1) * n)
      for (int node = 0; node < n; ++node)
      {
        const AcousticState<dim, Pack> rates =
            medium_at(node).fluxes(load<dim + 1>(residual + node, n));
        for (int field = 0; field <= dim; ++field)
          residual[field * n + node] = rates[field];
      }
  }

  std::size_t bytes() const override { return 0; }

private:
  int n_nodes;
  int n_fields;
  MediaOfBatch media;
};

template <int dim, typename MediaOfBatch>
std::unique_ptr<LayerTerm<dim>> make_flux_rates(const Layout<dim> &layout, MediaOfBatch media_of,
                                                int n_systems = 1)
{
  return std::make_unique<FluxRates<dim, MediaOfBatch>>(layout, media_of, n_systems);
}

/// The uniform medium of these small @p waves, in their units.
template <typename Number, int dim>
MovingMedium<dim, Number> unit_medium(const LinearAcoustics<dim> &waves)
{
  const Number one = Number{} + 1;
  return {one, one, (one / waves.sound_speed()) * waves.mean_flow()};
}

/// The term for that medium.
template <int dim>
std::unique_ptr<LayerTerm<dim>> make_uniform_flux_rates(const TermSetup<dim> &setup,
                                                        int n_systems = 1)
{
  const auto medium_at =
      [mach = (1 / setup.equations.sound_speed()) * setup.equations.mean_flow()](int)
  { return MovingMedium<dim, Pack>(Pack{} + 1, Pack{} + 1, (Pack{} + 1) * mach); };
  return make_flux_rates(
      setup.layout, [medium_at](int) { return medium_at; }, n_systems);
}
} // namespace anechoic::collocation
