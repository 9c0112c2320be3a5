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

  struct Point
  {
    std::array<double, 3> position;
    double time; ///< That of the value.
    double value;
  };

  bool add_terms(const std::string &formula, const std::string &in_space,
                 const std::string &in_time, const Place &place);

  /// The index of @p x in the points, to which it is added if it is new.
  std::size_t index_of(const SmallVector<3> &x) const;

  std::vector<Tone> tones;
  mutable std::vector<Point> points;
  mutable std::map<std::array<double, 3>, std::size_t> indices;
  /// For each point and tone, the factors on cos(omega t) and on sin(omega t).
  mutable std::vector<double> factors;
  /// A solver visits the points in the same order at each time, which saves the search.
  mutable std::vector<std::size_t> visits;
  mutable std::size_t n_visited = 0;
  mutable std::optional<double> known_time;
  mutable std::vector<double> at_known_time;
};
} // namespace anechoic
