#include "output/summary.h"

#include "support/files.h"
#include "support/text.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace anechoic
{
namespace
{
nlohmann::ordered_json json_of(const EchoFigures &echo)
{
  const auto or_null = [](const std::optional<double> &value)
  { return value ? nlohmann::ordered_json(*value) : nlohmann::ordered_json(); };
  return {{"target", or_null(echo.target)},
          {"predicted", or_null(echo.predicted)},
          {"measured", or_null(echo.measured)}};
}
} // namespace

void write_summary(const RunRecord &record, const Case &settings, const SolverFacts &facts,
                   const Communicator &communicator)
{
  const std::int64_t steps = record.steps + facts.extra_steps;
  nlohmann::ordered_json summary{{"format", 1},
                                 {"status", record.status},
                                 {"time", record.time},
                                 {"cells", facts.cells},
                                 {"layer_cells", facts.layer_cells},
                                 {"dofs", facts.dofs},
                                 {"auxiliary_dofs", facts.auxiliary_dofs},
                                 {"time_step", *settings.discretization.time_step},
                                 {"steps", steps},
                                 {"stages", steps * facts.stages_per_step},
                                 {"ranks", communicator.size()},
                                 {"simd_lanes", facts.simd_lanes},
                                 {"seconds",
                                  {{"setup", record.setup_seconds},
                                   {"stepping", record.stepping_seconds},
                                   {"output", record.output_seconds},

                                   {"total", record.total_seconds}}},
                                 {"warnings", record.warnings}};
  summary["highest_frequency"] = record.highest_frequency;
  summary["echo"] = json_of(record.echo);
  summary["echo"]["seconds"] = record.echo.seconds;
  summary["echo"]["sides"] = nlohmann::ordered_json::array();
  for (const SideEcho &echo : record.echo.sides)
  {
    summary["echo"]["sides"].push_back(json_of(echo));
    summary["echo"]["sides"].back()["side"] = echo.side.name;
  }
  if (!record.echo.measured)
    summary["echo"]["message"] = "not measured, since " + record.echo.obstacle;
  for (const std::string &warning : facts.late_warnings)
    summary["warnings"].push_back(warning);
  if (settings.discretization.has_finite_elements())
  {
    summary["linear_iterations"] = facts.linear_iterations;
    summary["matrix_builds"] = facts.matrix_builds;
  }
  for (const auto &[group, numbers] : record.findings.numbers)
    for (const auto &[name, value] : numbers)
      summary[group][name] = value;
  if (!record.message.empty())
    summary["message"] = record.message;
  // A path in a message need not be valid UTF-8.
  const std::string text = summary.dump(2, ' ', false, nlohmann::json::error_handler_t::replace);
  communicator.on_root([&]
                       { replace_file(settings.output.directory / "summary.json", text + "\n"); });
}

std::string describe_result(const RunRecord &record, const Case &settings)
{
  return record.findings.text + describe(record.echo) +
         fmt::format("{:<10} t = {:g} in {:.3g} s; the results are in {}\n", record.status,
                     record.time, record.total_seconds, settings.output.directory.string());
}

std::string describe_setup(const Case &settings, const SolverFacts &facts,
                           std::int64_t planned_steps, int ranks)
{
  return fmt::format(
      "case       {}\n"
      "mesh       {}D, {} {}, {} of them in layers\n"
      "size       {} DoFs, and {} auxiliary ones\n"
      "memory     {:.1f} MB for the solver, on {} {} with {}\n"
      "time step  {:.4g}, {} steps to t = {:g}; {} {:.4g}\n"
      "           set by {}\n"
      "{}{}"
      "layers     {}\n",
      settings.file.string(), settings.dimension, facts.cells, facts.discretization,
      facts.layer_cells, facts.dofs, facts.auxiliary_dofs, facts.bytes / 1e6, ranks,
      ranks == 1 ? "rank" : "ranks", facts.machinery, *settings.discretization.time_step,
      planned_steps, settings.end_time,
      facts.is_implicit ? "implicit, and auto is" : "stable up to about", facts.automatic_time_step,
      facts.step_limit,
      facts.medium.empty() ? "" : "medium     " + join(facts.medium, "\n           ") + "\n",
      facts.boundaries.empty() ? ""
                               : "boundaries " + join(facts.boundaries, "\n           ") + "\n",
      facts.layers.empty() ? "none" : join(facts.layers, "\n           "));
}
} // namespace anechoic
