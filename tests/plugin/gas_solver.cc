#include "gas_solver.h"

#include <anechoic/design/design_layer.h>
#include <anechoic/equations/euler.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/matrix_free/fe_evaluation.h>

#include <sstream>

namespace anechoic::testing
{
using namespace dealii;

template <int dim>
struct GasSolver<dim>::Parts
{
  using Vector = LinearAlgebra::distributed::Vector<double>;
  using Lanes = VectorizedArray<double>;
  using State = Tensor<1, dim + 2, Lanes>;
  using InCell = FEEvaluation<dim, -1, 0, dim + 2>;
  using OnFace = FEFaceEvaluation<dim, -1, 0, dim + 2>;
  using Range = std::pair<unsigned int, unsigned int>;

  explicit Parts(const GasCase &gas_case)
      : settings(gas_case),
        mesh(make_region<dim>(settings.outline, settings.refinements, settings.communicator)),
        layers(grow()), mapping(make_mapping(*mesh, settings.degree)), dof_handler(*mesh),
        flow(settings.mach * Point<dim>::unit_vector(0)), far(gas.state(1, flow, 1 / 1.4)),
        explicit_layer(layers, gas.law(1, flow, 1 / 1.4), TimeStepping::RK_CLASSIC_FOURTH_ORDER),
        implicit_layer(layers,
                       {[this](const Tensor<1, dim + 2> &state) { return gas.flux(state); }, far})
  {
    const unsigned int p = settings.degree;
    quadrature = mesh->get_reference_cells()[0].template get_gauss_type_quadrature<dim>(p + 1);
    if (!mesh->all_reference_cells_are_hyper_cube())
      dof_handler.distribute_dofs(FESystem<dim>(FE_SimplexDGP<dim>(p), dim + 2));
    else if (settings.element == GasElement::discontinuous)
      dof_handler.distribute_dofs(FESystem<dim>(FE_DGQ<dim>(p), dim + 2));
    else if (settings.element == GasElement::legendre)
      dof_handler.distribute_dofs(FESystem<dim>(FE_DGQLegendre<dim>(p), dim + 2));
    else
    {
      dof_handler.distribute_dofs(FESystem<dim>(FE_Q<dim>(p), dim + 2));
      quadrature = QGaussLobatto<dim>(p + 1);
    }
    typename MatrixFree<dim>::AdditionalData data;
    data.tasks_parallel_scheme = MatrixFree<dim>::AdditionalData::none;
    data.mapping_update_flags = update_gradients | update_JxW_values | update_quadrature_points;
    data.mapping_update_flags_inner_faces = data.mapping_update_flags_boundary_faces =
        update_values | update_JxW_values | update_normal_vectors;
    matrix_free.reinit(*mapping, dof_handler, AffineConstraints<double>(), quadrature, data);
    invert_masses();
    w = project([this](const Point<dim> &x) { return initial_state(x); });
    name_sides(explicit_layer);
    name_sides(implicit_layer);
    // No test of the implicit layer runs long enough in a flow for the flux to matter.
    implicit_layer.set_flux_keeps_shear();
    start();
  }

  void name_sides(FluxLayer<dim> &layer) const
  {
    const auto flux_for = [this](bool is_open)
    {
      return [this, is_open](const Tensor<1, dim + 2> &state, const Tensor<1, dim> &normal)
      {
        const State lanes = boundary_flux(State(state), Tensor<1, dim, Lanes>(normal), is_open);
        std::array<double, dim + 2> flux{};
        for (unsigned int c = 0; c < dim + 2; ++c)
          flux[c] = lanes[c][0];
        return flux;
      };
    };
    layer.set_sides({14}, flux_for(true), far);
    if (settings.has_walls_as_sides)
      layer.set_sides({1, 2, 3}, flux_for(false), far);
    else
      layer.set_walls({1, 2, 3}, 1);
  }

  void start()
  {
    if (settings.implicit_step)
      implicit_layer.start(*mapping, dof_handler, quadrature, w);
    else
      explicit_layer.start(*mapping, dof_handler, quadrature);
  }

