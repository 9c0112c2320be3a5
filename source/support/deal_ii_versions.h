#pragma once

/// @file
/// What differs between releases of deal.II.

namespace anechoic
{
/// The enumeration moved out of VtkFlags in 9.5.
template <typename VtkFlags>
constexpr auto fastest_compression = decltype(VtkFlags::compression_level)::best_speed;
} // namespace anechoic
