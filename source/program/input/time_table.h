#pragma once

#include "input/case.h"

namespace anechoic
{
/// Signals over time, from a NumberTable. Its header, or its dates, say which column is the time.
class TimeTable
{
public:
  /// Rows without a value. The signal is bridged from the row before them to the row after.
  struct Gap
  {
    std::string mark;
    Place place;
    double from; ///< These are infinite at the ends of the record.
    double to;
    bool is_stated; ///< Whether the case names the mark.
  };

  struct Signal
  {
    std::string name;   ///< Empty without a header.
    std::size_t column; ///< Counted from 1.
    std::vector<double> values;
    std::vector<Gap> gaps;
  };

  /// @param place the key that names the file
  /// @param counts of signals, one of which there must be; any if empty
  /// @param time_column its name or number; empty if it is to be found
  TimeTable(const std::filesystem::path &file, const Place &place,
            const std::vector<std::size_t> &counts, const std::string &time_column = "",
            const MissingValues &missing = {});

  std::size_t n_signals() const { return signals.size(); }
  const std::vector<double> &row_times() const { return times; }

  /// Throws an input error unless the record covers these times.
  void require_range(double start, double end) const;

  /// Linear between rows, and level beyond the record.
  double operator()(double time, std::size_t signal = 0) const;

  /// "t = 12", or the date.
  std::string time_text(double time) const;

  std::vector<Signal> signals;
  std::string time_heading;
  /// With dates, the times are the seconds since this one, which is the first.
  std::optional<double> first_date;
  /// With dates, the rows are sorted and merged. This is the first that was out of order, if any.
  std::optional<Place> first_repeat;

private:
  std::vector<double> times;
  std::size_t first_line = 0;
  Place origin;
};
} // namespace anechoic
