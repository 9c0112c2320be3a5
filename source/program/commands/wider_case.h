#pragma once

#include "input/case.h"

namespace anechoic
{
/// The same case on a domain that goes on behind each open face, with cells like those at the face.
/// @param settings the request, and not a plan
Case wider_case(Case settings);
} // namespace anechoic
