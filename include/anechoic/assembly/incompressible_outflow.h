#pragma once

#include <anechoic/grid/layers.h>

#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include <functional>

namespace anechoic
{
/// The outflow of an incompressible solver, monolithic or by projection. It has two parts, which
/// may be used apart, and both vanish for the steady profile u_ref that you give:
///
/// - In the zone, an extra viscosity acts on u - u_ref, so that vortices fade before they reach the
///   outlet. It is the damping rate times (width / 4)^2. Unlike friction, it exerts no net force,
///   which the pressure would carry upstream.
/// - On the outlet, the traction rho min(u.n, 0) (u - u_ref) / 2 takes out the energy that backflow
///   would bring in. It goes beside your do-nothing condition.
///
/// The terms are for a momentum equation that begins with rho du/dt and has its convection in the
/// form u . grad u, with or without Temam's term. They go on the left side, at the new time. The
/// object has no memory, so there is nothing to advance or to save, and it may run in threads.
template <int dim>
class IncompressibleOutflow
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;
  using Velocity = dealii::Tensor<1, dim>;
  using Profile = std::function<Velocity(const dealii::Point<dim> &)>;

  /// All ranks call this together.
  /// @param zone from grow_layers() with design_vortex_zone(), or empty for the outlet's term alone
  /// @param steady_profile u_ref. It must carry the flow's discharge, and meet the walls'
  /// conditions.
  /// @param speed at which vortices cross the zone: the profile's largest
  /// @param density the factor on du/dt in your equation, such as dt if you multiply through by it
  IncompressibleOutflow(const Layers<dim> &zone, const dealii::Triangulation<dim> &triangulation,
                        Profile steady_profile, double speed, double density = 1);

  /// The factor on grad v : grad(u - u_ref) at a point, for kernels of your own.
  double viscosity(const Cell &cell, const dealii::Point<dim> &x) const;

  /// The factor on v . (u - u_ref) on the outlet, for the velocity that carries the flow there.
  double face_coefficient(const Velocity &carrier, const Velocity &normal) const;

  /// Adds the zone's terms to cell_matrix u = cell_rhs, in the cell that @p fe_values is on. It
  /// needs gradients, quadrature points and JxW. If you solve for an increment, give the gradients
  /// of the iterate's velocity at the quadrature points.
  void add_cell_terms(const dealii::FEValuesBase<dim> &fe_values,
                      const dealii::FEValuesExtractors::Vector &velocity,
                      dealii::FullMatrix<double> &cell_matrix, dealii::Vector<double> &cell_rhs,
                      const std::vector<dealii::Tensor<2, dim>> &iterate_gradients = {}) const;

  /// Adds the outlet's terms on the face that @p fe_face_values is on, which needs values,
  /// quadrature points, normals and JxW.
  /// @param carrier the velocity that your convective term is linearised about, at the face's
  /// points
  void add_face_terms(const dealii::FEValuesBase<dim> &fe_face_values,
                      const dealii::FEValuesExtractors::Vector &velocity,
                      const std::vector<Velocity> &carrier, dealii::FullMatrix<double> &cell_matrix,
                      dealii::Vector<double> &cell_rhs) const;

  /// The same for Newton's method: the Jacobian at the @p iterate, and minus the residual.
  void add_newton_face_terms(const dealii::FEValuesBase<dim> &fe_face_values,
                             const dealii::FEValuesExtractors::Vector &velocity,
                             const std::vector<Velocity> &iterate,
                             dealii::FullMatrix<double> &cell_matrix,
                             dealii::Vector<double> &cell_rhs) const;

  /// These two are for a solver that takes one @p component of the velocity at a time, with a
  /// scalar element.
  void add_cell_terms(const dealii::FEValuesBase<dim> &fe_values, unsigned int component,
                      dealii::FullMatrix<double> &cell_matrix,
                      dealii::Vector<double> &cell_rhs) const;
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
