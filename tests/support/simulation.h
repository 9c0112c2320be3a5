#pragma once

#include "exact_pulse.h"

#include "commands/comparison.h"
#include "output/echo_reading.h"

#include <filesystem>
#include <string>
#include <vector>

namespace anechoic::testing
{
/// Assignments as for --set.
using Keys = std::vector<std::string>;

Keys operator+(Keys first, const Keys &second);

/// The keys, each within the boundary @p name.
Keys boundary(const std::string &name, Keys keys);

/// The same within a Relaxation section.
Keys relaxation(const std::string &name, Keys keys);

/// The same for the one boundary of the benchmark.
Keys far_field(const Keys &keys);

/// The pulse benchmark: [-1, 1]^dim in cells of 1/4 and degree 5, until t = 6.
Keys pulse_benchmark(int dim = 2);

/// Only the part of that where all coordinates are positive, between walls. The relative errors
/// stay the same.
Keys mirrored(int dim);

/// With a layer of the benchmark's width.
Keys outer_layer(const std::string &kind, double strength, const Keys &more = {});

Keys finite_elements(int degree, double time_step);

/// An independent random value at every node, layers included.
Keys noise(int dim = 2);

/// read_case(), without its warnings.
Case request_of(const std::filesystem::path &file, const Keys &overrides = {});

/// A file in prm/.
std::filesystem::path shipped_case(const std::string &name);

/// A file in a folder that is removed when the tests end.
std::filesystem::path write_scratch_file(const std::string &name, const std::string &content);

/// The amplitudes of a regular wave at the Reflection gauges.
struct MeasuredReflection
{
  double incident;
  double reflected;
  double start_time;
};

/// A case that is set up as the program would.
class Simulation
{
public:
  explicit Simulation(const Keys &keys);
  Simulation(const std::filesystem::path &file, const Keys &overrides);

  /// Calls @p at_probe_time at each multiple of the probe interval.
  void run(const std::function<void(double)> &at_probe_time = [](double) {});

  /// The L2 norm of the pressure minus @p exact outside the layers, by Gauss quadrature with
  /// degree + 3 points.
  double pressure_error(const Field &exact) const;

  /// The L2 norm of (u, p / (rho c)) over all cells, layers included.
  double total_norm() const;

  /// The root of the sum of @p square over the nodes outside the layers, in the scheme's own norm.
  /// It takes the position, the pressure and the velocity.
  double nodal_norm(const std::function<double(const SmallVector<3> &, double,
                                               const SmallVector<3> &)> &square) const;

  /// Runs, and returns the largest pressure_error() after the start.
  double largest_error(const History &exact);

  /// That over the norm of the initial pressure.
  double relative_error(const History &exact);

  /// Runs, and separates the waves at the Reflection gauges.
  MeasuredReflection measure_reflection();

  Warnings warnings;
  Plan plan;
  const Case &settings = plan.settings;
  const std::unique_ptr<Solver> &solver = plan.solver;
};

/// The relative error of the pulse benchmark with these further keys, printed.
double pulse_error(const Keys &keys, int dim = 2, const SmallVector<3> &centre = {});

/// For the log, from which the manual's figures come.
double printed(double value, const Keys &keys = {});

void expect_within_a_percent(double value, double expected);

/// As `anechoic compare` does for one mesh.
Comparison compare(const std::filesystem::path &file, const Keys &overrides);
Comparison compare(const Keys &keys);

/// The message with which @p action refuses its input; empty if it does not.
std::string refusal(const std::function<void()> &action);

/// The same for the set-up of a case.
std::string refusal(const Keys &keys);

/// The warnings of a case's set-up, as one text.
std::string warnings(const Keys &keys);

/// The same as `anechoic check` prints them, with those on the resolution.
std::string warnings_of_check(const Keys &keys);

/// What the echo meter reads at the end of a run, and its warnings as one text.
struct MeteredRun
{
  EchoReading echo;
  std::string warnings;
  std::vector<double> probes;
};
MeteredRun metered_run(const Keys &keys);

/// A number, exactly, for use in a key.
std::string text(double value);
} // namespace anechoic::testing
