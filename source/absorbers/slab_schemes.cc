#include "slab_schemes.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <Eigen/LU>

#include <stdexcept>

namespace anechoic::scattering
{
namespace
{
using Eigen::Index;
using Eigen::MatrixXcd;
using Eigen::MatrixXd;

/// The Lagrange polynomials on Gauss-Lobatto nodes, with a row for each point.
struct Basis
{
  Basis(unsigned int degree, const dealii::Quadrature<1> &quadrature)
      : values(quadrature.size(), degree + 1), slopes(quadrature.size(), degree + 1)
  {
    const auto polynomials = dealii::Polynomials::generate_complete_Lagrange_basis(
        dealii::QGaussLobatto<1>(degree + 1).get_points());
    std::vector<double> jet(2);
    for (unsigned int q = 0; q < quadrature.size(); ++q)
      for (unsigned int i = 0; i <= degree; ++i)
      {
        polynomials[i].value(quadrature.point(q)[0], jet);
        values(q, i) = jet[0];
        slopes(q, i) = jet[1];
      }
  }

  MatrixXd values;
  MatrixXd slopes;
};

/// The rows and columns of @p cell's inverse at @p ports.
MatrixXcd inverse_at(const MatrixXcd &cell, const std::vector<Index> &ports)
{
  const Eigen::PartialPivLU<MatrixXcd> factors(cell);
  const auto n = static_cast<Index>(ports.size());
  MatrixXcd result(n, n);
  for (Index j = 0; j < n; ++j)
  {
    const Eigen::VectorXcd column = factors.solve(Eigen::VectorXcd::Unit(cell.rows(), ports[j]));
    for (Index i = 0; i < n; ++i)
      result(i, j) = column[ports[i]];
  }
  return result;
}

/// The waves between slabs are the modes that move.
class Characteristic : public SlabScheme
{
public:
  explicit Characteristic(const NormalSystem &system)
      : modes(system.modes), n_forward(system.n_forward), n_backward(system.n_backward),
        n_moving(n_forward + n_backward), speeds(system.speeds.head(n_moving).cast<Complex>())
  {
  }

  Block in_own_basis(const Block &matrix) const final { return solve(modes, matrix * modes); }

  Block boundary(const Block &face_term) const final
  {
    const Block term = in_own_basis(face_term);
    Block reflected = -solve(term.block(n_forward, n_forward, n_backward, n_backward),
                             term.block(n_forward, 0, n_backward, n_forward));
    if (!reflected.allFinite())
      throw std::invalid_argument("This condition does not determine every wave that enters.");
    return reflected;
  }

  Block state(const Block &forward, const Block &backward) const final
  {
    return modes.leftCols(n_forward) * forward + modes.middleCols(n_forward, n_backward) * backward;
  }

protected:
  /// Z, with the modes of speed zero eliminated.
  Block reduced(const Medium &medium, double x) const
  {
    Block z = medium.at(x);
    if (const Index n_still = z.rows() - n_moving; n_still > 0)
      return z.topLeftCorner(n_moving, n_moving) -
             z.topRightCorner(n_moving, n_still) * solve(z.bottomRightCorner(n_still, n_still),
                                                         z.bottomLeftCorner(n_still, n_moving));
    return z;
  }

  Block modes;
  Index n_forward;
  Index n_backward;
  Index n_moving;
  Eigen::VectorXcd speeds;
};

class Continuous final : public Characteristic
{
public:
  using Characteristic::Characteristic;

  /// Of second order in the length.
  Slab slab(const Medium &medium, double start, double length, double) const override
  {
    const double offset = length / std::sqrt(12.);
    Block exponent = (length / 2) * speeds.cwiseInverse().asDiagonal() *
                     (reduced(medium, start + length / 2 - offset) +
                      reduced(medium, start + length / 2 + offset));
    const int halvings = std::clamp(std::ilogb(exponent.norm()), -3, 60) + 3;
    exponent *= std::ldexp(1., -halvings);
    // The transfer matrix takes the state at the back to that at the front.
    Block transfer = identity(n_moving);
    for (int power = 11; power > 0; --power)
      transfer = identity(n_moving) + exponent * transfer * (1. / power);

    Slab thin;
    thin.forward = solve(transfer.topLeftCorner(n_forward, n_forward), identity(n_forward));
    thin.at_back = -thin.forward * transfer.topRightCorner(n_forward, n_backward);
    thin.at_front = transfer.bottomLeftCorner(n_backward, n_forward) * thin.forward;
    thin.backward = transfer.bottomRightCorner(n_backward, n_backward) +
                    transfer.bottomLeftCorner(n_backward, n_forward) * thin.at_back;
    for (int i = 0; i < halvings; ++i)
      thin = thin.doubled();
    return thin;
  }
};

class Collocation final : public Characteristic
{
public:
  Collocation(const NormalSystem &system, unsigned int degree)
      : Characteristic(system), nodes(degree + 1), basis(degree, nodes)
  {
  }

