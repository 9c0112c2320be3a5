#pragma once

#include "output/summary.h"
#include "solvers/state_archive.h"

namespace anechoic
{
/// Measures the echo of a solver against a reference with better layers, which it advances. The
/// solvers must outlive it. All ranks call each function together.
class EchoGauge
{
public:
  virtual ~EchoGauge() = default;

  /// Call this after each step of the solver.
  virtual void follow(const RunRecord &record) = 0;

  /// The largest squares so far of the L2 norm of the scalar in the region, in the unit of P.
  struct Squares
  {
    double of_waves = 0;
    double of_echo = 0;
    std::vector<double> by_side; ///< The echo of each side of the reference.
  };
  virtual Squares largest_squares() const = 0;

  /// Without the state of the reference.
  virtual void transfer_state(StateArchive &archive) = 0;
};

/// For a reference that holds only layers; see Entrance.
std::unique_ptr<EchoGauge> make_shadow_gauge(Solver &solver, Solver &shadow, const Case &settings,
                                             const Communicator &communicator);

/// For a reference that has the region too, and so needs nothing of the solver but its fields.
std::unique_ptr<EchoGauge> make_twin_gauge(const Solver &solver, Solver &twin, const Case &settings,
                                           const Communicator &communicator);
} // namespace anechoic
