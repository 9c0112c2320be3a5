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
/// Open boundaries for a solver of a first-order system with continuous Lagrange elements and
/// implicit time steps. The class adds a boundary condition and absorbing layers to the solver's
/// local matrices and right-hand sides, and stores the memory variables (time integrals of the
/// solution) that the layers need. Only the Pade layer needs additional unknowns. The cells may be
/// hypercubes or simplices, and the DoFHandler may use hp elements.
///
/// The solver assembles its own equations in all cells, including those of the layers. In addition,
/// it must:
///  1. add the layers, and call start() with the initial solution;
///  2. in each time step, call add_cell_matrix() and add_cell_rhs() for every cell, and
///     add_face_matrix() and add_face_rhs() for every open face;
///  3. call advance() with the new solution.
///
/// The assembly functions are const and thread-safe. The matrices change only if the length or the
/// scheme of the time step does.
///
/// The solver's first-order terms must be in strong form, except as described in
/// set_pressure_by_parts(). A wall inside a layer must be imposed by constraints or with
/// ConditionForm::wall, and in a PML it must be parallel to the layer's normal. Sources must vanish
/// in the layers. Misuse causes a std::invalid_argument or a std::logic_error.
template <int dim>
class OpenBoundary
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  /// Creates an open boundary for @p system. The vector @p components gives the finite element's
  /// component for each unknown of the system. If it is empty, unknown i is component i.
  explicit OpenBoundary(const HyperbolicSystem<dim> &system,
                        const std::vector<unsigned int> &components = {});

  /// Creates an open boundary for a flow @p system whose unknowns are a vector, selected by
  /// @p velocity, and a pressure or depth, selected by @p pressure.
  OpenBoundary(const HyperbolicSystem<dim> &system,
               const dealii::FEValuesExtractors::Vector &velocity,
               const dealii::FEValuesExtractors::Scalar &pressure);

  OpenBoundary(OpenBoundary &&) noexcept;
  OpenBoundary &operator=(OpenBoundary &&) noexcept;
  ~OpenBoundary();

  /// Sets the default boundary condition. It applies whenever add_face_matrix() and add_face_rhs()
  /// are not given a condition.
  void set_condition(const ConditionOptions &options);

  /// Declares that the solver assembles -(div v, p) in place of (v, grad p), and omits the
  /// resulting face term on the open faces. add_face_matrix() and add_face_rhs() then supply that
  /// term.
  void set_pressure_by_parts(bool is_so = true);

  /// Adds the @p layers that grow_layers() made or that you have described. Their model must be the
  /// PML or one without memory variables. In a medium at rest, a PML may have any convex shape. In
  /// a mean flow, the flow must be parallel to an axis and the sides must be normal to the axes.
  /// The layers' Absorber also determines the frequency shift and the boundary condition, unless
  /// you set them explicitly.
  void add_layers(const Layers<dim> &layers);

  /// Adds one layer of any model behind @p entrance. As in add_layers(), the @p absorber also
  /// determines the default frequency shift and boundary condition.
  void add_layer(const LayerSurface<dim> &entrance, const Absorber &absorber);

  /// Adds a layer that damps the part of the mesh behind @p entrance, which should be @p width
  /// deep. For perturbative and Pade layers, and for a PML in a mean flow, the entrance must be a
  /// plane normal to an axis. A PML cannot be combined with other kinds of layer.
  /// @param may_damp If given, this function must return false for cells that lie behind the
  ///   entrance but do not belong to the layer.
  void add_layer(const LayerSurface<dim> &entrance, double width, const LayerOptions &options = {},
                 const std::function<bool(const Cell &)> &may_damp = {});

  /// Adds a layer outside each side of the box with the given corners.
  void add_layers_around(const dealii::Point<dim> &lower_corner,
                         const dealii::Point<dim> &upper_corner, double width,
                         const LayerOptions &options = {});

  /// Sets a @p medium that varies in space, as a function that returns the system at each point of
  /// the layers and the open faces. The medium should not change with the depth in a layer. The
  /// system given to the constructor determines the damping, so it must be that of the fastest
  /// medium at those points. It also provides the reference state. For a reference state that
  /// varies, such as the steady profile of a channel, use set_incoming_wave().
  void set_medium(
      const std::function<HyperbolicSystem<dim>(const Cell &, const dealii::Point<dim> &)> &medium);

  /// Turns off the warning that is issued after twenty right-hand sides with no advance() between
  /// them. Call it if your solver needs that many iterations in one time step.
  void allow_repeated_rhs(bool is_so = true);

  /// Sets the rate, in 1 / time, at which the memory variables decay. Unless an Absorber gives the
  /// shift, the default for the PML and the Pade layer is 0.1 times the wave speed divided by the
  /// longest edge of the mesh without its layers. For other layers the default is 0.
  void set_frequency_shift(double shift);

  /// Sets the frequency shift to the inverse of the relaxation @p time tau, which may be infinite.
  void set_relaxation_time(double time) { set_frequency_shift(1 / time); }

  /// Makes a perturbative layer of order 2 compute W_2 (see perturbative.h) from a four-point
  /// backward difference for the second derivative, rather than by integrating W_1. This requires
  /// an infinite relaxation time, and either theta = 1 or BDF2.
  void set_direct_second_integral(bool is_so = true);

  /// Declares where the unknowns of the Pade layer lie in the finite element. That layer needs
  /// dim * dim additional components, which must use the same space as the velocity and be zero
  /// initially. This class assembles their equations. The components of a layer normal to axis d
  /// begin at @p first_component + dim * d, and couple only with each other and with the velocity
  /// along d.
  void set_pade_components(unsigned int first_component);

  /// Sends this object's warnings to @p handler instead of the library's handler in
  /// base/warnings.h.
  void set_warning_handler(const std::function<void(const std::string &)> &handler);

  /// Initialises the memory variables from @p initial_solution. This function is collective. The
  /// DoFHandler must outlive this object, and may have any numbering. Pass the @p quadrature of the
  /// solver's FEValues. Here and in the other functions, a vector may be of any type, and only its
  /// locally owned entries are read.
  template <typename Vector>
  void start(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
             const dealii::Quadrature<dim> &quadrature, const Vector &initial_solution)
  {
    start(dealii::hp::MappingCollection<dim>(mapping), dof_handler,
          dealii::hp::QCollection<dim>(quadrature), initial_solution);
  }

  /// An overload of start() for an incoming wave that is not zero at the initial time; see
  /// set_incoming_wave().
  template <typename Vector>
  void start(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
             const dealii::Quadrature<dim> &quadrature, const Vector &initial_solution,
             const Vector &initial_wave)
  {
    start(dealii::hp::MappingCollection<dim>(mapping), dof_handler,
          dealii::hp::QCollection<dim>(quadrature), initial_solution, initial_wave);
  }

  /// An overload of start() for a DoFHandler with hp elements. A collection with a single entry
  /// applies to all elements.
  template <typename Vector>
  void start(const dealii::hp::MappingCollection<dim> &mappings,
             const dealii::DoFHandler<dim> &dof_handler,
             const dealii::hp::QCollection<dim> &quadratures, const Vector &initial_solution)
  {
    start_from(mappings, dof_handler, quadratures, entries_of(initial_solution), {});
  }

  /// An overload of start() for hp elements and an incoming wave that is not zero at the initial
  /// time.
  template <typename Vector>
  void start(const dealii::hp::MappingCollection<dim> &mappings,
             const dealii::DoFHandler<dim> &dof_handler,
             const dealii::hp::QCollection<dim> &quadratures, const Vector &initial_solution,
             const Vector &initial_wave)
  {
    start_from(mappings, dof_handler, quadratures, entries_of(initial_solution),
               entries_of(initial_wave));
  }

  /// Prescribes an incoming wave. The conditions and layers then act on the difference between the
  /// solution and this wave. Before assembling each step's right-hand side, pass the wave's
  /// deviation from the reference state at the end of that step. Within the layers, the wave must
  /// satisfy the solver's own equations. This function is collective.
  template <typename Vector>
  void set_incoming_wave(const Vector &wave)
  {
    take_wave(entries_of(wave));
  }

  /// Advances the memory variables to the end of @p step. Pass the solution at that time, even if
  /// you solved for another quantity. This function is collective.
  template <typename Vector>
  void advance(const TimeStep &step, const Vector &new_solution)
  {
    advance_to(step, entries_of(new_solution));
  }

  /// Prepares to transfer the memory variables to a refined, coarsened or repartitioned mesh. Call
  /// it where you would prepare a SolutionTransfer, after prepare_coarsening_and_refinement(). This
  /// function is collective.
  void prepare_for_mesh_change();

  /// Completes the transfer that prepare_for_mesh_change() began. Call it after the DoFs have been
  /// distributed on the new mesh. This function is collective.
  void finish_mesh_change(const dealii::Mapping<dim> &mapping);
  void finish_mesh_change(const dealii::hp::MappingCollection<dim> &mappings);

  /// Writes this rank's memory variables to @p stream, in binary. This function is collective. It
  /// throws std::runtime_error if the stream fails.
  void save(std::ostream &stream) const;

  /// Reads what save() wrote. Call it after start(), with the same layers, mesh and partition. This
  /// function is collective. It throws std::runtime_error if the stream fails.
  void load(std::istream &stream);

  /// Returns the memory variables of a locally owned @p cell, for a restart on a different
  /// partition. Store them with the cell's other data, and restore them with set_memory().
  std::vector<double> memory_of(const Cell &cell) const;

  /// Restores the memory variables from a function that returns, for each locally owned cell, what
  /// memory_of() returned. Call it after start(), with the same layers and mesh. This function is
  /// collective.
  void set_memory(const std::function<std::vector<double>(const Cell &)> &memory_of_cell);

  /// Returns the update flags to add to those of the solver's FEValues.
  static dealii::UpdateFlags cell_update_flags();

  /// Returns the update flags to add to those of the solver's FEFaceValues.
  static dealii::UpdateFlags face_update_flags();

  /// Returns whether any part of the locally owned @p cell lies in a layer.
  bool is_in_layer(const Cell &cell) const;

  /// Returns the factors by which the layers multiply the solver's terms at @p point of @p cell.
  LayerFactors<dim> factors_at(const Cell &cell, const dealii::Point<dim> &point,
                               const TimeStep &step) const;

  /// Returns a_1 and a_2 in the factor 1 + a_1 z + a_2 z^2 by which a PML multiplies the terms on a
  /// face with this unit @p normal, at @p point of @p cell. Here z is 1 / (s + frequency_shift()).
  std::array<double, 2> area_stretch_at(const Cell &cell, const dealii::Point<dim> &point,
                                        const dealii::Tensor<1, dim> &normal) const;

  /// Returns the frequency shift that start() has taken.
  double frequency_shift() const;

  /// Adds the layers' terms to the matrix of the local equations cell_matrix X = cell_rhs, on the
  /// current cell of @p fe_values. The cell must be locally owned. The matrix is not cleared first.
  void add_cell_matrix(const dealii::FEValuesBase<dim> &fe_values, const TimeStep &step,
                       dealii::FullMatrix<double> &cell_matrix) const;

  /// Adds the layers' terms to the right-hand side of the local equations, on the current cell of
  /// @p fe_values. The cell must be locally owned. The vector is not cleared first.
  void add_cell_rhs(const dealii::FEValuesBase<dim> &fe_values, const TimeStep &step,
                    dealii::Vector<double> &cell_rhs) const;

  /// An overload of add_cell_rhs() that needs no FEValues object. It saves a call of
  /// FEValues::reinit(), which takes longer than this function does.
  void add_cell_rhs(const Cell &cell, const TimeStep &step, dealii::Vector<double> &cell_rhs) const;

  /// Fades out the convective term of a low-Mach flow in the layers, so that vortices leave
  /// quietly. Keep your own term u . grad u in all cells; this function subtracts the fade's term
  /// from the right-hand side. Pass the total velocity at which you evaluate the convective term,
  /// and its gradient, at the quadrature points. The FEValues object must provide values, gradients
  /// and JxW values. Give the layer at the outflow a buffer with with_vortex_buffer().
  void add_fade_rhs(const dealii::FEValuesBase<dim> &fe_values, const TimeStep &step,
                    const std::vector<dealii::Tensor<1, dim>> &velocities,
                    const std::vector<dealii::Tensor<2, dim>> &velocity_gradients,
                    dealii::Vector<double> &cell_rhs) const;

  /// Adds the derivative of the term of add_fade_rhs() to the matrix, for Newton's method. It takes
  /// the same arguments.
  void add_fade_matrix(const dealii::FEValuesBase<dim> &fe_values, const TimeStep &step,
                       const std::vector<dealii::Tensor<1, dim>> &velocities,
                       const std::vector<dealii::Tensor<2, dim>> &velocity_gradients,
                       dealii::FullMatrix<double> &cell_matrix) const;

  /// Adds the boundary condition to the local matrix, on the current face of @p fe_face_values. The
  /// matrix is not cleared first. If a @p condition is given, it replaces the one from
  /// set_condition().
  void add_face_matrix(const dealii::FEValuesBase<dim> &fe_face_values, const TimeStep &step,
                       dealii::FullMatrix<double> &cell_matrix,
                       const std::optional<ConditionOptions> &condition = {}) const;

  /// Adds the boundary condition to the local right-hand side. The arguments mean the same as in
  /// add_face_matrix().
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
