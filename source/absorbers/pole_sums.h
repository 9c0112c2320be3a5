#pragma once

#include <anechoic/absorbers/wall_impedance.h>

namespace anechoic
{
/// A reflection coefficient that need not be passive.
struct PoleSum
{
  /// At the angular frequency @p omega.
  std::complex<double> operator()(double omega) const;

  /// The angular frequencies at which the modulus has a local maximum. The ends of the axis count.
  std::vector<double> peaks() const;

  double largest_modulus() const;

  double constant;
  const std::vector<WallImpedance::Pole> &poles;
};
} // namespace anechoic
