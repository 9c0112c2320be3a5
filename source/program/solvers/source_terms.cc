#include "solvers/source_terms.h"

#include "input/formula_terms.h"

namespace anechoic
{
std::vector<SourceTerm> source_terms(const Case &settings)
{
  std::vector<SourceTerm> terms;
  const auto add = [&](const std::string &formula, int field, double scale, const Place &place)
  {
    for (const ProductTerm &product : product_terms(formula))
      terms.push_back(
          {field,
           scale,
           place,
           {product.in_space, place},
           {product.in_time, place},
           product.is_separable() ? std::nullopt : std::optional(Expression(product.mixed, place)),
           !varies_in_space(product.in_space)});
  };
  const LinearAcoustics<1> medium = small_waves_of<1>(settings);
  const FieldExpressions &source = settings.source;
  if (!source.scalar().empty())
    add(source.scalar(), settings.dimension, 1 / medium.impedance(),
        settings.place(settings.source_scalar_path()));
  for (int d = 0; d < static_cast<int>(source.velocity.size()); ++d)
    add(source.velocity[d], d, 1 / settings.medium.density, settings.place("Source/Force"));
  return terms;
}
} // namespace anechoic
