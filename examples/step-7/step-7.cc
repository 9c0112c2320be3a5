// step-7: the second-order wave equation on a disc, with a layer that the library designs and
// meshes. The lines that concern the layer are marked "Anechoic". README.md has the introduction
// and the results.

#include <anechoic/assembly/wave_boundary.h>
#include <anechoic/design/design_layer.h>
#include <anechoic/grid/grow_layers.h>

#include <deal.II/base/function.h>
#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools.h>

#include <fstream>
#include <iostream>
#include <optional>

using namespace dealii;

constexpr unsigned int degree = 3;
constexpr double cell_size = 0.1; // at the rim
constexpr double wave_speed = 1;
constexpr double dt = 0.02;

// The initial displacement is exp(-sharpness r^2), where r is the distance from this point.
const Point<2> pulse_centre(0.3, 0);
constexpr double sharpness = 25;

class Membrane
{
public:
  // Without an absorber, the rim gets the condition of Bayliss and Turkel.
  explicit Membrane(const std::optional<anechoic::Absorber> &absorber)
  {
    GridGenerator::hyper_ball_balanced(triangulation);
    triangulation.refine_global(3);

    // Anechoic: add the layer's cells outside the boundary with the id 0.
    if (absorber)
      open.emplace(anechoic::grow_layers(triangulation, {0}, *absorber), wave_speed);

    dof_handler.distribute_dofs(fe);
    for (Vector<double> *field : {&u, &velocity, &acceleration})
      field->reinit(dof_handler.n_dofs());
    const ScalarFunctionFromFunctionObject<2> pulse(
        [](const Point<2> &x) { return std::exp(-sharpness * x.distance_square(pulse_centre)); });
    VectorTools::interpolate(mapping, dof_handler, pulse, u);

    assemble_matrices();
    solve_for_acceleration(force());
    matrix.add(dt / 2, friction);
    matrix.add(dt * dt / 4, stiffness);

    // Anechoic: initialise the layer's auxiliary variables, and add the layer's terms to the
    // matrix.
    if (open)
    {
      open->start(mapping, dof_handler, quadrature, u);
      open->add_to_matrix(step, matrix);
    }
  }

  // Newmark's method, with beta = 1/4 and gamma = 1/2.
  void take_step()
  {
    u.add(dt, velocity, dt * dt / 4, acceleration);
    velocity.add(dt / 2, acceleration);

    Vector<double> rhs = force();
    if (open)
      open->add_to_rhs(step, rhs); // Anechoic
    solve_for_acceleration(rhs);

    u.add(dt * dt / 4, acceleration);
    velocity.add(dt / 2, acceleration);
    if (open)
      open->advance(step, u, velocity, acceleration); // Anechoic
  }

  double displacement_at(const Point<2> &point) const
  {
    return VectorTools::point_value(mapping, dof_handler, u, point);
  }

  void write(const std::string &name) const
  {
    DataOut<2> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(u, "u");
    data_out.build_patches(mapping, degree, DataOut<2>::curved_inner_cells);
    std::ofstream file(name);
    data_out.write_vtu(file);
  }

private:
  // Assembles the matrices of M u'' + C u' + K u = 0 in all cells, including those of the layer. M
  // is assembled directly into the system matrix.
  void assemble_matrices()
  {
    DynamicSparsityPattern couplings(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, couplings);
    sparsity.copy_from(couplings);
    for (SparseMatrix<double> *each : {&matrix, &friction, &stiffness})
      each->reinit(sparsity);

    FEValues<2> inside(mapping, fe, quadrature,
                       update_values | update_gradients | update_JxW_values);
    FEFaceValues<2> rim(mapping, fe, QGauss<1>(degree + 1), update_values | update_JxW_values);
    FullMatrix<double> m(fe.n_dofs_per_cell());
    FullMatrix<double> c(fe.n_dofs_per_cell());
    FullMatrix<double> k(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      m = c = k = 0;
      inside.reinit(cell);
      for (const unsigned int q : inside.quadrature_point_indices())
        for (const unsigned int i : inside.dof_indices())
          for (const unsigned int j : inside.dof_indices())
          {
            m(i, j) += inside.shape_value(i, q) * inside.shape_value(j, q) * inside.JxW(q);
            k(i, j) += wave_speed * wave_speed * inside.shape_grad(i, q) * inside.shape_grad(j, q) *
                       inside.JxW(q);
          }

      // On the unit circle, the condition of Bayliss and Turkel is du/dr = -u' / c - u / 2. With a
      // layer, the solver does not need to impose any condition.
      for (const unsigned int face : cell->face_indices())
        if (!open && cell->at_boundary(face))
        {
          rim.reinit(cell, face);
          for (const unsigned int q : rim.quadrature_point_indices())
            for (const unsigned int i : rim.dof_indices())
              for (const unsigned int j : rim.dof_indices())
              {
                const double product = rim.shape_value(i, q) * rim.shape_value(j, q) * rim.JxW(q);
                c(i, j) += wave_speed * product;
                k(i, j) += wave_speed * wave_speed / 2 * product;
              }
        }

      cell->distribute_local_to_global(m, matrix);
      cell->distribute_local_to_global(c, friction);
      cell->distribute_local_to_global(k, stiffness);
    }
  }

