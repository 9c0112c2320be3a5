#include "mesh/swept_sides.h"

#include "mesh/face_contacts.h"
#include "support/in_3d.h"
#include "support/tensor_grid.h"

#include <anechoic/grid/layer_rays.h>

namespace anechoic
{
namespace
{
/// A wall that leans less than two degrees from a layer's normal counts as following it.
constexpr double least_sine_of_lean = 0.035;

/// Parallel rays that lean further let a PML grow.
constexpr double most_sine_of_interface = 0.29;

bool allows_sweep(const BoundarySettings &boundary)
{
  const bool asks_for_pml =
      boundary.layer.empty() || boundary.layer == PerSide<LayerModel>{LayerModel::pml};
  return boundary.placement == Placement::outside &&
         (boundary.extrusion
              ? boundary.extrusion == Extrusion::swept
              : asks_for_pml && boundary.pml_form.value_or(PmlForm::unsplit) == PmlForm::unsplit);
}

/// Whether a boundary has a value for each of its @p normal sides, but a different number of @p
/// swept ones.
template <int dim>
bool breaks_lists(const std::vector<Side<dim>> &normal, const std::vector<Side<dim>> &swept,
                  const Case &settings)
{
  for (int index = 0; index < static_cast<int>(settings.boundaries.size()); ++index)
  {
    const BoundarySettings &boundary = settings.boundaries[index];
    const auto count = [&](const std::vector<Side<dim>> &sides) -> std::size_t
    {
      return std::count_if(sides.begin(), sides.end(),
                           [&](const Side<dim> &side)
                           { return side.boundaries.count(index) != 0; });
    };
    const std::size_t length =
        std::max({boundary.width.size(), boundary.cells.size(), boundary.strength.size()});
    if (!boundary.extrusion && length > 1 && length == count(normal) && length != count(swept))
      return true;
  }
  return false;
}

template <int dim>
class Sweeper
{
public:
  Sweeper(const CoarseMesh<dim> &coarse_mesh, const std::vector<Side<dim>> &normal_sides,
          const std::vector<FaceIndex> &interfaces, const Case &case_settings)
      : mesh(coarse_mesh), sides(normal_sides), settings(case_settings),
        edges(mesh.boundary_edges())
  {
    for (const FaceIndex face : mesh.boundary_faces())
      if (const FaceLabel &label = mesh.label(face);
          label.side == no_side &&
          (label.boundary < 0 || !settings.boundaries[label.boundary].is_open()))
        add_guide(face, false);
    for (const FaceIndex face : interfaces)
      add_guide(face, true);
  }

  std::vector<Side<dim>> swept_sides()
  {
    std::vector<FaceIndex> all;
    for (const Side<dim> &side : sides)
      all.insert(all.end(), side.faces.begin(), side.faces.end());
    std::vector<bool> is_replaced(sides.size());
    std::vector<Side<dim>> result;
    for (const std::vector<FaceIndex> &part : connected_faces(mesh, all, false))
      if (should_sweep(part))
      {
        for (const FaceIndex face : part)
          is_replaced[mesh.label(face).side] = true;
        sweep(part, result);
      }
    for (std::size_t side = 0; side < sides.size(); ++side)
      if (!is_replaced[side])
        result.push_back(sides[side]);
    return result;
  }

private:
  /// A wall or an interface, where it touches an open face.
  struct Guide
  {
    FaceIndex face;
    SmallVector<dim> point;
    double sine_of_lean;
    bool can_be_followed;
  };

  void add_guide(FaceIndex face, bool is_interface)
  {
    for (const Contact<dim> &contact : contacts_of(mesh, face, edges))
      if (const int side = mesh.label(contact.other).side; side != no_side)
      {
        const auto &surface = sides[side].surface;
        const double sine =
            std::abs(surface && !surface->is_flat()
                         ? dot(mesh.normal(face), surface->normal(mesh.centre(face)))
                         : contact.cosine);
        guides.emplace(contact.other, Guide{face, contact.point, sine,
                                            !is_interface || sine <= most_sine_of_interface});
      }
  }

  template <typename Visit>
  void for_each_guide(const std::vector<FaceIndex> &faces, const Visit &visit) const
  {
    for (const FaceIndex face : faces)
      for (auto [guide, end] = guides.equal_range(face); guide != end; ++guide)
        visit(guide->second);
  }

