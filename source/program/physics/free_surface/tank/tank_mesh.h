#pragma once

#include "physics/free_surface/layout/tank_plan.h"
#include "physics/free_surface/tank/element.h"
#include "solvers/linear/vector.h"
#include "support/communicator.h"

namespace anechoic::wave_tank
{
/// A vector at each Gauss point, cell by cell: first the owned cells, then their neighbours.
template <int dim>
using PointVectors = std::vector<SmallVector<dim>>;

enum class FaceKind
{
  inner,
  wall,
  passage, ///< An end through which the current flows.
  top
};

/// This rank's part of the tank, as tables. Scalars are continuous and quadratic, as the shape of
/// the cells is, and the velocity lives at the Gauss points.
template <int dim>
class TankMesh
{
public:
  struct Point
  {
    SmallVector<dim> position;
    double weight;
    SmallMatrix<dim> axis_gradients; ///< of the cell's own coordinates

    double height() const { return position[dim - 1]; }

    SmallVector<dim> gradient(const SmallVector<dim> &slope) const
    {
      SmallVector<dim> sum;
      for (int axis = 0; axis < dim; ++axis)
        sum += slope[axis] * axis_gradients[axis];
      return sum;
    }
  };

  struct Cell
  {
    AtPoints<dim, unsigned int> nodes; ///< local indices in a vector of heads
    bool in_layer;
    bool has_top;
  };

  /// One Gauss point on a face, as one of its cells sees it.
  struct FacePoint
  {
    Line inside;
    Line outside; ///< Of an inner face.
    /// The outward normal, over the thickness of the cell.
    SmallVector<dim> crossing;
    FaceKind kind;
  };

  struct BoundaryPoint
  {
    Line inside;
    SmallVector<dim> position;
    SmallVector<dim> area; ///< The outward normal, times the weight of the point.
    FaceKind kind;
    int boundary; ///< Of the case; negative if none names the face.
  };

  TankMesh(const TankPlan &plan, const Communicator &ranks);

  Vector make_heads() const { return {head_partition}; }
  PointVectors<dim> make_point_vectors() const
  {
    return PointVectors<dim>(points.size() + point_partition->n_ghost_indices() / dim);
  }

  /// For their components in a row.
  Vector make_flat_point_vectors() const { return {point_partition}; }

  /// Fills in the neighbours' part. All ranks call this together.
  void exchange(PointVectors<dim> &field) const;

  AtPoints<dim> nodal_values(const Cell &cell, const Vector &heads) const
  {
    AtPoints<dim> values;
    for (int i = 0; i < n_points<dim>; ++i)
      values[i] = heads.local_element(cell.nodes[i]);
    return values;
  }

  /// Sets the owned entries of @p heads to value(position), and then its ghosts. The function may
  /// throw an Error.
  void interpolate(const std::function<double(const SmallVector<dim> &)> &value,
                   Vector &heads) const;

  /// Calls visit(point, value, gradient) at each Gauss point. The vector needs its ghosts.
  template <typename Visit>
  void for_each_point(const Vector &heads, const Visit &visit) const
  {
    std::size_t i = 0;
    for (const Cell &cell : cells)
    {
      const Jet<dim> jet = Jet<dim>::of_nodes(nodal_values(cell, heads));
      for (int q = 0; q < n_points<dim>; ++q, ++i)
        visit(i, jet.values[q], points[i].gradient(jet.slope_at(q)));
    }
  }

  double trace(const BoundaryPoint &point, const Vector &heads) const;

  /// The integral of @p values at the Gauss points. All ranks call this together.
  double integral(const std::vector<double> &values) const;

  Communicator communicator;
  std::vector<Cell> cells;
  std::vector<AtPoints<dim, SmallVector<dim>>> node_positions; ///< of each cell
  std::vector<std::uint64_t> ids; ///< of the cells; the same on any number of ranks
  std::vector<Point> points;
  std::vector<FacePoint> face_points;
  std::vector<BoundaryPoint> boundary_points;

private:
  /// Returns the area normals of the cell's coordinate surfaces at its Gauss points.
  AtPoints<dim, SmallMatrix<dim>> set_geometry(std::size_t cell, const TankPlan &plan);

  std::shared_ptr<const dealii::Utilities::MPI::Partitioner> head_partition;
  std::shared_ptr<const dealii::Utilities::MPI::Partitioner> point_partition;
  mutable Vector messages;
};
} // namespace anechoic::wave_tank
