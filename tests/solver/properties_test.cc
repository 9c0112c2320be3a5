// What must hold for any input, tried on seeded random ones.

#include "simulation.h"

#include "input/parameter_writer.h"

#include <anechoic/absorbers/system_terms.h>
#include <anechoic/equations/flow_systems.h>

#include <deal.II/lac/vector.h>

#include <gtest/gtest.h>

#include <fmt/format.h>

#include <random>

namespace anechoic::testing
{
namespace
{
using Matrix = dealii::FullMatrix<double>;

class Property : public ::testing::TestWithParam<int>
{
protected:
  double between(double least, double most)
  {
    return std::uniform_real_distribution(least, most)(random);
  }
  std::string one_of(const Keys &choices) { return choices[random() % choices.size()]; }

  dealii::Tensor<1, 3> direction()
  {
    const dealii::Tensor<1, 3> vector({between(-1, 1), between(-1, 1), between(-1, 1)});
    return vector / vector.norm();
  }

  std::mt19937 random{static_cast<unsigned int>(GetParam())};
};

Matrix product(const Matrix &left, const Matrix &right)
{
  Matrix result(left.m(), right.n());
  left.mmult(result, right);
  return result;
}

TEST_P(Property, ProjectorsSplitTheJacobianAndEveryTermDissipates)
{
  for (int trial = 0; trial < 50; ++trial)
  {
    const double c = std::pow(10, between(-2, 3));
    const double rho = std::pow(10, between(-2, 3));
    const dealii::Tensor<1, 3> normal = direction();
    const HyperbolicSystem<3> system =
        acoustic_system(Fluid<3>{c, rho, between(0, 1.8) * c * direction()});
    // In these units each component holds a like share of the energy.
    dealii::Vector<double> q(4);
    for (int i = 0; i < 4; ++i)
      q[i] = between(-1, 1) * (i == 3 ? rho * c : 1);
    const double energy = system.mass().matrix_norm_square(q);
    const auto size_of = [&](const Matrix &matrix)
    {
      dealii::Vector<double> image(4);
      matrix.vmult(image, q);
      return std::sqrt(system.mass().matrix_norm_square(image) / energy);
    };

    Matrix sum{dealii::IdentityMatrix(4)};
    double flux = system.jacobian(normal).matrix_norm_square(q);
    for (const auto &mode : system.modes(normal))
    {
      sum.add(-1, mode.projector);
      flux -= mode.speed * product(system.mass(), mode.projector).matrix_norm_square(q);
      for (const auto &other : system.modes(normal))
      {
        Matrix excess = product(mode.projector, other.projector);
        excess.add(other.speed == mode.speed ? -1 : 0, mode.projector);
        EXPECT_LT(size_of(excess), 1e-10);
      }
    }
    EXPECT_LT(size_of(sum), 1e-10);
    EXPECT_NEAR(flux / (c * energy), 0, 1e-10);

    for (const LayerModel model : {LayerModel::incoming, LayerModel::alhc, LayerModel::al2})
      EXPECT_GT(simple_layer_matrix(system, normal, model).matrix_norm_square(q), -1e-12 * energy);
    const Matrix condition =
        condition_matrix(system, normal, {ConditionForm::characteristic, between(0.5, 4)});
    EXPECT_GT(condition.matrix_norm_square(q) + system.jacobian(normal).matrix_norm_square(q) / 2,
              -1e-12 * c * energy);
  }
}

TEST_P(Property, TheResolvedCaseRepeatsItsRun)
{
  const double c = std::pow(10, between(-1, 3));
  const double size = std::pow(10, between(-2, 2));
  const Keys keys =
      Keys{"Output/Directory = results",
           "Medium/Sound speed = " + text(c),
           "Medium/Density = " + text(between(0.5, 1000)),
           fmt::format("Medium/Mean flow = {}, 0", std::max(between(-0.5, 0.6), 0.) * c),
           fmt::format("Mesh/Lower corner = {}, 0", -size),
           fmt::format("Mesh/Upper corner = {}, {}", size, between(0.7, 2) * size),
           "Mesh/Cells = " + one_of({"4, 3", "5, 2", "3, 3"}),
           "Mesh/Refinements = " + one_of({"0", "1"}),
           "End time = " + text(between(0.5, 1.5) * size / c),
           "Discretization/Degree = " + one_of({"2", "3", "4"}),
           "Discretization/Method = " + one_of({"auto", "auto", "finite element"}),
           fmt::format("Initial state/Pressure = exp(-9*(x^2 + y^2)/{})", size * size),
           fmt::format("Output/Probes = {}, {}", 0.9 * size, 0.3 * size)} +
      boundary("floor #1", {"Faces = ymin", "Condition = " + one_of({"wall", "prescribed"})}) +
      far_field({"Layer = " + one_of({"auto", "auto", "al2", "alhc"}),
                 "Target reflection = " + text(std::pow(10, between(-3, -0.5))),
                 "Profile = " + one_of({"linear", "quadratic", "cubic"})});
  Simulation first(keys);
  const std::string resolved = parameter_file_text(first.settings);
  Simulation second(write_scratch_file("resolved.prm", resolved), {});
  EXPECT_EQ(parameter_file_text(second.settings), resolved);
  first.run();
  second.run();
  EXPECT_GT(first.solver->energy(), 0);
  EXPECT_EQ(first.solver->probe_values(), second.solver->probe_values()) << resolved;
}

INSTANTIATE_TEST_SUITE_P(Seeds, Property, ::testing::Range(0, 8),
                         ::testing::PrintToStringParamName());
} // namespace
} // namespace anechoic::testing
