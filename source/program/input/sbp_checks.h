#pragma once

#include "input/case.h"

namespace anechoic
{
/// Refuses an exact condition where it is not exact, and whatever the solvers on a grid cannot do.
/// The discretization must be complete, and the boundaries not yet.
void check_sbp_case(Case &settings);
} // namespace anechoic
