#include "input/topic_checks.h"

#include "input/keys.h"
#include "input/point_lists.h"
#include "input/value_checks.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
std::vector<Key> analysis_keys(Case &settings, BoundarySettings * /*boundary*/)
{
  using namespace formats;
  OutputSettings &output = settings.output;
  return {
      changeable(key("Analysis start", output.analysis_start, optional(not_negative()),
                     "The time from which spectra, maps and statistics count. Auto is half the run "
                     "for an incoming tone. For an irregular sea it allows the waves to cross the "
                     "region and return, but is at most half the run. Otherwise it is 0.")),
      changeable(key("Frequencies", output.frequencies, frequencies(),
                     "The frequencies, in cycles per unit time, at which the run writes the "
                     "spectra of the probes, the transmission loss and the directivity.")),
      changeable(key("Bands", output.bands,
                     choice<Bands>({{"none", Bands::none},
                                    {"octave", Bands::octave},
                                    {"third octave", Bands::third_octave}}),
                     "The bands in which bands.csv gives the levels at the probes.")),
      changeable(key("Window", output.window,
                     optional(choice<SpectralWindow>({{"transient", SpectralWindow::transient},
                                                      {"steady", SpectralWindow::steady}})),
                     "How the spectra weight the record: transient suits a pulse that dies away, "
                     "and steady suits sound that goes on. Auto tells them apart by the record.")),
      key("Transmission loss", output.transmission_loss,
          list(text(""), ',', "the names of one or two boundaries, separated by a comma"),
          "The inlet, through which a wave enters, and the outlet of a duct. The run writes the "
          "loss of the plane wave between them, and its reflection at the inlet. With the inlet "
          "alone, it writes only the reflection."),
      formerly(
          "false",
          key("Maps", output.maps, optional(choice<bool>({{"true", true}, {"false", false}})),
              "Whether the run maps the rms, the maximum, and the level or the significant height. "
              "Auto does so for an Incoming spectrum, and if the case sets the Analysis start.")),
      key("Far field", output.far_field, points(),
          "The points outside the mesh at which far_field.csv gives the sound, from an integral "
          "over a surface."),
      key("Far field surface", output.far_field_surface,
          optional(choice<FarFieldSurface>(
              {{"open", FarFieldSurface::open}, {"walls", FarFieldSurface::walls}})),
          "The surface of that integral: open is the edge of the region, and walls is the surface "
          "of the bodies in a flow. Auto is walls if a flow passes a no slip wall and nothing else "
          "makes sound.")};
}

void check_ports(const Case &settings)
{
  const std::vector<std::string> &names = settings.output.transmission_loss;
  const Place place = settings.place("Output/Transmission loss");
  refuse_if(names.size() > 2 || (names.size() == 2 && names[0] == names[1]), place,
            "needs the names of an inlet and of an outlet, as in 'inlet, outlet'.");
  for (const BoundarySettings &boundary : settings.boundaries)
  {
    refuse_if(boundary.name == names[0] && !boundary.has_incoming_wave(), place,
              fmt::format("no wave enters through the inlet '{}'. Give it a short pulse, such as "
                          "Incoming {} = exp(-((t - 5 * w) / w)^2) with a number for w.",
                          boundary.name, settings.equation->fields.key));
    refuse_if(names.size() == 2 && boundary.name == names[1] &&
                  (!boundary.is_open() || boundary.has_incoming_wave()),
              place,
              fmt::format("the outlet '{}' must only let waves leave. Give it Condition = "
                          "characteristic, and no incoming wave.",
                          boundary.name));
  }
}

void complete_far_field(Case &settings)
{
  OutputSettings &output = settings.output;
  const Place place = settings.place("Output/Far field");
  refuse_if(settings.dimension == 1 || !settings.mesh.periodic.empty(), place,
            "a far field needs a region in 2D or 3D that is not periodic. Use Probes in a duct.");
  refuse_if(settings.medium.speed() >= settings.medium.sound_speed &&
                !settings.equation->fields.is_height,
            place, "a far field needs a subsonic flow. Lower the Mean flow, or use Probes.");
  for (std::size_t i = 0; i < output.far_field.size(); ++i)
    require_point(settings, {place.says(fmt::format("point {}", i))}, output.far_field[i].size(),
                  "commas; semicolons separate the points");
  const bool is_flow = settings.equation->rules.carries_vortices;
  refuse_if(output.far_field_surface == FarFieldSurface::walls && !is_flow,
            settings.place("Output/Far field surface"),
            "walls is for the bodies in a flow. Leave this auto.");
  const bool has_other_sound =
      settings.has_sources() || std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                                            [](const BoundarySettings &boundary)
                                            { return boundary.has_incoming_pressure(); });
  if (!output.far_field_surface)
    output.far_field_surface = is_flow && settings.has_condition(Condition::no_slip) &&
                                       !settings.medium.is_at_rest() && !has_other_sound
                                   ? FarFieldSurface::walls
                                   : FarFieldSurface::open;
}
} // namespace

bool register_analysis_keys()
{
  return register_keys({{"Output", analysis_keys}});
}

void complete_analysis(Case &settings, Warnings &warnings)
{
  const OutputSettings &output = settings.output;
  const bool has_cells = !settings.is_on_grid() && !settings.equation->has_vertical_axis;
  for (const auto &[name, is_set, needs_cells] :
       {std::tuple{"Frequencies", !output.frequencies.empty(), false},
        {"Bands", output.bands != Bands::none, false},
        {"Transmission loss", !output.transmission_loss.empty(), true},
        {"Maps", output.maps == true, true},
        {"Far field", !output.far_field.empty(), true}})
  {
    const Place place = settings.place(std::string("Output/") + name);
    refuse_if(is_set && needs_cells && !has_cells, place,
              "needs collocation or finite elements, and no tank. Use those, or take the values "
              "from Probes.");
    refuse_if(is_set && output.probe_interval == never, place,
              "needs samples in time. Set a Probe interval, or leave that auto.");
  }
  refuse_if(output.bands != Bands::none && output.probes.empty(), settings.place("Output/Bands"),
            "there is no point to take the levels at. Set Probes.");
  refuse_if(!output.frequencies.empty() && output.probes.empty() && output.far_field.empty() &&
                output.transmission_loss.empty(),
            settings.place("Output/Frequencies"),
            "there is no point to take a spectrum at. Set Probes, Far field or Transmission loss.");
  if (output.window && !output.has_spectra() && output.transmission_loss.empty())
    warnings.add(settings.place("Output/Window"),
                 "is ignored without Frequencies, Bands or Transmission loss.");
  if (output.far_field_surface && output.far_field.empty())
    warnings.add(settings.place("Output/Far field surface"), "is ignored without a Far field.");
  if (!output.transmission_loss.empty())
    check_ports(settings);
  if (!output.far_field.empty())
    complete_far_field(settings);
}
} // namespace anechoic
