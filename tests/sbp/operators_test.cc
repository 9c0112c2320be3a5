#include "assertions.h"

#include <anechoic/sbp/sbp_operator.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/full_matrix.h>

#include <gtest/gtest.h>

#include <numeric>

namespace anechoic
{
namespace
{
using Matrix = dealii::FullMatrix<double>;

Matrix q_of(const SbpOperator &line)
{
  Matrix q(line.size());
  for (const auto &[row, column, value] : line.q())
    q(row, column) += value;
  return q;
}

double distance_from_summation_by_parts(const Matrix &q, bool has_ends)
{
  Matrix sum = q;
  sum.Tadd(1, q);
  sum(0, 0) += has_ends ? 1 : 0;
  sum(q.m() - 1, q.m() - 1) -= has_ends ? 1 : 0;
  // The norm by rows passes over a NaN.
  return std::isfinite(sum.frobenius_norm()) ? sum.linfty_norm() : HUGE_VAL;
}

std::vector<double> monomial(const SbpOperator &line, int degree)
{
  std::vector<double> values;
  for (const double x : line.nodes())
    values.push_back(std::pow(x, degree));
  return values;
}

/// The largest error in the derivative of x^degree, but for so many nodes at each end.
double error_of_slope(const SbpOperator &line, int degree, int skipped = 0)
{
  const std::vector<double> slopes = line.derivative(monomial(line, degree));
  const std::vector<double> lower = monomial(line, std::max(degree - 1, 0));
  double largest = 0;
  for (int i = skipped; i < line.size() - skipped; ++i)
    largest = testing::larger(largest, std::abs(slopes[i] - degree * lower[i]));
  return largest;
}

TEST(SbpOperator, FiniteDifferencesSumByPartsAndHaveTheirOrder)
{
  for (const int order : {2, 4, 6, 8})
  {
    const SbpOperator line = SbpOperator::finite_difference(order, 40, 0, 1);
    const int least = SbpOperator::least_intervals(order);
    for (const SbpOperator &any :
         {line, line.with_joined_ends(), SbpOperator::finite_difference(order, least, 0, 1),
          SbpOperator::periodic_finite_difference(order, 9, 0, 1)})
      EXPECT_LT(distance_from_summation_by_parts(q_of(any), any.has_ends()), 1e-15);
    for (int degree = 0; degree <= order; ++degree)
    {
      EXPECT_LT(error_of_slope(line, degree, degree <= order / 2 ? 0 : 8), 1e-12);
      EXPECT_LT(error_of_slope(line.with_uniform_order(), degree), 1e-11);
    }
    EXPECT_GT(error_of_slope(line, order / 2 + 1), 1e-7);
    const std::vector<double> values = monomial(line, order - 1);
    EXPECT_NEAR(std::inner_product(values.begin(), values.end(), line.weights().begin(), 0.),
                1. / order, 1e-15);
    for (const double x : {0., 0.013, 0.51, 1.})
    {
      double sum = 0;
      for (const auto &[node, weight] : line.interpolation(x))
        sum += weight * values[node];
      EXPECT_NEAR(sum, std::pow(x, order - 1), 1e-14);
    }
    EXPECT_THROW(SbpOperator::finite_difference(order, least - 1, 0, 1), std::invalid_argument);
  }
  EXPECT_THROW(SbpOperator::finite_difference(3, 40, 0, 1), std::invalid_argument);
}

TEST(SbpOperator, LobattoElementsAreTheMatricesThatDealIiAssembles)
{
  using namespace dealii;
  for (int degree = 1; degree <= 8; ++degree)
  {
    Triangulation<1> triangulation;
    GridGenerator::subdivided_hyper_cube(triangulation, 3, -1, 1);
    const FE_Q<1> fe(degree);
    DoFHandler<1> dof_handler(triangulation);
    dof_handler.distribute_dofs(fe);
    DoFRenumbering::downstream(dof_handler, Point<1>(1), true);
    Matrix p(dof_handler.n_dofs());
    Matrix q = p;
    FEValues<1> values(fe, QGaussLobatto<1>(degree + 1),
                       update_values | update_gradients | update_JxW_values);
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      values.reinit(cell);
      cell->get_dof_indices(dofs);
      for (const unsigned int k : values.quadrature_point_indices())
        for (const unsigned int i : values.dof_indices())
          for (const unsigned int j : values.dof_indices())
          {
            p(dofs[i], dofs[j]) +=
                values.shape_value(i, k) * values.shape_value(j, k) * values.JxW(k);
            q(dofs[i], dofs[j]) +=
                values.shape_value(i, k) * values.shape_grad(j, k)[0] * values.JxW(k);
          }
    }
    EXPECT_LT(distance_from_summation_by_parts(q, true), 1e-13);

    const SbpOperator line = SbpOperator::lobatto(degree, 3, -1, 1);
    q.add(-1, q_of(line));
    for (int i = 0; i < line.size(); ++i)
      p(i, i) -= line.weights()[i];
    EXPECT_TRUE(std::isfinite(p.frobenius_norm() + q.frobenius_norm()));
    EXPECT_LT(std::max(p.linfty_norm(), q.linfty_norm()), 1e-13);
    EXPECT_LT(error_of_slope(line, degree), 1e-12);
  }
}
} // namespace
} // namespace anechoic
