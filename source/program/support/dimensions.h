#pragma once

#include <type_traits>

namespace anechoic
{
/// Calls @p function with @p dimension, which lies from @p least to @p most, as a constant.
template <int least = 1, int most = 3, typename Function>
auto with_dimension(int dimension, const Function &function)
{
  if constexpr (least < most)
    if (dimension != least)
      return with_dimension<least + 1, most>(dimension, function);
  return function(std::integral_constant<int, least>());
}
} // namespace anechoic

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments name templates.
/// Instantiates a function template in one, two and three dimensions.
#define ANECHOIC_IN_EACH_DIMENSION(function)                                                       \
  template decltype(function<1>) function<1>;                                                      \
  template decltype(function<2>) function<2>;                                                      \
  template decltype(function<3>) function<3>

/// Does the same for a class template, given as `class Name` or `struct Name`.
#define ANECHOIC_TYPE_IN_EACH_DIMENSION(type)                                                      \
  template type<1>;                                                                                \
  template type<2>;                                                                                \
  template type<3>
// NOLINTEND(bugprone-macro-parentheses)
