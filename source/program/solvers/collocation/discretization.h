#pragma once

#include "solvers/collocation/impedance_walls.h"
#include "solvers/collocation/layers/cell_stretch.h"
#include "solvers/collocation/layers/unsplit_upgrade.h"
#include "solvers/collocation/norms.h"
#include "solvers/collocation/stepper.h"
#include "solvers/probes.h"

namespace anechoic::collocation
{
/// The mesh, the unknowns and the output of a collocation solver, for any kernel type.
template <typename Kernel>
class Discretization : public Solver
{
public:
  static constexpr int dim = Kernel::dim;

  const SolverFacts &facts() const final { return totals; }
  std::vector<double> probe_values() const final { return probes.values(cell_states()); }

  void visit_cells(const std::function<void(const CellFields &)> &visit) const final
  {
    for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
      visit(fields_of(cell));
  }

  std::vector<NodeFields> read_nodes(const std::vector<CellNode> &nodes) const final
  {
    std::vector<NodeFields> values(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i)
    {
      const auto [cell, node] = nodes[i];
      const AcousticState<dim> q = kernel.for_output(state(cell, node), coefficients(cell, node));
      values[i].scalar = equations.pressure(q);
      std::copy_n(q.entries.begin(), dim, values[i].velocity.entries.begin());
    }
    return values;
  }

  void read_scalars(std::vector<double> &values) const final
  {
    const int n_nodes = layout.n_nodes;
    values.resize(static_cast<std::size_t>(layout.mesh.n_owned) * n_nodes);
    for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
    {
      double *const own = &values[static_cast<std::size_t>(cell) * n_nodes];
      // In a flow, the pressure of an unsplit PML depends on its memory.
      if (Kernel::stores_fluxes && !equations.is_at_rest() && layout.mesh.cells[cell].in_layer())
        std::copy_n(fields_of(cell).scalar.begin(), n_nodes, own);
      else
        for (int node = 0; node < n_nodes; ++node)
          own[node] =
              equations.pressure(kernel.for_output(state(cell, node), coefficients(cell, node)));
    }
  }

  Entrance *open_entrance() final
  {
    const auto advance = [this](double time, double length) { stepper->step(time, length); };
    const auto integrate = [this]
    {
      return norms->template integrals<Kernel, 2>(
          stepper->packs(), false,
          [](const StateOf<Kernel, Pack> &q, const auto &) {
            return SmallVector<2, Pack>{{Pack{} + 1, q[dim] * q[dim]}};
          });
    };
    return &stepper->entrance.emplace(
        kernel, layout, stepper->faces(), equations,
        EntranceTraces::Owner{advance, integrate, stepper->n_stages()});
  }

  void close_entrance() final { stepper->entrance.reset(); }

  void transfer_state(StateArchive &archive) override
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
    for (const auto &condition : stepper->face_memories)
      archive.cells(layout.mesh.owned_ids(), [&](std::size_t cell, Record &record)
                    { condition->transfer(static_cast<int>(cell), record); });
    if constexpr (dim > 1)
      if (archive.version() == 1 && layout.mesh.plan.has_unsplit_pml())
        upgrade_unsplit_memory(layout, stepper->values());
  }

protected:
  Discretization(const SolverInput &input, Domain<dim> domain)
      : communicator(input.communicator), kernel(input.settings),
        layout(distribute(std::move(domain), input.settings, communicator),
               *input.settings.discretization.degree, Kernel::n_fields),
        equations(small_waves_of<dim>(input.settings)), probes(layout.mesh, input)
  {
    communicator.agree(
        [&]
        {
          if constexpr (Kernel::n_coefficients > 0)
            layout.set_coefficients(kernel);
          at_place(mesh_place(input.settings),
                   [&]
                   {
                     norms.emplace(layout);
                     stepper.emplace(kernel, layout, input.settings, communicator);
                   });
        });
    stepper->add_point_sources(point_weights(layout, input), input.settings);
    if constexpr (Kernel::n_fields == dim + 1)
      if (input.settings.has_condition(Condition::impedance))
        stepper->face_memories.push_back(std::make_unique<ImpedanceWalls<Kernel>>(
            kernel, layout, stepper->faces().computed_faces, input.settings));
    describe_mesh(layout.mesh, input, totals);
    gather_facts();
  }

  /// An equation with extra fields overrides this.
  virtual CellFields fields_of(int cell) const
  {
    CellFields fields =
        nodal_fields(layout.mesh, cell, layout.degree, equations, cell_states()(cell));
    if (layout.mesh.is_axisymmetric)
      fields.weights = node_masses(layout, cell);
    return fields;
  }

