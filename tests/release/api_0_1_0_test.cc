// A user's code for the public headers of release 0.1.0. Never edit this file to follow a change in
// the library: if it stops compiling or passing, that change breaks users, and must be mended. It
// fills the option structs by position, and leans on braces, overloads and defaults, on purpose.

#include <anechoic/absorbers/absorber.h>
#include <anechoic/absorbers/condition_options.h>
#include <anechoic/absorbers/conditions.h>
#include <anechoic/absorbers/damping.h>
#include <anechoic/absorbers/layer_model.h>
#include <anechoic/absorbers/layer_surface.h>
#include <anechoic/absorbers/perturbative.h>
#include <anechoic/absorbers/pointwise.h>
#include <anechoic/absorbers/reflection.h>
#include <anechoic/absorbers/simple_layers.h>
#include <anechoic/absorbers/system_terms.h>
#include <anechoic/absorbers/tuning.h>
#include <anechoic/absorbers/wave_layer.h>
#include <anechoic/absorbers/wave_separation.h>
#include <anechoic/assembly/free_surface_layer.h>
#include <anechoic/assembly/layer_options.h>
#include <anechoic/assembly/open_boundary.h>
#include <anechoic/assembly/time_step.h>
#include <anechoic/equations/flow_systems.h>
#include <anechoic/equations/hyperbolic_system.h>
#include <anechoic/equations/linear_acoustics.h>
#include <anechoic/equations/small_vector.h>
#include <anechoic/equations/water_waves.h>
#include <anechoic/sbp/exact_boundary.h>
#include <anechoic/sbp/multiple_penalties.h>
#include <anechoic/sbp/penalty_options.h>
#include <anechoic/sbp/sbp_grid.h>
#include <anechoic/sbp/sbp_operator.h>
#include <anechoic/sbp/schemes.h>
#include <anechoic/sbp/space_time_strip.h>
#include <anechoic/sbp/viscous_end.h>
#include <anechoic/sbp/viscous_kernel.h>
#include <anechoic/sbp/viscous_line.h>
#include <anechoic/version.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

#include <gtest/gtest.h>

#include <numeric>
#include <sstream>

// Outside the library's namespace, as a user's code is.
namespace user_of_0_1_0
{
namespace
{
using namespace anechoic;
using Matrix = dealii::FullMatrix<double>;
using State = dealii::Tensor<1, 3>;
using Values = std::vector<double>;

constexpr double pi = dealii::numbers::PI;
constexpr double rounding = 1e-12;
const dealii::Point<2> along_x(1, 0);
const dealii::Point<2> along_y(0, 1);

static_assert(ANECHOIC_VERSION_NUMBER >= 100 && sizeof(ANECHOIC_VERSION) > 5);
static_assert(has_memory(LayerModel::pml) && has_memory(LayerModel::pade) &&
              !has_memory(LayerModel::incoming_and_neutral));
static_assert(leading_model(PerturbativeFamily::exact_slowness) == LayerModel::alhc);
static_assert(static_cast<int>(DampingProfile::cubic) == 3);

template <int size>
void expect_entries(const SmallVector<size> &found, const SmallVector<size> &expected)
{
  EXPECT_LT(norm(found - expected), rounding);
}

void expect_entries(const State &found, const State &expected)
{
  EXPECT_LT((found - expected).norm(), rounding);
}

/// One cell, the unit square, with bilinear elements for the velocity and the pressure.
struct UnitCell
{
  UnitCell()
  {
    dealii::GridGenerator::hyper_cube(triangulation);
    dof_handler.distribute_dofs(fe);
    values.reinit(dof_handler.begin_active());
    right_face.reinit(dof_handler.begin_active(), 1);
  }

  dealii::Vector<double> uniform(unsigned int component) const
  {
    dealii::Vector<double> field(12);
    for (unsigned int i = 0; i < 12; ++i)
      field[i] = fe.system_to_component_index(i).first == component ? 1 : 0;
    return field;
  }

  /// The bilinear form on a test and a trial field that are 1 in one component.
  double form(const Matrix &matrix, unsigned int test, unsigned int trial) const
  {
    return matrix.matrix_scalar_product(uniform(test), uniform(trial));
  }

