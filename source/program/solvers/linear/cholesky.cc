#include "solvers/linear/preconditioners.h"

#include <deal.II/base/config.h>

#include <Eigen/SparseCholesky>

// Trilinos 16 warns in each of these headers that it is deprecated.
DEAL_II_DISABLE_EXTRA_DIAGNOSTICS
#include <Epetra_Comm.h>
#include <Epetra_CrsMatrix.h>
DEAL_II_ENABLE_EXTRA_DIAGNOSTICS

namespace anechoic
{
namespace
{
class Cholesky final : public Preconditioner
{
public:
  explicit Cholesky(const Epetra_CrsMatrix &matrix)
  {
    Eigen::SparseMatrix<double> copy(matrix.NumMyRows(), matrix.NumMyRows());
    copy.reserve(matrix.NumMyNonzeros());
    for (int row = 0; row < matrix.NumMyRows(); ++row)
    {
      int length = 0;
      double *values = nullptr;
      int *columns = nullptr;
      matrix.ExtractMyRowView(row, length, values, columns);
      copy.startVec(row);
      for (int k = 0; k < length; ++k)
        copy.insertBack(columns[k], row) = values[k];
    }
    copy.finalize();
    factors.compute(copy);
  }

  void vmult(Vector &result, const Vector &residual) const override
  {
    Eigen::Map<Eigen::VectorXd>(result.begin(), factors.rows()) =
        factors.solve(Eigen::Map<const Eigen::VectorXd>(residual.begin(), factors.rows()));
  }

  bool is_exact() const override { return true; }

  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors;
};
} // namespace

std::unique_ptr<Preconditioner> make_symmetric_factorization(const Epetra_CrsMatrix &matrix)
{
  if (matrix.Comm().NumProc() > 1)
    return make_factorization(matrix, std::vector<int>(matrix.NumMyRows()));
  auto inverse = std::make_unique<Cholesky>(matrix);
  return inverse->factors.info() == Eigen::Success ? std::move(inverse) : nullptr;
}
} // namespace anechoic
