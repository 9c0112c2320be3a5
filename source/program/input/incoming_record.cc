#include "input/incoming_record.h"

#include "input/time_table.h"
#include "support/text.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
TimeTable table_of(const BoundarySettings &boundary, const Case &settings)
{
  return {boundary.incoming.file, settings.place(boundary, "Incoming file"), {}};
}

std::size_t signal_of(const TimeTable &table, const BoundarySettings &boundary,
                      const Case &settings)
{
  const std::string &name = boundary.incoming.column;
  if (name.empty() && table.n_signals() > 1 && table.names.empty())
    throw input_error(settings.place(boundary, "Incoming file"),
                      fmt::format("has {} columns and no header. If its commas are decimal ones, "
                                  "separate the columns by semicolons; "
                                  "otherwise set Incoming column.",
                                  table.n_signals() + 1));
  if (name.empty())
    return 0;
  for (std::size_t signal = 0; signal < table.names.size(); ++signal)
    if (folded(table.names[signal]) == folded(name))
      return signal;
  for (std::size_t signal = 0; signal < table.n_signals(); ++signal)
    if (name == std::to_string(signal + 2))
      return signal;
  throw input_error(
      settings.place(boundary, "Incoming column"),
      fmt::format("the file has no signal '{}'. Write a number from 2 to {}{}.", name,
                  table.n_signals() + 1,
                  table.names.empty() ? "" : ", or one of " + join(table.names, ", ")));
}
} // namespace

std::function<double(double)> incoming_record(const BoundarySettings &boundary,
                                              const Case &settings)
{
  TimeTable table = table_of(boundary, settings);
  const std::size_t signal = signal_of(table, boundary, settings);
  return [table = std::move(table), signal, start = boundary.incoming.start.value_or(0),
          level = boundary.incoming.level.value_or(0)](double time)
  { return table(start + time, signal) - level; };
}

void check_incoming_record(const BoundarySettings &boundary, const Case &settings,
                           Warnings &warnings)
{
  if (boundary.incoming.file.empty())
    return;
  const Place place = settings.place(boundary, "Incoming file");
  const TimeTable table = table_of(boundary, settings);
  const std::size_t signal = signal_of(table, boundary, settings);
  if (boundary.incoming.column.empty() && table.n_signals() > 1)
    warnings.add(
        place,
        fmt::format("has {} signals, and the first, {}, is taken. Choose one with Incoming column.",
                    table.n_signals(), table.names[0]));

  const double start = boundary.incoming.start.value_or(0);
  const double first_time = table.row_times().front();
  const double first = table(first_time, signal) - boundary.incoming.level.value_or(0);
  double swing = 0;
  for (const double time : table.row_times())
    swing = std::max(swing, std::abs(table(time, signal) - table(first_time, signal)));
  if (!boundary.incoming.level && swing > 0 && std::abs(first) > 5 * swing)
    warnings.add(
        place,
        fmt::format("stays near {:.4g}. If that is the level at rest, set Incoming level to it.",
                    first));

  const bool begins_late = first_time > start + 1e-9 * (table.row_times().back() - first_time);
  if (begins_late && (std::abs(first) > 0.01 * swing || first_time >= start + settings.end_time))
    throw input_error(place, fmt::format("the record begins at t = {0}, and the run at {1}. Set "
                                         "Incoming start = {0}, or extend the record.",
                                         first_time, start));
  if (begins_late)
    warnings.add(place, fmt::format("the record begins at t = {0}, and is held at its first value "
                                    "until then. To skip that time, set Incoming start = {0}.",
                                    first_time));
  table.require_range(std::max(start, first_time), start + settings.end_time);
}
} // namespace anechoic
