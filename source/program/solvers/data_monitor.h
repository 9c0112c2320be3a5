#pragma once

#include "support/errors.h"
#include "support/text.h"

#include <anechoic/equations/small_vector.h>

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <vector>

namespace anechoic
{
/// Watches the values that sources or boundaries feed in during a run. A rank cannot stop in the
/// middle of a step, so a value that is not finite is kept for the next common check.
class DataMonitor
{
public:
  template <int dim>
  void observe(double size, const Place &place, const SmallVector<dim> &point, double time)
  {
    if (std::isfinite(size))
      largest = std::max(largest, std::abs(size));
    else if (!fault)
      fault = {place, {point.entries.begin(), point.entries.end()}, time};
  }

  /// Call this within Communicator::agree().
  void require_finite() const
  {
    if (fault)
      throw Error(ExitStatus::diverged,
                  fmt::format("the solution diverged at t = {:g} at {}, where {} is not "
                              "finite. Correct the expression.",
                              fault->time, point_text(fault->point), fault->place.text));
  }

  double largest = 0;

private:
  struct Fault
  {
    Place place;
    std::vector<double> point;
    double time;
  };

  std::optional<Fault> fault;
};
} // namespace anechoic
