#include "setup/layers/side_views.h"

#include "input/weak_condition.h"
#include "mesh/box_faces.h"
#include "support/dimensions.h"
#include "support/nearest_points.h"

#include <map>

namespace anechoic
{
namespace
{
/// @param normal zero if the side is round
template <int dim>
Outlet bare_outlet(const BoundarySettings &boundary, const SmallVector<dim> &normal,
                   double cell_size, const Case &settings)
{
  const SmallVector<dim> flow = small_vector<dim>(settings.medium.mean_flow);
  Outlet outlet;
  outlet.name = boundary.name;
  outlet.wave_speed = outlet.slowest_speed = settings.wave_speed();
  outlet.system = std::get<1>(settings.equation->far_systems());
  outlet.is_exact = boundary.condition == Condition::exact || !settings.equation->rules.has_waves;
  outlet.absorber.condition = weak_condition(boundary, normal, settings);
  ConditionForm &form = outlet.absorber.condition.form;
  if (form == ConditionForm::impedance && !settings.discretization.has_finite_elements())
    form = ConditionForm::characteristic;
  // An inflow holds the velocity as a wall does.
  const bool holds_velocity = settings.equation->rules.carries_vortices && !boundary.is_open() &&
                              !boundary.incoming.velocity.empty();
  if (holds_velocity)
    form = ConditionForm::wall;
  if (norm(normal) > 0)
  {
    outlet.normal_flow = form == ConditionForm::wall &&
                                 (holds_velocity || boundary.condition != Condition::prescribed)
                             ? 0
                             : dot(flow, normal);
    outlet.tangential_flow = norm(flow - dot(flow, normal) * normal);
  }
  if (!settings.is_on_grid())
    outlet.resolution = {settings.discretization.has_finite_elements() ? SpaceScheme::taylor_hood
                                                                       : SpaceScheme::collocation,
                         static_cast<unsigned int>(*settings.discretization.degree), cell_size};
  return outlet;
}

template <int dim>
class Viewer
{
public:
  Viewer(const CoarseMesh<dim> &coarse_mesh, const LayerPlan<dim> &layer_plan,
         const Case &case_settings)
      : mesh(coarse_mesh), plan(layer_plan), settings(case_settings), vertices(plan.layers.size())
  {
  }

  MeshView view()
  {
    result.area = {in_3d(plan.region->lower),
                   in_3d(plan.region->upper),
                   plan.region->longest_edge(),
                   never,
                   {}};
    result.area.boundary_points.resize(settings.boundaries.size());
    for (const FaceIndex face : mesh.boundary_faces())
      if (mesh.label(face).boundary >= 0)
        look_at(face);
    for (std::vector<SmallVector<3>> &points : result.area.boundary_points)
    {
      std::vector<SmallVector<3>> few;
      for (std::size_t i = 0; i < points.size(); i += 1 + points.size() / 8)
        few.push_back(points[i]);
      points = few;
    }
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
      add_side(plan.layers[side], vertices[side]);
    if (!plan.layers.empty())
      result.area.cell_size = never;
    for (const Layer<dim> &layer : plan.layers)
      result.area.cell_size = std::min(result.area.cell_size, layer.side.cell_size);
    return result;
  }

private:
  using Direction = std::array<long, dim>;

  static Direction rounded(const SmallVector<dim> &normal)
  {
    Direction direction;
    for (int d = 0; d < dim; ++d)
      direction[d] = std::lround(4 * normal[d]);
    return direction;
  }

  void look_at(FaceIndex face)
  {
    const auto [index, side] = mesh.label(face);
    const BoundarySettings &boundary = settings.boundaries[index];
    const SmallVector<dim> normal = mesh.normal(face);
    const SmallMatrix<dim> tangents =
        mesh.geometry.tangents(mesh.map(face), face_centre<dim>(face.face));
    const double thickness =
        std::ldexp(std::abs(dot(tangents[face.face / 2], normal)), -mesh.refinements);
    result.area.cell_size = std::min(result.area.cell_size, thickness);
    result.area.boundary_points[index].push_back(in_3d(mesh.centre(face)));
    if (boundary.stands_for_open_space())
      result.n_open_faces += std::ldexp(1., (dim - 1) * mesh.refinements);
    has_bare_open_faces = has_bare_open_faces || (side == no_side && boundary.is_open());
    const bool has_layer = side != no_side && plan.layers[side].exists();
    if (boundary.is_open() || has_layer)
      open_normals.emplace(rounded(normal), normal);
    if (boundary.condition != Condition::wall || has_layer)
      soft_normals.emplace(rounded(normal), normal);

    if (side != no_side && plan.layers[side].side.takes_layer())
      for (const SmallVector<dim> &x : mesh.geometry.face_nodes(mesh.map(face), face.face, 1))
        vertices[side].push_back(x);
    else if (const double mach =
                 dot(small_vector<dim>(settings.medium.mean_flow), normal) / settings.wave_speed();
             bare_kinds.emplace(index, std::lround(10 * mach)).second)
      result.bare_outlets.push_back(bare_outlet(boundary, normal, thickness, settings));
  }

