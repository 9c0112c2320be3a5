#pragma once

#include <functional>
#include <optional>
#include <string>

namespace anechoic
{
/// What @p work returns in a silent copy of this process, where it can do no harm. Empty if it
/// throws, crashes, or takes over @p processor_seconds. The work must not communicate.
std::optional<std::string> result_in_child_process(const std::function<std::string()> &work,
                                                   double processor_seconds);
} // namespace anechoic
