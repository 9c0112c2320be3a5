#include "simulation.h"

#include "commands/echo_meter.h"
#include "commands/set_up.h"
#include "commands/time_loop.h"
#include "input/case_reader.h"
#include "support/temporary_folder.h"
#include "support/tensor_grid.h"
#include "support/text.h"

#include <deal.II/base/quadrature_lib.h>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <fstream>
#include <iostream>

namespace anechoic::testing
{
namespace
{
/// Integrates a function of the position and of the interpolated fields over one cell.
template <int dim, typename Integrand>
double integrate(const CellFields &cell, const dealii::QGauss<1> &gauss, const Integrand &integrand)
{
  const LobattoBasis &basis = lobatto_basis(cell.nodes_per_direction - 1);
  std::array<std::vector<double>, dim> grid;
  for (std::vector<double> &axis : grid)
    for (const dealii::Point<1> &point : gauss.get_points())
      axis.push_back(point[0]);

  const auto points = interpolate(basis, cell.points, grid);
  const auto pressure = interpolate(basis, cell.scalar, grid);
  const auto velocity = interpolate(basis, cell.velocity, grid);
  std::array<std::vector<SmallVector<3>>, 3> tangents;
  for (int a = 0; a < 3; ++a)
    tangents[a] = a < dim ? interpolate(basis, differentiate(basis, cell.points, a), grid)
                          : std::vector(points.size(), unit_vector<3>(a));

  double sum = 0;
  for (int q = 0; q < static_cast<int>(points.size()); ++q)
  {
    double weight = dot(tangents[0][q], cross(tangents[1][q], tangents[2][q]));
    for (int a = 0; a < dim; ++a)
      weight *= gauss.weight(grid_index(q, a, static_cast<int>(gauss.size())));
    sum += weight * integrand(points[q], pressure[q], velocity[q]);
  }
  return sum;
}

template <typename Integrand>
double root_of_integral(const Simulation &simulation, bool with_layers, const Integrand &integrand)
{
  const int dim = simulation.settings.dimension;
  const dealii::QGauss<1> gauss(*simulation.settings.discretization.degree + 3);
  double sum = 0;
  simulation.solver->visit_cells(
      [&](const CellFields &cell)
      {
        if (with_layers || !cell.in_layer)
          sum += dim == 1   ? integrate<1>(cell, gauss, integrand)
                 : dim == 2 ? integrate<2>(cell, gauss, integrand)
                            : integrate<3>(cell, gauss, integrand);
      });
  return std::sqrt(Communicator().sum(sum));
}
} // namespace

Keys operator+(Keys first, const Keys &second)
{
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Keys boundary(const std::string &name, Keys keys)
{
  for (std::string &key : keys)
    key.insert(0, "Boundaries/" + name + "/");
  return keys;
}

Keys relaxation(const std::string &name, Keys keys)
{
  for (std::string &key : keys)
    key.insert(0, "Relaxation/" + name + "/");
  return keys;
}

Keys far_field(const Keys &keys)
{
  return boundary("far field", keys);
}

Keys pulse_benchmark(int dim)
{
  const std::vector<std::string> squares{"x^2", "y^2", "z^2"};
  return {"Dimension = " + std::to_string(dim), "End time = 6", "Output/Probe interval = 0.1",
          "Initial state/Pressure = 2^(-16*(" +
              join({squares.begin(), squares.begin() + dim}, "+") + "))"};
}

Keys mirrored(int dim)
{
  const std::vector<std::string> faces{"xmin", "ymin", "zmin"};
  return Keys{"Mesh/Lower corner = " + join(std::vector<std::string>(dim, "0"), ","),
              "Mesh/Cells = " + join(std::vector<std::string>(dim, "4"), ",")} +
         boundary("mirrors", {"Faces = " + join({faces.begin(), faces.begin() + dim}, ","),
                              "Condition = wall"});
}

Keys outer_layer(const std::string &kind, double strength, const Keys &more)
{
  return far_field(Keys{"Layer = " + kind, "Width = 0.5", "Strength = " + text(strength)} + more);
}

Keys finite_elements(int degree, double time_step)
{
  return {"Discretization/Method = finite element", "Discretization/Degree = " + text(degree),
          "Discretization/Time step = " + text(time_step)};
}

Keys noise(int dim)
{
  // An argument that depends on x keeps the parser from folding the call into a constant.
  const std::string random = "rand_seed(1 + 0*x) - 0.5";
  return {"Dimension = " + std::to_string(dim), "Initial state/Pressure = " + random,
          "Initial state/Velocity = " + join(std::vector(dim, random), ";")};
}

std::filesystem::path write_scratch_file(const std::string &name, const std::string &content)
{
  static const TemporaryFolder folder;
  std::ofstream(folder.path / name, std::ios::binary) << content;
  return folder.path / name;
}

Case request_of(const std::filesystem::path &file, const Keys &overrides)
{
  Warnings unused;
  return read_case(file, overrides, unused);
}

std::filesystem::path shipped_case(const std::string &name)
{
  return std::filesystem::path(ANECHOIC_CASES) / name;
}

Simulation::Simulation(const Keys &keys) : Simulation(write_scratch_file("case.prm", ""), keys) {}

Simulation::Simulation(const std::filesystem::path &file, const Keys &overrides)
    : plan(make_plan(read_case(file, overrides, warnings), Communicator(), warnings))
{
  resolve_times(plan.settings, solver->facts(), warnings);
}

void Simulation::run(const std::function<void(double)> &at_probe_time)
{
  RunRecord record;
  run_time_loop(
      {solver.get()}, settings, record,
      [&](const Schedule::Stop &stop)
      {
        if (stop.records_probes)
          at_probe_time(stop.time);
      },
      [] {});
}

MeasuredReflection Simulation::measure_reflection()
{
  const auto gauges =
      output_kinds().at("reflection").make({settings, solver->facts(), Communicator()});
  run([&](double time) { gauges->observe(*solver, {time, true}); });
  Findings findings;
  gauges->summarize(findings);
  const auto &numbers = findings.numbers.at("reflection");
  const std::map<std::string, double> values(numbers.begin(), numbers.end());
  return {values.at("incident_amplitude"), values.at("reflected_amplitude"),
          values.at("start_time")};
}

double Simulation::pressure_error(const Field &exact) const
{
  return root_of_integral(*this, false,
                          [&](const SmallVector<3> &x, double p, const SmallVector<3> &)
                          { return std::pow(p - exact(x), 2); });
}

double Simulation::total_norm() const
{
  const double impedance = settings.medium.density * settings.medium.sound_speed;
  return root_of_integral(*this, true,
                          [&](const SmallVector<3> &, double p, const SmallVector<3> &u)
                          { return std::pow(p / impedance, 2) + dot(u, u); });
}

double Simulation::nodal_norm(const std::function<double(const SmallVector<3> &, double,
                                                         const SmallVector<3> &)> &squared) const
{
  double sum = 0;
  solver->visit_cells(
      [&](const CellFields &cell)
      {
        const std::vector<double> weights = node_weights(cell, settings.dimension);
        for (std::size_t i = 0; i < weights.size() && !cell.in_layer; ++i)
          sum += weights[i] * squared(cell.points[i], cell.scalar[i], cell.velocity[i]);
      });
  return std::sqrt(sum);
}

double Simulation::largest_error(const History &exact)
{
  double largest = 0;
  run(
      [&](double time)
      {
        // A NaN must stay, and std::max would drop it.
        if (const double error = time > 0 ? pressure_error(exact(time)) : 0;
            error > largest || std::isnan(error))
          largest = error;
      });
  return largest;
}

double Simulation::relative_error(const History &exact)
{
  const double initial_norm = pressure_error([](const SmallVector<3> &) { return 0.; });
  return largest_error(exact) / initial_norm;
}

double pulse_error(const Keys &keys, int dim, const SmallVector<3> &centre)
{
  Simulation simulation(pulse_benchmark(dim) + keys);
  SmallVector<3> flow;
  std::copy_n(simulation.settings.medium.mean_flow.begin(), dim, flow.entries.begin());
  return printed(simulation.relative_error(exact_pulse(dim, flow, centre)), keys);
}

double printed(double value, const Keys &keys)
{
  std::cout << value;
  for (const std::string &key : keys)
    std::cout << " | " << key;
  std::cout << '\n';
  return value;
}

void expect_within_a_percent(double value, double expected)
{
  EXPECT_NEAR(printed(value), expected, 0.01 * expected);
}

Comparison compare(const std::filesystem::path &file, const Keys &overrides)
{
  Warnings unused;
  return compare_with_wider_domain(request_of(file, overrides), Communicator(), unused);
}

Comparison compare(const Keys &keys)
{
  return compare(write_scratch_file("case.prm", ""), keys);
}

std::string refusal(const std::function<void()> &action)
{
  try
  {
    action();
  }
  catch (const Error &error)
  {
    if (error.status != ExitStatus::bad_input)
      throw;
    return error.what();
  }
  return "";
}

std::string refusal(const Keys &keys)
{
  return refusal([&] { const Simulation simulation(keys); });
}

std::string warnings(const Keys &keys)
{
  return join(Simulation(keys).warnings.texts(), "\n");
}

std::string warnings_of_check(const Keys &keys)
{
  Warnings found;
  set_up(read_case(write_scratch_file("case.prm", ""), keys, found), Communicator(), found);
  return join(found.texts(), "\n");
}

MeteredRun metered_run(const Keys &keys)
{
  Warnings unused;
  const Plan plan =
      set_up(request_of(write_scratch_file("case.prm", ""), keys), Communicator(), unused);
  EchoMeter meter(plan, Communicator());
  RunRecord record;
  run_time_loop(
      {plan.solver.get()}, plan.settings, record, [](const Schedule::Stop &) {},
      [&] { meter.follow(record); });
  const EchoReading echo = meter.reading();
  return {echo, join(warnings_of(echo, plan.settings), "\n"), plan.solver->probe_values()};
}

std::string text(double value)
{
  return fmt::format("{}", value);
}
} // namespace anechoic::testing
