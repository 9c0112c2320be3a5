#include "assertions.h"
#include "flow_cases.h"

#include "input/parameter_writer.h"

#include <gmock/gmock.h>

#include <fmt/format.h>

// The figures of the tables come from independent prototypes of both schemes, which are not part of
// this project. They are upper bounds, with a margin of a fifth.

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;
constexpr FlowSolver gas = FlowSolver::compressible;
constexpr FlowSolver elements = FlowSolver::low_mach;

/// Over the dip, against a longer region with the layer of 1.5.
PressureError vortex_error(const Keys &keys, double swirl, const Keys &layer, double end = 4)
{
  PressureError error =
      pressure_error(keys + layer, continued_to(keys + outflow_layer(1.5) + layer, end) +
                                       far_field({"Vortex radius = 0"}));
  error.largest /= dip_of(swirl);
  error.upstream /= dip_of(swirl);
  return error;
}

void expect_vortex_row(const Keys &keys, double swirl, const Keys &layer, double largest,
                       double upstream)
{
  SCOPED_TRACE(layer.back());
  const PressureError error = vortex_error(keys, swirl, layer, 5);
  expect_at_most(error.largest, largest, 0.2);
  expect_at_most(error.upstream, upstream, 0.2);
}

/// The run lasts until the vortex has passed the longest buffer and its layer.
double automatic_error(Keys keys, double swirl, double mach = 0.2)
{
  keys.push_back("End time = " + text(6.5 / mach));
  return printed(pressure_error(keys, continued_to(keys, 4)).largest / dip_of(swirl));
}

const SideFacts &side_of(const Simulation &simulation, int side)
{
  return simulation.solver->facts().outline.sides.at(side);
}

TEST(Vortices, TheFadeQuietensAVortexInAGas)
{
  const Keys keys = vortex(gas, 0.2, 0.05);
  EXPECT_NEAR(vortex_error(keys, 0.05, without_fade()).largest, 7.1e-2, 7e-3);
  expect_vortex_row(keys, 0.05, outflow_layer(1.5), 3.8e-3, 1.8e-3);
  expect_vortex_row(vortex(gas, 0.5, 0.125), 0.125, outflow_layer(2.5), 5.8e-4, 1.5e-4);
}

TEST(Vortices, AutoLetsAVortexWithBackflowLeaveAGas)
{
  const Keys keys = vortex(gas, 0.2, 0.3);
  EXPECT_LT(automatic_error(keys, 0.3), 1e-2);
  EXPECT_LT(automatic_error(keys + far_field({"Target reflection = 1e-3"}), 0.3), 1e-3);
}

TEST(Vortices, LongRunOfTheTableForAGas)
{
  const Keys weak = vortex(gas, 0.2, 0.05);
  expect_vortex_row(weak, 0.05, outflow_layer(1), 1.6e-2, 5.3e-3);
  expect_vortex_row(weak, 0.05, outflow_layer(2.5), 8.4e-4, 7.6e-4);
  const Keys strong = vortex(gas, 0.2, 0.3);
  expect_vortex_row(strong, 0.3, without_fade(), 0.10, 1.0e-2);
  expect_vortex_row(strong, 0.3, outflow_layer(1), 2.5e-2, 5.7e-3);
  expect_vortex_row(strong, 0.3, outflow_layer(1.5), 6.4e-3, 2.0e-3);
  expect_vortex_row(strong, 0.3, outflow_layer(2.5), 1.2e-3, 7.6e-4);
  expect_vortex_row(vortex(gas, 0.05, 0.0125), 0.0125, outflow_layer(1.5), 4.9e-3, 9.0e-4);
  expect_vortex_row(vortex(gas, 0.5, 0.125), 0.125, outflow_layer(1.5), 5.5e-3, 4.7e-3);
  expect_at_most(
      vortex_error(weak, 0.05, outflow_layer(2.5) + far_field({"Cells = 2", "Buffer cells = 4"}))
          .largest,
      2.6e-3, 0.2);
  for (const double mach : {0.05, 0.2, 0.5})
    EXPECT_LT(automatic_error(vortex(gas, mach, mach / 4) + far_field({"Target reflection = 1e-3"}),
                              mach / 4, mach),
              1e-3);
}

Keys strong_vortex_in_elements()
{
  return vortex(elements, 0.2, 0.3) + finite_elements(3, 1. / 48) +
         Keys{"Mesh/Cells = 12, 12", "Medium/Viscosity = 2e-4", "End time = 14"};
}

