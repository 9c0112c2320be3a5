#pragma once

#include "input/case.h"

namespace anechoic
{
/// Of a regular wave at the Reflection gauges.
struct MeasuredReflection
{
  double incident;
  double reflected;
  double start_time;
};

/// The elevations at those gauges in the last periods of a run.
class GaugeRecords
{
public:
  explicit GaugeRecords(const Case &case_settings);

  void record(double time, const std::vector<double> &probe_values);

  /// Empty if the case asks for none, or its run does not allow one.
  std::optional<MeasuredReflection> separate() const;

private:
  const Case &settings;
  double start_time = never;
  std::vector<double> times;
  std::vector<std::vector<double>> elevations;
};

/// Warns, and gives the gauges up, if the run is too short or its probes too rare for them.
void check_gauge_times(Case &settings);
} // namespace anechoic
