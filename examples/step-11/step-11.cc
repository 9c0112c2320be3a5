// step-11: the wake of a cylinder leaves a solver for viscous flow at a low Mach number. The lines
// that concern the layer are marked "Anechoic". README.md has the introduction and the results.

#include <anechoic/assembly/open_boundary.h>
#include <anechoic/design/design_layer.h>
#include <anechoic/equations/flow_systems.h>
#include <anechoic/grid/grow_layers.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>

#include <fstream>
#include <iostream>
#include <map>

using namespace dealii;
using Velocity = Tensor<1, 2>;

// The cylinder's diameter, the stream's speed, the density and the size of a cell are all 1.
constexpr unsigned int degree = 3;
const Velocity stream({1., 0.});
constexpr double sound_speed = 5;
constexpr double viscosity = 0.01;
constexpr double dt = 0.05;
constexpr double region_end = 5; // the region is [-3, 5] x [-3, 3]
constexpr types::boundary_id cylinder = 4;

// The initial state is the potential flow plus a vortex beside the axis, which makes the cylinder
// start shedding at once.
double initial_value(const Point<2> &x, unsigned int component)
{
  const double square = x.norm_square();
  const Velocity potential = stream + (square * stream - 2 * x[0] * x) / (4 * square * square);
  const Tensor<1, 2> r = (x - Point<2>(1.5, 0.3)) / 0.5;
  const double spin = 0.5 * std::exp((1 - r.norm_square()) / 2);
  return component < 2 ? (potential + spin * cross_product_2d(r))[component]
                       : (1 - potential.norm_square() - spin * spin) / 2;
}

class Wake
{
public:
  Wake(double end, double vortex_radius, bool with_fade) : has_fade(with_fade)
  {
    // The boundary ids are 0 upstream, 1 downstream, and 2 and 3 at the sides.
    GridGenerator::plate_with_a_hole(triangulation, 0.5, 1, 2, 2, 2, end - 1, Point<2>(), 0, 1, 1,
                                     2, true);
    triangulation.set_all_manifold_ids(numbers::flat_manifold_id);
    triangulation.set_all_manifold_ids_on_boundary(cylinder, 0);

    // Anechoic: design a layer for the sound waves, and put a buffer in front of the layer on the
    // side where the wake leaves.
    const anechoic::Absorber plain = anechoic::design_layer(
        system, {anechoic::SpaceScheme::taylor_hood, degree, 1}, {0.15, 0.4}, 0.03);
    const anechoic::Absorber buffered = anechoic::with_vortex_buffer(plain, vortex_radius);
    open.add_layers(
        anechoic::grow_layers(triangulation, {{0, plain}, {1, buffered}, {2, plain}, {3, plain}}));

    dof_handler.distribute_dofs(fe);
    DoFTools::make_zero_boundary_constraints(dof_handler, cylinder, constraints,
                                             fe.component_mask(velocity));
    constraints.close();
    set_up_nodes();
    constraints.distribute(solution);
    previous = solution;
    open.start(mapping, dof_handler, quadrature, solution); // Anechoic
  }

  // Takes a BDF2 step, or a backward Euler step at the start. Only the convection by the uniform
  // stream is implicit, so the matrix stays the same from the second step on.
  void take_step(int number)
  {
    const anechoic::TimeStep step = // Anechoic
        number == 1 ? anechoic::TimeStep::theta_rule(dt, 1) : anechoic::TimeStep::bdf2(dt);
    const double new_weight = number == 1 ? 1 / dt : 1.5 / dt;
    if (number <= 2)
      factorize(step, new_weight);

    Vector<double> extrapolated(solution);
    extrapolated.sadd(2, -1, previous);
    Vector<double> history(solution);
    history.sadd(new_weight + 0.5 / dt, -0.5 / dt, previous);
    Vector<double> rhs(solution.size());
    mass.vmult(rhs, history);

    Vector<double> cell_rhs(fe.n_dofs_per_cell());
    std::vector<Velocity> u(quadrature.size());
    std::vector<Tensor<2, 2>> gradients(quadrature.size());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      cell_rhs = 0;
      fe_values.reinit(cell);
      fe_values[velocity].get_function_values(extrapolated, u);
      fe_values[velocity].get_function_gradients(extrapolated, gradients);
      for (const unsigned int q : fe_values.quadrature_point_indices())
      {
        const Velocity convection = gradients[q] * (u[q] - stream) * fe_values.JxW(q);
        for (const unsigned int i : fe_values.dof_indices())
          cell_rhs[i] -= fe_values[velocity].value(i, q) * convection;
      }

      // Anechoic: fade the nonlinear convection assembled above, and add the layer's terms from
      // earlier steps.
      if (has_fade)
        open.add_fade_rhs(fe_values, step, u, gradients, cell_rhs);
      open.add_cell_rhs(cell, step, cell_rhs);
      for (const auto &face : cell->face_iterators())
        if (face->at_boundary() && face->boundary_id() != cylinder)
        {
          face_values.reinit(cell, face);
          open.add_face_rhs(face_values, step, cell_rhs);
        }
      cell->distribute_local_to_global(cell_rhs, rhs);
    }

    constraints.set_zero(rhs);
    previous = solution;
    inverse.vmult(solution, rhs);
    open.advance(step, solution); // Anechoic
  }

  // Appends the pressures at the region's nodes, in an order that does not depend on the length of
  // the mesh.
  void append_pressures(std::vector<double> &record) const
  {
    for (const auto &gauge : gauges)
      record.push_back(solution[gauge.second]);
  }

  void write(const std::string &name) const
  {
    DataOut<2> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(solution, std::vector<std::string>{"u", "v", "pressure"});
    data_out.build_patches(mapping, degree);
    std::ofstream file(name);
    data_out.write_vtu(file);
  }

