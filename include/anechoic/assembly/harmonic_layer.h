#pragma once

#include <anechoic/grid/layers.h>

#include <deal.II/base/symmetric_tensor.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/full_matrix.h>

#include <atomic>
#include <complex>

namespace anechoic
{
/// How your complex amplitude U gives the field. With the wrong sign a layer absorbs waves that run
/// inwards, so the phases come out reversed.
enum class TimeFactor
{
  minus_i_omega_t, ///< Re(U exp(-i omega t)); an outgoing wave is exp(+i k r)
  plus_i_omega_t   ///< Re(U exp(+i omega t)); an outgoing wave is exp(-i k r)
};

/// For a solver whose components 0 and 1 are the real and the imaginary part: the real matrix entry
/// that the complex @p entry gives between these components.
inline double real_entry(const std::complex<double> &entry, unsigned int row_component,
                         unsigned int column_component)
{
  return row_component == column_component ? entry.real()
         : row_component == 0              ? -entry.imag()
                                           : entry.imag();
}

/// The PML in the frequency domain: the coefficients that replace those of your weak form. Outside
/// the layers they are your own, so you may use them in every cell. The matrix stays symmetric, but
/// not Hermitian. Any condition may stand behind the layer.
///
/// The medium may vary in space: multiply by its values at the point, as you did before. It should
/// not change with the depth in a layer. All functions may run in threads.
template <int dim>
class HarmonicLayer
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;
  using Complex = std::complex<double>;
  using Matrix = dealii::Tensor<2, dim, Complex>;

  /// For grad v . (stiffness grad u) - k^2 mass v u.
  struct ScalarCoefficients
  {
    Matrix stiffness;
    Complex mass;
  };

  /// For curl v . (curl curl E) - omega^2 v . (mass E). In 2D the curl has one component, as it
  /// does in FEValues.
  struct CurlCurlCoefficients
  {
    dealii::Tensor<2, dim == 3 ? 3 : 1, Complex> curl;
    Matrix mass;
  };

  /// For d_j v_i stiffness_ijkl d_l u_k - omega^2 rho mass v . u. The stiffness lacks the minor
  /// symmetries, so use the whole gradients, and not the symmetric ones.
  struct ElasticCoefficients
  {
    dealii::Tensor<4, dim, Complex> stiffness;
    Complex mass;
  };

  /// All ranks call this together. It checks that the @p triangulation holds the whole layer.
  /// @param wave_speed the largest in the layers
  /// @param omega the angular frequency
  HarmonicLayer(const Layers<dim> &absorbing_layers,
                const dealii::Triangulation<dim> &triangulation, double wave_speed, double omega,
                TimeFactor time_factor);

  /// The Jacobian of the stretched coordinates, from which any other equation follows: a gradient
  /// is multiplied by its inverse transpose, and a volume by its determinant.
  Matrix jacobian(const Cell &cell, const dealii::Point<dim> &x) const;

  ScalarCoefficients scalar_coefficients(const Cell &cell, const dealii::Point<dim> &x) const;

  /// For a permittivity and a permeability of 1. Multiply the curl's by 1 / mu, and the mass by
  /// epsilon. For @p dim 2 and 3.
  CurlCurlCoefficients curl_curl_coefficients(const Cell &cell, const dealii::Point<dim> &x) const;

  /// What an anisotropic permittivity, permeability or scalar stiffness becomes.
  Matrix stretched(const Matrix &material, const Cell &cell, const dealii::Point<dim> &x) const;

  ElasticCoefficients elastic_coefficients(const Cell &cell, const dealii::Point<dim> &x,
                                           const dealii::SymmetricTensor<4, dim> &stiffness) const;

  /// The same for an isotropic solid with these Lame parameters.
  ElasticCoefficients elastic_coefficients(const Cell &cell, const dealii::Point<dim> &x,
                                           double lambda, double mu) const;

  /// For a Helmholtz solver that assembles stiffness grad v . grad u - mass v u in every cell, with
  /// these two constant in the cell: adds what the layer changes. The element has two components,
  /// the real and the imaginary part. The FEValues need values, gradients, points and JxW.
  void add_cell_matrix(const dealii::FEValuesBase<dim> &fe_values, double stiffness, double mass,
                       dealii::FullMatrix<double> &cell_matrix) const;

  /// The same with complex numbers and a scalar element.
  void add_cell_matrix(const dealii::FEValuesBase<dim> &fe_values, Complex stiffness, Complex mass,
                       dealii::FullMatrix<Complex> &cell_matrix) const;

private:
  void check_wave_number(Complex stiffness, Complex mass) const;

  Layers<dim> layers;
  double wave_number;
  std::shared_ptr<std::atomic<bool>> has_warned = std::make_shared<std::atomic<bool>>(false);
  Complex factor; ///< on the stretch's gradient
};
} // namespace anechoic
