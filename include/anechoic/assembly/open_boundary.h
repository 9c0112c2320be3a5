#pragma once

#include <anechoic/absorbers/layer_surface.h>
#include <anechoic/absorbers/system_terms.h>
#include <anechoic/assembly/time_step.h>

#include <deal.II/base/point.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/vector.h>

#include <functional>
#include <iosfwd>
#include <memory>
#include <optional>
#include <vector>

namespace anechoic
{
struct LayerOptions
{
  LayerModel model = LayerModel::pml;
  double target_reflection = 1e-4;
  /// The damping rate integrated across the layer, over the wave speed. From the target if empty.
  std::optional<double> strength{};
  Profile profile = Profile::quadratic;
};

/// Opens the boundary of a solver with continuous Lagrange elements and implicit time steps. It
/// adds a condition and absorbing layers to the solver's local matrices and right-hand sides, and
/// keeps the memory that they need. It adds no unknowns.
///
/// The solver assembles its own equations in all cells, layers included, and:
///  1. adds layers, and calls start() with the initial solution;
///  2. in each step, calls the add_cell functions for every cell, and the add_face functions for
///     every open face;
///  3. calls advance() with the new solution.
///
/// The add functions are const and may run in threads. The matrices change only with the step's
/// length and scheme. First-order terms must be in strong form, except as
/// integrate_pressure_by_parts() says; walls in a layer must be imposed as constraints; and sources
/// must vanish in the layers. Misuse throws std::invalid_argument or std::logic_error.
template <int dim>
class OpenBoundary
{
public:
  /// @param components the finite element's component for each unknown of the system; 0, 1, 2 and
  ///        so on if empty
  explicit OpenBoundary(const HyperbolicSystem<dim> &system,
                        const std::vector<unsigned int> &components = {});

  /// For a flow: a vector, and the pressure or depth.
  OpenBoundary(const HyperbolicSystem<dim> &system,
               const dealii::FEValuesExtractors::Vector &velocity,
               const dealii::FEValuesExtractors::Scalar &pressure);

  OpenBoundary(OpenBoundary &&) noexcept;
  OpenBoundary &operator=(OpenBoundary &&) noexcept;
  ~OpenBoundary();

  void set_condition(const ConditionOptions &options);

  /// Call this if the solver has -(div v, p) in place of (v, grad p), and no face term for it on
  /// the open faces. The add_face functions then supply that term.
  void integrate_pressure_by_parts();

  /// Damps the part of the mesh behind @p entrance, which should be @p width deep. A PML needs a
  /// plane across an axis and a mean flow along an axis, and cannot be mixed with other layers.
  void add_layer(const LayerSurface<dim> &entrance, double width, const LayerOptions &options = {});

  /// A layer outside each side of this box.
  void add_layers_around(const dealii::Point<dim> &lower_corner,
                         const dealii::Point<dim> &upper_corner, double width,
                         const LayerOptions &options = {});

  /// Of the PML, in 1 / time. The default is 0.1 times the wave speed over the longest edge of the
  /// mesh without its layers.
  void set_frequency_shift(double shift);

  /// Starts the memory. The DoFHandler must outlive this object, and may be numbered in any way.
  /// The quadrature is that of the solver's FEValues. A vector may be of any type; only its locally
  /// owned entries are read. All ranks call this together, and so too the five functions below.
  template <typename Vector>
  void start(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
             const dealii::Quadrature<dim> &quadrature, const Vector &initial_solution)
  {
    start_from(mapping, dof_handler, quadrature, entries_of(initial_solution));
  }

  /// Moves the memory to the end of @p step.
  template <typename Vector>
  void advance(const TimeStep &step, const Vector &new_solution)
  {
    advance_to(step, entries_of(new_solution));
  }

  /// The memory follows refinement and repartitioning. Call the first where you would prepare a
  /// SolutionTransfer, after prepare_coarsening_and_refinement(); and the second once the DoFs are
  /// distributed again.
  void prepare_for_mesh_change();
  void finish_mesh_change();

  /// This rank's memory, in binary. It loads after start() on the same mesh and partition.
  void save(std::ostream &stream) const;
  void load(std::istream &stream);

  /// The least flags that the solver's FEValues and FEFaceValues need.
  static dealii::UpdateFlags cell_update_flags();
  static dealii::UpdateFlags face_update_flags();

  /// Whether the add_cell functions do anything in this locally owned cell.
  bool is_in_layer(const typename dealii::Triangulation<dim>::cell_iterator &cell) const;

  void add_cell_matrix(const dealii::FEValuesBase<dim> &fe_values, const TimeStep &step,
                       dealii::FullMatrix<double> &cell_matrix) const;
  void add_cell_rhs(const dealii::FEValuesBase<dim> &fe_values, const TimeStep &step,
                    dealii::Vector<double> &cell_rhs) const;
  void add_face_matrix(const dealii::FEValuesBase<dim> &fe_face_values, const TimeStep &step,
                       dealii::FullMatrix<double> &cell_matrix) const;
  void add_face_rhs(const dealii::FEValuesBase<dim> &fe_face_values, const TimeStep &step,
                    dealii::Vector<double> &cell_rhs) const;

private:
  struct Entries
  {
    dealii::types::global_dof_index size;
    std::function<double(dealii::types::global_dof_index)> at;
  };

  template <typename Vector>
  static Entries entries_of(const Vector &vector)
  {
    return {static_cast<dealii::types::global_dof_index>(vector.size()),
            [&vector](dealii::types::global_dof_index i) -> double { return vector(i); }};
  }

  void start_from(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
                  const dealii::Quadrature<dim> &quadrature, const Entries &solution);
  void advance_to(const TimeStep &step, const Entries &solution);

  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
