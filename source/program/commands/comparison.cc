#include "commands/comparison.h"

#include "commands/node_pairing.h"
#include "commands/set_up.h"
#include "commands/time_loop.h"

namespace anechoic
{
namespace
{
/// What @p write appends for each of this rank's cells outside the layers.
template <typename Value, typename Write>
std::vector<Value> collect(const Solver &solver, const Write &write)
{
  std::vector<Value> values;
  solver.visit_cells(
      [&](const CellFields &cell)
      {
        if (!cell.in_layer)
          write(cell, values);
      });
  return values;
}

/// Each node moved a little towards its cell's centre, which tells apart the nodes on a face.
void write_keys(const CellFields &cell, Points<3> &keys)
{
  SmallVector<3> centre;
  for (const SmallVector<3> &x : cell.points)
    centre += (1. / static_cast<double>(cell.points.size())) * x;
  for (const SmallVector<3> &x : cell.points)
    keys.push_back(0.9 * x + 0.1 * centre);
}
} // namespace

Comparison
compare_with_wider_domain(const Case &request, const Communicator &communicator, Warnings &warnings,
                          const std::function<void(const Plan &)> &when_set_up,
                          const std::function<void(double)> &after_step,
                          const std::function<void(const Solver &, double)> &at_probe_time)
{
  const Case wider = wider_case(request);
  Plan plan = make_plan(request, communicator, warnings);
  Case &settings = plan.settings;
  const std::unique_ptr<Solver> &solver = plan.solver;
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
  when_set_up(plan);

  const int n_fields = settings.n_fields();
  const NodePairing pairing(collect<SmallVector<3>>(*solver, write_keys),
                            collect<SmallVector<3>>(*reference, write_keys), communicator);
  const auto write_weights = [&](const CellFields &cell, std::vector<double> &all)
  {
    for (const double weight : node_weights(cell, settings.dimension))
      all.push_back(weight);
  };
  const std::vector<double> weights = collect<double>(*solver, write_weights);
  const auto write_fields = [&](const CellFields &cell, std::vector<double> &all)
  {
    for (std::size_t node = 0; node < cell.points.size(); ++node)
      for (int field = 0; field < n_fields; ++field)
        all.push_back(field == 0 ? cell.scalar[node] : cell.velocity[node][field - 1]);
  };

  Comparison result{facts.cells - facts.layer_cells,
                    std::vector<double>(n_fields),
                    std::vector<double>(n_fields),
                    {}};
  std::vector<double> largest_norms(n_fields);
  const auto measure = [&](const Schedule::Stop &stop)
  {
    at_probe_time(*solver, stop.time);
    const std::vector<double> values = collect<double>(*solver, write_fields);
    const std::vector<double> others =
        pairing.fetch(collect<double>(*reference, write_fields), n_fields);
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
