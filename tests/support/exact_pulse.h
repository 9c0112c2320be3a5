#pragma once

#include <anechoic/equations/small_vector.h>

#include <functional>

namespace anechoic::testing
{
/// A pressure field at one time.
using Field = std::function<double(const SmallVector<3> &)>;

/// The pressure as a function of time.
using History = std::function<Field(double)>;

/// The benchmark pulse, 2^(-16 r^2) at rest at t = 0, in free space with c = 1: by d'Alembert's
/// formula in 1D and 3D, and as a Hankel integral in 2D.
History exact_pulse(int dim, const SmallVector<3> &mean_flow = {},
                    const SmallVector<3> &centre = {});
} // namespace anechoic::testing
