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
/// The PML for the second-order wave equation, m u_tt - div(k grad u) = f, with continuous
/// elements. It adds no unknowns and no couplings, and its share of the matrix is symmetric. The
/// sum stays positive definite, so CG still serves.
///
/// The solver keeps its own equation in all cells, with any condition behind the layer, and:
///  1. calls start();
///  2. adds the layer's share to its matrix, which changes only with the step;
///  3. in each step, calls add_to_rhs(), solves, and calls advance().
///
/// All ranks call each function together. Sources and boundary values must vanish in the layers,
/// and the medium should not change with the depth there. Misuse throws std::invalid_argument or
/// std::logic_error. A solution that does not satisfy the layer's equation draws a warning.
template <int dim>
class WaveBoundary
{
public:
  /// For u_tt = c^2 Laplace(u).
  WaveBoundary(const Layers<dim> &layers, double wave_speed);

  /// For the coefficients m and k as your matrices have them. They may vary in space.
  WaveBoundary(const Layers<dim> &layers, const Coefficient<dim> &mass,
               const Coefficient<dim> &stiffness);

  WaveBoundary(WaveBoundary &&) noexcept;
  WaveBoundary &operator=(WaveBoundary &&) noexcept;
  ~WaveBoundary();

  /// Call this before start() if you lump the mass matrix by its row sums. A Gauss-Lobatto
  /// quadrature on the nodes needs no call.
  void set_lumped_mass(bool is_so = true);

  /// Call this before start() if your equation has a term r u on its left side, as that of Klein
  /// and Gordon does. For a nonlinear term such as sin(u), give its slope at u = 0.
  void set_reaction(const Coefficient<dim> &reaction);

  /// Call this if you iterate or repeat steps. Otherwise a second right-hand side before advance()
  /// is taken for a forgotten advance(), and throws.
  void allow_repeated_rhs(bool is_so = true);

  /// Starts the memory from the initial @p u. The DoFHandler must outlive this object, and keep its
  /// numbering. The quadrature is that of your matrices. Give the @p constraints if you eliminate
  /// them as you assemble, or in MatrixFree; leave them out if you condense or apply boundary
  /// values afterwards.
  void
  start(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
        const dealii::Quadrature<dim> &quadrature, const InputVector &u,
        const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>());

  /// The same with deal.II's default mapping, which has straight edges.
  void
  start(const dealii::DoFHandler<dim> &dof_handler, const dealii::Quadrature<dim> &quadrature,
        const InputVector &u,
        const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>());

  /// Newmark's method needs these too, after start(), unless they vanish in the layers.
  void set_initial_rates(const InputVector &velocity, const InputVector &acceleration);

  /// Adds the layer's share to an assembled matrix.
  void add_to_matrix(const WaveStep &step, const OutputMatrix &matrix) const;

  /// Adds the product of that share with @p source to @p destination, for a matrix-free solver. A
  /// solver for an increment subtracts this, for its iterate, from the right-hand side.
  void vmult_add(const WaveStep &step, const OutputVector &destination,
                 const InputVector &source) const;

  /// Adds the diagonal of that share. For leapfrog with a lumped mass matrix, it is the whole
  /// share.
  void add_to_diagonal(const WaveStep &step, const OutputVector &diagonal) const;

  /// Adds what the layer remembers to the right-hand side.
  void add_to_rhs(const WaveStep &step, const OutputVector &rhs);

  /// For the theta rule: adds the layer's force to the right-hand side of M v_new = ..., given the
  /// new @p u. Call it before advance(). The step's scale does not apply.
  void add_to_velocity_rhs(const WaveStep &step, const InputVector &u, const OutputVector &rhs);

  /// Ends a step of the theta rule or of leapfrog, given the new @p u.
  void advance(const WaveStep &step, const InputVector &u);

  /// Ends a step of Newmark's method.
  void advance(const WaveStep &step, const InputVector &u, const InputVector &velocity,
               const InputVector &acceleration);

  /// This rank's memory, in binary. It loads after start() with the same layer cells; the others
  /// may have been refined. For another partition, give each rank all ranks' streams, one after the
  /// other. A stream that fails throws std::runtime_error, and leaves the memory as it was.
  void save(std::ostream &stream) const;
  void load(std::istream &stream);

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
