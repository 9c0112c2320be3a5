#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

namespace anechoic
{
/// In bytes.
constexpr std::size_t largest_case_file = 10'000'000;
constexpr std::size_t largest_data_file = 1'000'000'000;

/// Opens a file in binary mode. Throws BadValue, with the cause, if it cannot be read.
std::ifstream open_input_file(const std::filesystem::path &path, std::size_t largest_size);

/// The lines of a text file in UTF-8, without a byte-order mark or line ends of any system. All
/// text input comes through here. Throws BadValue.
std::vector<std::string> read_lines(const std::filesystem::path &path, std::size_t largest_size);

/// The first few of those, to tell a file's format by. None if it is no regular file.
std::vector<std::string> first_lines(const std::filesystem::path &path);
} // namespace anechoic
