#include "output/observer.h"
#include "output/vtk_files.h"
#include "solvers/flow_gradients.h"
#include "support/files.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// A rank writes larger meshes in several pieces, which bounds the memory that output takes.
constexpr std::size_t nodes_per_piece = 250'000;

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
  const std::string stem = fmt::format("solution-{:05}", frames.size());
  const auto piece_name = [&](int rank, int number)
  { return fmt::format("{}.{}.{}.vtu", stem, rank, number); };

  int n_pieces = 0;
  VtuPiece piece = empty_piece;
  const auto write_piece = [&]
  {
    replace_file(folder / piece_name(communicator.rank(), n_pieces++),
                 [&](std::ostream &stream) { piece.write(stream, time, frames.size()); });
    piece = empty_piece;
  };
  communicator.agree(
      [&]
      {
        solver.visit_cells(
            [&](const CellFields &cell)
            {
              piece.add(cell, further_vectors(cell, settings));
              if (piece.n_points() >= nodes_per_piece)
                write_piece();
            });
        if (piece.n_points() > 0)
          write_piece();
      });

  std::vector<std::string> pieces;
  const std::vector<int> counts = communicator.gather(n_pieces);
  for (int rank = 0; rank < communicator.size(); ++rank)
    for (int number = 0; number < counts[rank]; ++number)
      pieces.push_back(piece_name(rank, number));
  if (pieces.size() == 1)
    return pieces[0];
  communicator.on_root(
      [&]
      {
        replace_file(folder / (stem + ".pvtu"),
                     [&](std::ostream &stream) { empty_piece.write_list(stream, pieces); });
      });
  return stem + ".pvtu";
}

const bool has_fields = register_output<FieldSeries>(
    "fields", [](const Case &settings) { return settings.output.field_interval != never; });
} // namespace
} // namespace anechoic
