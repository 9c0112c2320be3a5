#include "setup/flow/steady_profiles.h"

#include "setup/flow/openings.h"
#include "setup/layers/layer_request.h"

namespace anechoic
{
namespace
{
/// Vorticity that diffuses from a wall and drifts at this share of the outer speed has the
/// displacement thickness of Blasius's boundary layer.
constexpr double drift_near_wall = 0.43;

template <int dim>
class ProfilePlanner
{
public:
  ProfilePlanner(const CoarseMesh<dim> &mesh, LayerPlan<dim> &layer_plan, Case &case_settings,
                 Warnings &all_warnings)
      : plan(layer_plan), settings(case_settings), warnings(all_warnings),
        flow(small_vector<dim>(settings.medium.mean_flow)), inflows(given_flows(mesh, settings)),
        pressures(given_pressures(mesh, settings)),
        openings(find_openings(mesh, inflows, settings)), rates(openings.size())
  {
    for (const GivenFlow<dim> &given : inflows)
      given_rate += given.rate;
    plan.outflows = find_outflows(mesh, given_rate, settings);
  }

  void run()
  {
    read_stated_rates();
    for (std::size_t i = 0; i < openings.size(); ++i)
      if (openings[i].is_duct() && speed_of_mean_flow(i) < 0)
        plan_inlet(i);
    share_out_flow();
    for (std::size_t i = 0; i < openings.size(); ++i)
      if (openings[i].section && speed_of_mean_flow(i) >= 0)
        plan_outlet(i);
    level_inlets();
    record_rates();
    warn_of_blocked_inflow();
  }

private:
  double speed_of_mean_flow(std::size_t i) const
  {
    const double speed = dot(flow, openings[i].side.normal());
    return std::abs(speed) > 1e-6 * norm(flow) ? speed : 0;
  }

  std::vector<std::size_t> openings_of(int boundary) const
  {
    std::vector<std::size_t> own;
    for (std::size_t i = 0; i < openings.size(); ++i)
      if (openings[i].side.boundaries.count(boundary) != 0)
        own.push_back(i);
    return own;
  }

  Place place_of(std::size_t i) const
  {
    return settings.place(settings.boundaries[*openings[i].side.boundaries.begin()], "Flow rate");
  }

  void read_stated_rates()
  {
    for (int index = 0; index < static_cast<int>(settings.boundaries.size()); ++index)
    {
      const BoundarySettings &boundary = settings.boundaries[index];
      const Place place = settings.place(boundary, "Flow rate");
      const std::vector<std::size_t> own = openings_of(index);
      bool is_used = false;
      for (std::size_t k = 0; k < own.size(); ++k)
        if (openings[own[k]].is_duct() && !boundary.flow_rate.empty())
        {
          rates[own[k]] = value_for_side(boundary.flow_rate, k, own.size(), place);
          is_used = true;
        }
      if (!is_used && !boundary.flow_rate.empty() && boundary.is_open() &&
          boundary.takes_steady_profile)
        warnings.add(place, "is ignored, since walls enclose no flat side of this boundary.");
    }
  }

  /// An open inlet keeps the profile that the run starts with, if that one sticks to the walls.
  void plan_inlet(std::size_t i)
  {
    const CrossSection<dim> &section = *openings[i].section;
    const SmallVector<dim> normal = openings[i].side.normal();
    const std::vector<std::string> &initial = settings.initial_state.velocity;
    const double uniform = speed_of_mean_flow(i);
    GivenFlow<dim> inflow{no_boundary, {initial, flow, settings.place("Initial state/Velocity")},
                          0,           section.nodes,
                          normal,      section.area()};
    std::vector<double> speeds(section.nodes.size(), uniform);
    bool sticks = !section.held.empty() && !initial.empty();
    for (std::size_t node = 0; node < speeds.size() && sticks; ++node)
      speeds[node] = dot(normal, inflow.velocity(section.nodes[node]));
    for (const auto &[node, speed] : section.held)
      sticks = sticks && std::abs(speeds[node] - speed) < -1e-2 * uniform;
    sticks = sticks && section.flow_rate(speeds) < 0;
    if (!sticks)
    {
      std::fill(speeds.begin(), speeds.end(), uniform);
      inflow.velocity = {std::vector<std::string>(dim), flow, {}};
    }
    rates[i] = rates[i].value_or(section.flow_rate(speeds));
    inflow.velocity.factor = *rates[i] / section.flow_rate(speeds);
    inflow.rate = -*rates[i];
    for (double &speed : speeds)
      speed *= inflow.velocity.factor;
    inflows.push_back(inflow);
    add_profile(i, speeds);
  }

