#pragma once

#include <vector>

namespace anechoic
{
struct ElementType
{
  int dim = 0;
  int degree = 0;
  int n_nodes = 0;
  int n_corners = 0; ///< the first of the nodes

  bool is_hypercube() const { return n_corners == 1 << dim; }
};

ElementType element_type(int gmsh_type);

/// How an element type of Gmsh becomes quadrilaterals or hexahedra.
struct ElementSplit : ElementType
{
  struct Part
  {
    /// For each corner of the part: the corners of the element whose centroid it is.
    std::vector<std::vector<int>> corners;
    /// For each Gauss-Lobatto node of the part: the weights of the element's nodes.
    std::vector<double> weights;
  };

  std::vector<Part> parts;
};

/// With @p split, one part at each corner, which conforms across any mix of triangles,
/// quadrilaterals, tetrahedra, prisms and hexahedra; curved elements keep their exact shape.
/// Without, a quadrilateral or hexahedron stays whole. Throws BadValue for other types.
ElementSplit split_element(int gmsh_type, bool split);
} // namespace anechoic
