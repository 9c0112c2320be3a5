#pragma once

#include <anechoic/assembly/time_step.h>
#include <anechoic/equations/hyperbolic_system.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/vector.h>

#include <functional>
#include <memory>
#include <vector>

namespace anechoic
{
/// The exact open boundary of Eriksson and Nordstrom (see sbp/viscous_kernel.h), for a solver of
/// viscous acoustics in 1D with Lagrange elements and implicit time steps. It needs no layer and no
/// further unknowns. The condition's convolutions in time are sums of exponentials, accurate to
/// 1e-10, so the work of a step is constant and the energy cannot grow.
///
/// The solver's first-order terms must be in strong form, and its viscous term must be integrated
/// by parts without a face term. The initial state and the sources must vanish at the open ends.
/// In addition, the solver must:
///  1. call start() with the initial solution;
///  2. in each time step, call add_face_matrix() and add_face_rhs() for each open end;
///  3. call advance() with the new solution.
///
/// Misuse causes a std::invalid_argument or a std::logic_error.
class ViscousBoundary
{
public:
  using Cell = dealii::Triangulation<1>::cell_iterator;

  /// The @p system must be an acoustic_system(), in any scaling and with any mean flow.
  ViscousBoundary(const HyperbolicSystem<1> &system,
                  const dealii::FEValuesExtractors::Vector &velocity,
                  const dealii::FEValuesExtractors::Scalar &pressure);

  ViscousBoundary(ViscousBoundary &&) noexcept;
  ViscousBoundary &operator=(ViscousBoundary &&) noexcept;
  ~ViscousBoundary();

  /// Begins with an empty past. The DoFHandler must outlive this object, and its mesh must not
  /// change. A vector may be of any type, and only its locally owned entries are read.
  template <typename Vector>
  void start(const dealii::DoFHandler<1> &dof_handler, const Vector &initial_solution)
  {
    start_from(dof_handler, entries_of(initial_solution, dof_handler.n_dofs()));
  }

  /// Advances the memory to the end of @p step. Pass the solution at that time, even if you solved
  /// for another quantity.
  template <typename Vector>
  void advance(const TimeStep &step, const Vector &new_solution)
  {
    advance_to(step, entries_of(new_solution, n_dofs()));
  }

  /// Adds the condition to the local matrix, at the current face of @p fe_face_values. The matrix
  /// changes only if the length or the scheme of the step does.
  void add_face_matrix(const dealii::FEFaceValues<1> &fe_face_values, const TimeStep &step,
                       dealii::FullMatrix<double> &cell_matrix) const;

  /// Adds the condition's memory to the local right-hand side.
  void add_face_rhs(const dealii::FEFaceValues<1> &fe_face_values, const TimeStep &step,
                    dealii::Vector<double> &cell_rhs) const;

  /// Returns the memory of a locally owned @p cell, for a restart. It is empty unless the cell lies
  /// at an end of the mesh.
  std::vector<double> memory_of(const Cell &cell) const;

  /// Restores the memory from a function that returns what memory_of() returned for each locally
  /// owned cell. Call it after start(), with the same mesh.
  void set_memory(const std::function<std::vector<double>(const Cell &)> &memory_of_cell);

private:
  using Entry = std::function<double(dealii::types::global_dof_index)>;

  template <typename Vector>
  static Entry entries_of(const Vector &vector, dealii::types::global_dof_index size)
  {
    if (vector.size() != size)
      throw std::invalid_argument(
          "ViscousBoundary: the solution must have one entry for each DoF.");
    return [&vector](dealii::types::global_dof_index i) -> double { return vector(i); };
  }

  dealii::types::global_dof_index n_dofs() const;
  void start_from(const dealii::DoFHandler<1> &dof_handler, const Entry &solution);
  void advance_to(const TimeStep &step, const Entry &solution);

  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
