#include "setup/flow/vortex_sources.h"

#include "input/expression.h"
#include "input/formula_terms.h"
#include "setup/flow/given_flow.h"
#include "setup/waves/field_sample.h"
#include "setup/waves/vortex_survey.h"

#include <numeric>

namespace anechoic
{
namespace
{
template <int dim>
class VortexFinder
{
public:
  VortexFinder(const CoarseMesh<dim> &coarse_mesh, const SurveyArea &region,
               const Case &case_settings)
      : mesh(coarse_mesh), area(region), settings(case_settings),
        flow(small_vector<dim>(settings.medium.mean_flow)), spacing(area.cell_size / 4)
  {
    if (norm(flow) > 0)
      downstream = {normalized(in_3d(flow))};
  }

  std::vector<VortexSource> find()
  {
    look_at_velocity(settings.initial_state.velocity, 0, {});
    const std::vector<GivenFlow<dim>> inflows = given_flows(mesh, settings);
    const bool is_driven = std::any_of(inflows.begin(), inflows.end(),
                                       [](const GivenFlow<dim> &given) { return given.rate != 0; });
    if (norm(flow) > 0 && sources.empty())
      look_at_shear(settings.initial_state.velocity, 0);
    for (const GivenFlow<dim> &given : inflows)
      if (given.is_jet(mesh.bounding_box()))
        add(given.core_width() / 2);
      else if (given.rate > 0)
        look_at_shear(settings.boundaries[given.boundary].incoming.velocity, given.velocity.time);
    for (const BoundarySettings &boundary : settings.boundaries)
      look_at_gust(boundary);
    if (norm(flow) > 0 || is_driven)
      look_at_bodies();
    if (norm(flow) > 0)
      look_at_boundary_layers();
    look_at_force();
    return sources;
  }

private:
  /// A pair or a ring also moves by itself. A single vortex in a medium at rest stays where it is,
  /// and so does a pair that only turns.
  void look_at_velocity(const std::vector<std::string> &velocity, double time,
                        const SmallVector<3> &offset)
  {
    VortexSource found{0, downstream};
    SmallVector<3> drift;
    double swirl = 0;
    for (const Vortex &vortex : find_vortices(velocity, time, area.lower, area.upper, spacing))
    {
      found.radius = std::max(found.radius, vortex.radius);
      drift += vortex.swirl * (vortex.velocity + offset);
      swirl += vortex.swirl * vortex.swirl;
    }
    if (norm(drift) > 0.3 * swirl)
      found.headings.push_back(normalized(drift));
    if (found.radius > 0 && (!found.headings.empty() || has_walls()))
      sources.push_back(found);
  }

  bool has_walls() const
  {
    return !std::all_of(settings.boundaries.begin(), settings.boundaries.end(),
                        std::mem_fn(&BoundarySettings::is_open));
  }

  /// A formula in x - U t holds in the region too, at the times when the flow has carried it there.
  void look_at_gust(const BoundarySettings &boundary)
  {
    const std::vector<std::string> &velocity = boundary.incoming.velocity;
    if (norm(flow) == 0 || std::none_of(velocity.begin(), velocity.end(), varies_in_time))
      return;
    for (int crossing = 1; crossing <= 3; ++crossing)
      look_at_velocity(velocity, crossing * area.size / norm(flow),
                       boundary.is_open() ? in_3d(flow) : SmallVector<3>());
  }

  /// A shear layer rolls up into vortices that are about as large as it is thick.
  void look_at_shear(const std::vector<std::string> &velocity, double time)
  {
    if (const double thickness =
            shear_thickness(velocity, in_3d(flow), time, area.lower, area.upper, spacing);
        thickness > 0)
      add(3 * thickness);
  }

