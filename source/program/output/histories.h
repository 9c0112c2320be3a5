#pragma once

#include "output/gauge_records.h"
#include "solvers/solver.h"
#include "support/checksum.h"

#include <filesystem>
#include <fstream>

namespace anechoic
{
/// probes.csv, energy.csv and forces.csv. Each row is flushed, so a run that stops keeps what it
/// has.
class Histories
{
public:
  /// Of each file, by its name, as far as it is written.
  using Marks = std::map<std::string, Checksum>;

  /// @param earlier where a resumed run goes on; later rows are dropped
  Histories(const Case &settings, const SolverFacts &facts, const Marks &earlier,
            const Communicator &ranks);

  /// These two are for the root alone. The first writes all rows to the disk.
  Marks secure() const;
  static void require_intact(const Case &settings, const Marks &earlier);

  void record(const Solver &solver, double time);

  GaugeRecords gauges;

private:
  struct Table
  {
    void open(const std::filesystem::path &file, const std::vector<std::string> &columns,
              const Marks &earlier);
    void append(const std::string &text);
    void add_row(double time, const std::vector<double> &values);

    std::filesystem::path path;
    std::ofstream stream;
    Checksum written;
  };

  void replay_gauges();

  Communicator communicator;
  Table probes;
  Table energy;
  Table forces;
};
} // namespace anechoic
