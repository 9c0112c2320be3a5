// step-9: a vortex leaves a MatrixFree solver for the Euler equations. The lines that concern the
// layer are marked "Anechoic". README.md has the introduction and the results.

#include <anechoic/assembly/explicit_layer.h>
#include <anechoic/design/design_layer.h>
#include <anechoic/equations/euler.h>
#include <anechoic/grid/grow_layers.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/time_stepping.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>
#include <deal.II/numerics/data_out.h>

#include <array>
#include <fstream>
#include <iostream>
#include <optional>

using namespace dealii;

constexpr unsigned int degree = 5;
constexpr unsigned int cells_across = 10; // across the region [-1, 1]^2
constexpr double mach = 0.3;              // the far-field density and sound speed are 1
constexpr double vortex_radius = 0.2;
constexpr double swirl = 0.25 * mach; // the vortex's speed at that radius
constexpr double dt = 0.01;
constexpr auto scheme = TimeStepping::LOW_STORAGE_RK_STAGE5_ORDER4;

using Lanes = VectorizedArray<double>;
using State = Tensor<1, 4, Lanes>; // the density, the momentum and the energy
using Field = LinearAlgebra::distributed::Vector<double>;
using Range = std::pair<unsigned int, unsigned int>;

// Anechoic: this solver takes its flux and its pressure from the library, but your own functions
// would work as well.
constexpr anechoic::IdealGas<2> gas{1.4};
constexpr double ratio = gas.specific_heat_ratio;
const Tensor<1, 2> stream({mach, 0.});

// An isentropic vortex, which the stream carries along unchanged.
Tensor<1, 4> exact_state(const Point<2> &x, double time)
{
  const Tensor<1, 2> r = (x - time * stream) / vortex_radius;
  const double spin = swirl * std::exp((1 - r.norm_square()) / 2);
  const double density = std::pow(1 - (ratio - 1) * spin * spin / 2, 1 / (ratio - 1));
  return gas.state(density, stream - spin * cross_product_2d(r), std::pow(density, ratio) / ratio);
}

// The Lax-Friedrichs flux, directed from the inside to the outside.
State leaving_flux(const State &inside, const State &outside, const Tensor<1, 2, Lanes> &normal)
{
  const auto fastest_wave = [&](const State &w)
  {
    return std::abs(w[1] * normal[0] + w[2] * normal[1]) / w[0] +
           std::sqrt(ratio * gas.pressure(w) / w[0]);
  };
  const Lanes speed = std::max(fastest_wave(inside), fastest_wave(outside));
  const auto own = gas.flux(inside);
  const auto other = gas.flux(outside);
  State result;
  for (int c = 0; c < 4; ++c)
    result[c] = 0.5 * ((own[c] + other[c]) * normal + speed * (inside[c] - outside[c]));
  return result;
}

class Euler
{
public:
  explicit Euler(bool with_layer)
  {
    // The boundary ids are 0 and 1 at the ends of the x axis, and 2 and 3 at those of the y axis.
    GridGenerator::subdivided_hyper_cube(triangulation, cells_across, -1, 1, true);

    // Anechoic: design a layer for the sound waves, and put a buffer in front of the layer on the
    // side where the vortex leaves.
    const anechoic::ConservationLaw<2> law = gas.law(1, stream, 1 / ratio);
    if (with_layer)
    {
      const anechoic::Absorber plain = anechoic::design_layer(
          law.linearized(), {anechoic::SpaceScheme::collocation, degree, 2. / cells_across},
          {0.1, 1}, 1e-2);
      const anechoic::Absorber buffered = anechoic::with_vortex_buffer(plain, vortex_radius);
      layer.emplace(
          anechoic::grow_layers(triangulation, {{0, plain}, {1, buffered}, {2, plain}, {3, plain}}),
          law, scheme);
    }
    for (int c = 0; c < 4; ++c)
      far_state[c] = law.far_state()[c];

    dof_handler.distribute_dofs(fe);
    const QGaussLobatto<1> nodes(degree + 1);
    MatrixFree<2>::AdditionalData options;
    options.tasks_parallel_scheme = MatrixFree<2>::AdditionalData::none;
    options.mapping_update_flags = update_gradients | update_JxW_values | update_quadrature_points;
    options.mapping_update_flags_inner_faces = options.mapping_update_flags_boundary_faces =
        update_JxW_values | update_normal_vectors;
    data.reinit(mapping, dof_handler, AffineConstraints<double>(), nodes, options);
    for (Field *field : {&solution, &inverse_mass, &stage_state, &stage_rate})
      data.initialize_dof_vector(*field);
    set_up_nodes();

    if (layer)
      layer->start(mapping, dof_handler, Quadrature<2>(nodes)); // Anechoic
  }

  void take_step()
  {
    const auto rate_of = [&](double, const Field &state)
    {
      Field rate(state);
      data.loop(&Euler::in_cells, &Euler::on_inner_faces, &Euler::on_boundary, this, rate, state,
                true);
      if (layer)
        layer->add_to_residual(state, rate); // Anechoic: once in each stage
      rate.scale(inverse_mass);
      return rate;
    };
    if (layer)
      layer->begin_step(dt); // Anechoic
    stepper.evolve_one_time_step(rate_of, 0, dt, solution, stage_state, stage_rate);
  }

