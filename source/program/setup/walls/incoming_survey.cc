#include "setup/walls/surroundings.h"

#include "input/expression.h"
#include "input/formula_terms.h"
#include "input/incoming_tones.h"
#include "setup/walls/outer_walls.h"
#include "setup/walls/wall_fit.h"
#include "support/dimensions.h"
#include "support/text.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// Decides which of the outer walls act on the wave of one boundary.
class WaveSurroundings
{
public:
  WaveSurroundings(BoundarySettings &own, const OuterWalls &outer, const BoundingBox<3> &region,
                   const Case &case_settings, Warnings &all_warnings)
      : boundary(own), incoming(own.incoming), result(own.incoming.surroundings), walls(outer),
        box(region), settings(case_settings), warnings(all_warnings)
  {
  }

  void for_direction()
  {
    const Place place = settings.place(boundary, "Incoming direction");
    const SmallVector<3> direction = direction_of(incoming);
    const auto is_met = [&](const OuterWall &wall)
    {
      return incoming.spreading.value_or(0) > 0 ||
             std::abs(dot(direction, wall.normal)) > grazing_sine;
    };
    if (std::none_of(walls.junctions.begin(), walls.junctions.end(), is_met))
      return;
    if (walls.others.empty() && walls.are_square())
    {
      for (OuterWall mirror : walls.mirrors)
      {
        const BoundarySettings &wall = settings.boundaries[mirror.boundary];
        const double cosine = -dot(direction, mirror.normal);
        refuse_if(cosine < -grazing_sine, place,
                  fmt::format("this wave would come out of the boundary '{}'. The direction is the "
                              "one in which the wave travels, so try {:g}.",
                              wall.name, std::fmod(incoming.direction[0] + 180, 360)));
        if (wall.wall.fitted && !is_made_of_tones(incoming))
          mirror.reflection = steady_reflection(wall, std::max(cosine, 0.), place);
        result.mirrors.push_back(mirror);
      }
      return warn_of_waves_from_land();
    }
    if (!find_breakwater())
    {
      const OuterWall &wall = *std::find_if(walls.junctions.begin(), walls.junctions.end(), is_met);
      warnings.add(
          place,
          fmt::format(
              "the wave meets the boundary '{}', which goes on through the layer near {}, and its "
              "reflection out there is missing. Expect errors of 10 % and more near that wall. The "
              "reflection is added for a straight coast, for coasts at right angles, and in 2D at "
              "rest for one straight breakwater under a tone or a spectrum.",
              settings.boundaries[wall.boundary].name, text_of(wall.point)));
    }
  }

  /// A formula that already keeps to a wall needs no image.
  void for_formulas()
  {
    const std::vector<std::string> formulas = incoming.formulas();
    if (incoming.scalar().empty() || incoming.velocity.empty() ||
        !varies_in_time(incoming.scalar()) || !varies_in_space(incoming.scalar()) ||
        std::any_of(formulas.begin(), formulas.end(), is_random) || !walls.others.empty() ||
        !walls.are_square())
      return;
    const Place place = settings.place(settings.incoming_scalar_path(boundary));
    for (OuterWall mirror : walls.mirrors)
    {
      const BoundarySettings &wall = settings.boundaries[mirror.boundary];
      const auto [scalar, velocity, product] = squares_on(mirror, place);
      if (!(scalar > 0 && scalar + velocity < never) || wall.has_incoming_wave() ||
          (mirror.reflection > 0 ? velocity < 1e-6 * scalar : scalar < 1e-6 * velocity))
        continue;
      if (wall.wall.fitted)
        mirror.reflection = steady_reflection(wall, std::clamp(product / scalar, 0., 1.), place);
      result.mirrors.push_back(mirror);
    }
  }

private:
  std::string text_of(const SmallVector<3> &x) const
  {
    return point_text({x.entries.begin(), x.entries.begin() + settings.dimension});
  }

  double steady_reflection(const BoundarySettings &wall, double cosine, const Place &place) const
  {
    const auto &[fit, band] = *wall.wall.fitted;
    if (!fit.wall.poles().empty())
      warnings.add(
          place,
          fmt::format("the reflection from '{}' outside the region depends on the frequency, which "
                      "only a tone or a spectrum with an Incoming direction can follow. Give the "
                      "wave in that form, or expect errors near that wall.",
                      wall.name));
    return fit.wall.reflection(std::sqrt(band[0] * band[1]), cosine).real();
  }

