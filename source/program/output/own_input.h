#pragma once

#include "input/case.h"

/// @file
/// The results of one run are often the input of the next.

namespace anechoic
{
bool is_input(const std::filesystem::path &file, const Case &settings);

/// Refuses a run that would write over a file that it reads.
void require_input_is_safe(const Case &settings, bool is_resumed);
} // namespace anechoic
