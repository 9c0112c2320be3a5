#include "input/keys.h"
#include "physics/free_surface/tank_layout.h"
#include "physics/water/reflection_gauges.h"
#include "physics/water/water.h"
#include "setup/domain.h"
#include "solvers/solver.h"
#include "support/memory.h"

#include <fmt/format.h>

namespace anechoic::wave_tank
{
namespace
{
std::vector<Key> mesh_keys(Case &settings, BoundarySettings *)
{
  using namespace formats;
  auto &tank = settings.own.get<TankSettings>();
  return {key("Elevation range", tank.elevation_range,
              optional(list(any_number(), ',', "the lowest and the highest, separated by a comma")),
              "The range of elevations that the surface of a tank may reach. Auto is estimated "
              "from the initial state and the incoming wave."),
          key("Row height", tank.row_height, optional(positive()),
              "The height of the cells around the surface of a tank, before refinement. The "
              "surface is smeared over four rows.")};
}

std::vector<Key> boundary_keys(Case &, BoundarySettings *boundary)
{
  return {key("Mass damping", boundary->own.get<TankBoundarySettings>().mass_damping,
              formats::optional(formats::choice<bool>({{"true", true}, {"false", false}})),
              "If false, a tank's layer damps only the momentum, for comparison. Auto is true.")};
}

void check_tank_boundary(const Case &settings, const BoundarySettings &boundary)
{
  refuse_if(boundary.condition != Condition::characteristic &&
                boundary.condition != Condition::wall,
            settings.place(boundary, "Condition"),
            "a tank supports only characteristic, which adds a layer, and wall. Use one of them.");
  const LayerModel needed = boundary.is_open() ? LayerModel::alhc : LayerModel::none;
  refuse_if(std::any_of(boundary.layer.begin(), boundary.layer.end(),
                        [&](LayerModel kind) { return kind != needed; }),
            settings.place(boundary, "Layer"),
            "in a tank, an open face has the alhc layer and a wall has none. Leave this auto.");
  refuse_if(!boundary.incoming.empty() || !boundary.incoming.file.empty(),
            settings.place(boundary, !boundary.incoming.file.empty()      ? "Incoming file"
                                     : boundary.incoming.velocity.empty() ? "Incoming elevation"
                                                                          : "Incoming velocity"),
            "a tank makes only regular waves. Use Incoming amplitude and Incoming period.");
}

void check_tank(const Case &settings)
{
  refuse_if(settings.dimension == 1, settings.place("Dimension"),
            "a tank has a vertical direction too. Set 2 for a flume, or 3.");
  refuse_if(!settings.mesh.is_box(),
            settings.place(settings.mesh.file.empty() ? "Mesh/Generator" : "Mesh/File"),
            "a tank is a box. Give its horizontal corners and Cells.");
  refuse_if(!settings.mesh.periodic.empty(), settings.place("Mesh/Periodic"),
            "a tank ends in walls or layers. Remove this key.");
  refuse_if(!settings.medium.is_at_rest(), settings.place("Medium/Mean flow"),
            "a tank is closed, and so has no current. Remove this key, or use shallow water.");
  const std::optional<std::vector<double>> &range =
      settings.own.get<TankSettings>().elevation_range;
  refuse_if(range && (range->size() != 2 || range->front() > 0 || range->back() < 0),
            settings.place("Mesh/Elevation range"),
            "needs a trough and a crest, as in '-0.05, 0.08'.");
  for (const BoundarySettings &boundary : settings.boundaries)
    check_tank_boundary(settings, boundary);
}

TankPlan make_plan(Case &settings, const Communicator &communicator, Warnings &warnings)
{
  std::optional<TankPlan> plan;
  communicator.agree(
      [&]
      {
        const TankSurvey start = survey_tank(plan.emplace(settings), settings);
        add_tank_layers(*plan, start, settings, warnings);
        lay_out_rows(*plan, start, settings);
      });

  // A factorisation costs in proportion to the tank's length, but runs on one rank.
  double section = 2 * std::ldexp(plan->deep_rows + plan->level_rows, plan->refinements) + 1;
  double cells =
      std::ldexp(plan->deep_rows + plan->level_rows, settings.dimension * plan->refinements);
  for (const std::vector<double> &line : plan->lines)
    cells *= static_cast<double>(line.size() - 1);
  if (plan->lines.size() == 2)
    section *= 2 * std::ldexp(static_cast<double>(
                                  std::min(plan->lines[0].size(), plan->lines[1].size()) - 1),
                              plan->refinements) +
               1;
  const double bytes =
      cells *
      (12. * sizeof(double) * (settings.dimension + 1) * std::pow(3, settings.dimension) + 200);
  communicator.agree(
      [&]
      {
        require_memory(bytes / communicator.size(), fmt::format("{:.3g} cells", cells),
                       size_place(settings));
      });
  std::optional<LinearSolver> &solver = settings.discretization.linear_solver;
  solver = solver.value_or(section * communicator.size() <= 300 ? LinearSolver::direct
                                                                : LinearSolver::iterative);
  return *plan;
}

class FreeSurface final : public WaterEquation
{
public:
  FreeSurface()
  {
    name = "free surface";
    description = "Free surface is a nonlinear wave tank, and uses the total velocity.";
    fields.title = "head";
    fields.extras = {"water_fraction"};
    has_vertical_axis = rules.has_own_layers = true;
    register_keys({{"Mesh", mesh_keys, {name}}, {"Boundaries", boundary_keys, {name}}});
  }

  void check_keys(Case &settings) const override
  {
    check_tank(settings);
    WaterEquation::check_keys(settings);
    settings.medium.mean_flow.clear();
  }

  void complete(Case &settings, Warnings & /*warnings*/) const override
  {
    DiscretizationSettings &keys = settings.discretization;
    keys.method = keys.method.value_or(Method::finite_element);
    keys.degree = keys.degree.value_or(2);
    keys.time_scheme = keys.time_scheme.value_or(TimeScheme::bdf2);
    for (const auto &[key, fits] : {std::pair{"Method", keys.has_finite_elements()},
                                    {"Degree", keys.degree == 2},
                                    {"Time scheme", keys.time_scheme == TimeScheme::bdf2}})
      refuse_if(!fits, settings.place(std::string("Discretization/") + key),
                "the tank has finite elements of degree 2, and bdf2. Leave this auto.");
    choose_reflection_gauges(settings);
  }

  SolverMaker plan(Case &settings, const Communicator &communicator,
                   Warnings &warnings) const override
  {
    return [tank = make_plan(settings, communicator, warnings)](const SolverInput &input)
    { return make_solver(input, tank); };
  }

  FarSystems far_systems() const override { return {}; }
};

const bool is_registered = register_equation(std::make_unique<FreeSurface>());
} // namespace
} // namespace anechoic::wave_tank
