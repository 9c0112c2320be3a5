#pragma once

#include <deal.II/base/config.h>

/// @file
/// What differs between releases of deal.II.

namespace anechoic
{
/// The enumeration moved out of VtkFlags in 9.5.
template <typename VtkFlags>
constexpr auto fastest_compression = decltype(VtkFlags::compression_level)::best_speed;

/// From 9.7 on, a serial SolutionTransfer keeps the old values itself.
template <typename Transfer, typename Vectors>
void finish_serial_transfer(Transfer &transfer, [[maybe_unused]] const Vectors &before,
                            Vectors &after)
{
#if DEAL_II_VERSION_GTE(9, 7, 0)
  transfer.interpolate(after);
#else
  transfer.interpolate(before, after);
#endif
}
} // namespace anechoic
