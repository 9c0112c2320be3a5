#include "solvers/wave_tank/tank_plan.h"

#include "design/wave_layer_design.h"
#include "input/bathymetry.h"
#include "input/formula_terms.h"
#include "mesh/box_faces.h"

#include <anechoic/absorbers/tuning.h>
#include <anechoic/equations/water_waves.h>

#include <fmt/format.h>

#include <algorithm>

namespace anechoic::wave_tank
{
namespace
{
constexpr std::array<const char *, 4> face_names{"xmin", "xmax", "ymin", "ymax"};

std::vector<const BoundarySettings *> faces_of(Case &settings)
{
  const auto listed = [](const auto &faces) { return std::vector(faces.begin(), faces.end()); };
  return settings.dimension == 2 ? listed(box_faces<1>(settings)) : listed(box_faces<2>(settings));
}

/// The entry for one of a boundary's @p n_sides; empty for auto.
template <typename T>
std::optional<T> entry(const PerSide<T> &values, std::size_t side, std::size_t n_sides,
                       const Place &place)
{
  if (values.size() > 1 && values.size() != n_sides)
    throw input_error(place, fmt::format("has {} values for {} sides. Give one, or one for each.",
                                         values.size(), n_sides));
  return values.empty() ? std::nullopt : std::optional(values[values.size() > 1 ? side : 0]);
}

int cells_in(double width, double size)
{
  return static_cast<int>(std::clamp(std::ceil(width / size - 0.25), 1., 1e6));
}
} // namespace

TankPlan::TankPlan(Case &case_settings)
    : refinements(case_settings.mesh.refinements), settings(case_settings)
{
  const MeshSettings &mesh = settings.mesh;
  for (int axis = 0; axis < settings.mesh_dimension(); ++axis)
  {
    const int cells = box_cells(settings, axis) >> refinements;
    std::vector<double> &line = lines.emplace_back();
    for (int i = 0; i <= cells; ++i)
      line.push_back(mesh.lower_corner[axis] +
                     (mesh.upper_corner[axis] - mesh.lower_corner[axis]) * i / cells);
  }
  const Survey start = survey();
  add_layers(case_settings, start);
  lay_out_rows(case_settings, start);
}

double TankPlan::still_depth(Site x) const
{
  for (int axis = 0; axis < settings.mesh_dimension(); ++axis)
    x[axis] =
        std::clamp(x[axis], settings.mesh.lower_corner[axis], settings.mesh.upper_corner[axis]);
  return (*settings.medium.bed)(x);
}

double TankPlan::coordinate(int axis, double index) const
{
  const std::vector<double> &line = lines[axis];
  const int i = std::clamp(static_cast<int>(index), 0, static_cast<int>(line.size()) - 2);
  return line[i] + (index - i) * (line[i + 1] - line[i]);
}

double TankPlan::height(double row, double depth) const
{
  if (row >= deep_rows)
    return lowest_level + (row - deep_rows) * row_height;
  return lowest_level - (depth + lowest_level) * std::pow(1 - row / deep_rows, 2);
}

bool TankPlan::in_layer(const Site &x) const
{
  for (int axis = 0; axis < settings.mesh_dimension(); ++axis)
    if (x[axis] < settings.mesh.lower_corner[axis] - 1e-9 * row_height ||
        x[axis] > settings.mesh.upper_corner[axis] + 1e-9 * row_height)
      return true;
  return std::any_of(layers.begin(), layers.end(),
                     [&](const TankLayer &layer)
                     { return layer.depth_of(x) > 1e-7 * layer.width; });
}

TankPlan::Survey TankPlan::survey() const
{
  const FieldExpressions &initial = settings.initial_state;
  const Expression elevation(initial.elevation.empty() ? "0" : initial.elevation,
                             settings.place("Initial state/Elevation"));
  std::vector<Expression> velocity;
  for (const std::string &component : initial.velocity)
    velocity.emplace_back(component, settings.place("Initial state/Velocity"));

  const bool is_flume = lines.size() == 1;
  const int n = is_flume ? 4000 : 200;
  Site spacing;
  double longest = 0;
  for (std::size_t axis = 0; axis < lines.size(); ++axis)
  {
    spacing.entries[axis] = (lines[axis].back() - lines[axis].front()) / n;
    longest = std::max(longest, n * spacing.entries[axis]);
  }
  Survey result;
  for (int j = 0; j <= (is_flume ? 0 : n); ++j)
    for (int i = 0; i <= n; ++i)
    {
      const Site x{{lines[0][0] + i * spacing[0], is_flume ? 0 : lines[1][0] + j * spacing[1]}};
      const double depth = still_depth(x);
      const double eta = elevation.finite_value(x, 0);
      result.shallowest = std::min(result.shallowest, depth);
      result.deepest = std::max(result.deepest, depth);
      result.amplitude = std::max(result.amplitude, std::abs(eta));
      for (const Expression &component : velocity)
        result.amplitude =
            std::max(result.amplitude, std::abs(component.finite_value(x, 0)) *
                                           std::sqrt(depth / settings.medium.gravity));
      for (int axis = 0; axis < 2; ++axis)
        if ((axis == 0 ? i : j) > 0)
          result.steepest = std::max(
              result.steepest,
              std::abs(eta - elevation.finite_value(x - spacing[axis] * unit_vector<2>(axis), 0)) /
                  spacing[axis]);
    }
  const double wave_number =
      std::max(M_PI / longest, result.amplitude > 0 ? result.steepest / result.amplitude : 0);
  result.period =
      LinearWaterWave::with_wave_number(wave_number, result.deepest, settings.medium.gravity)
          .period();
  return result;
}

TankLayer TankPlan::plan_layer(int face, BoundarySettings &boundary, double default_period,
                               Case &choices) const
{
  TankLayer layer;
  layer.face = face;
  layer.entrance =
      (face % 2 == 0 ? settings.mesh.lower_corner : settings.mesh.upper_corner)[face / 2];
  layer.profile = boundary.profile;
  layer.damps_mass = *(boundary.mass_damping = boundary.mass_damping.value_or(true));
  layer.period = *(boundary.design_period = boundary.design_period.value_or(
                       boundary.incoming.period.value_or(default_period)));
  layer.amplitude = boundary.incoming.amplitude;

  double shallowest = never;
  for (int i = 0; i <= 100; ++i)
  {
    Site x;
    if (const int other = 1 - layer.axis(); lines.size() == 2)
      x[other] = lines[other].front() + (lines[other].back() - lines[other].front()) * i / 100;
    x[layer.axis()] = layer.entrance;
    shallowest = std::min(shallowest, still_depth(x));
    layer.still_depth = std::max(layer.still_depth, still_depth(x));
  }
  if (!layer.amplitude)
    return layer;
  if (shallowest < 0.99 * layer.still_depth)
    throw input_error(settings.place(boundary, "Faces"),
                      fmt::format("the wave maker at {} needs one depth along it, and has {:.4g} "
                                  "to {:.4g}. Level the bed there.",
                                  face_names[face], shallowest, layer.still_depth));
  if (layer.period != *boundary.incoming.period)
    throw input_error(settings.place(boundary, "Design period"),
                      "of a wave maker is its Incoming period. Leave it auto.");
  const LinearWaterWave wave(layer.period, layer.still_depth, settings.medium.gravity);
  if (std::abs(*layer.amplitude) > wave.breaking_amplitude())
    throw input_error(
        settings.place(boundary, "Incoming amplitude"),
        fmt::format("this wave breaks from {:.3g} on, and the tank cannot follow that. Lower it.",
                    wave.breaking_amplitude()));
  if (const double size = std::ldexp(lines[layer.axis()][1] - lines[layer.axis()][0], -refinements);
      size > wave.wavelength() / 6)
    choices.warn(
        settings.place("Mesh/Cells"),
        fmt::format(
            "cells of {:.3g} do not resolve the wavelength {:.3g}. Use 8 or more to a wavelength.",
            size, wave.wavelength()));
  return layer;
}

/// Returns a few words on the prediction.
std::string TankPlan::size_layer(TankLayer &layer, const BoundarySettings &boundary,
                                 std::optional<double> width, std::optional<double> strength,
                                 const Survey &start, Case &choices)
{
  const int across = 1 - layer.axis();
  const FieldExpressions &initial = settings.initial_state;
  const bool is_head_on =
      lines.size() == 1 ||
      (!varies_along(initial.elevation, across) && initial.velocity.empty() &&
       !varies_along(settings.medium.depth, across) && settings.medium.depth_file.empty() &&
       !faces_of(choices)[2 * across]->is_open() && !faces_of(choices)[2 * across + 1]->is_open());
  const WaveLayerDesign design(boundary, layer.period, start.amplitude == 0, is_head_on);
  WaterWaveLayer chosen{0,
                        layer.period,
                        layer.still_depth,
                        settings.medium.gravity,
                        {0, layer.profile, layer.damps_mass}};
  // A wave maker must also carry its own wave, and sees only echoes.
  if (layer.amplitude || settings.is_reference)
  {
    chosen.width = width.value_or(
        1.5 * LinearWaterWave(layer.period, layer.still_depth, chosen.gravity).wavelength());
    chosen.options.strength =
        strength.value_or(std::max(6., strength_for_reflection(boundary.target_reflection)));
  }
  else
  {
    chosen = design.least_layer(chosen, width, strength);
    design.warn_of_miss(chosen, face_names[layer.face], boundary, choices);
  }
  layer.width = chosen.width;
  layer.strength = chosen.options.strength;
  Outlet &outlet = outlets.emplace_back();
  outlet.boundary = boundary.name;
  outlet.wave_layer = chosen;
  outlet.frequencies = design.frequencies;
  return fmt::format("predicted {:.1e}", design.predict(chosen));
}

void TankPlan::grow(const TankLayer &layer, int cells)
{
  std::vector<double> &line = lines[layer.axis()];
  if (layer.outward() < 0)
    std::reverse(line.begin(), line.end());
  const double start = line.back();
  for (int i = 1; i <= cells; ++i)
    line.push_back(start + layer.outward() * layer.width * i / cells);
  if (layer.outward() < 0)
    std::reverse(line.begin(), line.end());
}

void TankPlan::add_layers(Case &choices, const Survey &start)
{
  const std::vector<const BoundarySettings *> faces = faces_of(choices);
  double incoming_period = 0;
  for (const BoundarySettings &boundary : settings.boundaries)
    incoming_period = std::max(incoming_period, boundary.incoming.period.value_or(0));

  for (BoundarySettings &boundary : choices.boundaries)
  {
    const std::size_t n_sides = std::count(faces.begin(), faces.end(), &boundary);
    if (!boundary.is_open() || n_sides == 0)
      continue;
    const BoundarySettings asked = boundary;
    boundary.layer = {LayerModel::alhc};
    boundary.width.clear();
    boundary.cells.clear();
    boundary.strength.clear();
    for (int face = 0; face < static_cast<int>(faces.size()); ++face)
    {
      if (faces[face] != &boundary)
        continue;
      const auto value = [&](const auto &values, const std::string &key)
      { return entry(values, boundary.width.size(), n_sides, settings.place(boundary, key)); };
      TankLayer layer =
          plan_layer(face, boundary, incoming_period > 0 ? incoming_period : start.period, choices);
      const LinearWaterWave wave(layer.period, layer.still_depth, settings.medium.gravity);
      const double length =
          settings.mesh.upper_corner[face / 2] - settings.mesh.lower_corner[face / 2];
      const double size = length / settings.mesh.cells[face / 2];
      const std::optional<int> fine_cells = value(asked.cells, "Cells");
      std::optional<double> width = value(asked.width, "Width");
      if (!width && fine_cells)
        width = *fine_cells * std::ldexp(size, -refinements);
      const std::string prediction =
          size_layer(layer, boundary, width, value(asked.strength, "Strength"), start, choices);
      const int cells =
          fine_cells
              ? ((*fine_cells - 1) >> refinements) + 1
              : std::max(cells_in(layer.width, size),
                         cells_in(layer.width, std::ldexp(wave.wavelength(), refinements - 3)));

      // The wave maker stays, so that its wave arrives at the same time.
      const bool is_moved = settings.is_reference && !layer.amplitude;
      if (is_moved)
      {
        TankLayer margin = layer;
        const int margin_cells =
            cells_in(settings.extension.value_or(
                         std::min(wave.phase_speed() * settings.end_time / 2, 2 * length)),
                     size);
        margin.width = margin_cells * size;
        grow(margin, margin_cells);
        layer.entrance += layer.outward() * margin.width;
      }
      if (boundary.placement == Placement::outside || is_moved)
        grow(layer, cells);
      else if (layer.width > length * (1 + 1e-9) ||
               (asked.width.empty() && layer.width > 0.4 * length))
        throw input_error(settings.place(boundary, "Width"),
                          fmt::format("a layer {:g} wide leaves too little of the tank. Set a "
                                      "smaller Width, or Placement = outside.",
                                      layer.width));
      else
        layer.entrance -= layer.outward() * layer.width;

      layers.push_back(layer);
      boundary.width.push_back(layer.width);
      boundary.cells.push_back(cells << refinements);
      boundary.strength.push_back(layer.strength);
      descriptions.push_back(fmt::format(
          "{} {} {}: width {:.4g}, cells {}, strength {:.3g}, period {:.4g}, wavelength {:.4g}; {}",
          layer.amplitude    ? "wave maker"
          : layer.damps_mass ? "alhc"
                             : "momentum damping",
          boundary.placement == Placement::outside ? "outside" : "inside", face_names[face],
          layer.width, cells << refinements, layer.strength, layer.period, wave.wavelength(),
          prediction));
    }
  }
}

void TankPlan::lay_out_rows(Case &choices, const Survey &start)
{
  double amplitude = start.amplitude;
  double reach = start.amplitude;
  for (const TankLayer &layer : layers)
  {
    shortest_period = std::min(shortest_period, layer.period);
    const double size = std::abs(layer.amplitude.value_or(0));
    const bool is_absorbed =
        std::any_of(layers.begin(), layers.end(),
                    [&](const TankLayer &other) { return other.face == (layer.face ^ 1); });
    const double shoaling = std::sqrt(layer.still_depth / start.shallowest);
    amplitude = std::max(amplitude, size);
    reach += (is_absorbed ? 1 : 2) * shoaling * size;
  }
  if (start.amplitude > 0 || layers.empty())
    shortest_period = std::min(shortest_period, start.period);
  const LinearWaterWave wave(shortest_period, start.deepest, settings.medium.gravity);

  MeshSettings &mesh = choices.mesh;
  const std::vector<double> range = *(
      mesh.elevation_range = mesh.elevation_range.value_or(std::vector{-1.3 * reach, 1.3 * reach}));
  const double room = 0.9 * start.shallowest + range[0];
  row_height =
      *(mesh.row_height = mesh.row_height.value_or(std::min(
            std::max(std::min(0.02 * start.deepest, 0.03 / wave.wave_number()), 0.6 * amplitude),
            room / 3)));
  const auto rows_to = [&](double extent) { return std::ceil(extent / row_height - 1e-6); };
  const double rows_below = rows_to(half_width() - range[0]);
  const double all_rows = rows_below + rows_to(range[1] + half_width() + fine_row_height());
  lowest_level = -rows_below * row_height;
  if (!(row_height > 0) || lowest_level <= -0.95 * start.shallowest)
    throw input_error(
        settings.place("Mesh/Elevation range"),
        fmt::format("a trough of {:.3g} and the rows around it do not fit into the least depth, "
                    "{:.3g}. Lower the waves, this range or the Row height.",
                    range[0], start.shallowest));
  if (all_rows > 1000)
    throw input_error(
        settings.place("Mesh/Row height"),
        fmt::format("makes {:g} rows. Raise it, or narrow the Elevation range.", all_rows));
  level_rows = static_cast<int>(all_rows);
  deep_rows = static_cast<int>(
      std::clamp(std::ceil(std::sqrt(2.9 * wave.wave_number() * start.deepest)), 3., 100.));

  // A hundred steps to a period, and in each the surface crosses a tenth of a row at most.
  const double rows_crossed = 2 * M_PI * std::max(-range[0], range[1]) / 1.3 / row_height;
  time_step = std::ldexp(shortest_period / std::ceil(std::max(100., 10 * rows_crossed) - 1e-6),
                         -refinements);
}
} // namespace anechoic::wave_tank