  Slab slab(const Medium &medium, double start, double length, double penalty) const override
  {
    const Index n = nodes.size();
    MatrixXcd cell = MatrixXcd::Zero(n * n_moving, n * n_moving);
    for (Index i = 0; i < n; ++i)
    {
      cell.block(i * n_moving, i * n_moving, n_moving, n_moving) =
          length * reduced(medium, start + length * nodes.point(i)[0]);
      for (Index j = 0; j < n; ++j)
        cell.block(i * n_moving, j * n_moving, n_moving, n_moving).diagonal() +=
            basis.slopes(i, j) * speeds;
    }
    // Each mode enters at one end of the cell, and leaves at the other.
    const Index last = (n - 1) * n_moving;
    const auto lift = [&](Index mode)
    { return (mode < n_forward ? 1 : -penalty) * speeds[mode] / nodes.weight(0); };
    const auto inlet = [&](Index mode) { return mode + (mode < n_forward ? 0 : last); };
    for (Index mode = 0; mode < n_moving; ++mode)
      cell(inlet(mode), inlet(mode)) += lift(mode);

    const Eigen::PartialPivLU<MatrixXcd> factors(cell);
    Block front(n_backward, n_moving);
    Block back(n_forward, n_moving);
    for (Index mode = 0; mode < n_moving; ++mode)
    {
      const Eigen::VectorXcd response =
          lift(mode) * factors.solve(Eigen::VectorXcd::Unit(cell.rows(), inlet(mode)));
      front.col(mode) = response.segment(n_forward, n_backward);
      back.col(mode) = response.segment(last, n_forward);
    }
    return {back.leftCols(n_forward), front.rightCols(n_backward), front.leftCols(n_forward),
            back.rightCols(n_backward)};
  }

private:
  dealii::QGaussLobatto<1> nodes;
  Basis basis;
};

/// With q at a vertex and f the cell's residual there, the wave c q + f enters the cell, and
/// c q - f leaves it. Two cells that exchange these have one q, and residuals that cancel.
class TaylorHood final : public SlabScheme
{
public:
  TaylorHood(const NormalSystem &system, unsigned int degree)
      : jacobian(system.jacobian), c(system.wave_speed), m(jacobian.rows()), quadrature(degree + 2),
        higher(degree, quadrature), lower(degree - 1, quadrature)
  {
    for (Index unknown = 0; unknown < m; ++unknown)
      ports.push_back(first(unknown));
    for (Index unknown = 0; unknown < m; ++unknown)
      ports.push_back(first(unknown) + basis(unknown).values.cols() - 1);
  }

  Block in_own_basis(const Block &matrix) const override { return matrix; }

  Slab slab(const Medium &medium, double start, double length, double) const override
  {
    MatrixXcd cell = MatrixXcd::Zero(ports.back() + 1, ports.back() + 1);
    for (unsigned int q = 0; q < quadrature.size(); ++q)
    {
      const Block z = length * medium.at(start + length * quadrature.point(q)[0]);
      for (Index b = 0; b < m; ++b)
        for (Index j = 0; j < basis(b).values.cols(); ++j)
          for (Index a = 0; a < m; ++a)
            cell.col(first(b) + j).segment(first(a), basis(a).values.cols()) +=
                quadrature.weight(q) *
                (z(a, b) * basis(b).values(q, j) + jacobian(a, b) * basis(b).slopes(q, j)) *
                basis(a).values.row(q).transpose();
    }
    // Half of the flux at each end makes the undamped cell conserve energy.
    for (Index a = 0; a < m; ++a)
      for (Index b = 0; b < m; ++b)
      {
        cell(ports[a], ports[b]) += (a == b ? c : 0.) + jacobian(a, b) / 2.;
        cell(ports[m + a], ports[m + b]) += (a == b ? c : 0.) - jacobian(a, b) / 2.;
      }
    const MatrixXcd leaving = 2 * c * inverse_at(cell, ports) - MatrixXcd::Identity(2 * m, 2 * m);
    return {leaving.bottomLeftCorner(m, m), leaving.topRightCorner(m, m),
            leaving.topLeftCorner(m, m), leaving.bottomRightCorner(m, m)};
  }

  Block boundary(const Block &face_term) const override
  {
    const Block term = face_term + jacobian / 2.;
    return solve(c * identity(m) + term, c * identity(m) - term);
  }

  Block state(const Block &forward, const Block &backward) const override
  {
    return forward + backward;
  }

private:
  const Basis &basis(Index unknown) const { return unknown == m - 1 ? lower : higher; }
  Index first(Index unknown) const { return unknown * higher.values.cols(); }

