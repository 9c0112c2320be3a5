#pragma once

#include "step_weights.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>

#include <functional>
#include <iosfwd>
#include <vector>

namespace anechoic
{
/// Some finite-element fields at the last two times.
template <int dim>
class History
{
public:
  using Vector = dealii::LinearAlgebra::distributed::Vector<double>;
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  /// The fields start as zero. Each rank must own one range of DoFs.
  History(const dealii::DoFHandler<dim> &handler, unsigned int n_fields);

  unsigned int n_fields() const { return vectors.size() / 2; }
  Vector &current(unsigned int field) { return vectors[field]; }
  const Vector &current(unsigned int field) const { return vectors[field]; }
  Vector &previous(unsigned int field) { return vectors[n_fields() + field]; }
  const Vector &previous(unsigned int field) const { return vectors[n_fields() + field]; }

  /// The local indices of the DoFs of a locally owned cell.
  const unsigned int *nodes(const Cell &cell) const
  {
    return node_table.data() + first_nodes[cell->active_cell_index()];
  }

  unsigned int n_nodes(const Cell &cell) const
  {
    return first_nodes[cell->active_cell_index() + 1] - first_nodes[cell->active_cell_index()];
  }

  /// X^h at one local index, which may be a ghost.
  double past(unsigned int field, unsigned int i, const StepWeights &weights) const
  {
    return weights.current * current(field).local_element(i) +
           weights.previous * previous(field).local_element(i);
  }

  /// Ends the step for the owned local index @p i, given X*.
  void advance(unsigned int field, unsigned int i, double value, const StepWeights &weights)
  {
    double &newest = current(field).local_element(i);
    previous(field).local_element(i) = newest;
    newest = (value - (1 - weights.theta) * newest) / weights.theta;
  }

  void update_ghosts();

  void prepare_for_mesh_change();
  void finish_mesh_change();

  void save(std::ostream &stream) const;
  void load(std::istream &stream);

  /// All fields on one cell. The second returns the end of what it took.
  void append_values(const Cell &cell, std::vector<double> &values) const;
  const double *take_values(const Cell &cell, const double *values);

  const dealii::DoFHandler<dim> &dof_handler;

private:
  std::vector<Vector> make_vectors(std::size_t count) const;
  void list_nodes();

  std::vector<Vector> vectors;
  std::vector<unsigned int> node_table;
  std::vector<std::size_t> first_nodes;
  /// Fills vectors on the new mesh; set while a change of mesh is under way.
  std::function<void(std::vector<Vector> &)> pending_transfer;
};
} // namespace anechoic
