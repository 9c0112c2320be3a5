// step-10: a strong vortex leaves a channel of incompressible fluid. The lines that concern the
// outflow are marked "Anechoic". README.md has the introduction and the results.

#include <anechoic/assembly/incompressible_outflow.h>
#include <anechoic/design/design_layer.h>
#include <anechoic/grid/grow_layers.h>

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools.h>

#include <fstream>
#include <iostream>
#include <map>
#include <optional>

using namespace dealii;
using Velocity = Tensor<1, 2>;
using Samples = std::map<std::pair<long, long>, Velocity>;

constexpr double cell_size = 1. / 6; // the region is [-1, 1]^2
constexpr double viscosity = 0.005;
constexpr double vortex_radius = 0.25;
constexpr double swirl = 2; // the vortex's speed at that radius
constexpr double dt = 0.05;

constexpr types::boundary_id outlet = 1;

Velocity steady_profile(const Point<2> &x)
{
  return Velocity({1 - x[1] * x[1], 0.});
}

Velocity initial_velocity(const Point<2> &x)
{
  const Tensor<1, 2> r = x / vortex_radius;
  return steady_profile(x) + swirl * std::exp((1 - r.norm_square()) / 2) * cross_product_2d(r);
}

struct Outflow
{
  double end = 1; // the x coordinate of the channel's end, before any zone is added
  std::optional<anechoic::Absorber> zone{};
  bool has_backflow_term = false;
};

class Channel
{
public:
  // Anechoic: construct the outflow from the damping zone, the steady profile that it must leave
  // undisturbed, and the maximum speed of that profile.
  explicit Channel(const Outflow &choice)
      : has_backflow_term(choice.has_backflow_term),
        outflow(make_mesh(choice), triangulation, steady_profile, 1)
  {
    dof_handler.distribute_dofs(fe);
    const FunctionFromFunctionObjects<2> initial(
        {[](const Point<2> &x) { return initial_velocity(x)[0]; },
         [](const Point<2> &x) { return initial_velocity(x)[1]; },
         [](const Point<2> &) { return 0.; }});
    solution.reinit(dof_handler.n_dofs());
    VectorTools::interpolate(dof_handler, initial, solution);

    // The steady profile gives the boundary values both at the inflow and on the walls, where the
    // profile is zero.
    const VectorFunctionFromScalarFunctionObject<2> inflow(
        [](const Point<2> &x) { return steady_profile(x)[0]; }, 0, 3);
    for (const types::boundary_id id : {0, 2, 3})
      VectorTools::interpolate_boundary_values(dof_handler, id, inflow, constraints,
                                               fe.component_mask(velocity));
    constraints.close();
    constraints.distribute(solution);
    previous = solution;

    DynamicSparsityPattern couplings(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints, false);
    sparsity.copy_from(couplings);
  }

  // Takes a BDF2 step, or a backward Euler step at the start. The convection is linearised about
  // `carrier`, the velocity extrapolated to the new time.
  void take_step(bool is_first)
  {
    const double new_weight = is_first ? 1 / dt : 1.5 / dt;
    Vector<double> carrier(solution);
    carrier.sadd(2, -1, previous);
    Vector<double> history(solution);
    history.sadd(new_weight + 0.5 / dt, -0.5 / dt, previous);

    SparseMatrix<double> matrix(sparsity);
    Vector<double> rhs(dof_handler.n_dofs());
    FullMatrix<double> cell_matrix(fe.n_dofs_per_cell());
    Vector<double> cell_rhs(fe.n_dofs_per_cell());
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
    std::vector<Velocity> on_face(face_values.n_quadrature_points);
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      cell_matrix = 0;
      cell_rhs = 0;
      fe_values.reinit(cell);
      add_navier_stokes(new_weight, carrier, history, cell_matrix, cell_rhs);

      // Anechoic: add the extra viscosity in the zone, and the backflow term on the outlet.
      outflow.add_cell_terms(fe_values, velocity, cell_matrix, cell_rhs);
      for (const auto &face : cell->face_iterators())
        if (has_backflow_term && face->boundary_id() == outlet)
        {
          face_values.reinit(cell, face);
          face_values[velocity].get_function_values(carrier, on_face);
          outflow.add_face_terms(face_values, velocity, on_face, cell_matrix, cell_rhs);
        }

      cell->get_dof_indices(dofs);
      constraints.distribute_local_to_global(cell_matrix, cell_rhs, dofs, matrix, rhs);
    }

    SparseDirectUMFPACK().solve(matrix, rhs);
    constraints.distribute(rhs);
    previous = solution;
    solution = rhs;
  }

  // Returns the velocities at the region's vertices, indexed by column and row. These vertices are
  // the same for every length of the channel.
  Samples velocities() const
  {
    Samples result;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->center()[0] < 1)
        for (const unsigned int v : cell->vertex_indices())
        {
          const Point<2> place = cell->vertex(v) / cell_size;
          result[{std::lround(place[0]), std::lround(place[1])}] = Velocity(
              {solution[cell->vertex_dof_index(v, 0)], solution[cell->vertex_dof_index(v, 1)]});
        }
    return result;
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

