#include "input/keys.h"

#include "input/dates.h"
#include "input/medium_keys.h"
#include "input/point_lists.h"
#include "input/topic_checks.h"
#include "support/lobatto.h"

#include <anechoic/absorbers/conditions.h>

#include <fmt/format.h>

namespace anechoic
{
namespace
{
using namespace formats;

constexpr int most_cells = 100'000'000;

Format<std::vector<std::string>> expressions()
{
  return list(expression(), ';', "one expression for each direction, separated by semicolons");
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
                            {"exact", Condition::exact},
                            {"penalized", Condition::penalized},
                            {"impedance", Condition::impedance},
                            {"level", Condition::level}});
}

Format<LayerModel> layer_kinds()
{
  return choice<LayerModel>({{"none", LayerModel::none},
                             {"incoming", LayerModel::incoming},
                             {"alhc", LayerModel::alhc},
                             {"al2", LayerModel::al2},
                             {"slab", LayerModel::slab},
                             {"perturbative", LayerModel::perturbative},
                             {"pade", LayerModel::pade},
                             {"pml", LayerModel::pml}});
}

Format<PmlForm> pml_forms()
{
  return choice<PmlForm>({{"split", PmlForm::split},
                          {"unsplit", PmlForm::unsplit},
                          {"transported", PmlForm::transported},
                          {"lorentz", PmlForm::lorentz},
                          {"riemann", PmlForm::riemann}});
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
                         "The run goes from t = 0 to this time."))};
}

std::vector<Key> keys_of(MeshSettings &mesh)
{
  return {
      key("Lower corner", mesh.lower_corner, coordinates(),
          "The lower corner of a box mesh; -1 in each direction if not given. The faces of the box "
          "are named xmin, xmax, ymin, ymax, zmin and zmax."),
      key("Upper corner", mesh.upper_corner, coordinates(),
          "The upper corner of a box mesh; 1 in each direction if not given."),
      key("Cells", mesh.cells,
          list(integer(1, most_cells), ',', "one count for each direction, separated by commas"),
          "The number of cells of a box mesh before refinement; 8 in each direction if not given."),
      path_key("File", mesh.file,
               "A Gmsh, SU2, ADCIRC or Abaqus file to use in place of the box mesh. Refer to its "
               "faces by the names or numbers of their groups."),
      key("Generator", mesh.generator, text("a name"),
          "A function of deal.II's GridGenerator, such as hyper_ball, to use in place of the box "
          "mesh. Refer to its faces by their boundary ids."),
      key("Generator arguments", mesh.generator_arguments, text("values separated by colons"),
          "All the arguments of the Generator function, such as `0, 0 : 1 : false`."),
      key("Refinements", mesh.refinements, integer(0, 20), "How many times each cell is halved."),
      key("Periodic", mesh.periodic,
          list(choice<int>({{"x", 0}, {"y", 1}, {"z", 2}}), ',', "a list of x, y, z"),
          "The directions in which the two ends of the mesh are joined."),
      key("Axisymmetric", mesh.is_axisymmetric, choice<bool>({{"false", false}, {"true", true}}),
          "Whether a 2D mesh stands for its revolution about the x axis, with y as the radius. "
          "Faces on the axis need no boundary.")};
}

