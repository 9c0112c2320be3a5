#pragma once

#include <anechoic/equations/linear_acoustics.h>
#include <anechoic/sbp/penalty_options.h>

#include <Eigen/Core>

#include <vector>

namespace anechoic
{
/// The penalty at one side of a strip, on (u, v, P): a polynomial in Z over another.
struct StripPenalty
{
  std::vector<Eigen::Matrix3cd> numerator;
  std::vector<double> denominator{1};
};

/// @param side 0 at the start of y, and 1 at its end
StripPenalty strip_penalty(const LinearAcoustics<2> &equations, int side, StripSide condition,
                           PenaltyForm form);

/// The X with (A + left) X + X A = rhs, for upper triangular matrices A and left.
Eigen::MatrixXcd solve_sylvester(const Eigen::MatrixXcd &a, const Eigen::MatrixXcd &left,
                                 Eigen::MatrixXcd rhs);

/// exact_boundary_symbol() of an upper triangular matrix. Unlike diagonalising, this is accurate
/// for long blocks too.
Eigen::MatrixXcd triangular_symbol(const Eigen::MatrixXcd &shifted_s, double a);
} // namespace anechoic