  Layers<dim> grow()
  {
    std::map<types::boundary_id, Absorber> absorbers{{0, settings.layer}};
    for (const auto &cell : mesh->active_cell_iterators())
      if (settings.vortex_speed > 0 && cell->at_boundary(1))
        cell->face(1)->set_boundary_id(7);
    for (const auto &cell : mesh->active_cell_iterators())
      if (settings.has_bare_inflow && cell->at_boundary(0))
        cell->face(0)->set_boundary_id(14);
    if (settings.vortex_speed > 0)
      absorbers[7] = with_vortex_buffer(settings.layer, 0.2 + 0.05 * settings.extension);
    Layers<dim> grown = grow_layers(*mesh, absorbers);
    for (const auto &cell : mesh->active_cell_iterators())
      if (settings.has_hanging_nodes && cell->center()[0] > 0.5 && cell->center()[1] > 0.5)
        cell->set_refine_flag();
    mesh->execute_coarsening_and_refinement();
    if (settings.extension == 0)
      return grown;
    // The reference for a vortex has the same cells, but fades and damps only far downstream.
    const Absorber last = with_vortex_buffer(settings.layer, 0.2 + 0.025 * settings.extension);
    const Point<dim> x = Point<dim>::unit_vector(0);
    const Point<dim> y = Point<dim>::unit_vector(1);
    using Surface = LayerSurface<dim>;
    return Layers<dim>({{Surface::plane((1 + absorbers[7].buffer - last.buffer) * x, x), last},
                        {Surface::plane(-x, -x), settings.layer},
                        {Surface::plane(y, y), settings.layer},
                        {Surface::plane(-y, -y), settings.layer}});
  }

  Tensor<1, dim + 2> initial_state(const Point<dim> &x) const
  {
    if (settings.starts_with_noise)
    {
      Tensor<1, dim + 2> state = far;
      for (unsigned int c = 0; c < dim + 2; ++c)
        state[c] += settings.amplitude * noise_at(x, c);
      return state;
    }
    const double swirl = 5 * settings.vortex_speed * std::exp(0.5 - x.norm_square() / 0.08);
    Tensor<1, dim> velocity = flow;
    velocity[0] -= swirl * x[1];
    velocity[1] += swirl * x[0];
    const double density = settings.vortex_speed > 0
                               ? std::pow(1 - 0.008 * swirl * swirl, 2.5)
                               : 1 + settings.amplitude * std::exp2(-16 * x.norm_square());
    return gas.state(density, velocity, std::pow(density, 1.4) / 1.4);
  }

  Vector moments(const std::function<Tensor<1, dim + 2>(const Point<dim> &)> &function) const
  {
    Vector result;
    matrix_free.initialize_dof_vector(result);
    InCell values(matrix_free);
    for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
    {
      values.reinit(batch);
      for (unsigned int q = 0; q < values.n_q_points; ++q)
      {
        State state;
        for (unsigned int lane = 0; lane < Lanes::size(); ++lane)
        {
          const Tensor<1, dim + 2> one = function(point_in(values, q, lane));
          for (unsigned int c = 0; c < dim + 2; ++c)
            state[c][lane] = one[c];
        }
        values.submit_value(state, q);
      }
      values.integrate_scatter(EvaluationFlags::values, result);
    }
    result.compress(VectorOperation::add);
    return result;
  }

  Vector project(const std::function<Tensor<1, dim + 2>(const Point<dim> &)> &function) const
  {
    Vector result = moments(function);
    divide_by_mass(result);
    return result;
  }

  static Point<dim> point_in(const InCell &values, unsigned int q, unsigned int lane)
  {
    Point<dim> x;
    for (unsigned int d = 0; d < dim; ++d)
      x[d] = values.quadrature_point(q)[d][lane];
    return x;
  }

