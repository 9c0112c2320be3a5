#pragma once

#include <anechoic/grid/layers.h>

#include <deal.II/base/symmetric_tensor.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/full_matrix.h>

#include <atomic>
#include <complex>

namespace anechoic
{
/// The sign convention that relates your complex amplitude U to the physical field. With the wrong
/// sign, a layer absorbs inward-travelling waves instead of outgoing ones, so the phases of the
/// solution are reversed.
enum class TimeFactor
{
  minus_i_omega_t, ///< Re(U exp(-i omega t)). An outgoing wave is exp(+i k r).
  plus_i_omega_t   ///< Re(U exp(+i omega t)). An outgoing wave is exp(-i k r).
};

/// Returns the real matrix entry that the complex @p entry contributes between the given
/// components, for a solver whose components 0 and 1 are the real and the imaginary part.
inline double real_entry(const std::complex<double> &entry, unsigned int row_component,
                         unsigned int column_component)
{
  return row_component == column_component ? entry.real()
         : row_component == 0              ? -entry.imag()
                                           : entry.imag();
}

/// The PML in the frequency domain. This class provides the complex coefficients that replace those
/// of your weak form. Outside the layers they equal the original coefficients, so you may use them
/// in every cell. The matrix remains symmetric, but is not Hermitian. The boundary behind the layer
/// may have any condition.
///
/// If the medium varies in space, multiply the coefficients by its local values, as you would
/// without a layer. The medium should not change with the depth in a layer. All functions are
/// thread-safe.
template <int dim>
class HarmonicLayer
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;
  using Complex = std::complex<double>;
  using Matrix = dealii::Tensor<2, dim, Complex>;

  /// The coefficients in the weak form grad v . (stiffness grad u) - k^2 mass v u.
  struct ScalarCoefficients
  {
    Matrix stiffness;
    Complex mass;
  };

  /// The coefficients in the weak form (curl v) . C (curl E) - omega^2 v . (mass E), where C is the
  /// member `curl`. In 2D the curl has one component, as it does in FEValues.
  struct CurlCurlCoefficients
  {
    dealii::Tensor<2, dim == 3 ? 3 : 1, Complex> curl;
    Matrix mass;
  };

  /// The coefficients in the weak form d_j v_i stiffness_ijkl d_l u_k - omega^2 rho mass v . u. The
  /// stiffness tensor lacks the minor symmetries, so use full gradients rather than symmetric ones.
  struct ElasticCoefficients
  {
    dealii::Tensor<4, dim, Complex> stiffness;
    Complex mass;
  };

  /// Sets up the layer, and checks that the @p triangulation contains all of it. This constructor
  /// is collective.
  /// @param wave_speed The largest wave speed in the layers.
  /// @param omega The angular frequency, in radians per unit time.
  HarmonicLayer(const Layers<dim> &absorbing_layers,
                const dealii::Triangulation<dim> &triangulation, double wave_speed, double omega,
                TimeFactor time_factor);

  /// Returns the Jacobian of the stretched coordinates, from which you can derive the coefficients
  /// of any other equation: multiply each gradient by its inverse transpose, and the volume element
  /// by its determinant.
  Matrix jacobian(const Cell &cell, const dealii::Point<dim> &x) const;

  /// Returns the coefficients of the Helmholtz equation at the point @p x of @p cell.
  ScalarCoefficients scalar_coefficients(const Cell &cell, const dealii::Point<dim> &x) const;

  /// Returns the coefficients of the curl-curl equation for a permittivity and a permeability of 1,
  /// for @p dim 2 or 3. For another material, multiply the member `curl` by 1 / mu and the member
  /// `mass` by epsilon.
  CurlCurlCoefficients curl_curl_coefficients(const Cell &cell, const dealii::Point<dim> &x) const;

  /// Returns the stretched form of an anisotropic @p material tensor: a permittivity, a
  /// permeability, or the stiffness of a scalar equation.
  Matrix stretched(const Matrix &material, const Cell &cell, const dealii::Point<dim> &x) const;

  /// Returns the coefficients of the elastic equation for a solid with this @p stiffness tensor.
  ElasticCoefficients elastic_coefficients(const Cell &cell, const dealii::Point<dim> &x,
                                           const dealii::SymmetricTensor<4, dim> &stiffness) const;

  /// Returns the coefficients of the elastic equation for an isotropic solid with the Lame
  /// parameters @p lambda and @p mu.
  ElasticCoefficients elastic_coefficients(const Cell &cell, const dealii::Point<dim> &x,
                                           double lambda, double mu) const;

  /// Adds the layer's correction to @p cell_matrix, for a Helmholtz solver that assembles stiffness
  /// grad v . grad u - mass v u in every cell, with @p stiffness and @p mass constant in the cell.
  /// The element must have two components, the real and the imaginary part. The FEValues object
  /// must provide values, gradients, quadrature points and JxW values.
  void add_cell_matrix(const dealii::FEValuesBase<dim> &fe_values, double stiffness, double mass,
                       dealii::FullMatrix<double> &cell_matrix) const;

  /// Adds the layer's correction to a complex @p cell_matrix, for a scalar element and complex
  /// coefficients. The other requirements are those of the real overload.
  void add_cell_matrix(const dealii::FEValuesBase<dim> &fe_values, Complex stiffness, Complex mass,
                       dealii::FullMatrix<Complex> &cell_matrix) const;

private:
  void check_wave_number(Complex stiffness, Complex mass) const;

  Layers<dim> layers;
  double wave_number;
  std::shared_ptr<std::atomic<bool>> has_warned = std::make_shared<std::atomic<bool>>(false);
  Complex factor; ///< The factor that multiplies the gradient of the stretch.
};
} // namespace anechoic
