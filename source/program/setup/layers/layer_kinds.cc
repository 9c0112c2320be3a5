#include "setup/layers/layer_kinds.h"

#include "input/flow_direction.h"
#include "input/keys.h"
#include "setup/waves/vortex_survey.h"

#include <anechoic/absorbers/conditions.h>

#include <fmt/format.h>

namespace anechoic
{
namespace
{
constexpr double angle_tolerance = 1e-6;

/// Why something cannot be done, and what to do instead.
struct Obstacle
{
  std::string cause;
  std::string remedy;
};

template <int dim>
class KindChooser
{
public:
  KindChooser(LayerPlan<dim> &layer_plan, const std::vector<LayerRequest> &layer_requests,
              bool all_cartesian, const Case &case_settings, Warnings &all_warnings)
      : plan(layer_plan), requests(layer_requests), cartesian_region(all_cartesian),
        settings(case_settings), warnings(all_warnings),
        equations(small_waves_of<dim>(case_settings))
  {
  }

  void choose()
  {
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
      plan.layers[side].kind = wanted_kind(side);
    demote(LayerModel::none, [&](const Layer<dim> &layer) { return obstacle_to_shape(layer); });
    demote(LayerModel::none, [&](const Layer<dim> &layer) { return obstacle_to_growth(layer); });
    demote(LayerModel::al2,
           [&](const Layer<dim> &layer) { return obstacle_to_higher_order(layer); });
    // A PML that is given up can stand in the way of its neighbours.
    while (demote(LayerModel::al2, [&](const Layer<dim> &layer) { return obstacle_to_pml(layer); }))
      ;
    if (!settings.discretization.has_finite_elements())
      choose_pml_form();
  }

private:
  LayerModel wanted_kind(std::size_t index)
  {
    const Side<dim> &side = plan.layers[index].side;
    const LayerRequest &request = requests[index];

    const bool needs_none = dim == 1 && settings.equation->rules.needs_no_layer_in_1d &&
                            !settings.discretization.has_finite_elements();
    const LayerModel kind = request.kind.value_or(needs_none ? LayerModel::none : LayerModel::pml);
    if (kind == LayerModel::none || !side.is_flat() || settings.medium.varies() ||
        std::abs(dot(equations.mean_flow(), side.normal())) < plan.layers[index].fastest_wave)
      return kind;
    if (request.kind)
      warnings.add(settings.place(*request.boundary, "Layer"),
                   fmt::format("{} gets no layer: the flow crosses it at or above the speed of "
                               "sound, so nothing reflects there.",
                               side.name));
    return LayerModel::none;
  }

  /// Gives every layer that has an obstacle the kind @p fallback; returns whether any had one.
  template <typename FindObstacle>
  bool demote(LayerModel fallback, const FindObstacle &find_obstacle)
  {
    std::vector<std::size_t> demoted;
    std::set<const BoundarySettings *> warned;
    for (std::size_t side = 0; side < plan.layers.size(); ++side)
    {
      const Layer<dim> &layer = plan.layers[side];
      const std::optional<Obstacle> obstacle = layer.exists() ? find_obstacle(layer) : std::nullopt;
      if (!obstacle)
        continue;
      const Place place = settings.place(*requests[side].boundary, "Layer");
      if (settings.is_reference && fallback == LayerModel::none)
        throw input_error(place, fmt::format("compare cannot widen the domain: {} {}.",
                                             obstacle->cause, obstacle->remedy));
      if (requests[side].kind)
        throw input_error(place, fmt::format("{} {}, or use Layer = {}.", obstacle->cause,
                                             obstacle->remedy, name_of(fallback)));
      if (warned.insert(requests[side].boundary).second)
        warnings.add(place, fmt::format("{} Such sides get Layer = {}, which reflects several "
                                        "percent of oblique waves. {}.",
                                        obstacle->cause, name_of(fallback), obstacle->remedy));
      demoted.push_back(side);
    }
    for (const std::size_t side : demoted)
      plan.layers[side].kind = fallback;
    return !demoted.empty();
  }

