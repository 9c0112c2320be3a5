#pragma once

#include "physics/free_surface/tank/element.h"
#include "physics/free_surface/tank_plan.h"
#include "solvers/linear/vector.h"
#include "support/communicator.h"

namespace anechoic::wave_tank
{
/// A vector at each Gauss point, cell by cell: first the owned cells, then their neighbours.
template <int dim>
using PointVectors = std::vector<SmallVector<dim>>;

/// This rank's part of the tank, as tables. The head is continuous and quadratic, and the velocity
/// lives at the Gauss points.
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
    AtPoints<dim, unsigned int> nodes;   ///< local indices in a vector of heads
    std::array<int, 2 * dim> neighbours; ///< -1 at a wall
    std::array<SmallVector<dim>, (1 << dim)> corners;
    bool in_layer;
    bool is_deep; ///< below the level rows
  };

  TankMesh(const TankPlan &plan, const Communicator &ranks);

  static Site site_of(const SmallVector<dim> &x) { return {{x[0], dim == 3 ? x[1] : 0}}; }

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

  AtPoints<dim, SmallVector<dim>> node_positions(const Cell &cell) const;

  Communicator communicator;
  std::vector<Cell> cells;
  std::vector<std::uint64_t> ids; ///< of the cells; the same on any number of ranks
  std::vector<Point> points;

private:
  std::shared_ptr<const dealii::Utilities::MPI::Partitioner> head_partition;
  std::shared_ptr<const dealii::Utilities::MPI::Partitioner> point_partition;
  mutable Vector messages;
};
} // namespace anechoic::wave_tank
