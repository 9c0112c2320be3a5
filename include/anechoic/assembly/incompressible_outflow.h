#pragma once

#include <anechoic/grid/layers.h>

#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include <functional>

namespace anechoic
{
/// An outflow treatment for a monolithic or projection solver of incompressible flow. It has two
/// parts, which can be used separately. Both vanish if the velocity equals the steady profile u_ref
/// that you provide.
///
/// - In a damping zone, an extra viscosity acts on u - u_ref, so that vortices decay before they
///   reach the outlet. The viscosity is the damping rate times (width / 4)^2. Unlike a friction
///   term, it exerts no net force, which the pressure would transmit upstream.
/// - On the outlet, the traction rho min(u.n, 0) (u - u_ref) / 2 removes the energy that backflow
///   would bring in. Use it in addition to your do-nothing condition.
///
/// The terms suit a momentum equation that begins with rho du/dt and has the convective term
/// u . grad u, with or without Temam's term. They belong on the left side, at the new time. The
/// object has no memory variables, so there is nothing to advance or save, and it is thread-safe.
template <int dim>
class IncompressibleOutflow
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;
  using Velocity = dealii::Tensor<1, dim>;
  using Profile = std::function<Velocity(const dealii::Point<dim> &)>;

  /// This constructor is collective.
  /// @param zone The result of grow_layers() for an Absorber from design_vortex_zone(). Pass an
  ///   empty Layers object to use only the outlet's term.
  /// @param steady_profile The profile u_ref. It must have the same flow rate as your flow, and
  ///   satisfy the conditions on the walls.
  /// @param speed The speed at which vortices cross the zone, which is the largest speed of the
  ///   profile.
  /// @param density The factor in front of du/dt in your equation, such as dt if you multiply the
  ///   equation by the time step.
  IncompressibleOutflow(const Layers<dim> &zone, const dealii::Triangulation<dim> &triangulation,
                        Profile steady_profile, double speed, double density = 1);

  /// Returns the coefficient of grad v : grad(u - u_ref) at the point @p x of @p cell, for use in
  /// your own kernels.
  double viscosity(const Cell &cell, const dealii::Point<dim> &x) const;

  /// Returns the coefficient of v . (u - u_ref) on the outlet, given the convecting velocity
  /// @p carrier and the outward unit @p normal.
  double face_coefficient(const Velocity &carrier, const Velocity &normal) const;

  /// Adds the zone's terms on the current cell of @p fe_values to the equations cell_matrix
  /// u = cell_rhs. The FEValues object must provide gradients, quadrature points and JxW values. If
  /// you solve for an increment, pass the velocity gradients of the iterate at the quadrature
  /// points as @p iterate_gradients.
  void add_cell_terms(const dealii::FEValuesBase<dim> &fe_values,
                      const dealii::FEValuesExtractors::Vector &velocity,
                      dealii::FullMatrix<double> &cell_matrix, dealii::Vector<double> &cell_rhs,
                      const std::vector<dealii::Tensor<2, dim>> &iterate_gradients = {}) const;

  /// Adds the outlet's terms on the current face of @p fe_face_values, which must provide values,
  /// quadrature points, normal vectors and JxW values.
  /// @param carrier The velocity about which your convective term is linearised, at the face's
  ///   quadrature points.
  void add_face_terms(const dealii::FEValuesBase<dim> &fe_face_values,
                      const dealii::FEValuesExtractors::Vector &velocity,
                      const std::vector<Velocity> &carrier, dealii::FullMatrix<double> &cell_matrix,
                      dealii::Vector<double> &cell_rhs) const;

  /// Adds the outlet's terms for Newton's method: the Jacobian at the velocity @p iterate, and the
  /// negative residual. The other arguments are those of add_face_terms().
  void add_newton_face_terms(const dealii::FEValuesBase<dim> &fe_face_values,
                             const dealii::FEValuesExtractors::Vector &velocity,
                             const std::vector<Velocity> &iterate,
                             dealii::FullMatrix<double> &cell_matrix,
                             dealii::Vector<double> &cell_rhs) const;

  /// Adds the zone's terms for one @p component of the velocity, for a solver that treats the
  /// components separately with a scalar element.
  void add_cell_terms(const dealii::FEValuesBase<dim> &fe_values, unsigned int component,
                      dealii::FullMatrix<double> &cell_matrix,
                      dealii::Vector<double> &cell_rhs) const;

  /// Adds the outlet's terms for one @p component of the velocity, for a solver that treats the
  /// components separately with a scalar element.
  void add_face_terms(const dealii::FEValuesBase<dim> &fe_face_values, unsigned int component,
                      const std::vector<Velocity> &carrier, dealii::FullMatrix<double> &cell_matrix,
                      dealii::Vector<double> &cell_rhs) const;

private:
  dealii::Tensor<2, dim> profile_gradient(const Cell &cell, const dealii::Point<dim> &x) const;

  Layers<dim> layers;
  Profile profile;
  double crossing_speed;
  double rho;
};
} // namespace anechoic
