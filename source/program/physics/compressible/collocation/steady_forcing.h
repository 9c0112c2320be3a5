#pragma once

#include "physics/compressible/collocation/gas_kernel.h"
#include "solvers/collocation/stepper.h"

namespace anechoic::compressible
{
/// Makes each steady profile a solution in its layer, by taking away the rates that it has there.
/// The layer then acts only on what differs from the profile. Call this before setting the initial
/// state; it leaves the profiles in the solution. All ranks call it together.
template <int dim>
void hold_profiles(const GasKernel<dim> &kernel, const collocation::Layout<dim> &layout,
                   collocation::Stepper<GasKernel<dim>> &stepper)
{
  const LocalMesh<dim> &mesh = layout.mesh;
  const auto profile_in = [&](int cell)
  { return cell < 0 ? nullptr : mesh.plan.profile_in(mesh.cells[cell].layers); };
  for (int cell = 0; cell < mesh.n_owned; ++cell)
  {
    const SteadyProfile<dim> *profile = profile_in(cell);
    for (const Neighbour &neighbour : mesh.cells[cell].neighbours)
      profile = profile != nullptr ? profile : profile_in(neighbour.cell);
    if (profile == nullptr)
      continue;
    const Points<dim> nodes = layout.nodes(cell);
    for (int node = 0; node < layout.n_nodes; ++node)
    {
      const auto q = kernel.from_wave(profile->at(nodes[node]),
                                      layout.template coefficients<GasKernel<dim>>(cell, node));
      for (int field = 0; field < dim + 2; ++field)
        stepper.values()[layout.index(cell, field, node)] = q[field];
    }
  }
  stepper.initialize_layers();
  std::vector<Pack> rates = stepper.present_rates();

  for (int cell = 0; cell < mesh.n_owned; ++cell)
  {
    // The stress of the cells in front is not the profile's. Nothing is damped yet where it acts.
    std::vector<bool> is_held(layout.n_nodes, profile_in(cell) != nullptr);
    for (int face = 0; face < 2 * dim; ++face)
      if (const int other = mesh.cells[cell].neighbours[face].cell;
          other >= 0 && profile_in(other) == nullptr)
        for (int i = 0; i < layout.n_face_nodes; ++i)
          is_held[face_node(face, i, layout.n_line_nodes)] = false;
    for (int field = 0; field < layout.groups[layout.addresses[cell].group].n_fields; ++field)
      for (int node = 0; node < layout.n_nodes; ++node)
      {
        const std::size_t i = layout.index(cell, field, node);
        if (!is_held[node])
          reinterpret_cast<double *>(rates.data())[i] = 0;
        if (field >= dim + 2 || profile_in(cell) == nullptr)
          stepper.values()[i] = 0;
      }
  }
  for (std::size_t pack = 0; pack < rates.size(); ++pack)
    if (collocation::any_positive(collocation::absolute(rates[pack])))
      stepper.constant_rates.emplace_back(pack, -rates[pack]);
}
} // namespace anechoic::compressible
