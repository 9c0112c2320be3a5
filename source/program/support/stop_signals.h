#pragma once

namespace anechoic
{
/// From now on, SIGTERM and SIGINT only ask the program to stop. A second SIGINT ends it at once.
void catch_stop_signals();

/// Whether this rank has had such a request.
bool stop_is_requested();
} // namespace anechoic
