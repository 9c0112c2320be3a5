#include "physics/acoustics/collocation/vortex_kernel.h"

#include "solvers/collocation/sound/acoustic_operator.h"

namespace anechoic::collocation
{
namespace
{
template <int dim>
class TwoSystems final : public CellOperator
{
public:
  TwoSystems(std::unique_ptr<CellOperator> of_one, int n_nodes)
      : one(std::move(of_one)), offset((dim + 1) * n_nodes)
  {
  }

  void add(int batch, int axis, const Pack *q, const FaceLink *links, const Pack *vector,
           Pack *result) const override
  {
    one->add(batch, axis, q, links, vector, result);
    std::array<FaceLink, 2 * dim> to_second;
    for (const int face : {2 * axis, 2 * axis + 1})
      to_second[face] = links[face].from_field(dim + 1);
    one->add(batch, axis, q + offset, to_second.data(), vector, result + offset);
  }

  std::size_t bytes() const override { return one->bytes(); }

private:
  std::unique_ptr<CellOperator> one;
  int offset;
};

/// Imposes the first system's pressure on the second, where the layers upstream end. The operator
/// has seen zero outside those faces, and this term replaces its flux. That is stable where the
/// flow leaves these layers. Where it enters them, beside the edge of the upstream part of a round
/// side, the state outside is estimated as a plane wave along the layer's rays.
template <int dim>
class ImposedPressure final : public LayerTerm<dim>
{
public:
  explicit ImposedPressure(const TermSetup<dim> &setup)
      : c(setup.equations.sound_speed()), mach((1 / c) * setup.equations.mean_flow()),
        medium(unit_medium<Pack>(setup.equations)), storage(setup.layout, 1),
        nodes(setup.group.n_batches)
  {
    const Layout<dim> &layout = setup.layout;
    const std::vector<FaceNode<dim>> faces = face_table(layout, setup.group);
    const std::vector<StretchGradient<dim, Pack>> gradients = stretch_table(setup);
    std::vector<Pack> masks(std::size_t{2} * dim * setup.group.n_batches);
    for_each_lane(setup.group,
                  [&](int batch, int lane, int cell)
                  {
                    for (int face = 0; face < 2 * dim; ++face)
                      if (const Neighbour &next = layout.mesh.cells[cell].neighbours[face];
                          next.boundary == no_boundary &&
                          (next.cell < 0 || !layout.mesh.cells[next.cell].is_upstream))
                        masks[2 * dim * batch + face][lane] = 1;
                  });
    for (std::size_t face = 0; face < masks.size(); ++face)
      for (int i = 0; i < layout.n_face_nodes && any_positive(masks[face]); ++i)
      {
        const std::size_t batch = face / (2 * dim);
        const int node = face_node(static_cast<int>(face % (2 * dim)), i, layout.n_line_nodes);
        const FaceNode<dim> &at = faces[face * layout.n_face_nodes + i];
        Node &added = nodes[batch].emplace_back(Node{{at.normal, masks[face] * at.lift},
                                                     gradients[batch * layout.n_nodes + node],
                                                     {},
                                                     {},
                                                     node});
        for (int lane = 0; lane < n_lanes; ++lane)
          set_weights(added, lane, setup, setup.group.cell(static_cast<int>(batch), lane));
      }
  }

  void add(const BatchWork<dim> &work) const override
  {
    const int n = storage.n_nodes;
    for (const auto &[face, gradient, of_first, of_own, node] : nodes[work.batch])
    {
      const AcousticState<dim, Pack> q = load<dim + 1>(work.fields + storage.fields + node, n);
      const Pack pressure = medium.conserved(
          ConvexPml<dim>::unstretched(q, storage.load_memory(work.fields + node), gradient))[dim];
      const Pack change =
          of_first * work.fields[dim * n + node] -
          of_own * ((1 - dot(mach, face.normal)) * pressure + 0.5 * (dot(face.normal, q) - q[dim]));
      add_flux_change({-change, change}, face.normal, c * face.lift,
                      work.residual + storage.fields + node, n);
    }
  }

  std::size_t bytes() const override { return 0; }

private:
  struct Node
  {
    FaceNode<dim> face;
    StretchGradient<dim, Pack> gradient;
    Pack of_first; ///< The weight of the first system's pressure.
    Pack of_own;   ///< It is 1 where that pressure is imposed, and 0 elsewhere.
    int number;
  };

  void set_weights(Node &node, int lane, const TermSetup<dim> &setup, int index) const
  {
    // The upwind flux damps what a slower inflow would feed. Both limits are fitted to runs from
    // noise.
    constexpr double fastest_inflow = dim == 2 ? 0.25 : 0.02;
    SmallVector<dim> normal;
    for (int d = 0; d < dim; ++d)
      normal[d] = node.face.normal[d][lane];
    node.of_first[lane] = 1 - dot(mach, normal);
    node.of_own[lane] = dot(mach, normal) > -fastest_inflow ? 1 : 0;
    if (node.of_own[lane] != 0)
      return;
    const LocalCell<dim> &cell = setup.layout.mesh.cells[index];
    const SmallVector<dim> ray = normalized(
        setup.layout.mesh.ray_points(cell, cell.layers[0], setup.layout.degree)[node.number]
            .direction);
    node.of_first[lane] = (1 + dot(mach - normal, ray) - dot(mach, normal)) / 2;
  }

  double c;
  SmallVector<dim> mach;
  MovingMedium<dim, Pack> medium;
  UnsplitStorage<dim> storage;
  std::vector<std::vector<Node>> nodes; ///< of each batch
};
} // namespace

template <int dim>
GroupWork<dim> VortexKernel<dim>::make_work(const TermSetup<dim> &setup) const
{
  const CellType &type = setup.group.type;
  const int n_systems = type.is_upstream ? 2 : 1;
  GroupWork<dim> work{make_acoustic_operator(setup.layout, setup.group, setup.equations.at_rest()),
                      {}};
  if (type.is_upstream)
  {
    work.divergence =
        std::make_unique<TwoSystems<dim>>(std::move(work.divergence), setup.layout.n_nodes);
    work.terms.push_back(std::make_unique<ImposedPressure<dim>>(setup));
  }
  if (type.pml_axes == 0)
    work.terms.push_back(make_carried_velocity(setup));
  if constexpr (dim == 3)
    for (int system = 0; system < n_systems && type.pml_axes != 0; ++system)
      work.terms.push_back(make_stretched_faces(setup, {}, system));
  work.terms.push_back(make_uniform_flux_rates(setup, n_systems));
  if (type.pml_axes != 0)
    work.terms.push_back(
        make_unsplit_term(setup, MediumTable<dim>(unit_medium<Pack>(setup.equations)), n_systems));
  return work;
}

template struct VortexKernel<2>;
template struct VortexKernel<3>;
} // namespace anechoic::collocation
