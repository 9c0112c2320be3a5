#include "setup/walls/surroundings.h"

#include "setup/walls/outer_walls.h"
#include "setup/walls/wall_fit.h"
#include "setup/waves/wave_survey.h"
#include "support/dimensions.h"

namespace anechoic
{
namespace
{
/// The median of the longest edges of the refined cells. The smallest cells of a mesh are there for
/// its geometry, and not for its waves.
template <int dim>
double typical_cell_size(const CoarseMesh<dim> &mesh)
{
  std::vector<double> sizes;
  for (const CoarseCell<dim> &cell : mesh.cells)
  {
    const Points<dim> corners = mesh.geometry.nodes(cell.map, 1);
    double longest = 0;
    for (int axis = 0; axis < dim; ++axis)
      longest = std::max(longest, norm(corners[1 << axis] - corners[0]));
    sizes.push_back(longest);
  }
  std::sort(sizes.begin(), sizes.end());
  return std::ldexp(sizes[sizes.size() / 2], -mesh.refinements);
}
} // namespace

template <int dim>
void fit_walls(const CoarseMesh<dim> &region, Case &settings, Warnings &warnings)
{
  for (std::size_t index = 0; index < settings.boundaries.size(); ++index)
  {
    BoundarySettings &boundary = settings.boundaries[index];
    if (boundary.condition != Condition::impedance || boundary.wall.fitted)
      continue;
    std::vector<FaceIndex> faces;
    for (const FaceIndex face : region.boundary_faces())
      if (region.label(face).boundary == static_cast<int>(index))
        faces.push_back(face);
    const double speed =
        faces.empty() ? settings.wave_speed() : wave_speeds_on(region, faces, settings)[1];
    const double highest = highest_frequency(speed, typical_cell_size(region), settings);
    std::array band = stated_frequencies(boundary).value_or(std::array{
        std::min(0.01 * speed / region.bounding_box().longest_edge(), 0.1 * highest), highest});
    if (band[1] < 1.2 * band[0])
      band = {band[0] / 1.1, band[1] * 1.1};
    boundary.wall.fitted =
        std::make_shared<FittedWall>(fit_wall(boundary, band, speed, settings, warnings));
  }
}

ANECHOIC_IN_EACH_DIMENSION(fit_walls);
} // namespace anechoic
