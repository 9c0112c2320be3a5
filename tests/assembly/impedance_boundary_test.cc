// Before deal.II, whose macro Assert would break it.
#include <gmock/gmock.h>

#include <anechoic/assembly/impedance_boundary.h>
#include <anechoic/equations/flow_systems.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

namespace anechoic::testing::absorbing_walls
{
namespace
{
using namespace dealii;

constexpr double speed = 2;
constexpr double density = 3;

struct WallCase
{
  WallImpedance wall;
  std::array<double, 2> upper_corner;
  std::array<unsigned int, 2> cells;
  /// If given, a PML lies between this x and the end.
  std::optional<double> entrance;
  std::function<double(const Point<2> &)> pressure;
  Point<2> probe; ///< A node.
  double time_step;
  int n_steps;
  bool is_bdf2 = false;
  bool restarts = false;
};

/// A user's solver for sound in a box. Its floor is the wall, its top is open, and its sides are
/// rigid. Returns the pressure at the probe after each step.
std::vector<double> pressures(const WallCase &given)
{
  const HyperbolicSystem<2> system = acoustic_system<2>({speed, density});
  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_rectangle(mesh, {given.cells[0], given.cells[1]}, {},
                                            {given.upper_corner[0], given.upper_corner[1]}, true);
  const FESystem<2> fe(FE_Q<2>(4), 2, FE_Q<2>(3), 1);
  const MappingQ<2> mapping(1);
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(fe);
  DynamicSparsityPattern couplings(dofs.n_dofs());
  DoFTools::make_sparsity_pattern(dofs, couplings);
  SparsityPattern sparsity;
  sparsity.copy_from(couplings);

  Vector<double> now(dofs.n_dofs());
  std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
  types::global_dof_index probe = 0;
  const auto component = [&](unsigned int i) { return fe.system_to_component_index(i).first; };
  for (const auto &cell : dofs.active_cell_iterators())
  {
    cell->get_dof_indices(indices);
    for (unsigned int i = 0; i < indices.size(); ++i)
      if (const Point<2> x = mapping.transform_unit_to_real_cell(cell, fe.unit_support_point(i));
          component(i) == 2)
      {
        now[indices[i]] = given.pressure(x);
        probe = x.distance(given.probe) < 1e-9 ? indices[i] : probe;
      }
  }

  OpenBoundary<2> open(system);
  if (given.entrance)
    open.add_layer(LayerSurface<2>::plane({{*given.entrance, 0}}, {{1, 0}}),
                   given.upper_corner[0] - *given.entrance, {LayerModel::pml, 1e-4});
  open.start(mapping, dofs, QGauss<2>(5), now);
  const auto started = [&]
  {
    ImpedanceBoundary<2> walls(system, FEValuesExtractors::Scalar(2));
    walls.add_wall(2, given.wall);
    walls.follow_layers(open);
    walls.start(mapping, dofs, QGauss<1>(5), now);
    return walls;
  };
  ImpedanceBoundary<2> walls = started();

  FEValues<2> values(mapping, fe, QGauss<2>(5),
                     update_values | update_gradients | update_JxW_values |
                         open.cell_update_flags());
  FEFaceValues<2> on_face(mapping, fe, QGauss<1>(5), open.face_update_flags());
  const auto for_each_cell = [&](const auto &in_cell, const auto &at_face, const auto &finish)
  {
    for (const auto &cell : dofs.active_cell_iterators())
    {
      in_cell(cell);
      for (const unsigned int face : cell->face_indices())
        if (cell->at_boundary(face))
        {
          on_face.reinit(cell, face);
          at_face(ConditionOptions{face == 3 ? ConditionForm::impedance : ConditionForm::wall});
        }
      cell->get_dof_indices(indices);
      finish();
    }
  };
  SparseMatrix<double> mass(sparsity);
  SparseMatrix<double> stiffness(sparsity);
  SparseDirectUMFPACK inverse;
  const auto factorize = [&](const TimeStep &step, double gamma)
  {
    SparseMatrix<double> matrix(sparsity);
    mass = 0;
    stiffness = 0;
    std::vector<FullMatrix<double>> local;
    for_each_cell(
        [&](const auto &cell)
        {
          values.reinit(cell);
          local.assign(3, FullMatrix<double>(indices.size()));
          for (const unsigned int i : values.dof_indices())
            for (const unsigned int j : values.dof_indices())
              for (const unsigned int q : values.quadrature_point_indices())
              {
                const double test = values.shape_value(i, q) * values.JxW(q);
                local[0](i, j) +=
                    system.mass()(component(i), component(j)) * test * values.shape_value(j, q);
                for (int d = 0; d < 2; ++d)
                  local[1](i, j) += system.jacobian(d)(component(i), component(j)) * test *
                                    values.shape_grad(j, q)[d];
              }
          local[2].add(gamma, local[0], step.theta(), local[1]);
          open.add_cell_matrix(values, step, local[2]);
        },
        [&](const ConditionOptions &condition)
        {
          open.add_face_matrix(on_face, step, local[2], condition);
          walls.add_face_matrix(on_face, step, local[2]);
        },
        [&]
        {
          mass.add(indices, local[0]);
          stiffness.add(indices, local[1]);
          matrix.add(indices, local[2]);
        });
    inverse.initialize(matrix);
  };

  std::vector<double> record;
  Vector<double> before = now;
  for (int n = 0; n < given.n_steps; ++n)
  {
    const bool is_bdf2 = given.is_bdf2 && n > 0;
    const TimeStep step =
        is_bdf2 ? TimeStep::bdf2(given.time_step) : TimeStep::theta_rule(given.time_step, 0.5);
    if (n < 2)
      factorize(step, (is_bdf2 ? 1.5 : 1) / given.time_step);
    Vector<double> past = now;
    past.sadd((is_bdf2 ? 2 : 1) / given.time_step, (is_bdf2 ? -0.5 : 0) / given.time_step, before);
    Vector<double> rhs(now.size());
    stiffness.vmult(rhs, now);
    rhs *= step.theta() - 1;
    mass.vmult_add(rhs, past);
    Vector<double> local;
    for_each_cell(
        [&](const auto &cell)
        {
          local.reinit(indices.size());
          open.add_cell_rhs(cell, step, local);
        },
        [&](const ConditionOptions &condition)
        {
          open.add_face_rhs(on_face, step, local, condition);
          walls.add_face_rhs(on_face, step, local);
        },
        [&] { rhs.add(indices, local); });
    before = now;
    inverse.vmult(now, rhs);
    open.advance(step, now);
    walls.advance(step, now);
    record.push_back(now[probe]);
    if (given.restarts && n == given.n_steps / 2)
    {
      const ImpedanceBoundary<2> earlier = std::exchange(walls, started());
      walls.set_memory([&](const auto &cell) { return earlier.memory_of(cell); });
    }
  }
  return record;
}

WallImpedance liner()
{
  return WallImpedance(0.1, {{-6, 3}, {{-3, 9}, {-1, 0.3}}});
}

TEST(ImpedanceBoundary, ReflectsAPlaneWaveAsItsWallSays)
{
  WallCase tube{liner(),
                {0.1, 4},
                {1, 40},
                std::nullopt,
                [](const Point<2> &x) { return std::exp(-std::pow((x[1] - 3) / 0.25, 2)); },
                {0, 1.5},
                0.004,
                1400};
  for (const bool is_bdf2 : {false, true})
  {
    tube.is_bdf2 = tube.restarts = is_bdf2;
    const std::vector<double> record = pressures(tube);
    for (const double frequency : {0.2, 0.8, 1.5})
    {
      std::array<std::complex<double>, 2> waves{};
      for (std::size_t n = 0; n < record.size(); ++n)
        waves[n < 375 ? 0 : 1] +=
            record[n] *
            std::polar(1., -2 * M_PI * frequency * tube.time_step * static_cast<double>(n));
      const std::complex<double> measured =
          waves[1] / waves[0] * std::polar(1., 2 * M_PI * frequency * 3 / speed);
      EXPECT_LT(std::abs(measured - tube.wall.reflection(frequency)), 0.01) << frequency;
    }
  }
}

TEST(ImpedanceBoundary, GoesOnThroughAPml)
{
  const WallCase cut{liner(),
                     {1.75, 1.5},
                     {7, 6},
                     1,
                     [](const Point<2> &x) {
                       return std::exp(-14 * x.distance_square({0, 0.5}));
                     },
                     {0.75, 0},
                     0.02,
                     90};
  WallCase wide = cut;
  wide.upper_corner[0] = 3;
  wide.cells[0] = 12;
  wide.entrance.reset();
  const std::vector<double> exact = pressures(wide);
  const std::vector<double> record = pressures(cut);
  double error = 0;
  for (std::size_t n = 0; n < exact.size(); ++n)
    error = std::max(error, std::abs(record[n] - exact[n]));
  EXPECT_LT(error, 2e-3 * *std::max_element(exact.begin(), exact.end()));
}

TEST(ImpedanceBoundary, RefusesMisuse)
{
  ImpedanceBoundary<2> walls(acoustic_system<2>({speed, density}), FEValuesExtractors::Scalar(2));
  EXPECT_THROW(walls.add_wall(0, WallImpedance(-1)), std::invalid_argument);
  walls.add_wall(0, liner());
  EXPECT_THROW(walls.add_wall(0, liner()), std::invalid_argument);
  EXPECT_THROW(walls.advance(TimeStep::theta_rule(1, 1), Vector<double>(3)), std::logic_error);
}
} // namespace
} // namespace anechoic::testing::absorbing_walls
