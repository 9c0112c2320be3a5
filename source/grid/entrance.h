#pragma once

#include "entrance_face.h"

#include <map>

namespace anechoic
{
/// How a block hangs on the mesh.
struct BlockAnchor
{
  std::vector<unsigned int> vertices; ///< of its base
  /// For each sweep and each of those vertices, a number that is the same in all blocks that leave
  /// the vertex in that direction.
  std::vector<std::vector<unsigned int>> rays;
  std::vector<dealii::types::boundary_id> back_ids; ///< for each sweep
  dealii::types::material_id material_id = 0;
};

/// Which turns of the boundary get a block of their own. The others are mitred.
enum class CornerBlocks
{
  at_sharp_turns,
  between_sides, ///< the same, except where a side meets itself
  at_right_angles
};

/// Divides the space behind the open faces of a region into blocks. Throws std::invalid_argument
/// if the faces are not convex, or the layers do not fit together.
template <int dim>
class Entrance
{
public:
  using Direction = dealii::Tensor<1, dim>;

  /// @param boundary the open faces, and the walls that touch them
  Entrance(std::vector<EntranceFace<dim>> boundary, unsigned int base_degree,
           const std::vector<Absorber> &absorbers, CornerBlocks corner_blocks);

  /// The id of the wall that touches the open faces at all these vertices.
  std::optional<dealii::types::boundary_id>
  wall_at(const std::vector<unsigned int> &vertices) const;

  std::vector<std::vector<unsigned int>> connected_parts(bool crosses_corners) const;
  std::vector<Direction> directions_on(unsigned int face) const;

  /// Whether the layer runs straight on from this @p wall, which would narrow it.
  bool leaves(unsigned int wall) const;

  std::vector<LayerBlock<dim>> blocks;
  std::vector<BlockAnchor> anchors;

  /// Where the layer runs straight on from a wall that would narrow it, and by what slope.
  struct Bend
  {
    dealii::Point<dim> point;
    double slope = 0;
  } sharpest_bend;

private:
  using Ridge = typename EntranceFace<dim>::Ridge;

  /// Which walls the rays of a side follow, from the most faithful choice to the safest.
  enum class Aim
  {
    with_all_walls,
    with_widening_walls,
    untilted_between_walls
  };

  struct Seam
  {
    std::vector<unsigned int> open_faces;
    std::vector<unsigned int> walls;
    bool is_corner = false;
    bool is_bent = false;
  };

  const Ridge &ridge_of(unsigned int face, const std::array<unsigned int, 2> &vertices) const;
  void find_seams(CornerBlocks corner_blocks);
  void require_convex() const;

  /// Joins the open faces round each vertex into fans that no corner divides. Returns whether the
  /// corners between the fans can be filled with blocks.
  bool find_rays();
  void aim_rays();
  /// Returns whether a PML is stable on the rays.
  /// @param side open faces that no corner divides
  bool aim_side(const std::vector<unsigned int> &side, Aim aim);
  bool converges(const std::vector<unsigned int> &side) const;

  std::vector<Direction> directions_along(unsigned int face, const Ridge &ridge) const;

  void add_block(std::vector<dealii::Point<dim>> base, const std::vector<unsigned int> &vertices,
                 const std::vector<unsigned int> &swept_faces,
                 const std::vector<std::vector<Direction>> &directions);
  void add_corner_blocks();

  std::vector<EntranceFace<dim>> faces;
  unsigned int degree;
  std::vector<Absorber> kinds;
  std::map<std::array<unsigned int, 2>, Seam> seams;
  /// By vertex, and then by open face: the first face of its fan, which names the ray.
  std::map<unsigned int, std::map<unsigned int, unsigned int>> rays;
  /// By vertex and ray.
  std::map<std::array<unsigned int, 2>, Direction> ray_directions;
  /// The same if there were no walls.
  std::map<std::array<unsigned int, 2>, Direction> free_directions;
  std::map<unsigned int, std::vector<unsigned int>> walls_at;
};
} // namespace anechoic
