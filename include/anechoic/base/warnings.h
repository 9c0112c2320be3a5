#pragma once

#include <functional>
#include <string>

namespace anechoic
{
/// The library's warnings go to std::cerr on the first rank. A @p handler takes them instead, on
/// every rank that finds them; it may throw. An empty handler restores the default.
void set_warning_handler(const std::function<void(const std::string &)> &handler);
} // namespace anechoic
