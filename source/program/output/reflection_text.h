#pragma once

#include "setup/reflection_table.h"

namespace anechoic
{
/// The indices of a few angles to show.
std::vector<std::size_t> main_angles(const ReflectionTable &table);

std::string reflection_csv(const std::vector<ReflectionTable> &tables);
std::string reflection_text(const std::vector<ReflectionTable> &tables);
} // namespace anechoic
