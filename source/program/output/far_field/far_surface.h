#pragma once

#include "output/surface_nodes.h"
#include "solvers/state_archive.h"

#include <anechoic/analysis/far_field.h>

namespace anechoic
{
/// The surface of a case's far field, with the record of its fields. All ranks call each function
/// together, and get the results for the whole surface.
template <int dim>
class FarSurface
{
public:
  /// Refuses a surface that is not closed, and points that lie within it.
  FarSurface(const Solver &solver, const Case &case_settings, const Communicator &ranks,
             Warnings &warnings);

  void record(const Solver &solver);
  void transfer_state(StateArchive &archive);

  /// As in FarField.
  std::vector<std::array<double, 2>> travel_times() const;
  std::vector<std::vector<double>> signals(const std::vector<double> &delays,
                                           std::size_t length) const;
  std::vector<std::complex<double>>
  amplitudes(double frequency, const std::vector<std::complex<double>> &weights) const;

  /// The mean squares over the surface of the changes since the start, for each sample.
  struct Strengths
  {
    std::vector<double> of_scalar;
    std::vector<double> of_velocity;
    /// The scalar's second difference in time, which tells whether the samples are dense enough.
    std::vector<double> of_curvature;
  };
  Strengths strengths;

private:
  FarField<dim> integral_at(const std::vector<std::vector<double>> &points) const;
  void require_closed(Warnings &warnings) const;
  std::vector<SmallVector<dim>> frictions(const Solver &solver);

  const Case &settings;
  Communicator communicator;
  bool is_on_walls;
  SurfaceNodes surface;
  FarField<dim> integral;
  /// On walls: the cells of the surface, whose velocities give the friction.
  std::vector<CellFields> cells;
  std::vector<CellNode> cell_nodes;
  /// For each node: the state of the first sample, and P in the last two.
  std::vector<SmallVector<dim + 3>> earlier;
};
} // namespace anechoic
