// step-6: a wave maker and an absorber for a small free-surface solver. The lines that concern the
// layers are marked "Anechoic". README.md has the introduction and the results.

#include <anechoic/absorbers/wave_separation.h>
#include <anechoic/assembly/free_surface_layer.h>
#include <anechoic/equations/water_waves.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>

#include <fstream>
#include <iostream>
#include <map>

using namespace dealii;

constexpr double gravity = 9.81;
constexpr double density = 1000;
constexpr double depth = 1;
constexpr double amplitude = 0.01;
constexpr double period = 2.3;
constexpr int steps_per_period = 50;

// Solves for the velocity and the gauge pressure of linear waves, below the still surface y = 0:
//     rho du/dt + grad p = rho g,     div u = 0,     and on the surface, dp/dt = rho g u_y.
class Flume
{
public:
  explicit Flume(bool damps_mass)
  {
    const double wavelength = wave.wavelength();
    GridGenerator::subdivided_hyper_rectangle(triangulation, {27, 2}, {-1.5 * wavelength, -depth},
                                              {3 * wavelength, 0}, true);
    dof_handler.distribute_dofs(fe);

    // Anechoic: add a wave maker on the left and an absorber on the right. The undamped water
    // between them begins at x = 0 and is two wavelengths long.
    const auto left = anechoic::LayerSurface<2>::plane(Point<2>(0, 0), Point<2>(-1, 0));
    const auto right =
        anechoic::LayerSurface<2>::plane(Point<2>(2 * wavelength, 0), Point<2>(1, 0));
    layers.add_layer(left, 1.5 * wavelength, period, depth, {6},
                     layers.regular_wave(left, amplitude, period, depth));
    layers.add_layer(right, wavelength, period, depth,
                     {4, anechoic::DampingProfile::quadratic, damps_mass});

    DynamicSparsityPattern couplings(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, couplings);
    pattern.copy_from(couplings);
    mass.reinit(pattern);
    matrix.reinit(pattern);
    solution.reinit(dof_handler.n_dofs());
    rhs.reinit(solution);
    assemble_flow();
  }

  // The midpoint rule solves (2 M / dt + A) X_middle = 2 M X / dt + the forces.
  void step(double time)
  {
    Vector<double> middle = rhs;
    mass.vmult_add(middle, solution);
    FEValues<2> values(fe, quadrature,
                       update_values | update_quadrature_points | update_JxW_values);
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      values.reinit(cell);
      cell->get_dof_indices(dofs);
      FullMatrix<double> cell_matrix(dofs.size());
      Vector<double> cell_rhs(dofs.size());
      // Anechoic: a level-set or VOF solver would pass its water fractions in place of {}.
      layers.add_cell_terms(values, velocity, pressure, {}, time + dt / 2, cell_matrix, cell_rhs);
      middle.add(dofs, cell_rhs);
      if (time == 0)
        matrix.add(dofs, cell_matrix);
    }
    if (time == 0)
      inverse.initialize(matrix);
    inverse.solve(middle);
    solution.sadd(-1, 2, middle);
  }

  // Returns the elevation at each vertex of the surface, indexed by x.
  std::map<double, double> elevations() const
  {
    std::map<double, double> result;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->at_boundary(3))
        result[cell->vertex(2)[0]] = solution[cell->vertex_dof_index(2, 2)] / (density * gravity);
    return result;
  }

  static constexpr double dt = period / steps_per_period;
  const anechoic::LinearWaterWave wave{period, depth, gravity};

private:
  // The continuity equation is integrated by parts, so the conditions on the walls and on the
  // surface become natural boundary conditions.
  void assemble_flow()
  {
    FEValues<2> values(fe, quadrature, update_values | update_gradients | update_JxW_values);
    FEFaceValues<2> surface(fe, QGauss<1>(4), update_values | update_JxW_values);
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      values.reinit(cell);
      surface.reinit(cell, 3);
      cell->get_dof_indices(dofs);
      for (const unsigned int i : values.dof_indices())
      {
        for (const unsigned int q : values.quadrature_point_indices())
          rhs[dofs[i]] -= density * gravity * values[velocity].value(i, q)[1] * values.JxW(q);
        for (const unsigned int j : values.dof_indices())
        {
          double inertia = 0;
          double coupling = 0;
          for (const unsigned int q : values.quadrature_point_indices())
          {
            inertia += density * values[velocity].value(i, q) * values[velocity].value(j, q) *
                       values.JxW(q);
            coupling += (values[velocity].value(i, q) * values[pressure].gradient(j, q) -
                         values[pressure].gradient(i, q) * values[velocity].value(j, q)) *
                        values.JxW(q);
          }
          for (unsigned int q = 0; q < surface.n_quadrature_points && cell->at_boundary(3); ++q)
            inertia += surface[pressure].value(i, q) * surface[pressure].value(j, q) *
                       surface.JxW(q) / (density * gravity);
          mass.add(dofs[i], dofs[j], 2 / dt * inertia);
          matrix.add(dofs[i], dofs[j], 2 / dt * inertia + coupling);
        }
      }
    }
  }

  Triangulation<2> triangulation;
  const FESystem<2> fe{FE_Q<2>(3), 2, FE_Q<2>(2), 1};
  const FEValuesExtractors::Vector velocity{0};
  const FEValuesExtractors::Scalar pressure{2};
  const QGauss<2> quadrature{4};
  DoFHandler<2> dof_handler{triangulation};
  std::vector<types::global_dof_index> dofs =
      std::vector<types::global_dof_index>(fe.n_dofs_per_cell());
  SparsityPattern pattern;
  SparseMatrix<double> mass;
  SparseMatrix<double> matrix;
  SparseDirectUMFPACK inverse;
  Vector<double> solution;
  Vector<double> rhs;
  anechoic::FreeSurfaceLayer<2> layers{{gravity, density}}; // Anechoic
};

// Runs for 20 periods, and measures the reflection over the last three. The gauges are at least
// half a wavelength away from the layers.
double reflection(const std::string &name, bool damps_mass)
{
  Flume flume(damps_mass);
  std::vector<double> times;
  std::map<double, std::vector<double>> records;
  for (int step = 1; step <= 20 * steps_per_period; ++step)
  {
    flume.step((step - 1) * Flume::dt);
    if (step <= 17 * steps_per_period)
      continue;
    times.push_back(step * Flume::dt);
    for (const auto &[x, elevation] : flume.elevations())
      records[x].push_back(elevation);
  }

  std::ofstream file(name + ".csv");
  std::vector<double> gauges;
  std::vector<std::complex<double>> amplitudes;
  for (const auto &[x, record] : records)
  {
    const std::complex<double> first = anechoic::fit_harmonics(times, record, period, 1)[1];
    file << x << ',' << std::abs(first) << '\n';
    if (std::abs(x / flume.wave.wavelength() - 1) < 0.51)
    {
      gauges.push_back(x);
      amplitudes.push_back(first);
    }
  }
  const double k = flume.wave.wave_number();
  return anechoic::separate_waves(gauges, amplitudes, k, k).reflection();
}

int main()
{
  try
  {
    for (const auto &[name, damps_mass] : {std::pair{"sponge", false}, {"layer", true}})
      std::cout << "echo with the " << name << ": " << std::scientific
                << reflection(name, damps_mass) << '\n';
  }
  catch (const std::exception &failure)
  {
    std::cerr << failure.what() << '\n';
    return 1;
  }
}
