#include "input/keys.h"

#include "support/lobatto.h"

#include <anechoic/absorbers/conditions.h>

#include <fmt/format.h>

namespace anechoic
{
namespace
{
using namespace formats;

constexpr int most_cells = 100'000'000;

Format<std::vector<double>> coordinates()
{
  return list(any_number(), ',', "one number for each direction, separated by commas");
}

Format<std::vector<std::string>> expressions()
{
  return list(expression(), ';', "one expression for each direction, separated by semicolons");
}

template <typename T>
Format<PerSide<T>> per_side(const Format<T> &format)
{
  return or_word(list(format, ',', format.description + "; or a list with one for each side"),
                 "auto", {});
}

Format<PerSide<double>> numbers_per_side(const Format<double> &number)
{
  Format<PerSide<double>> format = per_side(number);
  format.parse = [parse = format.parse](const std::string &text)
  {
    if (const std::vector<std::string> parts = split(text, ",");
        parts.size() == 2 && text.find_first_not_of("0123456789,") == std::string::npos)
      throw BadValue(fmt::format(
          "'{0},{1}' may be one number or two. Write {0}.{1} for one, or '{0}, {1}' for two sides.",
          parts[0], parts[1]));
    return parse(text);
  };
  return format;
}

Format<double> fraction()
{
  return number("a number between 0 and 1", [](double x) { return x > 0 && x < 1; });
}

Format<std::optional<double>> interval()
{
  return optional(or_word(positive(), "never", never));
}

Format<Condition> conditions()
{
  return choice<Condition>({{"characteristic", Condition::characteristic},
                            {"wall", Condition::wall},
                            {"no slip", Condition::no_slip},
                            {"prescribed", Condition::prescribed},
                            {"exact", Condition::exact}});
}

Format<LayerModel> layer_kinds()
{
  return choice<LayerModel>({{"none", LayerModel::none},
                             {"incoming", LayerModel::incoming},
                             {"alhc", LayerModel::alhc},
                             {"al2", LayerModel::al2},
                             {"perturbative", LayerModel::perturbative},
                             {"pade", LayerModel::pade},
                             {"pml", LayerModel::pml}});
}

Format<PmlForm> pml_forms()
{
  return choice<PmlForm>({{"split", PmlForm::split},
                          {"unsplit", PmlForm::unsplit},
                          {"transported", PmlForm::transported},
                          {"lorentz", PmlForm::lorentz}});
}

std::vector<Key> top_keys(Case &settings)
{
  Names<const Equation *> names;
  std::vector<std::string> sentences;
  for (const Equation *equation : all_equations())
  {
    names.emplace_back(equation->name, equation);
    sentences.push_back(equation->description);
  }
  return {key("Dimension", settings.dimension, integer(1, 3), "The number of space dimensions."),
          key("Equations", settings.equation, choice(names), join(sentences, " ")),
          changeable(key("End time", settings.end_time, not_negative(),
                         "The run goes from 0 to this time."))};
}

std::vector<Key> keys_of(MediumSettings &medium)
{
  return {key("Sound speed", medium.sound_speed, positive(), "Units are any consistent set."),
          key("Density", medium.density, positive(), "The density of the undisturbed medium."),
          key("Viscosity", medium.viscosity, not_negative(),
              "Dynamic. Beyond 1D it needs finite elements; shallow water has none."),
          key("Mean flow", medium.mean_flow, coordinates(),
              "The uniform velocity far away, zero if not given. In acoustics it must run along "
              "every wall.")};
}

std::vector<Key> keys_of(MeshSettings &mesh)
{
  return {
      key("Lower corner", mesh.lower_corner, coordinates(),
          "Of a box with the faces xmin, xmax, ymin, ymax, zmin and zmax; -1 each way if not "
          "given."),
      key("Upper corner", mesh.upper_corner, coordinates(), "Of the box; 1 each way if not given."),
      key("Cells", mesh.cells,
          list(integer(1, most_cells), ',', "one count for each direction, separated by commas"),
          "Of the box, before refinement; 8 each way if not given."),
      path_key("File", mesh.file,
               "A Gmsh mesh, in place of the box. Its faces go by physical name or number."),
      key("Generator", mesh.generator, text("a name"),
          "A function of deal.II's GridGenerator, such as hyper_ball, in place of the box. Its "
          "faces go by boundary id."),
      key("Generator arguments", mesh.generator_arguments, text("values separated by colons"),
          "All of the generator's arguments, such as `0, 0 : 1 : false`."),
      key("Refinements", mesh.refinements, integer(0, 20), "How often every cell is halved."),
      key("Periodic", mesh.periodic,
          list(choice<int>({{"x", 0}, {"y", 1}, {"z", 2}}), ',', "a list of x, y, z"),
          "Directions in which the two ends of the mesh are joined.")};
}

std::vector<Key> keys_of(DiscretizationSettings &discretization)
{
  return {
      key("Method", discretization.method,
          optional(choice<Method>({{"collocation", Method::collocation},
                                   {"finite element", Method::finite_element},
                                   {"finite difference", Method::finite_difference}})),
          "Collocation is discontinuous spectral elements, finite element is implicit Taylor-Hood "
          "elements, and finite difference is SBP operators on a box. Auto is the first that "
          "fits."),
      key("Degree", discretization.degree, optional(integer(1, highest_degree)),
          "The polynomial degree; in finite elements that of the velocity, and the pressure's is "
          "one less. Auto is 5 for collocation, and for finite elements 3, or 2 in 3D."),
      key("Order", discretization.order, choice<int>({{"4", 4}, {"2", 2}, {"6", 6}, {"8", 8}}),
          "Of finite differences, in the interior; near the ends it is half of that."),
      key("Time step", discretization.time_step, optional(positive()),
          "The longest step; steps shrink to land on output times. Auto is stable for collocation, "
          "and follows the smallest cell for finite elements."),
      key("Time scheme", discretization.time_scheme,
          optional(choice<TimeScheme>({{"runge kutta", TimeScheme::runge_kutta},
                                       {"theta", TimeScheme::theta},
                                       {"bdf2", TimeScheme::bdf2},
                                       {"sbp", TimeScheme::sbp},
                                       {"lobatto", TimeScheme::lobatto}})),
          "Auto is runge kutta, of order 4; theta with a viscosity or finite elements; and bdf2 in "
          "a flow. Sbp solves the whole run as one block of finite differences, and lobatto each "
          "step as a block."),
      key("Theta", discretization.theta,
          optional(number("a number from 0.5 to 1", [](double x) { return x >= 0.5 && x <= 1; })),
          "Of the theta rule: 1 is backward Euler. Auto is 0.5, Crank-Nicolson."),
      changeable(key(
          "Linear solver", discretization.linear_solver,
          optional(choice<LinearSolver>(
              {{"direct", LinearSolver::direct}, {"iterative", LinearSolver::iterative}})),
          "For finite elements: a sparse factorisation, or GMRES with block multigrid. Auto goes "
          "by the size.")),
      changeable(
          key("Solver tolerance", discretization.solver_tolerance, optional(fraction()),
              "The factor by which each step reduces the error of its extrapolated guess. Auto is "
              "1e-5.")),
      changeable(key("Solver iterations", discretization.solver_iterations,
                     optional(integer(1, 100'000)),
                     "The run stops if a step needs more. Auto is 300.")),
      key("Time nodes", discretization.time_nodes, optional(integer(2, 9)),
          "In each step of the lobatto scheme; n nodes give the order 2 n - 2. Auto is 4."),
      key("Kernel", discretization.kernel,
          optional(choice<ConvolutionMethod>(
              {{"exponentials", ConvolutionMethod::exponentials},
               {"convolution quadrature", ConvolutionMethod::convolution_quadrature}})),
          "Of the exact condition in 1D. Auto is exponentials, whose cost is constant, unless the "
          "Penalty form is published."),
      key("Penalty form", discretization.penalty_form,
          optional(choice<PenaltyForm>(
              {{"flux", PenaltyForm::flux}, {"published", PenaltyForm::published}})),
          "For the viscous 1D system and the sbp time scheme. Auto is flux; published gives the "
          "digits of the papers."),
      key("Periodic closure", discretization.periodic_closure,
          optional(choice<PeriodicClosure>(
              {{"stencil", PeriodicClosure::stencil}, {"penalty", PeriodicClosure::penalty}})),
          "How finite differences join periodic ends. Auto is the interior stencil.")};
}

std::vector<Key> keys_of(BoundarySettings &boundary)
{
  return {
      key("Faces", boundary.faces, list(text(""), ',', "names or numbers, separated by commas"),
          "`rest` is every face that no other boundary names."),
      key("Condition", boundary.condition, conditions(),
          "What holds on the faces, or at the back of their layer. Prescribed imposes the "
          "incoming pressure or velocity, and zero pressure if neither is given. In a flow, it is "
          "the inflow or outflow condition."),
      key("Penalty", boundary.penalty,
          optional(number("a number, 0.5 or more",
                          [](double x) { return x >= CharacteristicCondition::least_penalty; })),
          "Of the characteristic condition, in units of each mode's speed. Auto is 1, the upwind "
          "flux."),
      key("Layer", boundary.layer, per_side(layer_kinds()),
          "Auto is the best stable layer for a characteristic face, unless the condition alone "
          "meets the target; and none for any other face."),
      key("Placement", boundary.placement,
          choice<Placement>({{"outside", Placement::outside}, {"inside", Placement::inside}}),
          "Outside adds cells to the mesh; inside takes the layer out of it."),
      key("Width", boundary.width, numbers_per_side(positive()),
          "Of the layer. Auto is Cells times the size of the cells at the side."),
      key("Cells", boundary.cells, per_side(integer(1, most_cells)),
          "Across the layer, after any refinement. Auto is as few as meet the target, and with a "
          "Width at least as many as fit at the size of the cells at the side."),
      key("Target reflection", boundary.target_reflection, fraction(),
          "The share of the amplitude that may return. Unless Strength is set, whatever of the "
          "layer is auto is chosen to meet it, and a miss draws a warning."),
      key("Strength", boundary.strength,
          numbers_per_side(
              number("a number from 0 to 10000", [](double x) { return x >= 0 && x <= 1e4; })),
          "The damping rate integrated across the layer, over the wave speed. Auto is the least "
          "that meets the target."),
      key("Profile", boundary.profile,
          choice<DampingProfile>({{"quadratic", DampingProfile::quadratic},
                                  {"constant", DampingProfile::constant},
                                  {"linear", DampingProfile::linear},
                                  {"cubic", DampingProfile::cubic}}),
          "How the damping rate grows with depth."),
      key("Frequency shift", boundary.frequency_shift, optional(not_negative()),
          "Of the PML, in 1/time. It stops a slow drift; waves of a lower angular frequency are "
          "hardly absorbed. One value holds for all boundaries."),
      key("PML form", boundary.pml_form, optional(pml_forms()),
          "Auto picks by the cells and the flow. One form holds for all boundaries."),
      key("Order", boundary.order, optional(integer(0, 2)),
          "Of the perturbative layer; auto is 1. This key and the next three hold for all "
          "boundaries."),
      key("Family", boundary.family,
          optional(
              choice<PerturbativeFamily>({{"al1", PerturbativeFamily::al1},
                                          {"al2", PerturbativeFamily::al2},
                                          {"exact slowness", PerturbativeFamily::exact_slowness}})),
          "Of the perturbative layer; auto is al1."),
      key("Corner term", boundary.corner_term,
          optional(choice<bool>({{"true", true}, {"false", false}})),
          "Matches the corners of the perturbative layer, except in the family al2. Auto is true."),
      key("Relaxation time", boundary.relaxation_time, interval(),
          "The time in which the perturbative or Pade layer forgets. Auto is never for the first, "
          "and five times the sound's crossing time for the second."),
      key("Design period", boundary.design_period, optional(positive()),
          "Of the waves that the layer is made for, if they have one. In a tank, auto is the "
          "Incoming period, or else that of the initial state."),
      key("Design frequencies", boundary.design_frequencies,
          optional(list(positive(), ',', "the lowest and the highest, separated by a comma")),
          "In cycles per unit time; the target holds for each between them. Auto weights them by "
          "the spectrum of the initial state, the sources and the incoming waves."),
      key("Design angle", boundary.design_angle,
          optional(number("a number from 0 to 89", [](double x) { return x >= 0 && x <= 89; })),
          "In degrees from the normal; the target holds for each angle up to this. Auto weights "
          "them by the rays from the sources to the side."),
      key("Incoming pressure", boundary.incoming.pressure, expression(),
          "Of the wave that enters, in x, y, z and t. Without a velocity it enters along the "
          "normal."),
      key("Incoming velocity", boundary.incoming.velocity, expressions(),
          "Of the wave that enters, in x, y, z and t. For a prescribed face in a flow, it is the "
          "total velocity."),
      path_key("Incoming file", boundary.incoming.file,
               "A table of time and incoming pressure or elevation, interpolated linearly."),
      key("Incoming column", boundary.incoming.column,
          text("a name from its header, or a number that counts the time as 1"),
          "Of that file; the second if not given."),
      key("Incoming start", boundary.incoming.start, optional(any_number(), ""),
          "The time in that file at which the run begins; 0 if not given."),
      key("Incoming level", boundary.incoming.level, optional(any_number(), ""),
          "What that file reads at rest; 0 if not given."),
      key("Incoming amplitude", boundary.incoming.amplitude, optional(any_number(), ""),
          "Of an incoming tone or regular wave, whose pressure or elevation is amplitude times "
          "sin(2 pi t / period)."),
      key("Incoming period", boundary.incoming.period, optional(positive(), ""), "Of that tone.")};
}

Format<std::vector<std::vector<double>>> points()
{
  return list(coordinates(), ';', "points, separated by semicolons");
}

std::vector<Key> keys_of(RelaxationSettings &relaxation)
{
  return {
      key("Kind", relaxation.kind,
          choice<RelaxationKind>({{"rate", RelaxationKind::rate},
                                  {"point penalty", RelaxationKind::point_penalty},
                                  {"uniform order", RelaxationKind::uniform_order},
                                  {"error speed", RelaxationKind::error_speed}}),
          "Rate draws the fields to the data. Point penalty does so at the Rate over each node's "
          "weight. The others are for 1D advection."),
      key("Region", relaxation.region, expression(),
          "It acts where this is not zero. If not given: at the Stations, or else everywhere "
          "outside the layers."),
      key("Rate", relaxation.rate, expression(),
          "In x, y and z, and in 1/time; 1 if not given. It must not be negative."),
      key("Error speed", relaxation.error_speed, expression(), "In x, for the kind of that name."),
      key("Time windows", relaxation.time_windows,
          list(list(any_number(), ',', "a start and an end"), ';',
               "pairs of times, separated by semicolons"),
          "It acts in the steps whose middle lies in one of these; always, if not given."),
      key("Pressure", relaxation.data.pressure, expression(),
          "The data, in x, y, z and t. Only fields with data are drawn; with no data at all, every "
          "field is drawn to zero."),
      key("Velocity", relaxation.data.velocity, expressions(), "The data, in x, y, z and t."),
      path_key("File", relaxation.file,
               "Observations, laid out like probes.csv: the time, and for each station the "
               "pressure, or all fields."),
      key("Stations", relaxation.stations, points(),
          "Where the data are observed. With a Region and a File, they must form a grid that "
          "covers the region.")};
}

std::vector<Key> keys_of(OutputSettings &output)
{
  return {
      changeable(path_key("Directory", output.directory,
                          "Where the results go. The default lies in the working directory.",
                          Key::Path::written)),
      key("Probes", output.probes, points(), "Where probes.csv records the fields."),
      key("Forces", output.forces,
          optional(
              or_word(list(text(""), ',', "names of boundaries, separated by commas"), "none", {})),
          "The boundaries whose force forces.csv records, with finite elements. Auto is those "
          "with no slip."),
      key("Probe interval", output.probe_interval, interval(),
          "The time between rows of the CSV files. Auto is a few steps."),
      key("Field interval", output.field_interval, interval(),
          "The time between ParaView files. Auto is about a tenth of the run."),
      changeable(key(
          "Checkpoint interval", output.checkpoint_interval, interval(),
          "The time between checkpoints; one is also saved at the end. Auto is ten minutes on the "
          "clock. A signal saves one even with never."))};
}

std::vector<Key> initial_keys(Case &settings)
{
  return {key("Pressure", settings.initial_state.pressure, expression(),
              "In x, y and z; zero if not given."),
          key("Velocity", settings.initial_state.velocity, expressions(),
              "In x, y and z. In acoustics it is the deviation from the mean flow. If it is not "
              "given, there is just the mean flow.")};
}

std::vector<Key> source_keys(Case &settings)
{
  return {key("Pressure rate", settings.source.pressure, expression(),
              "Added to dp/dt outside the layers; in x, y, z and t."),
          key("Force", settings.source.velocity, expressions(),
              "Per unit volume, outside the layers; in x, y, z and t.")};
}

std::vector<Key> comparison_keys(Case &settings)
{
  return {changeable(key("Extension", settings.extension, optional(positive()),
                         "How far `compare` moves each open face outward. Auto is far enough for "
                         "no echo to matter."))};
}

std::vector<OwnKeys> &own_keys()
{
  static std::vector<OwnKeys> registered;
  return registered;
}

void add_own_keys(Section &section, Case &settings, BoundarySettings *boundary)
{
  const auto n_common = static_cast<std::ptrdiff_t>(section.keys.size());
  for (const OwnKeys &own : own_keys())
    if (!section.path.empty() && own.section == section.path[0])
      for (Key &key : own.bind(settings, boundary))
      {
        key.equations = own.equations;
        key.refusal = own.refusal;
        section.keys.push_back(std::move(key));
      }
  std::sort(section.keys.begin() + n_common, section.keys.end(),
            [](const Key &a, const Key &b) { return a.name < b.name; });
}
} // namespace

bool register_keys(const std::vector<OwnKeys> &keys)
{
  own_keys().insert(own_keys().end(), keys.begin(), keys.end());
  return true;
}

std::string Section::path_of(const Key &key) const
{
  return path.empty() ? key.name : join(path, "/") + "/" + key.name;
}

std::vector<Section>
sections_of(Case &settings, const std::function<bool(const std::vector<std::string> &)> &is_wanted)
{
  std::vector<Section> sections;
  const auto add = [&](const std::vector<std::string> &path, const auto &make_keys,
                       BoundarySettings *boundary = nullptr)
  {
    if (!is_wanted || is_wanted(path))
      add_own_keys(sections.emplace_back(Section{path, make_keys()}), settings, boundary);
  };
  add({}, [&] { return top_keys(settings); });
  add({"Medium"}, [&] { return keys_of(settings.medium); });
  add({"Mesh"}, [&] { return keys_of(settings.mesh); });
  add({"Discretization"}, [&] { return keys_of(settings.discretization); });
  add({"Initial state"}, [&] { return initial_keys(settings); });
  add({"Source"}, [&] { return source_keys(settings); });
  for (BoundarySettings &boundary : settings.boundaries)
    add(
        {"Boundaries", boundary.name}, [&] { return keys_of(boundary); }, &boundary);
  for (RelaxationSettings &relaxation : settings.relaxations)
    add({"Relaxation", relaxation.name}, [&] { return keys_of(relaxation); });
  add({"Comparison"}, [&] { return comparison_keys(settings); });
  add({"Output"}, [&] { return keys_of(settings.output); });
  return sections;
}

std::string name_of(Condition condition)
{
  return conditions().print(condition);
}
std::string name_of(LayerModel kind)
{
  return layer_kinds().print(kind);
}
std::string name_of(PmlForm form)
{
  return pml_forms().print(form);
}
} // namespace anechoic
