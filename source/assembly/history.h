#pragma once

#include <anechoic/assembly/time_step.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>

#include <functional>
#include <iosfwd>
#include <vector>

namespace anechoic
{
/// Either scheme writes the rate of any variable X as gamma (X* - X^h). Here X* is the value that
/// the equations hold for, and X^h = current X^n + previous X^(n-1).
struct StepWeights
{
  /// @p previous_length is zero before the first step.
  StepWeights(const TimeStep &step, double previous_length);

  double gamma;
  double current = 1;
  double previous = 0;
  double theta; ///< X* = theta X^(n+1) + (1 - theta) X^n
};

template <int dim>
std::vector<dealii::types::global_dof_index>
dof_indices(const dealii::DoFHandler<dim> &dof_handler,
            const typename dealii::Triangulation<dim>::cell_iterator &cell)
{
  std::vector<dealii::types::global_dof_index> indices(dof_handler.get_fe().n_dofs_per_cell());
  typename dealii::DoFHandler<dim>::active_cell_iterator(&dof_handler.get_triangulation(),
                                                         cell->level(), cell->index(), &dof_handler)
      ->get_dof_indices(indices);
  return indices;
}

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

  auto indices(const Cell &cell) const { return dof_indices(dof_handler, cell); }

  /// X^h at one index, which may be a ghost.
  double past(unsigned int field, dealii::types::global_dof_index i,
              const StepWeights &weights) const
  {
    return weights.current * current(field)(i) + weights.previous * previous(field)(i);
  }

  /// Ends the step for the owned index @p i, given X*.
  void advance(unsigned int field, dealii::types::global_dof_index i, double value,
               const StepWeights &weights)
  {
    const double old = current(field)(i);
    previous(field)(i) = old;
    current(field)(i) = (value - (1 - weights.theta) * old) / weights.theta;
  }

  void update_ghosts();

  void prepare_for_mesh_change();
  void finish_mesh_change();

  void save(std::ostream &stream) const;
  void load(std::istream &stream);

  const dealii::DoFHandler<dim> &dof_handler;

private:
  std::vector<Vector> make_vectors(std::size_t count) const;

  std::vector<Vector> vectors;
  /// Fills vectors on the new mesh; set while a change of mesh is under way.
  std::function<void(std::vector<Vector> &)> pending_transfer;
};
} // namespace anechoic
