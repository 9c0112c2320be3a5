#include "setup/layers/layer_cells.h"

#include "support/text.h"

#include <anechoic/grid/stack_cells.h>

#include <fmt/format.h>

#include <numeric>

namespace anechoic
{
namespace
{
/// Where each row of a grown layer's refined cells begins, and where the last ends, as fractions of
/// the whole depth.
template <int dim>
std::vector<double> row_edges(const Layer<dim> &layer)
{
  std::vector<double> sizes(layer.cells, (layer.margin + layer.width) / layer.cells);
  const std::vector<double> buffer =
      growing_cells(layer.buffer, layer.buffer_cells, layer.side.cell_size);
  sizes.insert(sizes.begin() + std::lround(layer.margin / sizes[0]), buffer.begin(), buffer.end());
  std::vector<double> edges{0};
  std::partial_sum(sizes.begin(), sizes.end(), std::back_inserter(edges));
  for (std::size_t i = 0; i < edges.size(); ++i)
    edges[i] = layer.buffer > 0 ? edges[i] / edges.back() : static_cast<double>(i) / layer.cells;
  return edges;
}

/// Adds the library's stack of cells on one side, and gives each its map and its labels.
template <int dim>
void grow_side(CoarseMesh<dim> &mesh, int side, const std::vector<double> &edges)
{
  const int stride = 1 << mesh.refinements;
  const int n_rows = static_cast<int>(edges.size() - 1) / stride;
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
      axis = {axis.shape_axis, side, edges[stride * stacked.row], edges[stride * (stacked.row + 1)],
              axis.at(base.face % 2)};
      if (base.face % 2 == 0)
        std::swap(axis.from, axis.to);
      mesh.geometry.aim(cell.map);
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

std::vector<double> growing_cells(double length, int n_cells, double size_before)
{
  std::vector<double> sizes(n_cells, length / std::max(n_cells, 1));
  if (n_cells * size_before >= length * (1 - 1e-9))
    return sizes;
  std::array<double, 2> ratios{1, length / size_before};
  for (int halving = 0; halving < 100; ++halving)
  {
    const double ratio = (ratios[0] + ratios[1]) / 2;
    for (int i = 0; i < n_cells; ++i)
      sizes[i] = ratio * (i == 0 ? size_before : sizes[i - 1]);
    ratios[std::accumulate(sizes.begin(), sizes.end(), 0.) < length ? 0 : 1] = ratio;
  }
  return sizes;
}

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
  {
    const long in_margin =
        layer.buffer > 0 ? std::lround(layer.cells * layer.margin / (layer.margin + layer.width))
                         : 0;
    for (const long cells : {long{layer.cells}, long{layer.buffer_cells}, in_margin})
      while (layer.is_grown() && cells % (1LL << mesh.refinements) != 0)
        mesh.refine();
  }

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
                 const double depth = layer.undamped_width() + layer.width;
                 if (layer.side.rays)
                   mesh.geometry.add_sweep(side, layer.side.rays, depth);
                 else
                   mesh.geometry.add_extrusion(side, *layer.side.surface, depth);
                 grow_side(mesh, side, row_edges(layer));
               });
    }
}

ANECHOIC_IN_EACH_DIMENSION(multiple_for_large_mesh);
ANECHOIC_IN_EACH_DIMENSION(warn_of_serial_refinement);
ANECHOIC_IN_EACH_DIMENSION(build_layers);
} // namespace anechoic
