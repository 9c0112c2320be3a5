#include "physics/shallow_water/water_limits.h"

#include "physics/shallow_water/bed.h"
#include "setup/domain.h"
#include "setup/waves/spectrum.h"

#include <anechoic/equations/water_waves.h>

#include <fmt/format.h>

namespace anechoic::shallow_water
{
namespace
{
/// In scaled equations the depth and the horizontal lengths need not have one unit.
bool is_scaled(const Case &settings)
{
  return water_of(settings).gravity == 1;
}
} // namespace

void warn_of_short_waves(const Case &settings, const WavesOfData &data, Warnings &warnings)
{
  const WaterSettings &water = water_of(settings);
  const double depth = water.bed->depth_or(data.position, water.reference_depth);
  const double speed = std::sqrt(water.gravity * depth);
  // From this kh on, these equations make a wave 5 % too fast.
  constexpr double longest_dispersive = 0.55;
  const double limit = longest_dispersive * speed / (2 * M_PI * depth);
  const double share = share_above(data.waves, limit);
  if (is_scaled(settings) || data.waves.empty())
    return;

  const auto median =
      std::find_if(data.waves.rbegin(), data.waves.rend(),
                   [&](const SpectralLine &line)
                   { return share_above(data.waves, line.frequency) >= std::max(share, 0.5) / 2; });
  const double shallow_kh = 2 * M_PI * median->frequency * depth / speed;
  const double kh =
      data.kind == WavesOfData::Kind::initial_state
          ? shallow_kh
          : depth * LinearWaterWave(1 / median->frequency, depth, water.gravity).wave_number();
  // Above this Ursell number, real waves steepen too.
  const double ursell = 2 * data.amplitude / depth * std::pow(2 * M_PI / kh, 2);
  const double bore_distance = 2 * depth * depth / (3 * shallow_kh * data.amplitude);
  const bool makes_false_bores = data.is_tone && ursell < 40 && bore_distance < water.region_size;
  const std::string bores = makes_false_bores
                                ? fmt::format(" Without dispersion the wave turns into bores after "
                                              "a distance of {:.3g}, and loses height.",
                                              bore_distance)
                                : "";
  if (share > 0.25 || makes_false_bores)
    warnings.add_once(
        "short waves", data.place,
        fmt::format(
            "the water is not shallow for {}: kh = {:.2g} at the depth {:.3g}. The shallow-water "
            "equations have no dispersion, and give the speed {:.3g} for {:.3g}.{} Use Equations = "
            "free surface.",
            data.is_tone ? "this wave"
                         : fmt::format("{:.0f} % of the energy of these waves", 100 * share),
            kh, depth, speed, speed * std::sqrt(std::tanh(kh) / kh), bores));
}

template <int dim>
void warn_of_unbalanced_current(const CoarseMesh<dim> &mesh, const Case &settings,
                                Warnings &warnings)
{
  const Bed<dim> bed(settings);
  const BoundingBox<dim> region = mesh.bounding_box();
  const SmallVector<dim> current = small_vector<dim>(settings.medium.mean_flow);
  const int n_samples = dim == 1 ? 1 : 4 << std::min(mesh.refinements, 6);
  double inflow = 0;
  double outflow = 0;
  for (const FaceIndex face : mesh.boundary_faces())
  {
    if (mesh.label(face).boundary < 0)
      continue;
    const BoundarySettings &boundary = settings.boundaries[mesh.label(face).boundary];
    // Such data set a discharge of their own.
    if (boundary.is_one_of({Condition::prescribed, Condition::level}) ||
        !boundary.incoming.velocity.empty())
      return;
    for (int i = 0; i < n_samples && boundary.is_open() && norm(current) > 0; ++i)
    {
      SmallVector<dim> reference = face_centre<dim>(face.face);
      if (dim > 1)
        reference[(face.face / 2 + 1) % dim] = (i + 0.5) / n_samples;
      const double depth = bed.depth_at(mesh.geometry.point(mesh.map(face), reference), region);
      // Beyond the critical speed, an outlet takes whatever comes.
      if (dot(current, current) >= water_of(settings).gravity * depth)
        return;
      const double length = norm(area_normals<dim>(
                                mesh.geometry.tangents(mesh.map(face), reference))[face.face / 2]) /
                            n_samples;
      const double discharge =
          depth * length *
          dot(current, mesh.geometry.outward_normal(mesh.map(face), face.face, reference));
      (discharge > 0 ? outflow : inflow) += std::abs(discharge);
    }
  }
  if (std::abs(inflow - outflow) > 0.02 * std::max(inflow, outflow) &&
      std::max(inflow, outflow) > 1e-6 * norm(current) * water_of(settings).reference_depth *
                                      std::pow(region.diameter(), dim - 1))
    warnings.add(
        settings.place("Medium/Mean flow"),
        fmt::format("this current has a discharge of {:.4g} where it enters and of {:.4g} where it "
                    "leaves, so the water will settle at a wrong level. Give the inlet and the "
                    "outlet the same cross-section, or set the current at one of them by Incoming "
                    "velocity.",
                    inflow, outflow));
}

void warn_of_degrees(const BoundingBox<2> &region, const Case &settings, Warnings &warnings)
{
  const bool fits_globe = region.lower[0] >= -360 && region.upper[0] <= 360 &&
                          region.lower[1] >= -90 && region.upper[1] <= 90;
  const bool avoids_origin =
      region.lower[0] * region.upper[0] > 0 || region.lower[1] * region.upper[1] > 0;
  const double depth = water_of(settings).reference_depth;
  if (fits_globe && avoids_origin && region.longest_edge() < 2 * depth && !is_scaled(settings))
    warnings.add(
        mesh_place(settings),
        fmt::format("the coordinates look like degrees: the region at {} is {:.3g} long, and the "
                    "water is {:.3g} deep. Project the mesh and the depths to the unit of the "
                    "depth, for example to UTM metres.",
                    point_text(region.lower), region.longest_edge(), depth));
}

template void warn_of_unbalanced_current(const CoarseMesh<1> &, const Case &, Warnings &);
template void warn_of_unbalanced_current(const CoarseMesh<2> &, const Case &, Warnings &);
} // namespace anechoic::shallow_water
