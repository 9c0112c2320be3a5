#pragma once

#include <anechoic/grid/layers.h>

#include <deal.II/dofs/dof_handler.h>

#include <iosfwd>
#include <string>

namespace anechoic
{
/// The locally owned cells of a user's DoFHandler that lie in the layers, for an assembler that
/// keeps a memory in them.
template <int dim>
class LayerRegion
{
public:
  using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;
  /// Some numbers for each cell.
  using Records = std::vector<std::vector<double>>;

  /// @param assembler the class that messages name
  LayerRegion(std::string assembler, const Layers<dim> &absorbing_layers,
              const dealii::DoFHandler<dim> &handler, const dealii::Quadrature<dim> &quadrature);

  /// Throws if the mesh or the DoFs have changed, or a vector or matrix has another @p size.
  void require_fit(dealii::types::global_dof_index size) const;

  /// The stream "anechoic layer memory 1".
  void save(const Records &records, std::ostream &stream) const;

  /// Reads records of the same sizes as the @p present ones. Throws on all ranks if it cannot.
  Records load(const Records &present, std::istream &stream) const;

  const std::string owner;
  const Layers<dim> layers;
  const dealii::DoFHandler<dim> &dof_handler;
  const MPI_Comm communicator;
  std::vector<Cell> cells;

private:
  std::vector<dealii::types::global_dof_index> sample_of_dofs() const;
  std::vector<double> fingerprint() const;

  unsigned int n_active_cells;
  dealii::types::global_dof_index n_dofs;
  std::vector<dealii::types::global_dof_index> sampled_dofs;
};
} // namespace anechoic
