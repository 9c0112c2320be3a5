#include "assertions.h"
#include "gmsh_meshes.h"
#include "simulation.h"

#include <gmock/gmock.h>

#include <iostream>

namespace anechoic::testing
{
namespace
{
double largest_error(const Keys &keys)
{
  const double error = compare(keys).largest_errors[0];
  std::cout << error << '\n';
  return error;
}

TEST(Compare, FindsTheErrorThatTheExactPulseShows)
{
  const Keys no_layer = far_field({"Layer = none"});
  const Keys inside =
      far_field({"Layer = al2", "Strength = 2", "Placement = inside", "Width = 0.5"}) +
      Keys{"Mesh/Lower corner = -1.5, -1.5", "Mesh/Upper corner = 1.5, 1.5", "Mesh/Cells = 12, 12"};
  // The upper bounds come from an independent prototype of the same scheme, which is not part of
  // this project.
  for (const auto &[keys, bound] :
       {std::pair{no_layer, 8.17e-2},
        {inside, 4.92e-2},
        {far_field({"Width = 0.5", "Strength = 2", "Frequency shift = 0"}), 4.01e-4},
        {far_field({"Layer = alhc", "Width = 0.5", "Strength = 3", "Condition = wall"}), 6.43e-2}})
  {
    const double error = expect_at_most(largest_error(pulse_benchmark() + keys), bound, 0.03);
    EXPECT_NEAR(error / pulse_error(keys), 1, 0.03) << keys.back();
  }
  // The echo of the condition is the same with any method.
  const double echo = pulse_error(no_layer);
  for (const Keys &method :
       {Keys{"Discretization/Method = finite difference", "Mesh/Refinements = 2"},
        mirrored(2) + finite_elements(4, 0.025)})
  {
    const double error =
        largest_error(pulse_benchmark() + no_layer + method + Keys{"End time = 3"});
    EXPECT_NEAR(expect_at_most(error, 8.17e-2, 0.03) / echo, 1, 0.03) << method.back();
  }
}

TEST(Compare, WidensCurvedMeshesFlowsAndFacesThatLetAWaveIn)
{
  const Keys round = pulse_benchmark() + Keys{gmsh_mesh(2, disc + second_order),
                                              "Discretization/Degree = 4", "End time = 3"};
  EXPECT_LT(largest_error(round), 0.01 * largest_error(round + far_field({"Layer = none"})));

  const Keys tone = Keys{"Dimension = 1", "End time = 4", "Medium/Mean flow = 0.2"} +
                    boundary("in", {"Faces = xmin", "Layer = none",
                                    "Incoming pressure = sin(3*t)*(1 - exp(-t^3))"}) +
                    far_field({"Faces = rest"});
  EXPECT_LT(largest_error(tone), 1e-4);
  EXPECT_LT(largest_error(tone + finite_elements(5, 0.01)), 1e-3);

  const Keys flow =
      pulse_benchmark() + finite_elements(2, 0.1) +
      Keys{"Equations = low mach", "Medium/Mean flow = 0.2, 0", "Medium/Viscosity = 0.01",
           "Initial state/Pressure = 0.01*2^(-8*(x^2 + y^2))", "End time = 2.5"};
  EXPECT_LT(largest_error(flow), 0.1 * largest_error(flow + far_field({"Layer = none"})));
  EXPECT_LT(largest_error({"Equations = advection", "Medium/Mean flow = 1, 0.5",
                           "Mesh/Cells = 64, 64", "Initial state/Pressure = 2^(-16*(x^2 + y^2))"}),
            1e-2);
}

TEST(Compare, RefusesWhatItCannotWiden)
{
  const auto refusal_of = [](const Keys &keys) { return refusal([&] { compare(keys); }); };
  EXPECT_THAT(refusal_of(far_field({"Condition = wall"})), ::testing::HasSubstr("no face is open"));
  EXPECT_THAT(
      refusal_of(far_field({"Layer = none"}) +
                 Keys{gmsh_mesh(2, "Disk(1) = {0, 0, 0, 2}; Disk(2) = {2, 0, 0, 1};"
                                   "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}")}),
      ::testing::HasSubstr("cannot widen"));
}
} // namespace
} // namespace anechoic::testing
