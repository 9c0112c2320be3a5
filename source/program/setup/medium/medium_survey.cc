#include "setup/medium/medium_survey.h"

#include "input/formula_terms.h"
#include "support/nearest_points.h"
#include "support/tensor_grid.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// Calls visit(map) for the refined cells of the region or, if those are very many, for coarser
/// ones.
template <int dim, typename Visit>
void for_each_sampled_cell(const CoarseMesh<dim> &mesh, const Visit &visit)
{
  int n = 1 << mesh.refinements;
  while (n > 1 && static_cast<double>(mesh.cells.size()) * std::pow(n, dim) > 2e4)
    n /= 2;
  for (const CoarseCell<dim> &cell : mesh.cells)
    for (int part = 0; part < power(n, dim); ++part)
    {
      CellMap<dim> map = cell.map;
      for (int a = 0; a < dim; ++a)
        map.axes[a] = map.axes[a].part(grid_index(part, a, n), n);
      visit(map);
    }
}

/// Among the nodes of degree 2.
template <int dim>
int middle_of_face(int face)
{
  return face_node(face, power(3, dim - 1) / 2, 3);
}

/// The derivative of the logarithm of a @p property along the normal in the middle of a @p face.
template <int dim>
double normal_slope(const std::vector<MediumPoint<dim>> &values, double MediumPoint<dim>::*property,
                    const SmallMatrix<dim> &tangents, int face, int degree)
{
  std::vector<double> logarithms(values.size());
  std::transform(values.begin(), values.end(), logarithms.begin(),
                 [&](const MediumPoint<dim> &at) { return std::log(at.*property); });
  const int middle = face_node(face, power(degree + 1, dim - 1) / 2, degree + 1);
  const SmallMatrix<dim> areas = area_normals<dim>(tangents);
  SmallVector<dim> gradient;
  for (int a = 0; a < dim; ++a)
    gradient += differentiate(lobatto_basis(degree), logarithms, a)[middle] * areas[a];
  return (2 * (face % 2) - 1) * dot(gradient, normalized(areas[face / 2])) /
         determinant<dim>(tangents);
}

/// The patterns in space of the initial state and of the sources.
std::vector<Expression> patterns_of_data(const Case &settings)
{
  std::vector<Expression> patterns;
  for (const FieldExpressions *data : {&settings.initial_state, &settings.source})
    for (const std::string &formula : data->formulas())
      if (!formula.empty() && !is_random(formula))
        for (const ProductTerm &term : product_terms(formula))
          patterns.emplace_back(term.in_space + "*" + term.mixed, Place{});
  for (const std::vector<double> &point : settings.point_sources.points)
  {
    std::string distance = "1e-30";
    for (std::size_t d = 0; d < point.size(); ++d)
      distance += fmt::format("+({}-({}))^2", "xyz"[d], point[d]);
    patterns.emplace_back("1/(" + distance + ")^2", Place{});
  }
  return patterns;
}

template <int dim>
void require_flow_along_walls(const std::vector<BoundarySample<dim>> &samples, double largest_speed,
                              const Case &settings)
{
  std::map<int, SmallVector<dim>> first_normals;
  std::set<int> faceted;
  for (const BoundarySample<dim> &at : samples)
    if (const SmallVector<dim> normal = normalized(at.area_normal);
        std::abs(dot(normal, first_normals.emplace(at.label.boundary, normal).first->second)) <
        1 - 1e-6)
      faceted.insert(at.label.boundary);
  for (const BoundarySample<dim> &at : samples)
  {
    if (at.label.boundary < 0 || settings.boundaries[at.label.boundary].stands_for_open_space() ||
        !settings.boundaries[at.label.boundary].is_wall())
      continue;
    // The slack admits the facets of a round obstacle.
    if (const double through = dot(at.medium.flow, normalized(at.area_normal));
        std::abs(through) > (faceted.count(at.label.boundary) != 0 ? 0.2 : 0.01) * largest_speed)
      throw input_error(
          settings.place(settings.boundaries[at.label.boundary], "Condition"),
          fmt::format(
              "the mean flow runs through this wall at {}, with the speed {:.3g}. It must run "
              "along every wall. Change the Mean flow, or give it as numbers and let the "
              "program compute the Potential flow.",
              point_text(at.point), std::abs(through)));
  }
}
} // namespace

