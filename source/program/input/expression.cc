#include "input/expression.h"

#include "input/formula_terms.h"
#include "support/text.h"

#include <deal.II/base/function_parser.h>

#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <sstream>

namespace anechoic
{
namespace
{
/// FunctionParser prints its diagnosis to std::cerr, on every rank, and throws only a code.
class CapturedErrorStream
{
public:
  CapturedErrorStream() : original(std::cerr.rdbuf(captured.rdbuf())) {}
  ~CapturedErrorStream() { std::cerr.rdbuf(original); }
  CapturedErrorStream(const CapturedErrorStream &) = delete;
  CapturedErrorStream &operator=(const CapturedErrorStream &) = delete;

  std::string diagnosis() const
  {
    const std::string text = captured.str();
    const std::string line = text.substr(0, text.find('\n'));
    const std::size_t first = line.find('<');
    if (first == std::string::npos)
      return "bad syntax";
    return line.substr(first + 1, line.find_last_not_of(".>") - first);
  }

private:
  std::ostringstream captured;
  std::streambuf *original;
};

/// FunctionParser's own & and | hide the && and || that most users write.
std::string with_single_logical_operators(std::string formula)
{
  const auto is_doubled = [](char a, char b) { return a == b && (a == '&' || a == '|'); };
  formula.erase(std::unique(formula.begin(), formula.end(), is_doubled), formula.end());
  return formula;
}
} // namespace

struct Expression::Parser
{
  dealii::FunctionParser<3> function;
};

Expression::Expression(const std::string &formula, const Place &place)
    : parser(std::make_shared<Parser>()), origin(place)
{
  const CapturedErrorStream errors;
  try
  {
    parser->function.initialize("x,y,z,t", with_single_logical_operators(formula),
                                {{"pi", dealii::numbers::PI}, {"Pi", dealii::numbers::PI}}, true);
    value({}, 0); // parsing happens at the first use
  }
  catch (const std::exception &)
  {
    throw input_error(place,
                      fmt::format("cannot read '{:.200}': {}. Use x, y, z, t and pi, "
                                  "functions such as sin(x), * for every product and ^ for powers.",
                                  formula, errors.diagnosis()));
  }
}

double Expression::value(const SmallVector<3> &point, double time) const
{
  parser->function.set_time(time);
  return parser->function.value({point[0], point[1], point[2]});
}

Error Expression::not_finite(const std::vector<double> &point, double time) const
{
  return input_error(origin, fmt::format("is not finite at {}, t = {:g}. Look for a division by "
                                         "zero, or a root or logarithm of a negative number.",
                                         point_text(point), time));
}

void check_expression(const std::string &formula, int dimension, const Place &place)
{
  at_place(place, [&] { refuse_misleading_syntax(formula, dimension); });
  [[maybe_unused]] const Expression parsed(formula, place);
}
} // namespace anechoic
