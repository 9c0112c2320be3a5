#include "mesh/element_split.h"

#include "support/errors.h"
#include "support/tensor_grid.h"

#include <anechoic/equations/small_vector.h>

#include <fmt/format.h>
#include <gmsh.h>

namespace anechoic
{
namespace
{
using Point = SmallVector<3>;

std::vector<double> shape_values(int gmsh_type, const Point &point)
{
  std::vector<double> values;
  int components = 0;
  int orientations = 0;
  gmsh::model::mesh::getBasisFunctions(gmsh_type, {point[0], point[1], point[2]}, "Lagrange",
                                       components, values, orientations);
  if (values.empty())
    throw BadValue(
        fmt::format("Gmsh has no basis for its elements of type {}. Mesh again with a lower order.",
                    gmsh_type));
  return values;
}

class ReferenceElement : public ElementType
{
public:
  explicit ReferenceElement(int gmsh_type) : type(gmsh_type)
  {
    gmsh::model::mesh::getElementProperties(type, name, dim, degree, n_nodes, coordinates,
                                            n_corners);
  }

  Point centroid(const std::vector<int> &corners) const
  {
    Point sum;
    for (const int corner : corners)
      for (int d = 0; d < dim; ++d)
        sum[d] += coordinates[corner * dim + d];
    return (1. / static_cast<double>(corners.size())) * sum;
  }

  /// The corners of the smallest vertex, edge, face or cell that holds all of @p corners.
  std::vector<int> closure(const std::vector<int> &corners) const
  {
    const std::vector<double> values = shape_values(linear_type(), centroid(corners));
    std::vector<int> result;
    for (int corner = 0; corner < n_corners; ++corner)
      if (values[corner] > 1e-9)
        result.push_back(corner);
    return result;
  }

  int type;
  std::string name;

private:
  int linear_type() const
  {
    const std::string family = name.substr(0, name.find(' '));
    return gmsh::model::mesh::getElementType(family == "Quadrilateral" ? "Quadrangle" : family, 1);
  }

  std::vector<double> coordinates;
};

std::vector<std::vector<int>> corners_of_part(const ReferenceElement &element, int corner)
{
  std::vector<int> neighbours;
  for (int other = 0; other < element.n_corners; ++other)
    if (element.closure({corner, other}).size() == 2)
      neighbours.push_back(other);

  std::vector<std::vector<int>> corners;
  for (int c = 0; c < 1 << element.dim; ++c)
  {
    std::vector<int> spanned{corner};
    for (int a = 0; a < element.dim; ++a)
      if (c >> a & 1)
        spanned.push_back(neighbours[a]);
    corners.push_back(element.closure(spanned));
  }
  return corners;
}

ElementSplit::Part make_part(const ReferenceElement &element,
                             const std::vector<std::vector<int>> &corners)
{
  const LobattoBasis &basis = lobatto_basis(element.degree);
  ElementSplit::Part part{corners, {}};
  for (int node = 0; node < power(basis.size(), element.dim); ++node)
  {
    Point point;
    for (int c = 0; c < 1 << element.dim; ++c)
    {
      double weight = 1;
      for (int a = 0; a < element.dim; ++a)
        weight *=
            lobatto_basis(1).value(c >> a & 1, basis.nodes[grid_index(node, a, basis.size())]);
      point += weight * element.centroid(corners[c]);
    }
    const std::vector<double> values = shape_values(element.type, point);
    part.weights.insert(part.weights.end(), values.begin(), values.end());
  }
  return part;
}
} // namespace

ElementType element_type(int gmsh_type)
{
  return ReferenceElement(gmsh_type);
}

ElementSplit split_element(int gmsh_type, bool split)
{
  const ReferenceElement element(gmsh_type);
  constexpr int pyramid_corners = 5;
  if (element.n_corners == pyramid_corners || element.degree < 1 || element.degree > highest_degree)
    throw BadValue(fmt::format("the mesh has elements of type '{}'. Mesh again without pyramids, "
                               "and with an order from 1 to {}.",
                               element.name, highest_degree));

  ElementSplit result{element, {}};
  if (split)
    for (int corner = 0; corner < element.n_corners; ++corner)
      result.parts.push_back(make_part(element, corners_of_part(element, corner)));
  else
  {
    // Gmsh numbers the corners around each face.
    std::vector<std::vector<int>> corners{{0}, {1}, {3}, {2}, {4}, {5}, {7}, {6}};
    corners.resize(element.n_corners);
    result.parts.push_back(make_part(element, corners));
  }
  return result;
}
} // namespace anechoic
