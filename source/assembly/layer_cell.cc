#include "layer_cell.h"

#include <algorithm>
#include <map>

namespace anechoic
{
template <int dim>
ShapeTables<dim>::ShapeTables(const dealii::FiniteElement<dim> &fe,
                              const std::vector<unsigned int> &components,
                              const dealii::Quadrature<dim> &quadrature)
    : n_shapes(fe.n_dofs_per_cell())
{
  const Eigen::Index n_points = quadrature.size();
  for (const unsigned int component : components)
  {
    if (component >= fe.n_components())
      throw std::invalid_argument("OpenBoundary: the finite element lacks a component of the "
                                  "system, or of the Pade layer. For the second-order wave "
                                  "equation use WaveBoundary, and in the frequency domain "
                                  "HarmonicLayer.");
    const dealii::FiniteElement<dim> &base =
        fe.base_element(fe.component_to_base_index(component).first);
    if (base.n_dofs_per_cell() > 0 && !(fe.is_primitive() && base.has_support_points() &&
                                        base.conforms(dealii::FiniteElementData<dim>::H1)))
      throw std::invalid_argument(
          "OpenBoundary needs continuous Lagrange elements, such as an FESystem of FE_Q, and not " +
          fe.get_name() +
          ". For discontinuous elements use ExplicitLayer or ImplicitLayer, and for edge elements "
          "in the frequency domain HarmonicLayer.");
    Unknown &unknown = unknowns.emplace_back();
    for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
      if (fe.system_to_component_index(i).first == component)
        unknown.shapes.push_back(i);
    const auto count = static_cast<Eigen::Index>(unknown.shapes.size());
    unknown.values.resize(n_points, count);
    unknown.slopes.resize(dim * n_points, count);
    for (int i = 0; i < count; ++i)
      for (int q = 0; q < n_points; ++q)
      {
        unknown.values(q, i) = fe.shape_value(unknown.shapes[i], quadrature.point(q));
        const dealii::Tensor<1, dim> slope = fe.shape_grad(unknown.shapes[i], quadrature.point(q));
        for (int a = 0; a < dim; ++a)
          unknown.slopes(a * n_points + q, i) = slope[a];
      }
    // The reference state is subtracted from every coefficient.
    if (count > 0 && (unknown.values.rowwise().sum().array() - 1).abs().maxCoeff() > 1e-9)
      throw std::invalid_argument(
          "OpenBoundary needs shape functions that sum to 1, as those of FE_Q do. Bubbles do not.");
  }
}

template <int dim>
LayerCell<dim>::LayerCell(const dealii::FEValues<dim> &fe_values,
                          const std::vector<LayerForms<dim>> &forms)
    : inverse_jacobians(forms.size(), dim * dim), rates(forms.size(), dim),
      weights(forms.size()), end_points{fe_values.get_quadrature_points().front(),
                                        fe_values.get_quadrature_points().back()}
{
  std::map<Product, Eigen::ArrayXd> sums;
  for (int q = 0; q < weights.size(); ++q)
  {
    weights[q] = fe_values.JxW(q);
    fades.push_back(forms[q].fade());
    for (int d = 0; d < dim; ++d)
    {
      rates(q, d) = forms[q].stretching_rate(d);
      for (int a = 0; a < dim; ++a)
        inverse_jacobians(q, dim * a + d) = fe_values.inverse_jacobian(q)[a][d];
    }
    for (const auto &[product, coefficient] : forms[q].in_cell().terms)
      sums.try_emplace(product, Eigen::ArrayXd::Zero(weights.size())).first->second[q] +=
          coefficient;
  }
  coefficients.resize(weights.size(), static_cast<Eigen::Index>(sums.size()));
  for (const auto &[product, values] : sums)
  {
    coefficients.col(static_cast<Eigen::Index>(products.size())) = values;
    products.push_back(product);
  }
}

template <int dim>
bool LayerCell<dim>::matches(const dealii::FEValuesBase<dim> &fe_values) const
{
  const double tolerance = 1e-6 * std::pow(volume(), 1. / dim);
  return fe_values.n_quadrature_points == weights.size() &&
         fe_values.get_quadrature_points().front().distance(end_points[0]) < tolerance &&
         fe_values.get_quadrature_points().back().distance(end_points[1]) < tolerance;
}

template <int dim>
Eigen::MatrixXd LayerCell<dim>::table(const typename ShapeTables<dim>::Unknown &unknown,
                                      int axis) const
{
  if (axis == no_axis)
    return unknown.values;
  const Eigen::Index n = weights.size();
  Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(n, unknown.values.cols());
  for (int a = 0; a < dim; ++a)
    sum += metric(a, axis).matrix().asDiagonal() * unknown.slopes.middleRows(a * n, n);
  return sum;
}

template <int dim>
void LayerCell<dim>::add_matrix(const ShapeTables<dim> &tables, const StepWeights &step,
                                dealii::FullMatrix<double> &matrix) const
{
  for (int k = 0; k < coefficients.cols(); ++k)
  {
    const Product &product = products[k];
    Eigen::ArrayXd weight = step.scale * step.of_unknown * step.factor(product.integrals) *
                            weights * coefficients.col(k);
    if (product.is_filtered)
      weight *= -rates.col(product.test_axis) / (1 / step.r + rates.col(product.test_axis));
    const auto &test = tables.unknowns[product.row];
    const auto &trial = tables.unknowns[product.column];
    const Eigen::MatrixXd weighted = weight.matrix().asDiagonal() * table(test, product.test_axis);
    const Eigen::MatrixXd block = weighted.transpose() * table(trial, product.trial_axis);
    for (int i = 0; i < block.rows(); ++i)
      for (int j = 0; j < block.cols(); ++j)
        matrix(test.shapes[i], trial.shapes[j]) += block(i, j);
  }
}

template <int dim>
template <typename Visit>
void LayerCell<dim>::evaluate(const ShapeTables<dim> &tables, const NodalFields &fields,
                              bool filtered_only, const Visit &visit) const
{
  const Eigen::Index n = weights.size();
  Eigen::VectorXd nodal;
  Eigen::VectorXd slopes;
  Eigen::VectorXd field(n);
  const Product *last = nullptr;
  for (int k = 0; k < coefficients.cols(); ++k)
  {
    const Product &product = products[k];
    if (filtered_only && !product.is_filtered)
      continue;
    const auto &unknown = tables.unknowns[product.column];
    const bool is_new =
        last == nullptr || last->column != product.column || last->integrals != product.integrals;
    if (is_new)
    {
      nodal.resize(unknown.values.cols());
      for (int i = 0; i < nodal.size(); ++i)
        nodal[i] = fields(unknown.shapes[i], product.integrals + 1);
    }
    if (is_new && product.trial_axis == no_axis)
      field.noalias() = unknown.values * nodal;
    else if (is_new || last->trial_axis != product.trial_axis)
    {
      if (is_new || last->trial_axis == no_axis)
        slopes.noalias() = unknown.slopes * nodal;
      field.setZero();
      for (int a = 0; a < dim; ++a)
        field.array() += metric(a, product.trial_axis) * slopes.segment(a * n, n).array();
    }
    visit(product, coefficients.col(k) * field.array());
    last = &product;
  }
}

template <int dim>
void LayerCell<dim>::add_rhs(const ShapeTables<dim> &tables, const StepWeights &step,
                             const NodalFields &fields, const Eigen::ArrayXXd &filters,
                             dealii::Vector<double> &rhs) const
{
  const Eigen::Index n = weights.size();
  const auto n_unknowns = static_cast<int>(tables.unknowns.size());
  // For each unknown: what multiplies the test function, and then each of its derivatives.
  Eigen::ArrayXXd tested = Eigen::ArrayXXd::Zero(n, (dim + 1) * n_unknowns);
  Eigen::ArrayXXd filtered = step.gamma * filters;
  std::vector<bool> has_slopes(n_unknowns);
  evaluate(tables, fields, false,
           [&](const Product &product, const auto &values)
           {
             if (product.test_axis != no_axis)
               has_slopes[product.row] = true;
             if (product.is_filtered)
               filtered.col(product.test_axis * n_unknowns + product.row) += values;
             else
               tested.col((dim + 1) * product.row + 1 + product.test_axis) += values;
           });

  Eigen::VectorXd weighted(dim * n);
  Eigen::VectorXd integrals;
  for (int row = 0; row < n_unknowns; ++row)
  {
    const auto &unknown = tables.unknowns[row];
    weighted.head(n) = weights * tested.col((dim + 1) * row);
    integrals.noalias() = unknown.values.transpose() * weighted.head(n);
    if (has_slopes[row])
    {
      weighted.setZero();
      for (int d = 0; d < dim; ++d)
      {
        auto flux = tested.col((dim + 1) * row + 1 + d);
        if (filters.size() > 0)
          flux -= rates.col(d) / (1 / step.r + rates.col(d)) * filtered.col(d * n_unknowns + row);
        for (int a = 0; a < dim; ++a)
          weighted.segment(a * n, n).array() += weights * metric(a, d) * flux;
      }
      integrals.noalias() += unknown.slopes.transpose() * weighted;
    }
    for (int i = 0; i < integrals.size(); ++i)
      rhs[unknown.shapes[i]] -= step.scale * integrals[i];
  }
}

template <int dim>
Eigen::ArrayXXd LayerCell<dim>::new_filters(const ShapeTables<dim> &tables, const StepWeights &step,
                                            const NodalFields &fields,
                                            const Eigen::ArrayXXd &filters) const
{
  const auto n_unknowns = static_cast<int>(tables.unknowns.size());
  Eigen::ArrayXXd sums = step.gamma * filters;
  evaluate(tables, fields, true,
           [&](const Product &product, const auto &values)
           { sums.col(product.test_axis * n_unknowns + product.row) += values; });
  for (int d = 0; d < dim; ++d)
  {
    const Eigen::ArrayXd inverse = 1 / (1 / step.r + rates.col(d));
    sums.middleCols(d * n_unknowns, n_unknowns).colwise() *= inverse;
  }
  return sums;
}

template struct ShapeTables<1>;
template struct ShapeTables<2>;
template struct ShapeTables<3>;
template class LayerCell<1>;
template class LayerCell<2>;
template class LayerCell<3>;
} // namespace anechoic