  /// The sums of P^2, of the square of the velocity into a wall, and of their product, where the
  /// wall meets the open faces. The End time must not count, so that a run can go on with a later
  /// one.
  std::array<double, 3> squares_on(const OuterWall &mirror, const Place &place) const
  {
    std::vector<Expression> fields;
    for (const std::string &formula : incoming.formulas())
      fields.emplace_back(formula, place);
    const SmallWaves small = settings.equation->small_waves(settings);
    const double crossing = box.diameter() / small.speed;
    std::array<double, 3> sums{};
    for (const OuterWall &junction : walls.junctions)
      for (int i = 1; i <= 200 && dot(junction.normal, mirror.normal) > 0.5; ++i)
      {
        const double time = crossing * (i % 2 == 0 ? 4 : 100) * std::fmod(i * 0.6180339887, 1.);
        const double scalar = fields[0](junction.point, time) / (small.inertia * result.wave_speed);
        double velocity = 0;
        for (int d = 0; d < settings.dimension; ++d)
          velocity -= mirror.normal[d] * fields[1 + d](junction.point, time);
        sums = {sums[0] + scalar * scalar, sums[1] + velocity * velocity,
                sums[2] + scalar * velocity};
      }
    return sums;
  }

  void warn_of_waves_from_land() const
  {
    if (!incoming.has_spectrum())
      return;
    double all = 0;
    double lost = 0;
    for (const PlaneTone &tone : tones_of(incoming))
    {
      const auto is_behind = [&](const OuterWall &mirror)
      { return dot(direction_of(incoming, tone.angle), mirror.normal) > grazing_sine; };
      all += std::norm(tone.amplitude);
      lost += std::any_of(result.mirrors.begin(), result.mirrors.end(), is_behind)
                  ? std::norm(tone.amplitude)
                  : 0;
    }
    if (lost > 0.05 * all)
      warnings.add(
          settings.place(boundary, "Incoming spreading"),
          fmt::format("{:.0f} % of the sea's energy would come out of the coast, and is left out. "
                      "Narrow the spreading, or turn the Incoming direction towards the coast.",
                      100 * lost / all));
  }

  /// Both faces of one straight wall must cross the open boundary, at one end or at both.
  bool find_breakwater()
  {
    if (settings.dimension != 2 || !walls.mirrors.empty() || !is_made_of_tones(incoming) ||
        !settings.medium.is_at_rest())
      return false;
    const OuterWall &front = walls.others[0];
    const SmallVector<3> along{{-front.normal[1], front.normal[0], 0}};
    const OuterWall *back = nullptr;
    bool has_two_ends = false;
    for (const OuterWall &wall : walls.others)
    {
      const double cosine = dot(wall.normal, front.normal);
      if (std::abs(cosine) < 1 - 1e-6 ||
          std::abs(dot(wall.point - front.point, front.normal)) > 0.1 * box.diameter())
        return false;
      back = cosine < 0 ? &wall : back;
      has_two_ends = has_two_ends || (&wall != &front && cosine > 0);
    }
    if (back == nullptr)
      return false;
    result.breakwater = {front, *back};
    const SmallVector<3> root = 0.5 * (front.point + back->point);
    if (!has_two_ends)
      result.tip = root + dot(0.5 * (box.lower + box.upper) - root, along) * along;
    return true;
  }

  const BoundarySettings &boundary;
  const IncomingSettings &incoming;
  Surroundings &result;
  const OuterWalls &walls;
  const BoundingBox<3> &box;
  const Case &settings;
  Warnings &warnings;
};

/// The direction of a spread sea that has none is the normal of its flat boundary.
template <int dim>
void choose_direction(const CoarseMesh<dim> &region, const std::vector<FaceIndex> &faces,
                      BoundarySettings &boundary, const Case &settings)
{
  const SmallVector<3> inward = -in_3d(region.normal(faces[0]));
  for (const FaceIndex face : faces)
    refuse_if(dot(in_3d(region.normal(face)), inward) > -1 + 1e-6 || !boundary.is_locally_open(),
              settings.place(boundary, "Incoming spreading"),
              "this boundary is not one flat, open side, so the sea needs its mean direction. Set "
              "Incoming direction.");
  boundary.incoming.direction = {180 / M_PI * std::atan2(inward[1], inward[0])};
  if (std::abs(inward[2]) > 1e-9)
    boundary.incoming.direction.push_back(180 / M_PI * std::asin(inward[2]));
}

