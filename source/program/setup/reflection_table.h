#pragma once

#include "input/case.h"

#include <anechoic/design/outlet.h>

namespace anechoic
{
/// What `anechoic reflect` is asked for; an empty list is chosen from the case.
struct ReflectionQuery
{
  std::vector<double> frequencies;
  std::vector<double> angles; ///< in degrees
  bool is_continuous = false;
};

/// The predicted reflection of one boundary: the worst of its sides, and of leaning either way.
struct ReflectionTable
{
  std::string boundary;
  bool absorbs = false;
  std::vector<double> frequencies;
  std::vector<double> angles;
  /// For each frequency and angle; negative if no such wave runs towards the boundary.
  std::vector<std::vector<double>> values;
};

std::vector<ReflectionTable> reflection_tables(const Case &settings,
                                               const std::vector<Outlet> &all_outlets,
                                               const ReflectionQuery &query = {});

} // namespace anechoic
