#pragma once

#include "input/case.h"

#include <anechoic/sbp/exact_boundary.h>

namespace anechoic
{
/// An ExactBoundary on one face of a 2D box, for states along the box's own axes.
class ExactSide
{
public:
  ExactSide(int box_face, const BoundarySettings &keys, const Case &settings,
            const SbpOperator &element, int n_elements)
      : face(box_face),
        boundary(LinearAcoustics<2>(settings.medium.sound_speed, 1,
                                    in_frame(small_vector<2>(settings.medium.mean_flow))),
                 element, n_elements, keys.target_reflection)
  {
  }

  std::size_t n_nodes() const { return boundary.n_nodes(); }
  std::size_t memory_size() const { return boundary.memory_size(); }
  const ExactBoundary &exact_boundary() const { return boundary; }

  /// Replaces the inside @p states by those outside.
  void evaluate(std::vector<AcousticState<2>> &states, const double *memory, double *memory_rates)
  {
    inside.clear();
    for (const AcousticState<2> &q : states)
      inside.push_back(in_frame(q));
    boundary.evaluate(inside, memory, states, memory_rates);
    for (AcousticState<2> &q : states)
    {
      q[1] *= outward();
      std::swap(q[1], q[face / 2]);
    }
  }

  int face;

private:
  double outward() const { return face % 2 == 0 ? -1 : 1; }

  template <int size>
  SmallVector<size> in_frame(SmallVector<size> q) const
  {
    std::swap(q[1], q[face / 2]);
    q[1] *= outward();
    return q;
  }

  ExactBoundary boundary;
  std::vector<AcousticState<2>> inside;
};
} // namespace anechoic