void choose_times(Case &settings, double region_size)
{
  std::optional<double> &start = settings.output.analysis_start;
  std::optional<bool> &maps = settings.output.maps;
  double wait = 0;
  bool has_sea = false;
  for (const BoundarySettings &boundary : settings.boundaries)
  {
    has_sea = has_sea || boundary.incoming.has_spectrum();
    if (boundary.incoming.period)
      wait =
          std::max(wait, boundary.incoming.has_spectrum()
                             ? 4 * (*boundary.incoming.period + region_size / settings.wave_speed())
                             : never);
  }
  maps = maps.value_or((has_sea || start) && settings.output.probe_interval != never);
  if (has_sea || *maps || settings.output.has_spectra() ||
      !settings.output.transmission_loss.empty())
    start = start.value_or(std::min(wait, settings.end_time / 2));
  for (BoundarySettings &boundary : settings.boundaries)
    if (IncomingSettings &sea = boundary.incoming; sea.has_spectrum() && !sea.repeat_time)
      sea.repeat_time =
          std::clamp(settings.end_time - *start, 10 * *sea.period, 1000 * *sea.period);
}
} // namespace

template <int dim>
void survey_incoming_waves(const CoarseMesh<dim> &region, Case &settings, Warnings &warnings)
{
  choose_times(settings, region.bounding_box().longest_edge());
  if (!settings.equation->rules.takes_oblique_waves)
    return;
  std::vector<std::vector<FaceIndex>> faces(settings.boundaries.size());
  std::vector<FaceIndex> open_faces;
  for (const FaceIndex face : region.boundary_faces())
    if (const int index = region.label(face).boundary;
        index >= 0 && settings.boundaries[index].has_incoming_wave())
    {
      faces[index].push_back(face);
      if (settings.boundaries[index].is_locally_open())
        open_faces.push_back(face);
    }
  const OuterWalls walls = open_faces.empty() || dim == 1
                               ? OuterWalls()
                               : find_outer_walls(region, open_faces, settings);
  const BoundingBox<3> box(
      {in_3d(region.bounding_box().lower), in_3d(region.bounding_box().upper)});

  for (std::size_t index = 0; index < faces.size(); ++index)
  {
    BoundarySettings &boundary = settings.boundaries[index];
    IncomingSettings &incoming = boundary.incoming;
    if (faces[index].empty())
      continue;
    if (incoming.direction.empty() && incoming.spreading.value_or(0) > 0)
      choose_direction(region, faces[index], boundary, settings);
    const auto [slowest, fastest] = wave_speeds_on(region, faces[index], settings);
    incoming.surroundings = {};
    incoming.surroundings.wave_speed = fastest;
    WaveSurroundings surroundings(boundary, walls, box, settings, warnings);
    if (incoming.direction.empty())
    {
      if (boundary.is_locally_open() && !settings.mesh.is_axisymmetric)
        surroundings.for_formulas();
      continue;
    }
    const Place place = settings.place(boundary, "Incoming direction");
    const SmallVector<3> direction = direction_of(incoming);
    refuse_if(settings.medium.speed() > 0.95 * fastest, place,
              "a wave with a direction needs a flow that is slower than the waves. Give the wave "
              "by expressions.");
    if (slowest < 0.98 * fastest || !settings.medium.varying_flow.empty())
      warnings.add(
          place,
          fmt::format(
              "a plane wave needs a uniform medium, but that varies on these faces, with wave "
              "speeds from {:.4g} to {:.4g}. The wave enters with the highest speed, and is wrong "
              "where the medium differs. Let it in only where the medium is uniform.",
              slowest, fastest));
    const Points<dim> vertices = region.vertex_positions();
    incoming.surroundings.origin =
        in_3d(*std::min_element(vertices.begin(), vertices.end(),
                                [&](const SmallVector<dim> &a, const SmallVector<dim> &b)
                                { return dot(a, direction) < dot(b, direction); }));
    if (std::none_of(open_faces.begin(), open_faces.end(),
                     [&](FaceIndex face)
                     { return dot(region.normal(face), direction) < -grazing_sine; }))
      throw input_error(place,
                        fmt::format("this wave enters through none of the faces that have one. The "
                                    "direction is the one in which the wave travels, so try {:g}.",
                                    std::fmod(incoming.direction[0] + 180, 360)));
    if (!settings.mesh.is_axisymmetric)
      surroundings.for_direction();
  }
}

ANECHOIC_IN_EACH_DIMENSION(survey_incoming_waves);
} // namespace anechoic
