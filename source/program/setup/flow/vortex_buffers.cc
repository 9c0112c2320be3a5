#include "setup/flow/vortex_buffers.h"

#include "setup/flow/vortex_sources.h"
#include "setup/layers/layer_cells.h"
#include "setup/layers/layer_request.h"

#include <anechoic/absorbers/fade.h>

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// Of a vortex's dip, unless the case has a target of its own.
constexpr double usual_remainder = 3e-3;

/// A reference's fade is this many times as long as the one that it judges.
constexpr double longer_in_reference = 1.5;

template <int dim>
class BufferPlanner
{
public:
  BufferPlanner(const CoarseMesh<dim> &mesh, LayerPlan<dim> &layer_plan, const Case &case_settings,
                Warnings &all_warnings)
      : plan(layer_plan), settings(case_settings), warnings(all_warnings),
        requests(requests_for(plan.layers, settings)),
        sources(find_vortex_sources(mesh, plan.outline.area, settings)),
        multiple(multiple_for_large_mesh(mesh))
  {
  }

  void run()
  {
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
    {
      Layer<dim> &layer = plan.layers[side];
      if (layer.exists())
        layer.vortex_radius = radius_for(side);
      refuse_misplaced_buffer(side);
      if (!layer.vortex_radius || !layer.is_grown())
        continue;
      size_buffer(side);
      plan.outline.sides[side].buffer = layer.buffer;
      plan.outline.sides[side].buffer_cells = layer.buffer_cells;
    }
  }

private:
  /// Of the largest vortex that the case sends through a side; zero if there is none.
  double found_radius(std::size_t side) const
  {
    double radius = 0;
    for (const VortexSource &source : sources)
      if (source.reaches(plan.outline.sides[side].view))
        radius = std::max(radius, source.radius);
    return radius;
  }

  bool is_outflow(std::size_t side) const
  {
    const SmallVector<3> flow = in_3d(small_vector<dim>(settings.medium.mean_flow));
    return found_radius(side) > 0 || (norm(flow) > 0 && VortexSource{0, {normalized(flow)}}.reaches(
                                                            plan.outline.sides[side].view));
  }

  /// The sides that have the keys of this one.
  std::vector<std::size_t> siblings_of(std::size_t side) const
  {
    std::vector<std::size_t> sides;
    for (std::size_t other = 0; other < requests.size(); ++other)
      if (requests[other].boundary == requests[side].boundary && plan.layers[other].exists())
        sides.push_back(other);
    return sides;
  }

  /// One value for a whole boundary, so that its key can record it.
  std::optional<double> radius_for(std::size_t side)
  {
    const LayerRequest &request = requests[side];
    const BoundarySettings &boundary = *request.boundary;
    if (boundary.vortex_radius)
      return boundary.vortex_radius == never ? std::nullopt : boundary.vortex_radius;
    double radius = 0;
    for (const std::size_t other : siblings_of(side))
    {
      // The other kinds are chosen in order to study them as they were published.
      if (requests[other].kind.value_or(LayerModel::pml) != LayerModel::pml && !request.buffer)
        return std::nullopt;
      radius = std::max(radius, found_radius(other));
    }
    // Only the explicit solver needs a fade to be stable, and an abrupt one is loud.
    if (radius == 0 && !request.buffer && settings.discretization.has_finite_elements())
      return std::nullopt;
    if (radius == 0 || boundary.placement == Placement::outside)
      return radius;
    // A fade as short as half the layer would be louder than none.
    if (boundary.has_target)
      warnings.add_once("no buffer", settings.place(boundary, "Placement"),
                        "a layer inside the mesh has no buffer, so each vortex that leaves makes "
                        "a sound of about a fifth of its own pressure. Set Placement = outside, "
                        "or accept that with Vortex radius = none.");
    return std::nullopt;
  }

  void refuse_misplaced_buffer(std::size_t side) const
  {
    const Layer<dim> &layer = plan.layers[side];
    const LayerRequest &request = requests[side];
    const BoundarySettings &boundary = *request.boundary;
    const bool is_asked_for = request.buffer.value_or(0) > 0;
    refuse_if(layer.exists() && !layer.is_grown() &&
                  (is_asked_for || layer.vortex_radius.value_or(0) > 0),
              settings.place(boundary, is_asked_for ? "Buffer width" : "Vortex radius"),
              "a layer inside the mesh has no room for a buffer. Set Placement = outside, or "
              "remove this key.");
    refuse_if(is_asked_for && boundary.vortex_radius == never,
              settings.place(boundary, "Buffer width"),
              "a buffer is for the fade, which Vortex radius = none turns off. Remove one of the "
              "two keys.");
    refuse_if(is_asked_for && request.buffer_cells == 0, settings.place(boundary, "Buffer cells"),
              fmt::format("the buffer of {} needs a cell. Raise this, or leave it auto.",
                          layer.side.name));
  }

