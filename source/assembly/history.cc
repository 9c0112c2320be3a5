#include "history.h"

#include <anechoic/base/deal_ii_versions.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/numerics/solution_transfer.h>

#include <cstdint>
#include <iostream>
#include <memory>

namespace anechoic
{
namespace
{
template <typename Pointer, typename Vectors>
std::vector<Pointer> pointers_to(Vectors &vectors)
{
  std::vector<Pointer> pointers;
  pointers.reserve(vectors.size());
  for (auto &vector : vectors)
    pointers.push_back(&vector);
  return pointers;
}
} // namespace

template <int dim>
History<dim>::History(const dealii::DoFHandler<dim> &handler, unsigned int n_fields)
    : dof_handler(handler), vectors(make_vectors(2 * n_fields))
{
  list_nodes();
  update_ghosts();
}

template <int dim>
void History<dim>::list_nodes()
{
  node_table.clear();
  first_nodes.clear();
  std::vector<dealii::types::global_dof_index> indices;
  for (const auto &cell : dof_handler.active_cell_iterators())
  {
    first_nodes.push_back(node_table.size());
    if (!cell->is_locally_owned())
      continue;
    indices.resize(cell->get_fe().n_dofs_per_cell());
    cell->get_dof_indices(indices);
    for (const dealii::types::global_dof_index i : indices)
      node_table.push_back(vectors[0].get_partitioner()->global_to_local(i));
  }
  first_nodes.push_back(node_table.size());
}

template <int dim>
std::vector<typename History<dim>::Vector> History<dim>::make_vectors(std::size_t count) const
{
  const dealii::IndexSet relevant = dealii::DoFTools::extract_locally_relevant_dofs(dof_handler);
  return std::vector<Vector>(
      count, Vector(dof_handler.locally_owned_dofs(), relevant, communicator_of(dof_handler)));
}

template <int dim>
void History<dim>::update_ghosts()
{
  for (const Vector &vector : vectors)
    vector.update_ghost_values();
}

template <int dim>
void History<dim>::prepare_for_mesh_change()
{
#ifdef DEAL_II_WITH_P4EST
  if constexpr (dim > 1)
    if (dynamic_cast<const dealii::parallel::distributed::Triangulation<dim> *>(
            &dof_handler.get_triangulation()) != nullptr)
    {
      const auto transfer = std::make_shared<DistributedTransfer<dim, Vector>>(dof_handler);
      transfer->prepare_for_coarsening_and_refinement(pointers_to<const Vector *>(vectors));
      pending_transfer = [transfer](std::vector<Vector> &targets)
      {
        std::vector<Vector *> pointers = pointers_to<Vector *>(targets);
        transfer->interpolate(pointers);
      };
      return;
    }
#endif

  if (dealii::Utilities::MPI::job_supports_mpi() &&
      dealii::Utilities::MPI::n_mpi_processes(communicator_of(dof_handler)) > 1)
    throw std::logic_error("OpenBoundary: on several ranks, changing the mesh needs a "
                           "parallel::distributed::Triangulation.");
  const auto transfer = std::make_shared<dealii::SolutionTransfer<dim, Vector>>(dof_handler);
  transfer->prepare_for_coarsening_and_refinement(vectors);
  pending_transfer = [this, transfer](std::vector<Vector> &targets)
  { finish_serial_transfer(*transfer, vectors, targets); };
}

template <int dim>
void History<dim>::finish_mesh_change()
{
  if (!pending_transfer)
    throw std::logic_error("OpenBoundary: call prepare_for_mesh_change() before the mesh changes.");
  std::vector<Vector> transferred = make_vectors(vectors.size());
  pending_transfer(transferred);
  pending_transfer = nullptr;
  vectors = std::move(transferred);
  list_nodes();

  const dealii::IndexSet relevant = dealii::DoFTools::extract_locally_relevant_dofs(dof_handler);
  dealii::AffineConstraints<double> hanging_nodes;
  reinit_constraints(hanging_nodes, dof_handler.locally_owned_dofs(), relevant);
  dealii::DoFTools::make_hanging_node_constraints(dof_handler, hanging_nodes);
  hanging_nodes.close();
  for (Vector &vector : vectors)
    hanging_nodes.distribute(vector);
  update_ghosts();
}

template <int dim>
void History<dim>::save(std::ostream &stream) const
{
  const std::array<std::uint64_t, 2> shape{vectors.size(), vectors[0].locally_owned_size()};
  stream.write(reinterpret_cast<const char *>(shape.data()), sizeof(shape));
  for (const Vector &vector : vectors)
    stream.write(reinterpret_cast<const char *>(vector.begin()),
                 static_cast<std::streamsize>(shape[1] * sizeof(double)));
}

template <int dim>
void History<dim>::load(std::istream &stream)
{
  std::array<std::uint64_t, 2> shape{};
  stream.read(reinterpret_cast<char *>(shape.data()), sizeof(shape));
  if (shape != decltype(shape){vectors.size(), vectors[0].locally_owned_size()})
    stream.setstate(std::ios::failbit);
  for (Vector &vector : vectors)
    stream.read(reinterpret_cast<char *>(vector.begin()),
                static_cast<std::streamsize>(shape[1] * sizeof(double)));
  update_ghosts();
}

template <int dim>
void History<dim>::append_values(const Cell &cell, std::vector<double> &values) const
{
  for (const Vector &vector : vectors)
    for (unsigned int i = 0; i < n_nodes(cell); ++i)
      values.push_back(vector.local_element(nodes(cell)[i]));
}

template <int dim>
const double *History<dim>::take_values(const Cell &cell, const double *values)
{
  for (Vector &vector : vectors)
    for (unsigned int i = 0; i < n_nodes(cell); ++i)
      vector.local_element(nodes(cell)[i]) = *values++;
  return values;
}

template class History<1>;
template class History<2>;
template class History<3>;
} // namespace anechoic