  // Returns the pressure error at the nodes, divided by the pressure dip of the vortex. The error
  // is stored in the density's entries of the vector, and is zero outside the region.
  Vector<double> error_at(double time) const
  {
    const double dip = 1 / ratio - gas.pressure(exact_state({0, 0}, 0));
    Vector<double> error(solution.size());
    for (const Node &node : region)
    {
      Tensor<1, 4> w;
      for (int c = 0; c < 4; ++c)
        w[c] = solution[node.dofs[c]];
      error[node.dofs[0]] = (gas.pressure(w) - gas.pressure(exact_state(node.x, time))) / dip;
    }
    return error;
  }

  void write(const std::string &name, const Vector<double> &error) const
  {
    DataOut<2> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(solution, std::vector<std::string>{"rho", "rho_u", "rho_v", "E"});
    data_out.add_data_vector(error, "error");
    data_out.build_patches(degree);
    std::ofstream file(name);
    data_out.write_vtu(file);
  }

private:
  struct Node
  {
    Point<2> x;
    std::array<types::global_dof_index, 4> dofs;
  };

  // The nodes are the quadrature points, so the mass matrix is diagonal.
  void set_up_nodes()
  {
    FEValues<2> fe_values(mapping, fe, QGaussLobatto<2>(degree + 1),
                          update_quadrature_points | update_JxW_values);
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      fe_values.reinit(cell);
      cell->get_dof_indices(dofs);
      for (const unsigned int q : fe_values.quadrature_point_indices())
      {
        Node node{fe_values.quadrature_point(q), {}};
        for (int c = 0; c < 4; ++c)
        {
          node.dofs[c] = dofs[fe.component_to_system_index(c, q)];
          solution[node.dofs[c]] = exact_state(node.x, 0)[c];
          inverse_mass[node.dofs[c]] = 1 / fe_values.JxW(q);
        }
        if (std::abs(cell->center()[0]) < 1 && std::abs(cell->center()[1]) < 1)
          region.push_back(node);
      }
    }
  }

  // The next three functions are the solver's own operator. They contain no code for the layer.
  void in_cells(const MatrixFree<2> &, Field &rate, const Field &state, const Range &range) const
  {
    FEEvaluation<2, degree, degree + 1, 4> cell(data);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      cell.reinit(batch);
      cell.gather_evaluate(state, EvaluationFlags::values);
      for (unsigned int q = 0; q < cell.n_q_points; ++q)
        cell.submit_gradient(gas.flux(cell.get_value(q)), q);
      cell.integrate_scatter(EvaluationFlags::gradients, rate);
    }
  }

  using Face = FEFaceEvaluation<2, degree, degree + 1, 4>;

  void on_inner_faces(const MatrixFree<2> &, Field &rate, const Field &state,
                      const Range &range) const
  {
    Face inside(data, true);
    Face outside(data, false);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      for (Face *side : {&inside, &outside})
      {
        side->reinit(batch);
        side->gather_evaluate(state, EvaluationFlags::values);
      }
      for (unsigned int q = 0; q < inside.n_q_points; ++q)
      {
        const State leaving =
            leaving_flux(inside.get_value(q), outside.get_value(q), normal_of(inside, q));
        inside.submit_value(-leaving, q);
        outside.submit_value(leaving, q);
      }
      for (Face *side : {&inside, &outside})
        side->integrate_scatter(EvaluationFlags::values, rate);
    }
  }

  // The far-field condition takes the undisturbed stream as the outside state.
  void on_boundary(const MatrixFree<2> &, Field &rate, const Field &state, const Range &range) const
  {
    Face inside(data, true);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      inside.reinit(batch);
      inside.gather_evaluate(state, EvaluationFlags::values);
      for (unsigned int q = 0; q < inside.n_q_points; ++q)
        inside.submit_value(-leaving_flux(inside.get_value(q), far_state, normal_of(inside, q)), q);
      inside.integrate_scatter(EvaluationFlags::values, rate);
    }
  }

  static Tensor<1, 2, Lanes> normal_of(const Face &face, unsigned int q)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    return face.normal_vector(q);
#else
    return face.get_normal_vector(q);
#endif
  }

  Triangulation<2> triangulation;
  const MappingQ<2> mapping{1};
  const FESystem<2> fe{FE_DGQ<2>(degree), 4};
  DoFHandler<2> dof_handler{triangulation};
  MatrixFree<2> data;
  std::vector<Node> region;
  State far_state;
  Field solution;
  Field inverse_mass;
  Field stage_state;
  Field stage_rate;
  TimeStepping::LowStorageRungeKutta<Field> stepper{scheme};
  std::optional<anechoic::ExplicitLayer<2>> layer; // Anechoic
};

void run(bool with_layer)
{
  const std::string name = with_layer ? "layer" : "condition";
  Euler euler(with_layer);
  double echo = 0;
  // The vortex's centre travels to x = 3, and so passes the back of the layer.
  for (int n = 1; n <= 1000; ++n)
  {
    euler.take_step();
    if (n % 10 == 0)
      echo = std::max(echo, euler.error_at(n * dt).linfty_norm());
    if (n == 350)
      euler.write(name + ".vtu", euler.error_at(n * dt));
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
