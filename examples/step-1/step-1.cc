// step-1: a plain deal.II solver for acoustics with a non-reflecting boundary. The lines that add
// the boundary are marked "Anechoic". README.md has the introduction and the results.

#include <anechoic/assembly/open_boundary.h>
#include <anechoic/equations/flow_systems.h>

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

class Acoustics
{
public:
  explicit Acoustics(bool with_layer)
  {
    // The region of interest is [-1, 1]^2. The mesh extends 0.5 beyond it on each side, to make
    // room for the layer.
    GridGenerator::subdivided_hyper_cube(triangulation, 24, -1.5, 1.5);
    dof_handler.distribute_dofs(fe);
    solution.reinit(dof_handler.n_dofs());
    VectorTools::interpolate(dof_handler, FunctionParser<2>("0; 0; 2^(-16*(x^2 + y^2))"), solution);

    // Anechoic: declare where the layer begins, and pass the initial state to the layer.
    if (with_layer)
      open.add_layers_around({-1, -1}, {1, 1}, 0.5);
    open.start(mapping, dof_handler, quadrature, solution);

    assemble_matrices();
  }

  void take_step()
  {
    Vector<double> rhs(dof_handler.n_dofs());
    explicit_matrix.vmult(rhs, solution);

    // Anechoic: the layer's terms depend on earlier steps, so they must be added to the right-hand
    // side anew in every step.
    Vector<double> cell_rhs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      cell_rhs = 0;
      open.add_cell_rhs(cell, step, cell_rhs);
      for (const unsigned int face : cell->face_indices())
        if (cell->at_boundary(face))
        {
          face_values.reinit(cell, face);
          open.add_face_rhs(face_values, step, cell_rhs);
        }
      cell->distribute_local_to_global(cell_rhs, rhs);
    }

    inverse.vmult(solution, rhs);
    open.advance(step, solution); // Anechoic
  }

  double pressure_at(const Point<2> &point) const
  {
    Vector<double> values(3);
    VectorTools::point_value(dof_handler, solution, point, values);
    return values[2];
  }

  void write(const std::string &name) const
  {
    DataOut<2> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(solution, std::vector<std::string>{"u", "v", "pressure"});
    data_out.build_patches(fe.degree);
    std::ofstream file(name);
    data_out.write_vtu(file);
  }

  static constexpr double time_step = 0.025;

private:
  // The Crank-Nicolson rule for du/dt + grad p = 0 and dp/dt + div u = 0.
  void assemble_matrices()
  {
    DynamicSparsityPattern couplings(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, couplings);
    sparsity.copy_from(couplings);
    explicit_matrix.reinit(sparsity);
    SparseMatrix<double> implicit_matrix(sparsity);

    FullMatrix<double> cell_implicit(fe.n_dofs_per_cell());
    FullMatrix<double> cell_explicit(fe.n_dofs_per_cell());
    const auto &u = fe_values[velocity];
    const auto &p = fe_values[pressure];
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      cell_implicit = cell_explicit = 0;
      fe_values.reinit(cell);
      for (const unsigned int q : fe_values.quadrature_point_indices())
        for (const unsigned int i : fe_values.dof_indices())
          for (const unsigned int j : fe_values.dof_indices())
          {
            const double mass = u.value(i, q) * u.value(j, q) + p.value(i, q) * p.value(j, q);
            const double waves =
                u.value(i, q) * p.gradient(j, q) + p.value(i, q) * u.divergence(j, q);
            cell_implicit(i, j) += (mass / time_step + waves / 2) * fe_values.JxW(q);
            cell_explicit(i, j) += (mass / time_step - waves / 2) * fe_values.JxW(q);
          }

      // Anechoic: add the boundary's terms to the matrix. They change only if the time step does.
      open.add_cell_matrix(fe_values, step, cell_implicit);
      for (const unsigned int face : cell->face_indices())
        if (cell->at_boundary(face))
        {
          face_values.reinit(cell, face);
          open.add_face_matrix(face_values, step, cell_implicit);
        }

      cell->distribute_local_to_global(cell_implicit, implicit_matrix);
      cell->distribute_local_to_global(cell_explicit, explicit_matrix);
    }
    inverse.initialize(implicit_matrix);
  }

  const FEValuesExtractors::Vector velocity{0};
  const FEValuesExtractors::Scalar pressure{2};
  Triangulation<2> triangulation;
  const MappingQ<2> mapping{1};
  const FESystem<2> fe{FE_Q<2>(4), 2, FE_Q<2>(3), 1};
  const QGauss<2> quadrature{6};
  DoFHandler<2> dof_handler{triangulation};

  // Anechoic: describe the equations, with a sound speed and a density of 1, and the time scheme.
  anechoic::OpenBoundary<2> open{anechoic::acoustic_system<2>({1, 1}), velocity, pressure};
  const anechoic::TimeStep step = anechoic::TimeStep::theta_rule(time_step, 0.5);

  FEValues<2> fe_values{mapping, fe, quadrature,
                        update_values | update_gradients | update_JxW_values |
                            open.cell_update_flags()};
  FEFaceValues<2> face_values{mapping, fe, QGauss<1>(6), open.face_update_flags()};
  SparsityPattern sparsity;
  SparseMatrix<double> explicit_matrix;
  SparseDirectUMFPACK inverse;
  Vector<double> solution;
};

// In free space, the pressure at the centre is a Hankel integral of the initial pulse.
double exact_pressure_at_centre(double time)
{
  const double decay = 16 * std::log(2.);
  const QIterated<1> rule(QGauss<1>(8), 100);
  const double highest = 50;
  double sum = 0;
  for (unsigned int q = 0; q < rule.size(); ++q)
  {
    const double k = highest * rule.point(q)[0];
    sum += highest * rule.weight(q) * k * std::exp(-k * k / (4 * decay)) * std::cos(k * time);
  }
  return sum / (2 * decay);
}

void run(bool with_layer)
{
  const std::string name = with_layer ? "layer" : "condition";
  Acoustics acoustics(with_layer);
  double echo = 0;
  for (int n = 1; n <= 160; ++n)
  {
    acoustics.take_step();
    // No reflection can reach the centre before t = 1.5.
    const double time = n * Acoustics::time_step;
    if (n % 4 == 0 && time > 1.5)
      echo =
          std::max(echo, std::abs(acoustics.pressure_at({0, 0}) - exact_pressure_at_centre(time)));
    if (n == 140)
      acoustics.write(name + ".vtu");
  }
  std::cout << "echo with the " << name << ": " << std::scientific << echo << '\n';
}

int main()
{
  try
  {
    run(false);
    run(true);
  }
  catch (const std::exception &failure)
  {
    std::cerr << failure.what() << '\n';
    return 1;
  }
}
