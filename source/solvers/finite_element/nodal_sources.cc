#include "solvers/finite_element/nodal_sources.h"

#include "input/formula_terms.h"

namespace anechoic::finite_element
{
template <int dim>
NodalSources<dim>::NodalSources(const Space<dim> &elements, const Vector &in_region,
                                const Case &settings)
    : space(elements)
{
  const LinearAcoustics<dim> equations = acoustics_of<dim>(settings);
  const FieldExpressions &source = settings.source;
  space.communicator.agree(
      [&]
      {
        if (!source.pressure.empty())
          add_terms(source.pressure, dim, 1 / equations.impedance(),
                    settings.place("Source/Pressure rate"), in_region);
        for (int d = 0; d < static_cast<int>(source.velocity.size()); ++d)
          add_terms(source.velocity[d], d, 1 / equations.density(), settings.place("Source/Force"),
                    in_region);
      });
}

template <int dim>
void NodalSources<dim>::add_terms(const std::string &formula, int component, double scale,
                                  const Place &place, const Vector &in_region)
{
  for (const ProductTerm &product : product_terms(formula))
  {
    Term term{place, Expression(product.in_time, dim, place), {}, {}};
    if (!product.is_separable())
      term.mixed.emplace(product.mixed, dim, place);
    const Expression in_space(product.in_space, dim, place);
    for (unsigned int i = 0; i < space.nodes.size(); ++i)
    {
      const auto &[x, its_component] = space.nodes[i];
      if (its_component != component || in_region.local_element(i) == 0)
        continue;
      if (term.mixed)
        term.mixed->finite_value(x, 0);
      if (const double value = scale * in_space.finite_value(x, 0); value != 0)
        term.in_space.emplace_back(i, value);
    }
    if (term.in_space.empty())
      continue;
    term.in_time.finite_value(space.nodes[term.in_space[0].first].position, 0);
    terms.push_back(std::move(term));
  }
}

template <int dim>
void NodalSources<dim>::add(double time, Vector &rates)
{
  for (const Term &term : terms)
  {
    const double in_time = term.in_time(SmallVector<dim>(), time);
    for (const auto &[i, in_space] : term.in_space)
    {
      const SmallVector<dim> &x = space.nodes[i].position;
      const double rate = in_time * in_space * (term.mixed ? (*term.mixed)(x, time) : 1);
      monitor.observe(rate, term.place, x, time);
      rates.local_element(i) += rate;
    }
  }
}

template class NodalSources<1>;
template class NodalSources<2>;
template class NodalSources<3>;
} // namespace anechoic::finite_element
