#pragma once

#include "solvers/acoustic_face.h"
#include "solvers/collocation/connections.h"
#include "solvers/collocation/penalized_node.h"
#include "solvers/data_monitor.h"

namespace anechoic::collocation
{
/// Computes the states outside boundary faces, and passes incoming waves into the region. A layer
/// holds only the difference from its incoming wave, so the wave itself is not damped.
template <typename Kernel, int dim = Kernel::dim>
class OutsideStates
{
public:
  OutsideStates(const Kernel &equations, const Layout<dim> &layout,
                const std::vector<ComputedFace> &computed_faces, const Case &settings)
      : kernel(equations), n_line_nodes(layout.n_line_nodes),
        converts(traits_of(kernel, layout.mesh.plan).converts_at_entrance)
  {
    for (const BoundarySettings &boundary : settings.boundaries)
    {
      const auto &field = boundaries.emplace_back(boundary, settings).wave.tones();
      tables.push_back({field ? std::optional<ToneSums>(field->frequencies()) : std::nullopt});
    }
    for (const ComputedFace &computed : computed_faces)
      add_face(layout, computed, settings);
  }

  /// Fills the faces' traces in the tail of @p vector.
  void update(double *vector, double time)
  {
    rates.clear();
    for (std::size_t index = 0; index < tables.size(); ++index)
      if (auto &table = tables[index]; table.sums)
      {
        table.values = table.sums->at(time).data();
        table.ramp = boundaries[index].wave.tones()->ramp(time);
      }
    for (const Face &face : faces)
      for (int j = 0; j < (dim > 2 ? n_line_nodes : 1); ++j)
        for (int i = 0; i < (dim > 1 ? n_line_nodes : 1); ++i)
        {
          StateOf<Kernel> q;
          for (int field = 0; field < Kernel::n_fields; ++field)
            q[field] = vector[face.source.at(field, i, j)];
          const Node &node = nodes[face.first_node + j * n_line_nodes + i];
          const StateOf<Kernel> given = given_state(face, node, time);
          if (face.penalized.empty())
            q = outside(face, node, q, given);
          else
          {
            const PenalizedNode<Kernel> &condition = face.penalized[j * n_line_nodes + i];
            const StateOf<Kernel> rate = condition.rate(q, given);
            for (int field = 0; field < Kernel::n_fields; ++field)
              rates.emplace_back(face.source.at(field, i, j), rate[field]);
            q = condition.outside_state(q, given);
          }
          for (int field = 0; field < Kernel::n_fields; ++field)
            vector[face.target.at(field, i, j)] = q[field];
        }
  }

  /// What the penalized faces add to the rates of the last update(), by the index of each value.
  const std::vector<std::pair<std::size_t, double>> &further_rates() const { return rates; }

  const DataMonitor &monitor() const { return data; }

  /// The area of this rank's faces that take data.
  double driven_area() const { return area; }

private:
  struct Node
  {
    SmallVector<dim> position;
    SmallVector<dim> normal; ///< It points out of the region.
    double depth;
    CoefficientsOf<Kernel> coefficients;
    StateOf<Kernel> steady{};     ///< The profile that an open face expects.
    std::size_t first_signal = 0; ///< In its boundary's ToneTable.
  };

  /// The wave of a boundary at all its nodes, if that is made of tones.
  struct ToneTable
  {
    std::optional<ToneSums> sums;
    const double *values = nullptr;
    double ramp = 0;
  };

  struct Face
  {
    Trace source;
    Trace target;
    std::size_t first_node;
    int boundary;
    bool takes_data;
    /// Between a layer and the region: how often the wave is added to the neighbour's state.
    std::optional<double> wave_factor;
    std::vector<PenalizedNode<Kernel>> penalized{}; ///< Empty for any other condition.
    /// Whether the cell and its neighbour have the other unknowns of a layer.
    bool is_converted = false;
    bool neighbour_is_converted = false;
  };

  StateOf<Kernel> given_state(const Face &face, const Node &node, double time)
  {
    if (!face.takes_data)
      return node.steady;
    const IncomingWave<dim> &incoming = boundaries[face.boundary].wave;
    double impedance = 1;
    if constexpr (Kernel::stores_fluxes)
      impedance = kernel.impedance(node.coefficients);
    AcousticState<dim> wave;
    if (const ToneTable &table = tables[face.boundary]; table.sums)
    {
      std::copy_n(table.values + node.first_signal, dim + 1, wave.entries.begin());
      wave = incoming.scaled(table.ramp * wave, kernel.level(node.coefficients), impedance);
    }
    else
      wave = incoming(node.position, node.normal, node.depth, time, kernel.level(node.coefficients),
                      impedance);
    data.observe(norm(wave), incoming.place(), node.position, time);
    return node.steady + kernel.from_wave(wave, node.coefficients);
  }

  StateOf<Kernel> outside(const Face &face, const Node &node, const StateOf<Kernel> &source,
                          const StateOf<Kernel> &given) const
  {
    if constexpr (Kernel::may_convert_at_entrance)
    {
      if (face.is_converted)
        return face.wave_factor
                   ? kernel.outside_layer(source - given, node.coefficients)
                   : kernel.layer_outside_state(boundaries[face.boundary], source, node.normal);
      if (face.neighbour_is_converted)
        return kernel.into_region(source, node.coefficients) + given;
    }
    return face.wave_factor ? source + *face.wave_factor * given
                            : kernel.outside_state(boundaries[face.boundary], source, given,
                                                   node.normal, node.coefficients);
  }

