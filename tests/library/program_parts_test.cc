// The parts of the library that the program's set-up is made of, without the program.

#include <anechoic/absorbers/tuning.h>
#include <anechoic/absorbers/unsplit_pml.h>
#include <anechoic/design/layer_search.h>
#include <anechoic/equations/flow_systems.h>
#include <anechoic/grid/stack_cells.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

namespace anechoic::testing
{
namespace
{
TEST(StackCells, ContinuesTheFacesBesideTheStack)
{
  // Two squares side by side, with the vertices 0 1 2 below and 3 4 5 above, get cells on top.
  const std::array left{0, 1, 3, 4};
  const std::array right{1, 2, 4, 5};
  const std::vector<BoundaryFace<2>> boundary{{left, 0, false},  {left, 2, false},
                                              {left, 3, true},   {right, 1, false},
                                              {right, 2, false}, {right, 3, true}};
  int n_vertices = 6;
  const std::vector<StackedCell<2>> cells = stack_cells(boundary, 2, n_vertices);
  ASSERT_EQ(cells.size(), 4);
  EXPECT_EQ(n_vertices, 12);
  EXPECT_EQ(cells[0].vertices, (std::array{3, 4, 6, 8}));
  EXPECT_EQ(cells[3].vertices, (std::array{8, 10, 9, 11}));
  using Faces = std::array<std::optional<std::size_t>, 4>;
  EXPECT_EQ(cells[0].continues, (Faces{0, {}, {}, {}}));
  EXPECT_EQ(cells[3].continues, (Faces{std::nullopt, 3, {}, 5}));

  // Two squares that share only the vertex 3.
  std::vector<BoundaryFace<2>> pinched;
  pinched.reserve(8);
  for (int face = 0; face < 8; ++face)
    pinched.push_back(
        {face < 4 ? std::array{0, 1, 2, 3} : std::array{3, 4, 5, 6}, face % 4, face == 3});
  EXPECT_THROW(stack_cells(pinched, 1, n_vertices), PinchedBoundary);
}

TEST(StretchingSum, GivesEachLayerItsDirectionAndRefusesObliqueOnes)
{
  const SmallVector<3> first = normalized(SmallVector<3>{{1, 2, -2}});
  const SmallVector<3> second = normalized(SmallVector<3>{{2, 1, 2}});
  StretchingSum<3> sum;
  ASSERT_TRUE(sum.add(first, 5, 0) && sum.add(second, 7, 0));
  EXPECT_NEAR(dot(sum.value().frame[0], first), 1, 1e-14);
  EXPECT_NEAR(dot(sum.value().frame[1], second), 1, 1e-14);
  EXPECT_EQ(sum.value().sigma.entries, (std::array<double, 3>{5, 7, 0}));
  EXPECT_FALSE(sum.add(unit_vector<3>(0), 1, 0));
}

TEST(EchoModel, DesignsTheLayerThatTheoryNeedsBeforeAWall)
{
  Outlet outlet;
  outlet.system = [](const Fluid<2> &fluid) { return acoustic_system(fluid); };
  outlet.wave_speed = outlet.slowest_speed = 340;
  outlet.resolution = {SpaceScheme::collocation, 6, 0.25};
  ArrivingWaves waves{{}, {}, 2000, {{100, 300}}, M_PI / 3};
  OutletPredictor predictor;
  EchoModel model(predictor, outlet, {}, waves, 1e-5);

  LayerWishes wishes;
  wishes.kind.model = LayerModel::pml;
  wishes.kind.condition.form = ConditionForm::wall;
  wishes.target = 1e-5;
  wishes.strength_by_rule = strength_for_reflection(wishes.target);
  wishes.cell_size = 0.25;
  wishes.degree = 6;
  const Absorber layer = design_layer(model, wishes);
  // A continuous PML returns exp(-2 strength cos(angle)).
  EXPECT_LT(std::exp(-layer.strength), 1e-5);
  EXPECT_GT(std::exp(-layer.strength), 2e-6);
  EXPECT_LE(model.predict(layer).size, 1e-5);

  outlet.system = nullptr;
  EXPECT_THROW(predictor.reflections(outlet, {{100, 0}}), std::invalid_argument);
  EXPECT_THROW(design_layer(model, {}), std::invalid_argument);
}
} // namespace
} // namespace anechoic::testing
