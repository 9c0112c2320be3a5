#include "solvers/collocation/outside_states.h"

#include "solvers/collocation/water_conditions.h"

namespace anechoic::collocation
{
template <int dim>
OutsideStates<dim>::OutsideStates(const Layout<dim> &layout,
                                  const std::vector<ComputedFace> &computed_faces,
                                  const Case &settings)
    : n_line_nodes(layout.n_line_nodes)
{
  if (settings.is_shallow_water())
    water.emplace(settings);
  for (const BoundarySettings &boundary : settings.boundaries)
    boundaries.emplace_back(boundary, settings);
  for (const ComputedFace &computed : computed_faces)
    add_face(layout, computed, settings);
}

template <int dim>
void OutsideStates<dim>::add_face(const Layout<dim> &layout, const ComputedFace &computed,
                                  const Case &settings)
{
  const LocalMesh<dim> &mesh = layout.mesh;
  const LocalCell<dim> &cell = mesh.cells[computed.cell];
  const Neighbour &neighbour = cell.neighbours[computed.face];
  Face face{computed.source, computed.target, nodes.size(), neighbour.boundary, true, std::nullopt};
  const Layer<dim> *entry_layer = nullptr;
  if (neighbour.cell < 0)
    face.takes_data = !cell.in_layer() && settings.boundaries[face.boundary].has_incoming_wave();
  else
  {
    const LocalCell<dim> &layer_cell = cell.in_layer() ? cell : mesh.cells[neighbour.cell];
    face.boundary = layer_cell.entry;
    face.wave_factor = cell.in_layer() ? -1 : 1;
    for (const int side : layer_cell.layers)
      if (mesh.plan.layers[side].side.boundaries.count(face.boundary) != 0)
        entry_layer = &mesh.plan.layers[side];
  }

  const CellMetrics<dim> metrics = layout.metrics(computed.cell);
  const Points<dim> points = mesh.geometry.face_nodes(cell.map, computed.face, layout.degree);
  for (int i = 0; i < layout.n_face_nodes; ++i)
  {
    const int cell_node = face_node(computed.face, i, n_line_nodes);
    Node node{points[i], metrics.outward_normal(computed.face, cell_node), 0,
              water ? layout.still_depth(computed.cell, cell_node) : 1};
    if (entry_layer != nullptr)
    {
      node.normal = entry_layer->entrance().normal(node.position);
      node.depth = entry_layer->depth(node.position) + entry_layer->margin;
    }
    nodes.push_back(node);
    if (face.takes_data)
    {
      boundaries[face.boundary].wave.check_at(node.position);
      area += norm(metrics.area_normals(cell_node)[computed.face / 2]) / layout.n_face_nodes;
    }
  }
  faces.push_back(face);
}

template <int dim>
template <typename Rule>
void OutsideStates<dim>::fill(const Face &face, double *vector, double time, const Rule &rule)
{
  const IncomingWave<dim> &wave = boundaries[face.boundary].wave;
  const Node *node = &nodes[face.first_node];
  for (int j = 0; j < (dim > 2 ? n_line_nodes : 1); ++j)
    for (int i = 0; i < (dim > 1 ? n_line_nodes : 1); ++i, ++node)
    {
      AcousticState<dim> source;
      for (int field = 0; field <= dim; ++field)
        source[field] = vector[face.source.at(field, i, j)];
      AcousticState<dim> incoming;
      if (face.takes_data)
      {
        incoming = wave(node->position, node->normal, node->depth, time, node->still_depth);
        data.observe(norm(incoming), wave.place(), node->position, time);
      }
      const AcousticState<dim> outside = rule(source, *node, incoming);
      for (int field = 0; field <= dim; ++field)
        vector[face.target.at(field, i, j)] = outside[field];
    }
}

template <int dim>
AcousticState<dim>
OutsideStates<dim>::water_outside(const Face &face, const AcousticState<dim> &source,
                                  const Node &node, const AcousticState<dim> &wave) const
{
  const AcousticFace<dim> &boundary = boundaries[face.boundary];
  const AcousticState<dim> given = water->conserved(wave, node.still_depth);
  if (face.wave_factor)
    return source + *face.wave_factor * given;
  const WaterAtFace<dim> at(*water, node.normal, node.still_depth);
  if (boundary.condition == Condition::wall)
    return at.wall(source);
  if (boundary.condition == Condition::characteristic || boundary.wave.prescribes_all(node.normal))
    return at.open(source, given);
  return boundary.wave.gives_velocity() ? at.piston(source, given) : at.level(source, given);
}

template <int dim>
void OutsideStates<dim>::update(double *vector, double time)
{
  using Q = const AcousticState<dim> &;
  using At = const Node &;
  for (const Face &face : faces)
  {
    if (water)
      fill(face, vector, time,
           [&](Q source, At node, Q wave) { return water_outside(face, source, node, wave); });
    else if (face.wave_factor)
      fill(face, vector, time,
           [&](Q other, At, Q wave) { return other + *face.wave_factor * wave; });
    else
      fill(face, vector, time,
           [&](Q inside, At node, Q wave)
           { return boundaries[face.boundary].outside_state(inside, node.normal, wave); });
  }
}

template class OutsideStates<1>;
template class OutsideStates<2>;
template class OutsideStates<3>;
} // namespace anechoic::collocation