  void size_buffer(std::size_t side)
  {
    Layer<dim> &layer = plan.layers[side];
    const LayerRequest &request = requests[side];
    const std::vector<std::size_t> siblings = siblings_of(side);
    const bool takes_vortices =
        is_outflow(side) || std::none_of(siblings.begin(), siblings.end(),
                                         [&](std::size_t other) { return is_outflow(other); });
    const bool has_own_target =
        settings.states(path_of(*request.boundary, "Target reflection")) && !settings.better_layers;
    const double remainder = has_own_target ? request.boundary->target_reflection : usual_remainder;
    double length = takes_vortices ? fade_length(*layer.vortex_radius, remainder) : 0;
    if (settings.better_layers)
      if (const double outdone = settings.better_layers->size_for(layer.side.name).buffer;
          length > 0 || outdone > 0)
        length = longer_in_reference * std::max(length, outdone + layer.width / 2);
    layer.buffer = request.buffer.value_or(std::max(length - layer.width / 2, 0.));
    if (request.buffer_cells == 0)
      layer.buffer = 0;
    if (layer.buffer == 0)
      return;

    // A sliver would shorten the time step.
    const double h = layer.side.cell_size;
    if (!request.buffer)
      layer.buffer = std::max(layer.buffer, h);
    layer.buffer_cells = request.buffer_cells ? *request.buffer_cells : fewest_cells(side);
    if (!request.buffer && !request.buffer_cells)
      layer.buffer = std::max(layer.buffer, h * layer.buffer_cells);
  }

  int fewest_cells(std::size_t side) const
  {
    const Layer<dim> &layer = plan.layers[side];
    const double h = layer.side.cell_size;
    const double largest = (1 + 1e-9) * std::max(h, largest_cell(side));
    constexpr double fastest_growth = 1.25;
    const double least = std::ceil(layer.buffer / largest / multiple) * multiple;
    for (auto cells = static_cast<int>(std::min(least, 2. * most_layer_cells));
         cells <= most_layer_cells; cells += multiple)
      if (const std::vector<double> sizes = growing_cells(layer.buffer, cells, h);
          sizes.front() <= fastest_growth * h && sizes.back() <= largest)
        return cells;
    const BoundarySettings &boundary = *requests[side].boundary;
    throw input_error(
        settings.place(boundary, requests[side].buffer ? "Buffer width" : "Vortex radius"),
        fmt::format("the buffer of {} would be {:.3g} wide, which takes more than {} cells. Check "
                    "the unit, or set Buffer cells.",
                    layer.side.name, layer.buffer, most_layer_cells));
  }

  /// That still resolves the vortices, and the shortest sound on its way back against the flow.
  double largest_cell(std::size_t side) const
  {
    const Layer<dim> &layer = plan.layers[side];
    if (settings.better_layers)
    {
      const BetterLayers::Size &outdone = settings.better_layers->size_for(layer.side.name);
      return outdone.buffer / std::max(outdone.buffer_cells, 1);
    }
    constexpr double nodes_per_radius = 5;
    constexpr double nodes_per_wavelength = 10;
    const double speed = layer.slowest_wave - norm(small_vector<dim>(settings.medium.mean_flow));
    const double wavelength = layer.prediction ? speed / layer.prediction->frequencies[1] : 0;
    return settings.discretization.lowest_degree() *
           std::min(*layer.vortex_radius / nodes_per_radius, wavelength / nodes_per_wavelength);
  }

  LayerPlan<dim> &plan;
  const Case &settings;
  Warnings &warnings;
  std::vector<LayerRequest> requests;
  std::vector<VortexSource> sources;
  int multiple;
};
} // namespace

template <int dim>
void add_vortex_buffers(const CoarseMesh<dim> &mesh, LayerPlan<dim> &plan, const Case &settings,
                        Warnings &warnings)
{
  if (std::any_of(plan.layers.begin(), plan.layers.end(), std::mem_fn(&Layer<dim>::exists)))
    BufferPlanner<dim>(mesh, plan, settings, warnings).run();
}

ANECHOIC_IN_EACH_DIMENSION(add_vortex_buffers);
} // namespace anechoic
