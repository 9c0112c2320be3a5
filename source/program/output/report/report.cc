#include "output/report/report.h"

#include "input/parameter_writer.h"
#include "output/report/markup.h"
#include "output/report/pictures.h"
#include "solvers/flow_gradients.h"
#include "support/files.h"

#include <fmt/format.h>

#include <algorithm>

namespace anechoic
{
namespace
{
constexpr const char *style = R"(
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 980px; margin: 2em auto; padding: 0 1em }
h1, p, figcaption { overflow-wrap: anywhere }
h2 { border-bottom: 1px solid #ddd; margin-top: 1.6em }
pre { background: #f5f6f7; padding: .8em; font-size: 13px; white-space: pre-wrap; overflow-wrap: anywhere }
.warning { background: #fff4dc; border-left: 4px solid #e69f00; padding: .5em .8em }
figure { display: inline-block; vertical-align: top; max-width: 100%; margin: .5em 0 }
figcaption { font-size: 13px; color: #555; margin: 0 22px 0 68px }
svg { width: 100%; font-size: 12px; fill: #333 }
.grid { stroke: #e3e3e3 }
.still { visibility: hidden; animation: turn 5s step-end infinite }
figure:hover .still { animation-play-state: paused }
@media (prefers-reduced-motion) { .still { animation-play-state: paused } }
.key { margin-right: .8em; white-space: nowrap }
.key i { display: inline-block; width: 14px; height: 3px; margin: 0 4px 3px 0 }
)";

std::string section(const std::string &title, const std::string &content)
{
  return content.empty() ? "" : fmt::format("<h2>{}</h2>\n{}", html_text(title), content);
}

std::string section(const std::string &title, const std::vector<Chart> &charts)
{
  std::string content;
  for (const Chart &chart : charts)
    content += chart_html(chart);
  return section(title, content);
}

/// At most @p n of the @p count indices, evenly spread.
std::vector<std::size_t> some_of(std::size_t count, std::size_t n)
{
  std::vector<std::size_t> indices;
  n = std::min(n, count);
  for (std::size_t i = 0; i < n; ++i)
    indices.push_back(n == 1 ? 0 : i * (count - 1) / (n - 1));
  return indices;
}

std::vector<Chart> reflection_charts(const ReflectionTable &table)
{
  // Less is rounding, and would only stretch the axis.
  const auto shown = [&](std::size_t frequency, std::size_t angle)
  {
    return table.values[frequency][angle] < 0 ? NAN
                                              : std::max(table.values[frequency][angle], 1e-10);
  };
  const Axis reflection{"reflection", true};
  Chart by_angle{table.boundary + ", by angle.", {"degrees from the normal"}, reflection};
  for (const std::size_t i : some_of(table.frequencies.size(), 5))
  {
    Series &line = by_angle.lines.emplace_back(
        Series{fmt::format("frequency {:.3g}", table.frequencies[i]), {}});
    for (std::size_t j = 0; j < table.angles.size(); ++j)
      line.points.push_back({table.angles[j], shown(i, j)});
  }
  Chart by_frequency{table.boundary + ", by frequency.", {"frequency", true}, reflection};
  for (const std::size_t j : main_angles(table))
  {
    Series &line =
        by_frequency.lines.emplace_back(Series{fmt::format("{:g}°", table.angles[j]), {}});
    for (std::size_t i = 0; i < table.frequencies.size(); ++i)
      line.points.push_back({table.frequencies[i], shown(i, j)});
  }
  by_angle.has_dots = by_frequency.has_dots = true;
  return table.angles.size() > 1 ? std::vector{by_angle, by_frequency} : std::vector{by_frequency};
}
} // namespace

Report::Report(const Solver &solver, Case case_settings, const Communicator &ranks)
    : settings(std::move(case_settings)), communicator(ranks), raster(solver, settings, ranks)
{
  const std::vector<Raster::Pixel> pixels = raster.draw(solver);
  communicator.on_root([&] { domain = chart_html(domain_picture(raster, pixels, settings)); });
}

void Report::open(const Manifest &earlier)
{
  film.reel = earlier.film;
  snapshots = earlier.snapshots;
  last_snapshot_time = earlier.last_snapshot_time;
}

void Report::save(Manifest &manifest) const
{
  manifest.film = film.reel;
  manifest.snapshots = snapshots;
  manifest.last_snapshot_time = last_snapshot_time;
}

void Report::observe(const Solver &solver, const OutputTime &stop)
{
  const double time = stop.time;
  film.observe(solver, raster, time, settings, communicator);

  constexpr std::array fractions{0., 0.1, 0.2, 0.4, 0.7, 1.};
  if (!has_vorticity(settings) || std::none_of(fractions.begin(), fractions.end(),
                                               [&](double fraction)
                                               {
                                                 const double due =
                                                     fraction * settings.end_time * (1 - 1e-9);
                                                 return last_snapshot_time < due && due <= time;
                                               }))
    return;
  last_snapshot_time = time;

  std::vector<std::vector<Raster::Pixel>> components(settings.dimension);
  for (int d = 0; d < settings.dimension; ++d)
    components[d] = raster.draw(solver, d);
  communicator.on_root([&]
                       { snapshots += chart_html(velocity_picture(raster, components, time)); });
}

void Report::add_reflections(const std::vector<ReflectionTable> &tables)
{
  std::vector<Chart> charts;
  for (const ReflectionTable &table : tables)
    if (table.absorbs)
      for (const Chart &chart : reflection_charts(table))
        charts.push_back(chart);
  add_section("Predicted reflection of plane waves", charts);
}

void Report::add_section(const std::string &title, const std::vector<Chart> &charts)
{
  sections += section(title, charts);
}

void Report::add_result(const std::string &title, const std::vector<Chart> &charts)
{
  results += section(title, charts);
}

void Report::write(const std::string &command, const std::string &facts,
                   const std::vector<std::string> &warnings) const
{
  std::string page = fmt::format(
      R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
<pre>{2}</pre>
)",
      html_text(fmt::format("anechoic {} {}", command, settings.file.filename().string())), style,
      html_text(facts));
  for (const std::string &warning : warnings)
    page += "<p class=\"warning\">" + html_text(warning) + "</p>\n";
  page +=
      section("Domain", domain + film.animation_html(raster, settings)) + results +
      section("Snapshots", film.snapshots_html(raster, settings) + snapshots) + sections +
      section("Case", "<details><summary>With every choice that the program made</summary><pre>" +
                          html_text(parameter_file_text(settings)) + "</pre></details>\n") +
      "</body>\n</html>\n";
  communicator.on_root([&] { replace_file(settings.output.directory / "report.html", page); });
}
} // namespace anechoic
