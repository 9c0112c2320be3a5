#pragma once

#include "../base/collective.h"

#include <anechoic/assembly/views.h>

#include <deal.II/base/index_set.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <Eigen/Core>

namespace anechoic
{
/// The DoFs of some cells, in a numbering of their own, with the user's constraints on them. It
/// carries values from and to the user's vectors, whatever their type, and exchanges ghosts itself.
/// All ranks call its functions together, except those for one cell.
class DofSubset
{
public:
  using Index = dealii::types::global_dof_index;
  using Values = dealii::LinearAlgebra::distributed::Vector<double>;

  /// A shape function's share in an unconstrained DoF.
  struct Link
  {
    unsigned int shape;
    unsigned int place; ///< in Values
    double weight;
  };

  /// What a constrained DoF is taken to be.
  enum class Constrained
  {
    as_stored,
    /// It follows the DoFs that it depends on, if there are any.
    resolved,
    /// The same, but zero if there are none.
    homogeneous
  };

  /// @param cell_dofs the user's indices for each cell; all have the same length
  DofSubset(const std::vector<std::vector<Index>> &cell_dofs, const dealii::IndexSet &owned,
            const dealii::AffineConstraints<double> &constraints, MPI_Comm communicator);

  Values zeros() const { return Values(partitioner); }

  /// With up-to-date ghosts.
  Values read(const InputVector &vector) const;

  /// Sums the ghosts into their owners, and adds the result to the user's vector.
  void add(Values &values, const OutputVector &vector) const;

  /// A column for each of the first @p n_cells.
  Eigen::MatrixXd gather(const Values &values, Eigen::Index n_shapes, Eigen::Index n_cells,
                         Constrained reading) const;

  /// Adds a column for each of the first cells, through the constraints.
  void scatter(const Eigen::MatrixXd &columns, Values &values) const;

  /// Adds a block, whose rows and columns belong to two cells, through the constraints.
  void add_block(std::size_t row_cell, std::size_t column_cell, const Eigen::MatrixXd &block,
                 const OutputMatrix &matrix) const;
  void add_on_diagonal(unsigned int place, double value, const OutputMatrix &matrix) const
  {
    matrix.add({users_indices[place]}, {users_indices[place]}, {1, 1, &value});
  }

  const std::vector<Link> &links(std::size_t cell) const { return cell_links[cell]; }
  const std::vector<unsigned int> &places(std::size_t cell) const { return cell_places[cell]; }

  bool has_inhomogeneity() const { return is_inhomogeneous; }

private:
  /// Returns the place of each of the sorted indices.
  std::vector<unsigned int> number(const std::vector<Index> &needed, const dealii::IndexSet &owned,
                                   MPI_Comm communicator);

  std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
  std::vector<Index> users_indices; ///< by place
  std::vector<std::vector<unsigned int>> cell_places;
  std::vector<std::vector<Link>> cell_links;
  bool is_inhomogeneous = false;
};
} // namespace anechoic
