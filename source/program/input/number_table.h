#pragma once

#include "support/errors.h"

#include <filesystem>
#include <vector>

namespace anechoic
{
/// The rows of numbers in a file, below any lines of title and header. Columns are separated by
/// commas, tabs, spaces or semicolons; with any but commas, a comma is a decimal point.
class NumberTable
{
public:
  /// @param place the key that names the file
  /// @param widths the numbers of columns that it may have; if empty, two or more
  /// @param row_content what a row should hold, for messages
  NumberTable(std::filesystem::path file, Place place, const std::vector<std::size_t> &widths,
              const std::string &row_content);

  std::size_t n_rows() const { return lines.size(); }
  std::size_t n_columns() const { return values.size() / lines.size(); }
  double operator()(std::size_t row, std::size_t column) const
  {
    return values[row * n_columns() + column];
  }

  /// The names in the header; empty unless it has one for each column.
  std::vector<std::string> headings() const;

  Place place_of_line(std::size_t line) const;

  std::vector<std::size_t> lines; ///< of each row
  /// The last line before the rows, and its number.
  std::string header;
  std::size_t header_line = 0;

private:
  std::filesystem::path path;
  Place origin;
  std::vector<double> values;
};
} // namespace anechoic
