#include "solvers/collocation/layers/layer_term.h"

#include <anechoic/absorbers/lorentz_pml.h>

namespace anechoic::collocation
{
namespace
{
/// Its fields are chi for each damped axis, and then the vorticity.
class LorentzTerm final : public LayerTerm<2>
{
public:
  explicit LorentzTerm(const TermSetup<2> &setup)
      : equations(setup.equations), pml(equations, setup.layout.mesh.plan.frequency_shift),
        type(setup.group.type), n_nodes(setup.layout.n_nodes), rates(setup.rates_along_axes())
  {
  }

  int n_auxiliary_fields() const override { return first_field(2) + 1 - n_flow_fields; }
  bool takes_axis(int /*axis*/) const override { return true; }
  std::size_t bytes() const override { return rates.size() * sizeof(rates[0]); }

  __attribute__((flatten)) void add(const BatchWork<2> &work) const override
  {
    const SmallVector<2, Pack> *const sigma =
        &rates[static_cast<std::size_t>(work.batch) * n_nodes];
    const std::array<int, 2> chi{first_field(0) * n_nodes, first_field(1) * n_nodes};
    const int vorticity = first_field(2) * n_nodes;
    for (int node = 0; node < n_nodes; ++node)
    {
      std::array<AcousticState<2, Pack>, 2> gradient;
      LorentzPml::Auxiliaries<Pack> auxiliaries;
      auxiliaries.vorticity = work.fields[vorticity + node];
      for (int d = 0; d < 2; ++d)
      {
        // The share of an axis is A_d times the lifted gradient, and in an oblique subsonic flow
        // no wave speed is zero.
        gradient[d] =
            equations.apply_function(take<n_flow_fields>(work.axis_shares[d] + node, n_nodes),
                                     unit_vector<2>(d), [](double speed) { return 1 / speed; });
        if (type.damps(d))
          auxiliaries.chi[d] = load<n_flow_fields>(work.fields + chi[d] + node, n_nodes);
      }

      const auto terms = pml.terms(load<n_flow_fields>(work.fields + node, n_nodes), gradient,
                                   auxiliaries, sigma[node]);
      add_to(work.residual + node, n_nodes, terms.divergence);
      work.residual[vorticity + node] = -terms.rates.vorticity;
      for (int d = 0; d < 2; ++d)
        if (type.damps(d))
          add_to(work.residual + chi[d] + node, n_nodes, -terms.rates.chi[d]);
    }
  }

private:
  static constexpr int n_flow_fields = 3;

  int first_field(int axis) const
  {
    return first_auxiliary_field(n_flow_fields, type.pml_axes, axis, n_flow_fields);
  }

  LinearAcoustics<2> equations;
  LorentzPml pml;
  CellType type;
  int n_nodes;
  std::vector<SmallVector<2, Pack>> rates;
};
} // namespace

std::unique_ptr<LayerTerm<2>> make_lorentz_term(const TermSetup<2> &setup)
{
  return std::make_unique<LorentzTerm>(setup);
}
} // namespace anechoic::collocation
