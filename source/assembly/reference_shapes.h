#pragma once

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe.h>

#include <Eigen/Core>

namespace anechoic
{
/// The shape functions of a primitive element on the reference cell, with a row for each point.
template <int dim>
Eigen::MatrixXd shape_values_at(const dealii::FiniteElement<dim> &fe,
                                const std::vector<dealii::Point<dim>> &points)
{
  Eigen::MatrixXd values(points.size(), fe.n_dofs_per_cell());
  for (int q = 0; q < values.rows(); ++q)
    for (int i = 0; i < values.cols(); ++i)
      values(q, i) = fe.shape_value(i, points[q]);
  return values;
}

/// Their derivatives, with a row for each point and, within that, for each reference axis.
template <int dim>
Eigen::MatrixXd shape_slopes_at(const dealii::FiniteElement<dim> &fe,
                                const std::vector<dealii::Point<dim>> &points)
{
  Eigen::MatrixXd slopes(dim * points.size(), fe.n_dofs_per_cell());
  for (unsigned int q = 0; q < points.size(); ++q)
    for (int i = 0; i < slopes.cols(); ++i)
    {
      const dealii::Tensor<1, dim> slope = fe.shape_grad(i, points[q]);
      for (int a = 0; a < dim; ++a)
        slopes(dim * q + a, i) = slope[a];
    }
  return slopes;
}

/// Gauss's rule on a hypercube, or else on a simplex. ReferenceCell's own function differs between
/// releases of deal.II.
template <int dim>
dealii::Quadrature<dim> gauss_rule(bool is_hyper_cube, unsigned int n_points)
{
  if constexpr (dim > 1)
    if (!is_hyper_cube)
      return dealii::QGaussSimplex<dim>(n_points);
  return dealii::QGauss<dim>(dim == 0 ? 1 : n_points);
}

template <int dim>
dealii::Quadrature<dim - 1> face_gauss(const dealii::FiniteElement<dim> &fe, unsigned int n_points)
{
  return gauss_rule<dim - 1>(fe.reference_cell().is_hyper_cube(), n_points);
}
} // namespace anechoic
