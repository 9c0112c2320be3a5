#pragma once

namespace anechoic
{
/// How a boundary condition is imposed.
enum class PenaltyForm
{
  flux,     ///< the upwind flux; stable in every regime
  published ///< as in the papers, for their digits; for subsonic flow only
};

/// The condition on a side of a SpaceTimeStrip.
enum class StripSide
{
  exact,
  characteristic,
  wall
};
} // namespace anechoic
