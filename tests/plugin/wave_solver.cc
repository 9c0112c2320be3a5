#include "wave_solver.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

namespace anechoic::testing
{
using namespace dealii;

template <int dim>
struct WaveSolver<dim>::Parts
{
  using Vector = LinearAlgebra::distributed::Vector<double>;

  explicit Parts(const WaveCase &wave_case)
      : settings(wave_case), step(settings.step),
        mesh(make_region<dim>(settings.outline, settings.refinements, settings.communicator)),
        layers(grow()), mapping(make_mapping(*mesh, settings.degree)), dof_handler(*mesh),
        open(
            layers,
            [this](const auto &cell, const Point<dim> &) { return mass_at(cell->center()); },
            [this](const auto &cell, const Point<dim> &) { return stiffness_at(cell->center()); })
  {
    const bool is_lumped = step.scheme() == WaveStep::Scheme::leapfrog;
    if (mesh->all_reference_cells_are_hyper_cube())
      dof_handler.distribute_dofs(FE_Q<dim>(settings.degree));
    else
      dof_handler.distribute_dofs(FE_SimplexP<dim>(settings.degree));
    quadrature = is_lumped && !settings.lumps_rows
                     ? QGaussLobatto<dim>(settings.degree + 1)
                     : mesh->get_reference_cells()[0].template get_gauss_type_quadrature<dim>(
                           settings.degree + 1);
    DoFTools::make_hanging_node_constraints(dof_handler, constraints);
    constraints.close();
    assemble();

    u.reinit(dof_handler.locally_owned_dofs(), settings.communicator);
    v = a = diagonal = u;
#if DEAL_II_VERSION_GTE(9, 5, 0)
    nodes = DoFTools::map_dofs_to_support_points(*mapping, dof_handler);
#else
    DoFTools::map_dofs_to_support_points(*mapping, dof_handler, nodes);
#endif
    for (const auto i : dof_handler.locally_owned_dofs())
    {
      const Point<dim> &x = nodes.at(i);
      diagonal(i) = 1;
      if (!constraints.is_constrained(i))
        u(i) = settings.starts_with_noise ? noise_at(x) : std::exp2(-16 * x.norm_square());
    }
    if (settings.starts_with_kick)
      u.swap(v);
    diagonal = times(mass, diagonal);
    if (is_lumped)
      lumped_mass = diagonal;
    else
      for (const auto i : dof_handler.locally_owned_dofs())
        diagonal(i) = mass.diag_element(i);
    a = solve_with_mass(times(stiffness, u, -1));
    earlier = u;
    earlier.add(-step.length(), v, step.length() * step.length() / 2, a);

    open.set_reaction(settings.stated_reaction);
    open.set_lumped_mass(settings.lumps_rows);
    open.start(*mapping, dof_handler, quadrature, u, constraints);
    if (step.scheme() == WaveStep::Scheme::newmark)
      open.set_initial_rates(v, a);
    matrix.copy_from(mass);
    matrix.add(step.beta() * step.length() * step.length(), stiffness);
    matrix *= step.scale() * settings.unstated_scale;
    diagonal *= step.scale() * settings.unstated_scale;
    if (!settings.is_matrix_free && !is_lumped)
      open.add_to_matrix(step, matrix);
    open.add_to_diagonal(step, diagonal);
  }

  bool is_below(const Point<dim> &x) const
  {
    return settings.speed_below > 0 && x[1] < -0.75;
  }
  double mass_at(const Point<dim> &x) const
  {
    return is_below(x) ? 2 : 1;
  }
  double stiffness_at(const Point<dim> &x) const
  {
    return is_below(x) ? 2 * settings.speed_below * settings.speed_below : 1;
  }

  Layers<dim> grow()
  {
    GridTools::scale(settings.enlargement, *mesh);
    for (unsigned int size = 1; size < settings.enlargement; size *= 2)
      mesh->refine_global();
    Layers<dim> grown = grow_layers(*mesh, {0}, settings.layer);
    for (const auto &cell : mesh->active_cell_iterators())
      if (settings.has_hanging_nodes && cell->center()[0] > 0.5 && cell->center()[1] > 0.25)
        cell->set_refine_flag();
    mesh->execute_coarsening_and_refinement();
    return grown;
  }

