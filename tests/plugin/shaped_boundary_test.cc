#include "regions.h"

#include "exact_pulse.h"

#include <anechoic/assembly/open_boundary.h>
#include <anechoic/equations/flow_systems.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/hp/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include <sstream>

namespace anechoic::testing
{
namespace
{
using namespace dealii;
using ::testing::HasSubstr;

struct SoundCase
{
  Outline outline = Outline::part_of_box;
  unsigned int refinements = 2;
  unsigned int degree = 4;
  Absorber layer = plain_pml(0.75, 3, 5.5);
  double time_step = 0.025;
  /// Every other cell has one degree more.
  bool mixes_degrees = false;
  /// Beyond y = 1/2, the sound speed is 1.5 and the density 2.
  bool has_two_media = false;
  unsigned int enlargement = 1;
  bool starts_with_noise = false;
  /// The pulse is so many times as wide, for a mesh that cannot resolve the benchmark's.
  double widening = 1;
  double viscosity = 0;
  /// These describe the flow to the boundary, but the solver has no convection.
  double mach = 0;
  bool has_no_slip_walls = false;
  bool is_incompressible = false;
  bool advances = true;
  bool adds_cell_rhs = true;
  /// Takes the place of the grown layers' description.
  std::function<void(OpenBoundary<2> &)> add_layers{};
};

/// A user's solver for acoustics, with Taylor-Hood elements on an hp DoFHandler and Crank-Nicolson
/// steps, which starts from the benchmark pulse.
template <int dim>
class SoundSolver
{
public:
  explicit SoundSolver(SoundCase sound_case)
      : settings(std::move(sound_case)),
        mesh(make_region<dim>(settings.outline, settings.refinements)), dofs(*mesh),
        step(TimeStep::theta_rule(settings.time_step, 0.5)),
        open(low_mach_system(fluid_at(Point<dim>::unit_vector(1))))
  {
    GridTools::scale(settings.enlargement, *mesh);
    for (unsigned int size = 1; size < settings.enlargement; size *= 2)
      mesh->refine_global();
    layers = grow_layers(*mesh, {0}, settings.layer);
    mappings.push_back(*make_mapping(*mesh, settings.degree));
    const ReferenceCell kind = mesh->get_reference_cells()[0];
    for (unsigned int p = settings.degree; p <= settings.degree + (settings.mixes_degrees ? 1 : 0);
         ++p)
    {
      elements.push_back(kind.is_hyper_cube()
                             ? FESystem<dim>(FE_Q<dim>(p), dim, FE_Q<dim>(p - 1), 1)
                             : FESystem<dim>(FE_SimplexP<dim>(p), dim, FE_SimplexP<dim>(p - 1), 1));
      quadratures.push_back(kind.get_gauss_type_quadrature<dim>(p + 1));
    }
    for (const auto &cell : dofs.active_cell_iterators())
      cell->set_active_fe_index(cell->active_cell_index() % elements.size());
    distribute();
    for_nodes(
        [&](const Point<dim> &x, unsigned int component, double &value)
        {
          value = settings.starts_with_noise ? noise_at(x, component)
                  : component == dim ? std::exp2(-16 * (x / settings.widening).norm_square())
                                     : 0;
        });
    constraints.distribute(solution);

    open.set_warning_handler([this](const std::string &text) { warnings += text; });
    if constexpr (dim == 2)
      if (settings.add_layers)
        settings.add_layers(open);
    if (!settings.add_layers)
      open.add_layers(layers);
    if (settings.has_two_media)
      open.set_medium([this](const auto &cell, const Point<dim> &)
                      { return low_mach_system(fluid_at(cell->center())); });
    open.start(mappings, dofs, quadratures, solution);
    assemble();
  }

