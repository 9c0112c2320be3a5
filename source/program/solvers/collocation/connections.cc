#include "solvers/collocation/connections.h"

#include "solvers/collocation/cells/face_matching.h"

#include <algorithm>

namespace anechoic::collocation
{
namespace
{
/// State 0 is the flow; state 1 + a is the linked auxiliary state of axis a.
constexpr int flow_state = 0;

template <int dim>
class Connector
{
public:
  Connector(const Layout<dim> &cell_layout, const Case &case_settings, const KernelTraits &traits)
      : layout(cell_layout), mesh(cell_layout.mesh), settings(case_settings), kernel(traits),
        zeros(static_cast<std::int64_t>(layout.n_packs) * n_lanes), tail_end(zeros + n_lanes)
  {
  }

  Connections<dim> connect()
  {
    plan_exchange();
    for (const Group &group : layout.groups)
    {
      GroupLinks<dim> &links = result.links.emplace_back();
      result.reads_tail.emplace_back(group.n_batches, false);
      for (int state = 0; state <= dim; ++state)
        if (has_state(group.cells[0], state))
          links[state] = link_group(group, state, result.reads_tail.back());
    }
    result.n_packs = (tail_end + n_lanes - 1) / n_lanes;
    return std::move(result);
  }

private:
  bool has_state(int cell, int state) const
  {
    return state == flow_state || layout.type_of(mesh.cells[cell]).links(state - 1);
  }

  /// An auxiliary state passes only within its layer; what enters the layer is zero.
  bool passes(int cell, int face, int state) const
  {
    const int other = mesh.cells[cell].neighbours[face].cell;
    const bool is_unused = face / 2 == state - 1 && mesh.plan.pml_form == PmlForm::transported &&
                           layout.type_of(mesh.cells[cell]).damps(face / 2);
    return other >= 0 && !is_unused && has_state(cell, state) && has_state(other, state);
  }

  Trace own_trace(int cell, int face, int state) const
  {
    const int n = layout.n_line_nodes;
    const CellType &type = layout.groups[layout.addresses[cell].group].type;
    const int field = state == flow_state
                          ? 0
                          : first_auxiliary_field(layout.n_flow_fields, type.linked_axes, state - 1,
                                                  layout.n_flow_fields);
    return {static_cast<std::int64_t>(layout.index(cell, field, face_node(face, 0, n))),
            static_cast<std::int16_t>(dim > 1 ? line_start(1, face / 2, n) * n_lanes : 0),
            static_cast<std::int16_t>(dim > 2 ? line_start(n, face / 2, n) * n_lanes : 0),
            static_cast<std::int16_t>(layout.n_nodes * n_lanes)};
  }

  Trace new_tail_trace()
  {
    const Trace trace{tail_end, 1, static_cast<std::int16_t>(layout.n_line_nodes),
                      static_cast<std::int16_t>(layout.n_face_nodes)};
    tail_end += layout.n_flow_fields * layout.n_face_nodes;
    return trace;
  }

  /// Both ranks order what passes between them by the sender's cell, face and state.
  void plan_exchange()
  {
    using Key = std::tuple<int, std::uint64_t, int, int>;
    std::map<Key, Trace> sent;
    for (int cell = 0; cell < mesh.n_owned; ++cell)
      for (int face = 0; face < 2 * dim; ++face)
      {
        const Neighbour &neighbour = mesh.cells[cell].neighbours[face];
        for (int state = 0; state <= dim && neighbour.cell >= mesh.n_owned; ++state)
          if (passes(cell, face, state))
          {
            const LocalCell<dim> &ghost = mesh.cells[neighbour.cell];
            sent[{ghost.rank, mesh.cells[cell].id, face, state}] = own_trace(cell, face, state);
            received[{ghost.rank, ghost.id, neighbour.face, state}] = {};
          }
      }
    for (const auto &[key, trace] : sent)
      result.peers[std::get<0>(key)].sent.push_back(trace);
    for (auto &[key, trace] : received)
    {
      Peer &peer = result.peers[std::get<0>(key)];
      if (peer.n_received == 0)
        peer.first_received = tail_end;
      trace = new_tail_trace();
      peer.n_received = static_cast<int>(tail_end - peer.first_received);
    }
  }

