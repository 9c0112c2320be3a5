#pragma once

#include <anechoic/assembly/coefficient.h>
#include <anechoic/assembly/views.h>
#include <anechoic/assembly/wave_step.h>
#include <anechoic/grid/layers.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/affine_constraints.h>

#include <iosfwd>
#include <memory>

namespace anechoic
{
/// The PML for the second-order wave equation m u_tt - div(k grad u) = f with continuous elements.
/// The layer adds no unknowns and no couplings. Its contribution to the matrix is symmetric, and
/// the sum remains positive definite, so you can still use CG.
///
/// The solver keeps its own equation in all cells, with any boundary condition behind the layer. In
/// addition, it must:
///  1. call start();
///  2. add the layer's contribution to its matrix, which changes only if the WaveStep does;
///  3. in each time step, call add_to_rhs(), solve, and call advance().
///
/// All functions are collective. Sources and boundary values must vanish in the layers, and the
/// medium should not change with the depth there. Misuse causes a std::invalid_argument or a
/// std::logic_error. The class warns if the solution does not satisfy the layer's equation.
template <int dim>
class WaveBoundary
{
public:
  /// Creates the layer for the equation u_tt = c^2 Laplace(u), where c is @p wave_speed.
  WaveBoundary(const Layers<dim> &layers, double wave_speed);

  /// Creates the layer for the coefficients m (@p mass) and k (@p stiffness), as they appear in
  /// your matrices. They may vary in space.
  WaveBoundary(const Layers<dim> &layers, const Coefficient<dim> &mass,
               const Coefficient<dim> &stiffness);

  WaveBoundary(WaveBoundary &&) noexcept;
  WaveBoundary &operator=(WaveBoundary &&) noexcept;
  ~WaveBoundary();

  /// Declares that you lump the mass matrix by summing its rows. Call it before start(). It is not
  /// needed if you use a Gauss-Lobatto quadrature on the nodes.
  void set_lumped_mass(bool is_so = true);

  /// Declares a term r u on the left side of your equation, as in the Klein-Gordon equation. Call
  /// it before start(). For a nonlinear term such as sin(u), pass its derivative at u = 0.
  void set_reaction(const Coefficient<dim> &reaction);

  /// Allows several calls of add_to_rhs() in one time step, for a solver that iterates or repeats
  /// steps. Without this, a second call before advance() throws, because it suggests that advance()
  /// was forgotten.
  void allow_repeated_rhs(bool is_so = true);

  /// Initialises the layer's memory variables from the initial solution @p u. The DoFHandler must
  /// outlive this object and keep its numbering. Pass the @p quadrature with which you assemble
  /// your matrices. Pass the @p constraints if you eliminate them during assembly or in MatrixFree.
  /// Omit them if you condense the system or apply boundary values afterwards.
  void
  start(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
        const dealii::Quadrature<dim> &quadrature, const InputVector &u,
        const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>());

  /// An overload of start() that uses deal.II's default mapping, which has straight edges.
  void
  start(const dealii::DoFHandler<dim> &dof_handler, const dealii::Quadrature<dim> &quadrature,
        const InputVector &u,
        const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>());

  /// Sets the initial @p velocity and @p acceleration for Newmark's method. Call it after start(),
  /// unless both vanish in the layers.
  void set_initial_rates(const InputVector &velocity, const InputVector &acceleration);

  /// Adds the layer's contribution to an assembled @p matrix.
  void add_to_matrix(const WaveStep &step, const OutputMatrix &matrix) const;

  /// Multiplies @p source by the layer's contribution to the matrix and adds the result to
  /// @p destination, for a matrix-free solver. If you solve for an increment, subtract this product
  /// for your iterate from the right-hand side.
  void vmult_add(const WaveStep &step, const OutputVector &destination,
                 const InputVector &source) const;

  /// Adds the diagonal of the layer's contribution to the matrix to @p diagonal. For leapfrog with
  /// a lumped mass matrix, the contribution has no other entries.
  void add_to_diagonal(const WaveStep &step, const OutputVector &diagonal) const;

  /// Adds the terms of the layer's memory variables to the right-hand side.
  void add_to_rhs(const WaveStep &step, const OutputVector &rhs);

  /// Adds the layer's force to the right-hand side of the theta rule's second equation, M
  /// v_new = ..., given the new solution @p u. Call it before advance(). The factor from
  /// WaveStep::scaled_by() is not applied.
  void add_to_velocity_rhs(const WaveStep &step, const InputVector &u, const OutputVector &rhs);

  /// Completes a step of the theta rule or of leapfrog, given the new solution @p u.
  void advance(const WaveStep &step, const InputVector &u);

  /// Completes a step of Newmark's method, given the new solution, velocity and acceleration.
  void advance(const WaveStep &step, const InputVector &u, const InputVector &velocity,
               const InputVector &acceleration);

  /// Writes this rank's memory variables to @p stream, in binary. Throws std::runtime_error if the
  /// stream fails.
  void save(std::ostream &stream) const;

  /// Reads what save() wrote. Call it after start(), on a mesh with the same layer cells; the other
  /// cells may have been refined. If the partition has changed, give every rank the concatenated
  /// streams of all ranks. If the stream fails, the function throws std::runtime_error and leaves
  /// the memory variables unchanged.
  void load(std::istream &stream);

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
