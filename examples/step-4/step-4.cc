// step-4: a PML in an explicit MatrixFree solver, for long water waves on a current. The lines that
// concern the PML are marked "Anechoic". README.md has the introduction and the results.

#include <anechoic/absorbers/damping.h>
#include <anechoic/absorbers/pointwise.h>
#include <anechoic/absorbers/tuning.h>
#include <anechoic/equations/flow_systems.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/time_stepping.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools.h>

#include <fstream>
#include <iostream>

using namespace dealii;

constexpr int degree = 5;
constexpr double current = 0.4; // along x; the wave speed is 1

using Lanes = VectorizedArray<double>;
using Field = LinearAlgebra::distributed::Vector<double>;
using Range = std::pair<unsigned int, unsigned int>;

// The deviation of (h u, h v, h) from the undisturbed stream.
using State = Tensor<1, 3, Lanes>;

// Anechoic: each node holds the state and its first two integrals over time.
using Fields = std::array<State, 3>;
using Nine = Tensor<1, 9, Lanes>;

Fields split(const Nine &values)
{
  Fields fields;
  for (int i = 0; i < 9; ++i)
    fields[i / 3][i % 3] = values[i];
  return fields;
}

class WaterWaves
{
public:
  explicit WaterWaves(double strength) : damping(0.5, strength, 1)
  {
    GridGenerator::subdivided_hyper_cube(triangulation, 12, -1.5, 1.5);
    dof_handler.distribute_dofs(fe);
    MatrixFree<2>::AdditionalData options;
    options.tasks_parallel_scheme = MatrixFree<2>::AdditionalData::none;
    options.mapping_update_flags = options.mapping_update_flags_inner_faces =
        options.mapping_update_flags_boundary_faces =
            update_gradients | update_JxW_values | update_quadrature_points | update_normal_vectors;
    data.reinit(mapping, dof_handler, AffineConstraints<double>(), QGauss<1>(degree + 1), options);

    // The initial state is a hump of water that drifts with the current.
    data.initialize_dof_vector(solution);
    const std::string hump = "2^(-16*(x^2 + y^2))";
    VectorTools::interpolate(dof_handler,
                             FunctionParser<2>(std::to_string(current) + "*" + hump + "; 0;" +
                                               hump + "; 0; 0; 0; 0; 0; 0"),
                             solution);

    // The nodes are the quadrature points and all cells have the same size, so the mass matrix is
    // diagonal, with the quadrature weights times the cell's area as its entries.
    inverse_mass.reinit(solution);
    const QGauss<2> rule(degree + 1);
    for (unsigned int i = 0; i < solution.size(); ++i)
      inverse_mass[i] = 1 / (rule.weight(i % rule.size()) * triangulation.begin()->measure());

    // Anechoic: the condition's matrix is minus the part of the flux Jacobian that belongs to the
    // incoming waves.
    for (int face = 0; face < 4; ++face)
    {
      const Tensor<1, 2> normal = GeometryInfo<2>::unit_normal_vector[face];
      flux[face] = anechoic::PointwiseMatrix<3>(system.jacobian(normal));
      condition[face] = anechoic::PointwiseMatrix<3>(anechoic::condition_matrix(system, normal));
    }
  }

  void take_step(double time_step)
  {
    const auto rate_of = [&](double, const Field &state)
    {
      Field rate(state);
      data.loop(&WaterWaves::in_cells, &WaterWaves::on_inner_faces, &WaterWaves::on_boundary, this,
                rate, state, true);
      rate.scale(inverse_mass);
      return rate;
    };
    TimeStepping::ExplicitRungeKutta<Field>(TimeStepping::RK_CLASSIC_FOURTH_ORDER)
        .evolve_one_time_step(rate_of, 0, time_step, solution);
  }

  double elevation_at(const Point<2> &point) const
  {
    Vector<double> values(9);
    VectorTools::point_value(dof_handler, solution, point, values);
    return values[2];
  }

  void write(const std::string &name) const
  {
    DataOut<2> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(solution, "X");
    data_out.build_patches(degree);
    std::ofstream file(name);
    data_out.write_vtu(file);
  }

private:
  // Anechoic: returns the damping rate along each axis. A production code would compute these rates
  // once and store them.
  Tensor<1, 2, Lanes> rates_at(const Point<2, Lanes> &x) const
  {
    Tensor<1, 2, Lanes> sigma;
    for (int d = 0; d < 2; ++d)
      for (unsigned int lane = 0; lane < Lanes::size(); ++lane)
        sigma[d][lane] = damping.rate(std::abs(x[d][lane]) - 1);
    return sigma;
  }