private:
  anechoic::Layers<2> make_mesh(const Outflow &choice)
  {
    const auto cells_in = [](double length)
    { return static_cast<unsigned int>(std::lround(length / cell_size)); };
    GridGenerator::subdivided_hyper_rectangle(triangulation,
                                              {cells_in(choice.end + 1), cells_in(2)},
                                              Point<2>(-1, -1), Point<2>(choice.end, 1), true);

    // Anechoic: add the zone's cells. The walls continue along the zone, and the outlet moves to
    // the zone's far end.
    return choice.zone ? anechoic::grow_layers(triangulation, {outlet}, *choice.zone)
                       : anechoic::Layers<2>();
  }

  // With no face terms, this weak form has the do-nothing condition on the outlet.
  void add_navier_stokes(double new_weight, const Vector<double> &carrier,
                         const Vector<double> &history, FullMatrix<double> &cell_matrix,
                         Vector<double> &cell_rhs) const
  {
    std::vector<Velocity> carriers(fe_values.n_quadrature_points);
    std::vector<Velocity> histories(carriers.size());
    std::vector<double> divergences(carriers.size());
    fe_values[velocity].get_function_values(carrier, carriers);
    fe_values[velocity].get_function_divergences(carrier, divergences);
    fe_values[velocity].get_function_values(history, histories);
    for (const unsigned int q : fe_values.quadrature_point_indices())
      for (const unsigned int i : fe_values.dof_indices())
      {
        // Each shape function belongs to one component; number 2 is the pressure.
        const unsigned int row = fe.system_to_component_index(i).first;
        const double test = fe_values.shape_value(i, q) * fe_values.JxW(q);
        const Tensor<1, 2> test_slope = fe_values.shape_grad(i, q) * fe_values.JxW(q);
        if (row < 2)
          cell_rhs[i] += test * histories[q][row];
        for (const unsigned int j : fe_values.dof_indices())
        {
          const unsigned int column = fe.system_to_component_index(j).first;
          const double trial = fe_values.shape_value(j, q);
          const Tensor<1, 2> &slope = fe_values.shape_grad(j, q);
          // Temam's term, with half the divergence, prevents the convection from producing energy.
          if (row < 2 && column == row)
            cell_matrix(i, j) +=
                test * ((new_weight + divergences[q] / 2) * trial + carriers[q] * slope) +
                viscosity * (test_slope * slope);
          else if (row < 2 && column == 2)
            cell_matrix(i, j) -= test_slope[row] * trial;
          else if (row == 2 && column < 2)
            cell_matrix(i, j) -= test * slope[column];
        }
      }
  }

  const FEValuesExtractors::Vector velocity{0};
  const bool has_backflow_term;
  Triangulation<2> triangulation;
  const FESystem<2> fe{FE_Q<2>(2), 2, FE_Q<2>(1), 1};
  DoFHandler<2> dof_handler{triangulation};
  FEValues<2> fe_values{fe, QGauss<2>(3),
                        update_values | update_gradients | update_quadrature_points |
                            update_JxW_values};
  FEFaceValues<2> face_values{fe, QGauss<1>(4),
                              update_values | update_normal_vectors | update_quadrature_points |
                                  update_JxW_values};
  AffineConstraints<double> constraints;
  SparsityPattern sparsity;
  Vector<double> solution;
  Vector<double> previous;
  const anechoic::IncompressibleOutflow<2> outflow; // Anechoic
};

std::vector<Samples> run(const std::string &name, const Outflow &outflow)
{
  Channel channel(outflow);
  std::vector<Samples> record;
  for (int n = 1; n <= 80; ++n)
  {
    channel.take_step(n == 1);
    record.push_back(channel.velocities());
    if (n == 21)
      channel.write(name.substr(0, name.find(' ')) + ".vtu");
  }
  return record;
}

int main(int argc, char **argv)
{
  try
  {
    const std::vector<Samples> reference = run("long", {6});
    const auto compare = [&](const std::string &name, const Outflow &outflow)
    {
      const std::vector<Samples> record = run(name, outflow);
      double echo = 0;
      for (std::size_t n = 0; n < record.size(); ++n)
        for (const auto &[place, u] : record[n])
          echo = std::max(echo, (u - reference[n].at(place)).norm());
      std::cout << "echo with the " << name << ": " << std::scientific << echo << '\n';
    };

    const anechoic::Absorber zone =
        anechoic::design_vortex_zone(vortex_radius, cell_size); // Anechoic
    compare("plain outlet", {1});
    compare("zone", {1, zone, true});
    if (argc > 1 && argv[1] == std::string("all"))
    {
      compare("backflow term", {1, std::nullopt, true});
      compare("undamped cells", {1 + zone.buffer + zone.width});
    }
  }
  catch (const std::exception &failure)
  {
    std::cerr << failure.what() << '\n';
    return 1;
  }
}
