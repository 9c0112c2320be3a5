#pragma once

#include "output/gauge_records.h"
#include "solvers/solver.h"

#include <filesystem>
#include <fstream>

namespace anechoic
{
/// probes.csv, energy.csv and forces.csv. Each row is flushed, so a run that stops keeps what it
/// has.
class Histories
{
public:
  Histories(const Case &settings, const SolverFacts &facts, const Communicator &ranks);

  void record(const Solver &solver, double time);

  GaugeRecords gauges;

private:
  struct Table
  {
    void open(const std::filesystem::path &file, const std::vector<std::string> &columns);
    void add_row(double time, const std::vector<double> &values);

    std::filesystem::path path;
    std::ofstream stream;
  };

  Communicator communicator;
  Table probes;
  Table energy;
  Table forces;
};
} // namespace anechoic
