#pragma once

#include "input/time_table.h"
#include "solvers/field_function.h"

namespace anechoic
{
/// What one Relaxation section draws the fields to, and when.
template <int dim>
class RelaxationData
{
public:
  RelaxationData(const RelaxationSettings &zone, const Case &settings);

  bool is_active(double middle_of_step) const;
  bool observes(int field) const { return field == dim ? has_pressure : has_velocity; }
  /// If not, a velocity of zero stands for the undisturbed flow.
  bool gives_velocity() const { return has_velocity && (table || fields.has_velocity()); }

  const Place &place() const { return origin; }

  /// Throws an input error if there are no data at @p x.
  void check_at(const SmallVector<dim> &x) const;

  /// Between stations, observations are interpolated linearly.
  AcousticState<dim> at(const SmallVector<dim> &x, double time) const;
  AcousticState<dim> at_station(std::size_t station, double time) const;

private:
  void arrange_stations();

  std::vector<std::vector<double>> windows;
  LinearAcoustics<dim> equations;
  FieldFunction<dim> fields;
  Place origin;
  Place place_of_stations;
  bool has_pressure;
  bool has_velocity;
  std::optional<TimeTable> table;
  std::vector<SmallVector<dim>> stations;
  /// If the stations form a grid: its coordinates, and the station at each of its nodes.
  std::array<std::vector<double>, dim> lines;
  std::vector<std::size_t> station_at_node;
};
} // namespace anechoic
