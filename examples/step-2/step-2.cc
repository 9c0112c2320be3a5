// step-2: a higher-order layer in a parallel, adaptive solver. The lines that concern the layer are
// marked "Anechoic". README.md has the introduction and the results.

#include <anechoic/assembly/open_boundary.h>
#include <anechoic/equations/flow_systems.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/filtered_iterator.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/meshworker/copy_data.h>
#include <deal.II/meshworker/mesh_loop.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools.h>

#if DEAL_II_VERSION_GTE(9, 7, 0)
#include <deal.II/numerics/solution_transfer.h>
#else
#include <deal.II/distributed/solution_transfer.h>
#endif

#include <iostream>

using namespace dealii;
using Field = TrilinosWrappers::MPI::Vector;
using Cell = DoFHandler<2>::active_cell_iterator;
#if DEAL_II_VERSION_GTE(9, 7, 0)
using Transfer = SolutionTransfer<2, Field>;
#else
using Transfer = parallel::distributed::SolutionTransfer<2, Field>;
#endif

// Scratch data for mesh_loop. Each thread works with its own copy.
struct Scratch
{
  Scratch(const Mapping<2> &mapping, const FiniteElement<2> &fe, const Quadrature<2> &rule,
          const Quadrature<1> &face_rule)
      : cell(mapping, fe, rule,
             update_values | update_gradients | update_JxW_values |
                 anechoic::OpenBoundary<2>::cell_update_flags()),
        face(mapping, fe, face_rule, anechoic::OpenBoundary<2>::face_update_flags())
  {
  }

  Scratch(const Scratch &other)
      : Scratch(other.cell.get_mapping(), other.cell.get_fe(), other.cell.get_quadrature(),
                other.face.get_quadrature())
  {
  }

  FEValues<2> cell;
  FEFaceValues<2> face;
};

class AdaptiveAcoustics
{
public:
  static constexpr double time_step = 0.025;

  explicit AdaptiveAcoustics(unsigned int order)
  {
    GridGenerator::subdivided_hyper_cube(triangulation, 12, -1.5, 1.5);
    flag_cells(0);
    triangulation.execute_coarsening_and_refinement();
    set_up_system();
    VectorTools::interpolate(dof_handler, FunctionParser<2>("0; 0; 2^(-16*(x^2 + y^2))"), solution);
    constraints.distribute(solution);

    // Anechoic: a layer of order 1 or more needs W, the time integral of the solution's tangential
    // derivative. OpenBoundary stores W itself, so the linear system gets no extra unknowns.
    anechoic::LayerOptions options{anechoic::LayerModel::perturbative};
    options.order = order;
    open.add_layers_around({-1, -1}, {1, 1}, 0.5, options);
    open.start(mapping, dof_handler, quadrature, solution);

    assemble_matrices();
  }

  void take_step()
  {
    Field rhs(solution);
    explicit_matrix.vmult(rhs, solution);

    // Anechoic: the add functions of OpenBoundary are const, so the worker threads of a mesh_loop
    // may call them.
    using Copy = MeshWorker::CopyData<0, 1, 1>;
    loop<Copy>([&](const Cell &cell, Scratch &, Copy &copy)
               { open.add_cell_rhs(cell, step, copy.vectors[0]); },
               [&](const FEValuesBase<2> &face, Copy &copy)
               { open.add_face_rhs(face, step, copy.vectors[0]); },
               [&](const Copy &copy) {
                 constraints.distribute_local_to_global(copy.vectors[0], copy.local_dof_indices[0],
                                                        rhs);
               });
    rhs.compress(VectorOperation::add);

    SolverControl control(500, 1e-9 * rhs.l2_norm());
    constraints.set_zero(solution);
    SolverGMRES<Field>(control, SolverGMRES<Field>::AdditionalData(30, true))
        .solve(implicit_matrix, solution, rhs, preconditioner);
    constraints.distribute(solution);
    open.advance(step, solution); // Anechoic
  }

  void adapt_mesh(double time)
  {
    flag_cells(time);
    triangulation.prepare_coarsening_and_refinement();
    const Field old_solution = with_ghosts();
    Transfer transfer(dof_handler);
    transfer.prepare_for_coarsening_and_refinement(old_solution);
    open.prepare_for_mesh_change(); // Anechoic: prepare to move W to the new cells and ranks.

    triangulation.execute_coarsening_and_refinement();
    set_up_system();

    transfer.interpolate(solution);
    constraints.distribute(solution);
    open.finish_mesh_change(mapping); // Anechoic
    assemble_matrices();
  }

