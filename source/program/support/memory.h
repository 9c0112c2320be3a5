#pragma once

#include "support/errors.h"

namespace anechoic
{
/// Catches a slip of the finger before it swaps the machine to a halt: throws an input error unless
/// this rank can have so many bytes. Count only the largest arrays, so that no case that fits is
/// refused. Machines may differ, so call it within Communicator::agree().
/// @param what needs them: "4e9 cells"
void require_memory(double bytes, const std::string &what, const Place &place);
} // namespace anechoic