  Vector<double> force() const
  {
    Vector<double> result(u.size());
    stiffness.vmult(result, u);
    friction.vmult_add(result, velocity);
    result *= -1;
    return result;
  }

  void solve_for_acceleration(const Vector<double> &rhs)
  {
    SolverControl control(1000, 1e-8 * rhs.l2_norm());
    PreconditionJacobi<SparseMatrix<double>> jacobi;
    jacobi.initialize(matrix);
    SolverCG<Vector<double>>(control).solve(matrix, acceleration, rhs, jacobi);
  }

  Triangulation<2> triangulation;
  const MappingQ<2> mapping{degree};
  const FE_Q<2> fe{degree};
  const QGauss<2> quadrature{degree + 1};
  DoFHandler<2> dof_handler{triangulation};
  SparsityPattern sparsity;
  SparseMatrix<double> matrix;
  SparseMatrix<double> friction;
  SparseMatrix<double> stiffness;
  Vector<double> u;
  Vector<double> velocity;
  Vector<double> acceleration;

  // Anechoic: the layer, and a description of the time scheme that take_step() uses.
  std::optional<anechoic::WaveBoundary<2>> open;
  const anechoic::WaveStep step = anechoic::WaveStep::newmark(dt).with_acceleration_as_unknown();
};

// On an infinite membrane, the displacement is a Hankel integral of the initial pulse.
double exact_displacement(const Point<2> &point, double time)
{
  const double highest = 50;
  const QIterated<1> rule(QGauss<1>(8), 50);
  double sum = 0;
  for (unsigned int q = 0; q < rule.size(); ++q)
  {
    const double k = highest * rule.point(q)[0];
    sum += highest * rule.weight(q) * k * std::exp(-k * k / (4 * sharpness)) *
           std::cos(wave_speed * k * time) * std::cyl_bessel_j(0, k * point.distance(pulse_centre));
  }
  return sum / (2 * sharpness);
}

void run(const std::string &name, const std::optional<anechoic::Absorber> &absorber)
{
  Membrane membrane(absorber);
  double echo = 0;
  for (int n = 1; n <= 200; ++n)
  {
    membrane.take_step();
    // The pulse has left the disc by t = 2. From then on, the error is nearly all echo.
    if (n >= 100 && n % 4 == 0)
      for (const Point<2> &gauge : {Point<2>(-0.8, 0), Point<2>(-0.3, 0), Point<2>(0.2, 0.7)})
        echo = std::max(
            echo, std::abs(membrane.displacement_at(gauge) - exact_displacement(gauge, n * dt)));
    if (n == 120)
      membrane.write(name + ".vtu");
  }
  std::cout << "echo with the " << name << ": " << std::scientific << echo << '\n';
}

int main(int argc, char **argv)
{
  try
  {
    // Anechoic: state the band of frequencies to absorb, and the target reflection. An input file
    // can change these values and the goal's other settings.
    anechoic::LayerGoal goal{{0.1, 3}, 1e-4};
    ParameterHandler parameters;
    parameters.enter_subsection("Layer");
    goal.add_parameters(parameters);
    parameters.leave_subsection();
    if (argc > 1)
      parameters.parse_input(argv[1]);

    // Anechoic: find the thinnest layer that meets the goal with these elements.
    const anechoic::LayerDesign design = anechoic::design_layer(
        wave_speed, {anechoic::SpaceScheme::second_order, degree, cell_size}, goal);
    std::cout << "The layer has " << design.cells << " cells and is predicted to reflect "
              << design.predicted_reflection << ".\n";

    run("condition", std::nullopt);
    run("layer", design);
  }
  catch (const std::exception &failure)
  {
    std::cerr << failure.what() << '\n';
    return 1;
  }
}
