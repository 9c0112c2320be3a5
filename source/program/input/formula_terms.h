#pragma once

#include <string>
#include <vector>

/// @file
/// What can be learnt from the text of a formula without evaluating it.

namespace anechoic
{
/// Throws BadValue for what the parser would accept with a meaning that nobody intends: a decimal
/// comma, an assignment, a chain such as 0 < x < 1, or a coordinate beyond @p dimension.
void refuse_misleading_syntax(const std::string &formula, int dimension);

/// With 1d-3 spelled 1e-3.
std::string with_usual_exponents(std::string formula);

bool varies_in_space(const std::string &formula);
bool varies_along(const std::string &formula, int axis);
bool varies_in_time(const std::string &formula);
/// Whether evaluating it draws random numbers, and so changes those that are drawn later.
bool is_random(const std::string &formula);

/// The product of three formulas.
struct ProductTerm
{
  std::string in_space = "1";
  std::string in_time = "1";
  std::string mixed = "1"; ///< the factors that depend on both

  bool is_separable() const { return mixed == "1"; }
};

/// A valid formula as a sum of products, read off its outermost operators. A source whose terms
/// are separable needs one evaluation a stage in place of one for each node.
std::vector<ProductTerm> product_terms(const std::string &formula);
} // namespace anechoic
