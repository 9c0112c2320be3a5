#include "input/keys.h"

#include "input/formats.h"
#include "support/lobatto.h"

#include <anechoic/absorbers/conditions.h>

namespace anechoic
{
namespace
{
using namespace formats;

constexpr int most_cells = 100'000'000;

template <typename T>
Key key(const std::string &name, T &member, const Format<T> &format, const std::string &description)
{
  return {name, format.description, description,
          [&member, format](const std::string &text, const std::filesystem::path &)
          { member = format.parse(text); },
          [&member, format] { return format.print(member); }};
}

Key path_key(const std::string &name, std::filesystem::path &member, const std::string &description)
{
  return {name, "a path", description,
          [&member](const std::string &text, const std::filesystem::path &folder)
          { member = text.empty() ? "" : std::filesystem::absolute(folder / text); },
          [&member] { return member.string(); }};
}

Format<std::vector<double>> coordinates()
{
  return list(any_number(), ',', "one number for each direction, separated by commas");
}

Format<std::string> expression()
{
  return text("an expression");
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

Format<std::optional<double>> interval()
{
  return optional(or_word(positive(), "never", never));
}

Format<Condition> conditions()
{
  return choice<Condition>({{"characteristic", Condition::characteristic},
                            {"wall", Condition::wall},
                            {"prescribed", Condition::prescribed}});
}

Format<LayerKind> layer_kinds()
{
  return choice<LayerKind>({{"none", LayerKind::none},
                            {"incoming", LayerKind::incoming},
                            {"alhc", LayerKind::alhc},
                            {"al2", LayerKind::al2},
                            {"pml", LayerKind::pml}});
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
  return {key("Dimension", settings.dimension, integer(1, 3), "The number of space dimensions."),
          key("Equations", settings.equations,
              choice<Equations>({{"acoustics", Equations::acoustics}}),
              "Acoustics is linear, and its fields are deviations from the mean flow."),
          key("End time", settings.end_time, not_negative(), "The run goes from 0 to this time.")};
}

std::vector<Key> keys_of(MediumSettings &medium)
{
  return {key("Sound speed", medium.sound_speed, positive(), "Units are any consistent set."),
          key("Density", medium.density, positive(), "The density of the undisturbed medium."),
          key("Mean flow", medium.mean_flow, coordinates(),
              "A uniform velocity, zero if not given. It must run along every wall.")};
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
  return {key("Method", discretization.method,
              optional(choice<Method>({{"collocation", Method::collocation}})),
              "Collocation is discontinuous spectral elements on Gauss-Lobatto nodes."),
          key("Degree", discretization.degree, optional(integer(1, highest_degree)),
              "The polynomial degree in each cell; auto is 5."),
          key("Time step", discretization.time_step, optional(positive()),
              "The longest step; steps shrink to land on output times. Auto is stable for the "
              "cells, the layers and the penalty."),
          key("Time scheme", discretization.time_scheme,
              optional(choice<TimeScheme>({{"runge kutta", TimeScheme::runge_kutta}})),
              "Runge kutta is the low-storage scheme of order 4 with five stages.")};
}

std::vector<Key> keys_of(BoundarySettings &boundary)
{
  return {
      key("Faces", boundary.faces, list(text(""), ',', "names or numbers, separated by commas"),
          "`rest` is every face that no other boundary names."),
      key("Condition", boundary.condition, conditions(),
          "What holds on the faces, or at the back of their layer. Prescribed imposes the "
          "incoming pressure or velocity, and zero pressure if neither is given."),
      key("Penalty", boundary.penalty,
          optional(number("a number, 0.5 or more",
                          [](double x) { return x >= CharacteristicCondition::least_penalty; })),
          "Of the characteristic condition, in units of each mode's speed. Auto is 1, the upwind "
          "flux."),
      key("Layer", boundary.layer, per_side(layer_kinds()),
          "Auto is the best stable layer for a characteristic face, and none for any other."),
      key("Placement", boundary.placement,
          choice<Placement>({{"outside", Placement::outside}, {"inside", Placement::inside}}),
          "Outside adds cells to the mesh; inside takes the layer out of it."),
      key("Width", boundary.width, per_side(positive()),
          "Of the layer. Auto is Cells times the size of the cells at the side."),
      key("Cells", boundary.cells, per_side(integer(1, most_cells)),
          "Across the layer, after any refinement. Auto fills Width with cells like those at the "
          "side or, without a Width, takes as many as the strength needs."),
      key("Target reflection", boundary.target_reflection,
          number("a number between 0 and 1", [](double x) { return x > 0 && x < 1; }),
          "The amplitude that may return at normal incidence; it sets the strength."),
      key("Strength", boundary.strength,
          per_side(number("a number from 0 to 10000", [](double x) { return x >= 0 && x <= 1e4; })),
          "The damping rate integrated across the layer, over the sound speed."),
      key("Profile", boundary.profile,
          choice<Profile>({{"quadratic", Profile::quadratic},
                           {"constant", Profile::constant},
                           {"linear", Profile::linear},
                           {"cubic", Profile::cubic}}),
          "How the damping rate grows with depth."),
      key("Frequency shift", boundary.frequency_shift, optional(not_negative()),
          "Of the PML, in 1/time. It stops a slow drift; waves of a lower angular frequency are "
          "hardly absorbed. One value holds for all boundaries."),
      key("PML form", boundary.pml_form, optional(pml_forms()),
          "Auto picks by the cells and the flow. One form holds for all boundaries."),
      key("Incoming pressure", boundary.incoming.pressure, expression(),
          "Of the wave that enters, in x, y, z and t. Without a velocity it enters along the "
          "normal."),
      key("Incoming velocity", boundary.incoming.velocity, expressions(),
          "Of the wave that enters, in x, y, z and t."),
      path_key("Incoming file", boundary.incoming_file,
               "A table of time and incoming pressure, interpolated linearly."),
      key("Incoming amplitude", boundary.incoming_amplitude, optional(any_number(), ""),
          "Of an incoming tone, whose pressure is amplitude times sin(2 pi t / period)."),
      key("Incoming period", boundary.incoming_period, optional(positive(), ""), "Of that tone.")};
}

std::vector<Key> keys_of(OutputSettings &output)
{
  return {path_key("Directory", output.directory,
                   "Where the results go. The default lies in the working directory."),
          key("Probes", output.probes, list(coordinates(), ';', "points, separated by semicolons"),
              "Where probes.csv records the fields."),
          key("Probe interval", output.probe_interval, interval(),
              "The time between rows of probes.csv and energy.csv. Auto is a few steps."),
          key("Field interval", output.field_interval, interval(),
              "The time between ParaView files. Auto is about a tenth of the run.")};
}
} // namespace

std::vector<Section> sections_of(Case &settings)
{
  std::vector<Section> sections{{{}, top_keys(settings)},
                                {{"Medium"}, keys_of(settings.medium)},
                                {{"Mesh"}, keys_of(settings.mesh)},
                                {{"Discretization"}, keys_of(settings.discretization)},
                                {{"Initial state"},
                                 {key("Pressure", settings.initial_state.pressure, expression(),
                                      "In x, y and z; zero if not given."),
                                  key("Velocity", settings.initial_state.velocity, expressions(),
                                      "In x, y and z, without the mean flow; zero if not given.")}},
                                {{"Source"},
                                 {key("Pressure rate", settings.source.pressure, expression(),
                                      "Added to dp/dt outside the layers; in x, y, z and t."),
                                  key("Force", settings.source.velocity, expressions(),
                                      "Per unit volume, outside the layers; in x, y, z and t.")}}};
  for (BoundarySettings &boundary : settings.boundaries)
    sections.push_back({{"Boundaries", boundary.name}, keys_of(boundary)});
  sections.push_back({{"Output"}, keys_of(settings.output)});
  return sections;
}

std::string name_of(Condition condition)
{
  return conditions().print(condition);
}
std::string name_of(LayerKind kind)
{
  return layer_kinds().print(kind);
}
std::string name_of(PmlForm form)
{
  return pml_forms().print(form);
}
} // namespace anechoic