  void assemble()
  {
    TrilinosWrappers::SparsityPattern sparsity(dof_handler.locally_owned_dofs(),
                                               settings.communicator);
    DoFTools::make_sparsity_pattern(dof_handler, sparsity, constraints, false);
    sparsity.compress();
    mass.reinit(sparsity);
    stiffness.reinit(sparsity);
    FEValues<dim> values(*mapping, dof_handler.get_fe(), quadrature,
                         update_values | update_gradients | update_JxW_values);
    std::vector<types::global_dof_index> indices(values.dofs_per_cell);
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      if (!cell->is_locally_owned())
        continue;
      values.reinit(cell);
      FullMatrix<double> m(indices.size());
      FullMatrix<double> k(indices.size());
      for (const unsigned int q : values.quadrature_point_indices())
        for (const unsigned int i : values.dof_indices())
          for (const unsigned int j : values.dof_indices())
          {
            m(i, j) += values.shape_value(i, q) * values.shape_value(j, q) * values.JxW(q);
            k(i, j) += values.shape_grad(i, q) * values.shape_grad(j, q) * values.JxW(q);
          }
      k.add(settings.reaction, m);
      cell->get_dof_indices(indices);
      constraints.distribute_local_to_global(m *= mass_at(cell->center()), indices, mass);
      constraints.distribute_local_to_global(k *= stiffness_at(cell->center()), indices, stiffness);
    }
    mass.compress(VectorOperation::add);
    stiffness.compress(VectorOperation::add);
  }

  static Vector times(const TrilinosWrappers::SparseMatrix &factor, const Vector &x,
                      double scale = 1)
  {
    Vector product(x);
    factor.vmult(product, x);
    return product *= scale;
  }

  static Vector over(Vector x, const Vector &divisor)
  {
    for (unsigned int i = 0; i < x.locally_owned_size(); ++i)
      x.local_element(i) /= divisor.local_element(i);
    return x;
  }

  /// By conjugate gradients, which fail unless the matrix is symmetric and definite.
  Vector solve(const std::function<Vector(const Vector &)> &apply, Vector residual) const
  {
    const double tolerance = 1e-11 * residual.l2_norm();
    Vector x;
    x.reinit(residual);
    Vector direction = over(residual, diagonal);
    double product = direction * residual;
    for (int iteration = 0; residual.l2_norm() > tolerance; ++iteration)
    {
      if (iteration == 1000)
        throw std::runtime_error("CG does not converge.");
      const Vector image = apply(direction);
      const double length = product / (direction * image);
      x.add(length, direction);
      residual.add(-length, image);
      const Vector scaled = over(residual, diagonal);
      const double last = std::exchange(product, scaled * residual);
      direction.sadd(product / last, scaled);
    }
    return x;
  }

  Vector solve_with_mass(const Vector &rhs) const
  {
    return lumped_mass.size() > 0 ? over(rhs, lumped_mass)
                                  : solve([&](const Vector &x) { return times(mass, x); }, rhs);
  }

  Vector apply_matrix(const Vector &x) const
  {
    Vector product = times(matrix, x);
    if (settings.is_matrix_free)
      open.vmult_add(step, product, x);
    return product;
  }

  Vector solve_step(Vector rhs)
  {
    open.add_to_rhs(step, rhs *= step.scale() * settings.unstated_scale);
    return lumped_mass.size() > 0 ? over(rhs, diagonal)
                                  : solve([&](const Vector &x) { return apply_matrix(x); }, rhs);
  }

  /// Jacobi's diagonal stays that of the first step.
  void alternate_step()
  {
    const bool is_long = step.length() == settings.step.length();
    step = WaveStep::newmark(settings.step.length() * (is_long ? settings.step_ratio : 1));
    matrix.copy_from(mass);
    matrix.add(step.beta() * step.length() * step.length(), stiffness);
  }

  void take_theta_step(double dt, double theta)
  {
    Vector rhs = times(mass, u);
    rhs.add(dt, times(mass, v), -theta * (1 - theta) * dt * dt, times(stiffness, u));
    earlier = std::exchange(u, solve_step(rhs));
    rhs = times(mass, v);
    rhs.add(-dt * theta, times(stiffness, u), -dt * (1 - theta), times(stiffness, earlier));
    open.add_to_velocity_rhs(step, u, rhs);
    v = solve_with_mass(rhs);
  }

  void take_newmark_step(double dt, double beta, double gamma)
  {
    u.add(dt, v, (0.5 - beta) * dt * dt, a);
    v.add((1 - gamma) * dt, a);
    if (step.unknown_is_acceleration())
      a = solve_step(times(stiffness, u, -1));
    else
      (a = solve_step(times(mass, u))).sadd(1 / (beta * dt * dt), -1 / (beta * dt * dt), u);
    u.add(beta * dt * dt, a);
    v.add(gamma * dt, a);
  }

