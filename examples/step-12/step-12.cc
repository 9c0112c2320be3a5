// step-12: a wave maker and an absorber for a two-phase level-set solver. The lines that concern
// the layers are marked "Anechoic". README.md has the introduction and the results.

#include <anechoic/absorbers/wave_separation.h>
#include <anechoic/assembly/free_surface_layer.h>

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

using namespace dealii;
using Velocity = Tensor<1, 2>;
using Layers = anechoic::FreeSurfaceLayer<2>;

// All quantities are in SI units. The second coordinate is z, and the still surface is at z = 0.
constexpr double gravity = 9.81;
constexpr double water_density = 1000;
constexpr double air_density = 1.2;
constexpr double contrast = 1 - air_density / water_density;
constexpr double viscosity = 0.01; // dynamic, in both fluids; it stabilises the air's convection
constexpr double depth = 1;
constexpr double amplitude = 0.01;
constexpr double period = 2.3;

constexpr int cells_per_wavelength = 12;
constexpr int steps_per_period = 32;
constexpr int n_periods = 12;
constexpr double dt = period / steps_per_period;
constexpr double smearing = 0.03;    // the length over which the water fraction changes
constexpr double diffusivity = 1e-3; // keeps the level set a vertical distance

// The level set phi is the vertical distance to the surface, and is positive in the water.
double water_fraction(double phi)
{
  return 1 / (1 + std::exp(-phi / smearing));
}

// Solves for the velocity u, the reduced pressure P and the level set phi, with H = H(phi):
//     rho (du/dt + u . grad u) - mu laplace u + grad P + (rho_w - rho_a) g H grad(z + phi) = 0,
//     div u = 0,     dH/dt + div(H u) = D d^2 phi / dz^2.
class Flume
{
public:
  // The undamped water lies between x = 0 and x = length.
  Flume(double length, double wavelength, const anechoic::WaterWaveLayer &absorber)
  {
    make_mesh(-wavelength, length + absorber.width, wavelength / cells_per_wavelength);
    set_up_unknowns();

    // Anechoic: add a wave maker on the left and an absorber on the right.
    const auto left = anechoic::LayerSurface<2>::plane(Point<2>(0, 0), Point<2>(-1, 0));
    const auto right = anechoic::LayerSurface<2>::plane(Point<2>(length, 0), Point<2>(1, 0));
    layers.add_layer(left, wavelength, period, depth, {6},
                     layers.regular_wave(left, amplitude, period, depth));
    layers.add_layer(right, absorber.width, period, depth, absorber.options);
  }

  // Takes a step of the midpoint rule. Both equations use the same extrapolated level set in the
  // middle of the step. With a linear extrapolation, gravity would amplify the waves.
  void take_step(double start)
  {
    middle_phi = phi[0];
    middle_phi.sadd(1.75, -1, phi[1]);
    middle_phi.add(0.25, phi[2]);
    solve_flow(start + dt / 2);
    move_level_set(start + dt / 2);
  }

  // Returns the elevation above each vertex of the still surface, indexed by x.
  std::map<double, double> elevations() const
  {
    std::map<double, double> result;
    for (const auto &cell : level_dofs.active_cell_iterators())
      if (std::abs(cell->vertex(0)[1]) < 1e-9)
        result[cell->vertex(0)[0]] = phi[0][cell->vertex_dof_index(0, 0)];
    return result;
  }

  void write(const std::string &name) const
  {
    DataOut<2> data_out;
    data_out.add_data_vector(flow_dofs, middle_flow, std::vector<std::string>{"u", "w", "P"});
    data_out.add_data_vector(level_dofs, middle_phi, "phi");
    data_out.build_patches(flow_fe.degree);
    std::ofstream file(name);
    data_out.write_vtu(file);
  }

private:
  // Anechoic: describe the fluids, and state that the pressure has no hydrostatic part.
  static anechoic::FreeSurfaceFlow describe_flow()
  {
    anechoic::FreeSurfaceFlow description{gravity, water_density, air_density};
    description.pressure_is_total = false;
    return description;
  }

  // Five rows of cells hold the water, and four hold the air. They are thinnest at the surface.
  void make_mesh(double left, double right, double cell_width)
  {
    const long n_columns = std::lround((right - left) / cell_width);
    const std::vector<double> columns(n_columns, (right - left) / n_columns);
    const std::vector<double> rows{0.35, 0.3, 0.2, 0.1, 0.05, 0.05, 0.07, 0.13, 0.25};
    GridGenerator::subdivided_hyper_rectangle(triangulation, {columns, rows},
                                              Point<2>(left, -depth), Point<2>(right, 0.5), true);
  }