  std::optional<Obstacle> obstacle_to_shape(const Layer<dim> &layer) const
  {
    if (layer.side.takes_layer())
      return std::nullopt;
    const std::string no_layer = fmt::format("no layer fits {}: ", layer.side.name);
    if (layer.side.obstruction)
      return Obstacle{no_layer + fmt::format("the open boundary is not convex there, since its "
                                             "point {} lies in front of that side.",
                                             point_text(*layer.side.obstruction)),
                      "Fill the hollow with cells; if it belongs to an obstacle, make that a wall"};
    return Obstacle{no_layer + "it is not flat, nor a circle or sphere around the mesh.",
                    sweep_or("Give it such a shape; if it is an obstacle, make it a wall")};
  }

  std::string sweep_or(const std::string &other_remedy) const
  {
    return can_sweep(settings) ? "Set Extrusion = swept and Placement = outside" : other_remedy;
  }

  std::optional<Obstacle> obstacle_to_growth(const Layer<dim> &layer) const
  {
    if (settings.mesh.is_axisymmetric && layer.side.is_flat() &&
        layer.side.normal()[dim - 1] < -angle_tolerance)
      return Obstacle{
          fmt::format("the layer of {} would grow towards the axis.", layer.side.name),
          "Extend the mesh to the axis; if that side belongs to an obstacle, make it a wall"};
    for (const Junction &junction : layer.side.junctions)
      if (!junction.convex && plan.layers[junction.side].exists())
        return Obstacle{fmt::format("the layer of {} would run into that of {} in their inward "
                                    "corner.",
                                    layer.side.name, plan.layers[junction.side].side.name),
                        "Fill the corner; if it belongs to an obstacle, make that a wall"};
    return std::nullopt;
  }

  /// The first layer whose kind is not that of @p layer, among those that @p counts.
  template <typename Predicate>
  const Layer<dim> *unlike(const Layer<dim> &layer, const Predicate &counts) const
  {
    for (const Layer<dim> &other : plan.layers)
      if (other.kind != layer.kind && counts(other.kind))
        return &other;
    return nullptr;
  }

  std::optional<Obstacle> obstacle_to_higher_order(const Layer<dim> &layer) const
  {
    if (!layer.is_higher_order())
      return std::nullopt;
    const std::string no_layer =
        fmt::format("{} can have no {} layer: ", layer.side.name, name_of(layer.kind));
    if (dim == 1)
      return Obstacle{no_layer + "in 1D all orders are alike.", "Use the PML"};
    if (!settings.equation->rules.takes_higher_order)
      return Obstacle{no_layer + "these equations do not support it.", "Use the PML"};
    if (settings.medium.varies())
      return Obstacle{no_layer + "it needs a uniform medium.", "Use the PML"};
    if (settings.mesh.is_axisymmetric || settings.has_condition(Condition::impedance))
      return Obstacle{no_layer + "it is not for axisymmetry, nor for impedance walls.",
                      "Use the PML"};
    if (!has_cartesian_cells(layer))
      return Obstacle{no_layer + "it needs rectangular layer cells along the axes.", "Use the PML"};
    if (!is_reference_level(layer.slowest_wave / equations.sound_speed()))
      return Obstacle{no_layer + "it needs one depth on all open faces.", "Use the PML"};
    if (layer.kind == LayerModel::pade && !equations.is_at_rest())
      return Obstacle{no_layer + "it is for a medium at rest.", "Use the PML"};
    if (const Layer<dim> *other = unlike(layer, has_memory))
      return Obstacle{no_layer + fmt::format("{} has a {} layer, and the two do not mix.",
                                             other->side.name, name_of(other->kind)),
                      "Use one of them on both"};
    return std::nullopt;
  }