  void advance_to(double end)
  {
    for (; time < end - step.length() / 2; time += step.length())
    {
      Vector<double> rhs(solution.size());
      explicit_part.vmult(rhs, solution);
      for (const auto &cell : dofs.active_cell_iterators())
      {
        Vector<double> local(cell->get_fe().n_dofs_per_cell());
        if (settings.adds_cell_rhs)
          open.add_cell_rhs(cell, step, local);
        for_faces(cell, [&](const auto &values, const auto &condition)
                  { open.add_face_rhs(values, step, local, condition); });
        cell->distribute_local_to_global(local, rhs);
      }
      constraints.condense(rhs);
      inverse.vmult(solution, rhs);
      constraints.distribute(solution);
      if (settings.advances)
        open.advance(step, solution);
    }
  }

  /// Gives the cells near the centre the higher degree, which changes no value.
  void raise_degrees()
  {
    std::vector<Vector<double>> values;
    for (const auto &cell : dofs.active_cell_iterators())
    {
      const unsigned int index = cell->center().norm() < 1.3 ? 1 : cell->active_fe_index();
      values.emplace_back(elements[index].n_dofs_per_cell());
      Vector<double> old(cell->get_fe().n_dofs_per_cell());
      FullMatrix<double> embedding(values.back().size(), old.size());
      elements[index].get_interpolation_matrix(cell->get_fe(), embedding);
      cell->get_dof_values(solution, old);
      embedding.vmult(values.back(), old);
      cell->set_future_fe_index(index);
    }
    open.prepare_for_mesh_change();
    mesh->execute_coarsening_and_refinement();
    distribute();
    for (const auto &cell : dofs.active_cell_iterators())
      cell->set_dof_values(values[cell->active_cell_index()], solution);
    open.finish_mesh_change(mappings);
    assemble();
  }

  /// Calls visit(point, component, value) for each node of each cell.
  void for_nodes(const std::function<void(const Point<dim> &, unsigned int, double &)> &visit)
  {
    std::vector<Point<dim>> points(dofs.n_dofs());
    DoFTools::map_dofs_to_support_points(mappings, dofs, points);
    for (const auto &cell : dofs.active_cell_iterators())
    {
      std::vector<types::global_dof_index> indices(cell->get_fe().n_dofs_per_cell());
      cell->get_dof_indices(indices);
      for (unsigned int i = 0; i < indices.size(); ++i)
        visit(points[indices[i]], cell->get_fe().system_to_component_index(i).first,
              solution[indices[i]]);
    }
  }

  double distance_from(const Field &field)
  {
    double largest = 0;
    for_nodes(
        [&](const Point<dim> &x, unsigned int component, double value)
        {
          if (component == dim && layers.at(x).depth == 0)
            largest = std::max(largest,
                               std::abs(value - field({{x[0], x[1], dim == 3 ? x[dim - 1] : 0}})));
        });
    return std::isfinite(solution.l2_norm()) ? largest : HUGE_VAL;
  }

  /// From when the pulse has left until its echo would have crossed the region.
  double late_error()
  {
    const History exact = exact_pulse(dim);
    double largest = 0;
    for (int i = 0; i < 6; ++i)
    {
      advance_to(2.8 + 0.2 * i);
      const Field narrow = exact(time / settings.widening);
      largest = std::max(largest, distance_from([&](const SmallVector<3> &x)
                                                { return narrow((1 / settings.widening) * x); }));
    }
    std::cout << "error " << largest << '\n';
    return largest;
  }

  const SoundCase settings;
  std::unique_ptr<Triangulation<dim>> mesh;
  Layers<dim> layers;
  hp::MappingCollection<dim> mappings;
  hp::FECollection<dim> elements;
  hp::QCollection<dim> quadratures;
  DoFHandler<dim> dofs;
  const TimeStep step;
  std::string warnings;
  OpenBoundary<dim> open;
  Vector<double> solution;

private:
  Fluid<dim> fluid_at(const Point<dim> &x) const
  {
    const bool is_fast = settings.has_two_media && x[1] > 0.5;
    return {is_fast ? 1.5 : 1, is_fast ? 2. : 1, settings.mach * Point<dim>::unit_vector(0),
            settings.viscosity};
  }

