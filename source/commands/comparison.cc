#include "commands/comparison.h"

#include "commands/make_solver.h"
#include "commands/step_trial.h"
#include "commands/time_loop.h"
#include "commands/wider_case.h"
#include "mesh/geometry.h"
#include "support/nearest_points.h"

namespace anechoic
{
namespace
{
/// What @p write appends for each cell outside the layers, from all ranks, on the root.
template <typename Write>
std::vector<double> collect(const Solver &solver, const Communicator &communicator,
                            const Write &write)
{
  std::vector<double> values;
  solver.visit_cells(
      [&](const CellFields &cell)
      {
        if (!cell.in_layer)
          write(cell, values);
      });
  return communicator.collect(values);
}

/// Each node moved a little towards its cell's centre, which tells apart the nodes on a face.
void write_keys(const CellFields &cell, std::vector<double> &keys)
{
  SmallVector<3> centre;
  for (const SmallVector<3> &x : cell.points)
    centre += (1. / static_cast<double>(cell.points.size())) * x;
  for (const SmallVector<3> &x : cell.points)
    for (int d = 0; d < 3; ++d)
      keys.push_back(0.9 * x[d] + 0.1 * centre[d]);
}

/// For each of @p keys, the one among @p others at the same place.
std::vector<std::size_t> match(const std::vector<double> &keys, const std::vector<double> &others)
{
  const auto points_of = [](const std::vector<double> &coordinates)
  {
    Points<3> points(coordinates.size() / 3);
    for (std::size_t i = 0; i < coordinates.size(); ++i)
      points[i / 3][static_cast<int>(i % 3)] = coordinates[i];
    return points;
  };
  if (keys.empty())
    return {};
  const Points<3> own = points_of(keys);
  const Points<3> candidates = points_of(others);
  const NearestPoints nearest(candidates);
  const double tolerance = BoundingBox<3>(own).tolerance();
  std::vector<std::size_t> partners;
  for (const SmallVector<3> &x : own)
    if (norm(x - candidates[partners.emplace_back(nearest.to(x)[0])]) > tolerance)
      throw Error(ExitStatus::bad_input, "compare cannot match the nodes of the wider domain. Move "
                                         "the mesh nearer to the origin.");
  return partners;
}

/// Steps two solvers together, and reports the first.
class Pair final : public Solver
{
public:
  Pair(Solver &first, Solver &second) : own(first), other(second) {}

  void step(double time, double time_step) override
  {
    own.step(time, time_step);
    other.step(time, time_step);
  }

  void require_bounded(double time) const override
  {
    own.require_bounded(time);
    other.require_bounded(time);
  }

  void transfer_state(StateArchive &archive) override
  {
    own.transfer_state(archive);
    other.transfer_state(archive);
  }

  const SolverFacts &facts() const override { return own.facts(); }
  double energy() const override { return own.energy(); }
  std::vector<double> probe_values() const override { return own.probe_values(); }
  void visit_cells(const std::function<void(const CellFields &)> &visit) const override
  {
    own.visit_cells(visit);
  }

private:
  Solver &own;
  Solver &other;
};
} // namespace

Comparison
compare_with_wider_domain(Case &settings, const Communicator &communicator,
                          const std::function<void(const Solver &)> &when_set_up,
                          const std::function<void(double)> &after_step,
                          const std::function<void(const Solver &, double)> &at_probe_time)
{
  Case wider = wider_case(settings);
  const std::unique_ptr<Solver> solver = make_solver(settings, communicator);
  const std::unique_ptr<Solver> reference = make_solver(wider, communicator);
  SolverFacts facts = solver->facts();
  if (!facts.is_implicit)
    facts.automatic_time_step =
        std::min(facts.automatic_time_step, reference->facts().automatic_time_step);
  settings.output.field_interval = never;
  if (settings.output.probe_interval == never)
    settings.output.probe_interval.reset();
  resolve_times(settings, facts);
  require_stable_step(settings, solver->facts(), communicator);
  when_set_up(*solver);

  const int n_fields = settings.n_fields();
  const std::vector<double> keys = collect(*solver, communicator, write_keys);
  const std::vector<double> other_keys = collect(*reference, communicator, write_keys);
  std::vector<std::size_t> partners;
  communicator.on_root([&] { partners = match(keys, other_keys); });
  const std::vector<double> weights =
      collect(*solver, communicator,
              [&](const CellFields &cell, std::vector<double> &all)
              {
                for (const double weight : node_weights(cell, settings.dimension))
                  all.push_back(weight);
              });
  const auto write_fields = [&](const CellFields &cell, std::vector<double> &all)
  {
    for (std::size_t node = 0; node < cell.points.size(); ++node)
      for (int field = 0; field < n_fields; ++field)
        all.push_back(field == 0 ? cell.pressure[node] : cell.velocity[node][field - 1]);
  };

  Comparison result{facts.cells - facts.layer_cells,
                    std::vector<double>(n_fields),
                    std::vector<double>(n_fields),
                    {}};
  std::vector<double> largest_norms(n_fields);
  const auto measure = [&](const Schedule::Stop &stop)
  {
    at_probe_time(*solver, stop.time);
    const std::vector<double> values = collect(*solver, communicator, write_fields);
    const std::vector<double> others = collect(*reference, communicator, write_fields);
    for (int field = 0; field < n_fields; ++field)
    {
      std::vector<double> squares(2);
      for (std::size_t node = 0; node < partners.size(); ++node)
      {
        const double other = others[partners[node] * n_fields + field];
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
  Pair pair(*solver, *reference);
  RunRecord record;
  run_time_loop(pair, settings, record, measure, [&] { after_step(record.time); });
  for (int field = 0; field < n_fields; ++field)
    if (result.largest_errors[field] > 0)
      result.largest_errors[field] /= largest_norms[field];
  for (auto &[time, error] : result.history)
    error /= largest_norms[0];
  return result;
}
} // namespace anechoic
