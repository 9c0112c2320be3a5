#include "fuzzer.h"

#include "input/expression.h"
#include "input/formula_terms.h"

namespace anechoic::testing
{
namespace
{
double value_of(const std::string &formula)
{
  return Expression(formula, {"key"})(SmallVector<3>{{0.31, -0.73, 1.17}}, 0.43);
}
} // namespace

void fuzz(const std::string &input)
{
  // The readers of files let no zero through.
  if (input.find('\0') != std::string::npos || input.find("rand") != std::string::npos)
    return;
  check_expression(input, 3, {"key"});
  const double whole = value_of(input);
  double sum = 0;
  double size = 0;
  for (const ProductTerm &term : product_terms(input))
  {
    double product = 1;
    for (const std::string &factor : {term.in_space, term.in_time, term.mixed})
      try
      {
        const double value = value_of(factor);
        // In another order, such a product may leave the range of numbers.
        product *= value == 0 || std::abs(std::log10(std::abs(value))) < 90 ? value : NAN;
      }
      catch (const Error &refusal)
      {
        require(false, std::string("the factors of a formula are accepted: ") + refusal.what());
      }
    sum += product;
    size += std::abs(product);
  }
  if (std::isfinite(whole) && std::isfinite(size))
    require(std::abs(sum - whole) <= 1e-9 * size + 1e-90, "a formula is the sum of its terms");
}
} // namespace anechoic::testing