  /// Returns the number of the node's first signal.
  std::size_t tabulate(int boundary, const SmallVector<dim> &x, const Node &node)
  {
    std::size_t last = 0;
    for (const auto &amplitudes :
         boundaries[boundary].wave.tones()->amplitudes_at(x, node.normal, node.depth))
      last = tables[boundary].sums->add_signal(amplitudes);
    return last - dim;
  }

  void add_face(const Layout<dim> &layout, const ComputedFace &computed, const Case &settings)
  {
    const LocalMesh<dim> &mesh = layout.mesh;
    const LocalCell<dim> &cell = mesh.cells[computed.cell];
    const Neighbour &neighbour = cell.neighbours[computed.face];
    Face face{computed.source, computed.target, nodes.size(), neighbour.boundary, true,
              std::nullopt};
    face.is_converted = converts && !cell.takes_sources;
    const Layer<dim> *entry_layer = nullptr;
    const SteadyProfile<dim> *profile = nullptr;
    if (neighbour.boundary != no_boundary)
    {
      const BoundarySettings &boundary = settings.boundaries[face.boundary];
      // A wall that moves in a flow goes on moving beside a layer.
      face.takes_data =
          boundary.has_incoming_wave() &&
          (!cell.in_layer() || (!boundary.is_open() && settings.equation->rules.carries_vortices));
      if (boundary.is_open())
        profile = mesh.profile_at(cell, computed.face);
    }
    else
    {
      const LocalCell<dim> &layer_cell = cell.in_layer() ? cell : mesh.cells[neighbour.cell];
      face.boundary = layer_cell.entry;
      face.wave_factor = cell.in_layer() ? -1 : 1;
      face.takes_data =
          face.boundary != no_boundary &&
          (neighbour.cell < 0 || cell.in_layer() != mesh.cells[neighbour.cell].in_layer());
      face.neighbour_is_converted =
          converts && neighbour.cell >= 0 && !mesh.cells[neighbour.cell].takes_sources;
      for (const int side : layer_cell.layers)
        if (mesh.plan.layers[side].side.boundaries.count(face.boundary) != 0)
          entry_layer = &mesh.plan.layers[side];
    }

    const CellMetrics<dim> metrics = layout.metrics(computed.cell);
    const Points<dim> points =
        mesh.data_points(cell, mesh.geometry.face_nodes(cell.map, computed.face, layout.degree));
    for (int i = 0; i < layout.n_face_nodes; ++i)
    {
      const int cell_node = face_node(computed.face, i, n_line_nodes);
      Node node{points[i], metrics.outward_normal(computed.face, cell_node), 0,
                layout.template coefficients<Kernel>(computed.cell, cell_node)};
      if (entry_layer != nullptr && entry_layer->side.rays)
        node.normal = *face.wave_factor * node.normal;
      else if (entry_layer != nullptr)
      {
        node.normal = entry_layer->entrance().normal(node.position);
        node.depth = entry_layer->depth(node.position) + entry_layer->undamped_width();
      }
      if (profile != nullptr)
        node.steady = kernel.from_wave(profile->at(node.position), node.coefficients);
      // The formula of an inflow need not hold beyond the user's mesh.
      if (face.takes_data && !face.wave_factor && cell.in_layer())
        node.position = mesh.plan.in_front_of(node.position);
      // A node on a thin wall belongs to the side of its cell.
      if (face.takes_data && tables[face.boundary].sums)
        node.first_signal =
            tabulate(face.boundary,
                     node.position + 1e-7 * (mesh.geometry.centre(cell.map) - node.position), node);
      nodes.push_back(node);
      const double face_area = norm(metrics.area_normals(cell_node)[computed.face / 2]);
      if constexpr (!Kernel::stores_fluxes)
        if (!face.wave_factor && boundaries[face.boundary].condition == Condition::penalized)
          face.penalized.emplace_back(
              kernel, node.coefficients, node.normal, boundaries[face.boundary].penalty,
              settings.wave_speed() * std::sqrt(kernel.level(node.coefficients)) * face_area /
                  (metrics.jacobian(cell_node) * lobatto_basis(layout.degree).weights[0]));
      if (face.takes_data)
      {
        boundaries[face.boundary].wave.check_at(node.position);
        area += (mesh.is_axisymmetric ? 2 * M_PI * std::abs(node.position[dim - 1]) : 1) *
                face_area / layout.n_face_nodes;
      }
    }
    faces.push_back(face);
  }

  Kernel kernel;
  int n_line_nodes;
  bool converts; ///< whether the layers have other unknowns than the region
  std::vector<AcousticFace<dim>> boundaries;
  std::vector<ToneTable> tables; ///< One for each boundary.
  std::vector<Face> faces;
  std::vector<Node> nodes;
  std::vector<std::pair<std::size_t, double>> rates;
  DataMonitor data;
  double area = 0;
};
} // namespace anechoic::collocation
