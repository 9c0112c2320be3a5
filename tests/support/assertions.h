#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <iostream>

namespace anechoic::testing
{
/// Unlike std::max, this keeps a NaN in either argument, which then fails any bound.
inline double larger(double a, double b)
{
  return std::isnan(a) || a >= b ? a : b;
}

/// Holds an error to @p figure and the share @p margin of it, so that an improvement passes. An
/// error of zero means that nothing was measured. Returns the error.
inline double expect_at_most(double error, double figure, double margin)
{
  std::cout << error << ", for at most " << figure << '\n';
  EXPECT_GT(error, 0) << "in place of " << figure;
  EXPECT_LE(error, (1 + margin) * figure);
  return error;
}
} // namespace anechoic::testing
