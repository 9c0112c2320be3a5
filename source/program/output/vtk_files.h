#pragma once

#include "solvers/cell_fields.h"

#include <cstdint>
#include <filesystem>
#include <ostream>
#include <string>

/// @file
/// The XML files of VTK. deal.II's writer has only single precision, in which the points of a mesh
/// in map coordinates run together.

namespace anechoic
{
/// Some cells, as one VTU file. The solver's own nodes are the corners of its small cells, so no
/// value is interpolated.
class VtuPiece
{
public:
  /// @param scalar_names those of the scalar, of the mark of the layers, and of any extras
  /// @param vector_names those of any vectors beside the velocity
  VtuPiece(int dimension, std::vector<std::string> scalar_names,
           const std::vector<std::string> &vector_names = {});

  /// Leaves out the velocity, and any other vectors.
  void drop_vectors() { vectors.clear(); }

  /// @param further_vectors at each node, for each of those names
  void add(const CellFields &cell,
           const std::vector<std::vector<SmallVector<3>>> &further_vectors = {});
  std::size_t n_points() const { return points.size() / 3; }

  void write(std::ostream &stream, double time, std::size_t cycle) const;

  /// Writes the PVTU file that joins @p pieces like this one.
  void write_list(std::ostream &stream, const std::vector<std::string> &pieces) const;

private:
  int dim;
  std::vector<std::string> names;
  std::vector<double> points;
  std::vector<std::int32_t> corners;
  std::vector<std::pair<std::string, std::vector<float>>> vectors{{"velocity", {}}};
  std::vector<std::vector<float>> scalars;
};

/// The time and the file of a frame.
using Frame = std::pair<double, std::string>;

void write_pvd(const std::filesystem::path &file, const std::vector<Frame> &frames);

/// Adds a frame to a file from write_pvd(), in one short write.
void append_to_pvd(const std::filesystem::path &file, const Frame &frame);
} // namespace anechoic
