#include "output/csv_table.h"
#include "output/observer.h"
#include "solvers/flow_gradients.h"
#include "support/files.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace anechoic
{
namespace
{
/// walls.csv: the pressure and the shear stress along the no slip walls at the end time.
class WallTable final : public Observer
{
public:
  explicit WallTable(const ObservedRun &observed)
      : run(observed), dim(run.settings.dimension), n_columns(2 * dim + 2)
  {
  }

  void observe(const Solver &solver, const OutputTime &stop) override
  {
    if (stop.time < run.settings.end_time * (1 - 1e-12))
      return;
    Communicator::Messages messages(run.communicator.size());
    solver.visit_cells([&](const CellFields &cell) { add_rows(cell, messages[0]); });
    messages = run.communicator.exchange(messages);
    run.communicator.on_root(
        [&] { replace_file(run.settings.output.directory / "walls.csv", text_of(messages)); });
  }

private:
  void add_rows(const CellFields &cell, std::vector<double> &values) const
  {
    if (cell.in_layer)
      return;
    for (const BoundaryNode &at : boundary_nodes(cell, run.settings))
      if (run.settings.boundaries[at.boundary].condition == Condition::no_slip)
      {
        values.push_back(at.boundary);
        std::copy_n(cell.points[at.node].entries.begin(), dim, std::back_inserter(values));
        values.push_back(cell.scalar[at.node]);
        std::copy_n(at.shear().entries.begin(), dim, std::back_inserter(values));
      }
  }

  /// The cells that share a node give one row, with their mean.
  std::string text_of(const Communicator::Messages &messages) const
  {
    const double grain = 1e-9 * run.facts.outline.area.size;
    std::map<std::array<double, 4>, std::vector<const double *>> places;
    for (const std::vector<double> &message : messages)
      for (std::size_t first = 0; first < message.size(); first += n_columns)
      {
        std::array<double, 4> place{message[first]};
        for (int d = 1; d <= dim; ++d)
          place[d] =
              grain > 0 ? std::floor(message[first + d] / grain + 0.382) : message[first + d];
        places[place].push_back(&message[first]);
      }
    std::string text = dim == 2 ? "boundary,x,y,p,shear_x,shear_y\n"
                                : "boundary,x,y,z,p,shear_x,shear_y,shear_z\n";
    for (const auto &[place, rows] : places)
    {
      std::vector<double> means(n_columns - 1);
      for (const double *const row : rows)
        for (std::size_t i = 0; i < means.size(); ++i)
          means[i] += row[i + 1] / static_cast<double>(rows.size());
      text +=
          fmt::format("{},{:.10g}\n", csv_name(run.settings.boundaries[std::lround(place[0])].name),
                      fmt::join(means, ","));
    }
    return text;
  }

  ObservedRun run;
  int dim;
  std::size_t n_columns;
};

const bool has_walls = register_output<WallTable>("walls", has_wall_shear, {"walls.csv"});
} // namespace
} // namespace anechoic