  void distribute()
  {
    dofs.distribute_dofs(elements);
    solution.reinit(dofs.n_dofs());
    constraints.clear();
    DoFTools::make_hanging_node_constraints(dofs, constraints);
    if (settings.has_no_slip_walls)
      DoFTools::make_zero_boundary_constraints(
          dofs, 2, constraints, elements.component_mask(FEValuesExtractors::Vector(0)));
    constraints.close();
    face_values = std::make_unique<hp::FEFaceValues<dim>>(
        mappings, elements,
        hp::QCollection<dim - 1>(
            mesh->get_reference_cells()[0]
                .face_reference_cell(0)
                .template get_gauss_type_quadrature<dim - 1>(settings.degree + 2)),
        open.face_update_flags());
  }

  template <typename Cell, typename Visit>
  void for_faces(const Cell &cell, const Visit &visit)
  {
    for (const unsigned int f : cell->face_indices())
      if (cell->at_boundary(f))
      {
        face_values->reinit(cell, f);
        visit(face_values->get_present_fe_values(),
              ConditionOptions{cell->face(f)->boundary_id() == 0 ? ConditionForm::impedance
                                                                 : ConditionForm::wall});
      }
  }

  void assemble()
  {
    explicit_part.clear();
    DynamicSparsityPattern couplings(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, couplings, constraints);
    sparsity.copy_from(couplings);
    explicit_part.reinit(sparsity);
    SparseMatrix<double> implicit_part(sparsity);
    hp::FEValues<dim> all_values(mappings, elements, quadratures,
                                 update_values | update_gradients | update_JxW_values |
                                     open.cell_update_flags());
    for (const auto &cell : dofs.active_cell_iterators())
    {
      all_values.reinit(cell);
      const FEValues<dim> &values = all_values.get_present_fe_values();
      const HyperbolicSystem<dim> system = low_mach_system(fluid_at(cell->center()));
      FullMatrix<double> now(values.dofs_per_cell);
      FullMatrix<double> before(values.dofs_per_cell);
      for (const unsigned int i : values.dof_indices())
        for (const unsigned int j : values.dof_indices())
        {
          const unsigned int a = cell->get_fe().system_to_component_index(i).first;
          const unsigned int b = cell->get_fe().system_to_component_index(j).first;
          const bool has_mass = a == b && !(a == dim && settings.is_incompressible);
          for (unsigned int q = 0;
               q < values.n_quadrature_points && (a == b || std::max(a, b) == dim); ++q)
          {
            const double test = values.shape_value(i, q) * values.JxW(q);
            const double mass =
                has_mass ? system.mass()(a, a) * test * values.shape_value(j, q) / step.length()
                         : 0;
            const double waves = a != b ? test * values.shape_grad(j, q)[std::min(a, b)]
                                        : system.diffusion()(a, a) * values.JxW(q) *
                                              values.shape_grad(i, q) * values.shape_grad(j, q);
            now(i, j) += mass + waves / 2;
            before(i, j) += mass - waves / 2;
          }
        }
      open.add_cell_matrix(values, step, now);
      for_faces(cell, [&](const auto &on_face, const auto &condition)
                { open.add_face_matrix(on_face, step, now, condition); });
      cell->distribute_local_to_global(now, implicit_part);
      cell->distribute_local_to_global(before, explicit_part);
    }
    constraints.condense(implicit_part);
    inverse.initialize(implicit_part);
  }

