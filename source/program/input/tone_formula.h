#pragma once

#include "input/expression.h"

#include <map>
#include <optional>
#include <vector>

namespace anechoic
{
/// A formula that is a sum of travelling tones, such as f(t) sin(k x - omega t). Each is a product
/// of functions of space and of time, so at points that recur it costs no call of the parser.
class ToneFormula
{
public:
  /// It is empty unless the @p formula is such a sum, of two terms or more.
  static std::optional<ToneFormula> of(const std::string &formula, const Place &place);

  double operator()(const SmallVector<3> &x, double time) const;

private:
  /// in_space in_time sin(phase), where the phase grows by omega in a unit of time.
  struct Tone
  {
    Expression in_space;
    Expression in_time;
    Expression phase;
    double omega;
  };

  bool add_terms(const std::string &formula, const std::string &in_space,
                 const std::string &in_time, const Place &place);

  std::vector<Tone> tones;
  /// For each tone, the factors on cos(omega t) and on sin(omega t).
  mutable std::map<std::array<double, 3>, std::vector<double>> at_points;
  mutable std::optional<double> known_time;
  mutable std::vector<double> at_known_time;
};
} // namespace anechoic