  // The fluids start at rest. They slip along the two ends (ids 0 and 1) and along the bed (id 2).
  // The top has the do-nothing condition, so air can replace the water that the layers remove.
  void set_up_unknowns()
  {
    flow_dofs.distribute_dofs(flow_fe);
    for (const types::boundary_id id : {0, 1, 2})
      DoFTools::make_zero_boundary_constraints(
          flow_dofs, id, walls, flow_fe.component_mask(FEValuesExtractors::Scalar(id / 2)));
    walls.close();
    DynamicSparsityPattern flow_couplings(flow_dofs.n_dofs());
    DoFTools::make_sparsity_pattern(flow_dofs, flow_couplings, walls, false);
    flow_pattern.copy_from(flow_couplings);
    flow.reinit(flow_dofs.n_dofs());
    middle_flow = previous_middle_flow = flow;

    level_dofs.distribute_dofs(level_fe);
    DynamicSparsityPattern level_couplings(level_dofs.n_dofs());
    DoFTools::make_sparsity_pattern(level_dofs, level_couplings);
    level_pattern.copy_from(level_couplings);
    const ScalarFunctionFromFunctionObject<2> still([](const Point<2> &x) { return -x[1]; });
    middle_phi.reinit(level_dofs.n_dofs());
    VectorTools::interpolate(level_dofs, still, middle_phi);
    phi.fill(middle_phi);
  }

  // Moves both FEValues objects to a cell, and evaluates the level set in the middle of the step.
  void visit(int index)
  {
    const DoFHandler<2>::active_cell_iterator flow_cell(&triangulation, 0, index, &flow_dofs);
    const DoFHandler<2>::active_cell_iterator level_cell(&triangulation, 0, index, &level_dofs);
    flow_values.reinit(flow_cell);
    level_values.reinit(level_cell);
    flow_cell->get_dof_indices(flow_indices);
    level_cell->get_dof_indices(level_indices);
    std::vector<double> levels(n_points);
    level_values.get_function_values(middle_phi, levels);
    for (unsigned int q = 0; q < n_points; ++q)
    {
      fractions[q] = water_fraction(levels[q]);
      // Anechoic: this is the part of the head that the reduced pressure does not contain.
      head_offsets[q] = contrast * (level_values.quadrature_point(q)[1] + levels[q]);
    }
  }

  // Solves for the velocity and the pressure in the middle of the step.
  void solve_flow(double time)
  {
    Vector<double> carrier(middle_flow);
    carrier.sadd(2, -1, previous_middle_flow);
    SparseMatrix<double> matrix(flow_pattern);
    Vector<double> rhs(flow.size());
    FullMatrix<double> cell_matrix(flow_indices.size());
    Vector<double> cell_rhs(flow_indices.size());
    for (const auto &cell : triangulation.active_cell_iterators())
    {
      visit(cell->index());
      cell_matrix = 0;
      cell_rhs = 0;
      add_navier_stokes(carrier, cell_matrix, cell_rhs);

      // Anechoic: add the drag to the momentum equation, and the sink to the continuity equation.
      layers.add_cell_terms(flow_values, velocity, pressure, fractions, time, cell_matrix, cell_rhs,
                            head_offsets);

      walls.distribute_local_to_global(cell_matrix, cell_rhs, flow_indices, matrix, rhs);
    }
    SparseDirectUMFPACK().solve(matrix, rhs);
    previous_middle_flow = middle_flow;
    middle_flow = rhs;
    flow.sadd(-1, 2, middle_flow);
  }