  void in_cells(const MatrixFree<2> &, Field &rate, const Field &state, const Range &range) const
  {
    FEEvaluation<2, degree, degree + 1, 9> cell(data);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      cell.reinit(batch);
      cell.gather_evaluate(state, EvaluationFlags::values);
      for (unsigned int q = 0; q < cell.n_q_points; ++q)
      {
        // Anechoic: the PML evaluates the flux for a stretched state, and adds a source term.
        const Fields z = split(cell.get_value(q));
        const Tensor<1, 2, Lanes> sigma = rates_at(cell.quadrature_point(q));
        const Fields sources{-pml.source(sigma, z), pml.memory_rate(1, z), pml.memory_rate(2, z)};
        const State along_x = flux[1] * pml.flux_state(0, sigma, z);
        const State along_y = flux[3] * pml.flux_state(1, sigma, z);

        Nine values;
        Tensor<1, 9, Tensor<1, 2, Lanes>> fluxes;
        for (int i = 0; i < 9; ++i)
          values[i] = sources[i / 3][i % 3];
        for (int i = 0; i < 3; ++i)
          fluxes[i] = Tensor<1, 2, Lanes>({along_x[i], along_y[i]});
        cell.submit_value(values, q);
        cell.submit_gradient(fluxes, q);
      }
      cell.integrate_scatter(EvaluationFlags::values | EvaluationFlags::gradients, rate);
    }
  }

  using Face = FEFaceEvaluation<2, degree, degree + 1, 9>;

  // Anechoic: returns the upwind flux of the stretched states. With a zero exterior state, this
  // flux imposes the characteristic condition. All faces of a batch have the same face number, and
  // therefore the same normal.
  Nine leaving_flux(const Face &inside, const Nine &outside, unsigned int batch,
                    unsigned int q) const
  {
    const int face = data.get_face_info(batch).interior_face_no;
    const Tensor<1, 2, Lanes> sigma = rates_at(inside.quadrature_point(q));
    const State own = pml.flux_state(face / 2, sigma, split(inside.get_value(q)));
    const State other = pml.flux_state(face / 2, sigma, split(outside));
    const State upwind = flux[face] * own + condition[face] * (own - other);
    Nine result;
    for (int i = 0; i < 3; ++i)
      result[i] = upwind[i];
    return result;
  }

  void on_inner_faces(const MatrixFree<2> &, Field &rate, const Field &state,
                      const Range &range) const
  {
    Face inside(data, true);
    Face outside(data, false);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      for (Face *side : {&inside, &outside})
      {
        side->reinit(batch);
        side->gather_evaluate(state, EvaluationFlags::values);
      }
      for (unsigned int q = 0; q < inside.n_q_points; ++q)
      {
        const Nine leaving = leaving_flux(inside, outside.get_value(q), batch, q);
        inside.submit_value(-leaving, q);
        outside.submit_value(leaving, q);
      }
      for (Face *side : {&inside, &outside})
        side->integrate_scatter(EvaluationFlags::values, rate);
    }
  }

  void on_boundary(const MatrixFree<2> &, Field &rate, const Field &state, const Range &range) const
  {
    Face inside(data, true);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      inside.reinit(batch);
      inside.gather_evaluate(state, EvaluationFlags::values);
      for (unsigned int q = 0; q < inside.n_q_points; ++q)
        inside.submit_value(-leaving_flux(inside, Nine(), batch, q), q);
      inside.integrate_scatter(EvaluationFlags::values, rate);
    }
  }

  // Anechoic: describe the shallow-water equations, with a gravity and a depth of 1.
  const anechoic::HyperbolicSystem<2> system =
      anechoic::shallow_water_system<2>(1, 1, Point<2>(current, 0));
  const anechoic::PointwisePml<2, 3> pml{system, anechoic::frequency_shift_for_region(1, 2)};
  const anechoic::Damping damping;
  std::array<anechoic::PointwiseMatrix<3>, 4> flux;
  std::array<anechoic::PointwiseMatrix<3>, 4> condition;

  Triangulation<2> triangulation;
  const MappingQ<2> mapping{1};
  const FESystem<2> fe{FE_DGQArbitraryNodes<2>(QGauss<1>(degree + 1)), 9};
  DoFHandler<2> dof_handler{triangulation};
  MatrixFree<2> data;
  Field solution;
  Field inverse_mass;
};

// In open water, the hump spreads about a centre that drifts with the current.
double exact_elevation(const Point<2> &point, double time)
{
  const double decay = 16 * std::log(2.);
  const double r = point.distance({current * time, 0});
  const QIterated<1> wave_numbers(QGauss<1>(8), 100);
  double sum = 0;
  for (unsigned int q = 0; q < wave_numbers.size(); ++q)
  {
    const double k = 50 * wave_numbers.point(q)[0];
    sum += 50 * wave_numbers.weight(q) * k * std::exp(-k * k / (4 * decay)) * std::cos(k * time) *
           std::cyl_bessel_j(0, k * r);
  }
  return sum / (2 * decay);
}

void run(const std::string &name, double strength)
{
  const double time_step = 0.005;
  const Point<2> gauge(0.1, 0.6);
  WaterWaves waves(strength);
  double error = 0;
  for (int n = 1; n <= 800; ++n)
  {
    waves.take_step(time_step);
    if (n % 20 == 0)
      error = std::max(error,
                       std::abs(waves.elevation_at(gauge) - exact_elevation(gauge, n * time_step)));
    if (n == 600)
      waves.write(name + ".vtu");
  }
  std::cout << "echo with the " << name << ": " << std::scientific << error << '\n';
}

int main()
{
  try
  {
    run("condition", 0);
    run("layer", anechoic::strength_for_reflection(1e-4));
  }
  catch (const std::exception &failure)
  {
    std::cerr << failure.what() << '\n';
    return 1;
  }
}
