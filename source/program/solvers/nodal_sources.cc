#include "solvers/nodal_sources.h"

namespace anechoic
{
template <int dim>
NodalSources<dim>::NodalSources(const ForEachNode &for_each_node, const Case &settings,
                                const Communicator &communicator)
{
  communicator.agree(
      [&]
      {
        for (const SourceTerm &source : source_terms(settings))
          add_term(for_each_node, source);
      });
}

template <int dim>
void NodalSources<dim>::add_term(const ForEachNode &for_each_node, const SourceTerm &source)
{
  Term term{source, {}};
  for_each_node(term.field,
                [&](std::size_t index, const SmallVector<dim> &x)
                {
                  if (const double factor = term.stored_factor(x); factor != 0)
                    term.nodes.push_back({index, x, factor});
                });
  if (term.nodes.empty())
    return;
  term.in_time.finite_value(term.nodes[0].position, 0);
  terms.push_back(std::move(term));
}

template <int dim>
void NodalSources<dim>::add(double time, double *rates)
{
  for (const Term &term : terms)
  {
    const double in_time = term.in_time(SmallVector<dim>(), time);
    for (const auto &[index, x, factor] : term.nodes)
    {
      const double rate = in_time * factor * (term.mixed ? (*term.mixed)(x, time) : 1);
      monitor.observe(rate, term.place, x, time);
      rates[index] += rate;
    }
  }
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class NodalSources);
} // namespace anechoic
