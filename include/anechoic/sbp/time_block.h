#pragma once

#include <anechoic/sbp/sbp_operator.h>

#include <functional>
#include <memory>

namespace anechoic
{
/// Solves du/dt = L u + f(t) with an SBP operator in time, whose initial value is imposed by a
/// penalty. If du/dt = L u cannot gain energy, the energy at the end of the block cannot exceed
/// that at its start, for any step. A block may span the whole run, as in the method of Frenander
/// and Nordstrom, or be one step of a Lobatto operator. At the end of a block, finite differences
/// are accurate to their interior order, and n Lobatto nodes to the order 2 n - 2.
///
/// Each node in time costs one sparse factorisation. A block of up to nine nodes keeps its factors
/// for the next call of solve(). Invalid arguments cause a std::invalid_argument.
class TimeBlock
{
public:
  /// Adds f at the given time to an array that starts as zero.
  using Forcing = std::function<void(double, double *)>;

  /// @param matrix The entries of L, such as those of advection_matrix() or wave_matrix().
  TimeBlock(std::size_t n_unknowns, const std::vector<MatrixEntry> &matrix,
            const SbpOperator &in_time);
  TimeBlock(TimeBlock &&) noexcept;
  TimeBlock &operator=(TimeBlock &&) noexcept;
  ~TimeBlock();

  /// Returns the solution at each node of a block that begins at @p start_time.
  std::vector<std::vector<double>>
  solve(double start_time, const std::vector<double> &initial_state, const Forcing &forcing = {});

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
