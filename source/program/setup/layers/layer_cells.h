#pragma once

#include "setup/layers/layer_plan.h"

namespace anechoic
{
/// The sizes of @p n_cells that fill a @p length, each larger than the one before by one factor.
/// They are equal if none needs to be larger than the cell before them.
std::vector<double> growing_cells(double length, int n_cells, double size_before);

/// Every rank holds the mesh that the layers are grown on. That stays small if the cells across
/// each are a multiple of this.
template <int dim>
int multiple_for_large_mesh(const CoarseMesh<dim> &mesh);

/// Warns of a layer of @p plan for which that is far from so.
template <int dim>
void warn_of_serial_refinement(const CoarseMesh<dim> &mesh, const LayerPlan<dim> &plan,
                               const Case &settings, Warnings &warnings);

/// Grows the layers that lie outside, and marks the cells of those that lie inside. Pending
/// refinements that would not leave the planned number of cells across a layer are done first.
template <int dim>
void build_layers(CoarseMesh<dim> &mesh, const LayerPlan<dim> &plan, const Case &settings);
} // namespace anechoic
