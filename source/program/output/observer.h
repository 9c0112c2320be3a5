#pragma once

#include "output/checkpoint/manifest.h"
#include "solvers/solver.h"
#include "solvers/state_archive.h"

namespace anechoic
{
class Report;

struct OutputTime
{
  double time = 0;
  bool records_probes = false;
  bool records_fields = false;
};

/// What the observers have found by the end of a run.
struct Findings
{
  /// The numbers for summary.json: named groups of named values.
  std::map<std::string, std::vector<std::pair<std::string, double>>> numbers;
  std::string text; ///< Whole lines for the console and the report.
  std::vector<std::string> warnings;
};

/// The run that an observer belongs to. The case and the facts outlive the observer.
struct ObservedRun
{
  const Case &settings;
  const SolverFacts &facts;
  Communicator communicator;
  double highest_frequency = never; ///< That the mesh and the time step carry.
};

/// An output of a run. All ranks call each function together, except for add_charts().
class Observer
{
public:
  virtual ~Observer() = default;

  /// Looks at the solver before the run writes anything, and before any state is loaded.
  virtual void prepare(const Solver &, Warnings &) {}

  /// Opens the files. A resumed run passes the manifest of its checkpoint, and others an empty one.
  virtual void open(const Manifest & /*earlier*/) {}
  virtual void observe(const Solver & /*solver*/, const OutputTime & /*stop*/) {}

  /// Notes in the manifest of a checkpoint how far the files are written.
  virtual void save(Manifest &) const {}
  /// Saves or loads the numbers that the observer needs in order to resume.
  virtual void transfer_state(StateArchive &) {}

  /// Writes the results that need the whole run, once that has reached its end time.
  virtual void finish(const Solver &, Findings &) {}

  /// Is called after that.
  virtual void summarize(Findings &) const {}
  /// Is called on the root rank alone, also after a run has stopped early.
  virtual void add_charts(Report &, double /*end_time*/) const {}
};

struct OutputKind
{
  bool (*is_wanted)(const Case &);
  std::unique_ptr<Observer> (*make)(const ObservedRun &);
  std::vector<std::string> files; ///< The files that it writes and that a case could also read.
};

/// Observers run, and store their state, in the order of these names.
inline std::map<std::string, OutputKind> &output_kinds()
{
  static std::map<std::string, OutputKind> kinds;
  return kinds;
}

/// Call this in the initialiser of a constant, so that the output is known before main() begins.
template <typename Made>
bool register_output(const std::string &name, bool (*is_wanted)(const Case &),
                     const std::vector<std::string> &files = {})
{
  const auto make = [](const ObservedRun &run) -> std::unique_ptr<Observer>
  { return std::make_unique<Made>(run); };
  return output_kinds().emplace(name, OutputKind{is_wanted, make, files}).second;
}
} // namespace anechoic
