#include "solvers/collocation/discretization.h"

namespace anechoic::collocation
{
template <int dim>
Discretization<dim>::Discretization(Case &settings, const Communicator &ranks)
    : communicator(ranks), layout(distribute(make_domain<dim>(settings, ranks), settings, ranks),
                                  *settings.discretization.degree),
      equations(acoustics_of<dim>(settings)), probes(layout.mesh, settings, ranks)
{
  communicator.agree(
      [&]
      {
        if (settings.is_shallow_water())
          layout.lay_bed(settings);
        at_place(mesh_place(settings),
                 [&]
                 {
                   norms.emplace(layout);
                   stepper.emplace(layout, settings, communicator);
                 });
      });
  describe_mesh(layout.mesh, settings, communicator, totals);
  gather_facts();
}

template <int dim>
void Discretization<dim>::set_initial_state(
    const std::function<AcousticState<dim>(int, int, const SmallVector<dim> &)> &state_at)
{
  communicator.agree(
      [&]
      {
        for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
        {
          // Where a wave comes in, the outside starts as that wave alone.
          if (layout.mesh.cells[cell].entry != no_boundary)
            continue;
          const Points<dim> nodes = layout.nodes(cell);
          for (int node = 0; node < layout.n_nodes; ++node)
          {
            const AcousticState<dim> q = state_at(cell, node, nodes[node]);
            for (int field = 0; field <= dim; ++field)
              stepper->values()[layout.index(cell, field, node)] = q[field];
          }
        }
        stepper->initialize_layers();
      });
}

template <int dim>
CellStates<dim> Discretization<dim>::cell_states() const
{
  return [this](int cell)
  {
    std::vector<AcousticState<dim>> states(layout.n_nodes);
    for (int node = 0; node < layout.n_nodes; ++node)
      states[node] = for_output(layout.state(stepper->values(), cell, node), cell, node);
    return states;
  };
}

template <int dim>
void Discretization<dim>::visit_cells(const std::function<void(const CellFields &)> &visit) const
{
  visit_nodal_cells(layout.mesh, layout.degree, equations, cell_states(), visit);
}

template <int dim>
void Discretization<dim>::transfer_state(StateArchive &archive)
{
  archive.common(
      [&](Record &record)
      {
        record(totals.extra_steps);
        if (const auto warning = stepper->transfer_boundary_memory(record))
          totals.late_warnings.push_back(*warning);
      });
  archive.cells(layout.mesh.owned_ids(),
                [&](std::size_t cell, Record &record)
                {
                  double *const first =
                      stepper->values() + layout.index(static_cast<int>(cell), 0, 0);
                  const int n_values =
                      layout.groups[layout.addresses[cell].group].n_fields * layout.n_nodes;
                  for (int i = 0; i < n_values; ++i)
                    record(first[i * n_lanes]);
                });
}

template <int dim>
void Discretization<dim>::gather_facts()
{
  double auxiliary_fields = 0;
  for (const Group &group : layout.groups)
    auxiliary_fields += static_cast<double>(group.n_cells) * (group.n_fields - dim - 1);
  const auto total = [&](double count) { return std::llround(communicator.sum(count)); };
  totals.dofs = totals.cells * (dim + 1) * layout.n_nodes;
  totals.auxiliary_dofs = total(auxiliary_fields) * layout.n_nodes + stepper->n_boundary_unknowns();
  totals.bytes = communicator.sum(static_cast<double>(
      stepper->bytes() + norms->bytes() + layout.mesh.cells.size() * sizeof(LocalCell<dim>)));
  totals.simd_lanes = n_lanes;
  totals.machinery = fmt::format("{} SIMD lanes", n_lanes);
  totals.stages_per_step = stepper->n_stages();
}

template class Discretization<1>;
template class Discretization<2>;
template class Discretization<3>;
} // namespace anechoic::collocation
