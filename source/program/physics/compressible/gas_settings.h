#pragma once

#include <string>

namespace anechoic::compressible
{
/// The keys that only these equations read.
struct GasSettings
{
  double specific_heat_ratio = 1.4;
  double prandtl_number = 0.75;
  std::string initial_density;
};
} // namespace anechoic::compressible
