#include "commands/limits.h"

#include "input/formula_terms.h"
#include "mesh/box_faces.h"
#include "mesh/geometry.h"
#include "setup/layers/layer_warnings.h"
#include "setup/waves/data_spectra.h"
#include "setup/waves/resolution.h"
#include "setup/waves/spectrum.h"
#include "support/tensor_grid.h"

#include <fmt/format.h>

#include <numeric>

namespace anechoic
{
namespace
{
/// Beyond the Nyquist limit, so much of the energy changes the strength of data by several percent.
constexpr double aliased_share = 0.01;

struct RegionCell
{
  BoundingBox<3> box;
  double size; ///< The longest edge along which the waves can vary.
  double volume;
};

/// This rank's cells outside the layers. On a grid, one stands for all.
std::vector<RegionCell> region_cells(const Plan &plan)
{
  const Case &settings = plan.settings;
  const std::vector<int> planes = plane_axes(settings);
  const auto counts = [&](int axis) { return planes.size() != 1 || planes[0] == axis; };
  std::vector<RegionCell> cells;
  if (const SurveyArea &area = plan.solver->facts().outline.area; settings.is_on_grid())
  {
    RegionCell &cell =
        cells.emplace_back(RegionCell{BoundingBox<3>({area.lower, area.upper}), 0, 1});
    for (int axis = 0; axis < settings.dimension; ++axis)
      if (counts(axis))
        cell.size =
            std::max(cell.size, (area.upper[axis] - area.lower[axis]) / box_cells(settings, axis));
    return cells;
  }
  plan.solver->visit_cells(
      [&](const CellFields &fields)
      {
        if (fields.in_layer)
          return;
        RegionCell &cell = cells.emplace_back(RegionCell{BoundingBox<3>(fields.points), 0, 1});
        const int n = fields.nodes_per_direction;
        for (int axis = 0; axis < settings.mesh_dimension(); ++axis)
        {
          // The mean of two opposite edges.
          const int along = (n - 1) * power(n, axis);
          const double length =
              settings.mesh.is_box()
                  ? cell.box.upper[axis] - cell.box.lower[axis]
                  : (norm(fields.points[along] - fields.points[0]) +
                     norm(fields.points.back() - fields.points.end()[-1 - along])) /
                        2;
          cell.size = std::max(cell.size, counts(axis) ? length : 0);
          cell.volume *= length;
        }
      });
  return cells;
}

/// The error of a wave grows with a high power of the cell size, so this mean leans to large cells.
/// @param wavenumber at which dispersive waves are judged
Resolution resolution_of(const Plan &plan, const std::vector<RegionCell> &cells, double wavenumber,
                         const Communicator &communicator)
{
  const Case &settings = plan.settings;
  const double size = plan.solver->facts().outline.area.size;
  const double crossing = size / settings.wave_speed();
  const double exponent = 2 * intervals_in_cell(settings);
  std::vector<double> sums(3);
  communicator.agree(
      [&]
      {
        for (const RegionCell &cell : cells)
        {
          const double speed = settings.equation->phase_speed(
              settings, 0.5 * (cell.box.lower + cell.box.upper), wavenumber);
          sums[0] += cell.volume;
          sums[1] += cell.volume * std::pow(cell.size / size, exponent);
          sums[2] += cell.volume * std::pow(cell.size / speed / crossing, exponent);
        }
      });
  sums = communicator.sum(sums);
  const auto mean = [&](double sum)
  { return sums[0] > 0 ? std::pow(sum / sums[0], 1 / exponent) : 1; };
  return {settings, size * mean(sums[1]), crossing * mean(sums[2]), size,
          std::min({*settings.discretization.time_step, *settings.output.probe_interval,
                    *settings.output.field_interval})};
}

/// A wave that runs against the flow is the shortest. Near the speed of sound it hardly moves, and
/// then counts as if at Mach 0.9.
double slowest_factor(const Case &settings)
{
  const double mach = settings.medium.speed() / settings.wave_speed();
  return settings.equation->rules.has_waves ? std::max(std::abs(1 - mach), 0.1) : mach;
}

class LimitChecker
{
public:
  LimitChecker(const Plan &checked, const Resolution &carried, Warnings &all_warnings)
      : plan(checked), settings(plan.settings), resolution(carried), warnings(all_warnings)
  {
  }

