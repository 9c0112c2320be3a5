#include "physics/compressible/collocation/viscous_fluxes.h"

namespace anechoic::compressible
{
using namespace collocation;

template <int dim>
ViscousFluxes<dim>::ViscousFluxes(const GasKernel<dim> &kernel, const Layout<dim> &cell_layout,
                                  const Connections<dim> &faces, const Case &settings,
                                  const Communicator &communicator)
    : gas(kernel.gas), layout(cell_layout), connections(faces), stresses(*kernel.stresses)
{
  const int n = layout.n_line_nodes;
  for (std::vector<Pack> &vector : stresses)
  {
    vector.resize(connections.n_packs);
    exchanges.emplace_back(connections.peers, dim, layout.n_flow_fields, n, communicator);
  }
  for (const Group &group : layout.groups)
    operators.push_back(make_stress_operator(gas, layout, group));

  for (const ComputedFace &face : connections.computed_faces)
  {
    const LocalCell<dim> &cell = layout.mesh.cells[face.cell];
    std::optional<Passes> passes;
    if (const int index = cell.neighbours[face.face].boundary; index != no_boundary)
    {
      const bool has_profile = layout.mesh.profile_at(cell, face.face) != nullptr;
      // Otherwise the gas outside is undisturbed, and its fluxes stay zero.
      if (settings.boundaries[index].is_open() && !has_profile)
        continue;
      passes = passes_of(settings.boundaries[index]);
    }
    const CellMetrics<dim> metrics = layout.metrics(face.cell);
    for (int i = 0; i < layout.n_face_nodes; ++i)
    {
      const auto at_node = [&](const Trace &trace) {
        return Trace{trace.at(0, i % n, i / n), 0, 0, trace.stride_field};
      };
      const int node = face_node(face.face, i, n);
      nodes.push_back({at_node(face.source), at_node(face.target),
                       metrics.outward_normal(face.face, node),
                       layout.template coefficients<GasKernel<dim>>(face.cell, node)[0], passes});
    }
  }
}

/// An outlet keeps the shear, without which a channel's profile would bend as it leaves.
template <int dim>
typename ViscousFluxes<dim>::Passes ViscousFluxes<dim>::passes_of(const BoundarySettings &boundary)
{
  if (boundary.condition == Condition::wall)
    return {true, false};
  const bool holds_velocity = boundary.condition == Condition::no_slip ||
                              (!boundary.is_open() && !boundary.incoming.velocity.empty());
  return {holds_velocity, true};
}

/// No heat is conducted through a face, so its flux of energy is the work of its traction.
template <int dim>
void ViscousFluxes<dim>::set_outside(const Node &node, const double *states)
{
  const auto entry = [&](int d, const Trace &trace, int field) -> double &
  { return reinterpret_cast<double *>(stresses[d].data())[trace.at(field, 0, 0)]; };
  SmallVector<dim + 1> change;
  if (node.passes)
  {
    SmallVector<dim + 1> inner;
    for (int d = 0; d < dim; ++d)
      for (int field = 0; field <= dim; ++field)
        inner[field] += node.normal[d] * entry(d, node.source, field);
    SmallVector<dim> velocity;
    for (const Trace &trace : {node.source, node.target})
    {
      SmallVector<dim + 2> q;
      for (int field = 0; field < dim + 2; ++field)
        q[field] = states[trace.at(field, 0, 0)];
      velocity += 0.5 * gas.primitive(q, node.fade).velocity;
    }
    SmallVector<dim + 1> wanted;
    for (int d = 0; d < dim; ++d)
    {
      const double along_normal = dot(node.normal, inner) * node.normal[d];
      wanted[d] = (node.passes->normal ? along_normal : 0) +
                  (node.passes->shear ? inner[d] - along_normal : 0);
    }
    wanted[dim] = (gas.gamma - 1) * gas.inverse_c * node.fade * dot(velocity, wanted);
    change = 2. * (wanted - inner);
  }
  for (int d = 0; d < dim; ++d)
    for (int field = 0; field <= dim; ++field)
      entry(d, node.target, field) = entry(d, node.source, field) + node.normal[d] * change[field];
}

template <int dim>
void ViscousFluxes<dim>::update(const Pack *vector)
{
  for (std::size_t g = 0; g < operators.size(); ++g)
    for (int batch = 0; batch < layout.groups[g].n_batches; ++batch)
      operators[g]->compute(batch, layout.first_pack(layout.groups[g], batch),
                            &connections.links[g][0][2 * dim * batch], vector, stresses);
  for (int d = 0; d < dim; ++d)
    exchanges[d].start(reinterpret_cast<double *>(stresses[d].data()));
  for (TraceExchange &exchange : exchanges)
    exchange.finish();
  for (const Node &node : nodes)
    set_outside(node, reinterpret_cast<const double *>(vector));
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class ViscousFluxes);
} // namespace anechoic::compressible
