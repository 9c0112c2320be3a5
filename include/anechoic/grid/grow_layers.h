#pragma once

#include <anechoic/grid/layers.h>

#include <map>
#include <set>

namespace anechoic
{
/// Adds the cells of an absorbing layer outside the faces that have one of the @p boundary_ids, and
/// returns a description of the layer. This function is collective. Call it after the mesh has been
/// created and refined, and before you distribute DoFs or add periodicity.
///
/// The mesh may be serial, shared or distributed, and may consist of quadrilaterals, hexahedra,
/// triangles or tetrahedra. A 1D mesh is accepted too, but loses its refinement levels and
/// manifolds. Each connected part of the open boundary must be convex. Where the open boundary ends
/// at a wall or any other boundary, the layer continues along that boundary.
///
/// The existing active cells keep their positions, material ids, boundary ids and manifolds. Each
/// new cell takes the material id of the cell in front of it. The open boundary ids move to the
/// back of the layer, and the layer's sides take the ids of the walls that they continue. All cells
/// are recreated, so iterators, indices and user data become invalid.
///
/// The mesh keeps one level of refinement for each factor of two in the number of cells across the
/// layer. The other levels become part of the coarse mesh, which every rank stores. For a very
/// large mesh, therefore, grow the layer before the last refinements.
///
/// On invalid input, the function throws std::invalid_argument on all ranks and leaves the mesh
/// unchanged.
template <int dim>
Layers<dim> grow_layers(dealii::Triangulation<dim> &triangulation,
                        const std::set<dealii::types::boundary_id> &boundary_ids,
                        const Absorber &absorber);

/// Adds layers as the other overload does, but with a separate Absorber for each boundary id, such
/// as a longer one where vortices leave. Layers of different sizes can meet only at a corner.
template <int dim>
Layers<dim> grow_layers(dealii::Triangulation<dim> &triangulation,
                        const std::map<dealii::types::boundary_id, Absorber> &absorbers);

/// Returns the cell size to pass to design_layer(). It is the largest depth, normal to the
/// boundary, of any cell at a face with one of the @p boundary_ids. This function is collective.
template <int dim>
double boundary_cell_size(const dealii::Triangulation<dim> &triangulation,
                          const std::set<dealii::types::boundary_id> &boundary_ids);

/// Returns a description of a layer that you have meshed yourself, around a convex region of any
/// shape in 2D or 3D. The layer consists of the cells that have one of the @p material_ids, and
/// these must reach at least as deep as the @p absorber. This function is collective. For a box, a
/// sphere, a plane or a 1D mesh, the static functions of Layers are simpler.
template <int dim>
Layers<dim> describe_layers(const dealii::Triangulation<dim> &triangulation,
                            const std::set<dealii::types::material_id> &material_ids,
                            const Absorber &absorber);
} // namespace anechoic
