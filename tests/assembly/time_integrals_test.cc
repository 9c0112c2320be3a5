#include <anechoic/assembly/open_boundary.h>
#include <anechoic/equations/flow_systems.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

#include <gtest/gtest.h>

#include <complex>
#include <iostream>

namespace anechoic
{
namespace
{
using namespace dealii;

struct Scheme
{
  std::string name;
  double theta; ///< 0 for BDF2
  double relaxation_time;
  bool is_direct;
  int order;
};

/// The errors in W_1 and W_2 at t = 2. The unit square is a uniform layer of order 2 across x, with
/// P = y^2 cos(t + 1/2). Its terms then have the moments Z_1, and P(1) / 4 - Z_2 / 2.
std::array<double, 2> errors(const Scheme &scheme, int n_steps, double unevenness)
{
  Triangulation<2> triangulation;
  GridGenerator::hyper_cube(triangulation);
  const FESystem<2> fe(FE_Q<2>(2), 3);
  DoFHandler<2> dof_handler(triangulation);
  dof_handler.distribute_dofs(fe);
  const auto nodal = [&](unsigned int component, int power, double factor)
  {
    Vector<double> values(fe.n_dofs_per_cell());
    for (unsigned int i = 0; i < values.size(); ++i)
      if (fe.system_to_component_index(i).first == component)
        values[i] = factor * std::pow(fe.unit_support_point(i)[1], power);
    return values;
  };

  OpenBoundary<2> open(acoustic_system<2>({}));
  open.add_layer(LayerSurface<2>::plane({}, {{1, 0}}), 1,
                 {LayerModel::perturbative, 1e-4, 1., DampingProfile::constant, 2});
  open.set_relaxation_time(scheme.relaxation_time);
  if (scheme.is_direct)
    open.set_direct_second_integral();
  int n_warnings = 0;
  open.set_warning_handler([&](const std::string &) { ++n_warnings; });
  const MappingQ<2> mapping(1);
  FEValues<2> fe_values(mapping, fe, QGauss<2>(3), open.cell_update_flags());
  fe_values.reinit(dof_handler.begin_active());
  open.start(mapping, dof_handler, QGauss<2>(3), nodal(2, 2, std::cos(0.5)));
  EXPECT_EQ(n_warnings, 1) << "Order 2 is ill-posed.";

  const auto time_of = [&](int n)
  { return 2. * n / n_steps + unevenness * std::sin(2 * M_PI * n / n_steps); };
  Vector<double> minus_term(fe.n_dofs_per_cell());
  const double theta = scheme.theta == 0 ? 1 : scheme.theta;
  for (int n = 1; n <= n_steps; ++n)
  {
    const double length = time_of(n) - time_of(n - 1);
    const TimeStep step =
        scheme.theta == 0 && n > 1 ? TimeStep::bdf2(length) : TimeStep::theta_rule(length, theta);
    const Vector<double> solution = nodal(2, 2, std::cos(time_of(n) + 0.5));
    FullMatrix<double> matrix(fe.n_dofs_per_cell());
    Vector<double> rhs(fe.n_dofs_per_cell());
    open.add_cell_matrix(fe_values, step, matrix);
    open.add_cell_rhs(fe_values, step, rhs);
    matrix.residual(minus_term, solution, rhs);
    open.advance(step, solution);
  }

  const double t = theta * 2 + (1 - theta) * time_of(n_steps - 1);
  const double pressure =
      theta * std::cos(2.5) + (1 - theta) * std::cos(time_of(n_steps - 1) + 0.5);
  const std::complex<double> s(1 / scheme.relaxation_time, 1);
  const std::complex<double> first = (std::polar(1., t) - std::exp(-s.real() * t)) / s;
  const std::complex<double> second = (first - t * std::exp(-s.real() * t)) / s;
  return {std::abs(-(minus_term * nodal(1, 0, 1)) - (std::polar(1., 0.5) * first).real()),
          std::abs(2 * (minus_term * nodal(2, 1, 1)) + pressure / 2 -
                   (std::polar(1., 0.5) * second).real())};
}

TEST(WVariables, HaveTheOrderOfTheirScheme)
{
  constexpr double never = std::numeric_limits<double>::infinity();
  for (const Scheme &scheme : {Scheme{"backward Euler", 1, never, false, 1},
                               {"theta = 0.7", 0.7, never, false, 1},
                               {"Crank-Nicolson", 0.5, never, false, 2},
                               {"Crank-Nicolson, relaxed", 0.5, 2, false, 2},
                               {"BDF2", 0, never, false, 2},
                               {"BDF2, relaxed", 0, 2, false, 2},
                               {"direct", 0, never, true, 2}})
    for (const double unevenness : {0., 0.1})
    {
      const std::array<double, 2> coarse = errors(scheme, 1000, unevenness);
      const std::array<double, 2> fine = errors(scheme, 2000, unevenness);
      std::cout << scheme.name << ": " << std::log2(coarse[0] / fine[0]) << ", "
                << std::log2(coarse[1] / fine[1]) << '\n';
      for (int m = 0; m < 2; ++m)
        EXPECT_NEAR(std::log2(coarse[m] / fine[m]), scheme.order, 0.1) << scheme.name;
    }
  EXPECT_THROW(errors({"", 0, 2, true, 2}, 2, 0), std::invalid_argument);
  EXPECT_THROW(errors({"", 0.5, never, true, 2}, 2, 0), std::invalid_argument);
}
} // namespace
} // namespace anechoic
