#pragma once

#include "setup/local_mesh.h"
#include "setup/walls/wall_fit.h"
#include "solvers/solver.h"

namespace anechoic
{
/// The velocity and P = p / (rho c) at the Gauss-Lobatto nodes of an owned cell.
template <int dim>
using CellStates = std::function<std::vector<AcousticState<dim>>(int cell)>;

/// The output of an owned @p cell with these @p states.
template <int dim>
CellFields nodal_fields(const LocalMesh<dim> &mesh, int cell, int degree,
                        const LinearAcoustics<dim> &equations,
                        const std::vector<AcousticState<dim>> &states)
{
  CellFields fields;
  fields.nodes_per_direction = degree + 1;
  const Points<dim> nodes = mesh.geometry.nodes(mesh.cells[cell].map, degree);
  fields.in_layer = mesh.cells[cell].in_layer();
  fields.id = mesh.cells[cell].id;
  for (int face = 0; face < 2 * dim; ++face)
  {
    const Neighbour &neighbour = mesh.cells[cell].neighbours[face];
    fields.boundaries[face] = neighbour.boundary;
    if (fields.in_layer)
      continue;
    if (neighbour.cell >= 0 && mesh.cells[neighbour.cell].in_layer())
      fields.exits[face] =
          *mesh.plan.layers[mesh.cells[neighbour.cell].layers[0]].side.boundaries.begin();
    else if (mesh.open_boundaries.count(neighbour.boundary) != 0)
      fields.exits[face] = neighbour.boundary;
  }
  fields.points.resize(nodes.size());
  fields.scalar.resize(nodes.size());
  fields.velocity.resize(nodes.size());
  for (std::size_t node = 0; node < nodes.size(); ++node)
  {
    fields.scalar[node] = equations.pressure(states[node]);
    std::copy_n(states[node].entries.begin(), dim, fields.velocity[node].entries.begin());
    std::copy_n(nodes[node].entries.begin(), dim, fields.points[node].entries.begin());
  }
  return fields;
}

/// Solver::visit_cells(), for any solver that can give those.
template <int dim>
void visit_nodal_cells(const LocalMesh<dim> &mesh, int degree,
                       const LinearAcoustics<dim> &equations, const CellStates<dim> &states_of,
                       const std::function<void(const CellFields &)> &visit)
{
  for (int cell = 0; cell < mesh.n_owned; ++cell)
    visit(nodal_fields(mesh, cell, degree, equations, states_of(cell)));
}

/// Sets the counts of cells and the lines on the layers. All ranks call this together.
template <int dim>
void describe_mesh(const LocalMesh<dim> &mesh, const SolverInput &input, SolverFacts &facts)
{
  const auto &[settings, communicator, warnings] = input;
  const auto in_layers = std::count_if(mesh.cells.begin(), mesh.cells.begin() + mesh.n_owned,
                                       std::mem_fn(&LocalCell<dim>::in_layer));
  facts.cells = std::llround(communicator.sum(mesh.n_owned));
  facts.layer_cells = std::llround(communicator.sum(static_cast<double>(in_layers)));
  facts.discretization = "cells of degree " + std::to_string(*settings.discretization.degree);
  facts.layers = describe(mesh.plan, settings);
  facts.boundaries = describe_walls(settings);
  facts.layer_instability = mesh.plan.instability;
  facts.outlets = mesh.plan.outlets;
  facts.outline = mesh.plan.outline;
  if (facts.layer_cells == facts.cells)
    warnings.add(mesh_place(settings), "every cell lies in a layer, so all waves are damped and "
                                       "the energy reads 0. Lower the layers' Width.");
}
} // namespace anechoic
