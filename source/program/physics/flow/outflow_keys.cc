#include "input/keys.h"

namespace anechoic
{
namespace
{
std::vector<Key> outflow_keys(Case & /*settings*/, BoundarySettings *boundary)
{
  using namespace formats;
  return {
      formerly(
          "none",
          key("Vortex radius", boundary->vortex_radius,
              optional(or_word(not_negative(), "none", never)),
              "The radius at which the largest vortex that must leave is fastest. It sizes "
              "the buffer in which the nonlinear terms fade out. Auto finds it from the "
              "initial state, the bodies, the inflows and the Force. With none, nothing fades.")),
      key("Buffer width", boundary->buffer_width, numbers_per_side(not_negative()),
          "The width of the undamped buffer in front of the layer. Auto is 7 to 22 vortex radii, "
          "as the Target reflection asks, on the sides through which vortices leave."),
      key("Buffer cells", boundary->buffer_cells, per_side(integer(0, most_layer_cells)),
          "The number of cells across the buffer, after any refinement. They grow steadily from "
          "the size of the cells at the side. Auto is the fewest that resolve the vortices and "
          "the sound."),
      formerly("false",
               key("Steady profile", boundary->takes_steady_profile,
                   choice<bool>({{"true", true}, {"false", false}}),
                   "Whether an open side that walls run through expects the steady profile of its "
                   "channel or boundary layer. If false, it expects the uniform Mean flow.")),
      key("Flow rate", boundary->flow_rate, numbers_per_side(any_number()),
          "The steady volume that leaves in unit time through an open side that walls enclose; in "
          "2D, for unit depth. Auto is what the inflows bring in the long run.")};
}

const bool has_outflow_keys =
    register_keys({{"Boundaries", outflow_keys, {"compressible", "low mach"}}});
} // namespace
} // namespace anechoic
