#include "smooth_normals.h"

#include <deal.II/base/bounding_box.h>

#include <map>

namespace anechoic
{
namespace
{
/// A plane that touches a side.
template <int dim>
struct Support
{
  dealii::Tensor<1, dim> normal;
  double offset;
};

/// One for each direction that the side's normals take, to within @p spacing.
template <int dim>
std::vector<Support<dim>> supports_of(const std::vector<EntranceFace<dim>> &faces,
                                      const std::vector<unsigned int> &side, double spacing)
{
  std::map<std::array<long, dim>, dealii::Tensor<1, dim>> sums;
  for (const unsigned int f : side)
    for (const dealii::Tensor<1, dim> &normal : faces[f].normals)
    {
      std::array<long, dim> bin{};
      for (int d = 0; d < dim; ++d)
        bin[d] = std::lround(normal[d] / spacing);
      sums[bin] += normal;
    }
  std::vector<Support<dim>> supports;
  supports.reserve(sums.size());
  for (const auto &[bin, sum] : sums)
  {
    Support<dim> &added = supports.emplace_back(Support<dim>{sum / sum.norm(), -HUGE_VAL});
    for (const unsigned int f : side)
      for (const dealii::Point<dim> &x :
           {faces[f].centre, faces[f].points.front(), faces[f].points.back()})
        added.offset = std::max(added.offset, added.normal * x);
  }
  return supports;
}
} // namespace

template <int dim>
double radius_of(const std::vector<EntranceFace<dim>> &faces, const std::vector<unsigned int> &side)
{
  std::vector<dealii::Point<dim>> points;
  for (const unsigned int f : side)
    points.insert(points.end(), {faces[f].points.front(), faces[f].points.back()});
  const auto corners = dealii::BoundingBox<dim>(points).get_boundary_points();
  return corners.first.distance(corners.second) / 2;
}

template <int dim>
bool directions_converge(const EntranceFace<dim> &face,
                         const std::vector<dealii::Tensor<1, dim>> &directions, double radius)
{
  for (std::size_t i = 0; i < directions.size(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      if (const dealii::Tensor<1, dim> way = face.points[i] - face.points[j];
          (directions[i] - directions[j]) * way < -0.01 * way.norm_square() / radius)
        return true;
  return false;
}

/// The logarithm of the sum of exp((n.x - offset) / softness) over the planes is a convex function,
/// and the new normals are its gradient.
template <int dim>
void smooth_normals(std::vector<EntranceFace<dim>> &faces, const std::vector<unsigned int> &side)
{
  const double radius = radius_of(faces, side);
  double size = 0;
  for (const unsigned int f : side)
    size +=
        faces[f].points.front().distance(faces[f].points.back()) / static_cast<double>(side.size());
  // A normal becomes the mean of those within about this angle, which spans a few faces.
  const double angle = std::clamp(0.7 * size / radius, 0.15, 0.5);
  const double softness = angle * angle * radius;
  const std::vector<Support<dim>> supports = supports_of(faces, side, angle / 2);
  std::vector<double> heights(supports.size());
  const auto normal_at = [&](const dealii::Point<dim> &x)
  {
    for (std::size_t i = 0; i < supports.size(); ++i)
      heights[i] = (supports[i].normal * x - supports[i].offset) / softness;
    const double highest = *std::max_element(heights.begin(), heights.end());
    dealii::Tensor<1, dim> sum;
    for (std::size_t i = 0; i < supports.size(); ++i)
      if (heights[i] > highest - 30)
        sum += std::exp(heights[i] - highest) * supports[i].normal;
    return sum / sum.norm();
  };
  for (const unsigned int f : side)
    std::transform(faces[f].points.begin(), faces[f].points.end(), faces[f].normals.begin(),
                   normal_at);
}

template bool directions_converge(const EntranceFace<2> &,
                                  const std::vector<dealii::Tensor<1, 2>> &, double);
template bool directions_converge(const EntranceFace<3> &,
                                  const std::vector<dealii::Tensor<1, 3>> &, double);
template double radius_of(const std::vector<EntranceFace<2>> &, const std::vector<unsigned int> &);
template double radius_of(const std::vector<EntranceFace<3>> &, const std::vector<unsigned int> &);
template void smooth_normals(std::vector<EntranceFace<2>> &, const std::vector<unsigned int> &);
template void smooth_normals(std::vector<EntranceFace<3>> &, const std::vector<unsigned int> &);
} // namespace anechoic
