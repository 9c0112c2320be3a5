#pragma once

#include "layer_region.h"

#include <anechoic/assembly/views.h>

namespace anechoic
{
/// Looks at the first state after an assembler's start(), and warns of a memory that a new start
/// has thrown away, and of a wrong far state.
template <int dim>
class StartWatch
{
public:
  void note_start() { is_due = true; }
  void note_load() { is_due = false; }

  /// All ranks call this in each step or stage.
  /// @param far_state empty if any uniform state is at rest
  void look(const LayerRegion<dim> &region, const InputVector &state,
            const std::vector<double> &far_state = {});

private:
  bool is_due = false;
  bool has_run = false;
};
} // namespace anechoic
