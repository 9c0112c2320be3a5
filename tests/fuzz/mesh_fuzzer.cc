#include "fuzzer.h"

#include "mesh/gmsh_file.h"
#include "mesh/region_sources.h"
#include "support/errors.h"

namespace anechoic::testing
{
void fuzz(const std::string &input)
{
  // Each start of Gmsh loses memory.
  static const GmshSession session;
  const Region<2> region = at_place({"key"}, [&] { return read_region<2>(file_with(input)); });
  for (const CoarseCell<2> &cell : region.mesh.cells)
    for (const int vertex : cell.vertices)
      require(vertex >= 0 && vertex < region.mesh.n_vertices, "every vertex exists");
}
} // namespace anechoic::testing