  dealii::Triangulation<2> triangulation;
  const dealii::MappingQ<2> mapping{1};
  const dealii::FESystem<2> fe{dealii::FE_Q<2>(1), 3};
  const dealii::QGauss<2> quadrature{3};
  dealii::DoFHandler<2> dof_handler{triangulation};
  dealii::FEValues<2> values{mapping, fe, quadrature,
                             dealii::update_values | dealii::update_JxW_values |
                                 OpenBoundary<2>::cell_update_flags()};
  dealii::FEFaceValues<2> right_face{mapping, fe, dealii::QGauss<1>(3),
                                     OpenBoundary<2>::face_update_flags()};
};

TEST(Release010, OptionsKeepTheirOrder)
{
  const ConditionOptions condition{ConditionForm::fixed_pressure, 2, 3};
  EXPECT_EQ(std::tie(condition.form, condition.penalty, condition.neutral_penalty),
            std::tuple(ConditionForm::fixed_pressure, 2., 3.));

  const LayerOptions layer{LayerModel::pade,        0.5,  3., DampingProfile::cubic, 2,
                           PerturbativeFamily::al2, false};
  EXPECT_EQ(std::tie(layer.model, layer.target_reflection, layer.strength, layer.profile,
                     layer.order, layer.family, layer.corner_term),
            std::tuple(LayerModel::pade, 0.5, 3., DampingProfile::cubic, 2U,
                       PerturbativeFamily::al2, false));

  const Absorber absorber{LayerModel::al2,         1, 2, DampingProfile::linear,
                          {ConditionForm::wall},   3, 4, true,
                          PerturbativeFamily::al2, 5};
  EXPECT_EQ(std::tie(absorber.width, absorber.strength, absorber.condition.form, absorber.cells,
                     absorber.frequency_shift, absorber.is_transported, absorber.order),
            std::tuple(1., 2., ConditionForm::wall, 3U, 4., true, 5U));

  const NormalDiscretization cells{SpaceScheme::taylor_hood, 2, 3};
  EXPECT_EQ(std::tie(cells.degree, cells.cell_size), std::tuple(2U, 3.));

  const Fluid<2> fluid{1, 2, along_y, 3};
  EXPECT_EQ(std::tie(fluid.sound_speed, fluid.density, fluid.mean_flow[1], fluid.dynamic_viscosity),
            std::tuple(1., 2., 1., 3.));

  const WaterWaveLayer beach{1, 2, 3, 4, {5, DampingProfile::linear, false}};
  EXPECT_EQ(std::tie(beach.width, beach.period, beach.depth, beach.gravity, beach.options.strength,
                     beach.options.damps_mass),
            std::tuple(1., 2., 3., 4., 5., false));

  const FreeSurfaceFlow water{1, 2, 3, 4, 5, false, 6, 7};
  EXPECT_EQ(std::tie(water.gravity, water.water_density, water.air_density, water.still_level,
                     water.surface_pressure, water.pressure_is_total, water.momentum_factor,
                     water.continuity_factor),
            std::tuple(1., 2., 3., 4., 5., false, 6., 7.));

  const EndOptions end{EndCondition::pressure, PenaltyForm::published,
                       ConvolutionMethod::convolution_quadrature, 0.5};
  EXPECT_EQ(end.tolerance, 0.5);

  const ViscousAcoustics viscous{1, 2, 3};
  EXPECT_EQ(std::tie(viscous.mean_flow, viscous.sound_speed, viscous.kinematic_viscosity),
            std::tuple(1., 2., 3.));
}

TEST(Release010, OptionsKeepTheirDefaults)
{
  const ConditionOptions condition;
  EXPECT_EQ(std::tie(condition.form, condition.penalty, condition.neutral_penalty),
            std::tuple(ConditionForm::characteristic, 1., 0.));

  const LayerOptions layer;
  EXPECT_EQ(std::tie(layer.model, layer.target_reflection, layer.profile, layer.order, layer.family,
                     layer.corner_term),
            std::tuple(LayerModel::pml, 1e-4, DampingProfile::quadratic, 1U,
                       PerturbativeFamily::al1, true));
  EXPECT_FALSE(layer.strength);

  const Absorber absorber;
  EXPECT_EQ(std::tie(absorber.model, absorber.profile, absorber.cells, absorber.frequency_shift,
                     absorber.is_transported),
            std::tuple(LayerModel::none, DampingProfile::quadratic, 1U, 0., false));

  const WaterWaveLayer beach;
  EXPECT_EQ(std::tie(beach.gravity, beach.options.strength, beach.options.profile,
                     beach.options.damps_mass),
            std::tuple(9.81, 4., DampingProfile::quadratic, true));

  const FreeSurfaceFlow water;
  EXPECT_EQ(
      std::tie(water.gravity, water.water_density, water.air_density, water.pressure_is_total),
      std::tuple(9.81, 1000., 1.2, true));

  const EndOptions end;
  EXPECT_EQ(
      std::tie(end.condition, end.form, end.kernel, end.tolerance),
      std::tuple(EndCondition::exact, PenaltyForm::flux, ConvolutionMethod::exponentials, 1e-10));
}

TEST(Release010, AcousticsAtAPoint)
{
  const SmallVector<2> n = unit_vector<2>(0);
  expect_entries(normalized(SmallVector<2>{{3, 4}}), {{0.6, 0.8}});
  expect_entries(cross(unit_vector<3>(0), unit_vector<3>(1)), {{0, 0, 1}});
  expect_entries(frame_from_normal(n)[1], {{0, 1}});

  const LinearAcoustics<2> air(2, 3, {{0.5, 0}});
  const AcousticState<2> q = air.state<double>({{1, 2}}, 18);
  EXPECT_EQ(air.pressure(q), 18);
  EXPECT_TRUE(air.at_rest().is_at_rest());
  EXPECT_EQ(LinearAcoustics<1>().impedance(), 1);
  EXPECT_EQ(air.wave_speeds(n).backward, -1.5);
  expect_entries(air.flux(q, n), {{6.5, 1, 3.5}});
  expect_entries(air.weigh_modes(q, n, {1, 0, 0}), {{2, 0, 2}});
  expect_entries(air.incoming_flux(q, n), {{1.5, 0, -1.5}});
  expect_entries(matrix_of<3>([&](const AcousticState<2> &v) { return air.flux(v, n); })[0],
                 {{0.5, 0, 2}});

  expect_entries(CharacteristicCondition().outside_state(q), {});
  expect_entries(CharacteristicCondition(0.5).outside_state(q, {{1, 0, 1}}), {{1, 1, 2}});
  expect_entries(CharacteristicCondition(2).face_term(air, q, n), {{-3, 0, 3}});
  EXPECT_THROW(CharacteristicCondition{0.4}, std::invalid_argument);
  expect_entries(wall_state(q, n), {{-1, 2, 3}});
  expect_entries(prescribed_velocity_state(q, n, 2.), {{3, 2, 3}});
  expect_entries(prescribed_pressure_state(q, 1.), {{1, 2, -1}});
  expect_entries(entering_plane_wave(n, 2.), {{-2, 0, 2}});

  expect_entries(IncomingLayer::apply(air, q, n), {{-1, 0, 1}});
  expect_entries(AlhcLayer::apply(air, q, n), q);
  expect_entries(Al2Layer::apply(air.at_rest(), q, n), {{1, 0, 3}});
}

TEST(Release010, Systems)
{
  const HyperbolicSystem<2> sound = acoustic_system<2>({2, 3});
  EXPECT_EQ(sound.n_components(), 3U);
  EXPECT_NEAR(sound.mass()(2, 2), 1. / 12, rounding);
  EXPECT_EQ(sound.jacobian(1)(1, 2), 1);
  EXPECT_EQ(sound.jacobian(along_y)(1, 2), 1);
  EXPECT_NEAR(sound.modes(along_x).at(0).speed, -2, rounding);
  EXPECT_NEAR(sound.function_of_speed(along_x, [](double s) { return s * s; })(0, 0), 12, rounding);

  const Matrix identity = dealii::IdentityMatrix(3);
  const HyperbolicSystem<2> own(sound.mass(), {{sound.jacobian(0), sound.jacobian(1)}});
  EXPECT_NEAR(own.with_mass_matrix(identity).with_unknowns(identity).wave_speed(along_x), 2,
              rounding);
  EXPECT_EQ(
      HyperbolicSystem<2>(identity, {{identity, identity}}, {1, 2, 3}, identity).reference_state(),
      Values({1, 2, 3}));

  EXPECT_EQ(low_mach_system<2>({2, 4, {}, 1}).diffusion()(0, 0), 1);
  EXPECT_EQ(low_mach_system<2>({2, 4, {}, 1}, PressureUnknown::kinematic).diffusion()(0, 0), 0.25);
  EXPECT_NEAR(shallow_water_system<2>(4, 9).wave_speed(along_x), 6, rounding);
  EXPECT_EQ(shallow_water_system<2>(4, 9, along_x).reference_state(), Values({9, 0, 9}));
  EXPECT_EQ(shallow_water_system<2>(4, 9, along_x, FlowUnknown::velocity).reference_state(),
            Values({1, 0, 9}));
}

TEST(Release010, LayersAtAPoint)
{
  const Damping damping(2, 4, 1);
  EXPECT_NEAR(damping.rate(damping.width()), 6, rounding);
  EXPECT_NEAR(Damping(2, 4, 1, DampingProfile::constant).integral(1), 2, rounding);
  EXPECT_NEAR(strength_for_reflection(std::exp(-6.)), 3, rounding);
  EXPECT_NEAR(strength_for_reflection(std::exp(-6.), LayerModel::al2, 0), 3, rounding);
  EXPECT_NEAR(frequency_shift_for_region(4, 2), 0.2, rounding);

  EXPECT_EQ(LayerSurface<2>::plane({{1, 0}}, {{2, 0}}).shifted(1).depth({{5, 7}}), 3);
  EXPECT_EQ(LayerSurface<2>::plane(along_x, along_x).normal({})[0], 1);
  EXPECT_EQ(LayerSurface<2>::sphere(along_x, 2).radius(), 2);
  EXPECT_NEAR(LayerSurface<2>::sphere({}, 3).tangential_rate(damping, {{3, 4}}), 0.8, rounding);

  const HyperbolicSystem<2> sound = acoustic_system<2>({});
  const State q({1, 2, 3});
  expect_entries(PointwiseMatrix<3>(condition_matrix(sound, along_x)) * q, State({-1, 0, 1}));
  EXPECT_NEAR(condition_matrix(sound, along_x, {ConditionForm::characteristic, 2})(0, 0), 1,
              rounding);
  expect_entries(PointwiseMatrix<3>(simple_layer_matrix(sound, along_x, LayerModel::al2)) * q,
                 State({1, 0, 3}));
  const HyperbolicSystem<2> wind = acoustic_system<2>({1, 1, 0.5 * along_x});
  EXPECT_NEAR(pml_time_shift(wind, along_x), 2. / 3, rounding);
  EXPECT_NEAR(pml_time_shifts(wind)[0], 2. / 3, rounding);

  const PointwisePml<2, 3> pml(sound, 0.5);
  const PointwisePml<2, 3>::Fields<State> z{{q, q, {}}};
  expect_entries(pml.flux_state(1, along_x, z), 2 * q);
  expect_entries(pml.memory_rate(1, z), 0.5 * q);
  expect_entries(pml.source(along_x, z), 0.5 * q);

  const std::vector<PerturbativeTerm<2>> terms =
      perturbative_terms(sound, along_x, PerturbativeFamily::al1, 0);
  EXPECT_EQ(terms.at(0).derivatives[0], 0U);
  EXPECT_NEAR(terms[0].matrix(1, 1), 1, rounding);
  EXPECT_NEAR(perturbative_growth_rate(sound, along_x, terms, 2, 1, along_y), -2, 1e-8);
  EXPECT_EQ(fastest_perturbative_growth(sound, along_x, terms, 2, 1, 10), 0);
  const PerturbativeLayer<2> first = perturbative_layer(sound, along_x, PerturbativeFamily::al1, 1);
  EXPECT_NEAR(first.first[1](1, 2), 1, rounding);
  EXPECT_EQ(first.second[1][1].frobenius_norm(), 0);
  EXPECT_NEAR(pade_layer(sound, along_x).zeroth(0, 0), 1, rounding);
}

TEST(Release010, PredictedReflections)
{
  ReflectionModel<2> model(acoustic_system<2>({}), along_x, along_y);
  EXPECT_TRUE(model.arrives(1));
  EXPECT_NEAR(model.reflection({}, {1, pi / 3}), 1. / 3, 1e-9);
  const Absorber layer{LayerModel::pml, 1, 2, DampingProfile::quadratic, {ConditionForm::wall}, 8};
  const Values echoes = model.reflections(layer, {{1, 0}, {1, pi / 3}});
  EXPECT_NEAR(echoes.at(0), std::exp(-4.), 1e-6);
  EXPECT_NEAR(echoes.at(1), std::exp(-2.), 1e-6);
  EXPECT_NEAR(std::abs(model.near_field_reflections(layer, {EvanescentWave{2 / pi, 5}}).at(0)),
              std::exp(-6.), 1e-6);

  ReflectionModel<2> discrete(acoustic_system<2>({}), along_x, along_y,
                              {SpaceScheme::collocation, 5, 0.125});
  EXPECT_NEAR(discrete.reflection(layer, PlaneWave{1}), std::exp(-4.), 1e-5);
}

TEST(Release010, WaterWaves)
{
  const LinearWaterWave wave = LinearWaterWave::with_wave_number(2, 0.5);
  EXPECT_NEAR(wave.angular_frequency(), std::sqrt(9.81 * 2 * std::tanh(1.)), rounding);
  EXPECT_NEAR(LinearWaterWave(wave.period(), 0.5).wavelength(), pi, 1e-9);
  EXPECT_NEAR(wave.group_speed() / wave.phase_speed(), 0.5 + 1 / std::sinh(2.), rounding);
  EXPECT_NEAR(wave.breaking_amplitude(), 0.071 * pi * std::tanh(1.), 2e-3);
  const auto [head, forward, upward] = wave.motion(0.1, 0, 0, wave.period() / 4);
  EXPECT_NEAR(head, 0.1, rounding);
  EXPECT_NEAR(forward, 0.1 * 9.81 / wave.phase_speed(), rounding);
  EXPECT_NEAR(upward, 0, rounding);

  EXPECT_LT(reflection({pi, wave.period(), 0.5}, 1 / wave.period()), 1e-3);
  EXPECT_GT(reflection({pi, wave.period(), 0.5}, 1 / wave.period(), 1), 1e-2);

  EXPECT_NEAR(fit_harmonics({0, 0.25, 0.5, 0.75, 1}, {3, 1, -1, 1, 3}, 1, 1).at(1).real(), 2, 1e-9);
  EXPECT_FALSE(can_separate_waves({0, pi}, 1, 1));
  const SeparatedWaves waves = separate_waves({0, pi / 2}, {{1.5, 0}, {0, 0.5}}, 1, 1);
  EXPECT_NEAR(waves.reflection(), 0.5, rounding);
  EXPECT_NEAR(std::abs(waves.incident), 1, rounding);
}

TEST(Release010, TimeSteps)
{
  const TimeStep step = TimeStep::theta_rule(0.25, 0.5).scaled_by(2).with_mean_as_unknown();
  EXPECT_EQ(std::tuple(step.length(), step.theta(), step.scale(), step.unknown_is_mean()),
            std::tuple(0.25, 0.5, 2., true));
  EXPECT_TRUE(TimeStep::bdf2(1).is_bdf2());
  EXPECT_THROW(TimeStep::theta_rule(1, 0), std::invalid_argument);
}

TEST(Release010, OpenBoundaryAssembles)
{
  const UnitCell unit;
  const OpenBoundary<2>::Cell cell = unit.triangulation.begin_active();
  const TimeStep step = TimeStep::theta_rule(0.1, 0.5);
  OpenBoundary<2> open(acoustic_system<2>({}));
  open.set_condition({ConditionForm::characteristic, 2});
  open.add_layer(LayerSurface<2>::plane({}, {{1, 0}}), 1, {LayerModel::alhc, 1e-4, 3.});
  open.add_layer(LayerSurface<2>::sphere({}, 0.5), 1, {LayerModel::alhc},
                 [](const OpenBoundary<2>::Cell &) { return false; });
  open.start(unit.mapping, unit.dof_handler, unit.quadrature, unit.uniform(2));
  EXPECT_TRUE(open.is_in_layer(cell));

  Matrix matrix(12);
  open.add_cell_matrix(unit.values, step, matrix);
  EXPECT_NEAR(unit.form(matrix, 2, 2), 1.5, rounding);
  dealii::Vector<double> rhs(12);
  open.add_cell_rhs(unit.values, step, rhs);
  open.add_cell_rhs(cell, step, rhs);
  EXPECT_NEAR(rhs * unit.uniform(2), -3, rounding);

  matrix = 0;
  rhs = 0;
  open.add_face_matrix(unit.right_face, step, matrix);
  open.add_face_rhs(unit.right_face, step, rhs);
  EXPECT_NEAR(unit.form(matrix, 2, 2), 0.5, rounding);
  EXPECT_NEAR(rhs * unit.uniform(2), -0.5, rounding);
  open.add_face_matrix(unit.right_face, step, matrix, ConditionOptions{});
  open.add_face_rhs(unit.right_face, step, rhs, {{ConditionForm::characteristic, 1}});
  EXPECT_NEAR(unit.form(matrix, 2, 2), 0.75, rounding);
  EXPECT_NEAR(rhs * unit.uniform(2), -0.75, rounding);
}

TEST(Release010, OpenBoundaryRemembers)
{
  UnitCell unit;
  const OpenBoundary<2>::Cell cell = unit.triangulation.begin_active();
  const TimeStep step = TimeStep::theta_rule(0.1, 1);
  const auto started = [&](OpenBoundary<2> open)
  {
    open.add_layers_around({-1, -1}, {0, 1}, 1,
                           {LayerModel::pml, 1e-4, 3., DampingProfile::constant});
    open.set_pressure_by_parts();
    open.set_frequency_shift(1);
    open.set_relaxation_time(2);
    open.set_direct_second_integral(false);
    open.set_warning_handler([](const std::string &) {});
    open.start(unit.mapping, unit.dof_handler, unit.quadrature, unit.uniform(2), unit.uniform(0));
    return open;
  };
  const HyperbolicSystem<2> system = low_mach_system<2>({});
  OpenBoundary<2> open = started(
      {system, dealii::FEValuesExtractors::Vector(0), dealii::FEValuesExtractors::Scalar(2)});
  const LayerFactors<2> factors = open.factors_at(cell, {0.5, 0.5}, step);
  EXPECT_NEAR(factors.time_derivative, 1 + 3 / 10.5, rounding);
  EXPECT_NEAR(factors.space_derivatives[0], 1, rounding);
  open.set_incoming_wave(unit.uniform(0));
  open.advance(step, unit.uniform(1));

  OpenBoundary<2> copy = started(OpenBoundary<2>(system, {0, 1, 2}));
  EXPECT_NE(copy.memory_of(cell), open.memory_of(cell));
  std::stringstream stream;
  open.save(stream);
  copy.load(stream);
  EXPECT_EQ(copy.memory_of(cell), open.memory_of(cell));
  copy = started(OpenBoundary<2>(system));
  copy.set_memory([&](const OpenBoundary<2>::Cell &own) { return open.memory_of(own); });
  EXPECT_EQ(copy.memory_of(cell), open.memory_of(cell));

  cell->set_refine_flag();
  unit.triangulation.prepare_coarsening_and_refinement();
  open.prepare_for_mesh_change();
  unit.triangulation.execute_coarsening_and_refinement();
  unit.dof_handler.distribute_dofs(unit.fe);
  open.finish_mesh_change(unit.mapping);
  EXPECT_TRUE(open.is_in_layer(cell->child(3)));
  EXPECT_THROW(open.set_pade_components(3), std::logic_error);

  OpenBoundary<2> plain(system);
  plain.add_layers_around({0.25, 0.25}, {0.75, 0.75}, 0.25);
  plain.start(unit.mapping, unit.dof_handler, unit.quadrature, dealii::Vector<float>(27));
  EXPECT_TRUE(plain.is_in_layer(cell->child(0)));
  EXPECT_THROW(plain.add_layer(LayerSurface<2>::sphere({}, 1), 1), std::logic_error);
}

TEST(Release010, FreeSurfaceLayer)
{
  const UnitCell unit;
  const auto entrance = LayerSurface<2>::plane({}, {{1, 0}});
  const double rate = 3 * LinearWaterWave(2, 1).phase_speed();
  FreeSurfaceLayer<2> layer({9.81, 1, 1});
  layer.add_layer(entrance, 1, 2, 1, {3, DampingProfile::constant});
  layer.set_reference_velocity(along_x);
  EXPECT_NEAR(layer.terms_at({0.5, 0}, 0).pull[0], rate, rounding);
  layer.set_reference_velocity([](const dealii::Point<2> &, double time)
                               { return time * along_x; });
  layer.set_depth([](const dealii::Point<2> &) { return 4.; });
  const FreeSurfaceLayer<2>::Terms terms = layer.terms_at({0.5, 0}, 2);
  EXPECT_NEAR(terms.rate, rate, rounding);
  EXPECT_NEAR(terms.pull[0], 2 * rate, rounding);
  EXPECT_NEAR(terms.head_rate, rate / 4, rounding);
  EXPECT_EQ(terms.head_pull, 0);

  layer.set_running_mean(10);
  layer.update_mean(unit.values, std::vector<dealii::Tensor<1, 2>>(9, along_y), 0);
  const dealii::CellId id = unit.triangulation.begin_active()->id();
  layer.set_mean(id, layer.mean_of(id));
  Matrix matrix(12);
  dealii::Vector<double> rhs(12);
  layer.add_cell_terms(unit.values, dealii::FEValuesExtractors::Vector(0),
                       dealii::FEValuesExtractors::Scalar(2), {}, 0, matrix, rhs);
  EXPECT_NEAR(unit.form(matrix, 1, 1), rate, rounding);
  EXPECT_NEAR(rhs * unit.uniform(1), rate, rounding);

  FreeSurfaceLayer<2> maker;
  const FreeSurfaceLayer<2>::ReferenceFunction wave = maker.regular_wave(entrance, 0.01, 2, 1);
  EXPECT_NEAR(wave({0, 0}, 8.5).head, 0.01, rounding);
  maker.add_layer(entrance.shifted(5), 1, 2, 1);
  maker.add_layer(entrance, 1, 2, 1, {},
                  [](const dealii::Point<2> &, double) {
                    return FreeSurfaceLayer<2>::Reference{{}, 2};
                  });
  EXPECT_NEAR(maker.terms_at({1, 0}, 0).head_pull, 2 * 4 * rate, 1e-9);
}

TEST(Release010, SbpOperators)
{
  const SbpOperator line = SbpOperator::finite_difference(4, 20, 0, 2);
  EXPECT_LE(SbpOperator::least_intervals(4), 20);
  EXPECT_EQ(std::tuple(line.size(), line.length(), line.has_ends()), std::tuple(21, 2., true));
  EXPECT_NEAR(line.with_uniform_order().derivative(line.nodes()).at(0), 1, rounding);
  EXPECT_FALSE(SbpOperator::lobatto(3, 2, 0, 1).with_joined_ends().has_ends());
  Values rates(21);
  line.add_derivative(2, line.nodes().data(), rates.data());
  EXPECT_NEAR(rates[7], 2, rounding);
  double sum = 0;
  for (const auto &[row, column, value] : line.q())
    sum += row == 20 && column == 20 ? value : 0;
  for (const auto &[node, weight] : line.interpolation(0.33))
    sum += weight * line.nodes()[node];
  EXPECT_NEAR(sum, 0.5 + 0.33, rounding);

  const SbpGrid grid({line});
  const Values ones(42, 1);
  EXPECT_NEAR(grid.squared_norm(ones.data()), 2, rounding);
  EXPECT_NEAR(grid.position(grid.face_nodes(1).at(0))[0], 2, rounding);
  EXPECT_NEAR(grid.lift(0) * grid.weight(0), 1, rounding);
  EXPECT_NEAR(wave_energy(grid, 1, ones.data()), 1, rounding);
  rates.assign(42, 0);
  add_advection_rates(grid, {{1, 0, 0}}, ones.data(), {}, rates.data());
  EXPECT_NEAR(rates[0], -grid.lift(0), 1e-10);
  rates.assign(42, 0);
  add_acoustic_rates(grid, LinearAcoustics<1>(), ones.data(), {}, rates.data());
  EXPECT_NEAR(rates[21], -grid.lift(0), 1e-10);
  rates.assign(42, 0);
  add_wave_rates(grid, 1, ones.data(), {false, true}, OnFaces<double>{}, rates.data());
  EXPECT_NEAR(rates[21], -grid.lift(0), 1e-10);
  EXPECT_NEAR(rates[41], 0, 1e-10);

  EXPECT_NEAR(Observation::with_penalty({{3, 1}}, {0.5}, 2).rate(), 4, rounding);
  Observation::with_rate({{3, 1}}, {0.5}, 2)
      .add_rates(ones.data(), 4, [&](std::size_t node, double rate) { rates[node] = rate; });
  EXPECT_NEAR(rates[3], 6, rounding);
  const AdvectionPenalty penalty(line, 1, {{10, 10, -1}});
  EXPECT_EQ(penalty.observed_nodes(), std::vector<int>{10});
  rates.assign(21, 0);
  penalty.add_rates(ones.data(), Values(21).data(), rates.data());
  EXPECT_NEAR(rates[10], -1 / line.weights()[10], rounding);
  const SbpOperator uniform = line.with_uniform_order();
  EXPECT_GT(AdvectionPenalty(uniform, 1, uniform_order_penalty(uniform, 1), 1).rate(), 0);
  EXPECT_FALSE(error_speed_penalty(line, 1, Values(21, 2)).empty());
}

TEST(Release010, ExactBoundaries)
{
  EXPECT_NEAR(std::abs(exact_boundary_symbol(3, 4) - 0.5), 0, rounding);
  const SbpOperator along = SbpOperator::periodic_finite_difference(2, 4, 0, 1);
  ExactBoundary side(LinearAcoustics<2>(), along);
  ASSERT_EQ(side.n_nodes(), 4U);
  EXPECT_LT(ExactBoundary(LinearAcoustics<2>(), along, 1, 1e-2).memory_size(), side.memory_size());
  const Values memory(side.memory_size());
  Values rates = memory;
  std::vector<AcousticState<2>> outside(4);
  side.evaluate(std::vector<AcousticState<2>>(4, {{0, 1, 1}}), memory.data(), outside,
                rates.data());
  EXPECT_NEAR(outside[0][2] - outside[0][1], 0, rounding);

  // Between walls, a uniform pressure stays.
  const SpaceTimeStrip::Operators operators{along, SbpOperator::lobatto(2, 1, 0, 1),
                                            SbpOperator::lobatto(2, 1, 0, 0.1)};
  SpaceTimeStrip::Fields fields(36);
  std::fill(fields.begin() + 24, fields.end(), 1);
  SpaceTimeStrip closed(LinearAcoustics<2>(), operators, {StripSide::wall, StripSide::wall},
                        fields);
  closed.advance();
  EXPECT_NEAR(closed.state(2).back(), 1, rounding);
  SpaceTimeStrip open(LinearAcoustics<2>(), operators,
                      {{StripSide::exact, StripSide::characteristic}}, fields, PenaltyForm::flux);
  open.set_history(open.history());
  open.advance();
  EXPECT_LT(open.state(2).back(), 0.9);
}

TEST(Release010, ViscousBoundaries)
{
  EXPECT_NEAR(std::abs(viscous_symbol({0, 2, 1}, 5) - 3.), 0, 1e-10);
  double mu = 2;
  for (const auto &[rate, weight] : viscous_kernel_poles({0, 2, 1}, 0.01, 1, 1e-8))
    mu += weight * 5 / (5 + rate);
  EXPECT_NEAR(mu, 3, 1e-6);

  ViscousEnd end({0, 1, 0.1}, LineEnd::right, {}, 1);
  end.begin_step(0.01);
  EXPECT_EQ(norm(end.memory()), 0);
  EXPECT_GT(norm(end.matrix()[1]), 0);
  end.end_step({{1, 1, 0}});
  ViscousEnd copy({0, 1, 0.1}, LineEnd::right, {EndCondition::exact}, 1, {});
  copy.set_history(end.history());
  copy.begin_step(0.01);
  EXPECT_GT(norm(end.memory()), 0);
  expect_entries(copy.memory(), end.memory());

  // On a periodic line, a uniform source adds its integral over time.
  ViscousLine ring({0.3, 1, 0.1}, {SbpOperator::periodic_finite_difference(2, 4, 0, 1)}, {}, 1,
                   Values(8, 1));
  ring.step(0.1);
  ring.step(0.1, Values(8, 5));
  EXPECT_NEAR(ring.state().at(0), 1.5, rounding);
  // A state that meets the data of both ends stays.
  ViscousLine held({0, 1, 0.1}, {SbpOperator::lobatto(3, 1, 0, 1)},
                   {{{{EndCondition::dirichlet}, {EndCondition::low_order}}}}, 1, Values(8, 1));
  held.set_history(held.history());
  held.step(0.1, {}, {{{{1, 1}}, {{1, 1}}}});
  EXPECT_NEAR(std::accumulate(held.state().begin(), held.state().end(), 0.), 8, 1e-10);
}
} // namespace
} // namespace user_of_0_1_0
