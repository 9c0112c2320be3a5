#include "physics/water/triangle_bed.h"

#include <algorithm>

namespace anechoic
{
namespace
{
std::vector<SmallVector<3>> triangle_centres(const AdcircFile &mesh)
{
  std::vector<SmallVector<3>> centres;
  for (const auto &[a, b, c] : mesh.triangles)
  {
    centres.push_back((1. / 3) * (mesh.nodes[a] + mesh.nodes[b] + mesh.nodes[c]));
    centres.back()[2] = 0;
  }
  return centres;
}
} // namespace

TriangleBed::TriangleBed(AdcircFile file) : mesh(std::move(file)), centres(triangle_centres(mesh))
{
}

std::optional<double> TriangleBed::operator()(const SmallVector<2> &x) const
{
  // The least barycentric coordinate, which is negative outside a triangle.
  double best = -0.5;
  std::optional<double> depth;
  for (unsigned int count = 4; count <= 256 && best < -1e-9; count *= 4)
    for (const std::size_t index : centres.to({{x[0], x[1], 0}}, count))
    {
      const auto corner = [&](int i) { return mesh.nodes[mesh.triangles[index][i % 3]]; };
      std::array<double, 3> areas{};
      for (int i = 0; i < 3; ++i)
        areas[i] = (corner(i + 1)[0] - x[0]) * (corner(i + 2)[1] - x[1]) -
                   (corner(i + 1)[1] - x[1]) * (corner(i + 2)[0] - x[0]);
      const double whole = areas[0] + areas[1] + areas[2];
      if (const double least = std::min({areas[0] / whole, areas[1] / whole, areas[2] / whole});
          least > best)
      {
        best = least;
        depth =
            (areas[0] * corner(0)[2] + areas[1] * corner(1)[2] + areas[2] * corner(2)[2]) / whole;
      }
    }
  return depth;
}
} // namespace anechoic