std::vector<Key> keys_of(DiscretizationSettings &discretization)
{
  return {
      key("Method", discretization.method,
          optional(choice<Method>({{"collocation", Method::collocation},
                                   {"finite element", Method::finite_element},
                                   {"finite difference", Method::finite_difference}})),
          "The method in space: collocation uses discontinuous spectral elements, finite element "
          "implicit Taylor-Hood elements, and finite difference SBP operators on a box. Auto is "
          "the first of these that supports the case."),
      key("Degree", discretization.degree, optional(integer(1, highest_degree)),
          "The polynomial degree; in finite elements it is the velocity's, and the pressure's is "
          "one less. Auto is 5 for collocation, and 3 for finite elements (2 in 3D)."),
      key("Order", discretization.order, choice<int>({{"4", 4}, {"2", 2}, {"6", 6}, {"8", 8}}),
          "The interior order of the finite differences; near the ends their order is half as "
          "high."),
      key("Time step", discretization.time_step, optional(positive()),
          "The longest time step; steps are shortened to land on output times. Auto is a stable "
          "step for collocation, and scales with the smallest cell for finite elements."),
      key("Time scheme", discretization.time_scheme,
          optional(choice<TimeScheme>({{"runge kutta", TimeScheme::runge_kutta},
                                       {"theta", TimeScheme::theta},
                                       {"bdf2", TimeScheme::bdf2},
                                       {"sbp", TimeScheme::sbp},
                                       {"lobatto", TimeScheme::lobatto},
                                       {"leapfrog", TimeScheme::leapfrog}})),
          "The time integrator: sbp solves the whole run as one block of finite differences, and "
          "lobatto solves each step as a block. Auto is runge kutta (order 4), but theta with a "
          "viscosity in acoustics or with finite elements, bdf2 for low mach, and leapfrog in a "
          "tank with two phases."),
      key("Theta", discretization.theta,
          optional(number("a number from 0.5 to 1", [](double x) { return x >= 0.5 && x <= 1; })),
          "The weight in the theta time scheme: 1 is backward Euler. Auto is 0.5, Crank-Nicolson."),
      changeable(
          key("Linear solver", discretization.linear_solver,
              optional(choice<LinearSolver>(
                  {{"direct", LinearSolver::direct}, {"iterative", LinearSolver::iterative}})),
              "The solver for finite elements: direct is a sparse factorisation, and iterative is "
              "GMRES with block multigrid. Auto chooses by the size of the system.")),
      changeable(key("Solver tolerance", discretization.solver_tolerance, optional(fraction()),
                     "The factor by which the solver reduces the error of its extrapolated guess "
                     "in each time step. Auto is 1e-5.")),
      changeable(key("Solver iterations", discretization.solver_iterations,
                     optional(integer(1, 100'000)),
                     "The run stops if a time step needs more iterations than this. Auto is 300.")),
      key("Time nodes", discretization.time_nodes, optional(integer(2, 9)),
          "The number of nodes in each step of the lobatto time scheme; n nodes give the order 2 n "
          "- 2. Auto is 4."),
      key("Kernel", discretization.kernel,
          optional(choice<ConvolutionMethod>(
              {{"exponentials", ConvolutionMethod::exponentials},
               {"convolution quadrature", ConvolutionMethod::convolution_quadrature}})),
          "How the exact condition in 1D evaluates its convolution. Auto is exponentials, whose "
          "cost per step is constant, unless Penalty form = published."),
      key("Penalty form", discretization.penalty_form,
          optional(choice<PenaltyForm>(
              {{"flux", PenaltyForm::flux}, {"published", PenaltyForm::published}})),
          "The form of the boundary penalties in the viscous 1D system and the sbp time scheme. "
          "Auto is flux; published reproduces the numbers in the papers."),
      key("Periodic closure", discretization.periodic_closure,
          optional(choice<PeriodicClosure>(
              {{"stencil", PeriodicClosure::stencil}, {"penalty", PeriodicClosure::penalty}})),
          "How finite differences join periodic ends. Auto uses the interior stencil."),
      changeable(key("Check resolution", discretization.checks_resolution,
                     choice<bool>({{"true", true}, {"false", false}}),
                     "Whether data that the mesh or the time step cannot carry draw a warning. "
                     "False suits the coarse meshes of a convergence study."))};
}

Key target_key(BoundarySettings &boundary)
{
  const Format<std::optional<double>> format = optional(fraction(), "none");
  return {"Target reflection", format.description,
          "The fraction of a wave's amplitude that may be reflected. Unless Strength is set, the "
          "layer's auto keys are chosen to meet this target. A miss draws a warning. With none, "
          "the layer is designed for the default, and its echo is not judged. A boundary that you "
          "give no layer has a target only if you set one.",
          [&boundary, format](const std::string &text, const std::filesystem::path &)
          {
            const std::optional<double> target = format.parse(text);
            boundary.has_target = target.has_value();
            boundary.target_reflection = target.value_or(BoundarySettings().target_reflection);
          },
          [&boundary, format]
          {
            return format.print(boundary.has_target ? std::optional(boundary.target_reflection)
                                                    : std::nullopt);
          }};
}

Format<RecordTime> record_time()
{
  const std::string description = "a number, or a date such as 2011-03-11 05:46";
  return {description,
          [=](const std::string &text) -> RecordTime
          {
            if (const std::optional<double> number = parse_number(text))
              return {*number, false};
            if (const std::optional<WrittenDate> date = parse_date(text);
                date && date->day_first == date->month_first)
              return {*date->day_first, true};
            throw mismatch(text, description);
          },
          [](const RecordTime &time)
          { return time.is_date ? date_text(time.value) : any_number().print(time.value); }};
}

std::vector<Key> keys_of(BoundarySettings &boundary)
{
  return {
      key("Faces", boundary.faces, list(text(""), ',', "names or numbers, separated by commas"),
          "The faces of this boundary; `rest` means every face that no other boundary names."),
      key("Condition", boundary.condition, conditions(),
          "The boundary condition on the faces, or at the back of their layer. Prescribed imposes "
          "the incoming pressure or velocity, or zero pressure if neither is given; in a flow, it "
          "is the inflow or outflow condition. Penalized is Storti's condition, as published. "
          "Impedance is a wall that absorbs. Level holds the water at the incoming elevation, and "
          "lets short waves out."),
      key("Penalty", boundary.penalty,
          optional(number("a number, 0.5 or more",
                          [](double x) { return x >= CharacteristicCondition::least_penalty; })),
          "The penalty strength of the characteristic condition, in units of each mode's speed; "
          "auto is 1, which gives the upwind flux. For the penalized condition it is Storti's K, "
          "in units of the wave speed; auto is 10."),
      key("Layer", boundary.layer, per_side(layer_kinds()),
          "The kind of absorbing layer. Auto gives a characteristic face the best stable layer, "
          "unless the condition alone meets the Target reflection, and gives other faces none."),
      key("Placement", boundary.placement,
          choice<Placement>({{"outside", Placement::outside}, {"inside", Placement::inside}}),
          "Where the layer lies: outside adds cells to the mesh, and inside uses part of the "
          "mesh."),
      formerly("normal",
               key("Extrusion", boundary.extrusion,
                   optional(choice<Extrusion>(
                       {{"normal", Extrusion::normal}, {"swept", Extrusion::swept}})),
                   "How the cells of a layer outside leave the boundary. Normal fits flat sides, "
                   "circles and spheres. Swept fits any convex boundary, and follows the walls and "
                   "interfaces that meet it. Auto is swept where normal would not match a PML.")),
      key("Width", boundary.width, numbers_per_side(positive()),
          "The width of the layer. Auto is Cells times the size of the cells at the side."),
      key("Cells", boundary.cells, per_side(integer(1, most_layer_cells)),
          "The number of cells across the layer, after any refinement. Auto is the fewest that "
          "meet the Target reflection; with a Width, it is at least as many as fit at the size of "
          "the cells at the side."),
      target_key(boundary),
      key("Strength", boundary.strength,
          numbers_per_side(
              number("a number from 0 to 10000", [](double x) { return x >= 0 && x <= 1e4; })),
          "The damping rate integrated across the layer, divided by the wave speed. Auto is the "
          "least strength that meets the Target reflection."),
      key("Profile", boundary.profile,
          choice<DampingProfile>({{"quadratic", DampingProfile::quadratic},
                                  {"constant", DampingProfile::constant},
                                  {"linear", DampingProfile::linear},
                                  {"cubic", DampingProfile::cubic}}),
          "How the damping rate grows with the depth into the layer."),
      key("Frequency shift", boundary.frequency_shift, optional(not_negative()),
          "The frequency shift of the PML, in 1/time, shared by all boundaries. It stops a slow "
          "drift, but waves of a lower angular frequency are hardly absorbed."),
      key("PML form", boundary.pml_form, optional(pml_forms()),
          "The form of the PML, shared by all boundaries. Auto chooses by the cells, the medium "
          "and the flow, "
          "and in shallow water takes riemann unless eddies must leave."),
      key("Order", boundary.order, optional(integer(0, 2)),
          "The order of the perturbative layer, shared by all boundaries. Auto is 1."),
      key("Family", boundary.family,
          optional(
              choice<PerturbativeFamily>({{"al1", PerturbativeFamily::al1},
                                          {"al2", PerturbativeFamily::al2},
                                          {"exact slowness", PerturbativeFamily::exact_slowness}})),
          "The family of the perturbative layer, shared by all boundaries. Auto is al1."),
      key("Corner term", boundary.corner_term,
          optional(choice<bool>({{"true", true}, {"false", false}})),
          "Whether the corners of the perturbative layer are matched (never in the family al2). "
          "All boundaries share one value, and auto is true."),
      key("Relaxation time", boundary.relaxation_time, interval(),
          "The time in which the memory of a perturbative or Pade layer decays, shared by all "
          "boundaries. Auto is never for a perturbative layer, and five times the sound's crossing "
          "time for a Pade layer."),
      key("Second integral", boundary.second_integral,
          optional(choice<SecondIntegral>(
              {{"nested", SecondIntegral::nested}, {"direct", SecondIntegral::direct}})),
          "How a perturbative layer of order 2 computes W_2, shared by all boundaries. Auto is "
          "nested, which integrates W_1. Direct is Storti's four-point formula, and needs finite "
          "elements with bdf2 or Theta = 1."),
      key("Design period", boundary.design_period, optional(positive()),
          "The period of the waves that the layer is designed for, if they have one. In a tank, "
          "auto is the Incoming period, or else the period of the initial state."),
      key("Design frequencies", boundary.design_frequencies,
          optional(list(positive(), ',', "the lowest and the highest, separated by a comma")),
          "The band, in cycles per unit time, in which every frequency must meet the Target "
          "reflection. Auto weights the frequencies by the spectrum of the initial state, the "
          "sources and the incoming waves."),
      key("Design angle", boundary.design_angle,
          optional(number("a number from 0 to 89", [](double x) { return x >= 0 && x <= 89; })),
          "The angle, in degrees from the normal, up to which every wave must meet the Target "
          "reflection. Auto weights the angles by the rays from the sources to the side."),
      key("Incoming pressure", boundary.incoming.pressure, expression(),
          "The pressure of the incoming wave, as a function of x, y, z and t. Without an Incoming "
          "velocity, the wave enters along the normal."),
      key("Incoming velocity", boundary.incoming.velocity, expressions(),
          "The velocity of the incoming wave, as a function of x, y, z and t. On a prescribed face "
          "in a flow, it is the total velocity."),
      path_key("Incoming file", boundary.incoming.file,
               "A table of the incoming pressure or elevation over time, interpolated linearly."),
      key("Incoming column", boundary.incoming.column,
          text("a name from its header, or a number that counts from 1"),
          "The column to read from the Incoming file; the first beside the time if not given."),
      key("Incoming time column", boundary.incoming.time_column,
          text("a name from its header, or a number that counts from 1"),
          "The column of the Incoming file that holds the time. If it is not given, the header "
          "or the dates show which; failing those, it is the first."),
      key("Incoming start", boundary.incoming.start, optional(record_time(), ""),
          "The time in the Incoming file at which the run begins; 0 if not given. A file with "
          "dates counts seconds from its first row."),
      key("Incoming level", boundary.incoming.level, optional(any_number(), ""),
          "The value in the Incoming file that stands for the medium at rest; 0 if not given."),
      key("Incoming scale", boundary.incoming.scale, optional(any_number(), ""),
          "A factor on the values of the Incoming file, once the Incoming level is subtracted; "
          "0.3048 turns feet into metres."),
      key("Incoming time scale", boundary.incoming.time_scale, optional(positive(), ""),
          "The length of the Incoming file's unit of time, in the case's unit; 3600 turns hours "
          "into seconds."),
      key("Missing value", boundary.incoming.missing_values, missing_values(),
          "The numbers that mark gaps in the Incoming file. The usual marks, such as 9999, count "
          "too if they lie far from the other values. With none, every number is a value."),
      key("Incoming amplitude", boundary.incoming.amplitude, optional(any_number(), ""),
          "The amplitude of an incoming tone or regular wave. Its pressure or elevation is this "
          "amplitude times sin(2 pi t / period)."),
      key("Incoming period", boundary.incoming.period, optional(positive(), ""),
          "The period of an incoming tone or regular wave.")};
}

std::vector<Key> keys_of(RelaxationSettings &relaxation)
{
  return {
      key("Kind", relaxation.kind,
          choice<RelaxationKind>({{"rate", RelaxationKind::rate},
                                  {"point penalty", RelaxationKind::point_penalty},
                                  {"uniform order", RelaxationKind::uniform_order},
                                  {"error speed", RelaxationKind::error_speed}}),
          "The kind of penalty: rate pulls the fields towards the data, and point penalty does so "
          "at the Rate divided by each node's weight. The other kinds are for 1D advection."),
      key("Region", relaxation.region, expression(),
          "The relaxation acts where this expression is not zero. Without a Region, it acts at the "
          "Stations, or else everywhere outside the layers."),
      key("Rate", relaxation.rate, expression(),
          "The relaxation rate in 1/time, as a function of x, y and z; 1 if not given. It must not "
          "be negative."),
      key("Error speed", relaxation.error_speed, expression(),
          "With Kind = error speed, the speed at which the error travels, as a function of x."),
      key("Time windows", relaxation.time_windows,
          list(list(any_number(), ',', "a start and an end"), ';',
               "pairs of times, separated by semicolons"),
          "The relaxation acts only in the time steps whose midpoint lies in one of these windows. "
          "Without windows, it always acts."),
      key("Pressure", relaxation.data.pressure, expression(),
          "The pressure data, as a function of x, y, z and t. Only fields with data are relaxed; "
          "with no data at all, every field is pulled towards zero."),
      key("Velocity", relaxation.data.velocity, expressions(),
          "The velocity data, as a function of x, y, z and t."),
      path_key("File", relaxation.file,
               "A table of observations, laid out like probes.csv: the time, and then for each "
               "station either the pressure or all fields."),
      key("Stations", relaxation.stations, points(),
          "The points at which the data are observed. With a Region and a File, the stations must "
          "form a grid that covers the region.")};
}

Format<std::optional<std::vector<std::string>>> boundary_names()
{
  return optional(
      or_word(list(text(""), ',', "names of boundaries, separated by commas"), "none", {}));
}

std::vector<Key> keys_of(OutputSettings &output)
{
  return {
      changeable(path_key("Directory", output.directory,
                          "The folder for the results. The default lies in the working directory.",
                          Key::Path::written)),
      key("Probes", output.probes, points(),
          "The points at which probes.csv records the fields. In a tank, a point without a "
          "vertical coordinate is a wave gauge."),
      key("Forces", output.forces, boundary_names(),
          "The boundaries on which forces.csv records the force; this needs a flow or finite "
          "elements. Auto "
          "is all no slip boundaries."),
      key("Probe interval", output.probe_interval, interval(),
          "The time between rows of the CSV files. Auto is a few steps."),
      key("Field interval", output.field_interval, interval(),
          "The time between ParaView files. Auto is about a tenth of the run."),
      changeable(key("Checkpoint interval", output.checkpoint_interval, interval(),
                     "The time between checkpoints; one is also saved at the end. Auto is ten "
                     "minutes of wall time. Even with never, a stop signal saves a checkpoint.")),
      changeable(key("Echo meter", output.echo_meter,
                     optional(choice<bool>({{"true", true}, {"false", false}})),
                     "Whether the run measures the echo of its open boundaries. Auto does so "
                     "unless that would add more than 30 % to the work of a large run."))};
}

std::vector<Key> initial_keys(Case &settings)
{
  return {key("Pressure", settings.initial_state.pressure, expression(),
              "The initial pressure, as a function of x, y and z; zero if not given."),
          key("Velocity", settings.initial_state.velocity, expressions(),
              "The initial velocity, as a function of x, y and z; in acoustics, its deviation from "
              "the mean flow. If it is not given, the medium starts with the mean flow.")};
}

std::vector<Key> source_keys(Case &settings)
{
  return {
      key("Pressure rate", settings.source.pressure, expression(),
          "A source added to dp/dt outside the layers, as a function of x, y, z and t."),
      key("Force", settings.source.velocity, expressions(),
          "A force per unit volume outside the layers, as a function of x, y, z and t."),
      key("Point", settings.point_sources.points, points(),
          "The positions of point sources, which may lie anywhere in the region."),
      key("Volume rate", settings.point_sources.volume_rates,
          list(expression(), ';', "one expression in t for each point, separated by semicolons"),
          "The volume that each Point gives off in a unit of time; in 2D acoustics, per unit "
          "depth. A single expression holds for all points.")};
}

std::vector<Key> comparison_keys(Case &settings)
{
  return {changeable(key("Extension", settings.extension, optional(positive()),
                         "How far `compare` moves each open face outward. Auto is far enough for "
                         "no echo to matter.")),
          changeable(key("Artificial boundaries", settings.artificial_boundaries, boundary_names(),
                         "Closed boundaries that only cut the domain short, so that `compare` "
                         "treats them as open in its wider domain. Auto is none if any boundary is "
                         "open, and else every prescribed boundary without data."))};
}

std::vector<OwnKeys> &own_keys()
{
  static std::vector<OwnKeys> registered;
  return registered;
}

const bool has_topic_keys = register_wall_keys() && register_sea_keys() && register_analysis_keys();

void add_own_keys(Section &section, Case &settings, BoundarySettings *boundary,
                  RelaxationSettings *zone)
{
  const auto n_common = static_cast<std::ptrdiff_t>(section.keys.size());
  for (const OwnKeys &own : own_keys())
    if (!section.path.empty() && own.section == section.path[0])
      for (Key &key : zone != nullptr ? own.bind_zone(*zone) : own.bind(settings, boundary))
      {
        key.equations = own.equations;
        key.refusal = own.refusal;
        section.keys.push_back(std::move(key));
      }
  std::sort(section.keys.begin() + n_common, section.keys.end(),
            [](const Key &a, const Key &b) { return a.name < b.name; });
}
} // namespace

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
                       BoundarySettings *boundary = nullptr, RelaxationSettings *zone = nullptr)
  {
    if (!is_wanted || is_wanted(path))
      add_own_keys(sections.emplace_back(Section{path, make_keys()}), settings, boundary, zone);
  };
  add({}, [&] { return top_keys(settings); });
  add({"Medium"}, [&] { return medium_keys(settings.medium); });
  add({"Mesh"}, [&] { return keys_of(settings.mesh); });
  add({"Discretization"}, [&] { return keys_of(settings.discretization); });
  add({"Initial state"}, [&] { return initial_keys(settings); });
  add({"Source"}, [&] { return source_keys(settings); });
  for (BoundarySettings &boundary : settings.boundaries)
    if (!boundary.is_axis)
      add(
          {"Boundaries", boundary.name}, [&] { return keys_of(boundary); }, &boundary);
  for (RelaxationSettings &relaxation : settings.relaxations)
    add(
        {"Relaxation", relaxation.name}, [&] { return keys_of(relaxation); }, nullptr, &relaxation);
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
