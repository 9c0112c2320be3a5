#include "physics/free_surface/layout/tank_layout.h"

#include "physics/water/bathymetry.h"
#include "setup/domain.h"
#include "support/communicator.h"

#include <fmt/format.h>

namespace anechoic::wave_tank
{
namespace
{
bool takes_rest(const BoundarySettings &boundary)
{
  return std::any_of(boundary.faces.begin(), boundary.faces.end(),
                     [](const std::string &name) { return folded(name) == "rest"; });
}

/// Reads what the plan needs from a mesh that the user has made.
template <int dim>
class RegionReader
{
public:
  RegionReader(CoarseMesh<dim> claimed, const Case &case_settings)
      : mesh(std::move(claimed)), box(mesh.bounding_box()), tolerance(1e-7 * box.diameter()),
        settings(case_settings), place(mesh_place(settings))
  {
  }

  TankPlan plan() &&
  {
    const char name = "xyz"[up];
    refuse_if(box.upper[up] < -tolerance || box.lower[up] > -tolerance, place,
              fmt::format("the mesh spans {0} = {1:.4g} to {2:.4g}, but the still level of a tank "
                          "is {0} = 0. Mesh the water from its bed up to that level, or on into "
                          "the air.",
                          name, box.lower[up], box.upper[up]));
    TankPlan plan;
    plan.refinements = mesh.refinements;
    plan.lower = site_of(box.lower);
    plan.upper = site_of(box.upper);
    plan.ends = find_ends();
    for (int axis = 0; axis < up; ++axis)
      plan.lines.push_back({box.lower[axis], box.upper[axis]});
    plan.bed = std::make_shared<Bathymetry>(depth_function(), up, place);

    auto region = std::make_shared<MeshedRegion>();
    region->holds_air = box.upper[up] > tolerance;
    region->top = box.upper[up];
    SmallVector<dim> sum;
    int n_cells = 0;
    for (const CoarseCell<dim> &cell : mesh.cells)
      if (const BoundingBox<dim> extent(mesh.geometry.nodes(cell.map, 1));
          extent.lower[up] < -tolerance && extent.upper[up] > -tolerance)
      {
        sum += extent.upper - extent.lower;
        ++n_cells;
      }
    plan.cell_size = site_of((1. / n_cells) * sum);
    region->surface_cell_height = sum[up] / n_cells;
    region->mesh = std::move(mesh);
    plan.meshed = region;
    return plan;
  }

private:
  static constexpr int up = dim - 1;

  BoundingBox<dim> extent_of(FaceIndex face) const
  {
    return BoundingBox<dim>(mesh.geometry.face_nodes(mesh.map(face), face.face, 2));
  }

  /// The face of the bounding box in which a face lies, or -1.
  int end_of(FaceIndex face) const
  {
    const BoundingBox<dim> extent = extent_of(face);
    for (int axis = 0; axis < dim; ++axis)
      if (extent.upper[axis] < box.lower[axis] + tolerance)
        return 2 * axis;
      else if (extent.lower[axis] > box.upper[axis] - tolerance)
        return 2 * axis + 1;
    return -1;
  }

  /// An open boundary that takes the `rest` opens only the ends, and leaves the bed a wall.
  std::vector<int> find_ends() const
  {
    std::vector<int> ends(2 * up, no_boundary);
    bool has_top = false;
    for (const FaceIndex face : mesh.boundary_faces())
    {
      const int end = end_of(face);
      const int index = mesh.label(face).boundary;
      const BoundarySettings &boundary = settings.boundaries[index];
      const std::string point = point_text(mesh.centre(face));
      has_top = has_top || end == 2 * up + 1;
      if (end >= 0 && end < 2 * up)
      {
        refuse_if(ends[end] >= 0 && ends[end] != index &&
                      (boundary.is_open() || settings.boundaries[ends[end]].is_open()),
                  settings.place(boundary, "Faces"),
                  fmt::format("the end {} has two boundaries near {}, but a layer covers a whole "
                              "end. Give all its faces to one boundary.",
                              face_names[end], point));
        ends[end] = index;
      }
      else if (end != 2 * up + 1)
        refuse_if(boundary.is_open() && !takes_rest(boundary), settings.place(boundary, "Faces"),
                  fmt::format("the face at {} is open, but a tank has layers only at the flat, "
                              "upright ends of its bounding box. Set Condition = wall there.",
                              point));
    }
    refuse_if(!has_top, place, "the top of a tank's mesh must be flat and level. Mesh it so.");
    return ends;
  }

  /// The depth down to the first solid. Bodies in the air do not count.
  DepthFunction depth_function() const
  {
    std::vector<BoundingBox<dim>> floors;
    for (const FaceIndex face : mesh.boundary_faces())
      if (mesh.normal(face)[up] < -MeshedRegion::upright_slack)
        floors.push_back(extent_of(face));
    std::sort(floors.begin(), floors.end(),
              [](const auto &a, const auto &b) { return a.upper[up] > b.upper[up]; });
    return [floors, slack = tolerance, deepest = -box.lower[up]](const Site &x)
    {
      for (const BoundingBox<dim> &floor : floors)
      {
        bool holds = floor.lower[up] < 0;
        for (int axis = 0; axis < up; ++axis)
          holds =
              holds && x[axis] > floor.lower[axis] - slack && x[axis] < floor.upper[axis] + slack;
        if (holds)
          return std::max(-floor.upper[up], 1e-3 * deepest);
      }
      return deepest;
    };
  }

  CoarseMesh<dim> mesh;
  BoundingBox<dim> box;
  double tolerance;
  const Case &settings;
  Place place;
};

template <int dim>
TankPlan read_meshed_region(const Case &settings, const Communicator &communicator,
                            Warnings &warnings)
{
  // Faces that no boundary names are walls, or the top.
  Case with_walls = settings;
  if (std::none_of(settings.boundaries.begin(), settings.boundaries.end(), takes_rest))
    with_walls.boundaries.emplace_back().condition = Condition::wall;
  CoarseMesh<dim> mesh = make_claimed_region<dim>(with_walls, communicator, warnings);
  TankPlan plan;
  communicator.agree([&] { plan = RegionReader<dim>(std::move(mesh), with_walls).plan(); });
  for (int &end : plan.ends)
    end = end < static_cast<int>(settings.boundaries.size()) ? end : no_boundary;
  return plan;
}
} // namespace

TankPlan plan_meshed_region(Case &settings, const Communicator &communicator, Warnings &warnings)
{
  TankPlan plan =
      (settings.dimension == 2 ? read_meshed_region<2>
                               : read_meshed_region<3>)(settings, communicator, warnings);
  settings.own.get<WaterSettings>().bed = plan.bed;
  return plan;
}
} // namespace anechoic::wave_tank
