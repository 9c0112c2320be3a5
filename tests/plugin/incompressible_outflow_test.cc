#include "regions.h"

#include <anechoic/assembly/incompressible_outflow.h>
#include <anechoic/design/design_layer.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>

#include <numeric>

namespace anechoic::testing
{
namespace
{
using namespace dealii;
using ::testing::HasSubstr;

/// A cell's terms for quadratic velocities, with a pressure in front of them in the element.
template <int dim>
struct OutflowBench
{
  OutflowBench(Outline outline, MPI_Comm communicator)
      : mesh(make_region<dim>(outline, 2, communicator)),
        outflow(grow_layers(*mesh, {0}, design_vortex_zone(0.25, 0.25, 0.125)), *mesh, profile, 2,
                5),
        mapping(make_mapping(*mesh, 2)), in_cell(*mapping, fe, QGauss<dim>(4), flags),
        on_face(*mapping, fe, QGauss<dim - 1>(4), flags | update_normal_vectors)
  {
  }

  static Tensor<1, dim> profile(const Point<dim> &x)
  {
    return (1 - x[1] * x[1]) * Point<dim>::unit_vector(0);
  }

  template <typename Cell, typename Velocity>
  Vector<double> nodal(const Cell &cell, const Velocity &field) const
  {
    Vector<double> values(fe.n_dofs_per_cell());
    for (unsigned int i = 0; i < values.size(); ++i)
      if (const unsigned int c = fe.system_to_component_index(i).first; c > 0)
        values[i] =
            field(mapping->transform_unit_to_real_cell(cell, fe.unit_support_point(i)))[c - 1];
    return values;
  }