  bool is_open_towards(const SmallVector<dim> &direction) const
  {
    return std::any_of(open_normals.begin(), open_normals.end(),
                       [&](const auto &entry) { return dot(entry.second, direction) > 0.3; });
  }

  std::optional<int> duct_axis(const SmallVector<dim> &normal) const
  {
    for (int axis = 0; axis < dim; ++axis)
      if (std::abs(normal[axis]) > 0.999 &&
          std::all_of(soft_normals.begin(), soft_normals.end(),
                      [&](const auto &entry) { return std::abs(entry.second[axis]) > 0.999; }))
        return axis;
    return std::nullopt;
  }

  /// Walls go on through a layer, so a side that meets no open face ends a duct.
  bool ends_duct(const Side<dim> &side) const
  {
    return side.junctions.empty() && !has_bare_open_faces;
  }

  void add_span(SideView &side, const SmallVector<dim> &tangent, const Points<dim> &points,
                bool is_duct) const
  {
    SideView::Span &span = side.spans.emplace_back(SideView::Span{in_3d(tangent), never, -never});
    for (const SmallVector<dim> &x : points)
    {
      span.lower = std::min(span.lower, dot(x, tangent));
      span.upper = std::max(span.upper, dot(x, tangent));
    }
    const double length = span.upper - span.lower;
    const std::array is_open{is_open_towards(-tangent), is_open_towards(tangent)};
    const double mirrored = is_open[0] || is_open[1] ? length : never;
    // An interface throws waves back as a wall does.
    const double guided = settings.medium.material_varies() ? length : 0;
    span.lower -= is_open[0] ? guided : mirrored + guided;
    span.upper += is_open[1] ? guided : mirrored + guided;
    // Periodic ends carry the modes of a duct half as wide, so this errs on the safe side.
    if (mirrored == never || is_duct)
      side.duct_width = std::max(side.duct_width, length);
  }

  void add_side(const Layer<dim> &layer, const Points<dim> &points)
  {
    const Side<dim> &side = layer.side;
    const SmallVector<dim> normal = side.is_flat() ? side.normal() : SmallVector<dim>();
    Outlet &outlet = result.outlets.emplace_back(bare_outlet(
        settings.boundaries[*side.boundaries.begin()], normal, side.cell_size, settings));
    outlet.wave_speed = layer.fastest_wave;
    outlet.slowest_speed = layer.slowest_wave;
    const SmallVector<dim> flow =
        layer.local_flow.value_or(small_vector<dim>(settings.medium.mean_flow));
    if (outlet.absorber.condition.form != ConditionForm::wall && layer.local_flow)
    {
      outlet.normal_flow = dot(flow, normal);
      outlet.tangential_flow = norm(flow - dot(flow, normal) * normal);
    }
    // The flow meets a round side at all angles. The speed c (1 - M^2) is the harmonic mean of
    // those with and against it.
    if ((!side.is_flat() || !side.facets.empty()) && layer.kind == LayerModel::pml)
    {
      outlet.slowest_speed *= std::max(1 - std::pow(norm(flow) / outlet.slowest_speed, 2), 0.2);
      outlet.normal_flow = outlet.tangential_flow = 0;
    }
    result.duct_axes.push_back(duct_axis(normal));

    SideView &view = result.sides.emplace_back();
    view.facets = side.facets;
    if (!side.facets.empty())
    {
      view.point = 0.5 * (result.area.lower + result.area.upper);
      view.radius = result.area.size / 2;
    }
    if (!side.surface || !side.facets.empty())
      return;
    view.radius = side.surface->radius();
    view.point = in_3d(points[0] - (side.surface->depth(points[0]) + view.radius) *
                                       side.surface->normal(points[0]));
    view.normal = in_3d(normal);
    if constexpr (dim > 1)
      if (side.is_flat())
      {
        view.mach = (1 / layer.fastest_wave) * in_3d(flow);
        for (int t = 1; t < dim; ++t)
          add_span(view, frame_from_normal(normal)[t], points, ends_duct(side));
      }
  }