  void take_leapfrog_step(double dt)
  {
    earlier.sadd(-1, 2, u);
    if (step.unknown_is_acceleration())
      earlier.add(dt * dt, solve_step(times(stiffness, u, -1)));
    else
    {
      earlier.scale(lumped_mass);
      earlier.add(-dt * dt, times(stiffness, u));
      earlier = solve_step(earlier);
    }
    u.swap(earlier);
  }

  const WaveCase settings;
  WaveStep step;
  std::unique_ptr<Triangulation<dim>> mesh;
  Layers<dim> layers;
  std::unique_ptr<Mapping<dim>> mapping;
  DoFHandler<dim> dof_handler;
  WaveBoundary<dim> open;
  Quadrature<dim> quadrature;
  AffineConstraints<double> constraints;
  std::map<types::global_dof_index, Point<dim>> nodes;
  TrilinosWrappers::SparseMatrix mass, stiffness, matrix;
  Vector u, v, a, earlier, diagonal, lumped_mass;
  double time = 0;
};

template <int dim>
WaveSolver<dim>::WaveSolver(const WaveCase &settings) : parts(std::make_unique<Parts>(settings))
{
}

template <int dim>
WaveSolver<dim>::~WaveSolver() = default;

template <int dim>
void WaveSolver<dim>::advance_to(double time)
{
  const WaveStep &step = parts->step;
  for (; parts->time < time - step.length() / 2; parts->time += step.length())
  {
    if (parts->settings.step_ratio != 1)
      parts->alternate_step();
    if (step.scheme() == WaveStep::Scheme::theta_rule)
      parts->take_theta_step(step.length(), step.theta());
    else if (step.scheme() == WaveStep::Scheme::newmark)
      parts->take_newmark_step(step.length() * parts->settings.unstated_length, step.beta(),
                               step.theta());
    else
      parts->take_leapfrog_step(step.length());
    parts->open.advance(step, parts->u, parts->v, parts->a);
  }
}

template <int dim>
double WaveSolver<dim>::distance_from(const Field &field) const
{
  double largest = 0;
  for (const auto i : parts->dof_handler.locally_owned_dofs())
    if (const Point<dim> &x = parts->nodes.at(i);
        parts->layers.at(x).depth == 0 && !parts->constraints.is_constrained(i))
    {
      const double error = std::abs(parts->u(i) - field({{x[0], x[1], dim == 3 ? x[dim - 1] : 0}}));
      largest = std::isnan(error) ? HUGE_VAL : std::max(largest, error);
    }
  return Utilities::MPI::max(largest, parts->settings.communicator);
}

template <int dim>
Field WaveSolver<dim>::field() const
{
  const auto key_of = [](const auto &x)
  {
    return std::array{std::lround(1e7 * x[0]), std::lround(1e7 * x[1]),
                      std::lround(1e7 * x[dim - 1])};
  };
  std::map<std::array<long, 3>, double> values;
  for (const auto &[i, x] : parts->nodes)
    if (!parts->constraints.is_constrained(i))
      values[key_of(x)] = parts->u(i);
  return [values, key_of](const SmallVector<3> &x) { return values.at(key_of(x)); };
}

template <int dim>
double WaveSolver<dim>::norm() const
{
  return parts->u.l2_norm();
}

template <int dim>
double WaveSolver<dim>::asymmetry() const
{
  typename Parts::Vector x = parts->u;
  typename Parts::Vector y = x;
  for (const auto i : parts->dof_handler.locally_owned_dofs())
  {
    x(i) = noise_at(parts->nodes.at(i), 1);
    y(i) = noise_at(parts->nodes.at(i), 2);
  }
  return std::abs(x * parts->apply_matrix(y) - y * parts->apply_matrix(x)) /
         (x * parts->apply_matrix(x));
}

template <int dim>
WaveBoundary<dim> &WaveSolver<dim>::boundary()
{
  return parts->open;
}

template <int dim>
void WaveSolver<dim>::restart_boundary()
{
  parts->open.start(*parts->mapping, parts->dof_handler, parts->quadrature, parts->u,
                    parts->constraints);
}

template class WaveSolver<2>;
template class WaveSolver<3>;
} // namespace anechoic::testing
