#pragma once

#include <anechoic/absorbers/layer_surface.h>
#include <anechoic/absorbers/system_terms.h>
#include <anechoic/assembly/layer_options.h>
#include <anechoic/assembly/time_step.h>
#include <anechoic/grid/layers.h>

#include <deal.II/base/point.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/hp/mapping_collection.h>
#include <deal.II/hp/q_collection.h>
#include <deal.II/lac/vector.h>

#include <functional>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace anechoic
{
/// Opens the boundary of a solver for a first-order system, with continuous Lagrange elements and
/// implicit time steps. It adds a condition and absorbing layers to the solver's local matrices and
/// right-hand sides, and keeps the memory that they need. Only the Pade layer needs further
/// unknowns. The cells may be hypercubes or simplices, and the DoFHandler may be an hp one.
///
/// The solver assembles its own equations in all cells, layers included, and:
///  1. adds layers, and calls start() with the initial solution;
///  2. in each step, calls the add_cell functions for every cell, and the add_face functions for
///     every open face;
///  3. calls advance() with the new solution.
///
/// The add functions are const and may run in threads. The matrices change only with the step's
/// length and scheme. First-order terms must be in strong form, except as
/// set_pressure_by_parts() says; walls in a layer must be constraints, or faces with
/// ConditionForm::wall, and run along a PML's normal; and sources must vanish in the layers. Misuse
/// throws std::invalid_argument or std::logic_error.
template <int dim>
class OpenBoundary
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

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

  /// For the faces that are not given a condition of their own.
  void set_condition(const ConditionOptions &options);

  /// Call this if the solver has -(div v, p) in place of (v, grad p), and no face term for it on
  /// the open faces. The add_face functions then supply that term.
  void set_pressure_by_parts(bool is_so = true);

  /// The layers that grow_layers() made, or that you have described: a PML, or a model without a
  /// memory. At rest a PML may have any convex shape; in a flow, the flow must run along an axis
  /// and the sides across the axes. Their Absorber also gives the frequency shift and the
  /// condition, unless you set those.
  void add_layers(const Layers<dim> &layers);

  /// The same for one layer, of any model.
  void add_layer(const LayerSurface<dim> &entrance, const Absorber &absorber);

  /// Damps the part of the mesh behind @p entrance, which should be @p width deep. Perturbative and
  /// Pade layers need a plane across an axis, and so does a PML in a flow. A PML cannot be mixed
  /// with other layers.
  /// @param may_damp rules out cells that lie behind the entrance but are no part of the layer
  void add_layer(const LayerSurface<dim> &entrance, double width, const LayerOptions &options = {},
                 const std::function<bool(const Cell &)> &may_damp = {});

  /// A layer outside each side of this box.
  void add_layers_around(const dealii::Point<dim> &lower_corner,
                         const dealii::Point<dim> &upper_corner, double width,
                         const LayerOptions &options = {});

  /// For a medium that varies in space: the system at each point of the layers and the open faces.
  /// It should not change with the depth in a layer. The constructor's system must be that of the
  /// fastest medium there, since it sets the damping; it also gives the reference state. For a
  /// reference that varies, such as a channel's steady profile, use set_incoming_wave().
  void set_medium(
      const std::function<HyperbolicSystem<dim>(const Cell &, const dealii::Point<dim> &)> &medium);

  /// Twenty right-hand sides with no advance() between them draw a warning. Call this if your
  /// solver iterates so often.
  void allow_repeated_rhs(bool is_so = true);

  /// The rate at which the memory fades, in 1 / time. For the PML and the Pade layer the default is
  /// 0.1 times the wave speed over the longest edge of the mesh without its layers; otherwise 0.
  void set_frequency_shift(double shift);

  /// The same as its inverse, tau, which may be infinite.
  void set_relaxation_time(double time) { set_frequency_shift(1 / time); }

  /// Integrates W_2 of a layer of order 2 by the second backward difference of four values, and not
  /// as the integral of W_1. This needs an infinite relaxation time, and theta = 1 or BDF2.
  void set_direct_second_integral(bool is_so = true);

  /// The Pade layer needs dim * dim further components of the element, in the velocity's space and
  /// zero at the start. Its assemblers supply their equations. Those of a layer across axis d begin
  /// at @p first_component + dim * d, and couple only with each other and the velocity along d.
  void set_pade_components(unsigned int first_component);

  /// Takes this object's warnings, in place of the library's handler in base/warnings.h.
  void set_warning_handler(const std::function<void(const std::string &)> &handler);

  /// Starts the memory. The DoFHandler must outlive this object, and may be numbered in any way.
  /// The quadrature is that of the solver's FEValues. A vector may be of any type; only its locally
  /// owned entries are read. All ranks call this together, and so too the functions up to load().
  template <typename Vector>
  void start(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
             const dealii::Quadrature<dim> &quadrature, const Vector &initial_solution)
  {
    start(dealii::hp::MappingCollection<dim>(mapping), dof_handler,
          dealii::hp::QCollection<dim>(quadrature), initial_solution);
  }

  /// The same, if an incoming wave is not zero at the start.
  template <typename Vector>
  void start(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
             const dealii::Quadrature<dim> &quadrature, const Vector &initial_solution,
             const Vector &initial_wave)
  {
    start(dealii::hp::MappingCollection<dim>(mapping), dof_handler,
          dealii::hp::QCollection<dim>(quadrature), initial_solution, initial_wave);
  }

  /// The same two for an hp DoFHandler. A collection with one entry serves all elements.
  template <typename Vector>
  void start(const dealii::hp::MappingCollection<dim> &mappings,
             const dealii::DoFHandler<dim> &dof_handler,
             const dealii::hp::QCollection<dim> &quadratures, const Vector &initial_solution)
  {
    start_from(mappings, dof_handler, quadratures, entries_of(initial_solution), {});
  }

  template <typename Vector>
  void start(const dealii::hp::MappingCollection<dim> &mappings,
             const dealii::DoFHandler<dim> &dof_handler,
             const dealii::hp::QCollection<dim> &quadratures, const Vector &initial_solution,
             const Vector &initial_wave)
  {
    start_from(mappings, dof_handler, quadratures, entries_of(initial_solution),
               entries_of(initial_wave));
  }

  /// Lets a wave in: conditions and layers then act on the difference from it. Before each step's
  /// right-hand side, give its deviation from the reference state at the end of that step. Within
  /// the layers, it must solve the solver's own equations.
  template <typename Vector>
  void set_incoming_wave(const Vector &wave)
  {
    take_wave(entries_of(wave));
  }

  /// Moves the memory to the end of @p step. Give the solution there, whatever the unknown was.
  template <typename Vector>
  void advance(const TimeStep &step, const Vector &new_solution)
  {
    advance_to(step, entries_of(new_solution));
  }

  /// The memory follows refinement and repartitioning. Call the first where you would prepare a
  /// SolutionTransfer, after prepare_coarsening_and_refinement(); and the second once the DoFs are
  /// distributed again.
  void prepare_for_mesh_change();
  void finish_mesh_change(const dealii::Mapping<dim> &mapping);
  void finish_mesh_change(const dealii::hp::MappingCollection<dim> &mappings);

  /// This rank's memory, in binary. It loads after start() with the same layers, mesh and
  /// partition. A stream that fails throws std::runtime_error.
  void save(std::ostream &stream) const;
  void load(std::istream &stream);

  /// For a restart on another partition: the memory of each locally owned cell, to keep with the
  /// cell's other data, and to give back after start() with the same layers and mesh. All ranks
  /// call set_memory() together.
  std::vector<double> memory_of(const Cell &cell) const;
  void set_memory(const std::function<std::vector<double>(const Cell &)> &memory_of_cell);

  /// Add these to the flags of the solver's FEValues and FEFaceValues.
  static dealii::UpdateFlags cell_update_flags();
  static dealii::UpdateFlags face_update_flags();

  /// Whether a layer reaches this locally owned cell.
  bool is_in_layer(const Cell &cell) const;

  /// At a @p point of the @p cell.
  LayerFactors<dim> factors_at(const Cell &cell, const dealii::Point<dim> &point,
                               const TimeStep &step) const;

  /// These two add the layers' terms in the locally owned cell that @p fe_values is on, for the
  /// equations cell_matrix X = cell_rhs. They clear nothing.
  void add_cell_matrix(const dealii::FEValuesBase<dim> &fe_values, const TimeStep &step,
                       dealii::FullMatrix<double> &cell_matrix) const;
  void add_cell_rhs(const dealii::FEValuesBase<dim> &fe_values, const TimeStep &step,
                    dealii::Vector<double> &cell_rhs) const;

  /// The same without an FEValues, which takes longer to move to a cell than this takes to run.
  void add_cell_rhs(const Cell &cell, const TimeStep &step, dealii::Vector<double> &cell_rhs) const;

  /// For low-Mach flow: fades your convective term in the layers, so that vortices leave quietly.
  /// Give the outflow's layer a buffer, by with_vortex_buffer(). Keep your own term u . grad u
  /// everywhere, and pass the total velocity at which you evaluate it, at the quadrature points;
  /// the FEValues need values, gradients and JxW. The first subtracts the fade's term from the
  /// right-hand side. The second adds its derivative to the matrix, for Newton's method.
  void add_fade_rhs(const dealii::FEValuesBase<dim> &fe_values, const TimeStep &step,
                    const std::vector<dealii::Tensor<1, dim>> &velocities,
                    const std::vector<dealii::Tensor<2, dim>> &velocity_gradients,
                    dealii::Vector<double> &cell_rhs) const;
  void add_fade_matrix(const dealii::FEValuesBase<dim> &fe_values, const TimeStep &step,
                       const std::vector<dealii::Tensor<1, dim>> &velocities,
                       const std::vector<dealii::Tensor<2, dim>> &velocity_gradients,
                       dealii::FullMatrix<double> &cell_matrix) const;

  /// These two add the condition on the face that @p fe_face_values is on, in the same way.
  /// @p condition takes the place of the one from set_condition().
  void add_face_matrix(const dealii::FEValuesBase<dim> &fe_face_values, const TimeStep &step,
                       dealii::FullMatrix<double> &cell_matrix,
                       const std::optional<ConditionOptions> &condition = {}) const;
  void add_face_rhs(const dealii::FEValuesBase<dim> &fe_face_values, const TimeStep &step,
                    dealii::Vector<double> &cell_rhs,
                    const std::optional<ConditionOptions> &condition = {}) const;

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

  void start_from(const dealii::hp::MappingCollection<dim> &mappings,
                  const dealii::DoFHandler<dim> &dof_handler,
                  const dealii::hp::QCollection<dim> &quadratures, const Entries &solution,
                  const std::optional<Entries> &wave);
  void take_wave(const Entries &wave);
  void advance_to(const TimeStep &step, const Entries &solution);

  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
