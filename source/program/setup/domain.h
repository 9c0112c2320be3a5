#pragma once

#include "input/case.h"
#include "mesh/coarse_mesh.h"
#include "setup/layers/plan_layers.h"
#include "support/communicator.h"

namespace anechoic
{
/// The user's region with its layers. Every rank holds it, so it is kept as coarse as it can be.
template <int dim>
struct Domain
{
  CoarseMesh<dim> mesh;
  LayerPlan<dim> plan;
  std::shared_ptr<const MediumField<dim>> medium; ///< Null unless that of sound varies.
};

/// Reads or generates the user's region, and gives each of its faces a boundary. All ranks call
/// this and the next function together.
template <int dim>
CoarseMesh<dim> make_claimed_region(const Case &settings, const Communicator &communicator,
                                    Warnings &warnings);

/// Chooses and grows the layers of that @p region, and records them in the plan's @p settings.
template <int dim>
Domain<dim> add_layers(CoarseMesh<dim> region, Case &settings, const Communicator &communicator,
                       Warnings &warnings, const LayerMedium<dim> &medium = {});

/// Both of those steps, for a medium with one wave speed.
template <int dim>
Domain<dim> make_domain(Case &settings, const Communicator &communicator, Warnings &warnings)
{
  return add_layers(make_claimed_region<dim>(settings, communicator, warnings), settings,
                    communicator, warnings);
}

/// The SolverMaker that hands the @p domain to make(input, domain).
template <int dim, typename Make>
SolverMaker on_domain(Domain<dim> domain, Make make)
{
  return [domain = std::move(domain), make](const SolverInput &input) mutable
  { return make(input, std::move(domain)); };
}

/// The key that the mesh comes from.
Place mesh_place(const Case &settings);

/// The key to blame for its size.
Place size_place(const Case &settings);
} // namespace anechoic
