#pragma once

#include <string>

namespace anechoic
{
/// All that the user reads. Only the root rank prints.
class Console
{
public:
  Console(bool is_root, bool quiet);
  ~Console() { print(""); }
  Console(const Console &) = delete;
  Console &operator=(const Console &) = delete;

  /// What a command was asked for, on standard output.
  void result(const std::string &text) const;

  /// These go to standard error. A quiet console keeps only warnings and errors.
  void note(const std::string &text);
  void warning(const std::string &text);
  void error(const std::string &text);

  /// A terminal gets one line that is rewritten, and a log file a new line now and then.
  void progress(double time, double end_time, double seconds_so_far, double start_time = 0);

  /// Clears the line of progress, so that another run can begin one.
  void end_progress();

private:
  void print(const std::string &text);

  bool prints;
  bool verbose;
  bool is_terminal;
  bool progress_is_showing = false;
  double next_progress = 0;
};
} // namespace anechoic
