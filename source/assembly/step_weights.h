#pragma once

#include <anechoic/assembly/time_step.h>

#include <array>
#include <optional>

namespace anechoic
{
/// Either scheme writes the rate of any variable X as gamma (X* - X^h). Here X* is the value that
/// the equations hold for, and X^h = current X^n + previous X^(n-1).
struct StepWeights
{
  /// @param earlier_lengths of the last step and the one before; zero if there was none
  StepWeights(const TimeStep &step, const std::array<double, 2> &earlier_lengths, double alpha,
              bool integrates_twice_directly);

  /// The derivative of Z_m* by q*, for m from time_derivative on.
  double factor(int integrals) const;

  double gamma;
  double current = 1;
  double previous = 0;
  double theta;      ///< X* = theta X^(n+1) + (1 - theta) X^n
  double of_unknown; ///< the derivative of X* by the solver's unknown
  double scale;
  double r; ///< what 1 / (s + alpha) does to the unknown

  /// For the direct formula: the weights of q*, Z_2^n, Z_2^(n-1) and Z_2^(n-2) in Z_2*.
  std::optional<std::array<double, 4>> direct;
};
} // namespace anechoic
