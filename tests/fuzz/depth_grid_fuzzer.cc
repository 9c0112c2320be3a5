#include "fuzzer.h"

#include "input/depth_file.h"

#include <algorithm>
#include <cmath>

namespace anechoic::testing
{
void fuzz(const std::string &input)
{
  const DepthGrid grid = read_depth_grid(file_with(input), {"key"});
  require(grid.values.size() == grid.axes[0].size() * std::max<std::size_t>(grid.axes[1].size(), 1),
          "the values fill the grid");
  for (const std::vector<double> &axis : grid.axes)
    for (std::size_t i = 0; i < axis.size(); ++i)
      require(std::isfinite(axis[i]) && (i == 0 || axis[i] > axis[i - 1]), "each axis rises");
}
} // namespace anechoic::testing