  std::optional<Obstacle> obstacle_in_finite_elements(const Layer<dim> &layer) const
  {
    const std::string no_pml = fmt::format("{} has no PML in finite elements: ", layer.side.name);
    const auto n_components = [](const SmallVector<dim> &v, double least)
    {
      return std::count_if(v.entries.begin(), v.entries.end(),
                           [&](double x) { return std::abs(x) > least; });
    };
    if (!layer.side.is_flat() || n_components(layer.side.normal(), angle_tolerance) > 1)
      return Obstacle{no_pml + "it needs a flat side across a coordinate axis.",
                      "Make the open boundary a box along the axes"};
    if (!is_subsonic() || n_components(equations.mean_flow(), 1e-6 * equations.sound_speed()) > 1)
      return Obstacle{no_pml + "it needs a subsonic flow along an axis.",
                      "Turn the mesh, so that the flow runs along one"};
    if (!has_cartesian_cells(layer) && layer.placement == Placement::inside)
      return Obstacle{no_pml + "it cannot lie inside an unstructured mesh.",
                      "Set Placement = outside"};
    if (const Layer<dim> *other =
            unlike(layer, [](LayerModel kind) { return kind != LayerModel::none; }))
      return Obstacle{no_pml + fmt::format("it does not mix with the {} layer of {}.",
                                           name_of(other->kind), other->side.name),
                      "Give that side the PML or no layer"};
    return std::nullopt;
  }

  std::optional<Obstacle> obstacle_to_pml(const Layer<dim> &layer) const
  {
    if (layer.kind != LayerModel::pml)
      return std::nullopt;
    if (settings.discretization.has_finite_elements())
      return obstacle_in_finite_elements(layer);
    const std::string no_pml = fmt::format("{} has no stable PML: ", layer.side.name);
    for (const Junction &junction : layer.side.junctions)
    {
      const Layer<dim> &other = plan.layers[junction.side];
      if (other.exists() && !layer.side.rays &&
          !(layer.side.is_flat() && other.side.is_flat() &&
            std::abs(junction.cosine) < angle_tolerance))
        return Obstacle{no_pml + fmt::format("it meets the layer of {}, and they are not two flat "
                                             "sides at a right angle.",
                                             other.side.name),
                        sweep_or("Make the open boundary a box, or one circle or sphere")};
      if (other.exists() && other.kind != LayerModel::pml && !settings.medium.is_at_rest())
        return Obstacle{no_pml + fmt::format("in a mean flow, it meets the {} layer of {}.",
                                             name_of(other.kind), other.side.name),
                        "Use the PML on both"};
    }

    return settings.medium.is_at_rest() || takes_unsplit_in_flow() ? std::nullopt
                                                                   : obstacle_to_box_forms(layer);
  }

  /// Why a uniform flow cannot have the unsplit PML. It is empty if it can.
  std::string obstacle_to_unsplit_in_flow() const
  {
    const Equation::BoundaryRules &rules = settings.equation->rules;
    if (!rules.takes_unsplit_pml_in_flow)
      return "with these equations";
    if (!all_pml([&](const Layer<dim> &layer)
                 { return norm(equations.mean_flow()) < layer.slowest_wave; }))
      return "in a flow that is as fast as the waves";
    if (plan.has_vortical_data && !rules.unsplit_pml_takes_vortices)
      return "in a flow with eddies";
    // The first system's m is not the velocity that an incoming wave gives.
    if (plan.has_vortical_data &&
        std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                    std::mem_fn(&BoundarySettings::has_incoming_wave)))
      return "in a flow with both vortices and an incoming wave";
    if (plan.has_vortical_data && !is_enclosed_by_grown_pml())
      return "in a flow with vortices, unless each face is a wall or has a PML outside";
    // Where the layers have other unknowns than the region, all of them must be alike.
    if (settings.equation->is_nonlinear &&
        std::any_of(plan.layers.begin(), plan.layers.end(),
                    [](const Layer<dim> &layer) {
                      return layer.exists() && !(layer.kind == LayerModel::pml && layer.is_grown());
                    }))
      return "in a current, unless each layer is a PML outside";
    if (settings.better_layers && settings.better_layers->is_unsplit == false)
      return "in this reference";
    for (const BoundarySettings &boundary : settings.boundaries)
      if (boundary.is_one_of({Condition::exact, Condition::penalized}))
        return fmt::format("in a flow with the {} condition", name_of(boundary.condition));
    return settings.relaxations.empty() ? "" : "in a flow with a Relaxation";
  }

