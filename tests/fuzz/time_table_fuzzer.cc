#include "fuzzer.h"

#include "input/time_table.h"

#include <cmath>

namespace anechoic::testing
{
void fuzz(const std::string &input)
{
  const TimeTable table(file_with(input), {"key"}, {});
  require(std::is_sorted(table.row_times().begin(), table.row_times().end()), "the times rise");
  table.time_text(table.row_times().back());
  for (const double time : table.row_times())
    for (std::size_t signal = 0; signal < table.n_signals(); ++signal)
      require(std::isfinite(table(time, signal)), "every value is finite");
}
} // namespace anechoic::testing
