#include "setup/layers/layer_cells.h"

#include "support/text.h"

#include <anechoic/grid/stack_cells.h>

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// Adds the library's stack of cells on one side, and gives each its map and its labels.
template <int dim>
void grow_side(CoarseMesh<dim> &mesh, int side, int n_rows)
{
  const std::vector<FaceIndex> faces = mesh.boundary_faces();
  std::vector<BoundaryFace<dim>> boundary;
  boundary.reserve(faces.size());
  for (const FaceIndex face : faces)
    boundary.push_back({mesh.cells[face.cell].vertices, face.face, mesh.label(face).side == side});
  try
  {
    for (const StackedCell<dim> &stacked : stack_cells(boundary, n_rows, mesh.n_vertices))
    {
      const FaceIndex base = faces[stacked.base];
      CoarseCell<dim> cell = mesh.cells[base.cell];
      cell.vertices = stacked.vertices;
      cell.layers.push_back(side);
      cell.base_boundary = mesh.label(base).boundary;
      CellAxis &axis = cell.map.axes[base.face / 2];
      axis =
          CellAxis{axis.shape_axis, side, 0, 1, axis.at(base.face % 2)}.part(stacked.row, n_rows);
      if (base.face % 2 == 0)
        std::swap(axis.from, axis.to);
      for (int f = 0; f < 2 * dim; ++f)
        cell.faces[f] =
            stacked.continues[f] ? mesh.label(faces[*stacked.continues[f]]) : FaceLabel();
      mesh.cells.push_back(cell);
    }
  }
  catch (const PinchedBoundary &pinch)
  {
    throw BadValue(fmt::format("the boundary touches itself near {}. Mesh again without that "
                               "pinch, or use Layer = none.",
                               point_text(mesh.centre(faces[pinch.face]))));
  }
  for (const FaceIndex face : faces)
    if (mesh.label(face).side == side)
      mesh.label(face) = {};
}

/// The cells that an inside layer reaches from its side. Another arm of the domain may lie behind
/// the same plane, and must stay undamped.
template <int dim>
std::vector<int> cells_reached(const CoarseMesh<dim> &mesh, const Layer<dim> &layer, int side)
{
  std::multimap<int, int> unvisited_at_vertex;
  for (int cell = 0; cell < static_cast<int>(mesh.cells.size()); ++cell)
    if (layer.reaches(mesh.geometry.nodes(mesh.cells[cell].map, 2)))
      for (const int vertex : mesh.cells[cell].vertices)
        unvisited_at_vertex.emplace(vertex, cell);

  std::set<int> reached;
  std::vector<int> front;
  for (const FaceIndex face : mesh.boundary_faces())
    if (mesh.label(face).side == side)
      front.push_back(face.cell);
  while (!front.empty())
  {
    const int cell = front.back();
    front.pop_back();
    if (!reached.insert(cell).second)
      continue;
    for (const int vertex : mesh.cells[cell].vertices)
      while (const auto neighbour = unvisited_at_vertex.extract(vertex))
        front.push_back(neighbour.mapped());
  }
  return {reached.begin(), reached.end()};
}

/// A PML stretches space along its normal, which is only harmless if nothing changes that way.
template <int dim>
void require_straight_flanks(const CoarseMesh<dim> &mesh, const LayerPlan<dim> &plan, int side,
                             int cell)
{
  const Layer<dim> &layer = plan.layers[side];
  for (int face = 0; face < 2 * dim; ++face)
  {
    const FaceLabel &label = mesh.cells[cell].faces[face];
    if (label.boundary == no_boundary || label.side == side ||
        !layer.reaches(mesh.geometry.face_nodes(mesh.cells[cell].map, face, 2)))
      continue;
    const SmallVector<dim> centre = mesh.centre({cell, face});
    if (std::abs(dot(mesh.normal({cell, face}), layer.entrance().normal(centre))) > 1e-3)
      throw BadValue(fmt::format("the PML inside {} reaches the boundary at {}, which does not run "
                                 "along its normal. Lower Width, or set Placement = outside.",
                                 layer.side.name, point_text(centre)));
  }
}

template <int dim>
void mark_inside_layer(CoarseMesh<dim> &mesh, const LayerPlan<dim> &plan, int side,
                       const Case &settings)
{
  const Layer<dim> &layer = plan.layers[side];
  for (const int boundary : layer.side.boundaries)
    if (settings.boundaries[boundary].has_incoming_wave() && layer.side.boundaries.size() > 1)
      throw BadValue(fmt::format("a wave enters through only part of {}. Set Placement = outside.",
                                 layer.side.name));
  for (const int index : cells_reached(mesh, layer, side))
  {
    mesh.cells[index].layers.push_back(side);
    if (layer.kind == LayerModel::pml)
      require_straight_flanks(mesh, plan, side, index);
  }
}
} // namespace

template <int dim>
int multiple_for_large_mesh(const CoarseMesh<dim> &mesh)
{
  constexpr double most_cells = 1e5;
  int multiple = 1;
  for (int level = mesh.refinements; dim > 1 && level > 0; --level)
    if (std::ldexp(static_cast<double>(mesh.cells.size()), dim * level) > most_cells)
      multiple *= 2;
  return multiple;
}

template <int dim>
void warn_of_serial_refinement(const CoarseMesh<dim> &mesh, const LayerPlan<dim> &plan,
                               const Case &settings, Warnings &warnings)
{
  const int multiple = multiple_for_large_mesh(mesh);
  for (const Layer<dim> &layer : plan.layers)
    if (layer.is_grown() && 2 * layer.cells % multiple != 0)
      warnings.add(settings.place(settings.boundaries[*layer.side.boundaries.begin()], "Cells"),
                   fmt::format("is not a multiple of {}, so every rank must hold much of the "
                               "refined mesh. Make it one, or leave it and the Width auto.",
                               multiple));
}

template <int dim>
void build_layers(CoarseMesh<dim> &mesh, const LayerPlan<dim> &plan, const Case &settings)
{
  for (const Layer<dim> &layer : plan.layers)
    while (layer.is_grown() && layer.cells % (1LL << mesh.refinements) != 0)
      mesh.refine();

  for (const Placement placement : {Placement::outside, Placement::inside})
    for (int side = 0; side < static_cast<int>(plan.layers.size()); ++side)
    {
      const Layer<dim> &layer = plan.layers[side];
      if (!layer.exists() || layer.placement != placement)
        continue;
      at_place(settings.place(settings.boundaries[*layer.side.boundaries.begin()], "Layer"),
               [&]
               {
                 if (placement == Placement::inside)
                   return mark_inside_layer(mesh, plan, side, settings);
                 mesh.geometry.add_extrusion(side, *layer.side.surface, layer.margin + layer.width);
                 grow_side(mesh, side, layer.cells >> mesh.refinements);
               });
    }
}

ANECHOIC_IN_EACH_DIMENSION(multiple_for_large_mesh);
ANECHOIC_IN_EACH_DIMENSION(warn_of_serial_refinement);
ANECHOIC_IN_EACH_DIMENSION(build_layers);
} // namespace anechoic
