#include "solvers/collocation/exact_sides.h"

#include "mesh/box_faces.h"

namespace anechoic::collocation
{
ExactSides::ExactSides(const Layout<2> &layout, const std::vector<ComputedFace> &faces,
                       const Case &settings, const Communicator &ranks)
    : communicator(ranks), n_line_nodes(layout.n_line_nodes)
{
  const int along = settings.mesh.periodic[0];
  const double start = settings.mesh.lower_corner[along];
  const int n_elements = settings.mesh.cells[along] << settings.mesh.refinements;
  const double width = (settings.mesh.upper_corner[along] - start) / n_elements;
  Case claimed = settings;
  const auto boundaries = box_faces<2>(claimed);
  for (int face = 0; face < 4; ++face)
  {
    if (boundaries[face] == nullptr || boundaries[face]->condition != Condition::exact)
      continue;
    Side &side =
        sides.emplace_back(Side{{face, *boundaries[face], settings,
                                 SbpOperator::lobatto(layout.degree, 1, 0, width), n_elements},
                                {},
                                {},
                                {}});
    side.solution = side.stage = std::vector<double>(side.condition.memory_size());
    for (const ComputedFace &computed : faces)
      if (const LocalCell<2> &cell = layout.mesh.cells[computed.cell];
          computed.face == face && cell.neighbours[face].boundary != no_boundary)
        side.faces.emplace_back(
            computed,
            n_line_nodes *
                static_cast<int>((layout.mesh.geometry.centre(cell.map)[along] - start) / width));
  }
}

std::int64_t ExactSides::memory_size() const
{
  std::size_t size = 0;
  for (const Side &side : sides)
    size += side.solution.size();
  return static_cast<std::int64_t>(size);
}

void ExactSides::transfer_memory(Record &record)
{
  for (Side &side : sides)
  {
    for (double &value : side.solution)
      record(value);
    side.stage = side.solution;
  }
}

void ExactSides::take_stage(double *vector, const StageTargets &targets)
{
  for (Side &side : sides)
  {
    std::vector<double> traces(3 * side.condition.n_nodes());
    for (const auto &[face, first] : side.faces)
      for (int i = 0; i < n_line_nodes; ++i)
        for (int field = 0; field < 3; ++field)
          traces[3 * (first + i) + field] = vector[face.source.at(field, i, 0)];
    traces = communicator.sum(std::move(traces));
    std::vector<AcousticState<2>> states(side.condition.n_nodes());
    for (std::size_t i = 0; i < states.size(); ++i)
      states[i] = {{traces[3 * i], traces[3 * i + 1], traces[3 * i + 2]}};

    rates.assign(side.stage.size(), 0);
    side.condition.evaluate(states, side.stage.data(), rates.data());
    for (const auto &[face, first] : side.faces)
      for (int i = 0; i < n_line_nodes; ++i)
        for (int field = 0; field < 3; ++field)
          vector[face.target.at(field, i, 0)] = states[first + i][field];
    const double to_stage = targets.next != nullptr ? targets.to_next : targets.to_solution;
    for (std::size_t i = 0; i < rates.size(); ++i)
    {
      side.stage[i] = side.solution[i] + to_stage * rates[i];
      side.solution[i] += targets.to_solution * rates[i];
    }
  }
}
} // namespace anechoic::collocation
