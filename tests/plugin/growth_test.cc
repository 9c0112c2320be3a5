#include "regions.h"

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>

#include <map>

namespace anechoic::testing
{
namespace
{
using namespace dealii;
using ::testing::HasSubstr;

struct Measures
{
  std::map<types::material_id, double> region;
  std::map<types::material_id, double> layer;
  std::map<types::boundary_id, double> boundary;
};

/// Of the locally owned cells.
template <int dim>
Measures measures_of(Triangulation<dim> &mesh, const Layers<dim> &layers = {})
{
  const auto mapping = make_mapping(mesh, 5);
  const ReferenceCell kind = mesh.get_reference_cells()[0];
  const FE_Nothing<dim> nothing(kind);
  const unsigned int n = kind.is_hyper_cube() ? 6 : 2;
  FEValues<dim> in_cell(*mapping, nothing, kind.get_gauss_type_quadrature<dim>(n),
                        update_JxW_values);
  FEFaceValues<dim> on_face(*mapping, nothing,
                            kind.face_reference_cell(0).get_gauss_type_quadrature<dim - 1>(n),
                            update_JxW_values);
  Measures sums;
  for (const auto &cell : mesh.active_cell_iterators())
  {
    if (!cell->is_locally_owned())
      continue;
    in_cell.reinit(cell);
    for (const double weight : in_cell.get_JxW_values())
    {
      EXPECT_GT(weight, 0);
      (layers.contains(cell) ? sums.layer : sums.region)[cell->material_id()] += weight;
    }
    for (const unsigned int f : cell->face_indices())
      if (cell->at_boundary(f))
      {
        on_face.reinit(cell, f);
        for (const double weight : on_face.get_JxW_values())
          sums.boundary[cell->face(f)->boundary_id()] += weight;
      }
  }
  return sums;
}

/// The centre, size and material of each cell outside the layers, in a fixed order.
template <int dim>
std::multiset<std::array<long, dim + 2>> region_cells(const Triangulation<dim> &mesh,
                                                      const Layers<dim> &layers = {})
{
  std::multiset<std::array<long, dim + 2>> cells;
  for (const auto &cell : mesh.active_cell_iterators())
    if (!layers.contains(cell))
    {
      std::array<long, dim + 2> key{std::lround(1e6 * M_E * cell->diameter()), cell->material_id()};
      for (int d = 0; d < dim; ++d)
        key[2 + d] = std::lround(1e6 * M_E * cell->center()[d]);
      cells.insert(key);
    }
  return cells;
}

/// The displacement must be continuous, and the gradients must be those of their fields.
template <int dim>
void expect_consistent(const Triangulation<dim> &mesh, const Layers<dim> &layers)
{
  int n_layer_cells = 0;
  for (const auto &cell : mesh.active_cell_iterators())
  {
    if (!layers.contains(cell))
      continue;
    ++n_layer_cells;
    const Point<dim> x = cell->center(mesh.all_reference_cells_are_hyper_cube());
    const LayerPoint<dim> point = layers.at(cell, x);
    ASSERT_GT(point.depth, 0) << x;
    for (int d = 0; d < dim; ++d)
    {
      const auto ahead = layers.at(cell, x + 1e-6 * Point<dim>::unit_vector(d));
      const auto behind = layers.at(cell, x + -1e-6 * Point<dim>::unit_vector(d));
      ASSERT_LT(((ahead.stretch.displacement - behind.stretch.displacement) / 2e-6 -
                 transpose(point.stretch.gradient)[d])
                    .norm(),
                1e-4)
          << x;
      ASSERT_NEAR((ahead.fade - behind.fade) / 2e-6, point.fade_gradient[d], 1e-4) << x;
    }
    for (const unsigned int f : cell->face_indices())
      if (const Point<dim> y =
              cell->face(f)->center(dim == 2 || mesh.all_reference_cells_are_hyper_cube());
          !cell->at_boundary(f))
      {
        ASSERT_LT((layers.at(cell, y).stretch.displacement -
                   layers.at(cell->neighbor(f), y).stretch.displacement)
                      .norm(),
                  1e-4)
            << y;
      }
  }
  EXPECT_GT(n_layer_cells, 0);
}

/// Grows a layer of depth 1/2, and checks its volume and the area of its back.
template <int dim>
Layers<dim> expect_growth(Triangulation<dim> &mesh, double volume, double back,
                          double tolerance = 1e-10)
{
  const auto before = region_cells(mesh);
  Layers<dim> layers = grow_layers(mesh, {0}, plain_pml(0.5, 2, 4));
  EXPECT_EQ(region_cells(mesh, layers), before);
  expect_consistent(mesh, layers);
  Measures sums = measures_of(mesh, layers);
  EXPECT_NEAR(sums.layer[0], volume, tolerance * volume);
  EXPECT_NEAR(sums.boundary[0], back, tolerance * back);
  return layers;
}

TEST(Growth, FillsTheSidesAndCornersOfABox)
{
  EXPECT_TRUE(expect_growth(*make_region<2>(Outline::box, 2), 9 - 4, 12).follow_axes());
  EXPECT_TRUE(expect_growth(*make_region<3>(Outline::box, 1), 27 - 8, 54).follow_axes());
  EXPECT_TRUE(expect_growth(*make_region<2>(Outline::simplex_box, 1), 9 - 4, 12).follow_axes());
  EXPECT_TRUE(expect_growth(*make_region<3>(Outline::simplex_box, 0), 27 - 8, 54).follow_axes());
}

TEST(Growth, FollowsCurvedBoundaries)
{
  EXPECT_FALSE(
      expect_growth(*make_region<2>(Outline::ball, 3), 1.25 * M_PI, 3 * M_PI, 1e-6).follow_axes());
  expect_growth(*make_region<3>(Outline::ball, 2), 4 * M_PI / 3 * 2.375, 9 * M_PI, 1e-4);
  expect_growth(*make_region<2>(Outline::simplex_disc, 3), 1.25 * M_PI, 3 * M_PI, 5e-3);
  Triangulation<2> coarse;
  GridGenerator::hyper_ball(coarse);
  expect_growth(coarse, 1.25 * M_PI, 3 * M_PI, 1e-4);
  Triangulation<3> can;
  GridGenerator::cylinder(can);
  can.set_all_manifold_ids_on_boundary(1, numbers::flat_manifold_id);
  for (const auto &face : can.active_face_iterators())
    if (face->at_boundary() && face->boundary_id() == 0)
      face->set_all_manifold_ids(0);
    else if (face->at_boundary())
      face->set_boundary_id(0);
  can.refine_global(1);
  expect_growth(can, M_PI * (2.25 * 3 - 2), 2 * M_PI * (2.25 + 4.5), 1e-5);
}

TEST(Growth, ContinuesTheOnlyManifoldOfTriangles)
{
  Triangulation<2> quadrilaterals, ring;
  GridGenerator::hyper_shell(quadrilaterals, Point<2>(), 0.5, 1, 8);
  GridGenerator::convert_hypercube_to_simplex_mesh(quadrilaterals, ring);
  ring.set_manifold(0, SphericalManifold<2>());
  for (const auto &cell : ring.active_cell_iterators())
  {
    cell->set_manifold_id(0);
    for (const auto &face : cell->face_iterators())
    {
      face->set_manifold_id(0);
      if (face->at_boundary())
        face->set_boundary_id(face->center().norm() < 0.7 ? 1 : 0);
    }
  }
  ring.refine_global(2);
  expect_growth(ring, 1.25 * M_PI, 3 * M_PI, 5e-3);
  EXPECT_THAT(ring.get_manifold_ids(), ::testing::ElementsAre(0));
}

TEST(Growth, FillsTheCornersOfPolygons)
{
  const double root = std::sqrt(3.);
  expect_growth(*make_region<2>(Outline::hexagon, 2), 2 * root + 0.75 * root, 4 * root + 6);
  expect_growth(*make_region<2>(Outline::triangle, 1), 3 * root + 0.375 * root, 6 * root + 3);
  // Mitres on a polygon with many sides come near Steiner's formula for a smooth curve.
  const auto ellipse = make_region<2>(Outline::ellipse, 4);
  const double perimeter = measures_of(*ellipse).boundary[0];
  expect_growth(*ellipse, perimeter / 2 + M_PI / 4, perimeter + M_PI, 1e-3);
}

TEST(Growth, RunsAlongWallsAndContinuesTheirIds)
{
  const auto ball = make_region<3>(Outline::part_of_ball, 2);
  expect_growth(*ball, M_PI / 6 * 2.375, 9 * M_PI / 8, 1e-4);
  for (const types::boundary_id wall : {1, 2, 3})
    EXPECT_NEAR(measures_of(*ball).boundary[wall], 2.25 * M_PI / 4, 1e-4);

  Triangulation<2> slanted;
  GridGenerator::parallelogram(slanted, {Point<2>(2, 0.5), Point<2>(0, 1)}, true);
  slanted.refine_global(2);
  const Layers<2> layers = grow_layers(slanted, {1}, plain_pml(0.5, 4, 4));
  Measures sums = measures_of(slanted, layers);
  EXPECT_NEAR(sums.layer[0], 0.5, 1e-12);
  EXPECT_NEAR(sums.boundary[2], 1.25 * std::sqrt(4.25), 1e-12);
  EXPECT_NEAR(sums.boundary[0], 1, 1e-12);
  EXPECT_LT(layers.at(Point<2>(2.2, 1.05)).entrance.distance(Point<2>(2, 1)), 1e-12);
}

TEST(Growth, KeepsLevelsAndGivesTheCellsAskedFor)
{
  for (const auto &[cells, levels] : {std::pair{8U, 4U}, {12U, 3U}, {5U, 1U}})
  {
    const auto mesh = make_region<2>(Outline::box, 3);
    grow_layers(*mesh, {0}, plain_pml(0.5, cells, 4));
    EXPECT_EQ(mesh->n_active_cells(), (16 + 2 * cells) * (16 + 2 * cells));
    EXPECT_EQ(mesh->n_levels(), levels);
  }
}

TEST(Growth, KeepsWhatWasChangedAfterRefining)
{
  const auto mesh = make_region<2>(Outline::box, 2);
  for (int pass = 0; pass < 2; ++pass)
  {
    for (const auto &cell : mesh->active_cell_iterators())
      if (cell->center().distance(Point<2>(0.8, 0.3)) < 0.4)
        cell->set_refine_flag();
    mesh->execute_coarsening_and_refinement();
  }
  GridTools::transform(
      [](const Point<2> &x) { return Point<2>(std::sin(x[0]) / std::sin(1.), x[1]); }, *mesh);
  for (const auto &cell : mesh->active_cell_iterators())
  {
    cell->set_material_id(cell->center()[1] < -0.25 ? 7 : 0);
    if (cell->at_boundary(2))
      cell->face(2)->set_boundary_id(5);
  }
  const auto before = region_cells(*mesh);
  const Layers<2> layers = grow_layers(*mesh, {0}, plain_pml(0.5, 2, 4));
  EXPECT_EQ(region_cells(*mesh, layers), before);
  Measures sums = measures_of(*mesh, layers);
  EXPECT_NEAR(sums.layer[7], 0.75, 1e-12);
  EXPECT_NEAR(sums.boundary[5], 3, 1e-12);
}

TEST(Growth, KeepsATransfiniteManifoldForLaterRefinement)
{
  Triangulation<2> plain;
  Triangulation<2> grown;
  for (Triangulation<2> *const mesh : {&plain, &grown})
  {
    GridGenerator::channel_with_cylinder(*mesh, 0.03, 2, 2, true);
    mesh->refine_global(1);
  }
  const Layers<2> layers = grow_layers(grown, {1}, plain_pml(0.3, 3, 4));
  plain.refine_global(1);
  grown.refine_global(1);
  EXPECT_EQ(region_cells(grown, layers), region_cells(plain));
  EXPECT_NEAR(measures_of(grown).boundary[2], 0.1 * M_PI, 1e-9);
}

TEST(Growth, GivesEachSideItsOwnLayer)
{
  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_cube(mesh, 4, -1, 1, true);
  Absorber longer = plain_pml(0.5, 2, 4);
  longer.buffer = 1;
  const Layers<2> layers = grow_layers(mesh, {{1, longer}, {3, plain_pml(0.25, 3, 2)}});
  EXPECT_EQ(mesh.n_active_cells(), 10 * 7);
  EXPECT_EQ(layers.at(Point<2>(1.9, 0)).rate, 0);
  EXPECT_NEAR(layers.at(Point<2>(1.625, 0)).fade, 49. / 64, 1e-12);
  const Tensor<1, 2> far = layers.at(Point<2>(2.5, 1.25)).stretch.displacement;
  EXPECT_NEAR(far[0], 4, 1e-10);
  EXPECT_NEAR(far[1], 2, 1e-10);
}

TEST(Growth, DescribesALayerThatIsMeshedAlready)
{
  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_cube(mesh, 4, -2, 2);
  mesh.refine_global(1);
  for (const auto &cell : mesh.active_cell_iterators())
    cell->set_material_id(std::max(std::abs(cell->center()[0]), std::abs(cell->center()[1])) > 1);
  const Layers<2> described = describe_layers(mesh, {1}, plain_pml(0.25, 1, 4));
  const Layers<2> box = Layers<2>::around_box({-1, -1}, {1, 1}, plain_pml(0.25, 1, 4));
  for (const auto &cell : mesh.active_cell_iterators())
  {
    EXPECT_EQ(described.contains(cell), cell->material_id() == 1);
    EXPECT_LT(
        (described.at(cell->center()).stretch.gradient - box.at(cell->center()).stretch.gradient)
            .norm(),
        1e-9);
  }
  EXPECT_THAT(complaint_of([&] { describe_layers(mesh, {1}, plain_pml(1.5, 1, 4)); }),
              HasSubstr("the mesh ends 1 behind its entrance"));

  const Layers<3> grown = grow_layers(*make_region<3>(Outline::ball, 2), {0}, plain_pml(0.5, 2, 4));
  const Point<3> x(0.9, -0.7, 0.5);
  EXPECT_LT((grown.at(x).stretch.gradient -
             Layers<3>::around_sphere({}, 1, plain_pml(0.5, 2, 4)).at(x).stretch.gradient)
                .norm(),
            2e-3);
}

TEST(Growth, LengthensALine)
{
  Triangulation<1> mesh;
  GridGenerator::hyper_cube(mesh, 2, 3, true);
  mesh.refine_global(2);
  mesh.last_active()->set_material_id(5);
  const Layers<1> layers = grow_layers(mesh, {{0, plain_pml(0.5, 2, 3)}, {1, plain_pml(1, 5, 3)}});
  layers.require_meshed(mesh);
  EXPECT_EQ(mesh.n_active_cells(), 11);
  std::map<types::boundary_id, double> ends;
  for (const auto &cell : mesh.active_cell_iterators())
  {
    EXPECT_EQ(layers.contains(cell), std::abs(cell->center()[0] - 2.5) > 0.5);
    EXPECT_EQ(cell->material_id(), cell->center()[0] > 2.75 ? 5 : 0);
    for (const unsigned int end : {0, 1})
      if (cell->at_boundary(end))
        ends[cell->face(end)->boundary_id()] = cell->vertex(end)[0];
  }
  EXPECT_THAT(ends, ::testing::ElementsAre(std::pair(0, 1.5), std::pair(1, 4)));
}

TEST(Growth, FansOutBetweenWideningWallsAndLeavesNarrowingOnes)
{
  const CaughtWarnings warnings;
  const auto mesh = make_region<2>(Outline::nozzle, 4);
  const Layers<2> layers = grow_layers(*mesh, {0}, plain_pml(1, 16, 4));
  EXPECT_THAT(warnings.text, HasSubstr("narrows towards the open boundary by 16.7 degrees"));
  EXPECT_NEAR(measures_of(*mesh, layers).layer[0], 3.5 + 2, 1e-8);
  expect_consistent(*mesh, layers);
  // The walls meet at x = 13/3.
  EXPECT_NEAR(layers.at(Point<2>(-2, 0.95)).entrance[1], 0.8, 1e-7);
  EXPECT_NEAR(layers.at(Point<2>(2, 0.95)).entrance[1], 0.95, 1e-7);

  Triangulation<3> horn;
  GridGenerator::subdivided_hyper_cube(horn, 4, -1, 1, true);
  GridTools::transform(
      [](const Point<3> &x) { return Point<3>(x[0], x[1] * (2 + x[0]), x[2] * (4 + x[0])); }, horn);
  const Layers<3> behind = grow_layers(horn, {1}, plain_pml(1, 4, 4));
  expect_consistent(horn, behind);
  EXPECT_LT(behind.at(Point<3>(2, 1, 3)).entrance.distance(Point<3>(1, 0.75, 2.5)), 1e-7);
}

TEST(Growth, FindsTheCellSizeAcrossTheBoundary)
{
  Triangulation<2> mesh;
  const std::vector<std::vector<double>> sizes{{0.1, 0.9}, {0.5, 0.5}};
  GridGenerator::subdivided_hyper_rectangle(mesh, sizes, Point<2>(0, 0), Point<2>(1, 1), true);
  EXPECT_NEAR(boundary_cell_size(mesh, {0}), 0.1, 1e-12);
  EXPECT_NEAR(boundary_cell_size(mesh, {0, 2}), 0.5, 1e-12);
  EXPECT_THAT(complaint_of([&] { boundary_cell_size(mesh, {7}); }), HasSubstr("0, 1, 2, 3"));
}

TEST(Growth, RefusesWhatItCannotGrowAndLeavesTheMesh)
{
  const auto complaint = [](Triangulation<2> &mesh, types::boundary_id id, const Absorber &layer)
  {
    const auto before = region_cells(mesh);
    std::string message = complaint_of([&] { grow_layers(mesh, {id}, layer); });
    EXPECT_EQ(region_cells(mesh), before);
    return message;
  };
  const Absorber layer = plain_pml(0.2, 2, 4);
  Triangulation<2> ring;
  GridGenerator::hyper_shell(ring, {}, 1, 2, 64, true);
  EXPECT_THAT(complaint(ring, 0, layer), HasSubstr("not convex"));
  EXPECT_THAT(complaint(ring, 4, layer), HasSubstr("The mesh has these: 0, 1"));
  EXPECT_THAT(complaint(ring, 1, Absorber()), HasSubstr("LayerModel::none"));
  EXPECT_THAT(complaint(ring, 1, plain_pml(-1, 2, 4)), HasSubstr("width -1"));
  Triangulation<2> corner;
  GridGenerator::hyper_L(corner);
  EXPECT_THAT(complaint(corner, 0, layer), HasSubstr("not convex"));

  Triangulation<2> block;
  GridGenerator::subdivided_hyper_cube(block, 3, 0, 3);
  Triangulation<2> fork;
  GridGenerator::create_triangulation_with_removed_cells(
      block, {std::next(block.begin_active(), 4), std::next(block.begin_active(), 7)}, fork);
  for (const auto &face : fork.active_face_iterators())
    if (face->center().distance(Point<2>(1, 2.5)) < 1e-9)
      face->set_boundary_id(1);
  EXPECT_THAT(complaint(fork, 1, plain_pml(1.8, 2, 4)), HasSubstr("a cell of the region"));
}

TEST(OnAllRanks, GrowthGivesTheSerialMesh)
{
  const auto grown_measures = [](Triangulation<2> &mesh, bool relabels, MPI_Comm communicator)
  {
    GridGenerator::hyper_ball_balanced(mesh);
    mesh.refine_global(2);
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->center().distance(Point<2>(0.2, 0.1)) < 0.3)
        cell->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
    for (const auto &cell : mesh.active_cell_iterators())
      cell->set_material_id(relabels && cell->center()[1] < 0 ? 3 : 0);
    const Layers<2> layers = grow_layers(mesh, {0}, plain_pml(0.5, 4, 4));
    Measures sums = measures_of(mesh, layers);
    return std::array{1. * mesh.n_global_active_cells(),
                      Utilities::MPI::sum(sums.region[3], communicator),
                      Utilities::MPI::sum(sums.layer[3], communicator),
                      Utilities::MPI::sum(sums.boundary[0], communicator)};
  };
  for (const bool relabels : {false, true})
  {
    Triangulation<2> serial(Triangulation<2>::limit_level_difference_at_vertices);
    const auto expected = grown_measures(serial, relabels, MPI_COMM_SELF);
    EXPECT_NEAR(expected[2], relabels ? 0.625 * M_PI : 0, 1e-6);
    parallel::shared::Triangulation<2> shared(
        MPI_COMM_WORLD, Triangulation<2>::limit_level_difference_at_vertices, true,
        parallel::shared::Triangulation<2>::partition_zorder);
    const auto distributed = make_region<2>(Outline::box, 1, MPI_COMM_WORLD);
    distributed->clear();
    for (Triangulation<2> *const mesh :
         {static_cast<Triangulation<2> *>(&shared), distributed.get()})
      EXPECT_THAT(grown_measures(*mesh, relabels, MPI_COMM_WORLD),
                  ::testing::Pointwise(::testing::DoubleNear(1e-10), expected));
  }
}
} // namespace
} // namespace anechoic::testing
