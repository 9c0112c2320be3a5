#include "input/formula_terms.h"

#include "support/errors.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <set>

namespace anechoic
{
namespace
{
struct Token
{
  std::string text;
  int depth; ///< of parentheses; a parenthesis counts as outside itself

  bool is_one_of(const std::string &symbols) const
  {
    return text.size() == 1 && symbols.find(text[0]) != std::string::npos;
  }
};

std::vector<Token> tokens_of(const std::string &formula)
{
  const auto is_word = [](unsigned char letter) { return std::isalnum(letter) || letter == '_'; };
  std::vector<Token> tokens;
  int depth = 0;
  for (const char *start = formula.c_str(); *start != '\0';)
  {
    const auto first = static_cast<unsigned char>(*start);
    const char *end = start + 1;
    if (std::isdigit(first) || first == '.')
    {
      char *number_end = nullptr;
      std::strtod(start, &number_end);
      end = std::max<const char *>(end, number_end);
    }
    else if (is_word(first))
      while (is_word(*end))
        ++end;
    else if (*end == '=' && std::string("<>=!").find(*start) != std::string::npos)
      ++end;

    depth -= first == ')' ? 1 : 0;
    if (!std::isspace(first))
      tokens.push_back({{start, end}, depth});
    depth += first == '(' ? 1 : 0;
    start = end;
  }
  return tokens;
}

/// Whether the outermost level has nothing but + - * / ^, so that it is a sum of products.
bool is_arithmetic(const std::vector<Token> &tokens)
{
  return std::none_of(tokens.begin(), tokens.end(),
                      [](const Token &token)
                      { return token.depth == 0 && token.text.find_first_of("<>=!&|?:") == 0; });
}

bool mentions(const std::string &formula, const std::string &variables)
{
  const std::vector<Token> tokens = tokens_of(formula);
  return std::any_of(tokens.begin(), tokens.end(),
                     [&](const Token &token) { return token.is_one_of(variables); });
}

void multiply(ProductTerm &term, const std::string &operation, const std::vector<Token> &factor)
{
  std::string text;
  bool in_space = false;
  bool in_time = false;
  for (const Token &token : factor)
  {
    const bool random = token.text.rfind("rand", 0) == 0;
    in_space = in_space || random || token.is_one_of("xyz");
    in_time = in_time || random || token.is_one_of("t");
    text += token.text;
  }
  std::string &product = !in_time ? term.in_space : in_space ? term.mixed : term.in_time;
  product += operation + "(" + text + ")";
}
} // namespace

void refuse_misleading_syntax(const std::string &formula, int dimension)
{
  // The parser takes 20,000 letters, and splitting a formula into terms can double them.
  constexpr std::size_t longest = 9'000;
  constexpr int deepest = 100;
  if (formula.size() > longest)
    throw BadValue(fmt::format(
        "is longer than the limit of {} characters. Shorten it, or give the data in a file.",
        longest));
  std::set<int> comparing_depths;
  for (const Token &token : tokens_of(formula))
  {
    if (token.depth > deepest)
      throw BadValue(
          fmt::format("nests parentheses deeper than the limit of {}. Simplify it.", deepest));
    comparing_depths.erase(
        comparing_depths.lower_bound(token.depth + (token.is_one_of("&|?:,") ? 0 : 1)),
        comparing_depths.end());
    if (token.text.find_first_of("<>") == 0 && !comparing_depths.insert(token.depth).second)
      throw BadValue("chains two comparisons. Write a range as '0 < x && x < 1'.");
    if (token.depth == 0 && token.is_one_of(","))
      throw BadValue("has a comma outside a function. Write decimals with a point, and separate "
                     "the components of a vector by semicolons.");
    if (std::iscntrl(static_cast<unsigned char>(token.text[0])))
      throw BadValue("has an invisible control character. Type it again.");
    if (token.is_one_of(";"))
      throw BadValue("has a semicolon, but takes a single expression. Remove it.");
    if (token.is_one_of("="))
      throw BadValue("has a single '='. Write '==' to compare.");
    if (token.is_one_of(std::string("xyz").substr(dimension)))
      throw BadValue(fmt::format("uses {}, but Dimension is {}. Remove it, or raise Dimension.",
                                 token.text, dimension));
  }
}

std::string with_usual_exponents(std::string formula)
{
  // No function has a d after a digit.
  for (std::size_t i = 1; (i = formula.find_first_of("dD", i)) != std::string::npos; ++i)
    if (formula.find_first_of("0123456789.", i - 1) == i - 1 &&
        formula.find_first_of("0123456789+-", i) == i + 1)
      formula[i] = 'e';
  return formula;
}

bool is_random(const std::string &formula)
{
  return formula.find("rand") != std::string::npos;
}

bool varies_in_time(const std::string &formula)
{
  return mentions(formula, "t");
}

bool varies_in_space(const std::string &formula)
{
  return mentions(formula, "xyz");
}

bool varies_along(const std::string &formula, int axis)
{
  return mentions(formula, {"xyz"[axis]});
}

std::vector<ProductTerm> product_terms(const std::string &formula)
{
  const std::vector<Token> tokens = tokens_of(formula);
  const bool can_split = is_arithmetic(tokens);
  std::vector<ProductTerm> terms(1);
  std::vector<Token> factor;
  std::string operation = "*";
  for (const Token &token : tokens)
  {
    const bool follows_operand = !factor.empty() && !factor.back().is_one_of("+-^");
    if (!(can_split && token.depth == 0 && follows_operand && token.is_one_of("+-*/")))
    {
      factor.push_back(token);
      continue;
    }
    multiply(terms.back(), operation, factor);
    factor.clear();
    operation = token.text == "/" ? "/" : "*";
    if (token.is_one_of("+-"))
      terms.emplace_back().in_space = token.text == "-" ? "-1" : "1";
  }
  multiply(terms.back(), operation, factor);
  return terms;
}
} // namespace anechoic