void expect_element_row(const Keys &keys, double swirl, double length, double largest,
                        double upstream)
{
  const PressureError error =
      vortex_error(keys, swirl, length > 0.5 ? outflow_layer(length) : without_fade(), 3);
  expect_at_most(error.largest, largest, 0.2);
  expect_at_most(error.upstream, upstream, 0.2);
}

TEST(Vortices, TheFadeQuietensAVortexInFiniteElements)
{
  const Keys keys =
      vortex(elements, 0.2, 0.1) +
      Keys{"Mesh/Cells = 10, 10", "Discretization/Time step = 0.125", "End time = 13"} +
      far_field({"Cells = 3", "Target reflection = 0.01"});
  EXPECT_LT(printed(pressure_error(keys, continued_to(keys, 3)).largest / dip_of(0.1)), 1e-2);
}

TEST(Vortices, LongRunOfTheTableForFiniteElements)
{
  const Keys weak = vortex(elements, 0.2, 0.05) + Keys{"End time = 16"};
  expect_element_row(weak, 0.05, 1, 1.5e-2, 4.4e-3);
  expect_element_row(weak, 0.05, 1.5, 3.7e-3, 3.4e-3);
  expect_element_row(weak, 0.05, 2.5, 1.4e-3, 1.4e-3);
  expect_element_row(vortex(elements, 0.05, 0.0125) + Keys{"End time = 60"}, 0.0125, 1.5, 8.7e-3,
                     8.7e-3);
}

TEST(Vortices, LongRunOfBackflowInFiniteElements)
{
  expect_element_row(strong_vortex_in_elements(), 0.3, 1.5, 6.4e-3, 2.8e-3);
  EXPECT_LT(
      automatic_error(strong_vortex_in_elements() + Keys{"Discretization/Time step = 0.05"}, 0.3),
      1e-2);
}

/// Without viscosity, a vortex sends ripples of 1e-3 across this mesh for as long as it lasts, and
/// it lasts longer in the reference.
TEST(Vortices, LongRunOfAutoInFiniteElements)
{
  const Keys keys = vortex(elements, 0.2, 0.05) + Keys{"Medium/Viscosity = 2e-4"} +
                    far_field({"Target reflection = 1e-3"});
  EXPECT_LT(automatic_error(keys, 0.05), 1e-3);
}

/// Over the dip of its vortices at the outflow.
void expect_street(const Keys &solver, const Keys &layer, double half_range, double mean)
{
  const std::string pulse = "exp(-((x + 0.25)^2 + y^2)/0.02)*if(t < 5, sin(pi*t/10)^2, 1)";
  const Keys street = solver + Keys{"Medium/Viscosity = 4e-4", "End time = 50",
                                    fmt::format("Source/Force = -0.05*{0}; 0.1*sin(t)*{0}", pulse)};
  const PressureError error =
      pressure_error(street + layer, continued_to(street + outflow_layer(2.5), 4), 31.2);
  expect_at_most(error.half_range / 2.32e-3, half_range, 0.2);
  expect_at_most(error.mean / 2.32e-3, mean, 0.2);
}

TEST(Vortices, LongRunOfAStreetInAGas)
{
  expect_street(flow_at(gas, 0.2), without_fade(), 7.8e-2, 4.1e-2);
  expect_street(flow_at(gas, 0.2), outflow_layer(1), 2.2e-2, 2.3e-2);
  expect_street(flow_at(gas, 0.2), outflow_layer(1.5), 5.2e-3, 1.4e-2);
  expect_street(flow_at(gas, 0.2), outflow_layer(2.5), 2.0e-3, 6.4e-3);
}

TEST(Vortices, LongRunOfAStreetInFiniteElements)
{
  expect_street(flow_at(elements, 0.2) + finite_elements(3, 1. / 16) + Keys{"Mesh/Cells = 12, 12"},
                outflow_layer(1.5), 5.9e-3, 1.7e-2);
}