  // The convection is linearised about `carrier`, the extrapolated velocity.
  void add_navier_stokes(const Vector<double> &carrier, FullMatrix<double> &cell_matrix,
                         Vector<double> &cell_rhs) const
  {
    std::vector<Velocity> old(n_points);
    std::vector<Velocity> carriers(n_points);
    std::vector<Tensor<1, 2>> slopes(n_points);
    flow_values[velocity].get_function_values(flow, old);
    flow_values[velocity].get_function_values(carrier, carriers);
    level_values.get_function_gradients(middle_phi, slopes);
    for (unsigned int q = 0; q < n_points; ++q)
    {
      const double excess = (water_density - air_density) * fractions[q];
      const double density = air_density + excess;
      const Velocity force =
          2 / dt * density * old[q] - excess * gravity * (Velocity({0., 1.}) + slopes[q]);
      for (const unsigned int i : flow_values.dof_indices())
      {
        // Each shape function belongs to one component; number 2 is the pressure.
        const unsigned int row = flow_fe.system_to_component_index(i).first;
        const double test = flow_values.shape_value(i, q) * flow_values.JxW(q);
        const Tensor<1, 2> test_slope = flow_values.shape_grad(i, q) * flow_values.JxW(q);
        if (row < 2)
          cell_rhs[i] += test * force[row];
        for (const unsigned int j : flow_values.dof_indices())
        {
          const unsigned int column = flow_fe.system_to_component_index(j).first;
          const double trial = flow_values.shape_value(j, q);
          const Tensor<1, 2> &slope = flow_values.shape_grad(j, q);
          if (row < 2 && column == row)
            cell_matrix(i, j) += density * test * (2 / dt * trial + carriers[q] * slope) +
                                 viscosity * (test_slope * slope);
          else if (row < 2 && column == 2)
            cell_matrix(i, j) -= test_slope[row] * trial;
          else if (row == 2 && column < 2)
            cell_matrix(i, j) += test * slope[column];
        }
      }
    }
  }

  // Assembles the water that each node must hold after the step, and solves for the level set.
  void move_level_set(double time)
  {
    Vector<double> water(level_dofs.n_dofs());
    Vector<double> cell_rhs(level_indices.size());
    std::vector<Velocity> u(n_points);
    std::vector<double> pressures(n_points);
    std::vector<double> old(n_points);
    std::vector<Layers::Reference> states(n_points);
    for (const auto &cell : triangulation.active_cell_iterators())
    {
      visit(cell->index());
      flow_values[velocity].get_function_values(middle_flow, u);
      flow_values[pressure].get_function_values(middle_flow, pressures);
      level_values.get_function_values(phi[0], old);
      cell_rhs = 0;
      for (unsigned int q = 0; q < n_points; ++q)
        for (const unsigned int i : level_values.dof_indices())
          cell_rhs[i] += (level_values.shape_value(i, q) * water_fraction(old[q]) +
                          dt * fractions[q] * (level_values.shape_grad(i, q) * u[q])) *
                         level_values.JxW(q);

      // Anechoic: remove the same water that the continuity equation lost.
      for (unsigned int q = 0; q < n_points; ++q)
        states[q] = {u[q],
                     layers.head(flow_values.quadrature_point(q), pressures[q]) + head_offsets[q]};
      layers.add_level_set_terms(level_values, FEValuesExtractors::Scalar(0), fractions, states,
                                 time, dt, cell_rhs);

      water.add(level_indices, cell_rhs);
    }

    phi[2] = phi[1];
    phi[1] = phi[0];
    phi[0].sadd(-1, 2, middle_phi);
    for (int iteration = 0; iteration < 10; ++iteration)
      if (take_newton_step(water) < 1e-3 * smearing)
        return;
    throw std::runtime_error("Newton's method for the level set does not converge.");
  }

  // Improves phi in (q, H(phi)) + dt D (dq/dz, dphi/dz + 1) = water, for all shape functions q.
  // Returns the largest change.
  double take_newton_step(const Vector<double> &water)
  {
    SparseMatrix<double> matrix(level_pattern);
    Vector<double> update(water);
    FullMatrix<double> cell_matrix(level_indices.size());
    std::vector<double> levels(n_points);
    std::vector<Tensor<1, 2>> slopes(n_points);
    for (const auto &cell : level_dofs.active_cell_iterators())
    {
      level_values.reinit(cell);
      cell->get_dof_indices(level_indices);
      level_values.get_function_values(phi[0], levels);
      level_values.get_function_gradients(phi[0], slopes);
      cell_matrix = 0;
      for (unsigned int q = 0; q < n_points; ++q)
      {
        const double fraction = water_fraction(levels[q]);
        const double derivative = fraction * (1 - fraction) / smearing;
        for (const unsigned int i : level_values.dof_indices())
        {
          const double test = level_values.shape_value(i, q) * level_values.JxW(q);
          const double test_slope =
              dt * diffusivity * level_values.shape_grad(i, q)[1] * level_values.JxW(q);
          update[level_indices[i]] -= test * fraction + test_slope * (slopes[q][1] + 1);
          for (const unsigned int j : level_values.dof_indices())
            cell_matrix(i, j) += test * derivative * level_values.shape_value(j, q) +
                                 test_slope * level_values.shape_grad(j, q)[1];
        }
      }
      matrix.add(level_indices, cell_matrix);
    }
    SparseDirectUMFPACK().solve(matrix, update);
    phi[0] += update;
    return update.linfty_norm();
  }