  std::unique_ptr<Triangulation<dim>> mesh;
  IncompressibleOutflow<dim> outflow;
  std::unique_ptr<Mapping<dim>> mapping;
  const FESystem<dim> fe{FE_Q<dim>(1), 1, FE_Q<dim>(2), dim};
  const FEValuesExtractors::Vector velocity{1};
  const UpdateFlags flags =
      update_values | update_gradients | update_quadrature_points | update_JxW_values;
  FEValues<dim> in_cell;
  FEFaceValues<dim> on_face;
};

/// The power that the zone takes from the profile plus a shear flow of unit gradient.
template <int dim>
double zone_power(Outline outline, MPI_Comm communicator = MPI_COMM_SELF)
{
  OutflowBench<dim> bench(outline, communicator);
  double power = 0;
  for (const auto &cell : bench.mesh->active_cell_iterators())
  {
    if (!cell->is_locally_owned())
      continue;
    bench.in_cell.reinit(cell);
    FullMatrix<double> matrix(bench.fe.n_dofs_per_cell());
    Vector<double> rhs(matrix.m());
    bench.outflow.add_cell_terms(bench.in_cell, bench.velocity, matrix, rhs);
    const auto extra =
        bench.nodal(cell, [](const Point<dim> &x) { return x[0] * Point<dim>::unit_vector(1); });
    Vector<double> whole = bench.nodal(cell, bench.profile);
    whole += extra;
    power += matrix.matrix_scalar_product(extra, whole) - extra * rhs;
  }
  return Utilities::MPI::sum(power, communicator);
}

TEST(IncompressibleOutflow, TheZoneDampsAsItsStrengthSays)
{
  // To keep an eighth of its speed, a vortex of radius 1/4 needs nu t = 3/32. The density times the
  // speed is 10, and the damping lies from 2 to 3 away from the centre.
  constexpr double across = 10 * 3. / 32;
  EXPECT_NEAR(zone_power<2>(Outline::box), across * 4 * 6, 1e-8);
  EXPECT_NEAR(zone_power<2>(Outline::ball), across * 2 * M_PI * 2.75, 0.01);
  EXPECT_NEAR(zone_power<3>(Outline::part_of_box), across * 3 * 9, 1e-8);
}

TEST(OnAllRanks, IncompressibleOutflowAgreesWithOneRank)
{
  EXPECT_NEAR(zone_power<2>(Outline::ball, MPI_COMM_WORLD), zone_power<2>(Outline::ball), 1e-9);
}

TEST(IncompressibleOutflow, KeepsTheProfileAndGainsNoEnergyFromBackflow)
{
  OutflowBench<2> bench(Outline::box, MPI_COMM_SELF);
  const auto flow = [&](const Point<2> &x)
  { return bench.profile(x) + Point<2>(x[1] * x[0], 0.7 - x[0]); };
  int n_backflows = 0;
  for (const auto &cell : bench.mesh->active_cell_iterators())
  {
    FullMatrix<double> matrix(bench.fe.n_dofs_per_cell());
    Vector<double> rhs(matrix.m());
    Vector<double> deviation = bench.nodal(cell, flow);
    deviation -= bench.nodal(cell, bench.profile);
    double brought_in = 0;
    for (const unsigned int f : cell->face_indices())
    {
      if (!cell->at_boundary(f))
        continue;
      bench.on_face.reinit(cell, f);
      std::vector<Tensor<1, 2>> carrier;
      for (const unsigned int q : bench.on_face.quadrature_point_indices())
      {
        const Point<2> &x = bench.on_face.quadrature_point(q);
        carrier.push_back(flow(x));
        brought_in += 5 * std::max(-(flow(x) * bench.on_face.normal_vector(q)), 0.) *
                      (flow(x) - bench.profile(x)).norm_square() / 2 * bench.on_face.JxW(q);
      }
      bench.outflow.add_face_terms(bench.on_face, bench.velocity, carrier, matrix, rhs);
    }
    n_backflows += brought_in > 0 ? 1 : 0;
    EXPECT_NEAR(matrix.matrix_norm_square(deviation), brought_in, 1e-10);
    bench.in_cell.reinit(cell);
    bench.outflow.add_cell_terms(bench.in_cell, bench.velocity, matrix, rhs);
    matrix.vmult_add(rhs *= -1, bench.nodal(cell, bench.profile));
    EXPECT_LT(rhs.linfty_norm(), 1e-9);
  }
  EXPECT_GT(n_backflows, 10);
}

TEST(IncompressibleOutflow, HasTheSameTermsForNewtonAndForComponents)
{
  OutflowBench<2> bench(Outline::box, MPI_COMM_SELF);
  auto cell = bench.mesh->begin_active();
  while (!cell->at_boundary(1))
    ++cell;
  bench.on_face.reinit(cell, 1);
  bench.in_cell.reinit(cell);
  const auto newton_terms = [&](const Point<2> &u)
  {
    std::pair terms{FullMatrix<double>(bench.fe.n_dofs_per_cell()),
                    Vector<double>(bench.fe.n_dofs_per_cell())};
    bench.outflow.add_newton_face_terms(bench.on_face, bench.velocity,
                                        std::vector<Tensor<1, 2>>(4, u), terms.first, terms.second);
    bench.outflow.add_cell_terms(bench.in_cell, bench.velocity, terms.first, terms.second,
                                 std::vector<Tensor<2, 2>>(16));
    return terms;
  };
  const Point<2> u(-1, 0.5);
  const Point<2> change(0.25, 0.5);
  Vector<double> difference = newton_terms(u + change).second;
  difference.sadd(0.5, -0.5, newton_terms(Point<2>(u - change)).second);
  newton_terms(u).first.vmult_add(difference,
                                  bench.nodal(cell, [&](const Point<2> &) { return change; }));
  EXPECT_LT(difference.linfty_norm(), 1e-12);

  const FE_Q<2> scalar(2);
  FEValues<2> in_cell(scalar, QGauss<2>(4), bench.flags);
  FEFaceValues<2> on_face(scalar, QGauss<1>(4), bench.flags | update_normal_vectors);
  in_cell.reinit(cell);
  on_face.reinit(cell, 1);
  for (unsigned int d = 0; d < 2; ++d)
  {
    FullMatrix<double> matrix(9);
    Vector<double> rhs(9);
    bench.outflow.add_cell_terms(in_cell, d, matrix, rhs);
    bench.outflow.add_face_terms(on_face, d, std::vector<Tensor<1, 2>>(4, u), matrix, rhs);
    for (unsigned int i = 0; i < 9; ++i)
      EXPECT_NEAR(rhs[i] - u[d] * std::accumulate(&matrix(i, 0), &matrix(i, 0) + 9, 0.),
                  newton_terms(u).second[bench.fe.component_to_system_index(1 + d, i)], 1e-12);
  }
}

TEST(IncompressibleOutflow, CatchesMisuse)
{
  OutflowBench<2> bench(Outline::box, MPI_COMM_SELF);
  const auto pml = Layers<2>::around_box({-1, -1}, {1, 1}, plain_pml(1, 4, 3));
  EXPECT_THAT(complaint_of([&] { IncompressibleOutflow<2>(pml, *bench.mesh, bench.profile, 1); }),
              HasSubstr("design_vortex_zone()"));
  FEValues<2> bare(bench.fe, QGauss<2>(2), update_gradients | update_JxW_values);
  bare.reinit(bench.mesh->begin_active());
  FullMatrix<double> matrix(bench.fe.n_dofs_per_cell());
  Vector<double> rhs(matrix.m());
  EXPECT_THAT(
      complaint_of([&] { bench.outflow.add_cell_terms(bare, bench.velocity, matrix, rhs); }),
      HasSubstr("update_quadrature_points"));
  EXPECT_THAT(complaint_of([&] { bench.outflow.add_cell_terms(bare, 0, matrix, rhs); }),
              HasSubstr("pass an extractor"));
}
} // namespace
} // namespace anechoic::testing
