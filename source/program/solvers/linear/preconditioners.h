#pragma once

#include "solvers/linear/vector.h"

#include <memory>
#include <vector>

class Epetra_CrsMatrix;

namespace anechoic
{
/// In place of a component: a DoF that is given or constrained, and so no unknown.
constexpr int not_free = -1;

/// An approximate inverse on the free DoFs. It is zero on the others.
class Preconditioner
{
public:
  virtual ~Preconditioner() = default;
  virtual void vmult(Vector &result, const Vector &residual) const = 0;
  virtual bool is_exact() const { return false; }
};

/// The inverse, up to the rounding that small pivots amplify. Null if the matrix is singular.
/// @param components of each owned DoF, or not_free
std::unique_ptr<Preconditioner> make_factorization(const Epetra_CrsMatrix &matrix,
                                                   const std::vector<int> &components);

/// Algebraic multigrid for a scalar, symmetric and positive matrix, which must outlive it.
std::unique_ptr<Preconditioner> make_multigrid(const Epetra_CrsMatrix &matrix);

/// Without convection, the inverse of the pressure's Schur complement is a weighted sum of those of
/// a Helmholtz matrix and of the mass matrix (after Cahouet and Chabard, 1988).
struct SchurComplement
{
  int pressure_component;
  const Epetra_CrsMatrix &helmholtz;
  double helmholtz_weight;
  const Vector &lumped_mass;
  double mass_weight;
};

/// The block upper triangle, with algebraic multigrid for each component.
std::unique_ptr<Preconditioner> make_block_multigrid(const Epetra_CrsMatrix &matrix,
                                                     const std::vector<int> &components,
                                                     int n_components,
                                                     const SchurComplement &schur);
} // namespace anechoic
