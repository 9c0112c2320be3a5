#pragma once

#include "support/errors.h"

#include <filesystem>
#include <optional>
#include <vector>

namespace anechoic
{
/// The rows of numbers in a file, below any lines of title and header. A table with dates may also
/// have columns of text.
class NumberTable
{
public:
  enum class Content
  {
    unknown,
    numbers,
    dates,
    times_of_day,
    text
  };

  struct Column
  {
    std::string name; ///< Empty unless the header has a name for each column.
    Content content = Content::unknown;
    std::vector<double> values; ///< NaN where a word marks a gap. Dates and times are seconds.
    std::string gap_word;       ///< The first of those words.

    /// Whether the values rise by one from 0 or 1.
    bool counts_rows() const;
  };

  /// @param place the key that names the file
  /// @param row_content what a row should hold, for messages
  NumberTable(const std::vector<std::string> &text, std::filesystem::path file, Place place,
              std::string row_content);

  /// The column that has this name or, counted from 1, this number.
  std::optional<std::size_t> column_called(const std::string &name) const;

  Place place_of_line(std::size_t line) const;

  /// For rows that do not hold what they should.
  Error wrong_shape() const { return unreadable(first_row, lines[0]); }

  std::vector<Column> columns;
  std::vector<std::size_t> lines; ///< of each row
  std::size_t header_line = 0;    ///< Zero unless the columns have names.

private:
  Error unreadable(const std::string &text, std::size_t line) const;
  bool add_cell(std::size_t index, const std::string &field);
  void choose_order_of_dates();
  void name_columns(const std::vector<std::string> &text, std::size_t last_title);
  bool take_names(const std::string &line, bool must_name_an_axis);

  std::filesystem::path path;
  Place origin;
  std::string expected;
  std::string first_row;
  /// For each column of dates, the reading with the month before the day.
  std::vector<std::vector<double>> month_first;
};
} // namespace anechoic
