#pragma once

#include <anechoic/equations/linear_acoustics.h>
#include <anechoic/sbp/penalty_options.h>
#include <anechoic/sbp/sbp_operator.h>

#include <memory>

namespace anechoic
{
/// Acoustics in a strip that is periodic along x, with SBP operators in space and in time. The time
/// derivative is then a matrix, and the condition of exact_boundary.h a function of it, so nothing
/// is approximated beyond the scheme, and any step is stable.
///
/// One block of finite differences over the whole run is the method of Frenander and Nordstrom.
/// Short Lobatto blocks march instead; each block's work grows with the number before it.
class SpaceTimeStrip
{
public:
  /// The fields of AcousticState one after the other, each as on an SbpGrid of the two operators.
  using Fields = std::vector<double>;

  struct Operators
  {
    SbpOperator along; ///< periodic
    SbpOperator across;
    SbpOperator in_time; ///< one block
  };

  /// @param form the published one is for a single block only
  SpaceTimeStrip(const LinearAcoustics<2> &equations, const Operators &operators,
                 const std::array<StripSide, 2> &sides, const Fields &initial_state,
                 PenaltyForm form = PenaltyForm::flux);
  SpaceTimeStrip(SpaceTimeStrip &&) noexcept;
  SpaceTimeStrip &operator=(SpaceTimeStrip &&) noexcept;
  ~SpaceTimeStrip();

  /// Solves the next block.
  void advance();

  /// At node @p level of the time operator, in the block that was solved last.
  Fields state(int level) const;

  /// For a restart: all that it remembers. A strip that is built alike takes that before it
  /// advances.
  std::vector<double> history() const;
  void set_history(const std::vector<double> &values);

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
