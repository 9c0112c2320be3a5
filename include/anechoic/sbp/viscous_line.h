#pragma once

#include <anechoic/sbp/sbp_operator.h>
#include <anechoic/sbp/viscous_end.h>

#include <memory>
#include <optional>

namespace anechoic
{
/// A whole scheme for the system of viscous_kernel.h, with the implicit midpoint rule. It takes one
/// operator, or a row of Lobatto elements, which it joins by the upwind flux and a symmetric
/// interior penalty. A state is p at the nodes of all blocks, and then u.
class ViscousLine
{
public:
  /// @param ends the left and the right one; empty for a periodic line
  ViscousLine(const ViscousAcoustics &equations, const std::vector<SbpOperator> &blocks,
              const std::optional<std::array<EndOptions, 2>> &ends, double duration,
              const std::vector<double> &initial_state);
  ViscousLine(ViscousLine &&) noexcept;
  ViscousLine &operator=(ViscousLine &&) noexcept;
  ~ViscousLine();

  /// The data belong to the middle of the step.
  /// @param source added to the rate of the state; may be empty
  /// @param end_data (p, u) that each end's condition is about
  void step(double time_step, const std::vector<double> &source = {},
            const std::array<SmallVector<2>, 2> &end_data = {});

  const std::vector<double> &state() const;

  /// For a restart: the state, and the history of each end.
  std::vector<double> history() const;
  void set_history(const std::vector<double> &values);

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