  void invert_masses()
  {
    if (settings.element == GasElement::continuous)
    {
      lumped_mass = moments(
          [](const Point<dim> &)
          {
            Tensor<1, dim + 2> ones;
            for (unsigned int c = 0; c < dim + 2; ++c)
              ones[c] = 1;
            return ones;
          });
      return;
    }
    FEValues<dim> values(*mapping, dof_handler.get_fe().base_element(0), quadrature,
                         update_values | update_JxW_values);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        values.reinit(typename Triangulation<dim>::cell_iterator(cell));
        FullMatrix<double> &mass = inverse_masses.emplace_back(values.dofs_per_cell);
        for (const unsigned int q : values.quadrature_point_indices())
          for (const unsigned int i : values.dof_indices())
            for (const unsigned int j : values.dof_indices())
              mass(i, j) += values.shape_value(i, q) * values.shape_value(j, q) * values.JxW(q);
        mass.gauss_jordan();
        std::vector<types::global_dof_index> indices(dof_handler.get_fe().n_dofs_per_cell());
        cell->get_dof_indices(indices);
        first_dofs.push_back(matrix_free.get_vector_partitioner()->global_to_local(indices[0]));
      }
  }

  /// Discontinuous elements number a cell's DoFs in one run, component by component.
  void divide_by_mass(Vector &vector) const
  {
    for (unsigned int i = 0; i < lumped_mass.locally_owned_size(); ++i)
      vector.local_element(i) /= lumped_mass.local_element(i);
    for (std::size_t cell = 0; cell < inverse_masses.size(); ++cell)
    {
      const std::size_t n = inverse_masses[cell].m();
      double *const entries = vector.begin() + first_dofs[cell];
      const std::vector<double> before(entries, entries + (dim + 2) * n);
      for (std::size_t i = 0; i < n; ++i)
      {
        const double *const row = &inverse_masses[cell](i, 0);
        std::array<double, dim + 2> sums{};
        for (std::size_t j = 0; j < n; ++j)
#pragma GCC unroll 5
          for (std::size_t c = 0; c < dim + 2; ++c)
            sums[c] += row[j] * before[c * n + j];
        for (std::size_t c = 0; c < dim + 2; ++c)
          entries[c * n + i] = sums[c];
      }
    }
  }

  /// The far state's flux is subtracted, so that curved cells keep that state exactly.
  auto flux_of(const State &state) const
  {
    auto flux = gas.flux(state);
    for (unsigned int c = 0; c < dim + 2; ++c)
      flux[c] -= far_flux[c];
    return flux;
  }

  State numerical_flux(const State &inner, const State &outer, const Tensor<1, dim, Lanes> &n) const
  {
    const auto inner_flux = flux_of(inner);
    const auto outer_flux = flux_of(outer);
    const Lanes speed = 1. + std::abs(settings.mach * n[0]);
    State result;
    for (unsigned int c = 0; c < dim + 2; ++c)
      result[c] = 0.5 * ((inner_flux[c] + outer_flux[c]) * n + speed * (inner[c] - outer[c]));
    return result;
  }

