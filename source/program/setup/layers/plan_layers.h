#pragma once

#include "setup/layers/layer_plan.h"
#include "setup/medium/medium_field.h"

namespace anechoic
{
/// The wave speed at a point of the boundary; empty if it is the same everywhere.
template <int dim>
using LocalWaveSpeed = std::function<double(const SmallVector<dim> &)>;

/// Calls visit(label, point) at many points along each boundary face of a mesh in 1D or 2D.
template <int dim, typename Visit>
void sample_boundary(const CoarseMesh<dim> &mesh, const Visit &visit)
{
  const int n_samples = dim == 1 ? 0 : 4 << std::min(mesh.refinements, 10);
  for (const FaceIndex face : mesh.boundary_faces())
    for (int i = 0; i <= n_samples; ++i)
    {
      SmallVector<dim> reference = face_centre<dim>(face.face);
      if (dim > 1)
        reference[(face.face / 2 + 1) % dim] = 1. * i / n_samples;
      visit(mesh.label(face), mesh.geometry.point(mesh.map(face), reference));
    }
}

/// What the layers must know of a medium that varies. At most one of the two is given.
template <int dim>
struct LayerMedium
{
  LocalWaveSpeed<dim> speed_at;
  std::shared_ptr<const MediumField<dim>> field;
};

/// Finds the sides of the mesh, whose faces must be claimed, and decides their layers. Refuses
/// what has no stable form.
template <int dim>
LayerPlan<dim> plan_layers(CoarseMesh<dim> &mesh, const LayerMedium<dim> &medium,
                           const Case &settings, Warnings &warnings);
} // namespace anechoic
