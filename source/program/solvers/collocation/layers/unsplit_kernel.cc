#include "solvers/collocation/layers/layer_term.h"

#include "support/text.h"

#include <anechoic/absorbers/unsplit_pml.h>

#include <fmt/format.h>

namespace anechoic::collocation
{
namespace
{
template <int dim>
Stretching<dim> stretching_at(const TermSetup<dim> &setup, const LocalCell<dim> &cell,
                              const SmallVector<dim> &x)
{
  StretchingSum<dim> sum;
  for (const int side : cell.layers)
    if (const Layer<dim> &layer = setup.layer(side);
        layer.kind == LayerModel::pml && layer.depth(x) >= 0 &&
        !sum.add(layer.entrance().normal(x), setup.rate(side, x),
                 layer.entrance().tangential_rate(layer.damping(), x)))
      throw BadValue(fmt::format("two PMLs overlap at {}, and not at a right angle. Make them "
                                 "thinner, or set Placement = outside.",
                                 point_text(x)));
  return sum.value();
}

template <int dim>
class UnsplitTerm final : public LayerTerm<dim>
{
public:
  explicit UnsplitTerm(const TermSetup<dim> &setup)
      : n_nodes(setup.layout.n_nodes), first_auxiliary(setup.layout.n_flow_fields * n_nodes),
        alpha(setup.layout.mesh.plan.frequency_shift),
        table(setup.template tabulate<Stretching<dim, Pack>>(
            [&](Stretching<dim, Pack> &node, int lane, const LocalCell<dim> &cell,
                const SmallVector<dim> &x)
            {
              const Stretching<dim> stretching = stretching_at(setup, cell, x);
              set_lane(node.sigma, lane, stretching.sigma);
              for (int d = 0; d < dim; ++d)
                set_lane(node.frame[d], lane, stretching.frame[d]);
            }))
  {
  }

  int n_auxiliary_fields() const override { return Pml::n_auxiliaries; }

  void initialize(int batch, Pack *fields) const override
  {
    for (int node = 0; node < n_nodes; ++node)
      add_to(fields + first_auxiliary + node, n_nodes,
             Pml::initial_auxiliaries(load<dim + 1>(fields + node, n_nodes),
                                      table[static_cast<std::size_t>(batch) * n_nodes + node],
                                      alpha));
  }

  __attribute__((flatten)) void add(const BatchWork<dim> &work) const override
  {
    const int auxiliary = first_auxiliary;
    const Stretching<dim, Pack> *const at = &table[static_cast<std::size_t>(work.batch) * n_nodes];
    for (int node = 0; node < n_nodes; ++node)
    {
      const auto terms = Pml::terms(
          load<dim + 1>(work.fields + node, n_nodes),
          load<Pml::n_auxiliaries>(work.fields + auxiliary + node, n_nodes), at[node], alpha);
      add_to(work.residual + node, n_nodes, terms.damping);
      add_to(work.residual + auxiliary + node, n_nodes, -terms.auxiliary_rates);
    }
  }

  std::size_t bytes() const override { return table.size() * sizeof(table[0]); }

private:
  using Pml = UnsplitPml<dim>;

  int n_nodes;
  int first_auxiliary;
  double alpha;
  std::vector<Stretching<dim, Pack>> table;
};
} // namespace

template <int dim>
std::unique_ptr<LayerTerm<dim>> make_unsplit_term(const TermSetup<dim> &setup)
{
  return std::make_unique<UnsplitTerm<dim>>(setup);
}

template std::unique_ptr<LayerTerm<2>> make_unsplit_term(const TermSetup<2> &);
template std::unique_ptr<LayerTerm<3>> make_unsplit_term(const TermSetup<3> &);
} // namespace anechoic::collocation