/// The norm of the deviation over its initial value, layers included, at each multiple of 50.
std::vector<double> norms_under_noise(const Keys &keys, double swirl)
{
  const std::string g = fmt::format("{}*exp(0.5 - (x^2 + y^2)/0.08)", 5 * swirl);
  const std::string ripple = "0.069*(rand_seed(1 + 0*x) - 0.5)";
  Simulation simulation(
      keys +
      Keys{fmt::format("Initial state/Velocity = 0.2 - y*{0} + {1}; x*{0} + {1}", g, ripple),
           fmt::format("Initial state/Pressure = ((1 - 0.008*({})^2)^3.5 - 1)/1.4 + {}", g, ripple),
           "Output/Probe interval = 50"});
  std::vector<double> norms;
  simulation.run(
      [&](double)
      {
        double square = 0;
        simulation.solver->visit_cells(
            [&](const CellFields &cell)
            {
              const std::vector<double> weights = node_weights(cell, 2);
              for (std::size_t i = 0; i < weights.size(); ++i)
                square +=
                    weights[i] * (std::pow(cell.scalar[i], 2) +
                                  std::pow(norm(cell.velocity[i] - 0.2 * unit_vector<3>(0)), 2));
            });
        norms.push_back(std::sqrt(square));
      });
  for (std::size_t i = norms.size(); i-- > 0;)
    norms[i] /= norms[0];
  return norms;
}

TEST(Vortices, LongRunOfNoiseInAGasStaysBounded)
{
  const std::vector<double> norms =
      norms_under_noise(flow_at(gas, 0.2) + outflow_layer(1.5) + Keys{"End time = 400"}, 0.5);
  expect_at_most(norms[1], 0.10, 0.2);
  expect_at_most(norms[4], 0.13, 0.2);
  expect_at_most(norms[8], 0.06, 0.2);
}

TEST(Vortices, LongRunOfNoiseInFiniteElementsDecays)
{
  const std::vector<double> norms = norms_under_noise(
      flow_at(elements, 0.2) + outflow_layer(1.75) +
          Keys{"Mesh/Cells = 12, 12", "Medium/Viscosity = 2e-4", "End time = 150"},
      0.2);
  expect_at_most(norms[1], 5.6e-3, 0.2);
  expect_at_most(norms[3], 2.1e-3, 0.2);
}

double diagonal_error(FlowSolver solver, const Keys &more)
{
  const std::string g = "0.25*exp(0.5 - (x^2 + y^2)/0.08)";
  const Keys keys = vortex(solver, 0.2, 0.05) + more +
                    Keys{"Medium/Mean flow = 0.16, 0.12", "End time = 45",
                         fmt::format("Initial state/Velocity = 0.16 - y*{0}; 0.12 + x*{0}", g)};
  const int cells = solver == gas ? 16 : 24;
  return printed(pressure_error(keys, keys + Keys{"Mesh/Upper corner = 3, 3",
                                                  fmt::format("Mesh/Cells = {0}, {0}", cells)})
                     .largest /
                 dip_of(0.05));
}

TEST(Vortices, LongRunOfADiagonalFlow)
{
  EXPECT_LT(diagonal_error(gas, {}), 1e-2);
  // Finite elements have no PML for this flow.
  EXPECT_LT(diagonal_error(elements, {"Mesh/Cells = 12, 12", "Discretization/Time step = 0.125"}),
            2e-2);
}

/// A ring of radius 0.4 around the x axis, with a core of 0.15. Walls mirror a quarter of it.
Keys ring(const std::string &stream)
{
  const std::string f = "0.06*exp(-(x^2 + (sqrt(y^2 + z^2) - 0.4)^2)/0.045)";
  return boundary("mirrors", {"Faces = ymin, zmin", "Condition = wall"}) +
         far_field({"Faces = rest"}) +
         Keys{"Dimension = 3",
              "Equations = compressible",
              "Discretization/Degree = 4",
              "Mesh/Lower corner = -1, 0, 0",
              "Mesh/Cells = 8, 4, 4",
              "Medium/Mean flow = " + stream + ", 0, 0",
              fmt::format("Initial state/Velocity = {0} + {1}*(2 - (y^2 + z^2 - 0.4*sqrt(y^2 + "
                          "z^2))/0.0225); {1}*x*y/0.0225; {1}*x*z/0.0225",
                          stream, f)};
}

TEST(Vortices, LongRunOfARingLeaves)
{
  const Keys keys = ring("0.3") + Keys{"End time = 15", "Output/Probe interval = 0.25"};
  const PressureError error = pressure_error(keys, continued_to(keys, 3), 1);
  EXPECT_LT(printed(error.largest / error.signal), 1e-2);
}

