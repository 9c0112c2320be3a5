#pragma once

#include <deal.II/base/point.h>

#include <atomic>
#include <functional>

namespace anechoic
{
/// Notices a forgotten OpenBoundary::advance(), by counting how often the right-hand side of one
/// cell or face is asked for. Newton's method asks several times in a step, so only many are
/// suspect.
class RhsCounter
{
public:
  static constexpr const char *message =
      "OpenBoundary: many right-hand sides were assembled with no advance() between them, so the "
      "boundary is stuck at an old time and reflects. Call advance() at the end of each step. If "
      "these were iterations within one step, call allow_repeated_rhs().";

  template <int dim>
  static std::size_t name_of(const dealii::Point<dim> &x)
  {
    std::size_t name = 0;
    for (int d = 0; d < dim; ++d)
      name = 31 * name + std::hash<double>()(x[d]);
    return name;
  }

  /// Counts the first @p place that asks. It is true once at most, and may run in threads.
  bool is_too_many(std::size_t place)
  {
    std::size_t expected = nowhere;
    return !allows_repeats &&
           (watched.compare_exchange_strong(expected, place) || expected == place) &&
           ++count == 20 && !has_warned.exchange(true);
  }

  void note_start()
  {
    watched = nowhere;
    count = 0;
  }

  void note_advance()
  {
    note_start();
    has_advanced = true;
  }

  void note_layer_matrix() { has_layer_matrix = true; }
  void note_layer_rhs() { has_layer_rhs = true; }

  /// Whether the layer's cells have had a matrix but no right-hand side. It is true once at most.
  bool lacks_layer_rhs() { return has_layer_matrix && !has_layer_rhs.exchange(true); }

  /// Whether a run that is too short for is_too_many() has forgotten every advance().
  bool was_never_advanced() const { return !has_advanced && !has_warned && count >= 4; }

  bool allows_repeats = false;

private:
  static constexpr std::size_t nowhere = -1;

  std::atomic<std::size_t> watched = nowhere;
  std::atomic<unsigned int> count = 0;
  std::atomic<bool> has_warned = false;
  std::atomic<bool> has_layer_matrix = false;
  std::atomic<bool> has_layer_rhs = false;
  bool has_advanced = false;
};
} // namespace anechoic
