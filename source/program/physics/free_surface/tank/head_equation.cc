#include "physics/free_surface/tank/head_equation.h"

#include <deal.II/lac/solver_cg.h>

#include <numeric>
#include <utility>

namespace anechoic::wave_tank
{
namespace
{
template <int dim>
std::vector<unsigned int> nodes_of_cells(const TankMesh<dim> &mesh)
{
  std::vector<unsigned int> nodes;
  for (const auto &cell : mesh.cells)
    nodes.insert(nodes.end(), cell.nodes.begin(), cell.nodes.end());
  return nodes;
}

/// A rank may hold such a node without any of its faces, so the ranks tell each other.
template <int dim>
std::vector<unsigned int> nodes_at_top(const TankMesh<dim> &mesh)
{
  Vector marks = mesh.make_heads();
  for (const auto &point : mesh.boundary_points)
    if (const int first = point.inside.first; point.kind == FaceKind::top)
      marks.local_element(mesh.cells[first / n_points<dim>].nodes[first % n_points<dim>]) = 1;
  marks.compress(dealii::VectorOperation::add);
  marks.update_ghost_values();
  std::vector<unsigned int> nodes;
  for (unsigned int node = 0;
       node < marks.locally_owned_size() + marks.get_partitioner()->n_ghost_indices(); ++node)
    if (marks.local_element(node) > 0)
      nodes.push_back(node);
  return nodes;
}
} // namespace

template <int dim>
HeadEquation<dim>::HeadEquation(const TankMesh<dim> &tank, SurfaceProfile profile,
                                const DiscretizationSettings &keys, bool has_open_top)
    : mesh(tank), water_fraction(profile), reduction(*keys.solver_tolerance),
      most_iterations(*keys.solver_iterations), terms(mesh.points.size()),
      fixed_nodes(has_open_top ? nodes_at_top(mesh) : std::vector<unsigned int>()),
      residual(mesh.make_heads()), update(residual),
      matrix(residual, nodes_of_cells(mesh), n_points<dim>, fixed_nodes,
             keys.linear_solver == LinearSolver::direct)
{
}

template <int dim>
double HeadEquation<dim>::bytes() const
{
  return matrix.bytes() + static_cast<double>(terms.size() * sizeof(Terms));
}

template <int dim>
template <typename Change>
[[gnu::flatten]] void HeadEquation<dim>::sweep(Vector &result, const Vector &field,
                                               const Change &change) const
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
  for (const unsigned int node : fixed_nodes)
    result.local_element(node) = 0;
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
            const double fraction = rate > 0 ? water_fraction(level) : 0;
            own.storage = point.weight * rate * water_fraction.slope(level, fraction) + own.sink;
            jet.values[q] = point.weight * rate * fraction + own.sink * jet.values[q] - own.supply;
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
bool HeadEquation<dim>::rebuild()
{
  constexpr int n = n_points<dim>;
  std::array<Jet<dim>, n> shapes;
  for (int i = 0; i < n; ++i)
    shapes[i] = Jet<dim>::of_nodes(unit_vector<n>(i).entries);
  is_stale = !matrix.rebuild(
      [&](std::size_t cell, double *entries)
      {
        for (int i = 0; i < n; ++i)
        {
          Jet<dim> jet = shapes[i];
          linearize(jet, cell * n);
          std::copy_n(jet.tested().begin(), n, entries + i * n);
        }
      });
  rebuild_rule = RebuildRule(matrix.cost_of_rebuild());
  ++n_builds;
  return !is_stale;
}

template <int dim>
bool HeadEquation<dim>::solve_linearized(double tolerance)
{
  for (bool is_fresh = is_stale;; is_fresh = true)
  {
    if (is_fresh && !rebuild())
      return false;
    dealii::SolverControl control(most_iterations, tolerance, false, false);
    update = 0;
    try
    {
      dealii::SolverCG<Vector>(control).solve(*this, update, residual, matrix.inverse());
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
bool HeadEquation<dim>::solve(double storage_rate, Vector &heads, double slack)
{
  rate = storage_rate;
  compute_residual(heads);
  double scale = 0;
  for (const Terms &own : terms)
    scale += own.supply * own.supply + dot(own.drive, own.drive);
  const double rounding = 1e-14 * std::sqrt(mesh.communicator.sum(scale));
  double size = residual.l2_norm();
  const double allowed = std::min(slack * reduction, 0.1) * size + rounding;
  const std::int64_t iterations_before = n_iterations;
  for (int iteration = 0; !(size <= allowed); ++iteration)
  {
    if (iteration == 30 || !std::isfinite(allowed) ||
        !solve_linearized(std::max(0.5 * allowed, rate > 0 ? 1e-3 * size : 0)))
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
    // Near a steady state, flat cells can amplify the rounding beyond its estimate.
    const double before = std::exchange(size, residual.l2_norm());
    if (size > before / 2 && size < 1e4 * rounding)
      break;
  }
  heads.update_ghost_values();

  if (rebuild_rule.is_due_after(static_cast<double>(n_iterations - iterations_before)))
    is_stale = true;
  return true;
}

template <int dim>
void HeadEquation<dim>::restore_volume(Vector &heads) const
{
  std::vector<double> sums{std::accumulate(residual.begin(), residual.end(), 0.), 0};
  for (const Terms &own : terms)
    sums[1] += own.storage;
  sums = mesh.communicator.sum(sums);
  heads.add(-sums[0] / sums[1]);
  heads.update_ghost_values();
}

template class HeadEquation<2>;
template class HeadEquation<3>;
} // namespace anechoic::wave_tank
