#pragma once

#include "setup/triangulated_mesh.h"
#include "solvers/finite_element/material.h"
#include "solvers/linear/vector.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/full_matrix.h>

namespace anechoic::finite_element
{
template <typename Cell>
std::vector<dealii::types::global_dof_index> indices_of(const Cell &cell)
{
  std::vector<dealii::types::global_dof_index> indices(cell->get_fe().n_dofs_per_cell());
  cell->get_dof_indices(indices);
  return indices;
}

/// Taylor-Hood elements on the case's mesh. The components are the velocity, P = p / (rho c), and
/// those of a Pade layer.
template <int dim>
class Space
{
public:
  using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;

  struct Node
  {
    SmallVector<dim> position;
    int component = 0;
  };

  Space(Domain<dim> domain, const Case &settings, const Communicator &ranks);

  const LocalCell<dim> &local(const typename dealii::Triangulation<dim>::cell_iterator &cell) const
  {
    return mesh.cells[numbers[cell->active_cell_index()]];
  }

  /// Of an owned cell, at one of its quadrature points, or at any point of that cell or its faces.
  Material material(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                    unsigned int q) const
  {
    return materials->at(numbers[cell->active_cell_index()], q);
  }
  Material material(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                    const dealii::Point<dim> &x) const
  {
    return materials->near(numbers[cell->active_cell_index()], small_vector(x));
  }

  int component(unsigned int shape) const { return fe.system_to_component_index(shape).first; }
  bool has_pade_layer() const { return fe.n_components() > dim + 1; }

  /// With all DoFs of the ghost cells.
  Vector make_relevant_vector() const;

  /// For each DoF, the largest label(cell, shape) of the cells around it; none may be negative.
  /// All ranks call this together.
  Vector label_nodes(const std::function<int(const Cell &, unsigned int)> &label) const;

  /// The fields at the Gauss-Lobatto nodes of a cell, from its DoFs' @p values.
  std::vector<AcousticState<dim>> states(const dealii::Vector<double> &values) const;

  /// The shortest edge of any cell. All ranks call this together.
  double smallest_cell() const;

  /// Names the cell with that edge. All ranks call this together.
  std::string smallest_cell_text() const;

  Communicator communicator;
  int degree;

private:
  TriangulatedMesh<dim> parts;
  std::vector<int> numbers;

public:
  const LocalMesh<dim> &mesh;
  const dealii::FESystem<dim> fe;
  const dealii::QGauss<dim> quadrature;
  const dealii::QGauss<dim - 1> face_quadrature;
  dealii::DoFHandler<dim> dof_handler;
  dealii::IndexSet relevant_dofs;
  std::unique_ptr<dealii::Mapping<dim>> mapping;
  std::vector<Cell> cells; ///< the owned ones, in the order of the mesh
  std::vector<Node> nodes; ///< of the owned DoFs
  /// At those nodes, from one of the cells around each.
  std::vector<Material> node_materials;

private:
  /// The shortest edge on this rank, and the centre of its cell.
  std::pair<double, SmallVector<dim>> shortest_edge() const;
  void make_mapping();
  void locate_nodes();
  void tabulate_materials(const Case &settings);
  void number_in_rows();

  dealii::FullMatrix<double> at_lobatto_nodes;
  std::optional<MaterialTable<dim>> materials;
};
} // namespace anechoic::finite_element
