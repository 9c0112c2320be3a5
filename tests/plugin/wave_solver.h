#pragma once

#include "exact_pulse.h"
#include "regions.h"

#include <anechoic/assembly/wave_boundary.h>

namespace anechoic::testing
{
struct WaveCase
{
  Outline outline = Outline::box;
  unsigned int refinements = 2;
  unsigned int degree = 4;
  Absorber layer = plain_pml(0.75, 3, 7);
  WaveStep step = WaveStep::newmark(0.02);
  bool is_matrix_free = false;
  /// By row sums, or else by a Gauss-Lobatto quadrature; for leapfrog.
  bool lumps_rows = false;
  bool has_hanging_nodes = false;
  bool starts_with_noise = false;
  /// The wave speed for y < -3/4, where the mass is doubled too. Nearer to the pulse, the jump
  /// would start waves that are too short for any mesh.
  double speed_below = 0;
  /// Whether the pulse is the initial velocity, and not the displacement.
  bool starts_with_kick = false;
  /// The factor on u in the equation, and the one that the layer is told.
  double reaction = 0;
  double stated_reaction = 0;
  /// The solver multiplies its equation by this too, and does not tell the layer.
  double unstated_scale = 1;
  /// For Newmark's method without a matrix: every other step is shorter by this factor.
  double step_ratio = 1;
  /// For Newmark's method: the solver's own steps are this much longer than it says.
  double unstated_length = 1;
  /// The region is so many times as large, with as large cells.
  unsigned int enlargement = 1;
  MPI_Comm communicator = MPI_COMM_SELF;
};

/// A user's solver for the second-order wave equation, which starts from the benchmark pulse. It
/// knows the layer only through the public interface, and has rigid walls all round.
template <int dim>
class WaveSolver
{
public:
  explicit WaveSolver(const WaveCase &settings);
  ~WaveSolver();

  void advance_to(double time);

  /// The largest difference at the region's nodes.
  double distance_from(const Field &field) const;

  /// The solution as a function, on one rank.
  Field field() const;

  /// Of u, layers included.
  double norm() const;

  /// Of the matrix that the solver inverts, over its size.
  double asymmetry() const;

  WaveBoundary<dim> &boundary();

  /// Starts the layer again, which empties its memory.
  void restart_boundary();

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic::testing
