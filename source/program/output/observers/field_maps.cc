#include "output/records.h"
#include "output/report/pictures.h"
#include "output/report/report.h"
#include "output/vtu_frame.h"
#include "support/files.h"

#include <fmt/format.h>

#include <utility>

namespace anechoic
{
namespace
{
/// The mean, the rms and the maximum of the scalar at every node, over the probe times from the
/// Analysis start on. It writes them to the frame that maps.pvd lists.
class FieldMaps final : public Observer
{
public:
  explicit FieldMaps(const ObservedRun &observed)
      : run(observed), settings(run.settings), is_height(settings.equation->fields.is_height),
        start(settings.output.analysis_start.value_or(0))
  {
  }

  void prepare(const Solver &solver, Warnings & /*warnings*/) override
  {
    solver.visit_cells(
        [&](const CellFields &cell)
        {
          ids.push_back(cell.id);
          nodes_per_cell = cell.points.size();
        });
    nodes.resize(ids.size() * nodes_per_cell);
  }

  void observe(const Solver &solver, const OutputTime &stop) override
  {
    if (!stop.records_probes || stop.time < start - 1e-6 * *settings.output.probe_interval)
      return;
    solver.read_scalars(values);
    ++n_samples;
    const double share = 1 / static_cast<double>(n_samples);
    for (std::size_t i = 0; i < nodes.size(); ++i)
      nodes[i].add(values[i], share, is_height, n_samples > 2);
  }

  void transfer_state(StateArchive &archive) override
  {
    const double wanted = start;
    archive.common(
        [&](Record &record)
        {
          record(start);
          record(n_samples);
        });
    start = n_samples == 0 ? wanted : start;
    archive.cells(ids,
                  [&](std::size_t cell, Record &record)
                  {
                    for (std::size_t i = cell * nodes_per_cell; i < (cell + 1) * nodes_per_cell;
                         ++i)
                      for (double *value : {&nodes[i].mean, &nodes[i].squares, &nodes[i].largest,
                                            &nodes[i].last, &nodes[i].before_last})
                        record(*value);
                  });
  }

  void finish(const Solver &solver, Findings &findings) override
  {
    const Place place = settings.place("Output/Analysis start");
    if (n_samples < 2)
    {
      findings.warnings.push_back(
          place.says("there are no maps, since the run ends before the analysis has begun. Raise "
                     "the End time, or lower the Analysis start."));
      return;
    }
    if (start != settings.output.analysis_start && settings.states("Output/Analysis start"))
      findings.warnings.push_back(
          place.says(fmt::format("the maps still count from t = {:g}, as in the run that was "
                                 "resumed. To change that, start again with --overwrite.",
                                 start)));

    std::array<std::vector<double>, 4> maps;
    for (const Node &node : nodes)
    {
      const double variance = node.squares / static_cast<double>(n_samples);
      maps[0].push_back(std::sqrt(variance));
      maps[1].push_back(node.largest);
      maps[2].push_back(is_height ? 4 * std::sqrt(variance)
                                  : std::max(level_in_decibels(variance), -300.));
      maps[3].push_back(node.mean);
    }
    write(solver, maps);
    findings.text += fmt::format("maps       from t = {:.4g} on, in maps.pvd\n", start);

    const Raster raster(solver, settings, run.communicator);
    const std::string &title = settings.equation->fields.title;
    const auto draw = [&](int map, const std::string &name, const std::string &label,
                          std::optional<double> span = {})
    {
      const std::vector<Raster::Pixel> pixels = raster.draw(maps[map]);
      run.communicator.on_root(
          [&]
          {
            charts.push_back(map_picture(raster, pixels,
                                         fmt::format("The {}, from t = {:.4g} on.", name, start),
                                         label, span, settings));
          });
    };
    if (is_height)
      draw(2, "significant height", "Hs");
    else
    {
      draw(2, "level", "dB", 50);
      draw(0, "rms of the " + title, "rms");
    }
    draw(1, "largest " + title, "maximum");
  }

  void add_charts(Report &report, double /*end_time*/) const override
  {
    report.add_result("Maps", charts);
  }

private:
  struct Node
  {
    /// A crest between the samples is found by the parabola through three of them.
    void add(double value, double share, bool is_signed, bool has_two_before)
    {
      const double change = value - mean;
      mean += share * change;
      squares += change * (value - mean);
      double crest = last;
      if (has_two_before && (last - before_last) * (last - value) > 0)
        crest +=
            (value - before_last) * (value - before_last) / (8 * (2 * last - before_last - value));
      largest = std::max(largest, is_signed ? value : std::abs(value));
      if (has_two_before)
        largest = std::max(largest, is_signed ? crest : std::abs(crest));
      before_last = std::exchange(last, value);
    }

    double mean = 0;
    double squares = 0; ///< Of the deviations from that mean.
    double largest = std::numeric_limits<double>::lowest();
    double last = 0;
    double before_last = 0;
  };

  void write(const Solver &solver, const std::array<std::vector<double>, 4> &maps) const
  {
    VtuPiece empty(settings.dimension,
                   {"rms", "layer", "maximum", is_height ? "significant_height" : "level", "mean"});
    empty.drop_vectors();
    std::size_t first = 0;
    const auto add = [&](CellFields cell, VtuPiece &piece)
    {
      const auto part = [&](int map)
      { return std::vector<double>(&maps[map][first], &maps[map][first] + nodes_per_cell); };
      cell.scalar = part(0);
      cell.extras = {part(1), part(2), part(3)};
      piece.add(cell);
      first += nodes_per_cell;
    };
    const std::filesystem::path &folder = settings.output.directory;
    const std::string file =
        write_pieces(solver, empty, {folder, "maps", settings.end_time, 0}, run.communicator, add);
    run.communicator.on_root([&] { write_pvd(folder / "maps.pvd", {{settings.end_time, file}}); });
  }

  ObservedRun run;
  const Case &settings;
  bool is_height;
  double start;
  std::int64_t n_samples = 0;
  std::vector<std::uint64_t> ids;
  std::size_t nodes_per_cell = 0;
  std::vector<Node> nodes;
  std::vector<double> values;
  std::vector<Chart> charts;
};

const bool has_maps = register_output<FieldMaps>("maps", [](const Case &settings)
                                                 { return settings.output.maps == true; });
} // namespace
} // namespace anechoic
