#pragma once

#include "physics/free_surface/tank/level_set.h"
#include "physics/free_surface/tank/tank_mesh.h"
#include "solvers/linear/preconditioners.h"
#include "solvers/linear/rebuild_rule.h"

namespace dealii::TrilinosWrappers
{
class SparseMatrix;
}

namespace anechoic::wave_tank
{
/// The conservation of water in one step, with the velocity eliminated:
///
///     rate H(psi - z) + sink psi - supply + div(drive - conductance grad psi) = 0.
///
/// It is the gradient of a convex function of the head psi. All ranks call each function together.
template <int dim>
class HeadEquation
{
public:
  HeadEquation(const TankMesh<dim> &tank, SmoothStep step, const DiscretizationSettings &keys);
  ~HeadEquation();

  /// At one Gauss point. The conductance is a diagonal matrix.
  void set_terms(std::size_t point, double sink, double supply, const SmallVector<dim> &drive,
                 const SmallVector<dim> &conductance);

  /// Newton's method from the guess in @p heads, which gets its ghosts. False if it fails.
  bool solve(double storage_rate, Vector &heads);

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
  void rebuild();
  bool solve_linearized(double tolerance);

  const TankMesh<dim> &mesh;
  SmoothStep water_fraction;
  bool is_direct;
  double reduction;
  unsigned int most_iterations;
  double rate = 0;
  std::vector<Terms> terms;
  Vector residual;
  Vector update;
  std::unique_ptr<dealii::TrilinosWrappers::SparseMatrix> matrix;
  std::unique_ptr<Preconditioner> preconditioner;
  RebuildRule rebuild_rule;
};
} // namespace anechoic::wave_tank
