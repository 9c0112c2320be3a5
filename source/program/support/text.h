#pragma once

#include <anechoic/equations/small_vector.h>

#include <optional>
#include <string>
#include <vector>

namespace anechoic
{
std::string trimmed(const std::string &text);

/// The trimmed parts between any of @p separators; none for blank text.
std::vector<std::string> split(const std::string &text, const std::string &separators);

std::string join(const std::vector<std::string> &parts, const std::string &separator);

/// Lower case, with single spaces between words: the form in which names are compared.
std::string folded(const std::string &text);

/// The finite number that the whole of @p text spells, with e or d before an exponent.
std::optional<double> parse_number(const std::string &text);

/// The candidate that @p name is most likely a misspelling of.
std::optional<std::string> nearest_name(const std::string &name,
                                        const std::vector<std::string> &candidates);

/// "(0.5, -1)", for messages.
std::string point_text(const std::vector<double> &coordinates);

template <int dim>
std::string point_text(const SmallVector<dim> &point)
{
  return point_text(std::vector<double>(point.entries.begin(), point.entries.end()));
}
} // namespace anechoic
