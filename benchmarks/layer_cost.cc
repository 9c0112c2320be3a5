// What an ExplicitLayer costs in a MatrixFree solver for the Euler equations, which is built as
// deal.II's step-67 is: over-integration, the Lax-Friedrichs flux and a low-storage scheme.

#include <anechoic/assembly/explicit_layer.h>
#include <anechoic/design/design_layer.h>
#include <anechoic/equations/euler.h>
#include <anechoic/grid/grow_layers.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/operators.h>

#include <chrono>
#include <cstdio>

namespace
{
using namespace dealii;
using Field = LinearAlgebra::distributed::Vector<double>;
using Lanes = VectorizedArray<double>;
using Range = std::pair<unsigned int, unsigned int>;

template <int dim, int degree>
class EulerStage
{
public:
  EulerStage(const Mapping<dim> &mapping, const DoFHandler<dim> &dofs,
             const Tensor<1, dim + 2> &far)
      : far_state(far)
  {
    typename MatrixFree<dim>::AdditionalData data;
    data.tasks_parallel_scheme = MatrixFree<dim>::AdditionalData::none;
    data.mapping_update_flags_inner_faces = data.mapping_update_flags_boundary_faces =
        update_values | update_JxW_values | update_normal_vectors;
    const AffineConstraints<double> none;
    matrix_free.reinit(mapping, std::vector{&dofs}, std::vector{&none},
                       std::vector<Quadrature<1>>{QGauss<1>(degree + 2), QGauss<1>(degree + 1)},
                       data);
    for (Field *const vector : {&solution, &stage, &rate})
      matrix_free.initialize_dof_vector(*vector);
    constexpr unsigned int n_nodes = Utilities::pow(degree + 1, dim);
    for (unsigned int i = 0; i < solution.size(); ++i)
      stage[i] = solution[i] = far[i / n_nodes % (dim + 2)] + 1e-3 * std::sin(0.01 * i);
  }

  /// The layer may be null.
  void run(double step, anechoic::ExplicitLayer<dim> *layer)
  {
    matrix_free.loop(&EulerStage::in_cells, &EulerStage::on_faces, &EulerStage::on_boundary, this,
                     rate, stage, true);
    if (layer != nullptr)
      layer->add_to_residual(stage, rate);
    matrix_free.cell_loop(&EulerStage::invert_mass, this, rate, rate, {},
                          [&](unsigned int first, unsigned int last)
                          {
                            for (unsigned int i = first; i < last; ++i)
                            {
                              const double change = step * rate.local_element(i);
                              stage.local_element(i) = solution.local_element(i) + 0.4 * change;
                              solution.local_element(i) += 0.2 * change;
                            }
                          });
  }

private:
  using State = Tensor<1, dim + 2, Lanes>;
  using OnFace = FEFaceEvaluation<dim, degree, degree + 2, dim + 2>;

  State numerical_flux(const State &inner, const State &outer, const Tensor<1, dim, Lanes> &n) const
  {
    const auto speed_squared = [&](const State &w)
    {
      Lanes sum = gas.specific_heat_ratio * gas.pressure(w) * w[0];
      for (int d = 0; d < dim; ++d)
        sum += w[1 + d] * w[1 + d];
      return sum / (w[0] * w[0]);
    };
    const auto inner_flux = gas.flux(inner);
    const auto outer_flux = gas.flux(outer);
    const Lanes speed = std::sqrt(std::max(speed_squared(inner), speed_squared(outer)));
    State result;
    for (int c = 0; c < dim + 2; ++c)
      result[c] = 0.5 * (inner_flux[c] * n + outer_flux[c] * n + speed * (inner[c] - outer[c]));
    return result;
  }

  void in_cells(const MatrixFree<dim> &, Field &result, const Field &state,
                const Range &range) const
  {
    FEEvaluation<dim, degree, degree + 2, dim + 2> values(matrix_free);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      values.reinit(batch);
      values.gather_evaluate(state, EvaluationFlags::values);
      for (unsigned int q = 0; q < values.n_q_points; ++q)
        values.submit_gradient(gas.flux(values.get_value(q)), q);
      values.integrate_scatter(EvaluationFlags::gradients, result);
    }
  }

