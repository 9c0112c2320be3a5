#include "output/observer.h"
#include "output/vtu_frame.h"
#include "solvers/flow_gradients.h"
#include "support/files.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
VtuPiece empty_piece_for(const Case &settings)
{
  const Equation::Fields &fields = settings.equation->fields;
  std::vector<std::string> names{fields.title, "layer"};
  names.insert(names.end(), fields.extras.begin(), fields.extras.end());
  std::vector<std::string> vectors;
  if (has_vorticity(settings))
    vectors.emplace_back("vorticity");
  if (has_wall_shear(settings))
    vectors.emplace_back("wall_shear");
  return {settings.dimension, names, vectors};
}

std::vector<std::vector<SmallVector<3>>> further_vectors(const CellFields &cell,
                                                         const Case &settings)
{
  std::vector<std::vector<SmallVector<3>>> vectors;
  if (has_vorticity(settings))
    vectors.push_back(vorticity(cell, settings.dimension));
  if (!has_wall_shear(settings))
    return vectors;
  vectors.emplace_back(cell.points.size());
  for (const BoundaryNode &at : boundary_nodes(cell, settings))
    if (settings.boundaries[at.boundary].condition == Condition::no_slip)
      vectors.back()[at.node] = at.shear();
  return vectors;
}

/// solution.pvd and the VTU files that it lists.
class FieldSeries final : public Observer
{
public:
  explicit FieldSeries(const ObservedRun &run)
      : settings(run.settings), communicator(run.communicator),
        empty_piece(empty_piece_for(run.settings)), folder(run.settings.output.directory)
  {
  }

  void open(const Manifest &earlier) override
  {
    frames = earlier.frames;
    if (!frames.empty())
      communicator.on_root([&] { write_pvd(folder / "solution.pvd", frames); });
  }

  void observe(const Solver &solver, const OutputTime &stop) override
  {
    if (!stop.records_fields)
      return;
    frames.emplace_back(stop.time, write_frame(solver, stop.time));
    communicator.on_root(
        [&]
        {
          const std::filesystem::path list = folder / "solution.pvd";
          std::error_code ignored;
          if (frames.size() > 1 && std::filesystem::exists(list, ignored))
            append_to_pvd(list, frames.back());
          else
            write_pvd(list, frames);
        });
  }

  void save(Manifest &manifest) const override { manifest.frames = frames; }

private:
  /// Returns the file that holds the frame, or lists its pieces.
  std::string write_frame(const Solver &solver, double time) const;

  const Case &settings;
  Communicator communicator;
  VtuPiece empty_piece;
  std::filesystem::path folder;
  std::vector<Frame> frames;
};

std::string FieldSeries::write_frame(const Solver &solver, double time) const
{
  return write_pieces(solver, empty_piece,
                      {folder, fmt::format("solution-{:05}", frames.size()), time, frames.size()},
                      communicator,
                      [&](const CellFields &cell, VtuPiece &piece)
                      { piece.add(cell, further_vectors(cell, settings)); });
}

const bool has_fields = register_output<FieldSeries>(
    "fields", [](const Case &settings) { return settings.output.field_interval != never; });
} // namespace
} // namespace anechoic