  /// What comes in leaves through the ducts, unless it has another way out.
  void share_out_flow()
  {
    double remaining = given_rate;
    double by_mean_flow = 0;
    double area = 0;
    std::vector<std::size_t> unknown;
    bool has_other_way = !pressures.empty();
    for (std::size_t i = 0; i < openings.size(); ++i)
      if (rates[i])
        remaining -= *rates[i];
      else if (openings[i].is_duct())
      {
        unknown.push_back(i);
        area += openings[i].section->area();
        by_mean_flow += speed_of_mean_flow(i) * openings[i].section->area();
      }
      else
        has_other_way = true;
    if (unknown.empty() && !has_other_way && settings.source.pressure.empty())
      warn_of_imbalance(remaining);
    const bool keeps_mean_flow =
        has_other_way || std::abs(remaining - by_mean_flow) <= 1e-9 * std::abs(remaining);
    for (const std::size_t i : unknown)
      rates[i] = openings[i].section->area() *
                 (keeps_mean_flow ? speed_of_mean_flow(i) : remaining / area);
    if (!keeps_mean_flow && unknown.size() > 1)
      warnings.add(
          place_of(unknown[0]),
          fmt::format("{} open outlets share the flow rate {:.4g} by their areas, since each holds "
                      "on to its own. Give each its Flow rate, or make them prescribed and let the "
                      "flow divide itself.",
                      unknown.size(), remaining));
  }

  void warn_of_imbalance(double remaining)
  {
    for (std::size_t i = 0; i < openings.size(); ++i)
      if (speed_of_mean_flow(i) >= 0 && std::abs(remaining) > 0.02 * std::abs(*rates[i]))
        warnings.add_once(
            "imbalance", place_of(i),
            fmt::format(
                "is {:.4g}, but {:.4g} must leave there, so the level of the pressure will shift "
                "far. The rate counts outward; correct it, or leave it auto.",
                *rates[i], *rates[i] + remaining));
  }

  /// The inflow that runs straight to an opening, and is as wide.
  const GivenFlow<dim> *inflow_facing(const Opening<dim> &opening) const
  {
    const BoundingBox<dim> own(opening.section->nodes);
    const SmallVector<dim> normal = opening.side.normal();
    for (const GivenFlow<dim> &inflow : inflows)
    {
      if (inflow.rate <= 0 || dot(inflow.normal, normal) > -0.999)
        continue;
      const BoundingBox<dim> other(inflow.nodes);
      const auto is_in_line = [&](const SmallVector<dim> &shift)
      { return norm(shift - dot(shift, normal) * normal) <= 1e-3 * own.diameter(); };
      if (is_in_line(other.lower - own.lower) && is_in_line(other.upper - own.upper))
        return &inflow;
    }
    return nullptr;
  }

  /// The profile develops along the walls, from that of the inflow. Behind a bend or a step, that
  /// of a duct is taken as fully developed.
  void plan_outlet(std::size_t i)
  {
    const Opening<dim> &opening = openings[i];
    const CrossSection<dim> &section = *opening.section;
    const SmallVector<dim> normal = opening.side.normal();
    const double speed = rates[i] ? *rates[i] / section.area() : speed_of_mean_flow(i);
    if (speed == 0 && (!rates[i] || std::all_of(section.held.begin(), section.held.end(),
                                                [](const auto &held) { return held.second == 0; })))
    {
      if (rates[i])
        add_profile(i, std::vector<double>(section.nodes.size()));
      return;
    }
    std::vector<double> speeds(section.nodes.size(), speed);
    const GivenFlow<dim> *const inflow = speed > 0 ? inflow_facing(opening) : nullptr;
    const double distance = inflow != nullptr ? -opening.side.surface->depth(inflow->nodes[0]) : 0;
    for (std::size_t node = 0; node < speeds.size() && inflow != nullptr; ++node)
      speeds[node] = dot(normal, inflow->velocity(section.nodes[node] - distance * normal));

    const double viscosity = settings.medium.viscosity / settings.medium.density;
    const bool is_developed = rates[i] && inflow == nullptr && viscosity > 0;
    const double spread =
        is_developed    ? 100 * std::pow(BoundingBox<dim>(section.nodes).diameter(), 2)
        : viscosity > 0 ? viscosity * opening.wall_length / (drift_near_wall * speed)
                        : 0;
    speeds = section.develop(speeds, spread, rates[i]);
    const double pressure_loss =
        settings.medium.viscosity * section.friction(speeds) * opening.wall_length;
    if (const double gain = pressure_loss * settings.equation->expansion_by_friction(settings);
        gain != 0 && rates[i])
      for (int node = 0; node < static_cast<int>(speeds.size()); ++node)
        speeds[node] *= section.held.count(node) == 0 ? 1 + gain : 1;
    add_profile(i, speeds);
  }

