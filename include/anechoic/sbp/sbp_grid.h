#pragma once

#include <anechoic/equations/small_vector.h>
#include <anechoic/sbp/sbp_operator.h>

namespace anechoic
{
/// A tensor-product grid on a box, with an SbpOperator along each of one to three axes. A field has
/// one value for each node, with the index along the first axis running fastest. Face 2 a lies at
/// the start of axis a, and face 2 a + 1 at its end.
class SbpGrid
{
public:
  explicit SbpGrid(std::vector<SbpOperator> operators);

  int dimension() const { return static_cast<int>(axes.size()); }
  const SbpOperator &axis(int a) const { return axes.at(a); }
  std::size_t size() const { return strides.back(); }
  std::size_t stride(int a) const { return strides.at(a); }

  SmallVector<3> position(std::size_t node) const;
  double weight(std::size_t node) const;

  /// Returns the nodes on @p face. The list is empty if the face's axis is periodic.
  const std::vector<std::size_t> &face_nodes(int face) const { return faces.at(face); }

  /// Returns the factor that converts a flux through @p face into a rate of change at its nodes. It
  /// is the inverse of the weight of the end node on that axis.
  double lift(int face) const;

  /// Adds @p factor times the derivative of @p field along axis @p a to @p result.
  void add_derivative(int a, double factor, const double *field, double *result) const;
  double squared_norm(const double *field) const;

  /// Returns the nodes and weights that interpolate a field at @p point.
  std::vector<NodeWeight> interpolation(const SmallVector<3> &point) const;

private:
  std::size_t index(std::size_t node, int a) const { return node / strides[a] % axes[a].size(); }

  std::vector<SbpOperator> axes;
  std::vector<std::size_t> strides{1};
  std::vector<std::vector<std::size_t>> faces;
  std::vector<double> weights;
};
} // namespace anechoic