  Block jacobian;
  double c;
  Index m;
  dealii::QGauss<1> quadrature;
  Basis higher;
  Basis lower;
  std::vector<Index> ports; ///< the unknowns at the front vertex, and then at the back one
};

/// Only the last unknown is continuous. The others are eliminated at the quadrature points, which
/// leaves the second-order equation. Its cells exchange waves as those of TaylorHood do.
class SecondOrder final : public SlabScheme
{
public:
  SecondOrder(const NormalSystem &system, const dealii::Quadrature<1> &rule)
      : jacobian(system.jacobian), c(system.wave_speed), m(jacobian.rows() - 1), quadrature(rule),
        basis(rule.size() - 1, quadrature)
  {
    if (m == 0 || jacobian.topLeftCorner(m, m).norm() + std::abs(jacobian(m, m)) > 1e-12 * c)
      throw std::invalid_argument(
          "SpaceScheme::second_order needs a medium at rest, with a vector and then a scalar as "
          "unknowns. Use SpaceScheme::taylor_hood in a flow.");
  }

  Block in_own_basis(const Block &matrix) const override { return matrix; }

  Slab slab(const Medium &medium, double start, double length, double) const override
  {
    const Index n = basis.values.cols();
    MatrixXcd cell = MatrixXcd::Zero(n, n);
    for (unsigned int q = 0; q < quadrature.size(); ++q)
    {
      const Block z = length * medium.at(start + length * quadrature.point(q)[0]);
      const Eigen::RowVectorXcd values = basis.values.row(q).cast<Complex>();
      const Eigen::RowVectorXcd slopes = basis.slopes.row(q).cast<Complex>();
      const MatrixXcd vector = -MatrixXcd(solve(z.topLeftCorner(m, m), identity(m))) *
                               (jacobian.col(m).head(m) * slopes + z.col(m).head(m) * values);
      cell += quadrature.weight(q) *
              (values.transpose() * (z(m, m) * values + z.row(m).head(m) * vector) -
               slopes.transpose() * (jacobian.row(m).head(m) * vector));
    }
    cell(0, 0) += c;
    cell(n - 1, n - 1) += c;
    const MatrixXcd leaving = 2 * c * inverse_at(cell, {0, n - 1}) - MatrixXcd::Identity(2, 2);
    return {leaving.bottomLeftCorner(1, 1), leaving.topRightCorner(1, 1),
            leaving.topLeftCorner(1, 1), leaving.bottomRightCorner(1, 1)};
  }

  /// Each row of the face term that is not zero relates the normal flux to the scalar.
  Block boundary(const Block &face_term) const override
  {
    const auto flux = jacobian.row(m).head(m);
    const Eigen::VectorXcd of_flux =
        c * face_term.leftCols(m) * flux.adjoint() / flux.squaredNorm();
    Index row = 0;
    (of_flux - face_term.col(m)).cwiseAbs().maxCoeff(&row);
    return identity(1) * (of_flux[row] + face_term(row, m)) / (of_flux[row] - face_term(row, m));
  }

  Block state(const Block &forward, const Block &backward) const override
  {
    Block q = Block::Zero(m + 1, forward.cols());
    q.row(m) = forward + backward;
    return q;
  }

private:
  Block jacobian;
  double c;
  Index m; ///< the number of unknowns that are eliminated
  dealii::Quadrature<1> quadrature;
  Basis basis;
};
} // namespace

std::unique_ptr<SlabScheme> make_slab_scheme(const NormalSystem &system,
                                             const NormalDiscretization &resolution)
{
  if (resolution.scheme != SpaceScheme::exact &&
      (!(resolution.cell_size > 0) || resolution.degree > 30 ||
       resolution.degree < (resolution.scheme == SpaceScheme::taylor_hood ? 2 : 1)))
    throw std::invalid_argument("A discrete prediction needs a positive cell size, and a degree "
                                "from 1 to 30 (from 2 for Taylor-Hood elements).");
  switch (resolution.scheme)
  {
    case SpaceScheme::exact:
      return std::make_unique<Continuous>(system);
    case SpaceScheme::collocation:
      return std::make_unique<Collocation>(system, resolution.degree);
    case SpaceScheme::taylor_hood:
      return std::make_unique<TaylorHood>(system, resolution.degree);
    case SpaceScheme::second_order:
      return std::make_unique<SecondOrder>(system, dealii::QGauss<1>(resolution.degree + 1));
    case SpaceScheme::second_order_lumped:
      return std::make_unique<SecondOrder>(system, dealii::QGaussLobatto<1>(resolution.degree + 1));
  }
  throw std::invalid_argument("The value given as the SpaceScheme is not valid.");
}
} // namespace anechoic::scattering