  // The level set shares the pressure's element and quadrature. In pure water, the transport
  // equation then reduces to the discrete continuity equation, and leaves the level set alone.
  const FESystem<2> flow_fe{FE_Q<2>(2), 2, FE_Q<2>(1), 1};
  const FE_Q<2> level_fe{1};
  const QGauss<2> quadrature{3};
  const unsigned int n_points = quadrature.size();
  const FEValuesExtractors::Vector velocity{0};
  const FEValuesExtractors::Scalar pressure{2};
  Triangulation<2> triangulation;
  DoFHandler<2> flow_dofs{triangulation};
  DoFHandler<2> level_dofs{triangulation};
  AffineConstraints<double> walls;
  SparsityPattern flow_pattern;
  SparsityPattern level_pattern;
  Vector<double> flow; // at the end of the last step; its pressure is not used
  Vector<double> middle_flow;
  Vector<double> previous_middle_flow;
  std::array<Vector<double>, 3> phi; // at the ends of the last three steps, the latest first
  Vector<double> middle_phi;
  Layers layers{describe_flow()}; // Anechoic

  // These members describe the current cell.
  using Indices = std::vector<types::global_dof_index>;
  const UpdateFlags flags =
      update_values | update_gradients | update_quadrature_points | update_JxW_values;
  FEValues<2> flow_values{flow_fe, quadrature, flags};
  FEValues<2> level_values{level_fe, quadrature, flags};
  Indices flow_indices = Indices(flow_fe.n_dofs_per_cell());
  Indices level_indices = Indices(level_fe.n_dofs_per_cell());
  std::vector<double> fractions = std::vector<double>(n_points);
  std::vector<double> head_offsets = std::vector<double>(n_points);
};

// Runs the flume, and measures the waves over the last two periods.
void run(const std::string &name, bool damps_mass)
{
  const anechoic::LinearWaterWave wave(period, depth, gravity);
  const double length = 1.5 * wave.wavelength();
  anechoic::WaterWaveLayer absorber{wave.wavelength(), period, depth, gravity}; // Anechoic
  absorber.options.damps_mass = damps_mass;

  Flume flume(length, wave.wavelength(), absorber);
  std::vector<double> times;
  std::map<double, std::vector<double>> records;
  for (int step = 1; step <= n_periods * steps_per_period; ++step)
  {
    flume.take_step((step - 1) * dt);
    if (step <= (n_periods - 2) * steps_per_period)
      continue;
    times.push_back(step * dt);
    for (const auto &[x, elevation] : flume.elevations())
      records[x].push_back(elevation);
  }
  flume.write(name + ".vtu");

  // Anechoic: separate the two waves at the gauges in the middle wavelength of the flume.
  std::ofstream file(name + ".csv");
  std::vector<double> gauges;
  std::vector<std::complex<double>> amplitudes;
  for (const auto &[x, record] : records)
  {
    const std::complex<double> first = anechoic::fit_harmonics(times, record, period, 2)[1];
    file << x << ',' << std::abs(first) << '\n';
    if (std::abs(x - length / 2) < 0.51 * wave.wavelength())
    {
      gauges.push_back(x);
      amplitudes.push_back(first);
    }
  }
  const anechoic::SeparatedWaves waves =
      anechoic::separate_waves(gauges, amplitudes, wave.wave_number(), wave.wave_number());
  std::cout << std::scientific << "requested height: " << 2 * amplitude << '\n'
            << "incident height: " << 2 * std::abs(waves.incident) << '\n'
            << "echo with the " << name << ": " << waves.reflection() << '\n'
            << "echo in linear theory: " << anechoic::reflection(absorber, 1 / period) << '\n';
}

int main(int argc, char **argv)
{
  try
  {
    const std::string name = argc > 1 ? argv[1] : "layer";
    if (argc > 2 || (name != "layer" && name != "sponge"))
      throw std::invalid_argument("Usage: step-12 [layer | sponge]");
    run(name, name == "layer");
  }
  catch (const std::exception &failure)
  {
    std::cerr << failure.what() << '\n';
    return 1;
  }
}