template <int dim>
std::vector<BoundarySample<dim>> boundary_samples(const CoarseMesh<dim> &mesh,
                                                  const MediumField<dim> &medium)
{
  constexpr int degree = dim == 3 ? 2 : 4;
  const int n = 1 << std::min(mesh.refinements, dim == 3 ? 4 : 10);
  std::vector<BoundarySample<dim>> samples;
  for (const FaceIndex face : mesh.boundary_faces())
    for (int part = 0; part < power(n, dim - 1); ++part)
    {
      CellMap<dim> map = mesh.map(face);
      for (int a = 0; a < dim; ++a)
        map.axes[a] = map.axes[a].part(grid_index(face_node(face.face, part, n), a, n), n);
      const std::vector<MediumPoint<dim>> values = medium.at_nodes(mesh.geometry, map, degree);
      const Points<dim> points = mesh.geometry.nodes(map, degree);
      const SmallMatrix<dim> tangents = mesh.geometry.tangents(map, face_centre<dim>(face.face));
      const SmallVector<dim> area =
          (face.face % 2 - 0.5) * 2 * area_normals<dim>(tangents)[face.face / 2];
      const std::array slopes{
          normal_slope<dim>(values, &MediumPoint<dim>::sound_speed, tangents, face.face, degree),
          normal_slope<dim>(values, &MediumPoint<dim>::density, tangents, face.face, degree)};
      for (int i = 0; i < power(degree + 1, dim - 1); ++i)
      {
        double weight = 1;
        for (int a = 0; a < dim - 1; ++a)
          weight *= lobatto_basis(degree).weights[grid_index(i, a, degree + 1)];
        const int node = face_node(face.face, i, degree + 1);
        samples.push_back({mesh.label(face), points[node], weight * area, values[node], slopes});
      }
    }
  return samples;
}

template <int dim>
std::vector<FaceIndex> interfaces_at_boundary(const CoarseMesh<dim> &mesh,
                                              const MediumField<dim> &medium)
{
  std::set<int> on_boundary;
  for (const FaceIndex face : mesh.boundary_faces())
    for (const int vertex : mesh.cells[face.cell].face_vertices(face.face))
      on_boundary.insert(vertex);
  const auto material_on = [&](FaceIndex face)
  { return medium.at_nodes(mesh.geometry, mesh.map(face), 2)[middle_of_face<dim>(face.face)]; };

  std::map<std::vector<int>, FaceIndex> seen;
  std::vector<FaceIndex> interfaces;
  for (int cell = 0; cell < static_cast<int>(mesh.cells.size()); ++cell)
    for (int face = 0; face < 2 * dim; ++face)
    {
      const std::vector<int> vertices = mesh.cells[cell].face_vertices(face);
      if (std::none_of(vertices.begin(), vertices.end(),
                       [&](int vertex) { return on_boundary.count(vertex) != 0; }))
        continue;
      const auto [other, is_first] = seen.emplace(vertices, FaceIndex{cell, face});
      if (is_first)
        continue;
      const MediumPoint<dim> a = material_on({cell, face});
      const MediumPoint<dim> b = material_on(other->second);
      if (std::abs(a.sound_speed / b.sound_speed - 1) + std::abs(a.density / b.density - 1) > 1e-3)
        interfaces.insert(interfaces.end(), {{cell, face}, other->second});
    }
  return interfaces;
}

