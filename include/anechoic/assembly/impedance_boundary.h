#pragma once

#include <anechoic/absorbers/wall_impedance.h>
#include <anechoic/assembly/open_boundary.h>
#include <anechoic/assembly/views.h>

namespace anechoic
{
/// Walls that absorb, for a solver of sound or of long water waves with Lagrange elements and
/// implicit time steps. The class adds the flow into each wall to the solver's mass balance, and
/// stores the memory of the walls at the quadrature points of their faces. It needs no further
/// unknowns. The walls are passive, so with the theta rule the energy cannot grow.
///
/// The solver treats these faces as rigid walls in its weak form, and must not constrain their
/// velocity. It may use ConditionForm::wall, or integrate the divergence by parts and leave out the
/// face term. In addition, the solver must:
/// 1. add the walls, and call start() with the initial solution;
/// 2. in each time step, call add_face_matrix() and add_face_rhs() for every face of a wall;
/// 3. call advance() with the new solution.
///
/// The assembly functions are const and thread-safe. The mesh must not change after start(). Misuse
/// causes a std::invalid_argument or a std::logic_error.
template <int dim>
class ImpedanceBoundary
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  /// The unknowns of the @p system must be a vector and then a pressure or depth, which @p pressure
  /// selects in the finite element. The system may have any scaling.
  ImpedanceBoundary(const HyperbolicSystem<dim> &system,
                    const dealii::FEValuesExtractors::Scalar &pressure);

  ImpedanceBoundary(ImpedanceBoundary &&) noexcept;
  ImpedanceBoundary &operator=(ImpedanceBoundary &&) noexcept;
  ~ImpedanceBoundary();

  /// Makes the faces with this boundary @p id a @p wall. For a wall of zero pressure, use
  /// ConditionForm::fixed_pressure instead.
  void add_wall(dealii::types::boundary_id id, const WallImpedance &wall);

  /// Lets the walls go on through the PML of @p open_boundary, which must have been started before
  /// this object is. That PML must not have an incoming wave beside these walls.
  void follow_layers(const OpenBoundary<dim> &open_boundary);

  /// Begins with an empty past. This function is collective. Pass the @p quadrature of the solver's
  /// FEFaceValues. A vector may be of any type, and only its locally owned entries are read.
  void start(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
             const dealii::Quadrature<dim - 1> &quadrature, const InputVector &initial_solution);

  /// Adds the wall to the local matrix, on the current face of @p fe_face_values. It does nothing
  /// on other faces. The matrix changes only if the length or the scheme of the step does.
  void add_face_matrix(const dealii::FEFaceValues<dim> &fe_face_values, const TimeStep &step,
                       dealii::FullMatrix<double> &cell_matrix) const;

  /// Adds the wall's memory to the local right-hand side.
  void add_face_rhs(const dealii::FEFaceValues<dim> &fe_face_values, const TimeStep &step,
                    dealii::Vector<double> &cell_rhs) const;

  /// Advances the memory to the end of @p step. Pass the solution at that time, even if you solved
  /// for another quantity. This function is collective.
  void advance(const TimeStep &step, const InputVector &new_solution);

  /// Returns the memory of a locally owned @p cell, for a restart. It is empty unless the cell lies
  /// at a wall.
  std::vector<double> memory_of(const Cell &cell) const;

  /// Restores the memory from a function that returns what memory_of() returned for each locally
  /// owned cell. Call it after start(), with the same walls and mesh.
  void set_memory(const std::function<std::vector<double>(const Cell &)> &memory_of_cell);

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
