#pragma once

#include <anechoic/sbp/penalty_options.h>

#include <Eigen/Core>

#include <array>

namespace anechoic
{
/// dw/dt + A dw/dx + diag(speeds) dw/dy = 0 with a symmetric A. The positive speeds come first,
/// then the negative ones, and then those that are exactly zero.
struct CharacteristicSystem
{
  Eigen::Index n_moving() const { return n_up + n_down; }

  Eigen::MatrixXd along;
  Eigen::VectorXd speeds;
  Eigen::Index n_up = 0;
  Eigen::Index n_down = 0;
};

/// The penalties of the exact condition at the start and at the end of y, for one wave number. They
/// act on the moving components at all levels of the upper triangular time derivative @p in_time,
/// with the components of a level together, and are block upper triangular.
std::array<Eigen::MatrixXcd, 2> subspace_penalties(const CharacteristicSystem &system,
                                                   const Eigen::MatrixXcd &in_time,
                                                   double wave_number, PenaltyForm form);
} // namespace anechoic