  /// Leaves out a profile that is the mean flow.
  void add_profile(std::size_t i, const std::vector<double> &speeds)
  {
    const Opening<dim> &opening = openings[i];
    const SmallVector<dim> normal = opening.side.normal();
    SteadyProfile<dim> profile{opening.side, no_side, rates[i], opening.section->search, {}, 0};
    double largest = 0;
    for (const double speed : speeds)
    {
      const SmallVector<dim> deviation =
          (rates[i] ? speed * normal : speed / speed_of_mean_flow(i) * flow) - flow;
      std::copy_n(deviation.entries.begin(), dim, profile.states.emplace_back().entries.begin());
      largest = std::max(largest, norm(deviation));
    }
    if (largest <= 1e-9 * norm(flow))
      return;
    if (rates[i])
      profile.pressure_slope = -settings.medium.viscosity * opening.section->friction(speeds) /
                               small_waves_of<dim>(settings).impedance();
    if (opening.layer != no_side && plan.layers[opening.layer].exists())
      profile.layer = opening.layer;
    plan.profiles.push_back(std::move(profile));
  }

  /// The pressure is zero at the outlet, and so higher at an open inlet by the friction between.
  void level_inlets()
  {
    for (SteadyProfile<dim> &inlet : plan.profiles)
      for (std::size_t i = 0; i < openings.size(); ++i)
        if (inlet.flow_rate < 0 && dot(flow, inlet.side.normal()) < 0 && rates[i] > 0)
        {
          const double length = -inlet.side.surface->depth(openings[i].section->nodes[0]);
          for (AcousticState<dim> &state : inlet.states)
            state[dim] = inlet.pressure_slope * length;
        }
  }

  void record_rates()
  {
    for (int index = 0; index < static_cast<int>(settings.boundaries.size()); ++index)
    {
      const std::vector<std::size_t> own = openings_of(index);
      PerSide<double> &recorded = settings.boundaries[index].flow_rate;
      recorded.clear();
      if (std::any_of(own.begin(), own.end(), [&](std::size_t i) { return rates[i].has_value(); }))
        for (const std::size_t i : own)
          recorded.push_back(rates[i].value_or(0));
    }
  }

  /// An open face holds the pressure at rho c times the excess over the flow that it expects.
  void warn_of_blocked_inflow()
  {
    for (std::size_t i = 0; i < openings.size(); ++i)
      for (const auto &[boundary, pressure] : pressures)
        if (rates[i] == 0. && openings[i].wall_length > 0 && pressure != 0)
          warnings.add_once(
              "driven", place_of(i),
              "a steady pressure drives this channel, but its open end expects no "
              "flow and will resist it. Give the Flow rate, or make the outlet prescribed.");
    if (openings.empty() || !plan.outflows.empty() || norm(flow) > 0 || !plan.profiles.empty())
      return;
    for (const GivenFlow<dim> &inflow : inflows)
      if (inflow.rate != 0 && inflow.boundary != no_boundary && !inflow.is_jet(*plan.region))
        warnings.add(
            settings.place(settings.boundaries[inflow.boundary], "Incoming velocity"),
            "the open faces will resist this inflow and the pressure will rise, since "
            "they expect a medium at rest. Set Medium/Mean flow, or make the outlet prescribed.");
  }

  LayerPlan<dim> &plan;
  Case &settings;
  Warnings &warnings;
  SmallVector<dim> flow;
  std::vector<GivenFlow<dim>> inflows;
  std::map<int, double> pressures;
  std::vector<Opening<dim>> openings;
  /// Out of each opening that is a duct.
  std::vector<std::optional<double>> rates;
  double given_rate = 0;
};
} // namespace

template <int dim>
void add_steady_profiles(const CoarseMesh<dim> &mesh, LayerPlan<dim> &plan, Case &settings,
                         Warnings &warnings)
{
  ProfilePlanner<dim>(mesh, plan, settings, warnings).run();
}

ANECHOIC_IN_EACH_DIMENSION(add_steady_profiles);
} // namespace anechoic
