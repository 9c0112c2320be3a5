#include "physics/acoustics/collocation/medium_kernel.h"

#include "solvers/collocation/axis/revolved_terms.h"
#include "solvers/collocation/cells/face_matching.h"
#include "solvers/collocation/layers/flux_rates.h"
#include "solvers/collocation/layers/simple_term.h"
#include "solvers/collocation/sound/acoustic_operator.h"

namespace anechoic::collocation
{
namespace
{
/// On a boundary, the state outside stands in the medium inside.
template <int dim>
AdmittanceTable admittances_of(const MediumKernel<dim> &kernel, const TermSetup<dim> &setup)
{
  using Kernel = MediumKernel<dim>;
  const Layout<dim> &layout = setup.layout;
  const LocalMesh<dim> &mesh = layout.mesh;
  const std::size_t per_batch = std::size_t{2} * dim * layout.n_face_nodes;
  AdmittanceTable table(per_batch * setup.group.n_batches);
  const auto fill_face = [&](int cell, int face, int lane, Admittances<Pack> *at)
  {
    const int other = mesh.cells[cell].neighbours[face].cell;
    const std::vector<int> theirs =
        other < 0 ? std::vector<int>() : matching_nodes(mesh, cell, face, layout.n_line_nodes);
    const auto of_ghost = other < mesh.n_owned ? std::vector<CoefficientsOf<Kernel>>()
                                               : layout.coefficients_in(kernel, other);
    for (int i = 0; i < layout.n_face_nodes; ++i)
    {
      const auto own =
          layout.template coefficients<Kernel>(cell, face_node(face, i, layout.n_line_nodes));
      at[i].inside[lane] = 1 / kernel.impedance(own);
      at[i].outside[lane] =
          1 / kernel.impedance(other < 0 ? own
                               : of_ghost.empty()
                                   ? layout.template coefficients<Kernel>(other, theirs[i])
                                   : of_ghost[theirs[i]]);
    }
  };
  for_each_lane(setup.group,
                [&](int batch, int lane, int cell)
                {
                  for (int face = 0; face < 2 * dim; ++face)
                    fill_face(cell, face, lane,
                              &table[per_batch * batch + face * layout.n_face_nodes]);
                });
  return table;
}

/// What is constant is left out at compile time, so that it is not read from memory.
template <int dim, bool material_varies, bool is_moving>
std::unique_ptr<LayerTerm<dim>> make_varying_flux_rates(const TermSetup<dim> &setup)
{
  const auto media_of =
      [table = setup.group.coefficients.data(), n = setup.layout.n_nodes](int batch)
  {
    return [first = table + std::size_t{dim + 2} * n * batch, n](int node)
    {
      const Pack one = Pack{} + 1;
      return MovingMedium<dim, Pack>(
          material_varies ? first[node] : one, material_varies ? first[n + node] : one,
          is_moving ? load<dim>(first + 2 * n + node, n) : SmallVector<dim, Pack>());
    };
  };
  return make_flux_rates(setup.layout, media_of);
}

template <int dim>
MediumTable<dim> media_of_layer(const TermSetup<dim> &setup)
{
  if (setup.settings.medium.is_at_rest())
    return {};
  if (!setup.layout.mesh.medium)
    return MediumTable<dim>(unit_medium<Pack>(setup.equations));
  const int n = setup.layout.n_nodes;
  std::vector<MovingMedium<dim, Pack>> media;
  media.reserve(static_cast<std::size_t>(n) * setup.group.n_batches);
  for (int i = 0; i < n * setup.group.n_batches; ++i)
    media.push_back(MediumKernel<dim>::medium_of(
        load_coefficients<MediumKernel<dim>>(setup.group.coefficients.data(), i / n, i % n, n)));
  return {std::move(media), n};
}
} // namespace

template <int dim>
GroupWork<dim> MediumKernel<dim>::make_work(const TermSetup<dim> &setup) const
{
  const MediumSettings &medium = setup.settings.medium;
  const CellType &type = setup.group.type;
  const AdmittanceTable admittances =
      medium.material_varies() ? admittances_of(*this, setup) : AdmittanceTable();
  GroupWork<dim> work{make_acoustic_operator(setup.layout, setup.group, far.at_rest(), admittances),
                      {}};
  if constexpr (dim == 3)
    if (type.pml_axes != 0)
      work.terms.push_back(make_stretched_faces(setup, admittances));
  work.terms.push_back(!medium.varies()      ? make_uniform_flux_rates(setup)
                       : medium.is_at_rest() ? make_varying_flux_rates<dim, true, false>(setup)
                       : medium.material_varies()
                           ? make_varying_flux_rates<dim, true, true>(setup)
                           : make_varying_flux_rates<dim, false, true>(setup));
  if (type.pml_axes != 0)
    work.terms.push_back(make_unsplit_term(setup, media_of_layer(setup)));
  for (std::size_t index = 0; index < type.simple_layers.size(); ++index)
    work.terms.push_back(std::make_unique<SimpleTerm<MediumKernel, dim>>(*this, setup, index));
  revolve(work, setup);
  return work;
}

template <int dim>
auto MediumKernel<dim>::coefficients_in(const LocalMesh<dim> &mesh, const LocalCell<dim> &cell,
                                        int degree) const -> std::vector<Local<>>
{
  const std::vector<MediumPoint<dim>> points =
      mesh.medium
          ? mesh.medium->at_nodes(mesh.geometry, cell.map, degree)
          : std::vector(power(degree + 1, dim),
                        MediumPoint<dim>{far.sound_speed(), far.density(), far.mean_flow()});
  std::vector<Local<>> values(points.size());
  for (std::size_t node = 0; node < points.size(); ++node)
  {
    const MediumPoint<dim> &at = points[node];
    const double speed = at.sound_speed / far.sound_speed();
    values[node] = {far.density() / at.density, at.density / far.density() * speed * speed};
    for (int d = 0; d < dim; ++d)
      values[node][2 + d] = at.flow[d] / far.sound_speed();
  }
  return values;
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(struct MediumKernel);
} // namespace anechoic::collocation
