#include "input/keys.h"
#include "output/csv_table.h"
#include "output/observer.h"

namespace anechoic
{
namespace
{
/// The worked example of a new output: the largest energy so far, in a file of its own and in
/// summary.json. To add it to the program, copy this file into source/program/output/observers/.
class PeakEnergy final : public Observer
{
public:
  struct Settings
  {
    bool is_recorded = false;
  };

  explicit PeakEnergy(const ObservedRun &observed) : run(observed) {}

  void open(const Manifest &earlier) override
  {
    run.communicator.on_root(
        [&] { table.open(run.settings.output.directory / "peak.csv", {"peak"}, earlier); });
  }

  void observe(const Solver &solver, const OutputTime &stop) override
  {
    peak = std::max(peak, solver.energy());
    run.communicator.on_root([&] { table.add_row(stop.time, {peak}); });
  }

  void save(Manifest &manifest) const override
  {
    run.communicator.on_root([&] { table.save(manifest); });
  }

  void transfer_state(StateArchive &archive) override
  {
    archive.common([&](Record &record) { record(peak); });
  }

  void summarize(Findings &findings) const override
  {
    findings.numbers["energy"] = {{"peak", peak}};
  }

private:
  ObservedRun run;
  CsvTable table;
  double peak = 0;
};

std::vector<Key> peak_keys(Case &settings, BoundarySettings *)
{
  return {key("Peak energy", settings.own.get<PeakEnergy::Settings>().is_recorded,
              formats::choice<bool>({{"false", false}, {"true", true}}),
              "Whether peak.csv records the largest energy so far.")};
}

bool records_peak(const Case &settings)
{
  return settings.own.get<PeakEnergy::Settings>().is_recorded;
}

const bool has_peak_energy = register_keys({{"Output", peak_keys}}) &&
                             register_output<PeakEnergy>("peak energy", records_peak, {"peak.csv"});
} // namespace
} // namespace anechoic
