#pragma once

#include "support/errors.h"

#include <filesystem>
#include <vector>

namespace anechoic
{
/// Signals from a NumberTable with a column of times and then one for each.
class TimeTable
{
public:
  /// @p place is the key that names the file. There must be one of @p counts of signals, if any are
  /// given.
  TimeTable(const std::filesystem::path &file, const Place &place,
            const std::vector<std::size_t> &counts);

  std::size_t n_signals() const { return values.size() / times.size(); }

  const std::vector<double> &row_times() const { return times; }

  /// Throws an input error unless the record covers these times.
  void require_range(double start, double end) const;

  /// Linear between rows, and level beyond the record.
  double operator()(double time, std::size_t signal = 0) const;

  /// Of the signals; empty unless the header has one for each.
  std::vector<std::string> names;

private:
  std::vector<double> times;
  std::vector<double> values;
  std::size_t first_line = 0;
  Place origin;
};
} // namespace anechoic
