#pragma once

#include <deal.II/lac/full_matrix.h>

#include <gtest/gtest.h>

#include <vector>

namespace anechoic::testing
{
/// @p expected lists the rows one after the other.
inline void expect_entries(const dealii::FullMatrix<double> &matrix,
                           const std::vector<double> &expected)
{
  ASSERT_EQ(matrix.n_elements(), expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i)
    EXPECT_NEAR(matrix(i / matrix.n(), i % matrix.n()), expected[i],
                1e-12 * (1 + std::abs(expected[i])))
        << "entry " << i;
}
} // namespace anechoic::testing