  // The centre is a mesh vertex, so every rank that owns an adjacent cell reads the same value.
  double pressure_at_centre() const
  {
    const Field field = with_ghosts();
    double value = std::numeric_limits<double>::lowest();
    for (const Cell &cell : dof_handler.active_cell_iterators())
      for (const unsigned int v : cell->vertex_indices())
        if (cell->is_locally_owned() && cell->vertex(v).norm() < 1e-9)
          value = field(cell->vertex_dof_index(v, 2));
    return Utilities::MPI::max(value, MPI_COMM_WORLD);
  }

  void write(const std::string &name) const
  {
    const Field field = with_ghosts();
    DataOut<2> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(field, std::vector<std::string>{"u", "v", "pressure"});
    data_out.build_patches(fe.degree);
    data_out.write_vtu_in_parallel(name, MPI_COMM_WORLD);
  }

private:
  // Refines a ring of cells that follows the wave; an error estimator would work as well. The
  // layer's cells are never coarsened, because W remains there after the wave has passed, and
  // coarsening W would emit a spurious wave.
  void flag_cells(double time)
  {
    for (const auto &cell : triangulation.active_cell_iterators())
    {
      const bool has_wave = std::abs(cell->center().norm() - time) < 0.9;
      if (cell->is_locally_owned() && has_wave && cell->level() == 0)
        cell->set_refine_flag();
      if (cell->is_locally_owned() && !has_wave && cell->level() > 0 && !open.is_in_layer(cell))
        cell->set_coarsen_flag();
    }
  }