  State boundary_flux(const State &inner, const Tensor<1, dim, Lanes> &n, bool is_open) const
  {
    State mirrored = inner;
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int e = 0; e < dim; ++e)
        mirrored[1 + d] -= 2. * n[d] * n[e] * inner[1 + e];
    return numerical_flux(inner, is_open ? State(far) : mirrored, n);
  }

  void in_cells(const MatrixFree<dim> &, Vector &result, const Vector &state,
                const Range &range) const
  {
    InCell values(matrix_free);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      values.reinit(batch);
      values.gather_evaluate(state, EvaluationFlags::values);
      for (unsigned int q = 0; q < values.n_q_points; ++q)
        values.submit_gradient(flux_of(values.get_value(q)), q);
      values.integrate_scatter(EvaluationFlags::gradients, result);
    }
  }

  void on_faces(const MatrixFree<dim> &, Vector &result, const Vector &state,
                const Range &range) const
  {
    OnFace inner(matrix_free, true);
    OnFace outer(matrix_free, false);
    for (unsigned int batch = range.first; batch < range.second && lumped_mass.size() == 0; ++batch)
    {
      for (OnFace *const side : {&inner, &outer})
      {
        side->reinit(batch);
        side->gather_evaluate(state, EvaluationFlags::values);
      }
      for (unsigned int q = 0; q < inner.n_q_points; ++q)
      {
        const State flux =
            numerical_flux(inner.get_value(q), outer.get_value(q), inner.get_normal_vector(q));
        inner.submit_value(-flux, q);
        outer.submit_value(flux, q);
      }
      for (OnFace *const side : {&inner, &outer})
        side->integrate_scatter(EvaluationFlags::values, result);
    }
  }

  void on_boundary(const MatrixFree<dim> &, Vector &result, const Vector &state,
                   const Range &range) const
  {
    OnFace values(matrix_free, true);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      values.reinit(batch);
      values.gather_evaluate(state, EvaluationFlags::values);
      for (unsigned int q = 0; q < values.n_q_points; ++q)
        values.submit_value(-boundary_flux(values.get_value(q), values.get_normal_vector(q),
                                           matrix_free.get_boundary_id(batch) % 7 == 0),
                            q);
      values.integrate_scatter(EvaluationFlags::values, result);
    }
  }

  Vector residual(const Vector &state) const
  {
    Vector result;
    result.reinit(state);
    matrix_free.loop(&Parts::in_cells, &Parts::on_faces, &Parts::on_boundary, this, result, state);
    return result;
  }

  void take_explicit_step(double dt)
  {
    explicit_layer.begin_step(dt);
    const Vector start_of_step = w;
    Vector stage = w;
    for (const auto &[share, next] :
         {std::pair{1. / 6, 0.5}, {1. / 3, 0.5}, {1. / 3, 1}, {1. / 6, 0}})
    {
      Vector rate = residual(stage);
      if (!settings.adds_to_rate)
        explicit_layer.add_to_residual(stage, rate);
      divide_by_mass(rate);
      if (settings.adds_to_rate)
        explicit_layer.add_to_rate(stage, rate);
      w.add(share * dt, rate);
      stage = start_of_step;
      stage.add(next * dt, rate);
    }
  }

  void take_implicit_step(const TimeStep &step)
  {
    const Vector old = w;
    Vector known = old;
    if (step.is_bdf2())
      known.sadd(4. / 3, -1. / 3, earlier);
    for (int iteration = 0; iteration < 6; ++iteration)
    {
      Vector mean = old;
      mean.sadd(1 - step.theta(), step.theta(), w);
      Vector rate = residual(mean);
      implicit_layer.add_to_rhs(step, old, w, rate);
      divide_by_mass(rate);
      w = known;
      w.add(step.length() * (step.is_bdf2() ? 2. / 3 : 1), rate);
    }
    implicit_layer.advance(step, w);
    earlier = old;
  }

  /// Calls visit(point, state) for the quadrature points.
  void
  for_points(const std::function<void(const Point<dim> &, const Tensor<1, dim + 2> &)> &visit) const
  {
    InCell values(matrix_free);
    Vector ghosted = w;
    ghosted.update_ghost_values();
    for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
    {
      values.reinit(batch);
      values.gather_evaluate(ghosted, EvaluationFlags::values);
      for (unsigned int q = 0; q < values.n_q_points; ++q)
        for (unsigned int lane = 0; lane < matrix_free.n_active_entries_per_cell_batch(batch);
             ++lane)
        {
          Tensor<1, dim + 2> state;
          for (unsigned int c = 0; c < dim + 2; ++c)
            state[c] = values.get_value(q)[c][lane];
          visit(point_in(values, q, lane), state);
        }
    }
  }

  double signal(const Tensor<1, dim + 2> &state) const
  {
    return (gas.pressure(state) - 1 / 1.4) / settings.amplitude;
  }

  const GasCase settings;
  const IdealGas<dim> gas;
  std::unique_ptr<Triangulation<dim>> mesh;
  Layers<dim> layers;
  std::unique_ptr<Mapping<dim>> mapping;
  DoFHandler<dim> dof_handler;
  Tensor<1, dim> flow;
  Tensor<1, dim + 2> far;
  Tensor<1, dim + 2, Tensor<1, dim, Lanes>> far_flux = gas.flux(State(far));
  ExplicitLayer<dim> explicit_layer;
  ImplicitLayer<dim> implicit_layer;
  Quadrature<dim> quadrature;
  MatrixFree<dim> matrix_free;
  std::vector<FullMatrix<double>> inverse_masses;
  std::vector<unsigned int> first_dofs;
  Vector lumped_mass, w, earlier;
  double time = 0;
};

