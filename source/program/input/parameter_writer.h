#pragma once

#include "input/case.h"

#include <string>

namespace anechoic
{
/// @p settings as a parameter file that reads back to the same values.
std::string parameter_file_text(Case settings);

/// All keys with their defaults and descriptions.
std::string reference_as_prm();
std::string reference_as_markdown();
std::string reference_as_json();
} // namespace anechoic