  bool is_enclosed_by_grown_pml() const
  {
    return std::all_of(plan.layers.begin(), plan.layers.end(),
                       [](const Layer<dim> &layer)
                       { return layer.kind == LayerModel::pml && layer.is_grown(); }) &&
           std::all_of(settings.boundaries.begin(), settings.boundaries.end(),
                       [](const BoundarySettings &boundary)
                       {
                         return boundary.condition == Condition::wall ||
                                (boundary.is_open() &&
                                 boundary.layer != PerSide<LayerModel>{LayerModel::none});
                       });
  }

  bool takes_unsplit_in_flow() const
  {
    return settings.medium.varies() || settings.mesh.is_axisymmetric ||
           obstacle_to_unsplit_in_flow().empty();
  }

  /// To the split, transported and Lorentz forms in a flow.
  std::optional<Obstacle> obstacle_to_box_forms(const Layer<dim> &layer) const
  {
    const std::string no_pml = fmt::format("{} has no stable PML: ", layer.side.name);
    const std::string use_a_box = "Use a box of rectangular cells, aligned with the flow";
    if (!layer.side.is_flat() || layer.side.rays)
      return Obstacle{no_pml + fmt::format("{}, it needs flat sides at right angles.",
                                           obstacle_to_unsplit_in_flow()),
                      use_a_box};
    if (!settings.equation->rules.takes_oblique_pml &&
        !(flow_is_aligned() && norm(equations.mean_flow()) < layer.slowest_wave))
      return Obstacle{no_pml + "these equations need a flow that is slower than the waves "
                               "(subcritical), and runs along or straight through each side.",
                      use_a_box};
    if (!has_cartesian_cells(layer) && layer.placement == Placement::inside)
      return Obstacle{no_pml + "in a mean flow it cannot lie inside an unstructured mesh.",
                      "Set Placement = outside"};
    if (!has_cartesian_cells(layer) && !flow_is_aligned())
      return Obstacle{no_pml + "an oblique or supersonic flow needs rectangular layer cells along "
                               "the axes.",
                      use_a_box};
    return std::nullopt;
  }

  bool has_cartesian_cells(const Layer<dim> &layer) const
  {
    return layer.side.cartesian && (layer.placement == Placement::outside || cartesian_region);
  }

  template <typename Predicate>
  bool all_pml(const Predicate &holds) const
  {
    return std::all_of(plan.layers.begin(), plan.layers.end(),
                       [&](const Layer<dim> &layer)
                       { return layer.kind != LayerModel::pml || holds(layer); });
  }

  bool is_subsonic() const { return norm(equations.mean_flow()) < equations.sound_speed(); }

  /// Whether the flow is subsonic, and runs either along or straight through each PML.
  bool flow_is_aligned() const
  {
    const SmallVector<dim> &flow = equations.mean_flow();
    const auto is_aligned = [&](const Layer<dim> &layer)
    {
      const double through = dot(flow, layer.side.normal());
      const double along = norm(flow - through * layer.side.normal());
      return std::min(std::abs(through), along) <= flow_angle_tolerance * norm(flow);
    };
    return is_subsonic() && all_pml([&](const Layer<dim> &layer)
                                    { return !layer.side.is_flat() || is_aligned(layer); });
  }

  /// Only a velocity or a force that the user supplies can bring vorticity into the domain.
  bool is_irrotational() const
  {
    return settings.initial_state.velocity.empty() && settings.source.velocity.empty() &&
           std::none_of(settings.boundaries.begin(), settings.boundaries.end(),
                        [](const BoundarySettings &boundary)
                        { return boundary.has_incoming_wave(); });
  }

  bool is_slow_enough_for_lorentz() const
  {
    return norm(equations.mean_flow()) <= highest_safe_lorentz_mach * equations.sound_speed();
  }

