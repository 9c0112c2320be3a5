#include "solvers/medium_summary.h"

#include "setup/waves/vortex_survey.h"
#include "support/tensor_grid.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// Where a property changes between two neighbouring nodes far more than along the rest of their
/// line.
struct Jump
{
  double size = 0; ///< relative
  std::vector<double> place;
};

template <int dim>
void look_for_jump(const std::vector<MediumPoint<dim>> &values, double MediumPoint<dim>::*property,
                   const Points<dim> &nodes, int n, Jump &largest)
{
  for (int axis = 0; axis < dim; ++axis)
    for (int line = 0; line < power(n, dim - 1); ++line)
    {
      const int stride = power(n, axis);
      const auto change_after = [&](int node)
      { return std::abs(std::log(values[node + stride].*property / values[node].*property)); };
      int steepest = line_start(line, axis, n);
      double total = 0;
      for (int k = 0, node = steepest; k + 1 < n; ++k, node += stride)
      {
        total += change_after(node);
        steepest = change_after(node) > change_after(steepest) ? node : steepest;
      }
      if (const double size = change_after(steepest); size > 0.8 * total && size > largest.size)
      {
        const SmallVector<dim> x = 0.5 * (nodes[steepest] + nodes[steepest + stride]);
        largest = {size, {x.entries.begin(), x.entries.end()}};
      }
    }
}

void warn_of_jump(const Jump &own, const std::string &key, const SolverInput &input)
{
  const double size = input.communicator.max(own.size);
  const std::string place = input.communicator.best_text(own.size, point_text(own.place));
  if (size > 0.01)
    input.warnings.add(
        input.settings.place(key),
        fmt::format("jumps by a factor of {:.3g} inside a cell, near {}. The results "
                    "are then only of first order. Put the jump on faces of the cells, "
                    "or spread it over a whole cell.",
                    std::exp(size), place));
}

template <int dim>
void describe_flow(const LayerPlan<dim> &plan, const SolverInput &input, SolverFacts &facts)
{
  const Case &settings = input.settings;
  if (settings.medium.is_potential_flow == true)
    facts.medium.emplace_back(
        "the flow is the potential flow round the walls, without circulation");
  const double size = plan.region->longest_edge();
  if (has_vorticity(settings.medium.varying_flow, 0, in_3d(plan.region->lower),
                    in_3d(plan.region->upper), size / 64))
    facts.medium.emplace_back(
        "in shear these equations are a model; for waves as long as the shear "
        "layer is thick,\n           they differ from the linearised Euler "
        "equations by 5 to 16 %");
  if (plan.has_vortical_data)
    input.warnings.add(
        settings.place("Medium/Mean flow"),
        "the initial velocity, the force or an incoming wave has vorticity. In a "
        "medium that varies, vortices stay where they are and make a false pressure. "
        "Make those data gradients, or use Equations = compressible.");
}
} // namespace

template <int dim>
MediumSummary<dim>::MediumSummary(const LocalMesh<dim> &mesh, const SolverInput &input,
                                  SolverFacts &facts)
{
  const auto &[settings, communicator, warnings] = input;
  const LinearAcoustics<dim> reference = small_waves_of<dim>(settings);
  if (!mesh.medium)
  {
    fastest = {reference};
    return;
  }

  const int degree = std::max(*settings.discretization.degree, 4);
  std::array<Jump, 2> jumps;
  // The least sound speed and density, and minus the largest of those and of the Mach number.
  std::vector<double> extremes(5, never);
  const auto look_at = [&](const LocalCell<dim> &cell)
  {
    const std::vector<MediumPoint<dim>> values =
        mesh.medium->at_nodes(mesh.geometry, cell.map, degree);
    const SmallVector<dim> flow = values[values.size() / 2].flow;
    double speed = 0;
    for (const MediumPoint<dim> &at : values)
    {
      speed = std::max(speed, at.sound_speed + norm(at.flow - flow));
      const double inertia = at.density / reference.density();
      const double modulus = inertia * std::pow(at.sound_speed / reference.sound_speed(), 2);
      contrast =
          std::max(contrast, std::sqrt(std::max({inertia, 1 / inertia, modulus, 1 / modulus})));
      const std::array own{at.sound_speed, at.density, -at.sound_speed, -at.density, -at.mach()};
      for (std::size_t i = 0; i < own.size() && !cell.map.is_grown(); ++i)
        extremes[i] = std::min(extremes[i], own[i]);
    }
    fastest.emplace_back(speed, 1, flow);
    if (cell.map.is_grown() || !input.settings.medium.material_varies())
      return;
    const Points<dim> nodes = mesh.geometry.nodes(cell.map, degree);
    look_for_jump(values, &MediumPoint<dim>::sound_speed, nodes, degree + 1, jumps[0]);
    look_for_jump(values, &MediumPoint<dim>::density, nodes, degree + 1, jumps[1]);
  };
  communicator.agree(
      [&] { std::for_each(mesh.cells.begin(), mesh.cells.begin() + mesh.n_owned, look_at); });
  contrast = communicator.max(contrast);
  warn_of_jump(jumps[0], "Medium/Sound speed", input);
  warn_of_jump(jumps[1], "Medium/Density", input);

  extremes = communicator.min(extremes);
  const auto range = [&](std::size_t i)
  {
    const std::string least = fmt::format("{:.4g}", extremes[i]);
    const std::string most = fmt::format("{:.4g}", -extremes[i + 2]);
    return least == most ? least : "from " + least + " to " + most;
  };
  facts.medium = {fmt::format("sound speed {}, density {}, {}", range(0), range(1),
                              settings.medium.is_at_rest()
                                  ? "at rest"
                                  : fmt::format("Mach number up to {:.3g}", -extremes[4]))};
  describe_flow(mesh.plan, input, facts);
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(struct MediumSummary);
} // namespace anechoic
