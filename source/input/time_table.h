#pragma once

#include "support/errors.h"

#include <filesystem>
#include <vector>

namespace anechoic
{
/// A signal from a file with two columns, time and value, below any lines of title and header.
/// Columns are separated by commas, tabs, spaces or semicolons; with any but commas, a comma is a
/// decimal point.
class TimeTable
{
public:
  /// @p place is the key that names the file.
  TimeTable(const std::filesystem::path &file, const Place &place);

  /// Throws an input error unless the record covers these times.
  void require_range(double start, double end) const;

  /// Linear between rows, and level beyond the record.
  double operator()(double time) const;

private:
  std::vector<double> times;
  std::vector<double> values;
  std::size_t first_line = 0;
  Place origin;
};
} // namespace anechoic
