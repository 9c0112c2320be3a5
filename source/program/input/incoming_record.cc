#include "input/incoming_record.h"

#include "input/column_names.h"
#include "input/time_table.h"
#include "support/text.h"

#include <fmt/format.h>

#include <set>

namespace anechoic
{
namespace
{
/// One signal of a boundary's Incoming file, with the keys that say how to read it.
class IncomingRecord
{
public:
  IncomingRecord(const BoundarySettings &boundary, const Case &settings)
      : keys(boundary.incoming), place(settings.place(boundary, "Incoming file")),
        table(keys.file, place, {}, keys.time_column, keys.missing_values),
        index(chosen_signal(settings.place(boundary, "Incoming column"))),
        start(keys.start.value_or(RecordTime()).value)
  {
    if (!keys.start || !keys.start->is_date)
      return;
    refuse_if(!table.first_date, settings.place(boundary, "Incoming start"),
              "is a date, but the Incoming file has none. Give the time as the file counts it.");
    start -= *table.first_date;
  }

  double operator()(double time) const
  {
    return keys.scale.value_or(1) * (table(file_time(time), index) - keys.level.value_or(0));
  }

  void check(double end_time, Warnings &warnings) const
  {
    if (keys.column.empty() && table.n_signals() > 1)
      warnings.add(
          place,
          fmt::format(
              "has {} signals, and the first, {}, is taken. Choose one with Incoming column.",
              table.n_signals(), table.signals[index].name));
    const std::set<std::string> other_units{"ms",  "us",   "min",   "mins", "minutes", "h",   "hr",
                                            "hrs", "hour", "hours", "d",    "day",     "days"};
    if (!keys.time_scale && other_units.count(unit_in(table.time_heading)) != 0)
      warnings.add(
          place,
          fmt::format(
              "the times in the column '{}' are taken as they stand. Set Incoming time scale "
              "to the length of their unit, or to 1 if the case uses that unit too.",
              table.time_heading));
    if (table.first_repeat)
      warnings.add(
          *table.first_repeat,
          "this is the first row whose time does not come after the one before. The rows are "
          "sorted, and the first value of each time is taken. If a clock was put back, use UTC.");
    check_start(file_time(end_time), warnings);
    check_gaps(file_time(end_time), warnings);
  }

private:
  double file_time(double time) const { return start + time / keys.time_scale.value_or(1); }

  std::size_t chosen_signal(const Place &place_of_key) const
  {
    const std::vector<TimeTable::Signal> &signals = table.signals;
    if (keys.column.empty() && signals.size() > 1 && signals[0].name.empty())
      throw input_error(
          place, fmt::format("has {} columns and no header. If its commas are decimal ones, "
                             "separate the columns by semicolons; otherwise set Incoming column.",
                             signals.back().column));
    if (keys.column.empty())
      return 0;
    std::vector<std::string> choices;
    for (const bool by_name : {true, false})
      for (std::size_t i = 0; i < signals.size(); ++i)
        if (const std::string name = by_name ? signals[i].name : std::to_string(signals[i].column);
            folded(name) == folded(keys.column))
          return i;
        else if (!name.empty())
          choices.push_back(name);
    throw input_error(place_of_key, fmt::format("the file has no signal '{}'. Write one of {}.",
                                                keys.column, join(choices, ", ")));
  }

  void check_start(double end, Warnings &warnings) const
  {
    const double first_time = table.row_times().front();
    const double first = table(first_time, index) - keys.level.value_or(0);
    double swing = 0;
    for (const double value : table.signals[index].values)
      swing = std::max(swing, std::abs(value - table(first_time, index)));
    if (!keys.level && swing > 0 && std::abs(first) > 5 * swing)
      warnings.add(
          place,
          fmt::format("stays near {:.6g}. If that is the level at rest, set Incoming level to it.",
                      first));

    const bool begins_late = first_time > start + 1e-9 * (table.row_times().back() - first_time);
    const std::string first_text =
        table.first_date ? table.time_text(first_time) : fmt::format("{}", first_time);
    if (begins_late && (std::abs(first) > 0.01 * swing || first_time >= end))
      throw input_error(place, fmt::format("the record begins at {}, and the run at {}. Set "
                                           "Incoming start = {}, or extend the record.",
                                           table.time_text(first_time), table.time_text(start),
                                           first_text));
    if (begins_late)
      warnings.add(
          place, fmt::format("the record begins at {}, and is held at its first value until then. "
                             "To skip that time, set Incoming start = {}.",
                             table.time_text(first_time), first_text));
    table.require_range(std::max(start, first_time), end);
  }

  void check_gaps(double end, Warnings &warnings) const
  {
    const TimeTable::Gap *longest = nullptr;
    int count = 0;
    for (const TimeTable::Gap &gap : table.signals[index].gaps)
      if (gap.to > start && gap.from < end)
      {
        ++count;
        if (longest == nullptr || gap.to - gap.from > longest->to - longest->from)
          longest = &gap;
      }
    if (longest == nullptr)
      return;
    if (longest->to - longest->from == never)
      throw input_error(
          longest->place,
          fmt::format("{} marks a gap at an end of the record, which the run reaches. Change "
                      "Incoming start, End time or Incoming column{}.",
                      longest->mark,
                      parse_number(longest->mark) ? "; if that is a value, set Missing value = none"
                                                  : ""));
    warnings.add(
        longest->place,
        fmt::format("{} marks a gap, which is bridged by a straight line from {} to {}{}. Fill it "
                    "if a wave is lost there{}.",
                    longest->mark, table.time_text(longest->from), table.time_text(longest->to),
                    count > 1 ? fmt::format("; it is the longest of {} in the run", count) : "",
                    parse_number(longest->mark) && !longest->is_stated
                        ? "; if that is a value, set Missing value = none"
                        : ""));
  }

  IncomingSettings keys;
  Place place;
  TimeTable table;
  std::size_t index;
  double start;
};
} // namespace

std::function<double(double)> incoming_record(const BoundarySettings &boundary,
                                              const Case &settings)
{
  return IncomingRecord(boundary, settings);
}

void check_incoming_record(const BoundarySettings &boundary, const Case &settings,
                           Warnings &warnings)
{
  if (!boundary.incoming.file.empty())
    IncomingRecord(boundary, settings).check(settings.end_time, warnings);
}
} // namespace anechoic
