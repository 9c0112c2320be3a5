#include "setup/layers/bed.h"

#include "input/bathymetry.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace anechoic
{
namespace
{
/// Two cells must find the same depth on their common face, also if a step lies exactly there. So
/// rounding errors are taken out of the point, and a periodic end reads the other end.
template <int dim>
double depth_at(SmallVector<dim> x, const BoundingBox<dim> &region, const Case &settings)
{
  const double grain = std::ldexp(1., std::ilogb(region.tolerance()) - 4);
  for (const int axis : settings.mesh.periodic)
    if (x[axis] > region.upper[axis] - region.tolerance())
      x[axis] = region.lower[axis];
  for (int d = 0; d < dim; ++d)
  {
    x[d] = std::round(x[d] / grain) * grain;
    if (settings.mesh.is_box())
      x[d] = std::clamp(x[d], region.lower[d], region.upper[d]);
  }
  return (*settings.medium.bed)(x);
}

/// Calls visit(label, point, depth) along all faces of the boundary.
template <int dim, typename Visit>
void sound_boundary(const CoarseMesh<dim> &mesh, const Case &settings, const Visit &visit)
{
  const BoundingBox<dim> region = mesh.bounding_box();
  const int n_samples = dim == 1 ? 0 : 4 << std::min(mesh.refinements, 10);
  for (const FaceIndex face : mesh.boundary_faces())
    for (int i = 0; i <= n_samples; ++i)
    {
      SmallVector<dim> reference = face_centre<dim>(face.face);
      if (dim > 1)
        reference[(face.face / 2 + 1) % dim] = 1. * i / n_samples;
      const SmallVector<dim> x = mesh.geometry.point(mesh.map(face), reference);
      visit(mesh.label(face), x, depth_at(x, region, settings));
    }
}

bool is_open(const FaceLabel &label, const Case &settings)
{
  return label.boundary >= 0 &&
         (settings.boundaries[label.boundary].condition != Condition::wall ||
          settings.boundaries[label.boundary].layer != PerSide<LayerModel>{LayerModel::none});
}
} // namespace

template <int dim>
void choose_reference_depth(const CoarseMesh<dim> &mesh, Case &settings)
{
  std::array<double, 2> deepest{};
  sound_boundary(mesh, settings,
                 [&](const FaceLabel &label, const SmallVector<dim> &, double depth)
                 {
                   double &known = deepest[is_open(label, settings) ? 0 : 1];
                   known = std::max(known, depth);
                 });
  const double reference = settings.medium.reference_depth = deepest[deepest[0] > 0 ? 0 : 1];
  if (!settings.discretization.has_finite_elements())
    return;
  sound_boundary(mesh, settings,
                 [&](const FaceLabel &label, const SmallVector<dim> &x, double depth)
                 {
                   if (is_open(label, settings) && !is_reference_level(depth / reference))
                     throw input_error(
                         settings.place("Discretization/Method"),
                         fmt::format("finite elements need one depth on all open faces, but it is "
                                     "{:.4g} at ({:.6g}) and {:.4g} elsewhere. Use collocation.",
                                     depth, fmt::join(x.entries, ", "), reference));
                 });
}

template <int dim>
void set_wave_speeds(const CoarseMesh<dim> &mesh, LayerPlan<dim> &plan, const Case &settings)
{
  const bool varies = settings.is_shallow_water() && !settings.discretization.has_finite_elements();
  for (Layer<dim> &layer : plan.layers)
  {
    layer.fastest_wave = varies ? 0 : settings.wave_speed();
    layer.slowest_wave = varies ? never : settings.wave_speed();
  }
  if (varies)
    sound_boundary(mesh, settings,
                   [&](const FaceLabel &label, const SmallVector<dim> &, double depth)
                   {
                     if (label.side == no_side)
                       return;
                     Layer<dim> &layer = plan.layers[label.side];
                     const double speed = std::sqrt(settings.medium.gravity * depth);
                     layer.fastest_wave = std::max(layer.fastest_wave, speed);
                     layer.slowest_wave = std::min(layer.slowest_wave, speed);
                   });
}

template <int dim>
std::vector<double> relative_depths(const LayerPlan<dim> &plan, const std::vector<int> &sides,
                                    const Points<dim> &points, const Case &settings)
{
  std::vector<double> depths;
  for (SmallVector<dim> x : points)
  {
    for (const int side : sides)
      if (const Layer<dim> &layer = plan.layers[side]; layer.is_grown())
        x -= std::max(layer.side.surface->depth(x), 0.) * layer.side.surface->normal(x);
    depths.push_back(depth_at(x, *plan.region, settings) / settings.medium.reference_depth);
  }
  return depths;
}

template void choose_reference_depth(const CoarseMesh<1> &, Case &);
template void set_wave_speeds(const CoarseMesh<1> &, LayerPlan<1> &, const Case &);
template std::vector<double> relative_depths(const LayerPlan<1> &, const std::vector<int> &,
                                             const Points<1> &, const Case &);
template void choose_reference_depth(const CoarseMesh<2> &, Case &);
template void set_wave_speeds(const CoarseMesh<2> &, LayerPlan<2> &, const Case &);
template std::vector<double> relative_depths(const LayerPlan<2> &, const std::vector<int> &,
                                             const Points<2> &, const Case &);
template void choose_reference_depth(const CoarseMesh<3> &, Case &);
template void set_wave_speeds(const CoarseMesh<3> &, LayerPlan<3> &, const Case &);
template std::vector<double> relative_depths(const LayerPlan<3> &, const std::vector<int> &,
                                             const Points<3> &, const Case &);
} // namespace anechoic
