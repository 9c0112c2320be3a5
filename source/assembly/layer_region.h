#pragma once

#include "../base/collective.h"

#include <anechoic/grid/layers.h>

#include <deal.II/dofs/dof_handler.h>

#include <functional>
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
  /// Where the numbers lie that one of the cells remembers.
  using MemoryOf = std::function<std::vector<double *>(std::size_t cell)>;

  /// @param assembler the class that messages name
  LayerRegion(std::string assembler, const Layers<dim> &absorbing_layers,
              const dealii::DoFHandler<dim> &handler, const dealii::Quadrature<dim> &quadrature);

  /// Throws if the mesh or the DoFs have changed, or a vector or matrix has another @p size.
  void require_fit(dealii::types::global_dof_index size) const;

  /// The stream "anechoic layer memory 1".
  void save(const MemoryOf &memory_of, std::ostream &stream) const;

  /// Throws on all ranks if it cannot read all of the memory, and then changes none of it.
  void load(const MemoryOf &memory_of, std::istream &stream) const;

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
