// step-3: an open boundary for a system of one's own, here elastic waves. README.md has the
// introduction and the results.

#include <anechoic/assembly/open_boundary.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools.h>

#include <fstream>
#include <iostream>

using namespace dealii;

// With these constants, pressure waves travel at speed 1 and shear waves at speed 0.6.
constexpr double density = 1;
constexpr double mu = 0.36;
constexpr double lambda = 1 - 2 * mu;

// Anechoic needs only the matrices of C dX/dt + A_x dX/dx + A_y dX/dy = 0. The unknowns are the
// velocities and the stresses, X = (u, v, s_xx, s_yy, s_xy). Putting the compliance into C makes
// the Jacobians symmetric.
anechoic::HyperbolicSystem<2> elastic_system()
{
  FullMatrix<double> mass(5);
  mass(0, 0) = mass(1, 1) = density;
  mass(2, 2) = mass(3, 3) = (lambda + 2 * mu) / (4 * mu * (lambda + mu));
  mass(2, 3) = mass(3, 2) = -lambda / (4 * mu * (lambda + mu));
  mass(4, 4) = 1 / mu;

  FullMatrix<double> along_x(5);
  along_x(0, 2) = along_x(2, 0) = along_x(1, 4) = along_x(4, 1) = -1;
  FullMatrix<double> along_y(5);
  along_y(1, 3) = along_y(3, 1) = along_y(0, 4) = along_y(4, 0) = -1;
  return {mass, {along_x, along_y}};
}

class ElasticWaves
{
public:
  static constexpr double time_step = 0.025;

  explicit ElasticWaves(anechoic::LayerModel model)
  {
    GridGenerator::subdivided_hyper_cube(triangulation, 12, -1.5, 1.5);
    dof_handler.distribute_dofs(fe);
    solution.reinit(dof_handler.n_dofs());
    VectorTools::interpolate(dof_handler, FunctionParser<2>("2^(-16*(x^2 + y^2)); 0; 0; 0; 0"),
                             solution);

    // The library computes the wave speeds from the Jacobians, and scales the layer's damping to
    // the fastest wave.
    open.add_layers_around({-1, -1}, {1, 1}, 0.5, {model});
    open.start(mapping, dof_handler, quadrature, solution);
    assemble_matrices();
  }

  void take_step()
  {
    Vector<double> rhs(solution.size());
    mass_matrix.vmult(rhs, solution);
    rhs *= 2 / time_step;
    Vector<double> cell_rhs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      cell_rhs = 0;
      open.add_cell_rhs(cell, step, cell_rhs);
      on_open_faces(cell, [&] { open.add_face_rhs(face_values, step, cell_rhs); });
      cell->distribute_local_to_global(cell_rhs, rhs);
    }

    // The solve gives the state in the middle of the step.
    inverse.solve(rhs);
    solution.sadd(-1, 2, rhs);
    open.advance(step, solution);
  }

  double velocity_at_centre() const
  {
    Vector<double> values(5);
    VectorTools::point_value(dof_handler, solution, Point<2>(), values);
    return values[0];
  }

  void write(const std::string &name) const
  {
    DataOut<2> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(solution, std::vector<std::string>{"u", "v", "s_xx", "s_yy", "s_xy"});
    data_out.build_patches(fe.degree);
    std::ofstream file(name);
    data_out.write_vtu(file);
  }

