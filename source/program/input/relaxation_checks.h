#pragma once

#include "input/case.h"

namespace anechoic
{
/// Refuses Relaxation sections that contradict themselves or the solver. What needs the nodes, such
/// as the sign of a rate, waits for them.
void check_relaxations(const Case &settings);
} // namespace anechoic
