#include "output/vtu_frame.h"

#include "support/files.h"

#include <fmt/format.h>

namespace anechoic
{
std::string write_pieces(const Solver &solver, const VtuPiece &empty_piece, const FrameName &name,
                         const Communicator &communicator,
                         const std::function<void(const CellFields &, VtuPiece &)> &add)
{
  // A rank writes larger meshes in several pieces, which bounds the memory that output takes.
  constexpr std::size_t nodes_per_piece = 250'000;
  const auto piece_name = [&](int rank, int number)
  { return fmt::format("{}.{}.{}.vtu", name.stem, rank, number); };
  int n_pieces = 0;
  VtuPiece piece = empty_piece;
  const auto write_piece = [&]
  {
    replace_file(name.folder / piece_name(communicator.rank(), n_pieces++),
                 [&](std::ostream &stream) { piece.write(stream, name.time, name.cycle); });
    piece = empty_piece;
  };
  communicator.agree(
      [&]
      {
        solver.visit_cells(
            [&](const CellFields &cell)
            {
              add(cell, piece);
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
        replace_file(name.folder / (name.stem + ".pvtu"),
                     [&](std::ostream &stream) { empty_piece.write_list(stream, pieces); });
      });
  return name.stem + ".pvtu";
}
} // namespace anechoic