  bool should_sweep(const std::vector<FaceIndex> &part) const
  {
    bool is_wanted = false;
    std::set<int> seen;
    for (const FaceIndex face : part)
    {
      const BoundarySettings &boundary = settings.boundaries[mesh.label(face).boundary];
      if (!allows_sweep(boundary))
        return false;
      is_wanted = is_wanted || boundary.extrusion == Extrusion::swept;
      if (!seen.insert(mesh.label(face).side).second)
        continue;
      const Side<dim> &side = sides[mesh.label(face).side];
      is_wanted = is_wanted || !side.surface;
      for (const Junction &junction : side.junctions)
        is_wanted =
            is_wanted || (junction.convex && !(side.is_flat() && std::abs(junction.cosine) < 1e-6));
    }
    for_each_guide(part,
                   [&](const Guide &guide) {
                     is_wanted = is_wanted ||
                                 (guide.can_be_followed && guide.sine_of_lean > least_sine_of_lean);
                   });
    return is_wanted;
  }

  void sweep(const std::vector<FaceIndex> &part, std::vector<Side<dim>> &result) const
  {
    Points<dim> points;
    for (const FaceIndex face : part)
    {
      points.push_back(mesh.centre(face));
      points.push_back(mesh.geometry.face_nodes(mesh.map(face), face.face, 1)[0]);
    }
    std::vector<FaceIndex> convex;
    std::vector<FaceIndex> concave;
    std::map<FaceIndex, SmallVector<dim>> obstructions;
    for (const FaceIndex face : part)
    {
      const Points<dim> corners = mesh.geometry.face_nodes(mesh.map(face), face.face, 1);
      const auto found =
          std::find_if(points.begin(), points.end(),
                       [centre = mesh.centre(face), normal = mesh.normal(face),
                        diagonal = norm(corners.back() - corners.front())](const auto &x)
                       { return lies_in_front(x, centre, normal, diagonal); });
      (found == points.end() ? convex : concave).push_back(face);
      if (found != points.end())
        obstructions[face] = *found;
    }
    if (!convex.empty())
      add_convex_sides(convex, result);
    for (const std::vector<FaceIndex> &faces : connected_faces(mesh, concave, false))
    {
      Side<dim> &side = result.emplace_back(describe_side(mesh, faces));
      side.surface.reset();
      side.obstruction = obstructions.at(faces[0]);
    }
  }

  /// The open @p faces, and then the @p walls that are to be followed.
  std::vector<BoundaryPatch<dim>> patches_of(const std::vector<FaceIndex> &faces,
                                             const std::set<FaceIndex> &walls, int degree) const
  {
    std::vector<FaceIndex> all = faces;
    all.insert(all.end(), walls.begin(), walls.end());
    std::vector<BoundaryPatch<dim>> patches;
    for (const FaceIndex face : all)
    {
      BoundaryPatch<dim> &patch = patches.emplace_back(
          BoundaryPatch<dim>{{},
                             mesh.geometry.face_nodes(mesh.map(face), face.face, degree),
                             mesh.normal(face),
                             walls.count(face) == 0});
      for (int i = 0; i < 1 << (dim - 1); ++i)
        patch.vertices[i] = mesh.cells[face.cell].vertices[face_node(face.face, i, 2)];
    }
    return patches;
  }

  /// An interface is two walls, of which one widens the layer if the other narrows it. If the layer
  /// leaves the one, it must leave both, or its rays would still converge. Returns whether any are
  /// dropped.
  bool drop_left_interfaces(std::set<FaceIndex> &walls, const LayerRays<dim> &aimed) const
  {
    const auto vertices_of = [&](FaceIndex face)
    { return mesh.cells[face.cell].face_vertices(face.face); };
    std::set<std::vector<int>> left;
    auto patch = aimed.patches.end() - static_cast<std::ptrdiff_t>(walls.size());
    for (const FaceIndex face : walls)
      if ((patch++)->is_left && mesh.label(face).boundary == no_boundary)
        left.insert(vertices_of(face));
    for (auto face = walls.begin(); face != walls.end();)
      face = left.count(vertices_of(*face)) != 0 ? walls.erase(face) : std::next(face);
    return !left.empty();
  }

