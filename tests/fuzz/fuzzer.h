#pragma once

#include <filesystem>
#include <string>

namespace anechoic::testing
{
/// Each fuzzer defines this. It may refuse @p input with an Error; any other exception is a fault.
void fuzz(const std::string &input);

/// A file with this content. The next call replaces it.
std::filesystem::path file_with(const std::string &content);

/// Reports a fault unless @p holds.
void require(bool holds, const std::string &claim);
} // namespace anechoic::testing