TEST(Vortices, AutoFindsThemAndTheSidesThatTheyReach)
{
  const auto radius = [](const Simulation &simulation)
  { return *simulation.settings.boundaries.back().vortex_radius; };
  const Simulation carried(vortex(gas, 0.2, 0.05));
  EXPECT_NEAR(radius(carried), 0.2, 0.01);
  for (int side = 0; side < 4; ++side)
    EXPECT_EQ(side_of(carried, side).buffer > 0, side == 1);
  EXPECT_EQ(carried.warnings.texts().size(), 0);

  // A pair in a medium at rest moves by itself, here towards ymax.
  const auto swirl = [](double x) { return fmt::format("exp(-((x - {})^2 + y^2)/0.02)", x); };
  const Simulation pair(
      {"Equations = compressible",
       fmt::format("Initial state/Velocity = -y*({0} - {1}); (x + 0.07)*{0} - (x - 0.07)*{1}",
                   swirl(-0.07), swirl(0.07))});
  for (int side = 0; side < 4; ++side)
    EXPECT_EQ(side_of(pair, side).buffer > 0, side == 3);

  EXPECT_NEAR(radius(Simulation(ring("0.3"))), 0.15, 0.05);
  EXPECT_NEAR(radius(Simulation(shipped_case("aeolian-tone-compressible.prm"), {})), 1, 0.02);
  EXPECT_NEAR(radius(Simulation(flow_at(gas, 0.2) +
                                Keys{"Source/Force = 0; sin(t)*exp(-(x^2 + y^2)/0.02)"})),
              0.2, 0.03);
  EXPECT_NEAR(radius(Simulation(flow_at(gas, 0.2) +
                                Keys{"Initial state/Velocity = 0.2 + 0.05*tanh(y/0.1); 0"})),
              0.3, 0.05);
  // Sound and potential flow hold no vortex.
  for (const std::string velocity :
       {"0.2 + 0.01*x*exp(-9*x^2 - 9*y^2); 0.01*y*exp(-9*x^2 - 9*y^2)", "0.2 + 0.01*x; -0.01*y"})
    EXPECT_EQ(radius(Simulation(flow_at(gas, 0.2) + Keys{"Initial state/Velocity = " + velocity})),
              0)
        << velocity;
}

TEST(Vortices, ABufferStretchesCellsThatAreFinerThanItNeeds)
{
  const Keys keys = flow_at(gas, 0.2) + Keys{"Mesh/Cells = 10, 10", "Mesh/Refinements = 2"} +
                    far_field({"Vortex radius = 0.4", "Design frequencies = 0.2, 1"});
  const Simulation simulation(keys);
  const SideFacts &outflow = side_of(simulation, 1);
  EXPECT_GT(outflow.buffer + outflow.width / 2, 12 * 0.4);
  EXPECT_LT(outflow.buffer_cells, outflow.buffer / outflow.cell_size / 3);
  double end = 0;
  simulation.solver->visit_cells([&](const CellFields &cell)
                                 { end = larger(end, cell.points.back()[0]); });
  EXPECT_NEAR(end, 1 + outflow.buffer + outflow.width, 1e-12);

  const Simulation again(
      write_scratch_file("resolved.prm", parameter_file_text(simulation.settings)), {});
  EXPECT_EQ(again.solver->facts().layers, simulation.solver->facts().layers);
}

TEST(Vortices, ABufferThatCannotBeIsRefused)
{
  const Keys keys = vortex(gas, 0.2, 0.05);
  const Keys inside = keys + far_field({"Placement = inside", "Width = 0.25"});
  EXPECT_THAT(warnings(inside), HasSubstr("has no buffer"));
  EXPECT_THAT(warnings(inside + far_field({"Vortex radius = none"})),
              ::testing::Not(HasSubstr("buffer")));
  EXPECT_THAT(refusal(inside + far_field({"Vortex radius = 0.2"})), HasSubstr("no room"));
  EXPECT_THAT(refusal(keys + far_field({"Vortex radius = none", "Buffer width = 1"})),
              HasSubstr("turns off"));
  EXPECT_THAT(refusal(keys + far_field({"Buffer width = 1", "Buffer cells = 0"})),
              HasSubstr("needs a cell"));
  EXPECT_THAT(refusal(keys + far_field({"Vortex radius = 1e6"})), HasSubstr("Check the unit"));
  EXPECT_THAT(warnings(far_field({"Vortex radius = 1"})), HasSubstr("is ignored unless Equations"));
}
} // namespace
} // namespace anechoic::testing
