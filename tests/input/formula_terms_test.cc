#include "input/expression.h"
#include "input/formula_terms.h"
#include "input/tone_formula.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>

namespace anechoic
{
namespace
{
double evaluate(const std::string &formula, double x, double t)
{
  return Expression(formula, {"test"})(SmallVector<2>{{x, 0.4}}, t);
}

TEST(ToneFormula, HasTheValuesOfItsFormula)
{
  for (const char *const formula :
       {"0.1*sin(2*pi/12*(t - 0.05*x + 0.08*y)) - cos(3*x - t/7 + 1)/2",
        "min(t/4, 1)*(2*sin(x*y - 3*t) + exp(-y^2)*cos((z - t)*2)) + x*t",
        "-sin(-t + x) - (sin(t + y) - 1)"})
  {
    const std::optional<ToneFormula> tones = ToneFormula::of(formula, {});
    ASSERT_TRUE(tones) << formula;
    for (const double time : {0.3, 1e3, 0.3})
      for (const SmallVector<3> &x : {SmallVector<3>{{1, 2, 3}}, SmallVector<3>{{-40, 0.1, 0}}})
        EXPECT_NEAR((*tones)(x, time), Expression(formula, {})(x, time), 1e-10) << formula;
  }
  for (const std::string term :
       {"sin(x*t)", "sin(x - t*t)", "sin(x - t)^2", "1/sin(x - t)", "sin(x - 1/t)",
        "sin(x - t)*sin(y - t)", "sin((x - t)*(y - t))", "sin(x - abs(t))", "(t > x)"})
    EXPECT_FALSE(ToneFormula::of("sin(x - t) + " + term, {})) << term;
}

TEST(FormulaTerms, MultiplyOutToTheFormula)
{
  const std::vector<std::pair<std::string, bool>> formulas_and_separability{
      {"exp(-x^2 - y^2) * sin(2*pi*t)", true},
      {"-x^2*t - 1e-3*t/y/2 + 3", true},
      {"x * -t + 2^-x*t^-2 - -1.5E+1", true},
      {"x/t*y - t^2^2*x", true},
      {"if(x > 0, 1, 2) * max(t, 0.1)", true},
      {"sin(x - t) * y * t", false},
      {"x^t + 1", false},
      {"(x < 1)*(t < 1) + if(x > 1, y > 0, 2)", true},
      {"x*2 > t*3", false},
      {"t > 1 ? x + 1 : t*y", false},
      {"x >= 0 && t*2 <= 1", false}};
  for (const auto &[formula, separable] : formulas_and_separability)
  {
    const std::vector<ProductTerm> terms = product_terms(formula);
    EXPECT_EQ(std::all_of(terms.begin(), terms.end(), std::mem_fn(&ProductTerm::is_separable)),
              separable)
        << formula;
    for (const auto &[x, t] : {std::pair{0.7, 0.3}, {1.9, 1.7}})
    {
      // Each factor gets a wrong value for the variable that it must not depend on.
      double sum = 0;
      for (const ProductTerm &term : terms)
        sum += evaluate(term.in_space, x, 99) * evaluate(term.in_time, 99, t) *
               evaluate(term.mixed, x, t);
      EXPECT_NEAR(sum, evaluate(formula, x, t), 1e-13) << formula;
    }
  }
}
} // namespace
} // namespace anechoic