  AffineConstraints<double> constraints;
  std::unique_ptr<hp::FEFaceValues<dim>> face_values;
  SparsityPattern sparsity;
  SparseMatrix<double> explicit_part;
  SparseDirectUMFPACK inverse;
  double time = 0;
};

TEST(ShapedBoundary, LetsThePulseLeaveAnyConvexRegion)
{
  for (const Outline outline : {Outline::part_of_box, Outline::part_of_ball})
  {
    SoundSolver<2> solver({outline, outline == Outline::part_of_ball ? 3U : 2U, 5});
    EXPECT_LT(solver.late_error(), 2e-4);
    EXPECT_EQ(solver.warnings, "");
  }
  EXPECT_LT(SoundSolver<2>({Outline::hexagon, 2, 4, plain_pml(0.75, 3, 5), 0.05}).late_error(),
            2e-3);
  EXPECT_GT(SoundSolver<2>({Outline::part_of_ball, 2, 5, plain_pml(0.75, 3, 0)}).late_error(),
            2e-3);
}

TEST(ShapedBoundary, LetsThePulseLeaveASphereInALongRun)
{
  SoundCase settings{Outline::part_of_ball, 2, 4, plain_pml(0.6, 2, 3.5), 0.05};
  settings.widening = 1.3;
  EXPECT_LT(SoundSolver<3>(settings).late_error(), 2e-3);
}

TEST(ShapedBoundary, GivesOneLayerHoweverItIsStated)
{
  SoundCase settings{Outline::part_of_ball, 2, 3, plain_pml(0.5, 2, 3), 0.1};
  const auto circle = LayerSurface<2>::sphere(Point<2>(), 1);
  SoundSolver<2> grown(settings);
  settings.add_layers = [&](OpenBoundary<2> &open) { open.add_layer(circle, settings.layer); };
  SoundSolver<2> described(settings);
  settings.add_layers = [&](OpenBoundary<2> &open)
  {
    open.add_layer(circle, 0.5, {LayerModel::pml, std::exp(-6)});
    open.set_frequency_shift(0.1);
  };
  SoundSolver<2> by_options(settings);
  for (SoundSolver<2> *const solver : {&grown, &described, &by_options})
    solver->advance_to(2);
  EXPECT_LT((by_options.solution -= described.solution).linfty_norm(), 1e-12);
  EXPECT_LT((grown.solution -= described.solution).linfty_norm(), 1e-5);
}

TEST(ShapedBoundary, ServesTriangles)
{
  EXPECT_LT(SoundSolver<2>({Outline::simplex_disc, 4, 2, plain_pml(0.6, 8, 4), 0.05}).late_error(),
            2e-3);
  // So little viscosity changes the pulse's wake by less than the bound.
  SoundCase viscous{Outline::simplex_box, 3, 2, plain_pml(0.625, 5, 4), 0.05};
  viscous.viscosity = 2e-3;
  EXPECT_LT(SoundSolver<2>(viscous).late_error(), 2e-3);
}

TEST(ShapedBoundary, ServesHpAndResumes)
{
  SoundCase settings;
  settings.degree = 5;
  settings.mixes_degrees = true;
  // So little viscosity changes the pulse's wake by less than the bound.
  settings.viscosity = 1e-4;
  SoundSolver<2> solver(settings);
  solver.advance_to(1.3);
  std::stringstream stream;
  solver.open.save(stream);
  solver.open.start(solver.mappings, solver.dofs, solver.quadratures, solver.solution);
  solver.open.load(stream);
  EXPECT_LT(solver.late_error(), 2e-4);
}

/// A change of degree itself radiates sound, so this looks at the memory and not at the echo.
TEST(ShapedBoundary, TheMemoryFollowsAChangeOfDegree)
{
  SoundCase settings;
  settings.mixes_degrees = true;
  settings.viscosity = 0.05;
  SoundSolver<2> solver(settings);
  solver.advance_to(1.3);
  // The layer's force, tested with a ramp in each cell, which every element holds.
  const auto force = [&]
  {
    double sum = 0;
    for (const auto &cell : solver.dofs.active_cell_iterators())
    {
      const FiniteElement<2> &fe = cell->get_fe();
      Vector<double> rhs(fe.n_dofs_per_cell());
      solver.open.add_cell_rhs(cell, solver.step, rhs);
      for (unsigned int i = 0; i < rhs.size(); ++i)
        sum +=
            fe.system_to_component_index(i).first == 0 ? rhs[i] * fe.unit_support_point(i)[0] : 0;
    }
    return sum;
  };
  const double before = force();
  solver.raise_degrees();
  EXPECT_GT(std::abs(before), 1e-3);
  EXPECT_NEAR(force(), before, 1e-6 * std::abs(before));
}

TEST(ShapedBoundary, MatchesTwoMedia)
{
  SoundCase settings{Outline::part_of_box, 2, 5, plain_pml(1, 4, 5.5), 0.05};
  settings.has_two_media = true;
  SoundSolver<2> solver(settings);
  settings.enlargement = 2;
  SoundSolver<2> wider(settings);
  solver.advance_to(3);
  wider.advance_to(3);
  std::map<std::pair<long, long>, double> pressures;
  wider.for_nodes(
      [&](const Point<2> &x, unsigned int component, double value)
      {
        if (component == 2)
          pressures[{std::lround(1e6 * x[0]), std::lround(1e6 * x[1])}] = value;
      });
  EXPECT_LT(solver.distance_from(
                [&](const SmallVector<3> &x) {
                  return pressures.at({std::lround(1e6 * x[0]), std::lround(1e6 * x[1])});
                }),
            5e-4);
  EXPECT_EQ(solver.warnings, "");
}

TEST(ShapedBoundary, NoiseDoesNotGrow)
{
  const auto expect_bounded = [](auto &&solver)
  {
    const double start = solver.solution.l2_norm();
    solver.advance_to(100);
    const double halfway = solver.solution.l2_norm();
    solver.advance_to(200);
    std::cout << "norms " << halfway / start << ' ' << solver.solution.l2_norm() / start << '\n';
    EXPECT_LT(solver.solution.l2_norm(), 2 * start);
    EXPECT_LT(solver.solution.l2_norm(), 1.1 * halfway);
  };
  SoundCase settings{Outline::ball, 1, 3, plain_pml(0.5, 2, 4), 0.5};
  settings.starts_with_noise = true;
  for (const Outline outline :
       {Outline::ball, Outline::ellipse, Outline::hexagon, Outline::triangle})
  {
    settings.outline = outline;
    expect_bounded(SoundSolver<2>(settings));
  }
  settings.degree = 2;
  settings.outline = Outline::simplex_disc;
  expect_bounded(SoundSolver<2>(settings));
  settings.outline = Outline::part_of_ball;
  expect_bounded(SoundSolver<3>(settings));
}

TEST(ShapedBoundary, TheFadeLeavesNoNetForceAndHasItsDerivative)
{
  SoundCase settings{Outline::box, 2, 2, plain_pml(0.5, 4, 4)};
  settings.layer.buffer = 1;
  settings.mach = 0.2;
  SoundSolver<2> solver(settings);
  FEValues<2> values(solver.mappings[0], solver.elements[0], solver.quadratures[0],
                     update_values | update_gradients | update_JxW_values |
                         update_quadrature_points);
  const FEValuesExtractors::Vector velocity(0);
  Tensor<1, 2> net;
  double gross = 0;
  for (const auto &cell : solver.mesh->active_cell_iterators())
  {
    values.reinit(cell);
    Vector<double> change(values.dofs_per_cell);
    for (const unsigned int i : values.dof_indices())
      change[i] = std::sin(i);
    // Of a vortex in the middle of the buffer, plus so many times that change.
    const auto add_terms = [&](double times, auto &target, const auto add)
    {
      std::vector<Tensor<1, 2>> u;
      std::vector<Tensor<2, 2>> slopes;
      for (const unsigned int q : values.quadrature_point_indices())
      {
        const Tensor<1, 2> r = values.quadrature_point(q) - Point<2>(1.6, 0);
        const double swirl = std::exp(-r.norm_square() / 0.08);
        u.push_back(Point<2>(0.2 - swirl * r[1], swirl * r[0]));
        slopes.push_back(swirl * Tensor<2, 2>({{0, -1}, {1, 0}}) -
                         outer_product(u[q] - Point<2>(0.2, 0), r) / 0.04);
        for (const unsigned int i : values.dof_indices())
        {
          u[q] += times * change[i] * values[velocity].value(i, q);
          slopes[q] += times * change[i] * values[velocity].gradient(i, q);
        }
      }
      (solver.open.*add)(values, TimeStep::theta_rule(1, 1), u, slopes, target);
    };
    std::array<Vector<double>, 3> rhs;
    for (int k = 0; k < 3; ++k)
      add_terms(k - 1, rhs[k] = Vector<double>(change.size()), &OpenBoundary<2>::add_fade_rhs);
    FullMatrix<double> matrix(change.size());
    add_terms(0, matrix, &OpenBoundary<2>::add_fade_matrix);
    rhs[2].sadd(0.5, -0.5, rhs[0]);
    matrix.vmult_add(rhs[2], change);
    ASSERT_LT(rhs[2].linfty_norm(), 1e-12);
    for (const unsigned int i : values.dof_indices())
      if (const unsigned int d = values.get_fe().system_to_component_index(i).first; d < 2)
        net[d] += rhs[1][i];
    gross += rhs[1].l1_norm();
  }
  EXPECT_GT(gross, 1e-3);
  EXPECT_LT(net.norm(), 5e-3 * gross);
}

TEST(ShapedBoundary, WarnsOfMisuse)
{
  const auto warnings = [](const std::function<void(SoundCase &)> &change)
  {
    SoundCase settings{Outline::part_of_box, 2, 2, plain_pml(0.5, 2, 3), 0.1};
    change(settings);
    SoundSolver<2> solver(settings);
    solver.advance_to(2.5);
    return solver.warnings;
  };
  EXPECT_EQ(warnings([](SoundCase &) {}), "");
  EXPECT_THAT(warnings([](SoundCase &c) { c.advances = false; }), HasSubstr("no advance()"));
  EXPECT_THAT(warnings([](SoundCase &c) { c.adds_cell_rhs = false; }),
              HasSubstr("no add_cell_rhs()"));
  EXPECT_THAT(warnings(
                  [](SoundCase &c) {
                    c.add_layers = [](OpenBoundary<2> &open) {
                      open.add_layers_around({-1, -1}, {1, 1}, 0.7);
                    };
                  }),
              HasSubstr("the mesh ends 0.5"));
  EXPECT_THAT(warnings(
                  [](SoundCase &c)
                  {
                    c.is_incompressible = true;
                    c.mach = 0.1;
                  }),
              HasSubstr("free of divergence"));
  EXPECT_THAT(warnings(
                  [](SoundCase &c)
                  {
                    c.has_no_slip_walls = true;
                    c.mach = 0.1;
                  }),
              HasSubstr("no-slip wall"));
}

TEST(ShapedBoundary, NamesTheClassForOtherElements)
{
  const auto mesh = make_region<2>(Outline::ball, 1);
  const Layers<2> layers = grow_layers(*mesh, {0}, plain_pml(0.5, 2, 3));
  const auto complaint = [&](const FiniteElement<2> &fe, double mach)
  {
    DoFHandler<2> dofs(*mesh);
    dofs.distribute_dofs(fe);
    return complaint_of(
        [&]
        {
          OpenBoundary<2> open(acoustic_system<2>({1, 1, Point<2>(mach, 0)}));
          open.add_layers(layers);
          open.start(*make_mapping(*mesh, 1), dofs, QGauss<2>(2), Vector<double>(dofs.n_dofs()));
        });
  };
  EXPECT_THAT(complaint(FE_Q<2>(1), 0), HasSubstr("WaveBoundary"));
  EXPECT_THAT(complaint(FESystem<2>(FE_DGQ<2>(1), 3), 0), HasSubstr("ExplicitLayer"));
  EXPECT_THAT(complaint(FESystem<2>(FE_Q<2>(1), 3), 0.2), HasSubstr("in a flow"));
}
} // namespace
} // namespace anechoic::testing
