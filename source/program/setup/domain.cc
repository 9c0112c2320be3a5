#include "setup/domain.h"

#include "mesh/boundary_claims.h"
#include "mesh/region_checks.h"
#include "mesh/region_sources.h"
#include "setup/flow/steady_profiles.h"
#include "setup/flow/vortex_buffers.h"
#include "setup/layers/boundary_mismatches.h"
#include "setup/layers/layer_cells.h"
#include "setup/layers/layer_request.h"
#include "setup/walls/surroundings.h"
#include "support/memory.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
template <int dim>
double refined_cell_count(const CoarseMesh<dim> &mesh)
{
  return std::ldexp(static_cast<double>(mesh.cells.size()), dim * mesh.refinements);
}

template <int dim>
double refined_cell_count(const CoarseMesh<dim> &mesh, const LayerPlan<dim> &plan)
{
  double count = refined_cell_count(mesh);
  for (const FaceIndex face : mesh.boundary_faces())
    if (const int side = mesh.label(face).side; side != no_side && plan.layers[side].is_grown())
      count += std::ldexp(plan.layers[side].cells + plan.layers[side].buffer_cells,
                          (dim - 1) * mesh.refinements);
  return count;
}

/// Refuses so many cells if their unknowns cannot fit; see require_memory().
void require_memory_for_cells(double n_cells, const Case &settings,
                              const Communicator &communicator)
{
  const int dim = settings.dimension;
  const int degree = *settings.discretization.degree;
  const double unknowns = n_cells * (dim + 1) * std::pow(degree + 1, dim);
  // Each entry of a sparse matrix has a value and a column.
  const double matrix_entries = settings.discretization.has_finite_elements()
                                    ? n_cells * (dim + 1) * std::pow(degree * (degree + 2), dim)
                                    : 0;
  const double bytes = unknowns * 3 * sizeof(double) + 12 * matrix_entries + 200 * n_cells;
  require_memory(bytes / communicator.size(), fmt::format("{:.3g} cells", n_cells),
                 size_place(settings));
}

template <int dim>
Region<dim> make_region(const Case &settings, const Communicator &communicator)
{
  const MeshSettings &mesh = settings.mesh;
  if (!mesh.file.empty())
    return read_region<dim>(mesh.file);
  if (!mesh.generator.empty())
  {
    constexpr double bytes_of_coarse_cell = 500;
    const double n_cells = stated_cell_count(mesh.generator, mesh.generator_arguments, dim);
    require_memory(bytes_of_coarse_cell * n_cells, fmt::format("{:.3g} cells", n_cells),
                   settings.place("Mesh/Generator arguments"));
    return generate_region<dim>(mesh.generator, mesh.generator_arguments);
  }
  double n_cells = 1;
  for (const int count : mesh.cells)
    n_cells *= count;
  require_memory_for_cells(n_cells, settings, communicator);
  return make_box<dim>(mesh);
}
} // namespace

Place size_place(const Case &settings)
{
  return settings.mesh.refinements > 0 ? settings.place("Mesh/Refinements") : mesh_place(settings);
}

Place mesh_place(const Case &settings)
{
  if (settings.mesh.is_box())
    return settings.place("Mesh/Cells");
  return settings.place(settings.mesh.file.empty() ? "Mesh/Generator" : "Mesh/File");
}

template <int dim>
CoarseMesh<dim> make_claimed_region(const Case &settings, const Communicator &communicator,
                                    Warnings &warnings)
{
  Region<dim> region;
  communicator.agree(
      [&]
      {
        region = at_place(mesh_place(settings),
                          [&] { return make_region<dim>(settings, communicator); });
        region.mesh.refinements += settings.mesh.refinements;
        // Also before the design, which would take minutes on a mesh far too large.
        require_memory_for_cells(refined_cell_count(region.mesh), settings, communicator);
        std::vector<FaceGroup> thin_walls;
        if (!settings.mesh.file.empty())
          thin_walls = check_for_seams(region, settings, mesh_place(settings), warnings);
        claim_faces(region, settings, warnings);
        warn_of_open_slits(region.mesh, thin_walls, settings, warnings);
      });
  return std::move(region.mesh);
}

template <int dim>
Domain<dim> add_layers(CoarseMesh<dim> region, Case &settings, const Communicator &communicator,
                       Warnings &warnings, const LayerMedium<dim> &medium)
{
  Domain<dim> domain{std::move(region), {}, medium.field};
  communicator.agree(
      [&]
      {
        check_conditions_against_flow(domain.mesh, settings, warnings);
        fit_walls(domain.mesh, settings, warnings);
        survey_incoming_waves(domain.mesh, settings, warnings);
        plan_far_field(domain.mesh, settings, warnings);
        domain.plan = plan_layers(domain.mesh, medium, settings, warnings);
        if (settings.equation->rules.carries_vortices)
        {
          add_vortex_buffers(domain.mesh, domain.plan, settings, warnings);
          add_steady_profiles(domain.mesh, domain.plan, settings, warnings);
        }
        record_plan(domain.plan, settings, warnings);
        warn_of_mismatched_boundaries(domain.mesh, domain.plan, settings, warnings);
        require_memory_for_cells(refined_cell_count(domain.mesh, domain.plan), settings,
                                 communicator);
        if (communicator.size() > 1)
          warn_of_serial_refinement(domain.mesh, domain.plan, settings, warnings);
        build_layers(domain.mesh, domain.plan, settings);
        if (settings.better_layers && settings.better_layers->stand_alone)
          domain.mesh.keep_only_layers();
        refuse_if(domain.mesh.cells.empty(), settings.place("Boundaries"),
                  "no side can have a layer.");
      });
  return domain;
}

ANECHOIC_IN_EACH_DIMENSION(make_claimed_region);
ANECHOIC_IN_EACH_DIMENSION(add_layers);
} // namespace anechoic
