#pragma once

namespace anechoic
{
/// The second backward difference, for a step that is @p ratio times as long as the one before:
/// the rate of X is gain (X_new - (1 - of_previous) X - of_previous X_previous) / length. A ratio
/// of 0 is backward Euler.
struct Bdf2
{
  explicit Bdf2(double ratio)
      : gain((1 + 2 * ratio) / (1 + ratio)), of_previous(-ratio * ratio / (1 + 2 * ratio))
  {
  }

  /// Zero after a much shorter step, or none: the scheme is unstable beyond 1 + sqrt(2).
  static double safe_ratio(double length, double last_length)
  {
    return length < 2.4 * last_length ? length / last_length : 0;
  }

  double gain;
  double of_previous;
};
} // namespace anechoic
