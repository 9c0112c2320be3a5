#pragma once

#include "setup/waves/outline.h"

namespace anechoic
{
/// Each is a fraction of the waves' amplitude, and is empty where there is none.
struct EchoFigures
{
  std::optional<double> target;
  std::optional<double> predicted;
  std::optional<double> measured;
};

struct SideEcho : EchoFigures
{
  SideFacts side;
};

/// The least target and the largest prediction of any side, and the echo of all sides together.
struct EchoReading : EchoFigures
{
  std::vector<SideEcho> sides;
  std::string obstacle;                 ///< Why nothing is measured.
  bool is_relative_to_velocity = false; ///< Whether the pressure is too small to be the scale.
  double seconds = 0;                   ///< The wall time that the meter has taken.
  bool has_grown = false;               ///< Whether the echo has outgrown the waves.
};

/// Whole lines for the console and the report.
std::string describe(const EchoReading &reading);
} // namespace anechoic
