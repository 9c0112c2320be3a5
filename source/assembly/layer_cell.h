#pragma once

#include "layer_forms.h"
#include "step_weights.h"

#include <deal.II/fe/fe_values.h>

#include <Eigen/Core>

namespace anechoic
{
/// A cell's shape functions for each unknown of the layers, on the reference cell.
template <int dim>
struct ShapeTables
{
  ShapeTables(const dealii::FiniteElement<dim> &fe, const std::vector<unsigned int> &components,
              const dealii::Quadrature<dim> &quadrature);

  struct Unknown
  {
    std::vector<unsigned int> shapes;
    Eigen::MatrixXd values; ///< a row for each point
    Eigen::MatrixXd slopes; ///< those rows for each reference axis
  };

  std::vector<Unknown> unknowns;
  unsigned int n_shapes; ///< of all components
};

/// Fields at the nodes of one cell. Column m + 1 belongs to Z_m, from m = time_derivative on.
using NodalFields = Eigen::MatrixXd;

/// The layers' weak form, tabulated at the quadrature points of one cell. Steps then need no
/// FEValues, and touch only the products that are not zero.
template <int dim>
class LayerCell
{
public:
  LayerCell(const dealii::FEValues<dim> &fe_values, const std::vector<LayerForms<dim>> &forms);

  /// Whether @p fe_values has the points that this cell was tabulated for.
  bool matches(const dealii::FEValuesBase<dim> &fe_values) const;

  /// At each point, the weight of the convective term and its gradient.
  std::vector<std::pair<double, dealii::Tensor<1, dim>>> fades;

  double volume() const { return weights.sum(); }

  void add_matrix(const ShapeTables<dim> &tables, const StepWeights &step,
                  dealii::FullMatrix<double> &matrix) const;

  /// Subtracts the form of @p fields.
  /// @param filters X^h of the filters' memory: a column for each axis, and in it each unknown
  void add_rhs(const ShapeTables<dim> &tables, const StepWeights &step, const NodalFields &fields,
               const Eigen::ArrayXXd &filters, dealii::Vector<double> &rhs) const;

  /// X* of the filters' memory, given the Z_m* of a finished step.
  Eigen::ArrayXXd new_filters(const ShapeTables<dim> &tables, const StepWeights &step,
                              const NodalFields &fields, const Eigen::ArrayXXd &filters) const;

private:
  /// Calls visit(product, coefficient times field) for the filtered products, or for all.
  template <typename Visit>
  void evaluate(const ShapeTables<dim> &tables, const NodalFields &fields, bool filtered_only,
                const Visit &visit) const;

  /// The values of an unknown's shape functions, or their derivatives along @p axis.
  Eigen::MatrixXd table(const typename ShapeTables<dim>::Unknown &unknown, int axis) const;

  /// The derivative of reference coordinate @p a along @p axis.
  auto metric(int a, int axis) const { return inverse_jacobians.col(dim * a + axis); }

  std::vector<Product> products;
  Eigen::ArrayXXd coefficients; ///< a column for each product
  Eigen::ArrayXXd inverse_jacobians;
  Eigen::ArrayXXd rates; ///< along each axis
  Eigen::ArrayXd weights;
  std::array<dealii::Point<dim>, 2> end_points;
};
} // namespace anechoic
