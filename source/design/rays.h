#pragma once

#include <anechoic/design/arriving_waves.h>

namespace anechoic
{
/// The angles of the wave vector that stand for all, signed if there is a flow along the side.
std::vector<double> ray_angles(const SideView &side);

/// For each of those, the energy that a layer of this @p width could send back into the region,
/// over all that enters it. An oblique ray may leave through the next side's layer instead.
std::vector<double> ray_shares(const SideView &side, const std::vector<WaveSource> &sources,
                               double width);
} // namespace anechoic
