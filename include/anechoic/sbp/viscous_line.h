#pragma once

#include <anechoic/sbp/sbp_operator.h>
#include <anechoic/sbp/viscous_end.h>

#include <memory>
#include <optional>

namespace anechoic
{
/// A complete solver for the system of viscous_kernel.h, with the implicit midpoint rule in time.
/// The line consists of one operator, or of a row of Lobatto elements that are joined by the upwind
/// flux and a symmetric interior penalty. A state vector holds p at the nodes of all blocks,
/// followed by u.
class ViscousLine
{
public:
  /// Sets up the line. The argument @p ends holds the options of the left and the right end, and is
  /// empty for a periodic line. The @p duration is that of the whole run.
  ViscousLine(const ViscousAcoustics &equations, const std::vector<SbpOperator> &blocks,
              const std::optional<std::array<EndOptions, 2>> &ends, double duration,
              const std::vector<double> &initial_state);
  ViscousLine(ViscousLine &&) noexcept;
  ViscousLine &operator=(ViscousLine &&) noexcept;
  ~ViscousLine();

  /// Advances the state by @p time_step. Evaluate the data at the midpoint of the step.
  /// @param source A term that is added to the time derivative of the state. It may be empty.
  /// @param end_data The values (p, u) for each end. The end's condition acts on the difference
  ///   between the solution and these values.
  void step(double time_step, const std::vector<double> &source = {},
            const std::array<SmallVector<2>, 2> &end_data = {});

  const std::vector<double> &state() const;

  /// Returns the data needed for a restart: the state and the history of each end.
  std::vector<double> history() const;

  /// Restores the data that history() returned.
  void set_history(const std::vector<double> &values);

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
