#pragma once

#include "../../base/messages.h"
#include "wave_weights.h"

#include <set>

namespace anechoic
{
/// Notices a call that the solver forgot, which would otherwise give a wrong answer in silence.
class WaveCalls
{
public:
  void note_matrix(const WaveStep &step) { matrices.insert(key_of(step)); }
  void note_velocity_rhs() { has_velocity_rhs = true; }

  void note_rhs()
  {
    if (has_rhs && !allows_repeats)
      throw std::logic_error("WaveBoundary: add_to_rhs() was called twice with no advance() "
                             "between. Call advance() after each solve. If you iterate or repeat a "
                             "step, call allow_repeated_rhs() once.");
    has_rhs = true;
  }

  void note_advance(const WaveStep &step)
  {
    if (!has_rhs)
      throw std::logic_error("WaveBoundary: call add_to_rhs() in each step, before advance().");
    if (step.has_velocity_equation() && !has_velocity_rhs)
      throw std::logic_error(
          "WaveBoundary: the theta rule's second equation needs add_to_velocity_rhs() before "
          "advance(). Give it the right-hand side of M v_new, even if you never solve for v. Only "
          "if you take v from the change of u, use the step's without_velocity_equation().");
    if (matrices.count(key_of(step)) == 0)
      throw std::logic_error(
          sentence("WaveBoundary: the matrix lacks the layer's share for this step, of length ",
                   step.length(),
                   ". Call add_to_matrix() or vmult_add() for it. If your step is explicit and "
                   "your mass matrix diagonal, add_to_diagonal() is enough; then give start() your "
                   "Gauss-Lobatto quadrature, or call set_lumped_mass() before it."));
    forget_step();
  }

  void forget_step() { has_rhs = has_velocity_rhs = false; }

  bool allows_repeats = false;

private:
  /// Single precision passes over the rounding in a step's length.
  static std::array<float, 3> key_of(const WaveStep &step)
  {
    const WaveWeights weights = weights_of(step);
    return {static_cast<float>(step.length()),
            static_cast<float>(weights.of_force * weights.displacement.of_unknown),
            static_cast<float>(weights.of_force * weights.velocity.of_unknown)};
  }

  std::set<std::array<float, 3>> matrices;
  bool has_rhs = false;
  bool has_velocity_rhs = false;
};
} // namespace anechoic
