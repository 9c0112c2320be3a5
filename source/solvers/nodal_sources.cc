#include "solvers/nodal_sources.h"

#include "input/formula_terms.h"

namespace anechoic
{
template <int dim>
NodalSources<dim>::NodalSources(const ForEachNode &for_each_node, const Case &settings,
                                const Communicator &communicator)
{
  const LinearAcoustics<dim> equations = acoustics_of<dim>(settings);
  const FieldExpressions &source = settings.source;
  communicator.agree(
      [&]
      {
        if (!source.pressure.empty())
          add_terms(for_each_node, source.pressure, dim, 1 / equations.impedance(),
                    settings.place("Source/Pressure rate"));
        for (int d = 0; d < static_cast<int>(source.velocity.size()); ++d)
          add_terms(for_each_node, source.velocity[d], d, 1 / equations.density(),
                    settings.place("Source/Force"));
      });
}

template <int dim>
void NodalSources<dim>::add_terms(const ForEachNode &for_each_node, const std::string &formula,
                                  int field, double scale, const Place &place)
{
  for (const ProductTerm &product : product_terms(formula))
  {
    Term term{place, Expression(product.in_time, place), {}, {}};
    if (!product.is_separable())
      term.mixed.emplace(product.mixed, place);
    const Expression in_space(product.in_space, place);
    for_each_node(field,
                  [&](std::size_t index, const SmallVector<dim> &x)
                  {
                    if (term.mixed)
                      term.mixed->finite_value(x, 0);
                    if (const double value = scale * in_space.finite_value(x, 0); value != 0)
                      term.nodes.push_back({index, x, value});
                  });
    if (term.nodes.empty())
      continue;
    term.in_time.finite_value(term.nodes[0].position, 0);
    terms.push_back(std::move(term));
  }
}

template <int dim>
void NodalSources<dim>::add(double time, double *rates)
{
  for (const Term &term : terms)
  {
    const double in_time = term.in_time(SmallVector<dim>(), time);
    for (const auto &[index, x, in_space] : term.nodes)
    {
      const double rate = in_time * in_space * (term.mixed ? (*term.mixed)(x, time) : 1);
      monitor.observe(rate, term.place, x, time);
      rates[index] += rate;
    }
  }
}

template class NodalSources<1>;
template class NodalSources<2>;
template class NodalSources<3>;
} // namespace anechoic