  /// The vortices of a wake grow to about the width of the faces that stand across the flow.
  void look_at_bodies()
  {
    std::vector<int> roots(mesh.n_vertices);
    std::iota(roots.begin(), roots.end(), 0);
    const auto root_of = [&](int vertex)
    {
      while (roots[vertex] != vertex)
        vertex = roots[vertex] = roots[roots[vertex]];
      return vertex;
    };
    const SmallVector<dim> along = norm(flow) > 0 ? normalized(flow) : longest_axis();
    std::vector<std::pair<FaceIndex, int>> blunt;
    for (const FaceIndex face : mesh.boundary_faces())
      if (const int boundary = mesh.label(face).boundary;
          boundary >= 0 && settings.boundaries[boundary].condition == Condition::no_slip &&
          std::abs(dot(mesh.normal(face), along)) > 0.05)
      {
        const std::vector<int> vertices = mesh.cells[face.cell].face_vertices(face.face);
        for (const int vertex : vertices)
          roots[root_of(vertex)] = root_of(vertices[0]);
        blunt.emplace_back(face, vertices[0]);
      }
    std::map<int, Points<dim>> bodies;
    for (const auto &[face, vertex] : blunt)
      for (const SmallVector<dim> &x : mesh.geometry.face_nodes(mesh.map(face), face.face, 2))
        bodies[root_of(vertex)].push_back(x);
    for (const auto &[root, points] : bodies)
      add(width_across(BoundingBox<dim>(points), along));
  }

  /// A boundary layer needs a buffer to go on growing, and its eddies are as large as it is thick.
  void look_at_boundary_layers()
  {
    Points<dim> points;
    for (const FaceIndex face : mesh.boundary_faces())
      if (const int boundary = mesh.label(face).boundary;
          boundary >= 0 && settings.boundaries[boundary].condition == Condition::no_slip)
        for (const SmallVector<dim> &x : mesh.geometry.face_nodes(mesh.map(face), face.face, 1))
          points.push_back(x);
    if (points.empty())
      return;
    const auto [first, last] =
        std::minmax_element(points.begin(), points.end(),
                            [&](const SmallVector<dim> &a, const SmallVector<dim> &b)
                            { return dot(a, flow) < dot(b, flow); });
    const double time = dot(*last - *first, flow) / dot(flow, flow);
    add(5 * std::sqrt(settings.medium.viscosity / settings.medium.density * time));
  }

  /// A force sheds vortices of about twice its own rms radius, unless it is uniform.
  void look_at_force()
  {
    for (const std::string &formula : settings.source.velocity)
      for (const ProductTerm &term : product_terms(formula))
      {
        if (is_random(formula) || !varies_in_space(term.in_space + "*" + term.mixed))
          continue;
        const Expression pattern(term.in_space + "*" + term.mixed, Place{});
        const double time = area.size / settings.wave_speed();
        const std::vector<WaveSource> lumps =
            FieldSample([&](const SmallVector<3> &x) { return pattern(x, time); }, area.lower,
                        area.upper, spacing)
                .sources();
        SmallVector<3> centre;
        for (const auto &[x, energy] : lumps)
          centre += energy / energy_of(lumps) * x;
        double variance = 0;
        for (const auto &[x, energy] : lumps)
          variance += energy / energy_of(lumps) * dot(x - centre, x - centre);
        if (!lumps.empty())
          add(std::max(2 * std::sqrt(variance), spacing));
      }
  }

  /// No vortex is wider than half the region.
  void add(double radius)
  {
    const double room =
        width_across(mesh.bounding_box(), norm(flow) > 0 ? normalized(flow) : longest_axis());
    sources.push_back({std::min(radius, room / 4), downstream});
  }

  SmallVector<dim> longest_axis() const
  {
    const SmallVector<3> edges = area.upper - area.lower;
    return unit_vector<dim>(static_cast<int>(
        std::max_element(edges.entries.begin(), edges.entries.end()) - edges.entries.begin()));
  }

  const CoarseMesh<dim> &mesh;
  const SurveyArea &area;
  const Case &settings;
  SmallVector<dim> flow;
  double spacing;
  std::vector<SmallVector<3>> downstream;
  std::vector<VortexSource> sources;
};
} // namespace

bool VortexSource::reaches(const SideView &side) const
{
  return headings.empty() || side.radius > 0 ||
         std::any_of(headings.begin(), headings.end(),
                     [&](const SmallVector<3> &heading)
                     { return dot(heading, side.normal) > 0.2; });
}

template <int dim>
std::vector<VortexSource> find_vortex_sources(const CoarseMesh<dim> &mesh, const SurveyArea &area,
                                              const Case &settings)
{
  return dim == 1 ? std::vector<VortexSource>() : VortexFinder<dim>(mesh, area, settings).find();
}

ANECHOIC_IN_EACH_DIMENSION(find_vortex_sources);
} // namespace anechoic
