#include "setup/layers/layer_cells.h"

#include "support/text.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// Stacks cells on every face of one side. The flanks of the stack continue the boundaries beside
/// it, so a wall runs on along the layer, and a side grown later fills the corner.
template <int dim>
class Extruder
{
public:
  Extruder(CoarseMesh<dim> &coarse_mesh, int extruded_side, int rows)
      : mesh(coarse_mesh), side(extruded_side), n_rows(rows), edges(mesh.boundary_edges())
  {
  }

  void extrude()
  {
    std::vector<FaceIndex> faces = mesh.boundary_faces();
    faces.erase(std::remove_if(faces.begin(), faces.end(),
                               [&](FaceIndex face) { return mesh.label(face).side != side; }),
                faces.end());
    for (const FaceIndex face : faces)
      for (int row = 0; row < n_rows; ++row)
        mesh.cells.push_back(stacked_cell(face, row));
    for (const FaceIndex face : faces)
      mesh.label(face) = {};
  }

private:
  CoarseCell<dim> stacked_cell(FaceIndex face, int row)
  {
    const CoarseCell<dim> &base = mesh.cells[face.cell];
    const int a = face.face / 2;
    const int outer_end = face.face % 2;
    CoarseCell<dim> cell = base;
    cell.layers.push_back(side);
    cell.base_boundary = base.faces[face.face].boundary;

    CellAxis &axis = cell.map.axes[a];
    axis = CellAxis{axis.shape_axis, side, 0, 1, axis.at(outer_end)}.part(row, n_rows);
    if (outer_end == 0)
      std::swap(axis.from, axis.to);

    for (int corner = 0; corner < 1 << dim; ++corner)
      cell.vertices[corner] = vertex_above(base.vertices[(corner & ~(1 << a)) | outer_end << a],
                                           row + ((corner >> a & 1) == outer_end ? 1 : 0));
    for (int other = 0; other < 2 * dim; ++other)
      if (other / 2 != a)
        cell.faces[other] = flank_label(face, other);
      else if (other != face.face || row + 1 < n_rows)
        cell.faces[other] = {};
    return cell;
  }

  int vertex_above(int vertex, int row)
  {
    if (row == 0)
      return vertex;
    const auto [column, is_new] = columns.emplace(vertex, mesh.n_vertices);
    mesh.n_vertices += is_new ? n_rows : 0;
    return column->second + row - 1;
  }

  FaceLabel flank_label(FaceIndex face, int lateral) const
  {
    const std::vector<FaceIndex> &sharing =
        edges.at(mesh.cells[face.cell].shared_vertices(face.face, lateral));
    if (sharing.size() != 2)
      throw BadValue(fmt::format("the boundary touches itself near {}. Mesh again without that "
                                 "pinch, or use Layer = none.",
                                 point_text(mesh.centre(face))));
    const FaceLabel &beside = mesh.label(sharing[sharing[0] == face ? 1 : 0]);
    return beside.side == side ? FaceLabel{} : beside;
  }

  CoarseMesh<dim> &mesh;
  int side;
  int n_rows;
  std::map<std::vector<int>, std::vector<FaceIndex>> edges;
  std::map<int, int> columns;
};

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
                               Case &settings)
{
  const int multiple = multiple_for_large_mesh(mesh);
  for (const Layer<dim> &layer : plan.layers)
    if (layer.is_grown() && 2 * layer.cells % multiple != 0)
      settings.warn(settings.place(settings.boundaries[*layer.side.boundaries.begin()], "Cells"),
                    fmt::format("is no multiple of {}, so every rank must hold much of the refined "
                                "mesh. Make it one, or leave it and the Width auto.",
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
                 Extruder<dim>(mesh, side, layer.cells >> mesh.refinements).extrude();
               });
    }
}

template int multiple_for_large_mesh(const CoarseMesh<1> &);
template int multiple_for_large_mesh(const CoarseMesh<2> &);
template int multiple_for_large_mesh(const CoarseMesh<3> &);
template void warn_of_serial_refinement(const CoarseMesh<1> &, const LayerPlan<1> &, Case &);
template void warn_of_serial_refinement(const CoarseMesh<2> &, const LayerPlan<2> &, Case &);
template void warn_of_serial_refinement(const CoarseMesh<3> &, const LayerPlan<3> &, Case &);
template void build_layers(CoarseMesh<1> &, const LayerPlan<1> &, const Case &);
template void build_layers(CoarseMesh<2> &, const LayerPlan<2> &, const Case &);
template void build_layers(CoarseMesh<3> &, const LayerPlan<3> &, const Case &);
} // namespace anechoic
