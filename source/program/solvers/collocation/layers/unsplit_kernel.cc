#include "solvers/collocation/layers/unsplit_term.h"

#include "solvers/collocation/layers/cell_stretch.h"

namespace anechoic::collocation
{
namespace
{
template <int dim, bool is_moving>
class UnsplitTerm final : public LayerTerm<dim>
{
public:
  UnsplitTerm(const TermSetup<dim> &setup, MediumTable<dim> moving_media, int n_systems)
      : n_fields(Storage::n_filters * setup.layout.n_flow_fields + (dim > 1 ? n_systems : 0)),
        pml(setup.layout.mesh.plan.frequency_shift,
            setup.equations.sound_speed() *
                setup.layer(setup.group.type.first_connected_side).flow_time_shift),
        gradients(stretch_table(setup)), media(std::move(moving_media))
  {
    for (int system = 0; system < n_systems; ++system)
      systems.emplace_back(setup.layout, system);
  }

  int n_auxiliary_fields() const override { return n_fields; }

  void initialize(int batch, Pack *fields) const override
  {
    const int n = systems[0].n_nodes;
    for (int node = 0; node < n; ++node)
      systems[0].store_memory(
          1,
          pml.initial_memory(load<dim + 1>(fields + node, n),
                             gradients[static_cast<std::size_t>(batch) * n + node],
                             medium_at(batch, node)),
          fields + node);
  }

  void add(const BatchWork<dim> &work) const override
  {
    for (const Storage &system : systems)
      add_system(work.batch, work.fields, work.residual, system, pml);
  }

  std::size_t bytes() const override
  {
    return gradients.size() * sizeof(gradients[0]) + media.bytes();
  }

private:
  using Storage = UnsplitStorage<dim>;

  decltype(auto) medium_at([[maybe_unused]] int batch, [[maybe_unused]] int node) const
  {
    if constexpr (is_moving)
      return media.at(batch, node);
    else
      return MediumAtRest();
  }

  /// Works on copies, since a store of a Pack could otherwise change any member.
  __attribute__((flatten)) void add_system(int batch, const Pack *__restrict fields,
                                           Pack *__restrict residual, const Storage storage,
                                           const ConvexPml<dim> layer) const
  {
    const int n = storage.n_nodes;
    const StretchGradient<dim, Pack> *const gradient =
        &gradients[static_cast<std::size_t>(batch) * n];
    for (int node = 0; node < n; ++node)
    {
      const auto terms =
          layer.terms(load<dim + 1>(fields + storage.fields + node, n),
                      storage.load_memory(fields + node), gradient[node], medium_at(batch, node));
      add_to(residual + storage.fields + node, n, terms.damping);
      storage.store_memory(-1, terms.rates, residual + node);
    }
  }

  int n_fields;
  ConvexPml<dim> pml;
  std::vector<Storage> systems;
  std::vector<StretchGradient<dim, Pack>> gradients;
  MediumTable<dim> media;
};
} // namespace

template <int dim>
std::vector<StretchGradient<dim, Pack>> stretch_table(const TermSetup<dim> &setup)
{
  const std::size_t n_nodes = setup.layout.n_nodes;
  std::vector<StretchGradient<dim, Pack>> table(setup.group.n_batches * n_nodes);
  for_each_lane(setup.group,
                [&](int batch, int lane, int cell)
                {
                  const std::vector<SmallMatrix<dim>> own = stretch_in(setup.layout, cell);
                  for (std::size_t node = 0; node < n_nodes; ++node)
                    for (int i = 0; i < dim; ++i)
                      set_lane(table[batch * n_nodes + node][i], lane, own[node][i]);
                });
  return table;
}

template <int dim>
std::unique_ptr<LayerTerm<dim>> make_unsplit_term(const TermSetup<dim> &setup,
                                                  MediumTable<dim> media, int n_systems)
{
  if (media.empty())
    return std::make_unique<UnsplitTerm<dim, false>>(setup, media, n_systems);
  return std::make_unique<UnsplitTerm<dim, true>>(setup, std::move(media), n_systems);
}

ANECHOIC_IN_EACH_DIMENSION(stretch_table);
ANECHOIC_IN_EACH_DIMENSION(make_unsplit_term);
} // namespace anechoic::collocation
