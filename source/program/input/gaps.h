#pragma once

#include "input/case.h"

/// @file
/// How files say that a value is missing.

namespace anechoic
{
/// Whether @p text is empty, or a word such as NaN, null or a dash.
bool names_gap(const std::string &text);

/// Whether the two are equal, if one of them may have been stored in single precision.
bool is_same_mark(double value, double mark);

/// Which of the @p values mark gaps: those that are @p stated, and the usual marks, such as 9999
/// and -32767, where they lie far from all other values.
std::vector<bool> find_gap_marks(const std::vector<double> &values, const MissingValues &stated);
} // namespace anechoic
