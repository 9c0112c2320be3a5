#pragma once

#include "physics/free_surface/tank/surface_profile.h"
#include "physics/free_surface/tank/tank_mesh.h"
#include "solvers/linear/cell_matrices.h"
#include "solvers/linear/rebuild_rule.h"

namespace anechoic::wave_tank
{
/// A conductance that is the same in each direction.
template <int dim>
SmallVector<dim> uniform(double value)
{
  SmallVector<dim> diagonal;
  diagonal.entries.fill(value);
  return diagonal;
}

/// The conservation of water in one step, with the velocity eliminated:
///
///     rate H(psi - z) + sink psi - supply + div(drive - conductance grad psi) = 0.
///
/// It is the gradient of a convex function of the head psi. The level set and the pressure of two
/// phases obey equations of the same form. All ranks call each function together.
template <int dim>
class HeadEquation
{
public:
  /// @param has_open_top If true, psi keeps its values at the top. Otherwise no flux passes there.
  HeadEquation(const TankMesh<dim> &tank, SurfaceProfile profile,
               const DiscretizationSettings &keys, bool has_open_top = false);

  /// At one Gauss point. The conductance is a diagonal matrix.
  void set_terms(std::size_t point, double sink, double supply, const SmallVector<dim> &drive,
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

  /// Newton's method from the guess in @p heads, which gets its ghosts. False if it fails.
  /// @param slack A factor on the Solver tolerance.
  bool solve(double storage_rate, Vector &heads, double slack = 1);

  /// Shifts the result of the last solve by a constant, to cancel the volume that its residual
  /// adds.
  void restore_volume(Vector &heads) const;

  /// The Jacobian, for the linear solver.
  void vmult(Vector &result, const Vector &field) const;

  double bytes() const;

  std::int64_t n_iterations = 0;
  std::int64_t n_builds = 0;

private:
  /// Times the point's weight, and for slopes along the cell's own axes.
  struct Terms
  {
    double sink = 0;
    double supply = 0;
    SmallVector<dim> drive;
    SmallMatrix<dim> conductance;
    double storage = 0; ///< the derivative of all terms without a gradient, in the last residual
  };

  /// Sums what change(jet, first point) makes of @p field in each cell.
  template <typename Change>
  void sweep(Vector &result, const Vector &field, const Change &change) const;

  void compute_residual(const Vector &heads);
  void linearize(Jet<dim> &jet, std::size_t first) const;
  bool rebuild();
  bool solve_linearized(double tolerance);

  const TankMesh<dim> &mesh;
  SurfaceProfile water_fraction;
  double reduction;
  unsigned int most_iterations;
  double rate = 0;
  std::vector<Terms> terms;
  std::vector<unsigned int> fixed_nodes;
  Vector residual;
  Vector update;
  CellMatrices matrix;
  bool is_stale = true;
  RebuildRule rebuild_rule;
};
} // namespace anechoic::wave_tank
