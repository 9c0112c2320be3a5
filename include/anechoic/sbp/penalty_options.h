#pragma once

namespace anechoic
{
/// The form of the penalty that imposes a boundary condition.
enum class PenaltyForm
{
  flux,     ///< The upwind flux, which is stable in every regime.
  published ///< The form in the papers, which reproduces their results. It needs subsonic flow.
};

/// The boundary condition on a side of a SpaceTimeStrip.
enum class StripSide
{
  exact,
  characteristic,
  wall
};
} // namespace anechoic
