#pragma once

#include "assertions.h"
#include "simulation.h"

#include <anechoic/absorbers/wave_separation.h>
#include <anechoic/equations/water_waves.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

/// @file
/// The cases and the measurements that the tests of the tank share. The depth is 1 unless stated.

namespace anechoic::testing::wave_tank
{
inline const Keys air{"Medium/Density = 1000", "Medium/Air density = 1.2"};
inline const Keys tank{"Equations = free surface", "Output/Field interval = never",
                       "Mesh/Lower corner = 0"};
inline const Keys tank_walls = far_field({"Condition = wall"});

inline LinearWaterWave wave_of(double k)
{
  return LinearWaterWave::with_wave_number(k, 1);
}

inline Keys periods(double k, double count, int steps)
{
  const double period = wave_of(k).period();
  return {"End time = " + text(count * period),
          "Discretization/Time step = " + text(period / steps),
          "Output/Probe interval = " + text(period / 25)};
}

/// In water and air alike.
inline double top_speed(const Simulation &simulation)
{
  double speed = 0;
  simulation.solver->visit_cells(
      [&](const CellFields &cell)
      {
        for (const SmallVector<3> &u : cell.velocity)
          speed = larger(speed, norm(u));
      });
  return speed;
}

struct Sloshing
{
  double amplitude_ratio; ///< of period 20 to period 1
  double frequency_error;
  double volume_drift;
};

inline Sloshing slosh(double k, double amplitude, int steps, const Keys &keys = {})
{
  Simulation simulation(tank + tank_walls + periods(k, 20, steps) +
                        Keys{"Mesh/Upper corner = " + text(M_PI / k), "Mesh/Cells = 4",
                             "Output/Probes = 0",
                             fmt::format("Initial state/Elevation = {}*cos({}*x)", amplitude, k)} +
                        keys);
  const double period = wave_of(k).period();
  const double volume = simulation.solver->balances()[0];
  std::array<std::vector<double>, 2> times;
  std::array<std::vector<double>, 2> elevations;
  simulation.run(
      [&](double time)
      {
        const int which = time < 1.01 * period ? 0 : 1;
        if (time == 0 || (which == 1 && time < 19.01 * period))
          return;
        times[which].push_back(time);
        elevations[which].push_back(simulation.solver->probe_values()[0]);
      });
  const std::complex<double> ratio = fit_harmonics(times[1], elevations[1], period, 3)[1] /
                                     fit_harmonics(times[0], elevations[0], period, 3)[1];
  return {printed(std::abs(ratio)), printed(-std::arg(ratio) / (19 * 2 * M_PI)),
          printed(simulation.solver->balances()[0] / volume - 1)};
}

/// With gauges an eighth of a wavelength apart, and half of one clear of the layers.
inline Keys flume(double k, double amplitude, int wavelengths, const std::string &across = "")
{
  const LinearWaterWave wave = wave_of(k);
  std::vector<std::string> gauges;
  for (int i = 4; i <= 8 * wavelengths - 4; ++i)
    gauges.push_back(text(i * wave.wavelength() / 8) + across);
  return tank +
         boundary("maker", {"Faces = xmin", "Incoming amplitude = " + text(amplitude),
                            "Incoming period = " + text(wave.period())}) +
         boundary("beach", {"Faces = xmax", "Strength = 4", "Width = " + text(wave.wavelength())}) +
         Keys{"Mesh/Upper corner = " + text(wavelengths * wave.wavelength()),
              "Mesh/Cells = " + text(8 * wavelengths),
              fmt::format("Output/Probes = {}", fmt::join(gauges, ";"))};
}

inline double reflection_of(const Keys &keys, double amplitude, double amplitude_tolerance = 0.01)
{
  const MeasuredReflection waves = Simulation(keys).measure_reflection();
  EXPECT_NEAR(printed(waves.incident / amplitude), 1, amplitude_tolerance);
  return printed(waves.reflected / waves.incident);
}

inline std::vector<double> probes_at_end(const Keys &keys)
{
  Simulation simulation(keys);
  simulation.run();
  return simulation.solver->probe_values();
}

inline std::string failure(const Keys &keys)
{
  Simulation simulation(keys);
  try
  {
    simulation.run();
  }
  catch (const Error &error)
  {
    EXPECT_EQ(error.status, ExitStatus::diverged);
    return error.what();
  }
  return "";
}

inline std::string probes_at(double first, double spacing, int count)
{
  std::vector<std::string> points(count);
  for (int i = 0; i < count; ++i)
    points[i] = text(first + i * spacing);
  return fmt::format("Output/Probes = {}", fmt::join(points, ";"));
}

/// The values of a run at its probe times, from a time on.
struct Records
{
  Records(Simulation &simulation, double start, bool of_forces = false)
  {
    simulation.run(
        [&](double time)
        {
          if (time < start + 1e-9)
            return;
          const std::vector<double> values =
              of_forces ? simulation.solver->forces() : simulation.solver->probe_values();
          times.push_back(time);
          columns.resize(values.size());
          for (std::size_t i = 0; i < values.size(); ++i)
            columns[i].push_back(values[i]);
        });
  }

  /// In a flume.
  const std::vector<double> &elevations(std::size_t probe) const { return columns.at(3 * probe); }

  double height(std::size_t probe) const
  {
    const auto [trough, crest] =
        std::minmax_element(elevations(probe).begin(), elevations(probe).end());
    return *crest - *trough;
  }

  std::vector<std::complex<double>> harmonics(std::size_t column, double period) const
  {
    return fit_harmonics(times, columns.at(column), period, 3);
  }

  std::vector<double> times;
  std::vector<std::vector<double>> columns;
};

inline double relative_volume_error(const Simulation &simulation)
{
  const std::vector<double> balances = simulation.solver->balances();
  return std::abs(balances[1] / balances[0]);
}
} // namespace anechoic::testing::wave_tank
