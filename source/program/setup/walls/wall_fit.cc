#include "setup/walls/wall_fit.h"

#include "input/number_table.h"
#include "input/text_file.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
struct ImpedanceTable
{
  std::vector<double> frequencies;
  std::vector<std::complex<double>> impedances;
};

ImpedanceTable read_impedances(const std::filesystem::path &file, const Place &place)
{
  const NumberTable table(at_place(place, [&] { return read_lines(file, largest_case_file); }),
                          file, place,
                          "a frequency, and the real and imaginary parts of the impedance");
  std::vector<NumberTable::Column> columns = table.columns;
  if (columns.size() == 4 && columns[0].counts_rows())
    columns.erase(columns.begin());
  if (columns.size() != 3 || !std::all_of(columns.begin(), columns.end(),
                                          [](const NumberTable::Column &column) {
                                            return column.content == NumberTable::Content::numbers;
                                          }))
    throw table.wrong_shape();

  std::map<double, std::complex<double>> rows;
  for (std::size_t row = 0; row < table.lines.size(); ++row)
  {
    const Place line = table.place_of_line(table.lines[row]);
    const double frequency = columns[0].values[row];
    const std::complex<double> impedance(columns[1].values[row], columns[2].values[row]);
    refuse_if(!std::isfinite(frequency + std::abs(impedance)), line,
              "a value is missing. Remove this row.");
    refuse_if(frequency < 0, line,
              "the frequency is negative. The first column must be the frequency.");
    refuse_if(std::abs(impedance - 1.) > 1.1 * std::abs(impedance + 1.), line,
              fmt::format("the real part {:g} is negative, so the wall would make sound. Check the "
                          "order of the columns, or remove this row.",
                          impedance.real()));
    refuse_if(frequency > 0 && !rows.emplace(frequency, impedance).second, line,
              fmt::format("the frequency {:g} comes twice. Keep one row for each.", frequency));
  }
  refuse_if(rows.size() < 2, place,
            "needs two frequencies or more. For a single real value, set Impedance.");
  ImpedanceTable result;
  for (const auto &[frequency, impedance] : rows)
  {
    result.frequencies.push_back(frequency);
    result.impedances.push_back(impedance);
  }
  return result;
}

/// The noise of a measurement leaves a few rows far off, and needs no warning.
bool is_good(const ImpedanceFit &fit)
{
  return fit.rms_error < 0.01 && fit.error < 0.05;
}

FittedWall fit_table(const BoundarySettings &boundary, double highest, const Case &settings,
                     Warnings &warnings)
{
  const Place place = settings.place(boundary, "Impedance file");
  auto [frequencies, impedances] = read_impedances(boundary.wall.file, place);
  refuse_if(frequencies[0] > 2 * highest, place,
            fmt::format("the table begins at the frequency {:g}, but the mesh carries only {:.3g}. "
                        "Check the units, or refine the mesh.",
                        frequencies[0], highest));
  // Poles far above the mesh's frequencies would only shorten the time step.
  while (frequencies.size() > 4 && frequencies.end()[-2] > highest)
  {
    frequencies.pop_back();
    impedances.pop_back();
  }
  if (std::all_of(impedances.begin(), impedances.end(),
                  [](const std::complex<double> &z) { return z.real() > 150; }))
    warnings.add(place, "these impedances make a nearly rigid wall. If they are in Pa s / m, "
                        "divide them by rho c.");

  FittedWall result{fit_impedance(frequencies, impedances),
                    {frequencies.front(), frequencies.back()}};
  if (is_good(result.fit))
    return result;
  for (std::complex<double> &impedance : impedances)
    impedance = std::conj(impedance);
  if (const ImpedanceFit other = fit_impedance(frequencies, impedances);
      other.rms_error < 0.3 * result.fit.rms_error)
  {
    warnings.add(place, "only the opposite sign of the imaginary part describes a causal wall, so "
                        "the table is read with that sign. To confirm this, change the sign in the "
                        "file: a spring has a negative imaginary part.");
    result.fit = other;
  }
  return result;
}
} // namespace

FittedWall fit_wall(const BoundarySettings &boundary, std::array<double, 2> band, double wave_speed,
                    const Case &settings, Warnings &warnings)
{
  const WallSettings &keys = boundary.wall;
  if (keys.impedance)
    return {{WallImpedance::with_impedance(*keys.impedance)}};
  if (keys.reflection)
    return {{WallImpedance::with_reflection(*keys.reflection)}};
  if (keys.absorption)
    return {{WallImpedance::with_absorption(*keys.absorption)}};

  const Place place =
      settings.place(boundary, keys.file.empty() ? "Flow resistivity" : "Impedance file");
  if (keys.file.empty() && (wave_speed < 200 || wave_speed > 700))
    warnings.add(
        place, fmt::format("Miki's model is for air in SI units, but the sound speed here is "
                           "{:.3g}. Set Sound speed = 343, or give the wall by an Impedance file.",
                           wave_speed));
  if (keys.flow_resistivity && *keys.flow_resistivity < 300)
    warnings.add(place, "is far below that of any fibrous material, which starts at about 1000 Pa "
                        "s / m^2. If it is in kPa s / m^2, multiply it by 1000.");
  if (keys.thickness && *keys.thickness >= 10)
    warnings.add(
        settings.place(boundary, "Thickness"),
        "is in metres, so this layer acts as a half-space. If it is in millimetres, divide "
        "it by 1000.");
  FittedWall result = keys.file.empty()
                          ? FittedWall{fit_impedance({*keys.flow_resistivity,
                                                      keys.thickness.value_or(never), wave_speed},
                                                     band[0], band[1]),
                                       band}
                          : fit_table(boundary, band[1], settings, warnings);
  if (!is_good(result.fit))
    warnings.add(
        place,
        fmt::format(
            "the nearest passive wall misses the reflection coefficient by {:.2g} at the frequency "
            "{:.4g}. {}",
            result.fit.error, result.fit.worst_frequency,
            keys.file.empty()
                ? "If that frequency matters, narrow the band of the fit with Design frequencies."
                : "Smooth the table, or remove the rows that are noisy or not passive."));
  for (const double frequency : settings.output.frequencies)
    if (frequency < 0.99 * result.band[0] ||
        (frequency > 1.01 * result.band[1] && frequency < band[1]))
      warnings.add_once(
          "outside the fit", place,
          fmt::format("the wall is known from the frequency {:.4g} to {:.4g}, so the spectra at "
                      "{:g} rest on a guess. Extend {}, or remove that frequency.",
                      result.band[0], result.band[1], frequency,
                      keys.file.empty() ? "the Design frequencies" : "the table"));
  return result;
}

std::vector<std::string> describe_walls(const Case &settings)
{
  std::vector<std::string> lines;
  for (const BoundarySettings &boundary : settings.boundaries)
  {
    if (!boundary.wall.fitted)
      continue;
    const auto &[fit, band] = *boundary.wall.fitted;
    lines.push_back(band[1] == 0
                        ? fmt::format("{} reflects {:.3g} of the amplitude at normal incidence",
                                      boundary.name, fit.wall.instant_reflection())
                        : fmt::format("{} has a passive fit of {} poles from the frequency {:.3g} "
                                      "to {:.3g}; its reflection coefficient errs by {:.1e}",
                                      boundary.name, fit.wall.memory_size(), band[0], band[1],
                                      fit.error));
  }
  if (!lines.empty() && !settings.medium.is_at_rest())
    lines.emplace_back("the impedance relates the pressure to the normal velocity; the grazing "
                       "flow does not change it");
  return lines;
}
} // namespace anechoic
