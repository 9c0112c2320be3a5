#pragma once

#include <gtest/gtest.h>

#include <cmath>

namespace anechoic::testing
{
/// Unlike std::max, this keeps a NaN in either argument, which then fails any bound.
inline double larger(double a, double b)
{
  return std::isnan(a) || a >= b ? a : b;
}
} // namespace anechoic::testing
