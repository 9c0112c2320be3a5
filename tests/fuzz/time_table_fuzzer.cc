#include "fuzzer.h"

#include "input/time_table.h"

#include <cmath>

namespace anechoic::testing
{
void fuzz(const std::string &input)
{
  const TimeTable table(file_with(input), {"key"}, {});
  require(table.names.empty() || table.names.size() == table.n_signals(), "each signal has a name");
  for (const double time : table.row_times())
    for (std::size_t signal = 0; signal < table.n_signals(); ++signal)
      require(std::isfinite(table(time, signal)), "every value is finite");
}
} // namespace anechoic::testing