private:
  void set_up_nodes()
  {
    solution.reinit(dof_handler.n_dofs());
    FEValues<2> nodes(mapping, fe, Quadrature<2>(fe.get_unit_support_points()),
                      update_quadrature_points);
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      nodes.reinit(cell);
      cell->get_dof_indices(dofs);
      const Point<2> centre = cell->center();
      for (const unsigned int i : nodes.dof_indices())
      {
        const Point<2> &x = nodes.quadrature_point(i);
        const unsigned int component = fe.system_to_component_index(i).first;
        solution[dofs[i]] = initial_value(x, component);
        if (component == 2 && centre[0] > -3 && centre[0] < region_end && std::abs(centre[1]) < 3)
          gauges[{std::lround(1e3 * x[0]), std::lround(1e3 * x[1])}] = dofs[i];
      }
    }
  }

  void factorize(const anechoic::TimeStep &step, double new_weight)
  {
    DynamicSparsityPattern couplings(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, couplings);
    mass.clear();
    sparsity.copy_from(couplings);
    mass.reinit(sparsity);
    SparseMatrix<double> matrix(sparsity);

    FullMatrix<double> cell_mass(fe.n_dofs_per_cell());
    FullMatrix<double> cell_matrix(fe.n_dofs_per_cell());
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      cell_mass = cell_matrix = 0;
      fe_values.reinit(cell);
      for (const unsigned int i : fe_values.dof_indices())
        for (const unsigned int j : fe_values.dof_indices())
        {
          // Each shape function belongs to one component; number 2 is the pressure.
          const unsigned int row = fe.system_to_component_index(i).first;
          const unsigned int column = fe.system_to_component_index(j).first;
          for (const unsigned int q : fe_values.quadrature_point_indices())
          {
            const double test = fe_values.shape_value(i, q) * fe_values.JxW(q);
            const Tensor<1, 2> &slope = fe_values.shape_grad(j, q);
            if (row == column)
              cell_mass(i, j) +=
                  test * fe_values.shape_value(j, q) / (row == 2 ? sound_speed * sound_speed : 1);
            if (row == column && row < 2)
              cell_matrix(i, j) += test * (stream * slope) + viscosity *
                                                                 fe_values.shape_grad(i, q) *
                                                                 slope * fe_values.JxW(q);
            else if ((row == 2) != (column == 2)) // grad p, and div u
              cell_matrix(i, j) += test * slope[std::min(row, column)];
          }
        }
      cell_matrix.add(new_weight, cell_mass);

      // Anechoic: add the terms of the layer, and of the boundary condition behind the layer.
      open.add_cell_matrix(fe_values, step, cell_matrix);
      for (const auto &face : cell->face_iterators())
        if (face->at_boundary() && face->boundary_id() != cylinder)
        {
          face_values.reinit(cell, face);
          open.add_face_matrix(face_values, step, cell_matrix);
        }

      cell->get_dof_indices(dofs);
      constraints.distribute_local_to_global(cell_matrix, dofs, matrix);
      mass.add(dofs, cell_mass);
    }
    inverse.initialize(matrix);
  }

  const bool has_fade;
  const FEValuesExtractors::Vector velocity{0};
  const FEValuesExtractors::Scalar pressure{2};
  Triangulation<2> triangulation;
  const MappingQ<2> mapping{2};
  const FESystem<2> fe{FE_Q<2>(degree), 2, FE_Q<2>(degree - 1), 1};
  const QGauss<2> quadrature{degree + 2};
  DoFHandler<2> dof_handler{triangulation};

  // Anechoic: describe the equations far from the cylinder.
  const anechoic::HyperbolicSystem<2> system =
      anechoic::low_mach_system<2>({sound_speed, 1, stream, viscosity});
  anechoic::OpenBoundary<2> open{system, velocity, pressure};

  FEValues<2> fe_values{mapping, fe, quadrature,
                        update_values | update_gradients | update_JxW_values |
                            open.cell_update_flags()};
  FEFaceValues<2> face_values{mapping, fe, QGauss<1>(degree + 2), open.face_update_flags()};
  AffineConstraints<double> constraints;
  SparsityPattern sparsity;
  SparseMatrix<double> mass;
  SparseDirectUMFPACK inverse;
  Vector<double> solution;
  Vector<double> previous;
  std::map<std::pair<long, long>, types::global_dof_index> gauges;
};

// Returns the pressures in the region for all recorded time steps, in one vector.
Vector<double> run(const std::string &name, double end, double vortex_radius, bool with_fade)
{
  Wake wake(end, vortex_radius, with_fade);
  std::vector<double> record;
  for (int n = 1; n <= 640; ++n)
  {
    wake.take_step(n);
    // The sound that the impulsive start generates has left the region by t = 6.
    if (n * dt > 6)
      wake.append_pressures(record);
  }
  wake.write(name + ".vtu");
  return Vector<double>(record.begin(), record.end());
}

int main(int argc, char **argv)
{
  try
  {
    const Vector<double> reference = run("long", 17, 1, true);
    const auto compare = [&](const std::string &name, double vortex_radius, bool with_fade)
    {
      Vector<double> error = run(name, region_end, vortex_radius, with_fade);
      error -= reference;
      std::cout << "echo with the " << name << ": " << std::scientific << error.linfty_norm()
                << '\n';
    };
    compare("layer", 0, false);
    compare("fade", 1, true);
    if (argc > 1 && argv[1] == std::string("all"))
      compare("buffer", 1, false);
  }
  catch (const std::exception &failure)
  {
    std::cerr << failure.what() << '\n';
    return 1;
  }
}
