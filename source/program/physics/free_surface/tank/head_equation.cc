#include "physics/free_surface/tank/head_equation.h"

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

namespace anechoic::wave_tank
{
namespace
{
template <int dim>
std::vector<dealii::types::global_dof_index>
global_indices(const typename TankMesh<dim>::Cell &cell, const Vector &layout)
{
  std::vector<dealii::types::global_dof_index> indices(n_points<dim>);
  for (int i = 0; i < n_points<dim>; ++i)
    indices[i] = layout.get_partitioner()->local_to_global(cell.nodes[i]);
  return indices;
}
} // namespace

template <int dim>
HeadEquation<dim>::HeadEquation(const TankMesh<dim> &tank, SmoothStep step,
                                const DiscretizationSettings &keys)
    : mesh(tank), water_fraction(step), is_direct(keys.linear_solver == LinearSolver::direct),
      reduction(*keys.solver_tolerance), most_iterations(*keys.solver_iterations),
      terms(mesh.points.size()), residual(mesh.make_heads()), update(residual),
      matrix(std::make_unique<dealii::TrilinosWrappers::SparseMatrix>())
{
  const dealii::IndexSet owned = residual.locally_owned_elements();
  dealii::IndexSet relevant = owned;
  relevant.add_indices(residual.get_partitioner()->ghost_indices());
  dealii::TrilinosWrappers::SparsityPattern pattern(owned, owned, relevant,
                                                    mesh.communicator.handle(),
                                                    /*n_entries_per_row=*/0);
  for (const auto &cell : mesh.cells)
  {
    const auto indices = global_indices<dim>(cell, residual);
    for (const auto row : indices)
      pattern.add_entries(row, indices.begin(), indices.end());
  }
  pattern.compress();
  matrix->reinit(pattern);
}

template <int dim>
HeadEquation<dim>::~HeadEquation() = default;

template <int dim>
double HeadEquation<dim>::bytes() const
{
  return (is_direct ? 8. : 4.) * 12 * matrix->trilinos_matrix().NumMyNonzeros() +
         static_cast<double>(terms.size() * sizeof(Terms));
}

template <int dim>
void HeadEquation<dim>::set_terms(std::size_t point, double sink, double supply,
                                  const SmallVector<dim> &drive,
                                  const SmallVector<dim> &conductance)
{
  const auto &[position, weight, axes] = mesh.points[point];
  Terms &own = terms[point];
  own.sink = weight * sink;
  own.supply = weight * supply;
  for (int a = 0; a < dim; ++a)
  {
    own.drive[a] = weight * dot(axes[a], drive);
    SmallVector<dim> conducted;
    for (int d = 0; d < dim; ++d)
      conducted[d] = weight * conductance[d] * axes[a][d];
    for (int b = 0; b < dim; ++b)
      own.conductance[a][b] = dot(conducted, axes[b]);
  }
}

template <int dim>
template <typename Change>
void HeadEquation<dim>::sweep(Vector &result, const Vector &field, const Change &change) const
{
  field.update_ghost_values();
  result = 0;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
  {
    Jet<dim> jet = Jet<dim>::of_nodes(mesh.nodal_values(mesh.cells[cell], field));
    change(jet, cell * n_points<dim>);
    const AtPoints<dim> tested = jet.tested();
    for (int i = 0; i < n_points<dim>; ++i)
      result.local_element(mesh.cells[cell].nodes[i]) += tested[i];
  }
  result.compress(dealii::VectorOperation::add);
  field.zero_out_ghost_values();
}

template <int dim>
void HeadEquation<dim>::compute_residual(const Vector &heads)
{
  sweep(residual, heads,
        [&](Jet<dim> &jet, std::size_t first)
        {
          for (int q = 0; q < n_points<dim>; ++q)
          {
            Terms &own = terms[first + q];
            const auto &point = mesh.points[first + q];
            const double level = jet.values[q] - point.height();
            own.storage = point.weight * rate * water_fraction.slope(level) + own.sink;
            jet.values[q] =
                point.weight * rate * water_fraction(level) + own.sink * jet.values[q] - own.supply;
            const SmallVector<dim> slope = jet.slope_at(q);
            for (int a = 0; a < dim; ++a)
              jet.slopes[a][q] = dot(own.conductance[a], slope) - own.drive[a];
          }
        });
}

template <int dim>
void HeadEquation<dim>::linearize(Jet<dim> &jet, std::size_t first) const
{
  for (int q = 0; q < n_points<dim>; ++q)
  {
    const SmallVector<dim> slope = jet.slope_at(q);
    jet.values[q] *= terms[first + q].storage;
    for (int a = 0; a < dim; ++a)
      jet.slopes[a][q] = dot(terms[first + q].conductance[a], slope);
  }
}

template <int dim>
void HeadEquation<dim>::vmult(Vector &result, const Vector &field) const
{
  sweep(result, field, [&](Jet<dim> &jet, std::size_t first) { linearize(jet, first); });
}

template <int dim>
void HeadEquation<dim>::rebuild()
{
  *matrix = 0;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
  {
    const auto indices = global_indices<dim>(mesh.cells[cell], residual);
    for (int i = 0; i < n_points<dim>; ++i)
    {
      AtPoints<dim> shape{};
      shape[i] = 1;
      Jet<dim> jet = Jet<dim>::of_nodes(shape);
      linearize(jet, cell * n_points<dim>);
      matrix->add(indices[i], n_points<dim>, indices.data(), jet.tested().data(), false);
    }
  }
  matrix->compress(dealii::VectorOperation::add);
  preconditioner.reset();
  preconditioner =
      (is_direct ? make_symmetric_factorization : make_multigrid)(matrix->trilinos_matrix());
  rebuild_rule = RebuildRule(is_direct && dim == 3 ? 150 : 40);
  ++n_builds;
}

template <int dim>
bool HeadEquation<dim>::solve_linearized(double tolerance)
{
  for (bool is_fresh = !preconditioner;; is_fresh = true)
  {
    if (is_fresh)
      rebuild();
    if (!preconditioner)
      return false;
    dealii::SolverControl control(most_iterations, tolerance, false, false);
    update = 0;
    try
    {
      dealii::SolverCG<Vector>(control).solve(*this, update, residual, *preconditioner);
      n_iterations += control.last_step();
      return true;
    }
    catch (const dealii::SolverControl::NoConvergence &)
    {
      if (is_fresh)
        return false;
    }
  }
}

template <int dim>
bool HeadEquation<dim>::solve(double storage_rate, Vector &heads)
{
  rate = storage_rate;
  compute_residual(heads);
  double scale = 0;
  for (const Terms &own : terms)
    scale += own.supply * own.supply;
  const double allowed =
      reduction * residual.l2_norm() + 1e-14 * std::sqrt(mesh.communicator.sum(scale));
  const std::int64_t iterations_before = n_iterations;
  for (int iteration = 0; !(residual.l2_norm() <= allowed); ++iteration)
  {
    if (iteration == 30 || !std::isfinite(allowed) ||
        !solve_linearized(std::max(0.5 * allowed, 1e-3 * residual.l2_norm())))
      return false;
    // Back along the update, until the convex function no longer rises steeply there.
    const double descent = residual * update;
    heads -= update;
    compute_residual(heads);
    for (int halving = 1; halving < 20 && -(residual * update) > 0.5 * descent; ++halving)
    {
      heads.add(std::ldexp(1., -halving), update);
      compute_residual(heads);
    }
  }
  heads.update_ghost_values();

  if (rebuild_rule.is_due_after(static_cast<double>(n_iterations - iterations_before)))
    preconditioner.reset();
  return true;
}

template class HeadEquation<2>;
template class HeadEquation<3>;
} // namespace anechoic::wave_tank
