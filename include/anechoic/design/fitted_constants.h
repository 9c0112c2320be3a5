#pragma once

/// @file
/// Every constant of the echo model that is fitted to measurements, and not derived.
/// `scripts/refit` runs one case for each, and prints the value that this case alone gives.
/// These names and values may change in any release, so do not use them in your own code.

namespace anechoic::fitted
{
/// At an outflow, upwind cells weaken the energy of an echo by ((1 - M) / (1 + M)) to this power.
/// It is fitted to runs of a pulse in a flow.
constexpr double outflow_exponent = 2.2;

/// An echo that is too short for upwind cells clings to the layer, and this share of its energy
/// counts. It is fitted to the same runs.
constexpr double clinging_share = 0.01;

/// The weights of the near field in the energy of an echo: for an initial pulse, which passes
/// before much of the error builds up, and for a source that stays on. They are fitted to runs
/// with waves that are long beside the region.
constexpr double near_field_of_pulse = 5e-7;
constexpr double near_field_of_source = 5e-4; ///< See near_field_of_pulse.

/// The echo of a PML in shallow water, over the height of the wave in depths. These are fitted to a
/// hump that spreads, and to a plane wave.
constexpr double echo_of_spreading_wave = 0.018;
constexpr double echo_of_plane_wave = 0.042; ///< See echo_of_spreading_wave.

/// The share of that echo which remains in Riemann variables, fitted to the same hump. Nothing
/// remains of the plane wave's.
constexpr double share_in_riemann_variables = 0.29;

/// The least echo of the corners of a transported PML, fitted to a pulse in an oblique flow. They
/// return more with a strength above 1.
constexpr double echo_of_unmatched_corners = 1e-2;
} // namespace anechoic::fitted