  StateOf<Kernel> state(int cell, int node) const
  {
    return layout.template state<Kernel>(stepper->values(), cell, node);
  }
  CoefficientsOf<Kernel> coefficients(int cell, int node) const
  {
    return layout.template coefficients<Kernel>(cell, node);
  }

  /// Sets the fields to state_at(position, coefficients), which may also take the cell. All ranks
  /// call this together.
  template <typename StateAt>
  void set_initial_state(const StateAt &state_at)
  {
    communicator.agree(
        [&]
        {
          for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
          {
            // Where a wave comes in, the outside starts as that wave alone.
            if (layout.mesh.cells[cell].entry != no_boundary)
              continue;
            const Points<dim> nodes =
                layout.mesh.data_points(layout.mesh.cells[cell], layout.nodes(cell));
            for (int node = 0; node < layout.n_nodes; ++node)
            {
              StateOf<Kernel> q;
              if constexpr (std::is_invocable_v<StateAt, SmallVector<dim>, CoefficientsOf<Kernel>>)
                q = state_at(nodes[node], coefficients(cell, node));
              else
                q = state_at(nodes[node], coefficients(cell, node), layout.mesh.cells[cell]);
              if constexpr (Kernel::may_convert_at_entrance)
                if (kernel.converts_at_entrance(layout.mesh.plan) &&
                    !layout.mesh.cells[cell].takes_sources)
                  q = kernel.into_layer(q, coefficients(cell, node));
              for (int field = 0; field < Kernel::n_fields; ++field)
                stepper->values()[layout.index(cell, field, node)] = q[field];
            }
          }
          stepper->initialize_layers();
        });
  }

  /// The position of the node, on any rank, at which badness(fields, coefficients) is largest, and
  /// whether that node lies in a layer. All ranks call this together.
  template <typename Badness>
  std::pair<std::vector<double>, bool> worst_node(const Badness &badness) const
  {
    double worst = -never;
    std::vector<double> place(dim + 1);
    for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
      for (int node = 0; node < layout.n_nodes; ++node)
        if (const double size = badness(state(cell, node), coefficients(cell, node)); size > worst)
        {
          worst = size;
          std::copy_n(layout.nodes(cell)[node].entries.begin(), dim, place.begin());
          place[dim] = layout.mesh.cells[cell].in_layer() ? 1 : 0;
        }
    place = communicator.best(worst, place);
    return {{place.begin(), place.end() - 1}, place.back() > 0};
  }

  Communicator communicator;
  const Kernel kernel;
  Layout<dim> layout;
  LinearAcoustics<dim> equations; ///< The small waves far away.
  std::optional<Norms<dim>> norms;
  std::optional<Stepper<Kernel>> stepper;
  SolverFacts totals;

private:
  CellStates<dim> cell_states() const
  {
    return [this](int cell)
    {
      std::vector<AcousticState<dim>> states(layout.n_nodes);
      const std::vector<AcousticState<dim>> stretched =
          stretched_parts(layout, cell, stepper->values());
      for (int node = 0; node < layout.n_nodes; ++node)
      {
        StateOf<Kernel> q = state(cell, node);
        for (int d = 0; d < dim && !stretched.empty(); ++d)
          q[d] -= stretched[node][d];
        states[node] = kernel.for_output(q, coefficients(cell, node));
      }
      return states;
    };
  }

  void gather_facts()
  {
    double auxiliary_fields = 0;
    for (const Group &group : layout.groups)
      auxiliary_fields += static_cast<double>(group.n_cells) * (group.n_fields - Kernel::n_fields);
    totals.dofs = totals.cells * Kernel::n_fields * layout.n_nodes;
    totals.auxiliary_dofs = std::llround(communicator.sum(auxiliary_fields)) * layout.n_nodes +
                            stepper->n_boundary_unknowns();
    for (const auto &condition : stepper->face_memories)
      totals.auxiliary_dofs +=
          std::llround(communicator.sum(static_cast<double>(condition->size())));
    totals.bytes = communicator.sum(static_cast<double>(
        stepper->bytes() + norms->bytes() + layout.mesh.cells.size() * sizeof(LocalCell<dim>)));
    totals.simd_lanes = n_lanes;
    totals.machinery = fmt::format("{} SIMD lanes", n_lanes);
    totals.stages_per_step = stepper->n_stages();
  }

  Probes<dim> probes;
};
} // namespace anechoic::collocation
