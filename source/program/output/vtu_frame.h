#pragma once

#include "output/vtk_files.h"
#include "solvers/solver.h"

namespace anechoic
{
struct FrameName
{
  std::filesystem::path folder;
  std::string stem;
  double time;
  std::size_t cycle;
};

/// Writes all cells in pieces like @p empty_piece, to which add(cell, piece) adds each. Returns the
/// file that holds the frame, or lists its pieces. All ranks call this together.
std::string write_pieces(const Solver &solver, const VtuPiece &empty_piece, const FrameName &name,
                         const Communicator &communicator,
                         const std::function<void(const CellFields &, VtuPiece &)> &add);

} // namespace anechoic