  const CoarseMesh<dim> &mesh;
  const LayerPlan<dim> &plan;
  const Case &settings;
  MeshView result;
  std::vector<Points<dim>> vertices; ///< of each side
  std::map<Direction, SmallVector<dim>> open_normals;
  std::map<Direction, SmallVector<dim>> soft_normals; ///< of all faces but plain walls
  std::set<std::pair<int, long>> bare_kinds;
  bool has_bare_open_faces = false;
};

template <int dim>
std::vector<Outlet> box_outlets(const Case &settings, Warnings &warnings)
{
  std::vector<Outlet> outlets;
  const auto faces = box_faces(settings, warnings);
  for (int face = 0; face < 2 * dim; ++face)
  {
    if (faces[face] == nullptr)
      continue;
    const int axis = face / 2;
    const double length = settings.mesh.upper_corner[axis] - settings.mesh.lower_corner[axis];
    const double longest = settings.wave_speed() / (2 * length);
    outlets.push_back(bare_outlet(*faces[face], (face % 2 == 0 ? -1. : 1.) * unit_vector<dim>(axis),
                                  0, settings));
    outlets.back().frequencies = {longest, longest * std::max(box_cells(settings, axis) / 4., 1.)};
  }
  return outlets;
}
} // namespace

template <int dim>
MeshView view_mesh(const CoarseMesh<dim> &mesh, const LayerPlan<dim> &plan, const Case &settings)
{
  return Viewer<dim>(mesh, plan, settings).view();
}

std::vector<Outlet> outlets_of_box(const Case &settings, Warnings &warnings)
{
  return with_dimension(settings.dimension,
                        [&](auto dim) { return box_outlets<dim>(settings, warnings); });
}

SurveyArea area_of_box(const Case &settings)
{
  SurveyArea area{
      {}, {}, 0, never, std::vector<std::vector<SmallVector<3>>>(settings.boundaries.size())};
  for (int axis = 0; axis < settings.mesh_dimension(); ++axis)
  {
    area.lower[axis] = settings.mesh.lower_corner[axis];
    area.upper[axis] = settings.mesh.upper_corner[axis];
    const double length = area.upper[axis] - area.lower[axis];
    area.size = std::max(area.size, length);
    area.cell_size = std::min(area.cell_size, length / box_cells(settings, axis));
  }
  return area;
}

Outline outline_of_box(const Case &settings)
{
  Outline outline{area_of_box(settings), {}, {}, 0};
  SurveyArea &area = outline.area;
  const SmallVector<3> extent = area.upper - area.lower;
  const auto faces = box_faces(settings);
  for (int face = 0; face < 2 * settings.dimension; ++face)
  {
    const int axis = face / 2;
    const double cell_size = extent[axis] / box_cells(settings, axis);

    if (faces[face] == nullptr)
      continue;
    const auto index = static_cast<int>(faces[face] - settings.boundaries.data());
    SideView view;
    view.normal = (face % 2 == 0 ? -1. : 1.) * unit_vector<3>(axis);
    for (const double part : {0.2, 0.8, 0.5})
    {
      view.point = area.lower + part * extent;
      view.point[axis] = (face % 2 == 0 ? area.lower : area.upper)[axis];
      area.boundary_points[index].push_back(view.point);
    }
    if (faces[face]->is_open())
      outline.sides.push_back({name_of_plane(axis, view.point[axis]), {index}, view, 0, cell_size});
  }
  return outline;
}

template <int dim>
Outline outline_of(const LayerPlan<dim> &plan, const MeshView &view)
{
  Outline outline{view.area, {}, {}, view.n_open_faces};
  for (const Layer<dim> &layer : plan.layers)
  {
    const Side<dim> &side = layer.side;
    outline.sides.push_back({side.name, side.boundaries, view.sides[outline.sides.size()],
                             side.n_faces, side.cell_size, layer.kind,
                             layer.exists() ? layer.cells : 0, layer.exists() ? layer.width : 0,
                             layer.strength});
    if (layer.prediction)
      outline.sides.back().predicted_echo = layer.prediction->reflection;
  }
  return outline;
}

ANECHOIC_IN_EACH_DIMENSION(outline_of);
ANECHOIC_IN_EACH_DIMENSION(view_mesh);
} // namespace anechoic
