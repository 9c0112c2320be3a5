#pragma once

namespace anechoic
{
/// The coefficients of the second backward difference, for a step that is @p ratio times as long as
/// the one before. The rate of X is gain (X_new - (1 - of_previous) X - of_previous X_previous),
/// divided by the step's length. A ratio of 0 gives backward Euler.
struct Bdf2
{
  explicit Bdf2(double ratio)
      : gain((1 + 2 * ratio) / (1 + ratio)), of_previous(-ratio * ratio / (1 + 2 * ratio))
  {
  }

  /// Returns the ratio of two steps' lengths. BDF2 is unstable beyond a ratio of 1 + sqrt(2), so
  /// this returns 0, for backward Euler, if the last step was much shorter or had the length 0.
  static double safe_ratio(double length, double last_length)
  {
    return length < 2.4 * last_length ? length / last_length : 0;
  }

  double gain;
  double of_previous;
};
} // namespace anechoic
