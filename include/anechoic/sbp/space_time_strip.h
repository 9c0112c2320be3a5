#pragma once

#include <anechoic/equations/linear_acoustics.h>
#include <anechoic/sbp/penalty_options.h>
#include <anechoic/sbp/sbp_operator.h>

#include <memory>

namespace anechoic
{
/// A solver for acoustics in a strip that is periodic along x, with SBP operators in both space and
/// time. The time derivative is then a matrix, and the condition of exact_boundary.h is a function
/// of that matrix. The condition therefore adds no approximation to the scheme, and any time step
/// is stable.
///
/// A single block of finite differences that spans the whole run gives the method of Frenander and
/// Nordstrom. With short Lobatto blocks, the solver marches in time instead, and the work for each
/// block grows with the number of blocks before it.
class SpaceTimeStrip
{
public:
  /// The components of AcousticState, stored one after the other. Each is ordered as on an SbpGrid
  /// of the two spatial operators.
  using Fields = std::vector<double>;

  struct Operators
  {
    SbpOperator along;   ///< The periodic operator along the strip.
    SbpOperator across;  ///< The operator across the strip.
    SbpOperator in_time; ///< The operator for one block of time.
  };

  /// Sets up the strip with the conditions @p sides on its two sides. With PenaltyForm::published
  /// as the @p form, only a single block can be solved.
  SpaceTimeStrip(const LinearAcoustics<2> &equations, const Operators &operators,
                 const std::array<StripSide, 2> &sides, const Fields &initial_state,
                 PenaltyForm form = PenaltyForm::flux);
  SpaceTimeStrip(SpaceTimeStrip &&) noexcept;
  SpaceTimeStrip &operator=(SpaceTimeStrip &&) noexcept;
  ~SpaceTimeStrip();

  /// Solves the next block of time.
  void advance();

  /// Returns the solution at node @p level of the time operator, in the block that was solved last.
  Fields state(int level) const;

  /// Returns all the data that the strip needs for a restart.
  std::vector<double> history() const;

  /// Restores the data that history() returned. The strip must have been constructed in the same
  /// way, and must not have advanced yet.
  void set_history(const std::vector<double> &values);

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
