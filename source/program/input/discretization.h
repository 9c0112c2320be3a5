#pragma once

#include "input/case.h"

namespace anechoic
{
/// Chooses the method, degree and time scheme that the equations need, and refuses those that do
/// not fit together. The time step and the linear solver wait for the mesh.
void complete_discretization(Case &settings);
} // namespace anechoic
