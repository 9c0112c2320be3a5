#include "scattering.h"

#include <Eigen/LU>

namespace anechoic::scattering
{
Block identity(Eigen::Index size)
{
  return Block::Identity(size, size);
}

Block solve(const Block &matrix, const Block &right)
{
  if (matrix.size() == 1)
    return right * (1. / matrix(0, 0));
  // Column by column, since Eigen's blocked solver is slow at this size.
  const Eigen::PartialPivLU<Block> factors(matrix);
  Block result(right.rows(), right.cols());
  for (Eigen::Index column = 0; column < right.cols(); ++column)
    result.col(column) = factors.solve(right.col(column));
  return result;
}

Block Slab::passage(const Block &behind) const
{
  return solve(identity(forward.rows()) - at_back * behind, forward);
}

Block Slab::closed_by(const Block &behind) const
{
  return at_front + backward * behind * passage(behind);
}

Slab Slab::doubled() const
{
  const Block there = passage(at_front);
  const Block back = reversed().passage(at_back);
  return {forward * there, backward * back, at_front + backward * at_front * there,
          at_back + forward * at_back * back};
}

Slab Slab::endless() const
{
  Slab row = *this;
  for (int doubling = 0;
       doubling < 80 && row.forward.squaredNorm() * row.backward.squaredNorm() > 1e-30; ++doubling)
    row = row.doubled();
  return row;
}
} // namespace anechoic::scattering
