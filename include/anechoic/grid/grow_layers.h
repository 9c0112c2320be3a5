#pragma once

#include <anechoic/grid/layers.h>

#include <map>
#include <set>

namespace anechoic
{
/// Adds the cells of an absorbing layer outside the faces that have one of the @p boundary_ids, and
/// returns its description. Call it on all ranks, once the mesh is made and refined, and before you
/// distribute DoFs or add periodicity.
///
/// The mesh may be serial, shared or distributed, and made of quadrilaterals, hexahedra, triangles
/// or tetrahedra; a 1D mesh loses its levels and manifolds. Each connected part of the open
/// boundary must be convex. Where it ends at another boundary, the layer runs on along that wall.
///
/// Your active cells keep their places, material ids, boundary ids and manifolds. A new cell takes
/// the material id of the cell in front of it, the open ids move to the back of the layer, and the
/// layer's sides continue the ids of the walls. The cells are created anew, so iterators, indices
/// and user data do not survive. Of your levels of refinement, as many remain as there are factors
/// of two in the layer's number of cells; the others become the coarse mesh, which every rank
/// holds. So grow the layer of a very large mesh before its last refinements.
///
/// Bad input throws std::invalid_argument on all ranks, and leaves the mesh as it was.
template <int dim>
Layers<dim> grow_layers(dealii::Triangulation<dim> &triangulation,
                        const std::set<dealii::types::boundary_id> &boundary_ids,
                        const Absorber &absorber);

/// The same with a layer for each boundary id, such as a longer one where vortices leave. Layers of
/// different sizes can meet only at a corner.
template <int dim>
Layers<dim> grow_layers(dealii::Triangulation<dim> &triangulation,
                        const std::map<dealii::types::boundary_id, Absorber> &absorbers);

/// The cell size to design for: how deep the deepest cell at a face with one of the @p boundary_ids
/// is. Call it on all ranks.
template <int dim>
double boundary_cell_size(const dealii::Triangulation<dim> &triangulation,
                          const std::set<dealii::types::boundary_id> &boundary_ids);

/// Describes a layer that you have meshed yourself, round a convex region of any shape: the cells
/// that have one of the @p material_ids. They must reach at least as deep as the absorber. Call it
/// on all ranks, in 2D or 3D. For a box, a sphere, a plane or a line, Layers has simpler ways.
template <int dim>
Layers<dim> describe_layers(const dealii::Triangulation<dim> &triangulation,
                            const std::set<dealii::types::material_id> &material_ids,
                            const Absorber &absorber);
} // namespace anechoic
