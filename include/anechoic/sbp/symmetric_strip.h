#pragma once

#include <anechoic/equations/hyperbolic_system.h>
#include <anechoic/sbp/space_time_strip.h>

namespace anechoic
{
/// The exact condition of Frenander and Nordstrom (J. Comput. Phys. 331, 2017) for any symmetric
/// system C du/dt + A du/dx + B du/dy = 0, in a strip that is periodic along x. The whole run is
/// one block of an SBP operator D_t in time.
///
/// For each wave number omega along the strip, the solutions outside it are sums of
/// exp(-lambda y), where lambda is an eigenvalue of B^-1 (C D_t + i omega A). An ordered Schur
/// decomposition splits the invariant subspaces of that matrix by the sign of the real part, and
/// each side admits only the subspace that decays away from the strip. The paper needs a regular B.
/// Here B may be singular, as in elasticity, because the modes that do not cross the strip are
/// eliminated first.
///
/// The energy at the end of the block cannot exceed the initial energy, for any time step. The work
/// for each wave number grows with the cube of the number of fields times the number of time
/// levels. For acoustics, SpaceTimeStrip gives the same solution faster, and can march in time.
class SymmetricStrip
{
public:
  /// Solves the whole block. The matrices of the @p system must be symmetric, C must be positive
  /// definite, and there must be no diffusion. The @p initial_state holds the deviation of each
  /// unknown from the reference state, one after the other, each ordered as on an SbpGrid of the
  /// two spatial operators. It must vanish at an exact side. The @p sides cannot be walls. Invalid
  /// arguments cause a std::invalid_argument.
  SymmetricStrip(const HyperbolicSystem<2> &system, const SpaceTimeStrip::Operators &operators,
                 const std::array<StripSide, 2> &sides, const std::vector<double> &initial_state,
                 PenaltyForm form = PenaltyForm::flux);

  /// Returns the solution at node @p level of the time operator, ordered as the initial state.
  const std::vector<double> &state(int level) const;

private:
  std::vector<std::vector<double>> levels;
};
} // namespace anechoic
