#pragma once

#include <functional>
#include <string>

namespace anechoic
{
/// Sends the library's warnings to @p handler. By default, the first MPI rank prints them to
/// std::cerr. A handler is instead called on every rank that detects the problem, and may throw. An
/// empty handler restores the default.
void set_warning_handler(const std::function<void(const std::string &)> &handler);
} // namespace anechoic
