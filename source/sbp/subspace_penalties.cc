#include "subspace_penalties.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include <stdexcept>
#include <vector>

// From LAPACK, since Eigen cannot reorder a Schur form.
extern "C" void ztrsen_(const char *, const char *, const int *, const int *,
                        std::complex<double> *, const int *, std::complex<double> *, const int *,
                        std::complex<double> *, int *, double *, double *, std::complex<double> *,
                        const int *, int *, std::size_t, std::size_t);

namespace anechoic
{
namespace
{
using Eigen::Index;
using Eigen::MatrixXcd;

/// Where @p count components from @p first on lie, among @p stride components at each level.
std::vector<Index> at_all_levels(Index first, Index count, Index stride, Index n_levels)
{
  std::vector<Index> indices;
  for (Index level = 0; level < n_levels; ++level)
    for (Index i = first; i < first + count; ++i)
      indices.push_back(level * stride + i);
  return indices;
}

/// D_t + i omega A for the moving components, with the others eliminated.
MatrixXcd moving_part(const CharacteristicSystem &system, const MatrixXcd &in_time,
                      double wave_number)
{
  const Index m = system.speeds.size();
  const Index n = in_time.rows();
  MatrixXcd whole = MatrixXcd::Zero(m * n, m * n);
  for (Index level = 0; level < n; ++level)
  {
    whole.block(m * level, m * level, m, m) = std::complex<double>(0, wave_number) * system.along;
    for (Index later = level; later < n; ++later)
      whole.block(m * level, m * later, m, m).diagonal().array() += in_time(level, later);
  }
  if (system.n_moving() == m)
    return whole;
  const std::vector<Index> moving = at_all_levels(0, system.n_moving(), m, n);
  const std::vector<Index> still = at_all_levels(system.n_moving(), m - system.n_moving(), m, n);
  return MatrixXcd(whole(moving, moving)) -
         MatrixXcd(whole(moving, still)) *
             MatrixXcd(whole(still, still)).partialPivLu().solve(MatrixXcd(whole(still, moving)));
}

/// A matrix is vectors * triangle * vectors^H.
struct SchurForm
{
  /// For a @p matrix that is upper triangular in blocks of this @p size, each of those is enough.
  SchurForm(const MatrixXcd &matrix, Index size)
      : triangle(matrix), vectors(MatrixXcd::Zero(matrix.rows(), matrix.cols()))
  {
    for (Index first = 0; first < matrix.rows(); first += size)
    {
      const MatrixXcd u =
          Eigen::ComplexSchur<MatrixXcd>(matrix.block(first, first, size, size)).matrixU();
      vectors.block(first, first, size, size) = u;
      triangle.middleRows(first, size) = u.adjoint() * triangle.middleRows(first, size);
      triangle.middleCols(first, size) = triangle.middleCols(first, size) * u;
    }
    triangle.triangularView<Eigen::StrictlyLower>().setZero();
  }

  MatrixXcd triangle;
  MatrixXcd vectors;
};

/// An orthonormal basis for the eigenvalues whose real part has this @p sign.
MatrixXcd invariant_subspace(SchurForm form, int sign, Index expected_size)
{
  const auto n = static_cast<int>(form.triangle.rows());
  std::vector<int> selected(n);
  for (int i = 0; i < n; ++i)
    selected[i] = sign * form.triangle(i, i).real() > 0 ? 1 : 0;
  Eigen::VectorXcd eigenvalues(n);
  std::complex<double> work;
  const int one = 1;
  int size = 0;
  int status = 0;
  double unused = 0;
  ztrsen_("N", "V", selected.data(), &n, form.triangle.data(), &n, form.vectors.data(), &n,
          eigenvalues.data(), &size, &unused, &unused, &work, &one, &status, 1, 1);
  if (status != 0 || size != expected_size)
    throw std::invalid_argument("SymmetricStrip: the time operator has an eigenvalue too near to "
                                "the imaginary axis to tell which waves leave. Use fewer levels.");
  return form.vectors.leftCols(size);
}
} // namespace

std::array<MatrixXcd, 2> subspace_penalties(const CharacteristicSystem &system,
                                            const MatrixXcd &in_time, double wave_number,
                                            PenaltyForm form)
{
  const Index n = in_time.rows();
  const Index m = system.n_moving();
  const Eigen::VectorXcd speeds = system.speeds.head(m).replicate(n, 1);
  const SchurForm schur(
      speeds.cwiseInverse().asDiagonal() * moving_part(system, in_time, wave_number), m);
  // For each side, the solutions that decay beyond it and the components that leave through it.
  const std::array<MatrixXcd, 2> decaying{invariant_subspace(schur, -1, n * system.n_down),
                                          invariant_subspace(schur, 1, n * system.n_up)};
  const std::array<std::vector<Index>, 2> leaving{at_all_levels(system.n_up, system.n_down, m, n),
                                                  at_all_levels(0, system.n_up, m, n)};

  // Both forms penalise the flux of what remains of w after a projection on the decaying solutions.
  // The published one projects along those that grow, and the other along the entering components.
  std::array<MatrixXcd, 2> penalties;
  for (int side = 0; side < 2; ++side)
  {
    const auto n_entering = static_cast<Index>(leaving[1 - side].size());
    MatrixXcd basis(m * n, m * n);
    basis.leftCols(n_entering) =
        form == PenaltyForm::published
            ? decaying[1 - side]
            : MatrixXcd(MatrixXcd::Identity(m * n, m * n)(Eigen::all, leaving[1 - side]));
    basis.rightCols(m * n - n_entering) = decaying[side];
    penalties[side] =
        ((side == 0 ? -1. : 1.) * speeds).asDiagonal() *
        MatrixXcd(basis.leftCols(n_entering) * MatrixXcd(basis.inverse()).topRows(n_entering));
  }
  return penalties;
}
} // namespace anechoic