  void add_convex_sides(const std::vector<FaceIndex> &faces, std::vector<Side<dim>> &result) const
  {
    std::set<FaceIndex> walls;
    for_each_guide(faces,
                   [&](const Guide &guide)
                   {
                     if (guide.can_be_followed)
                       walls.insert(guide.face);
                   });
    const auto is_curved = [&](FaceIndex face) { return mesh.geometry.degree(mesh.map(face)) > 1; };
    const int degree = std::any_of(faces.begin(), faces.end(), is_curved) ||
                               std::any_of(walls.begin(), walls.end(), is_curved)
                           ? curved_patch_degree
                           : 1;
    std::vector<BoundaryPatch<dim>> patches;
    LayerRays<dim> aimed;
    do
    {
      patches = patches_of(faces, walls, degree);
      aimed = aim_layer_rays(patches);
    } while (drop_left_interfaces(walls, aimed));

    std::map<unsigned int, std::pair<std::vector<FaceIndex>, SideRays<dim>>> by_side;
    for (std::size_t i = 0; i < faces.size(); ++i)
    {
      auto &[own, rays] = by_side[aimed.patches[i].side];
      own.push_back(faces[i]);
      rays.degree = degree;
      rays.points.insert(rays.points.end(), patches[i].points.begin(), patches[i].points.end());
      rays.directions.insert(rays.directions.end(), aimed.patches[i].directions.begin(),
                             aimed.patches[i].directions.end());
    }
    for (const auto &[number, content] : by_side)
    {
      Side<dim> &side = result.emplace_back(describe_side(mesh, content.first));
      side.rays = std::make_shared<SideRays<dim>>(content.second);
      side.cartesian = false;
      if (!side.surface || (side.is_flat() && !continues_straight(side)))
        side.facets = facets_of(side.faces);
      for_each_guide(
          side.faces,
          [&](const Guide &guide)
          {
            // The library follows no wall that meets the side at less than 30 degrees.
            if ((walls.count(guide.face) == 0 && guide.sine_of_lean > least_sine_of_lean) ||
                guide.sine_of_lean > 0.87)
              side.bend = guide.point;
          });
    }
    if (aimed.bend)
      result.back().bend = aimed.bend;
  }

  /// Whether a flat side ends a straight duct, or belongs to a box. Otherwise its waves spread out
  /// as those behind a round side do.
  bool continues_straight(const Side<dim> &side) const
  {
    const Points<dim> &directions = side.rays->directions;
    for (const FaceIndex face : side.faces)
      for (const Contact<dim> &contact : contacts_of(mesh, face, edges))
        if (mesh.label(contact.other).side != no_side && contact.cosine > 0.1 &&
            contact.cosine < 0.999)
          return false;
    return std::all_of(directions.begin(), directions.end(),
                       [&](const SmallVector<dim> &direction)
                       { return norm(direction - directions[0]) < 0.2; });
  }

  /// About a hundred, each of which stands for its share of the area.
  std::vector<SideView::Facet> facets_of(const std::vector<FaceIndex> &faces) const
  {
    const std::size_t stride = 1 + faces.size() / 200;
    const int n = faces.size() > 50 ? 1 : 4;
    std::vector<SideView::Facet> facets;
    for (std::size_t i = 0; i < faces.size(); i += stride)
      for (int part = 0; part < power(n, dim - 1); ++part)
      {
        const FaceIndex face = faces[i];
        SmallVector<dim> reference = face_centre<dim>(face.face);
        for (int a = 1; a < dim; ++a)
          reference[(face.face / 2 + a) % dim] = (grid_index(part, a - 1, n) + 0.5) / n;
        const double size = norm(
            area_normals<dim>(mesh.geometry.tangents(mesh.map(face), reference))[face.face / 2]);
        facets.push_back({in_3d(mesh.geometry.point(mesh.map(face), reference)),
                          in_3d(mesh.geometry.outward_normal(mesh.map(face), face.face, reference)),
                          size * static_cast<double>(stride) / power(n, dim - 1)});
      }
    return facets;
  }

  const CoarseMesh<dim> &mesh;
  const std::vector<Side<dim>> &sides;
  const Case &settings;
  std::map<std::vector<int>, std::vector<FaceIndex>> edges;
  std::multimap<FaceIndex, Guide> guides; ///< By the open face that they touch.
};
} // namespace

template <int dim>
void sweep_convex_sides(CoarseMesh<dim> &mesh, std::vector<Side<dim>> &sides,
                        const std::vector<FaceIndex> &interfaces, const Case &settings)
{
  if constexpr (dim > 1)
  {
    // Normals always fit a box.
    if (settings.mesh.is_box())
      return;
    std::vector<Side<dim>> swept = Sweeper<dim>(mesh, sides, interfaces, settings).swept_sides();
    if (!breaks_lists(sides, swept, settings))
      sides = std::move(swept);
    number_sides(mesh, sides);
  }
}

ANECHOIC_IN_EACH_DIMENSION(sweep_convex_sides);
} // namespace anechoic