  void set_up_system()
  {
    dof_handler.distribute_dofs(fe);
    const IndexSet &owned = dof_handler.locally_owned_dofs();
    relevant = DoFTools::extract_locally_relevant_dofs(dof_handler);
#if DEAL_II_VERSION_GTE(9, 6, 0)
    constraints.reinit(owned, relevant);
#else
    constraints.reinit(relevant);
#endif
    DoFTools::make_hanging_node_constraints(dof_handler, constraints);
    constraints.close();

    DynamicSparsityPattern couplings(relevant);
    DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints, false);
    SparsityTools::distribute_sparsity_pattern(couplings, owned, MPI_COMM_WORLD, relevant);
    preconditioner.clear();
    implicit_matrix.reinit(owned, owned, couplings, MPI_COMM_WORLD);
    explicit_matrix.reinit(owned, owned, couplings, MPI_COMM_WORLD);
    solution.reinit(owned, MPI_COMM_WORLD);
  }

  Field with_ghosts() const
  {
    Field field(dof_handler.locally_owned_dofs(), relevant, MPI_COMM_WORLD);
    return field = solution;
  }

  // Calls on_cell for this rank's cells and on_face for their boundary faces, and passes the
  // results to the copier.
  template <typename Copy, typename OnCell, typename OnFace, typename Copier>
  void loop(const OnCell &on_cell, const OnFace &on_face, const Copier &copier) const
  {
    const auto cell_worker = [&](const Cell &cell, Scratch &scratch, Copy &copy)
    {
      copy.reinit(fe.n_dofs_per_cell());
      cell->get_dof_indices(copy.local_dof_indices[0]);
      on_cell(cell, scratch, copy);
    };
    const auto face_worker = [&](const Cell &cell, unsigned int face, Scratch &scratch, Copy &copy)
    {
      scratch.face.reinit(cell, face);
      on_face(scratch.face, copy);
    };
    const Scratch scratch(mapping, fe, quadrature, QGauss<1>(fe.degree + 2));
    MeshWorker::mesh_loop(
        filter_iterators(dof_handler.active_cell_iterators(), IteratorFilters::LocallyOwnedCell()),
        cell_worker, copier, scratch, Copy(fe.n_dofs_per_cell()),
        MeshWorker::assemble_own_cells | MeshWorker::assemble_boundary_faces, face_worker);
  }

  // The Crank-Nicolson rule for du/dt + grad p = 0 and dp/dt + div u = 0, as in step-1.
  void assemble_matrices()
  {
    using Copy = MeshWorker::CopyData<2, 0, 1>;
    const auto on_cell = [&](const Cell &cell, Scratch &scratch, Copy &copy)
    {
      FEValues<2> &values = scratch.cell;
      values.reinit(cell);
      for (const unsigned int i : values.dof_indices())
        for (const unsigned int j : values.dof_indices())
        {
          const unsigned int row = fe.system_to_component_index(i).first;
          const unsigned int column = fe.system_to_component_index(j).first;
          double mass = 0;
          double waves = 0;
          for (const unsigned int q : values.quadrature_point_indices())
            if (row == column)
              mass += values.shape_value(i, q) * values.shape_value(j, q) * values.JxW(q);
            else if (std::max(row, column) == 2)
              waves += values.shape_value(i, q) * values.shape_grad(j, q)[std::min(row, column)] *
                       values.JxW(q);
          copy.matrices[0](i, j) = mass / time_step + waves / 2;
          copy.matrices[1](i, j) = mass / time_step - waves / 2;
        }
      open.add_cell_matrix(values, step, copy.matrices[0]); // Anechoic
    };
    const auto on_face = [&](const FEValuesBase<2> &face, Copy &copy)
    {
      open.add_face_matrix(face, step, copy.matrices[0]); // Anechoic
    };
    loop<Copy>(on_cell, on_face,
               [&](const Copy &copy)
               {
                 constraints.distribute_local_to_global(copy.matrices[0], copy.local_dof_indices[0],
                                                        implicit_matrix);
                 // This overload puts no diagonal entry into the constrained rows. Such an entry
                 // would end up in the right-hand side.
                 constraints.distribute_local_to_global(copy.matrices[1], copy.local_dof_indices[0],
                                                        copy.local_dof_indices[0], explicit_matrix);
               });
    implicit_matrix.compress(VectorOperation::add);
    explicit_matrix.compress(VectorOperation::add);
    preconditioner.initialize(implicit_matrix);
  }

  parallel::distributed::Triangulation<2> triangulation{MPI_COMM_WORLD};
  const MappingQ<2> mapping{1};
  const FESystem<2> fe{FE_Q<2>(4), 2, FE_Q<2>(3), 1};
  const QGauss<2> quadrature{6};
  DoFHandler<2> dof_handler{triangulation};
  IndexSet relevant;
  AffineConstraints<double> constraints;
  TrilinosWrappers::SparseMatrix implicit_matrix;
  TrilinosWrappers::SparseMatrix explicit_matrix;
  TrilinosWrappers::PreconditionILU preconditioner;
  Field solution;

  // Anechoic: the layer advances W with the same time scheme as the solution.
  anechoic::OpenBoundary<2> open{anechoic::acoustic_system<2>({1, 1})};
  const anechoic::TimeStep step = anechoic::TimeStep::theta_rule(time_step, 0.5);
};

// In free space, the pressure at the centre is a Hankel integral of the initial pulse.
double exact_pressure_at_centre(double time)
{
  const double decay = 16 * std::log(2.);
  const double dk = 1e-3;
  double sum = 0;
  for (int i = 0; i < 50000; ++i)
    sum += dk * i * dk * std::exp(-std::pow(i * dk, 2) / (4 * decay)) * std::cos(i * dk * time);
  return sum / (2 * decay);
}

void run(unsigned int order)
{
  AdaptiveAcoustics acoustics(order);
  double echo = 0;
  for (int n = 1; n <= 160; ++n)
  {
    acoustics.take_step();
    const double time = n * AdaptiveAcoustics::time_step;
    if (n % 4 == 0 && time > 1.5)
      echo =
          std::max(echo, std::abs(acoustics.pressure_at_centre() - exact_pressure_at_centre(time)));
    if (n == 88)
      acoustics.write("order-" + std::to_string(order) + ".vtu");
    if (n % 10 == 0 && time < 3.1)
      acoustics.adapt_mesh(time);
  }
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::cout << "echo with order " << order << ": " << std::scientific << echo << '\n';
}

int main(int argc, char **argv)
{
  try
  {
    const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
    run(0);
    run(1);
  }
  catch (const std::exception &failure)
  {
    std::cerr << failure.what() << '\n';
    return 1;
  }
}
