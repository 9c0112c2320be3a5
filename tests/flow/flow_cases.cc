#include "flow_cases.h"

#include "assertions.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

namespace anechoic::testing
{
namespace
{
/// By the sum of each cell's first and last node, on a grid of 1e-4.
using CellPressures = std::map<std::array<long, 3>, std::vector<double>>;

CellPressures region_pressures(const Simulation &simulation,
                               std::vector<double> *positions = nullptr)
{
  CellPressures pressures;
  CellPressures along_x;
  simulation.solver->visit_cells(
      [&](const CellFields &cell)
      {
        if (cell.in_layer)
          return;
        const SmallVector<3> sum = 1e4 * (cell.points.front() + cell.points.back());
        const std::array key{std::lround(sum[0]), std::lround(sum[1]), std::lround(sum[2])};
        pressures[key] = cell.scalar;
        for (std::size_t i = 0; i < cell.points.size() && positions != nullptr; ++i)
          along_x[key].push_back(cell.points[i][0]);
      });
  for (const auto &[key, values] : along_x)
    positions->insert(positions->end(), values.begin(), values.end());
  return pressures;
}
} // namespace

Keys flow_at(FlowSolver solver, double mach)
{
  const Keys common{fmt::format("Medium/Mean flow = {}, 0", mach), "Output/Probe interval = 0.25"};
  if (solver == FlowSolver::compressible)
    return common + Keys{"Equations = compressible"};
  return common + finite_elements(3, 0.01 / mach) +
         Keys{"Equations = low mach", "Mesh/Cells = 16, 16"};
}

Keys vortex(FlowSolver solver, double mach, double swirl)
{
  const std::string g = fmt::format("({}*exp(0.5 - (x^2 + y^2)/0.08))", 5 * swirl);
  return flow_at(solver, mach) +
         Keys{"End time = " + text(4 / mach), "Output/Probe interval = " + text(0.05 / mach),
              fmt::format("Initial state/Velocity = {0} - y*{1}; x*{1}", mach, g),
              solver == FlowSolver::compressible
                  ? fmt::format("Initial state/Pressure = ((1 - 0.008*{}^2)^3.5 - 1)/1.4", g)
                  : fmt::format("Initial state/Pressure = -0.02*{}^2", g)};
}

double dip_of(double swirl)
{
  return M_E / 2 * swirl * swirl;
}

Keys outflow_layer(double length, int n_sides)
{
  return far_field(
      {"Layer = pml", "Width = 0.5", "Strength = 4", "Frequency shift = 0.05",
       "Target reflection = none", "Vortex radius = 0",
       fmt::format(fmt::runtime(n_sides == 1 ? "Buffer width = {}" : "Buffer width = 0, {}, 0, 0"),
                   length - 0.5)});
}

Keys without_fade()
{
  return outflow_layer(0.5) + far_field({"Vortex radius = none"});
}

Keys continued_to(const Keys &keys, double end)
{
  const MeshSettings mesh = request_of(write_scratch_file("case.prm", ""), keys).mesh;
  std::vector<double> corner = mesh.upper_corner;
  std::vector<int> cells = mesh.cells;
  cells[0] = static_cast<int>(
      std::lround(cells[0] * (end - mesh.lower_corner[0]) / (corner[0] - mesh.lower_corner[0])));
  corner[0] = end;
  return keys + Keys{fmt::format("Mesh/Upper corner = {}", fmt::join(corner, ", ")),
                     fmt::format("Mesh/Cells = {}", fmt::join(cells, ", "))};
}

PressureError pressure_error(const Keys &keys, const Keys &of_reference, double from_time,
                             double offset)
{
  std::vector<CellPressures> frames;
  std::vector<double> positions;
  Simulation simulation(keys);
  region_pressures(simulation, &positions);
  simulation.run([&](double) { frames.push_back(region_pressures(simulation)); });

  std::vector<double> least(positions.size(), never);
  std::vector<double> most(positions.size(), -never);
  std::vector<double> sums(positions.size());
  PressureError error;
  int n_times = 0;
  auto frame = frames.begin();
  Simulation reference(of_reference);
  reference.run(
      [&](double time)
      {
        const CellPressures &own = *frame++;
        if (time < from_time)
          return;
        const CellPressures others = region_pressures(reference);
        std::size_t node = 0;
        for (const auto &[key, values] : own)
          for (std::size_t i = 0; i < values.size(); ++i, ++node)
          {
            const double difference = values[i] - others.at(key)[i] - offset;
            least[node] = -larger(-least[node], -difference);
            most[node] = larger(most[node], difference);
            sums[node] += difference;
            error.signal = larger(error.signal, std::abs(others.at(key)[i]));
          }
        ++n_times;
      });

  for (std::size_t node = 0; node < positions.size(); ++node)
  {
    const double size = larger(most[node], -least[node]);
    error.largest = larger(error.largest, size);
    error.upstream = larger(error.upstream, positions[node] <= 0.5 ? size : 0);
    error.half_range = larger(error.half_range, (most[node] - least[node]) / 2);
    error.mean = larger(error.mean, std::abs(sums[node]) / n_times);
  }
  return error;
}

double largest_in_region(
    const Simulation &simulation,
    const std::function<double(const SmallVector<3> &, double, const SmallVector<3> &)> &size)
{
  double largest = 0;
  simulation.solver->visit_cells(
      [&](const CellFields &cell)
      {
        for (std::size_t i = 0; i < cell.points.size() && !cell.in_layer; ++i)
          largest = larger(largest, size(cell.points[i], cell.scalar[i], cell.velocity[i]));
      });
  return largest;
}
} // namespace anechoic::testing