template <int dim>
std::optional<SmallVector<dim>> find_density_jump(const CoarseMesh<dim> &mesh,
                                                  const MediumField<dim> &medium)
{
  Points<dim> middles;
  std::vector<double> densities;
  for_each_sampled_cell(mesh,
                        [&](const CellMap<dim> &map)
                        {
                          const Points<dim> points = mesh.geometry.nodes(map, 2);
                          const std::vector<MediumPoint<dim>> values =
                              medium.at_nodes(mesh.geometry, map, 2);
                          for (int face = 0; face < 2 * dim; ++face)
                          {
                            middles.push_back(points[middle_of_face<dim>(face)]);
                            densities.push_back(values[middle_of_face<dim>(face)].density);
                          }
                        });
  Points<3> padded(middles.size());
  std::transform(middles.begin(), middles.end(), padded.begin(), in_3d<dim>);
  const NearestPoints search(padded);
  const double tolerance = BoundingBox<dim>(middles).tolerance();
  for (std::size_t i = 0; i < middles.size(); ++i)
    for (const std::size_t other : search.to(padded[i], 2))
      if (norm(middles[i] - middles[other]) < tolerance && densities[i] > 1.1 * densities[other])
        return middles[i];
  return std::nullopt;
}

template <int dim>
std::shared_ptr<const MediumField<dim>> survey_medium(const CoarseMesh<dim> &region, Case &settings)
{
  const auto field = std::make_shared<MediumField<dim>>(region, settings);
  const std::vector<Expression> patterns = patterns_of_data(settings);
  double strongest = 0;
  double largest_mach = 0;
  double largest_speed = 0;
  std::optional<MediumPoint<dim>> at_data;
  Points<3> centres;
  std::vector<SmallWaves> waves;
  for_each_sampled_cell(region,
                        [&](const CellMap<dim> &map)
                        {
                          const Points<dim> points = region.geometry.nodes(map, 2);
                          const std::vector<MediumPoint<dim>> values =
                              field->at_nodes(region.geometry, map, 2);
                          const std::size_t middle = points.size() / 2;
                          centres.push_back(in_3d(points[middle]));
                          waves.push_back({values[middle].sound_speed, values[middle].density});
                          double strength = 0;
                          for (std::size_t node = 0; node < points.size(); ++node)
                          {
                            largest_mach = std::max(largest_mach, values[node].mach());
                            largest_speed = std::max(largest_speed, norm(values[node].flow));
                            for (const Expression &pattern : patterns)
                              strength += std::abs(pattern(points[node], 0));
                          }
                          if (strength > strongest)
                          {
                            strongest = strength;
                            at_data = values[middle];
                          }
                        });
  field->largest_mach_in_layers = (1 + largest_mach) / 2;

  const std::vector<BoundarySample<dim>> samples = boundary_samples(region, *field);
  SmallVector<dim> flow_sum;
  double open_area = 0;
  for (const BoundarySample<dim> &at : samples)
  {
    if (at.label.boundary < 0)
      continue;
    const BoundarySettings &boundary = settings.boundaries[at.label.boundary];
    if (!at_data && boundary.has_incoming_wave())
      at_data = at.medium;
    if (boundary.stands_for_open_space())
    {
      flow_sum += norm(at.area_normal) * at.medium.flow;
      open_area += norm(at.area_normal);
    }
  }

  MediumSettings &medium = settings.medium;
  medium.sound_speed = at_data.value_or(samples[0].medium).sound_speed;
  medium.density = at_data.value_or(samples[0].medium).density;
  if (!medium.varying_flow.empty())
    for (int d = 0; d < dim; ++d)
      medium.mean_flow[d] = open_area > 0 ? flow_sum[d] / open_area : 0;
  if (medium.is_potential_flow != true)
    require_flow_along_walls(samples, largest_speed, settings);
  medium.waves_near = [waves, search = std::make_shared<NearestPoints>(centres)](
                          const SmallVector<3> &x) { return waves[search->to(x)[0]]; };
  return field;
}

ANECHOIC_IN_EACH_DIMENSION(boundary_samples);
ANECHOIC_IN_EACH_DIMENSION(interfaces_at_boundary);
ANECHOIC_IN_EACH_DIMENSION(find_density_jump);
ANECHOIC_IN_EACH_DIMENSION(survey_medium);
} // namespace anechoic