  /// Eddies that a current carries off leave more quietly in the conserved variables.
  std::vector<PmlForm> with_riemann_form(std::vector<PmlForm> forms) const
  {
    if (!settings.equation->rules.takes_riemann_pml || forms[0] != PmlForm::split)
      return forms;
    double cell_size = never;
    for (const Layer<dim> &layer : plan.layers)
      cell_size = std::min(cell_size, layer.side.cell_size);
    const bool has_eddies =
        !equations.is_at_rest() && cell_size != never &&
        !find_vortices(settings.initial_state.velocity, 0, in_3d(plan.region->lower),
                       in_3d(plan.region->upper), cell_size / 4)
             .empty();
    forms.insert(has_eddies ? forms.end() : forms.begin(), PmlForm::riemann);
    return forms;
  }

  /// The stable forms, the best first.
  std::vector<PmlForm> admissible_forms() const
  {
    const bool cartesian =
        all_pml([&](const Layer<dim> &layer) { return has_cartesian_cells(layer); });
    if (settings.medium.varies() || settings.mesh.is_axisymmetric)
      return {PmlForm::unsplit};
    if (dim == 1)
      return {PmlForm::split};
    if (equations.is_at_rest())
      return cartesian ? std::vector{PmlForm::split, PmlForm::unsplit}
                       : std::vector{PmlForm::unsplit};
    if (!all_pml([&](const Layer<dim> &layer) { return !obstacle_to_box_forms(layer); }))
      return {PmlForm::unsplit};
    std::vector<PmlForm> forms = box_forms();
    // The other forms are as good where they are matched, and carry vortices at less cost.
    const bool is_better = settings.better_layers && settings.better_layers->is_unsplit
                               ? *settings.better_layers->is_unsplit
                               : forms[0] != PmlForm::split && pml_has_corners(plan);
    if (takes_unsplit_in_flow())
      forms.insert(is_better ? forms.begin() : forms.end(), PmlForm::unsplit);
    return forms;
  }

  std::vector<PmlForm> box_forms() const
  {
    if (flow_is_aligned())
      return {PmlForm::split};
    if (dim == 3 || !is_subsonic() || settings.equation->is_nonlinear)
      return {PmlForm::transported};
    return pml_has_corners(plan) && is_irrotational() && is_slow_enough_for_lorentz()
               ? std::vector{PmlForm::lorentz, PmlForm::transported}
               : std::vector{PmlForm::transported, PmlForm::lorentz};
  }

  void choose_pml_form()
  {
    const std::vector<PmlForm> forms = with_riemann_form(admissible_forms());
    const auto wanted =
        common_value(plan, LayerModel::pml, settings, &BoundarySettings::pml_form, "PML form");
    plan.pml_form = wanted ? wanted->first : forms[0];
    if (plan.pml_form == PmlForm::riemann && !settings.equation->rules.takes_riemann_pml)
      throw input_error(wanted->second,
                        fmt::format("riemann is for shallow water. Use {}.", name_of(forms[0])));
    if (std::find(forms.begin(), forms.end(), plan.pml_form) == forms.end())
      throw input_error(wanted->second,
                        fmt::format("{} is not stable with these cells and this flow. Use {}.",
                                    name_of(plan.pml_form), name_of(forms[0])));
    if (plan.pml_form == PmlForm::lorentz && !is_slow_enough_for_lorentz())
      warnings.add(
          wanted->second,
          fmt::format("above Mach {} the lorentz form can grow. If the run diverges, widen "
                      "the layer or raise its Frequency shift.",
                      highest_safe_lorentz_mach));
  }

  LayerPlan<dim> &plan;
  const std::vector<LayerRequest> &requests;
  bool cartesian_region;
  const Case &settings;
  Warnings &warnings;
  LinearAcoustics<dim> equations;
};
} // namespace

template <int dim>
void choose_layer_kinds(LayerPlan<dim> &plan, const std::vector<LayerRequest> &requests,
                        bool cartesian_region, const Case &settings, Warnings &warnings)
{
  KindChooser<dim>(plan, requests, cartesian_region, settings, warnings).choose();
}

ANECHOIC_IN_EACH_DIMENSION(choose_layer_kinds);
} // namespace anechoic
