#pragma once

#include "input/case.h"

#include <filesystem>
#include <string>
#include <vector>

namespace anechoic
{
/// Reads a parameter file, applies @p overrides of the form "Mesh/Refinements=2", and checks all
/// that can be checked without a mesh.
Case read_case(const std::filesystem::path &file, const std::vector<std::string> &overrides,
               Warnings &warnings);
} // namespace anechoic
