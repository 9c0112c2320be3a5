#include "setup/layers/boundary_mismatches.h"

#include "input/formula_terms.h"
#include "support/text.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
template <int dim>
void warn_of_bent_wall(const CoarseMesh<dim> &mesh, const Layer<dim> &layer, FaceIndex wall,
                       const Case &settings, Warnings &warnings)
{
  const SmallVector<dim> x = mesh.centre(wall);
  const double angle = degrees_of(dot(mesh.normal(wall), layer.side.surface->normal(x)));
  // The slack admits the facets of a round duct.
  if (angle > 5)
    warnings.add_once(
        "bent wall", settings.place(settings.boundaries[mesh.label(wall).boundary], "Condition"),
        fmt::format("this boundary goes on through the layer of {} along the layer's normal, so it "
                    "bends by {:.0f} degrees near {}, and the bend reflects. Unless that is meant, "
                    "let the two meet at a right angle.",
                    layer.side.name, angle, point_text(x)));
}

template <int dim>
void warn_of_incomplete_wave(const CoarseMesh<dim> &mesh, FaceIndex face, FaceIndex other,
                             const Case &settings, Warnings &warnings)
{
  const BoundarySettings &boundary = settings.boundaries[mesh.label(face).boundary];
  const BoundarySettings &beside = settings.boundaries[mesh.label(other).boundary];
  if (!boundary.is_locally_open() || !boundary.has_incoming_wave())
    return;
  const bool could_enter =
      small_waves_of<dim>(settings).wave_speeds(mesh.normal(other)).backward < 0;
  if (beside.is_locally_open() && !beside.has_incoming_wave() && could_enter)
    warnings.add_once(
        "cut-off wave", settings.place(boundary, "Faces"),
        fmt::format("the incoming wave is cut off beside the open boundary '{}', near {}. It will "
                    "diffract there, and can leave a steady flow behind. For a plane wave, give "
                    "its pressure and velocity on all open faces, or make the sides walls.",
                    beside.name, point_text(mesh.centre(face))));
  if (&beside == &boundary && boundary.incoming.velocity.empty() &&
      varies_in_space(boundary.incoming.scalar()) &&
      dot(mesh.normal(face), mesh.normal(other)) < 0.999)
    warnings.add_once("no velocity", settings.place(settings.incoming_scalar_path(boundary)),
                      "without an Incoming velocity, the wave enters each face along that face's "
                      "own normal. For one wave across all faces, give its velocity too.");
}
} // namespace

template <int dim>
void warn_of_mismatched_boundaries(const CoarseMesh<dim> &mesh, const LayerPlan<dim> &plan,
                                   const Case &settings, Warnings &warnings)
{
  for (const Layer<dim> &layer : plan.layers)
    if (layer.exists() && layer.side.bend)
      warnings.add_once(
          "bent wall", settings.place(settings.boundaries[*layer.side.boundaries.begin()], "Layer"),
          fmt::format(
              "no stable layer can follow the wall or the interface near {}, since it leans far or "
              "runs towards another one. It bends where the layer begins, and the bend reflects. "
              "Unless that is meant, let it meet the open boundary nearer to a right angle.",
              point_text(*layer.side.bend)));
  for (const auto &[edge, faces] : mesh.boundary_edges())
    for (const FaceIndex face : faces)
      for (const FaceIndex other : faces)
      {
        const FaceLabel &label = mesh.label(face);
        const FaceLabel &beside = mesh.label(other);
        if (face == other || label.boundary < 0 || beside.boundary < 0)
          continue;
        warn_of_incomplete_wave(mesh, face, other, settings, warnings);
        if (settings.boundaries[label.boundary].is_locally_open() &&
            settings.boundaries[beside.boundary].condition == Condition::no_slip &&
            !small_waves_of<dim>(settings).is_at_rest() &&
            plan.profile_on(label.boundary, mesh.centre(face)) == nullptr)
          warnings.add_once(
              "no slip", settings.place(settings.boundaries[label.boundary], "Condition"),
              fmt::format(
                  "this open boundary expects the uniform Mean flow near {}, but meets a no "
                  "slip wall there, so the level of the pressure will shift. Prescribe the "
                  "inflow, or put a slip wall between the two.",
                  point_text(mesh.centre(face))));
        const bool beside_has_layer = beside.side != no_side && plan.layers[beside.side].exists();
        if (label.side != no_side && plan.layers[label.side].is_grown() && !beside_has_layer &&
            !plan.layers[label.side].side.rays &&
            !settings.boundaries[beside.boundary].is_locally_open())
          warn_of_bent_wall(mesh, plan.layers[label.side], other, settings, warnings);
      }
}

ANECHOIC_IN_EACH_DIMENSION(warn_of_mismatched_boundaries);
} // namespace anechoic
