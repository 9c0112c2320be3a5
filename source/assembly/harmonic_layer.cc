#include <anechoic/assembly/harmonic_layer.h>

#include "../base/messages.h"
#include "local_checks.h"

namespace anechoic
{
namespace
{
/// Calls add(i, j, entry) with what the layer adds to the Helmholtz form of each pair of shapes.
template <int dim, typename Add>
void for_helmholtz_entries(const HarmonicLayer<dim> &layer, const dealii::FEValuesBase<dim> &values,
                           std::complex<double> stiffness, std::complex<double> mass,
                           const Add &add)
{
  for (const unsigned int q : values.quadrature_point_indices())
  {
    auto [of_gradients, of_values] =
        layer.scalar_coefficients(values.get_cell(), values.quadrature_point(q));
    for (int d = 0; d < dim; ++d)
      of_gradients[d][d] -= 1;
    of_gradients *= stiffness * values.JxW(q);
    of_values = (of_values - 1.) * mass * values.JxW(q);
    for (const unsigned int j : values.dof_indices())
    {
      const auto flux = of_gradients * values.shape_grad(j, q);
      for (const unsigned int i : values.dof_indices())
        add(i, j,
            values.shape_grad(i, q) * flux -
                of_values * (values.shape_value(i, q) * values.shape_value(j, q)));
    }
  }
}

template <int dim, typename Matrix>
void require_helmholtz(const dealii::FEValuesBase<dim> &values, unsigned int n_components,
                       const Matrix &matrix)
{
  require_local_fit("HarmonicLayer", values,
                    dealii::update_values | dealii::update_gradients |
                        dealii::update_quadrature_points | dealii::update_JxW_values,
                    {matrix.size(0), matrix.size(1)});
  const dealii::FiniteElement<dim> &fe = values.get_fe();
  if (fe.n_components() != n_components || !fe.is_primitive() ||
      !fe.conforms(dealii::FiniteElementData<dim>::H1))
    throw std::invalid_argument(
        "HarmonicLayer::add_cell_matrix() needs a continuous element, with two components for a "
        "real matrix and one for a complex matrix. For " +
        fe.get_name() +
        ", assemble with scalar_coefficients(), elastic_coefficients() or "
        "curl_curl_coefficients().");
}
} // namespace

template <int dim>
HarmonicLayer<dim>::HarmonicLayer(const Layers<dim> &absorbing_layers,
                                  const dealii::Triangulation<dim> &triangulation,
                                  double wave_speed, double omega, TimeFactor time_factor)
    : layers(absorbing_layers), wave_number(omega / wave_speed),
      factor(wave_speed / Complex(layers.frequency_shift(),
                                  time_factor == TimeFactor::minus_i_omega_t ? -omega : omega))
{
  if (!(wave_speed > 0 && omega > 0) || !std::isfinite(wave_speed + omega))
    throw std::invalid_argument(sentence("HarmonicLayer: the wave speed is ", wave_speed,
                                         " and omega is ", omega,
                                         ". Both must be positive; TimeFactor gives the sign."));
  if (!layers.is_empty() && layers.model() != LayerModel::pml)
    throw std::invalid_argument("HarmonicLayer is a PML. Set the model to LayerModel::pml.");
  layers.require_meshed(triangulation);
  if (layers.frequency_shift() > omega)
    issue_warning(sentence("HarmonicLayer: omega = ", omega,
                           " lies below the layer's frequency shift of ", layers.frequency_shift(),
                           ", so the layer hardly damps. Design it for a band that holds this "
                           "frequency, in cycles per unit time."));
}

template <int dim>
typename HarmonicLayer<dim>::Matrix HarmonicLayer<dim>::jacobian(const Cell &cell,
                                                                 const dealii::Point<dim> &x) const
{
  Matrix result = factor * layers.at(cell, x).stretch.gradient;
  for (int d = 0; d < dim; ++d)
    result[d][d] += 1;
  return result;
}

template <int dim>
typename HarmonicLayer<dim>::ScalarCoefficients
HarmonicLayer<dim>::scalar_coefficients(const Cell &cell, const dealii::Point<dim> &x) const
{
  const Matrix stretch = jacobian(cell, x);
  const Matrix inverse = invert(stretch);
  return {determinant(stretch) * (inverse * transpose(inverse)), determinant(stretch)};
}

template <int dim>
typename HarmonicLayer<dim>::CurlCurlCoefficients
HarmonicLayer<dim>::curl_curl_coefficients(const Cell &cell, const dealii::Point<dim> &x) const
{
  const auto [stiffness, mass] = scalar_coefficients(cell, x);
  CurlCurlCoefficients result{{}, stiffness};
  if constexpr (dim == 3)
    result.curl = invert(stiffness);
  else
    result.curl[0][0] = 1. / mass;
  return result;
}

template <int dim>
typename HarmonicLayer<dim>::Matrix HarmonicLayer<dim>::stretched(const Matrix &material,
                                                                  const Cell &cell,
                                                                  const dealii::Point<dim> &x) const
{
  const Matrix stretch = jacobian(cell, x);
  const Matrix inverse = invert(stretch);
  return determinant(stretch) * (inverse * material * transpose(inverse));
}

template <int dim>
typename HarmonicLayer<dim>::ElasticCoefficients
HarmonicLayer<dim>::elastic_coefficients(const Cell &cell, const dealii::Point<dim> &x,
                                         const dealii::SymmetricTensor<4, dim> &stiffness) const
{
  const Matrix stretch = jacobian(cell, x);
  const Matrix inverse = invert(stretch);
  ElasticCoefficients result{{}, determinant(stretch)};
  for (unsigned int i = 0; i < dim; ++i)
    for (unsigned int k = 0; k < dim; ++k)
    {
      Matrix slice;
      for (unsigned int j = 0; j < dim; ++j)
        for (unsigned int l = 0; l < dim; ++l)
          slice[j][l] = stiffness[i][j][k][l];
      slice = result.mass * (inverse * slice * transpose(inverse));
      for (unsigned int j = 0; j < dim; ++j)
        result.stiffness[i][j][k] = slice[j];
    }
  return result;
}

template <int dim>
typename HarmonicLayer<dim>::ElasticCoefficients
HarmonicLayer<dim>::elastic_coefficients(const Cell &cell, const dealii::Point<dim> &x,
                                         double lambda, double mu) const
{
  const auto unit = dealii::unit_symmetric_tensor<dim>();
  return elastic_coefficients(
      cell, x, lambda * outer_product(unit, unit) + 2 * mu * dealii::identity_tensor<dim>());
}

template <int dim>
void HarmonicLayer<dim>::check_wave_number(Complex stiffness, Complex mass) const
{
  const double own = std::sqrt(mass / stiffness).real();
  if (own < 0.5 * wave_number && std::abs(mass) > 0 && !has_warned->exchange(true))
    issue_warning(sentence("HarmonicLayer: add_cell_matrix() was given the wave number ", own,
                           ", but the layer is made for omega / c = ", wave_number,
                           " or more, so it reflects. For -div(a grad u) - b u, give a and b with "
                           "the same sign, and give the constructor the fastest wave speed."),
                  true);
}

template <int dim>
void HarmonicLayer<dim>::add_cell_matrix(const dealii::FEValuesBase<dim> &fe_values,
                                         double stiffness, double mass,
                                         dealii::FullMatrix<double> &cell_matrix) const
{
  require_helmholtz(fe_values, 2, cell_matrix);
  const dealii::FiniteElement<dim> &fe = fe_values.get_fe();
  if (!layers.contains(fe_values.get_cell()))
    return;
  check_wave_number(stiffness, mass);
  for_helmholtz_entries(*this, fe_values, stiffness, mass,
                        [&](unsigned int i, unsigned int j, const Complex &entry)
                        {
                          cell_matrix(i, j) +=
                              real_entry(entry, fe.system_to_component_index(i).first,
                                         fe.system_to_component_index(j).first);
                        });
}

template <int dim>
void HarmonicLayer<dim>::add_cell_matrix(const dealii::FEValuesBase<dim> &fe_values,
                                         Complex stiffness, Complex mass,
                                         dealii::FullMatrix<Complex> &cell_matrix) const
{
  require_helmholtz(fe_values, 1, cell_matrix);
  if (!layers.contains(fe_values.get_cell()))
    return;
  check_wave_number(stiffness, mass);
  for_helmholtz_entries(*this, fe_values, stiffness, mass,
                        [&](unsigned int i, unsigned int j, const Complex &entry)
                        { cell_matrix(i, j) += entry; });
}

template class HarmonicLayer<1>;
template class HarmonicLayer<2>;
template class HarmonicLayer<3>;
} // namespace anechoic
