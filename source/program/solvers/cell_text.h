#pragma once

#include "support/text.h"

#include <fmt/format.h>

namespace anechoic
{
/// Names a cell that limits the time step.
template <int dim>
std::string cell_text(const SmallVector<dim> &centre, double thickness)
{
  return fmt::format("the cell at {}, which is {:.3g} thick", point_text(centre), thickness);
}
} // namespace anechoic
