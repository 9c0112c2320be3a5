#include "strip_penalties.h"

#include <anechoic/sbp/exact_boundary.h>

namespace anechoic
{
namespace
{
using Complex = std::complex<double>;
using Eigen::Matrix3cd;

/// These are in the variables of the paper: the velocity along the side, the sound that runs
/// against the flow across it, and minus the sound that runs with it.
std::vector<Matrix3cd> flux_terms(double c, double v, bool is_inflow)
{
  const double ratio = (c - v) / (c + v);
  std::vector<Matrix3cd> terms(3, Matrix3cd::Zero());
  if (is_inflow)
  {
    terms[0].diagonal() << -v, 0, -(v + c);
    terms[1](0, 1) = Complex(0, -v * std::sqrt(2 * ratio));
    terms[2](2, 1) = (v + c) * ratio;
  }
  else
  {
    terms[0](1, 1) = v - c;
    terms[1](1, 0) = Complex(0, (v - c) * v * std::sqrt(2 / (c * c - v * v)));
    terms[2](1, 2) = c - v;
  }
  return terms;
}

/// The whole flux of the modes that enter, found by projecting on the exact wave psi(Z).
StripPenalty published_terms(double c, double v, bool is_inflow)
{
  const double ratio = (c - v) / (c + v);
  const Matrix3cd speeds = Eigen::Vector3cd(v, v - c, v + c).asDiagonal();
  const std::array<Eigen::Vector3cd, 3> psi{
      {{0, 1, 0}, {Complex(0, -std::sqrt(2 * ratio)), 0, 0}, {0, 0, ratio}}};
  StripPenalty penalty{std::vector<Matrix3cd>(5, Matrix3cd::Zero()), {1, 0, 1 - ratio, 0, -ratio}};
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j)
      penalty.numerator[i + j] += speeds * psi[i] * psi[j].transpose() * speeds / (v - c);
  for (int k = 0; k < 5 && is_inflow; ++k)
    penalty.numerator[k] -= penalty.denominator[k] * speeds;
  return penalty;
}
} // namespace

StripPenalty strip_penalty(const LinearAcoustics<2> &equations, int side, StripSide condition,
                           PenaltyForm form)
{
  const double c = equations.sound_speed();
  const double across = equations.mean_flow()[1];
  if (!(std::abs(across) < c) || (condition == StripSide::wall && across != 0))
    throw std::invalid_argument("The flow across a strip must be subsonic, and zero at a wall.");
  const bool is_inflow = (side == 0) == (across >= 0);
  StripPenalty penalty = condition == StripSide::exact && form == PenaltyForm::published
                             ? published_terms(c, std::abs(across), is_inflow)
                             : StripPenalty{flux_terms(c, std::abs(across), is_inflow)};
  if (condition != StripSide::exact)
    penalty.numerator.resize(1);
  if (condition == StripSide::wall)
    penalty.numerator[0](is_inflow ? 2 : 1, is_inflow ? 1 : 2) = -c;

  const double half = std::sqrt(0.5);
  const double downstream = across < 0 ? -half : half;
  Matrix3cd to_paper;
  to_paper << 1, 0, 0, 0, -downstream, half, 0, -downstream, -half;
  for (Matrix3cd &term : penalty.numerator)
    term = to_paper.transpose() * term * to_paper;
  return penalty;
}

Eigen::MatrixXcd solve_sylvester(const Eigen::MatrixXcd &a, const Eigen::MatrixXcd &left,
                                 Eigen::MatrixXcd rhs)
{
  for (Eigen::Index j = 0; j < a.cols(); ++j)
  {
    Eigen::MatrixXcd matrix = a + left;
    matrix.diagonal().array() += a(j, j);
    rhs.col(j) = matrix.triangularView<Eigen::Upper>().solve(rhs.col(j) -
                                                             rhs.leftCols(j) * a.col(j).head(j));
  }
  return rhs;
}

Eigen::MatrixXcd triangular_symbol(const Eigen::MatrixXcd &shifted_s, double a)
{
  Eigen::MatrixXcd z = Eigen::MatrixXcd::Zero(shifted_s.rows(), shifted_s.cols());
  for (Eigen::Index j = 0; j < z.cols(); ++j)
  {
    z(j, j) = exact_boundary_symbol(shifted_s(j, j), a);
    for (Eigen::Index i = j - 1; i >= 0; --i)
    {
      Complex sum = 2. * shifted_s(i, j) * z(j, j);
      for (Eigen::Index k = i + 1; k < j; ++k)
        sum += (a * z(i, k) + 2. * shifted_s(i, k)) * z(k, j);
      z(i, j) = -sum / (a * (z(i, i) + z(j, j)) + 2. * shifted_s(i, i));
    }
  }
  return z;
}
} // namespace anechoic
