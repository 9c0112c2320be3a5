#pragma once

#include <filesystem>
#include <functional>
#include <ostream>
#include <string>

/// @file
/// Writing files. A failure, such as a full disk, throws an Error.

namespace anechoic
{
void create_folder(const std::filesystem::path &folder);

/// Readers see the old file or the whole new one, never a part.
void replace_file(const std::filesystem::path &file,
                  const std::function<void(std::ostream &)> &write);
void replace_file(const std::filesystem::path &file, const std::string &text);

/// Flushes @p stream, which writes to @p file, and makes sure that all went well.
void require_written(std::ostream &stream, const std::filesystem::path &file);
} // namespace anechoic