  void on_faces(const MatrixFree<dim> &, Field &result, const Field &state,
                const Range &range) const
  {
    OnFace inner(matrix_free, true);
    OnFace outer(matrix_free, false);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      inner.reinit(batch);
      outer.reinit(batch);
      inner.gather_evaluate(state, EvaluationFlags::values);
      outer.gather_evaluate(state, EvaluationFlags::values);
      for (unsigned int q = 0; q < inner.n_q_points; ++q)
      {
        const State flux =
            numerical_flux(inner.get_value(q), outer.get_value(q), inner.get_normal_vector(q));
        inner.submit_value(-flux, q);
        outer.submit_value(flux, q);
      }
      inner.integrate_scatter(EvaluationFlags::values, result);
      outer.integrate_scatter(EvaluationFlags::values, result);
    }
  }

  void on_boundary(const MatrixFree<dim> &, Field &result, const Field &state,
                   const Range &range) const
  {
    OnFace values(matrix_free, true);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      values.reinit(batch);
      values.gather_evaluate(state, EvaluationFlags::values);
      for (unsigned int q = 0; q < values.n_q_points; ++q)
        values.submit_value(
            -numerical_flux(values.get_value(q), far_state, values.get_normal_vector(q)), q);
      values.integrate_scatter(EvaluationFlags::values, result);
    }
  }

  void invert_mass(const MatrixFree<dim> &, Field &result, const Field &moments,
                   const Range &range) const
  {
    FEEvaluation<dim, degree, degree + 1, dim + 2> values(matrix_free, 0, 1);
    MatrixFreeOperators::CellwiseInverseMassMatrix<dim, degree, dim + 2> inverse(values);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      values.reinit(batch);
      values.read_dof_values(moments);
      inverse.apply(values.begin_dof_values(), values.begin_dof_values());
      values.set_dof_values(result);
    }
  }

  const anechoic::IdealGas<dim> gas{};
  const State far_state;
  MatrixFree<dim> matrix_free;
  Field solution, stage, rate;
};

/// Takes the fastest of several steps with the layer, and of as many without, in turn.
template <int dim, int degree>
void print_row(const char *name, bool is_round, unsigned int refinements, double mach)
{
  Triangulation<dim> mesh;
  if (is_round)
    GridGenerator::hyper_ball_balanced(mesh);
  else
    GridGenerator::hyper_cube(mesh, -1, 1);
  mesh.refine_global(refinements);
  const double n_inner = mesh.n_active_cells();
  anechoic::Absorber absorber{anechoic::LayerModel::pml, 0.5, 6};
  absorber.cells = 3;
  const auto layers = anechoic::grow_layers(mesh, {0}, absorber);
  const double n_all = mesh.n_active_cells();

  const MappingQ<dim> mapping(is_round ? 2 : 1);
  DoFHandler<dim> dofs(mesh);
  dofs.distribute_dofs(FESystem<dim>(FE_DGQ<dim>(degree), dim + 2));
  const anechoic::IdealGas<dim> gas;
  const Tensor<1, dim> flow = mach * Point<dim>::unit_vector(0);
  EulerStage<dim, degree> euler(mapping, dofs, gas.state(1, flow, 1 / 1.4));
  anechoic::ExplicitLayer<dim> layer(layers, gas.law(1, flow, 1 / 1.4),
                                     TimeStepping::LOW_STORAGE_RK_STAGE5_ORDER4);
  layer.start(mapping, dofs, QGauss<dim>(degree + 2));

  std::array<double, 2> seconds{HUGE_VAL, HUGE_VAL};
  for (int step = 0; step < 40; ++step)
  {
    const auto start = std::chrono::steady_clock::now();
    const bool has_layer = step % 2 == 1;
    if (has_layer)
      layer.begin_step(1e-4);
    for (int stage = 0; stage < 5; ++stage)
      euler.run(1e-4, has_layer ? &layer : nullptr);
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    seconds[step % 2] = std::min(seconds[step % 2], time.count());
  }
  std::printf("| %s | %d | %.0f | %.0f | %.2f |\n", name, degree, n_inner, n_all - n_inner,
              1 + (seconds[1] / seconds[0] - 1) * n_all / (n_all - n_inner));
}
} // namespace

int main()
{
  try
  {
    std::printf("| region | degree | its cells | layer cells | a layer cell, in plain cells |\n"
                "|---|---|---|---|---|\n");
    print_row<2, 5>("square, Mach 0.2", false, 4, 0.2);
    print_row<2, 5>("square, Mach 0.2", false, 6, 0.2);
    print_row<2, 5>("disc, at rest", true, 3, 0);
    print_row<3, 3>("cube, Mach 0.2", false, 3, 0.2);
    print_row<3, 3>("ball, at rest", true, 1, 0);
  }
  catch (const std::exception &failure)
  {
    std::fprintf(stderr, "%s\n", failure.what());
    return 1;
  }
}
