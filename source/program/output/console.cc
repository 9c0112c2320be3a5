#include "output/console.h"

#include <fmt/format.h>

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iostream>

namespace anechoic
{
namespace
{
constexpr const char *erase_line = "\r\033[K";

std::string duration_text(double seconds)
{
  if (seconds < 100)
    return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 6000)
    return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}
} // namespace

Console::Console(bool is_root, bool quiet)
    : prints(is_root), verbose(!quiet), is_terminal(isatty(STDERR_FILENO) == 1)
{
}

void Console::result(const std::string &text) const
{
  if (prints)
    std::cout << text << std::flush;
}

void Console::print(const std::string &text)
{
  if (prints)
    std::cerr << (progress_is_showing ? erase_line : "") + text;
  progress_is_showing = false;
}

void Console::note(const std::string &text)
{
  if (verbose)
    print(text);
}

void Console::warning(const std::string &text)
{
  print("warning: " + text + "\n");
}

void Console::error(const std::string &text)
{
  print("error: " + text + "\n");
}

void Console::end_progress()
{
  print("");
  next_progress = 0;
}

void Console::progress(double time, double end_time, double seconds_so_far, double start_time)
{
  const double fraction = (time - start_time) / (end_time - start_time);
  // The first steps say too little about the pace.
  if (!verbose || !(fraction > 0) || seconds_so_far < next_progress ||
      (seconds_so_far < 0.2 && fraction < 0.1))
    return;
  next_progress = seconds_so_far + (is_terminal ? 0.2 : std::clamp(seconds_so_far, 2., 60.));
  print(fmt::format("t = {:.4g} of {:g} ({:.0f} %), {} remaining{}", time, end_time,
                    std::floor(100 * time / end_time),
                    duration_text(seconds_so_far * (1 / fraction - 1)), is_terminal ? "" : "\n"));
  progress_is_showing = is_terminal;
}
} // namespace anechoic
