#include "solvers/collocation/layers/unsplit_term.h"

#include "solvers/collocation/cells/line_derivative.h"

namespace anechoic::collocation
{
namespace
{
/// The filters outside a face, beyond what its links give, as multiples of those inside.
struct FaceRule
{
  Pack velocity_image{};
  Pack pressure_image{};
  Pack velocity_penalty{}; ///< As in ConvexPml::stretched_penalty().
};

/// Whether the normal of a face is a principal direction of the stretch. On other faces, a penalty
/// on the velocity lets the layer grow.
bool is_principal(const LayerPlan<3> &plan, const LocalCell<3> &cell, int face)
{
  return cell.cartesian ||
         std::all_of(cell.layers.begin(), cell.layers.end(),
                     [&](int side)
                     {
                       const Layer<3> &layer = plan.layers[side];
                       return layer.is_grown() &&
                              (!layer.side.rays ||
                               (cell.layers.size() == 1 && cell.map.axes[face / 2].side == side));
                     });
}

/// A face that keeps its plain flux has the same filters on both sides.
std::array<double, 3> rule_for(const TermSetup<3> &setup, const LocalCell<3> &cell, int face,
                               int system)
{
  const Neighbour &neighbour = cell.neighbours[face];
  const double penalty = is_principal(setup.layout.mesh.plan, cell, face) ? 1 : 0;
  if (neighbour.cell >= 0)
  {
    const LocalCell<3> &other = setup.layout.mesh.cells[neighbour.cell];
    if (setup.layout.type_of(other).pml_axes != 0 && (system == 0 || other.is_upstream))
      return {0, 0, setup.settings.medium.is_at_rest() ? penalty : 0.};
  }
  if (neighbour.boundary == no_boundary)
    return {1, 1, 1};
  const BoundarySettings &boundary = setup.settings.boundaries[neighbour.boundary];
  // With this rule, the outside state sets the fluxes of both equations freely.
  if (boundary.condition == Condition::impedance)
    return {1, 1, 0};
  if (boundary.is_open())
  {
    const double image = 1 - *boundary.penalty;
    return boundary.condition == Condition::characteristic ? std::array{image, image, 1.}
                                                           : std::array{0., 0., 1.};
  }
  return boundary.condition == Condition::prescribed && boundary.incoming.velocity.empty()
             ? std::array{1., -1., 1.}
             : std::array{-1., 1., penalty};
}

template <int n>
class StretchedFaces final : public LayerTerm<3>
{
public:
  StretchedFaces(const TermSetup<3> &setup, AdmittanceTable face_admittances, int system)
      : c(setup.equations.sound_speed()), first_field(4 * system), storage(setup.layout, system),
        faces(face_table(setup.layout, setup.group)), admittances(std::move(face_admittances)),
        rules(std::size_t{6} * setup.group.n_batches)
  {
    const std::vector<StretchGradient<3, Pack>> in_cells = stretch_table(setup);
    for (int batch = 0; batch < setup.group.n_batches; ++batch)
      for (int i = 0; i < 6 * n * n; ++i)
        gradients.push_back(
            in_cells[std::size_t{n_nodes} * batch + face_node(i / (n * n), i % (n * n), n)]);
    for_each_lane(setup.group,
                  [&](int batch, int lane, int cell)
                  {
                    for (int face = 0; face < 6; ++face)
                    {
                      const auto values =
                          rule_for(setup, setup.layout.mesh.cells[cell], face, system);
                      FaceRule &rule = rules[6 * batch + face];
                      rule.velocity_image[lane] = values[0];
                      rule.pressure_image[lane] = values[1];
                      rule.velocity_penalty[lane] = values[2];
                    }
                  });
  }

  void add(const BatchWork<3> &work) const override
  {
    for (int face = 0; face < 6; ++face)
      add_face(work, face);
  }

  std::size_t bytes() const override
  {
    return faces.size() * (sizeof(faces[0]) + sizeof(gradients[0])) +
           admittances.size() * sizeof(admittances[0]);
  }

private:
  static constexpr int n_nodes = n * n * n;

  __attribute__((flatten)) void add_face(const BatchWork<3> work, int face) const
  {
    const std::size_t index = std::size_t{6} * work.batch + face;
    const auto link = [&](int state)
    { return (*work.links)[state][index].from_field(first_field); };
    const OutsideValues<3, n> outside(link(0), work.vector);
    const std::array<OutsideValues<3, n>, 2> filters{
        {{link(1), work.vector}, {link(2), work.vector}}};
    const FaceRule rule = rules[index];
    const int start = face_node(face, 0, n);
    const int stride_i = line_start(1, face / 2, n);
    const int stride_j = line_start(n, face / 2, n);
    for (int j = 0; j < n; ++j)
#pragma GCC unroll 1
      for (int i = 0; i < n; ++i)
      {
        const int node = start + i * stride_i + j * stride_j;
        const std::size_t entry = (index * n + j) * n + i;
        auto jumps = storage.load_memory(work.fields + node).filters;
        for (int k = 0; k < 2; ++k)
          for (int field = 0; field < 4; ++field)
            jumps[k][field] =
                filters[k].value(field, i, j) +
                ((field < 3 ? rule.velocity_image : rule.pressure_image) - 1) * jumps[k][field];
        const FaceNode<3> &at = faces[entry];
        const FluxChange<Pack> change = ConvexPml<3>::stretched_penalty(
            outside(i, j) - load<4>(work.fields + storage.fields + node, n_nodes), jumps,
            gradients[entry], at.normal,
            admittances.empty() ? Admittances<Pack>{Pack{} + 1, Pack{} + 1} : admittances[entry],
            rule.velocity_penalty);
        add_flux_change(change, at.normal, c * at.lift, work.residual + storage.fields + node,
                        n_nodes);
      }
  }

  double c;
  int first_field;
  UnsplitStorage<3> storage;
  std::vector<FaceNode<3>> faces;
  std::vector<StretchGradient<3, Pack>> gradients;
  AdmittanceTable admittances;
  std::vector<FaceRule> rules;
};
} // namespace

std::unique_ptr<LayerTerm<3>> make_stretched_faces(const TermSetup<3> &setup,
                                                   AdmittanceTable admittances, int system)
{
  return with_line_size(
      setup.layout.n_line_nodes,
      [&](auto n) -> std::unique_ptr<LayerTerm<3>>
      { return std::make_unique<StretchedFaces<n>>(setup, std::move(admittances), system); });
}
} // namespace anechoic::collocation
