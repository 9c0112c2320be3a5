// The figures come from an independent prototype of the same scheme, which is not part of this
// project. They are upper bounds, except those of expect_error_of_model().

#include "assertions.h"
#include "flow_solver.h"

#include <deal.II/fe/mapping_q.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <complex>
#include <iostream>
#include <map>
#include <random>
#include <sstream>

namespace anechoic::testing
{
namespace
{
using Solver = FlowSolver<2>;

/// Crank-Nicolson's frequency, less the error that the prototype's Gauss rule made at its step.
double frequency_in_steps(double omega, double time_step)
{
  constexpr double its_step = 0.02;
  const double turn = omega * its_step;
  return 2 / time_step * std::atan(omega * time_step / 2) + omega -
         2 / its_step * std::atan(turn / 2 / (1 - turn * turn / 12));
}

/// The pulse in linearised low-Mach flow, as a Fourier series in a box that it does not cross.
/// At rest and with no viscosity, a @p time_step gives the frequencies above.
History viscous_pulse(double mach, double viscosity, double time_step = 0)
{
  using Complex = std::complex<double>;
  static constexpr int n = 72;
  static constexpr double spacing = 2 * M_PI / 16;
  const double decay = 16 * std::log(2.);
  return [=](double t) -> Field
  {
    std::vector<Complex> spectrum;
    for (int i = -n; i <= n; ++i)
      for (int j = 0; j <= n; ++j)
      {
        // P'' + b P' + k^2 P = 0, with P' = 0 at the start.
        const double k2 = spacing * spacing * (i * i + j * j);
        const Complex half_b = Complex(viscosity * k2, mach * spacing * i) / 2.;
        Complex omega = std::sqrt(k2 - half_b * half_b);
        if (time_step > 0)
          omega = frequency_in_steps(omega.real(), time_step);
        const Complex growth =
            k2 == 0 ? 1
                    : std::exp(-half_b * t) *
                          (std::cos(omega * t) + half_b * std::sin(omega * t) / omega);
        spectrum.push_back((j == 0 ? 1 : 2) * spacing * spacing * std::exp(-k2 / (4 * decay)) /
                           (4 * M_PI * decay) * growth);
      }
    return
        [spectrum, columns = std::map<long, std::vector<double>>()](const SmallVector<3> &x) mutable
    {
      std::vector<double> &column = columns[std::lround(x[0] * 1e12)];
      for (int j = static_cast<int>(column.size()); j <= n; ++j)
      {
        Complex sum = 0;
        for (int i = -n; i <= n; ++i)
          sum += spectrum[(i + n) * (n + 1) + j] * std::polar(1., spacing * i * x[0]);
        column.push_back(sum.real());
      }
      double pressure = 0;
      for (int j = 0; j <= n; ++j)
        pressure += column[j] * std::cos(spacing * j * x[1]);
      return pressure;
    };
  };
}

double l2_difference(const std::vector<Solver::Sample> &samples, const Field &exact)
{
  double sum = 0;
  for (const Solver::Sample &sample : samples)
    sum += sample.weight * std::pow(sample.pressure - exact(sample.point), 2);
  return std::sqrt(sum);
}

enum class InTime
{
  as_given,
  extrapolated, ///< from the step and half of it, which leaves the error in space
  /// The same, by giving the exact solution the error in time. This does not amplify the mesh's
  /// noise, as extrapolation does.
  matched
};

double pulse_error(
    const FlowCase &settings, InTime in_time = InTime::as_given,
    const std::function<void(Solver &, int)> &interfere = [](Solver &, int) {})
{
  const History exact = in_time == InTime::matched ? viscous_pulse(0, 0, settings.time_step)
                        : settings.mach == 0       ? exact_pulse(2)
                                             : viscous_pulse(settings.mach, settings.viscosity);
  Solver solver(settings);
  FlowCase halved = settings;
  halved.time_step /= 2;
  Solver finer(halved);

  // Of the exact pulse, over the part that the solver has.
  const double initial_norm =
      std::sqrt(std::ldexp(M_PI / (32 * std::log(2.)), -static_cast<int>(settings.mirrored_axes)));
  double largest = 0;
  for (int tenth = 1; tenth <= 60; ++tenth)
  {
    interfere(solver, tenth);
    solver.advance_to(0.1 * tenth);
    std::vector<Solver::Sample> samples = solver.samples();
    if (in_time == InTime::extrapolated)
    {
      interfere(finer, tenth);
      finer.advance_to(0.1 * tenth);
      const std::vector<Solver::Sample> better = finer.samples();
      for (std::size_t i = 0; i < samples.size(); ++i)
        samples[i].pressure = (4 * better[i].pressure - samples[i].pressure) / 3;
    }
    largest = larger(largest, l2_difference(samples, exact(0.1 * tenth)) / initial_norm);
  }
  std::cout << largest << '\n';
  return largest;
}

/// Returns the error.
double expect_error(const FlowCase &settings, InTime in_time, double bound)
{
  return expect_at_most(pulse_error(settings, in_time), bound, 0.03);
}

/// This error belongs to the continuous equations of the condition or layer, and not to the mesh,
/// so no implementation can lower it, and it holds from both sides.
void expect_error_of_model(const FlowCase &settings, double expected)
{
  EXPECT_NEAR(pulse_error(settings), expected, 0.03 * expected);
}

FlowCase taylor_hood(int velocity_degree, double cell_size, double time_step = 0.025)
{
  FlowCase settings;
  settings.velocity_degree = velocity_degree;
  settings.cell_size = cell_size;
  settings.time_step = time_step;
  return settings;
}

TEST(OpenBoundary, PmlConvergesWithTheElement)
{
  expect_error(taylor_hood(2, 0.125), InTime::extrapolated, 3.44e-2);
  const double coarse = expect_error(taylor_hood(3, 0.25), InTime::extrapolated, 1.42e-2);
  const double fine = expect_error(taylor_hood(3, 0.125), InTime::extrapolated, 1.83e-3);
  EXPECT_GT(std::log2(coarse / fine), 2.7);
  expect_error(taylor_hood(4, 0.25), InTime::extrapolated, 1.81e-3);
}

TEST(OpenBoundary, PmlConvergesOnFineMeshesInALongRun)
{
  expect_error(taylor_hood(3, 0.0625, 0.0125), InTime::extrapolated, 2.22e-4);
  expect_error(taylor_hood(4, 0.125, 0.00625), InTime::extrapolated, 9.78e-5);
  const double coarse = expect_error(taylor_hood(2, 0.25), InTime::extrapolated, 1.32e-1);
  const double fine = expect_error(taylor_hood(2, 0.0625), InTime::extrapolated, 8.44e-3);
  EXPECT_GT(std::log2(coarse / fine) / 2, 1.8);
}

TEST(OpenBoundary, PmlReachesTheFinestEntryInALongRun)
{
  expect_error(taylor_hood(4, 0.0625, 0.0125), InTime::matched, 6.73e-6);
}

TEST(OpenBoundary, PmlConvergesWithEqualOrdersInALongRun)
{
  const std::array<std::array<double, 3>, 2> bounds{
      {{2.66e-1, 3.81e-2, 8.30e-3}, {2.32e-2, 4.09e-3, 9.42e-4}}};
  for (int degree = 1; degree <= 2; ++degree)
  {
    std::array<double, 3> errors{};
    for (int level = 0; level < 3; ++level)
    {
      FlowCase settings = taylor_hood(degree, std::ldexp(0.25, -level), 0.0125);
      settings.equal_order = true;
      settings.condition = {};
      errors[level] = expect_error(settings, InTime::extrapolated, bounds[degree - 1][level]);
    }
    EXPECT_GT(std::log2(errors[1] / errors[2]), 1.8);
  }
}

/// Returns the errors, in the order of their bounds.
std::array<double, 3> expect_errors_in_time(double time_step, double midpoint, double bdf2,
                                            double euler)
{
  std::array<double, 3> errors{};
  FlowCase settings = taylor_hood(4, 0.125, time_step);
  errors[0] = expect_error(settings, InTime::as_given, midpoint);
  settings.theta = 1;
  errors[2] = expect_error(settings, InTime::as_given, euler);
  settings.bdf2 = true;
  errors[1] = expect_error(settings, InTime::as_given, bdf2);
  EXPECT_LT(errors[0], errors[1]);
  EXPECT_LT(errors[1], errors[2]);
  return errors;
}

TEST(OpenBoundary, KeepsTheOrderOfEachTimeScheme)
{
  const auto coarse = expect_errors_in_time(1. / 20, 3.15e-2, 1.00e-1, 2.55e-1);
  const auto fine = expect_errors_in_time(1. / 40, 7.95e-3, 3.00e-2, 1.63e-1);
  // At such long steps, the schemes that damp still fall short of their orders 2 and 1.
  const std::array orders{1.85, 1.6, 0.5};
  for (int scheme = 0; scheme < 3; ++scheme)
    EXPECT_GT(std::log2(coarse[scheme] / fine[scheme]), orders[scheme]);
}

TEST(OpenBoundary, KeepsTheOrderOfEachTimeSchemeInALongRun)
{
  const auto coarse = expect_errors_in_time(1. / 80, 1.99e-3, 7.82e-3, 9.48e-2);
  const auto fine = expect_errors_in_time(1. / 160, 4.94e-4, 1.97e-3, 5.18e-2);
  const std::array orders{1.85, 1.85, 0.75};
  for (int scheme = 0; scheme < 3; ++scheme)
    EXPECT_GT(std::log2(coarse[scheme] / fine[scheme]), orders[scheme]);
}

TEST(OpenBoundary, ConditionsAndSimpleLayersGiveTheErrorsOfTheirModels)
{
  FlowCase settings = taylor_hood(3, 0.125);
  for (const auto &[model, strength, expected] : {std::tuple{LayerModel::alhc, 0., 4.22e-2},
                                                  {LayerModel::alhc, 2., 5.98e-2},
                                                  {LayerModel::al2, 2., 4.92e-2},
                                                  {LayerModel::incoming, 2., 4.55e-2}})
  {
    settings.layer = LayerOptions{model, 1e-4, strength};
    expect_error_of_model(settings, expected);
  }
  settings.layer.reset();
  settings.width = 0;
  for (const ConditionOptions &condition :
       {ConditionOptions{ConditionForm::impedance}, ConditionOptions{},
        ConditionOptions{ConditionForm::characteristic, 1e6}})
  {
    settings.condition = condition;
    expect_error_of_model(settings, 8.16e-2);
  }
}

FlowCase in_a_flow(FlowCase settings, double viscosity)
{
  settings.mirrored_axes = 1;
  settings.mach = 0.2;
  settings.viscosity = viscosity;
  return settings;
}

TEST(OpenBoundary, PmlIsMatchedInAViscousFlow)
{
  // Without stretching the viscous term, the error would be 8e-3.
  expect_error(in_a_flow(taylor_hood(4, 0.125), 1e-2), InTime::extrapolated, 6.80e-5);
}

TEST(OpenBoundary, EachLayerHasItsErrorInAViscousFlowInALongRun)
{
  for (const auto &[mach, viscosity, none, alhc, inviscid, matched] :
       {std::array{0.05, 1e-3, 8.13e-2, 5.49e-2, 8.86e-4, 8.65e-5},
        {0.2, 0, 8.27e-2, 5.64e-2, 5.99e-4, 5.99e-4},
        {0.2, 1e-3, 8.20e-2, 5.63e-2, 8.77e-4, 9.11e-5},
        {0.2, 1e-2, 7.72e-2, 5.60e-2, 8.01e-3, 6.80e-5}})
  {
    FlowCase settings = in_a_flow(taylor_hood(4, 0.125, 0.0125), viscosity);
    settings.mach = mach;
    const double error = expect_error(settings, InTime::extrapolated, matched);
    settings.layer_knows_viscosity = false;
    settings.time_step = 0.025;
    if (viscosity > 0)
    {
      EXPECT_LT(error, expect_error(settings, InTime::extrapolated, inviscid));
    }
    settings.layer = LayerOptions{LayerModel::alhc, 1e-4, 1.};
    expect_error_of_model(settings, alhc);
    settings.layer.reset();
    settings.width = 0;
    expect_error_of_model(settings, none);
  }
}

TEST(OpenBoundary, DoesNotDependOnHowTheSolverWritesItsEquations)
{
  for (const ConditionForm form : {ConditionForm::impedance, ConditionForm::characteristic})
  {
    FlowCase settings = in_a_flow(taylor_hood(3, 0.25, 0.05), 1e-2);
    settings.condition.form = form;
    const double plain = pulse_error(settings);
    settings.sound_speed = 1480;
    settings.density = 998;
    settings.pressure_by_parts = true;
    EXPECT_NEAR(pulse_error(settings), plain, 1e-9);
    settings.unknown = PressureUnknown::kinematic;
    settings.multiplied_by_step = true;
    EXPECT_NEAR(pulse_error(settings), plain, 1e-9);
  }
}

/// The largest pressure that a linear vortex makes as it leaves, over rho U times its speed.
double expect_sound_of_vortex(double mach, LayerModel model, double strength, double bound)
{
  FlowCase settings = taylor_hood(3, 0.125, 1 / (80 * mach));
  settings.mach = mach;
  settings.mirrored_axes = 0;
  settings.bdf2 = true;
  settings.initial = [](const SmallVector<3> &x, int component) {
    return std::array{-x[1], x[0], 0.}[component] / 0.2 * std::exp(0.5 - dot(x, x) / 0.08);
  };
  settings.layer = LayerOptions{model, 1e-4, strength};
  settings.width = model == LayerModel::none ? 0 : 0.5;
  Solver solver(settings);
  double loudest = 0;
  for (int step = 33; step <= 240; ++step)
  {
    solver.advance_to(step * settings.time_step);
    for (const Solver::Sample &sample : solver.samples())
      loudest = larger(loudest, std::abs(sample.pressure) / settings.mach);
  }
  return expect_at_most(loudest, bound, 0.2);
}

TEST(OpenBoundary, OnlyThePmlLetsAVortexLeaveQuietly)
{
  const double alhc = expect_sound_of_vortex(0.2, LayerModel::alhc, 1, 0.264);
  EXPECT_LT(expect_sound_of_vortex(0.2, LayerModel::pml, 4, 8.0e-5), 0.01 * alhc);
}

TEST(OpenBoundary, OnlyThePmlLetsAVortexLeaveQuietlyInALongRun)
{
  std::vector<double> of_pml;
  std::vector<double> of_others;
  for (const auto &[model, strength, slow, fast] : {std::tuple{LayerModel::none, 0., 1.22, 1.03},
                                                    {LayerModel::alhc, 0., 0.204, 0.172},
                                                    {LayerModel::alhc, 0.25, 0.300, 0.153},
                                                    {LayerModel::alhc, 1., 0.478, 0.264},
                                                    {LayerModel::pml, 1., 8.7e-5, 8.7e-4},
                                                    {LayerModel::pml, 4., 6.5e-5, 8.0e-5}})
  {
    std::vector<double> &sounds = model == LayerModel::pml ? of_pml : of_others;
    sounds.push_back(expect_sound_of_vortex(0.05, model, strength, slow));
    sounds.push_back(expect_sound_of_vortex(0.2, model, strength, fast));
  }
  EXPECT_LT(*std::max_element(of_pml.begin(), of_pml.end()),
            0.01 * *std::min_element(of_others.begin(), of_others.end()));
}

template <int dim>
double growth_of_noise(FlowCase settings, double courant_number, double end_time)
{
  settings.mirrored_axes = 0;
  settings.time_step = courant_number * settings.cell_size;
  settings.initial = [generator = std::mt19937(1)](const SmallVector<3> &, int) mutable
  { return std::normal_distribution<double>()(generator); };
  FlowSolver<dim> solver(settings);
  const double start = solver.norm();
  solver.advance_to(end_time);
  std::cout << solver.norm() / start << '\n';
  return solver.norm() / start;
}

TEST(OpenBoundary, NoiseDoesNotGrowAtAnyCourantNumber)
{
  for (FlowCase settings : {FlowCase(), in_a_flow(FlowCase(), 1e-3)})
    for (const bool bdf2 : {false, true})
    {
      settings.bdf2 = bdf2;
      EXPECT_LT(growth_of_noise<2>(settings, 0.5, 50), 1);
      EXPECT_LT(growth_of_noise<2>(settings, 5, 400), 1);
      EXPECT_LT(growth_of_noise<2>(settings, 50, 400), 1);
    }
  FlowCase cube = in_a_flow(taylor_hood(2, 2. / 3), 1e-3);
  cube.width = 2. / 3;
  EXPECT_LT(growth_of_noise<3>(cube, 2, 200), 1);
}

TEST(OpenBoundary, NoiseDoesNotGrowAtShortStepsInALongRun)
{
  for (FlowCase settings : {FlowCase(), in_a_flow(FlowCase(), 1e-3)})
    for (const bool bdf2 : {false, true})
    {
      settings.bdf2 = bdf2;
      EXPECT_LT(growth_of_noise<2>(settings, 0.5, 400), 1);
    }
}

TEST(OpenBoundary, MemorySurvivesRefinementCoarseningAndSaving)
{
  FlowCase settings = in_a_flow(taylor_hood(3, 0.25, 0.05), 1e-2);
  settings.bdf2 = true;
  Solver undisturbed(settings);
  Solver solver(settings);
  std::stringstream file;
  solver.advance_to(1.3);
  solver.open_boundary().save(file);
  solver.adapt([](const dealii::Point<2> &x) { return x[0] > x[1]; });
  EXPECT_THROW(solver.open_boundary().load(file), std::runtime_error);

  // The memory that was lost above comes back from the file, and then goes to a finer mesh and
  // back.
  solver.adapt([](const dealii::Point<2> &) { return false; });
  file.clear();
  solver.open_boundary().load(file.seekg(0));
  solver.adapt([](const dealii::Point<2> &x) { return x[0] > x[1]; });
  solver.adapt([](const dealii::Point<2> &) { return false; });
  solver.advance_to(3);
  undisturbed.advance_to(3);
  EXPECT_NEAR(solver.norm(), undisturbed.norm(), 1e-12);
}

TEST(OpenBoundary, WorksWithHangingNodes)
{
  // Refining under a wave makes Taylor-Hood elements emit sound of their own, layer or not. So the
  // mesh changes either at the start, or while the wave is there but deep in the layer.
  for (const std::pair<int, double> &change : {std::pair{1, 0.}, {12, 1.25}})
  {
    const auto refine_a_wedge = [&](Solver &solver, int tenth)
    {
      if (tenth == change.first)
        solver.adapt([&](const dealii::Point<2> &x)
                     { return x[0] > std::max(2 * x[1], change.second); });
    };
    EXPECT_LT(pulse_error(taylor_hood(4, 0.25), InTime::extrapolated, refine_a_wedge),
              1.03 * 1.81e-3);
  }
}

TEST(OpenBoundary, ReportsMisuse)
{
  const auto plane = LayerSurface<2>::plane({{1, 0}}, {{1, 0}});
  const auto open = [](double flow_x, double flow_y) {
    return OpenBoundary<2>(acoustic_system<2>({1, 1, dealii::Point<2>(flow_x, flow_y)}));
  };
  EXPECT_THROW(open(0.3, 0.2).add_layer(plane, 1), std::invalid_argument);
  EXPECT_THROW(open(2, 0).add_layer(plane, 1), std::invalid_argument);
  EXPECT_THROW(open(0.3, 0).add_layer(LayerSurface<2>::sphere({}, 1), 1), std::invalid_argument);
  EXPECT_THROW(open(0, 0).advance(TimeStep::bdf2(1), dealii::Vector<double>(1)), std::logic_error);
  EXPECT_THROW(OpenBoundary<2>(acoustic_system<2>({}), {0, 1, 1}), std::invalid_argument);
  EXPECT_THROW(open(0.3, 0).set_condition({ConditionForm::impedance}), std::invalid_argument);
  EXPECT_THROW(OpenBoundary<2>(shallow_water_system<2>(1, 1)).set_pressure_by_parts(),
               std::invalid_argument);

  Solver solver{FlowCase()};
  FlowCase weaker;
  weaker.layer->strength = 3;
  std::stringstream file;
  Solver(weaker).open_boundary().save(file);
  EXPECT_THROW(solver.open_boundary().load(file), std::runtime_error);
  EXPECT_THROW(solver.open_boundary().add_layer(plane, 1), std::logic_error);
  EXPECT_THROW(solver.open_boundary().finish_mesh_change(dealii::MappingQ<2>(1)), std::logic_error);
  EXPECT_THROW(solver.open_boundary().advance(TimeStep::bdf2(1), dealii::Vector<double>(1)),
               std::invalid_argument);
}
} // namespace
} // namespace anechoic::testing