template <int dim>
GasSolver<dim>::GasSolver(const GasCase &settings) : parts(std::make_unique<Parts>(settings))
{
}

template <int dim>
GasSolver<dim>::~GasSolver() = default;

template <int dim>
void GasSolver<dim>::advance_to(double time)
{
  const std::optional<TimeStep> &step = parts->settings.implicit_step;
  const double dt = step ? step->length() : parts->settings.time_step;
  for (; parts->time < time - dt / 2; parts->time += dt)
    if (step)
      parts->take_implicit_step(step->is_bdf2() && parts->time == 0 ? TimeStep::theta_rule(dt, 1)
                                                                    : *step);
    else
      parts->take_explicit_step(dt);
}

template <int dim>
double GasSolver<dim>::distance_from(const Field &field) const
{
  double largest = 0;
  parts->for_points(
      [&](const Point<dim> &x, const Tensor<1, dim + 2> &state)
      {
        if (parts->layers.at(x).depth > 0)
          return;
        const double error =
            std::abs(parts->signal(state) - field({{x[0], x[1], dim == 3 ? x[dim - 1] : 0}}));
        largest = std::isnan(error) ? HUGE_VAL : std::max(largest, error);
      });
  return Utilities::MPI::max(largest, parts->settings.communicator);
}

template <int dim>
Field GasSolver<dim>::field() const
{
  const auto key_of = [](const auto &x)
  {
    return std::array{std::lround(1e7 * x[0]), std::lround(1e7 * x[1]),
                      std::lround(1e7 * x[dim - 1])};
  };
  std::map<std::array<long, 3>, double> values;
  parts->for_points([&](const Point<dim> &x, const Tensor<1, dim + 2> &state)
                    { values[key_of(x)] = parts->signal(state); });
  return [values, key_of](const SmallVector<3> &x) { return values.at(key_of(x)); };
}

template <int dim>
double GasSolver<dim>::norm() const
{
  double sum = 0;
  parts->for_points([&](const Point<dim> &, const Tensor<1, dim + 2> &state)
                    { sum += (state - parts->far).norm_square(); });
  return std::sqrt(sum);
}

template <int dim>
double GasSolver<dim>::jacobian_error() const
{
  DynamicSparsityPattern couplings(parts->dof_handler.n_dofs());
  if (parts->settings.element == GasElement::continuous)
    DoFTools::make_sparsity_pattern(parts->dof_handler, couplings);
  else
    DoFTools::make_flux_sparsity_pattern(parts->dof_handler, couplings);
  SparsityPattern sparsity;
  sparsity.copy_from(couplings);
  SparseMatrix<double> matrix(sparsity);
  const TimeStep step = parts->settings.implicit_step->scaled_by(3);
  parts->implicit_layer.add_to_matrix(step, parts->w, matrix);

  Vector<double> direction(matrix.m());
  for (unsigned int i = 0; i < direction.size(); ++i)
    direction[i] = 1e-5 * std::sin(1. * i * i);
  Vector<double> change(direction.size());
  for (const double sign : {1, -1})
  {
    Vector<double> iterate(parts->w.begin(), parts->w.end());
    iterate.add(sign, direction);
    parts->implicit_layer.add_to_rhs(step.scaled_by(sign / 2), parts->w, iterate, change);
  }
  const double size = change.l2_norm();
  matrix.vmult_add(change, direction);
  return change.l2_norm() / size;
}

template <int dim>
void GasSolver<dim>::restart_layer(bool loads)
{
  std::stringstream stream;
  const bool is_implicit = parts->settings.implicit_step.has_value();
  is_implicit ? parts->implicit_layer.save(stream) : parts->explicit_layer.save(stream);
  parts->start();
  if (loads)
    is_implicit ? parts->implicit_layer.load(stream) : parts->explicit_layer.load(stream);
}

template class GasSolver<2>;
template class GasSolver<3>;
} // namespace anechoic::testing