private:
  template <typename Action>
  void on_open_faces(const DoFHandler<2>::active_cell_iterator &cell, const Action &action)
  {
    for (const unsigned int face : cell->face_indices())
      if (cell->at_boundary(face))
      {
        face_values.reinit(cell, face);
        action();
      }
  }

  // The solver takes its own matrices from the same HyperbolicSystem as the boundary, so that the
  // two always use the same equations.
  void assemble_matrices()
  {
    DynamicSparsityPattern couplings(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, couplings);
    sparsity.copy_from(couplings);
    mass_matrix.reinit(sparsity);
    SparseMatrix<double> step_matrix(sparsity);

    FEValues<2> values(mapping, fe, quadrature,
                       update_values | update_gradients | update_JxW_values |
                           open.cell_update_flags());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      values.reinit(cell);
      FullMatrix<double> cell_mass(fe.n_dofs_per_cell());
      FullMatrix<double> cell_matrix(fe.n_dofs_per_cell());
      for (const unsigned int i : values.dof_indices())
        for (const unsigned int j : values.dof_indices())
        {
          const unsigned int row = fe.system_to_component_index(i).first;
          const unsigned int column = fe.system_to_component_index(j).first;
          const Point<2> flux(system.jacobian(0)(row, column), system.jacobian(1)(row, column));
          for (const unsigned int q : values.quadrature_point_indices())
          {
            const double tested = values.shape_value(i, q) * values.JxW(q);
            cell_mass(i, j) += tested * system.mass()(row, column) * values.shape_value(j, q);
            cell_matrix(i, j) += tested * (flux * values.shape_grad(j, q));
          }
        }
      cell_matrix.add(2 / time_step, cell_mass);

      open.add_cell_matrix(values, step, cell_matrix);
      on_open_faces(cell, [&] { open.add_face_matrix(face_values, step, cell_matrix); });
      cell->distribute_local_to_global(cell_mass, mass_matrix);
      cell->distribute_local_to_global(cell_matrix, step_matrix);
    }
    inverse.initialize(step_matrix);
  }

  Triangulation<2> triangulation;
  const MappingQ<2> mapping{1};
  // The stresses have a higher degree than the velocity. Equal degrees would produce spurious
  // waves, which no layer absorbs well.
  const FESystem<2> fe{FE_Q<2>(4), 2, FE_Q<2>(5), 3};
  const QGauss<2> quadrature{7};
  DoFHandler<2> dof_handler{triangulation};

  const anechoic::HyperbolicSystem<2> system = elastic_system();
  anechoic::OpenBoundary<2> open{system};
  // The midpoint rule is written as half a step of backward Euler followed by an extrapolation.
  const anechoic::TimeStep step =
      anechoic::TimeStep::theta_rule(time_step, 0.5).with_mean_as_unknown();

  FEFaceValues<2> face_values{mapping, fe, QGauss<1>(7), open.face_update_flags()};
  SparsityPattern sparsity;
  SparseMatrix<double> mass_matrix;
  SparseDirectUMFPACK inverse;
  Vector<double> solution;
};

// In free space, half of the initial velocity at the centre belongs to each kind of wave.
double exact_velocity_at_centre(double time)
{
  const double decay = 16 * std::log(2.);
  double sum = 0;
  for (int i = 0; i < 50000; ++i)
  {
    const double k = 1e-3 * i;
    for (const double modulus : {lambda + 2 * mu, mu})
      sum += 1e-3 * k * std::exp(-k * k / (4 * decay)) *
             std::cos(k * std::sqrt(modulus / density) * time);
  }
  return sum / (4 * decay);
}

void run(const std::string &name, anechoic::LayerModel model)
{
  ElasticWaves waves(model);
  double echo = 0;
  for (int n = 1; n <= 180; ++n)
  {
    waves.take_step();
    const double time = n * ElasticWaves::time_step;
    if (n % 4 == 0 && time > 2)
      echo = std::max(echo, std::abs(waves.velocity_at_centre() - exact_velocity_at_centre(time)));
    if (n == 48 || n == 160)
      waves.write(name + "-" + std::to_string(n) + ".vtu");
  }
  std::cout << "echo with " << name << ": " << std::scientific << echo << '\n';
}

int main()
{
  try
  {
    run("al2", anechoic::LayerModel::al2);
    run("pml", anechoic::LayerModel::pml);
  }
  catch (const std::exception &failure)
  {
    std::cerr << failure.what() << '\n';
    return 1;
  }
}
