#pragma once

#include <optional>
#include <string>
#include <vector>

/// @file
/// One line of a table. Columns are separated by commas, tabs, spaces or semicolons; with any but
/// commas, a comma is a decimal point.

namespace anechoic
{
/// The part of @p line before any # that begins a remark.
std::string without_remark(const std::string &line);

/// Without their quotes. A date and the time of day behind it make one field.
/// @param n_tabbed_columns if a line has so many between single tabs, each tab separates
std::vector<std::string> fields_of(const std::string &line, std::size_t n_tabbed_columns = 0);

/// The ways in which @p line could be divided into the names of columns, the likeliest first. Only
/// a first name may be empty.
std::vector<std::vector<std::string>> readings_as_header(const std::string &line);

std::optional<double> number_in(std::string field);
} // namespace anechoic