  void check(const WavesOfData &data, double spacing) const
  {
    if (settings.discretization.checks_resolution && !is_too_brief(data) && !is_too_fast(data))
    {
      check_width(data, spacing);
      check_probe_times(data);
    }
    settings.equation->check_waves(settings, data, warnings);
  }

private:
  double speed_factor(const WavesOfData &data) const
  {
    if (!settings.equation->rules.has_waves || data.boundary == nullptr)
      return slowest_factor(settings);
    double factor = 0;
    for (const Outlet &outlet : plan.solver->facts().outlets)
      if (outlet.name == data.boundary->name)
        factor =
            std::max(factor, outlet.wave_layer ? 1 : 1 - outlet.normal_flow / outlet.wave_speed);
    return factor > 0 ? factor : 1;
  }

  /// The frequency that all but a hundredth of the energy lies below.
  static double top_of(const std::vector<SpectralLine> &lines)
  {
    double above = 0;
    for (auto line = lines.rbegin(); line != lines.rend(); ++line)
      if ((above += line->share) > aliased_share)
        return line->frequency;
    return 0;
  }

  bool is_too_brief(const WavesOfData &data) const
  {
    const double step = resolution.time_step();
    const double share = share_above(data.signal, 0.5 / step);
    if (share > aliased_share)
      warnings.add(
          data.place,
          fmt::format(
              "changes too fast for the time step of {:.3g}: {:.0f} % of its energy "
              "lies above the frequency {:.3g}, which the steps cannot sample. Its strength "
              "will be wrong. Smooth it over several steps, or set Time step = {:.2g}.",
              step, 100 * share, 0.5 / step, 0.25 / top_of(data.signal)));
    return share > aliased_share;
  }

  bool is_too_fast(const WavesOfData &data) const
  {
    const double factor = speed_factor(data);
    const Resolution::Parts highest = resolution.highest_frequencies(factor);
    std::vector<SpectralLine> waves = data.waves;
    // A wide source hardly radiates a tone that is too high, but it was surely meant to.
    if (share_above(data.signal, 2 * std::min(highest.of_mesh, highest.of_step)) > 0.5)
      waves = data.signal;
    const double distance = resolution.region_size() / (data.boundary != nullptr ? 1 : 2);
    // An initial state has its wavenumbers, so the flow shifts its frequencies: that of the slowest
    // wave tries the mesh, and that at rest the step.
    const bool has_wavenumbers = data.kind == WavesOfData::Kind::initial_state;
    std::vector<SpectralLine> shifted = waves;
    for (SpectralLine &line : shifted)
      line.frequency *= has_wavenumbers ? factor : 1;
    const Resolution::Parts errors{resolution.errors_of(shifted, factor, distance).of_mesh,
                                   (has_wavenumbers && settings.equation->rules.has_waves
                                        ? resolution.errors_of(waves, 1, distance)
                                        : resolution.errors_of(shifted, factor, distance))
                                       .of_step};
    const bool blames_mesh = errors.of_mesh >= errors.of_step;
    if (blames_mesh || !settings.equation->rules.has_waves)
      waves = shifted;
    const double error = std::max(errors.of_mesh, errors.of_step);
    if (!(error > carried_error))
      return false;

    const double limit = blames_mesh ? highest.of_mesh : highest.of_step;
    const double ratio = std::max(top_of(waves) / limit, 1.1);
    warnings.add(
        data.place,
        fmt::format(
            "{} above {:.3g}, the highest frequency that the {} carries. Expect an error of "
            "about {:.0f} %. {}",
            data.is_tone ? fmt::format("the frequency {:.3g} lies", waves[0].frequency)
                         : fmt::format("{:.0f} % of the energy of its waves lies",
                                       100 * share_above(waves, limit)),
            limit, blames_mesh ? "mesh" : "time step", 100 * error,
            blames_mesh
                ? fmt::format("Make the cells {:.2g} times smaller, or raise the {}.", ratio,
                              settings.discretization.has_finite_differences() ? "Order" : "Degree")
                : fmt::format("Set Time step = {:.2g}.",
                              resolution.time_step() / std::pow(ratio, 1.5))));
    return true;
  }

