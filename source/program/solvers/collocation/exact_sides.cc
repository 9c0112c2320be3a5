#include "solvers/collocation/exact_sides.h"

#include "mesh/box_faces.h"

#include <deal.II/base/config.h>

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

  const auto boundaries = box_faces(settings);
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

std::optional<std::string> ExactSides::transfer_memory(Record &record)
{
  for (Side &side : sides)
    for (double &value : side.solution)
      record(value);
  // Release 0.1.0 stored no basis, and was built with deal.II 9.4.
  const bool has_basis = !record.is_exhausted();
  for (Side &side : sides)
  {
    const ExactBoundary &boundary = side.condition.exact_boundary();
    std::vector<double> basis = boundary.memory_basis();
    for (std::size_t i = 0; i < basis.size() && has_basis; ++i)
      record(basis[i]);
    boundary.adopt_memory(basis, side.solution.data());
    side.stage = side.solution;
  }
  if (has_basis || !DEAL_II_VERSION_GTE(9, 5, 0))
    return std::nullopt;
  return "The checkpoint is from Anechoic 0.1.0, which stored the memory of an exact side in a "
         "form that depends on deal.II's version. Unless deal.II " DEAL_II_PACKAGE_VERSION
         " wrote it, that side can echo by about 3e-4. To avoid this, resume it once with the "
         "deal.II that wrote it, or start again with --overwrite.";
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