  /// The neighbour's values, in the order of this cell's face nodes.
  Trace neighbour_trace(int cell, int face, int state) const
  {
    const Neighbour &neighbour = mesh.cells[cell].neighbours[face];
    const LocalCell<dim> &other = mesh.cells[neighbour.cell];
    const Trace theirs = neighbour.cell < mesh.n_owned
                             ? own_trace(neighbour.cell, neighbour.face, state)
                             : received.at({other.rank, other.id, neighbour.face, state});
    const std::array<int, 3> corners = matching_corners(mesh, cell, face);
    const auto position = [&](int corner) {
      return theirs.at(0, corners[corner] % 2 * layout.degree, corners[corner] / 2 * layout.degree);
    };
    const auto stride_to = [&](int corner)
    {
      return static_cast<std::int16_t>(
          corner < dim ? (position(corner) - position(0)) / layout.degree : 0);
    };
    return {position(0), stride_to(1), stride_to(2), theirs.stride_field};
  }

  Trace computed(int cell, int face, const Trace &source)
  {
    result.computed_faces.push_back({cell, face, source, new_tail_trace()});
    return result.computed_faces.back().target;
  }

  /// Empty if the outside state is zero.
  std::optional<Trace> outside_trace(int cell, int face, int state)
  {
    const LocalCell<dim> &own = mesh.cells[cell];
    const Neighbour &neighbour = own.neighbours[face];
    if (passes(cell, face, state))
    {
      const LocalCell<dim> &other = mesh.cells[neighbour.cell];
      const bool changes =
          (own.in_layer() != other.in_layer() &&
           (own.entry != no_boundary || other.entry != no_boundary)) ||
          (kernel.converts_at_entrance && own.takes_sources != other.takes_sources);
      const Trace trace = neighbour_trace(cell, face, state);
      return changes ? computed(cell, face, trace) : trace;
    }
    if (state != flow_state)
      return std::nullopt;
    if (neighbour.boundary == no_boundary)
    {
      const Trace given = new_tail_trace();
      const Trace outside = own.entry == no_boundary ? given : computed(cell, face, given);
      result.open_faces.push_back({cell, face, own_trace(cell, face, state), outside, given});
      return outside;
    }
    const BoundarySettings &boundary = settings.boundaries[neighbour.boundary];
    if (boundary.condition == Condition::characteristic && boundary.penalty == 1 &&
        kernel.is_linear && (own.in_layer() || !boundary.has_incoming_wave()))
      return std::nullopt;
    return computed(cell, face, own_trace(cell, face, state));
  }

  bool leaves_region(int cell, int face) const
  {
    const Neighbour &neighbour = mesh.cells[cell].neighbours[face];
    return !mesh.cells[cell].in_layer() &&
           (neighbour.cell >= 0 ? mesh.cells[neighbour.cell].in_layer()
                                : settings.boundaries[neighbour.boundary].stands_for_open_space());
  }

  std::vector<FaceLink> link_group(const Group &group, int state, std::vector<bool> &reads_tail)
  {
    std::vector<FaceLink> links(std::size_t{2} * dim * group.n_batches);
    for_each_lane(
        group,
        [&](int batch, int lane, int cell)
        {
          for (int face = 0; face < 2 * dim; ++face)
          {
            const std::optional<Trace> trace =
                group.is_padding(batch, lane) ? std::nullopt : outside_trace(cell, face, state);
            links[2 * dim * batch + face].lanes[lane] = trace.value_or(Trace{zeros + lane});
            if (trace && trace->start >= zeros)
              reads_tail[batch] = true;
            if (state == flow_state && !group.is_padding(batch, lane) && leaves_region(cell, face))
              result.open_faces.push_back(
                  {cell, face, own_trace(cell, face, state), trace.value_or(Trace{zeros}), {}});
          }
        });
    for (FaceLink &link : links)
      link.group_lanes();
    return links;
  }

  const Layout<dim> &layout;
  const LocalMesh<dim> &mesh;
  const Case &settings;
  KernelTraits kernel;
  std::int64_t zeros;
  std::int64_t tail_end;
  std::map<std::tuple<int, std::uint64_t, int, int>, Trace> received;
  Connections<dim> result;
};
} // namespace

template <int dim>
Connections<dim> connect(const Layout<dim> &layout, const Case &settings,
                         const KernelTraits &kernel)
{
  return Connector<dim>(layout, settings, kernel).connect();
}

ANECHOIC_IN_EACH_DIMENSION(connect);
} // namespace anechoic::collocation
