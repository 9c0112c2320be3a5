#include <anechoic/sbp/symmetric_strip.h>

#include "../equations/eigen_matrices.h"
#include "strip_modes.h"
#include "subspace_penalties.h"
#include "time_triangle.h"

#include <Eigen/Eigenvalues>

namespace anechoic
{
namespace
{
using Eigen::Index;
using Eigen::MatrixXcd;
using Eigen::MatrixXd;

void require_symmetric(const HyperbolicSystem<2> &system)
{
  const MatrixXd mass = to_eigen(system.mass());
  bool is_symmetric = system.diffusion().all_zero() && mass.llt().info() == Eigen::Success;
  // This scaling takes the units of the unknowns out of the comparison.
  const Eigen::VectorXd scales = mass.diagonal().cwiseAbs().cwiseSqrt().cwiseInverse();
  for (const MatrixXd &matrix : {mass, to_eigen(system.jacobian(0)), to_eigen(system.jacobian(1))})
  {
    const MatrixXd scaled = scales.asDiagonal() * matrix * scales.asDiagonal();
    is_symmetric = is_symmetric && scaled.isApprox(scaled.transpose(), 1e-10);
  }
  if (!is_symmetric || system.jacobian(1).all_zero())
    throw std::invalid_argument(
        "A SymmetricStrip needs symmetric matrices, a positive definite mass matrix, a flux across "
        "the strip, and no diffusion. HyperbolicSystem::with_mass_matrix() can symmetrise a "
        "system.");
}

/// Returns the system for w, and the modes V with u = V w and V^T C V = I.
std::pair<CharacteristicSystem, MatrixXd> diagonalize_across(const HyperbolicSystem<2> &system)
{
  const Eigen::GeneralizedSelfAdjointEigenSolver<MatrixXd> solver(to_eigen(system.jacobian(1)),
                                                                  to_eigen(system.mass()));
  const Eigen::ArrayXd speeds = solver.eigenvalues();
  const Eigen::ArrayXd signs =
      (speeds.abs() > 1e-10 * speeds.abs().maxCoeff()).select(speeds.sign(), 0);
  std::vector<Index> order;
  for (const int sign : {1, -1, 0})
    for (Index i = 0; i < signs.size(); ++i)
      if (signs[i] == sign)
        order.push_back(i);
  const MatrixXd modes = solver.eigenvectors()(Eigen::all, order);
  return {{modes.transpose() * to_eigen(system.jacobian(0)) * modes,
           Eigen::VectorXd(speeds * signs.abs())(order), (signs > 0).count(), (signs < 0).count()},
          modes};
}

MatrixXcd upwind_penalty(const CharacteristicSystem &system, int side, Index n_levels)
{
  const Eigen::VectorXd outward = (side == 0 ? -1 : 1) * system.speeds.head(system.n_moving());
  return Eigen::VectorXcd(outward.cwiseMin(0).replicate(n_levels, 1)).asDiagonal();
}

/// Returns the values of one wave number, with a column for each time level.
MatrixXcd solve_mode(const CharacteristicSystem &system, const StripModes &strip,
                     const TimeTriangle &time, const std::array<MatrixXcd, 2> &penalties,
                     double wave_number, const Eigen::VectorXcd &start)
{
  const Index m = system.speeds.size();
  const Index moving = system.n_moving();
  MatrixXcd unknowns = start * time.from_start.transpose();
  for (Index level = time.n_levels() - 1; level >= 0; --level)
  {
    time.eliminate_later(level, unknowns);
    const Index later = time.n_levels() - 1 - level;
    std::array<MatrixXcd, 2> instant{MatrixXcd::Zero(m, m), MatrixXcd::Zero(m, m)};
    for (int side = 0; side < 2; ++side)
    {
      const auto rows = penalties[side].middleRows(moving * level, moving);
      auto trace = unknowns.middleRows(strip.first_row(side), moving);
      instant[side].topLeftCorner(moving, moving) = rows.middleCols(moving * level, moving);
      trace.col(level) += strip.lift(side) * rows.rightCols(moving * later) *
                          Eigen::VectorXcd(trace.rightCols(later).reshaped());
    }
    strip
        .factorize(time.triangle(level, level) * MatrixXcd::Identity(m, m) +
                       std::complex<double>(0, wave_number) * system.along,
                   system.speeds.asDiagonal(), instant)
        .solve(unknowns.col(level).data());
  }
  return unknowns * time.basis.transpose();
}

/// Multiplies the unknowns at each node by @p matrix.
std::vector<double> transformed(const MatrixXd &matrix, std::vector<double> fields)
{
  Eigen::Map<MatrixXd> by_node(fields.data(), static_cast<Index>(fields.size()) / matrix.rows(),
                               matrix.rows());
  by_node *= matrix.transpose();
  return fields;
}
} // namespace

SymmetricStrip::SymmetricStrip(const HyperbolicSystem<2> &system,
                               const SpaceTimeStrip::Operators &operators,
                               const std::array<StripSide, 2> &sides,
                               const std::vector<double> &initial_state, PenaltyForm form)
{
  require_symmetric(system);
  if (sides[0] == StripSide::wall || sides[1] == StripSide::wall)
    throw std::invalid_argument("A SymmetricStrip has no walls, since they depend on the physics. "
                                "For acoustics, use SpaceTimeStrip.");
  StripModes strip(operators.along, operators.across, operators.in_time,
                   static_cast<int>(system.n_components()), initial_state.size());
  const TimeTriangle time(operators.in_time);
  const auto [diagonal, modes] = diagonalize_across(system);
  const MatrixXcd start =
      strip.analyse(transformed(modes.transpose() * to_eigen(system.mass()), initial_state));

  std::vector<MatrixXcd> solutions;
  for (Index mode = 0; mode < start.cols(); ++mode)
  {
    const double wave_number = strip.wave_numbers()[mode];
    std::array<MatrixXcd, 2> penalties;
    if (sides[0] == StripSide::exact || sides[1] == StripSide::exact)
      penalties = subspace_penalties(diagonal, time.triangle, wave_number, form);
    for (int side = 0; side < 2; ++side)
      if (sides[side] == StripSide::characteristic)
        penalties[side] = upwind_penalty(diagonal, side, time.n_levels());
    solutions.push_back(solve_mode(diagonal, strip, time, penalties, wave_number, start.col(mode)));
  }
  for (Index level = 0; level < time.n_levels(); ++level)
    levels.push_back(transformed(modes, strip.synthesize([&](Index mode, Index row)
                                                         { return solutions[mode](row, level); })));
}

const std::vector<double> &SymmetricStrip::state(int level) const
{
  if (level < 0 || level >= static_cast<int>(levels.size()))
    throw std::invalid_argument(
        "SymmetricStrip::state() needs a level that is a node of the time operator.");
  return levels[level];
}
} // namespace anechoic
