#include "commands/comparison.h"

#include "commands/limits.h"
#include "commands/paired_fields.h"
#include "commands/set_up.h"
#include "commands/time_loop.h"
#include "commands/wider_case.h"

#include <anechoic/absorbers/tuning.h>

namespace anechoic
{

Comparison
compare_with_wider_domain(const Case &request, const Communicator &communicator, Warnings &warnings,
                          const std::function<void(const Plan &)> &when_set_up,
                          const std::function<void(double)> &after_step,
                          const std::function<void(const Solver &, double)> &at_probe_time)
{
  Case wider = wider_case(with_artificial_boundaries_open(request));
  Plan plan = make_plan(request, communicator, warnings);
  Case &settings = plan.settings;
  const std::unique_ptr<Solver> &solver = plan.solver;
  if (!settings.is_on_grid() && !settings.equation->rules.has_own_layers)
    outdo_layers(plan, strength_for_reflection(1e-8), wider);
  Warnings of_reference;
  const std::unique_ptr<Solver> reference = make_plan(wider, communicator, of_reference).solver;

  SolverFacts facts = solver->facts();
  if (!facts.is_implicit)
    facts.automatic_time_step =
        std::min(facts.automatic_time_step, reference->facts().automatic_time_step);
  settings.output.field_interval = never;
  if (settings.output.probe_interval == never)
    settings.output.probe_interval.reset();
  resolve_times(settings, facts, warnings);
  require_stable_step(settings, solver->facts(), communicator);
  check_limits(plan, communicator, warnings);
  when_set_up(plan);

  const PairedFields fields(*solver, *reference, settings, communicator);
  const int n_fields = fields.n_fields;
  const std::vector<double> &weights = fields.weights;

  Comparison result{facts.cells - facts.layer_cells,
                    std::vector<double>(n_fields),
                    std::vector<double>(n_fields),
                    {}};
  std::vector<double> largest_norms(n_fields);
  const auto measure = [&](const Schedule::Stop &stop)
  {
    at_probe_time(*solver, stop.time);
    const std::vector<double> values = fields.values();
    const std::vector<double> others = fields.reference_values();
    for (int field = 0; field < n_fields; ++field)
    {
      std::vector<double> squares(2);
      for (std::size_t node = 0; node < weights.size(); ++node)
      {
        const double other = others[node * n_fields + field];
        squares[0] += weights[node] * std::pow(values[node * n_fields + field] - other, 2);
        squares[1] += weights[node] * other * other;
      }
      squares = communicator.sum(squares);
      result.final_errors[field] = std::sqrt(squares[0]);
      result.largest_errors[field] = std::max(result.largest_errors[field], std::sqrt(squares[0]));
      largest_norms[field] = std::max(largest_norms[field], std::sqrt(squares[1]));
    }
    result.history.push_back({stop.time, result.final_errors[0]});
  };
  RunRecord record;
  run_time_loop({solver.get(), reference.get()}, settings, record, measure,
                [&] { after_step(record.time); });
  for (int field = 0; field < n_fields; ++field)
    if (result.largest_errors[field] > 0)
      result.largest_errors[field] /= largest_norms[field];
  for (auto &[time, error] : result.history)
    error /= largest_norms[0];
  return result;
}
} // namespace anechoic