  void check_probe_times(const WavesOfData &data) const
  {
    const double limit = 0.5 / *settings.output.probe_interval;
    if (const double share = share_above(data.waves, 0.95 * limit);
        settings.output.is_analysed() && share > aliased_share)
      warnings.add_once(
          "probe times", settings.place("Output/Probe interval"),
          fmt::format("samples only frequencies below {:.3g}, and misses {:.0f} % of the energy of "
                      "the waves. That part will show as lower frequencies in the spectra, and "
                      "spoil the maps. Set it to {:.2g} or less, or leave it auto.",
                      limit, 100 * share, 0.2 / top_of(data.waves)));
  }

  void check_width(const WavesOfData &data, double spacing) const
  {
    // The error that a jump in the initial state makes stays near the jump.
    const double allowed =
        data.kind == WavesOfData::Kind::initial_state ? 5 * aliased_share : aliased_share;
    if (const double share = spacing > 0 ? share_above(data.pattern, 0.5 / spacing) : 0;
        share > allowed)
      warnings.add(
          data.place,
          fmt::format("is too narrow for the mesh, whose nodes are {:.3g} apart near {}: {:.0f} % "
                      "of its energy lies in waves that they cannot sample. Its strength will be "
                      "wrong. Widen it, or make the cells there {:.2g} times smaller.",
                      spacing,
                      point_text({data.position.entries.begin(),
                                  data.position.entries.begin() + settings.mesh_dimension()}),
                      100 * share, std::max(2 * spacing * top_of(data.pattern), 1.1)));
  }

  const Plan &plan;
  const Case &settings;
  const Resolution &resolution;
  Warnings &warnings;
};

bool has_random_data(const Case &settings)
{
  std::vector<std::string> formulas = settings.source.formulas();
  const auto add = [&](const FieldExpressions &fields)
  {
    for (const std::string &formula : fields.formulas())
      formulas.push_back(formula);
  };
  add(settings.initial_state);
  for (const BoundarySettings &boundary : settings.boundaries)
    add(boundary.incoming);
  for (const RelaxationSettings &zone : settings.relaxations)
    add(zone.data);
  return std::any_of(formulas.begin(), formulas.end(), is_random);
}
} // namespace

void check_limits(Plan &plan, const Communicator &communicator, Warnings &warnings)
{
  const Case &settings = plan.settings;
  const std::vector<RegionCell> cells = region_cells(plan);
  Resolution resolution = resolution_of(plan, cells, 0, communicator);
  // Dispersive waves are judged at the speed of the shortest one that is carried.
  if (settings.equation->has_vertical_axis)
    resolution = resolution_of(plan, cells, resolution.highest_wavenumber(), communicator);
  const Resolution::Parts highest = resolution.highest_frequencies(slowest_factor(settings));
  plan.limits = {highest.of_mesh, highest.of_step, has_random_data(settings), false, false};

  const auto spacing_at = [&](const SmallVector<3> &x)
  {
    double size = 0;
    for (const RegionCell &cell : cells)
    {
      bool holds = true;
      for (int d = 0; d < settings.mesh_dimension(); ++d)
        holds = holds && std::abs(2 * x[d] - cell.box.lower[d] - cell.box.upper[d]) <=
                             1.001 * (cell.box.upper[d] - cell.box.lower[d]);
      size = std::max(size, holds ? cell.size : 0);
    }
    return communicator.max(size) / intervals_in_cell(settings);
  };
  const std::vector<WavesOfData> spectra = spectra_of_data(
      settings, plan.solver->facts().outline.area, resolution.time_step(), spacing_at);
  double square = 0;
  for (const WavesOfData &data : spectra)
  {
    LimitChecker(plan, resolution, warnings).check(data, spacing_at(data.position));
    for (const SpectralLine &line : data.waves)
      square += line.share * line.frequency * line.frequency / static_cast<double>(spectra.size());
  }
  if (settings.is_on_grid())
    judge_grid_boundaries(std::sqrt(square), settings, warnings);

  plan.limits.has_no_waves = spectra.empty();
  const bool is_driven =
      settings.has_sources() || !settings.relaxations.empty() ||
      std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                  [](const BoundarySettings &boundary) {
                    return boundary.has_incoming_wave() || !boundary.incoming.discharge.empty();
                  }) ||
      (settings.equation->is_nonlinear && !settings.medium.is_at_rest());
  // The energy of still water in a tank is zero only to within rounding.
  plan.limits.stays_at_rest =
      !is_driven &&
      (settings.equation->has_vertical_axis
           ? settings.initial_state.empty() && !settings.equation->has_own_initial_state(settings)
           : plan.solver->energy() == 0);
}
} // namespace anechoic
