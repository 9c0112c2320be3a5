#include "physics/acoustics/collocation/vortex_kernel.h"

#include "solvers/collocation/layers/unsplit_term.h"

namespace anechoic::collocation
{
namespace
{
/// Replaces the upwind flux of the second system on the faces where the layers upstream end.
///
/// Where the flow leaves those layers, the first system's pressure is imposed. That is ill-posed
/// where the flow enters them, as it does on a part of any round entrance. Such an entrance
/// therefore takes the velocity from the region too.
template <int dim>
class UpstreamFaces final : public LayerTerm<dim>
{
public:
  explicit UpstreamFaces(const TermSetup<dim> &setup)
      : c(setup.equations.sound_speed()), mach((1 / c) * setup.equations.mean_flow()),
        medium(unit_medium<Pack>(setup.equations)), storage(setup.layout, 1),
        n_line_nodes(setup.layout.n_line_nodes), nodes(setup.group.n_batches)
  {
    const Layout<dim> &layout = setup.layout;
    const std::vector<FaceNode<dim>> faces = face_table(layout, setup.group);
    const std::vector<StretchGradient<dim, Pack>> gradients = stretch_table(setup);
    std::vector<Pack> ends(std::size_t{2} * dim * setup.group.n_batches);
    std::vector<Pack> two_way_entrances(ends.size());
    for_each_lane(setup.group,
                  [&](int batch, int lane, int index)
                  {
                    const LocalCell<dim> &cell = layout.mesh.cells[index];
                    for (int face = 0; face < 2 * dim; ++face)
                    {
                      const Neighbour &next = cell.neighbours[face];
                      if (next.boundary != no_boundary ||
                          (next.cell >= 0 && layout.mesh.cells[next.cell].is_upstream))
                        continue;
                      ends[2 * dim * batch + face][lane] = 1;
                      if ((next.cell < 0 || layout.mesh.cells[next.cell].takes_sources) &&
                          may_leave_through(setup.layer(cell.map.axes[face / 2].side).side))
                        two_way_entrances[2 * dim * batch + face][lane] = 1;
                    }
                  });
    for (std::size_t face = 0; face < ends.size(); ++face)
      for (int i = 0; i < layout.n_face_nodes && any_positive(ends[face]); ++i)
      {
        const std::size_t batch = face / (2 * dim);
        const int node = face_node(static_cast<int>(face % (2 * dim)), i, n_line_nodes);
        const FaceNode<dim> &at = faces[face * layout.n_face_nodes + i];
        Node &added = nodes[batch].emplace_back(Node{{at.normal, ends[face] * at.lift},
                                                     gradients[batch * layout.n_nodes + node],
                                                     two_way_entrances[face],
                                                     face,
                                                     i,
                                                     node});
        for (int lane = 0; lane < n_lanes && dim == 3; ++lane)
          if (ends[face][lane] > 0)
            fade(added, lane, layout,
                 layout.mesh.cells[setup.group.cell(static_cast<int>(batch), lane)]);
      }
  }

  void add(const BatchWork<dim> &work) const override
  {
    const int n = storage.n_nodes;
    for (const Node &node : nodes[work.batch])
    {
      const SmallVector<dim, Pack> &normal = node.face.normal;
      const Pack *const fields = work.fields + node.in_cell;
      const AcousticState<dim, Pack> q = load<dim + 1>(fields + storage.fields, n);
      const AcousticState<dim, Pack> outside = outside_of(node, work);
      const Pack pressure = fields[dim * n];
      const Pack own_pressure = medium.conserved(
          ConvexPml<dim>::unstretched(q, storage.load_memory(fields), node.gradient))[dim];
      const Pack normal_jump = dot(normal, outside - q);

      const Pack imposed = (1 - node.faded) * (1 - dot(mach, normal)) * (pressure - own_pressure) +
                           node.faded * (node.doppler * pressure - q[dim]);
      // This is halfway between imposing B, which lets noise stay, and the upwind flux, which the
      // velocity's feedback makes unstable in a fast flow.
      const Pack from_region = 0.75 * (pressure + dot(mach, outside) - q[dim]) -
                               0.25 * (normal_jump + dot(mach, normal) * pressure);
      const Pack change = (node.is_two_way_entrance > 0 ? from_region : imposed) -
                          0.5 * (outside[dim] - q[dim] - normal_jump);
      add_flux_change({-change, change}, normal, c * node.face.lift,
                      work.residual + storage.fields + node.in_cell, n);
    }
  }

  std::size_t bytes() const override { return 0; }

private:
  struct Node
  {
    FaceNode<dim> face;
    StretchGradient<dim, Pack> gradient;
    Pack is_two_way_entrance;
    std::size_t link;
    int in_face;
    int in_cell;
    Pack faded{};   ///< The share of B that is estimated from the pressure alone.
    Pack doppler{}; ///< B over the pressure, in a wave that runs along the layer's rays.
  };

  /// An imposed pressure takes energy only as the flow leaves. In 3D it grows deep in the layer if
  /// the flow grazes the face, so B is estimated there. The constants are fitted to noise round a
  /// cube and a wedge.
  void fade(Node &node, int lane, const Layout<dim> &layout, const LocalCell<dim> &cell) const
  {
    constexpr double least_safe_sine = 0.4;
    constexpr double attenuation_at_half = 0.05;
    double sine = 0;
    for (int d = 0; d < dim; ++d)
      sine += node.face.normal[d][lane] * mach[d] / norm(mach);
    double attenuation = 0;
    SmallVector<dim> ray;
    for (const int side : cell.layers)
    {
      const RayPoint<dim> at = layout.mesh.ray_points(cell, side, layout.degree)[node.in_cell];
      const double own =
          layout.mesh.plan.layers[side].damping().integral(std::max(at.depth, 0.)) / c;
      attenuation += own;
      ray += own * at.direction;
    }
    const double risk =
        std::max(1 - sine / least_safe_sine, 0.) * attenuation / attenuation_at_half;
    node.faded[lane] = 1 - 1 / (1 + risk * risk);
    node.doppler[lane] = 1 + (attenuation > 0 ? dot(mach, normalized(ray)) : 0);
  }

  bool may_leave_through(const Side<dim> &side) const
  {
    return !side.is_flat() || dot(mach, side.normal()) > 0;
  }

  /// The second system as the upwind flux has seen it: the velocity in the region, or zero.
  AcousticState<dim, Pack> outside_of(const Node &node, const BatchWork<dim> &work) const
  {
    const auto *const values = reinterpret_cast<const double *>(work.vector);
    const FaceLink &link = (*work.links)[0][node.link];
    AcousticState<dim, Pack> state;
    for (int lane = 0; lane < n_lanes; ++lane)
      for (int field = 0; field <= dim; ++field)
        state[field][lane] = values[link.lanes[lane].at(
            dim + 1 + field, node.in_face % n_line_nodes, node.in_face / n_line_nodes)];
    return state;
  }

  double c;
  SmallVector<dim> mach;
  MovingMedium<dim, Pack> medium;
  UnsplitStorage<dim> storage;
  int n_line_nodes;
  std::vector<std::vector<Node>> nodes; ///< of each batch
};
} // namespace

template <int dim>
std::unique_ptr<LayerTerm<dim>> make_upstream_faces(const TermSetup<dim> &setup)
{
  return std::make_unique<UpstreamFaces<dim>>(setup);
}

template std::unique_ptr<LayerTerm<2>> make_upstream_faces(const TermSetup<2> &);
template std::unique_ptr<LayerTerm<3>> make_upstream_faces(const TermSetup<3> &);
} // namespace anechoic::collocation
