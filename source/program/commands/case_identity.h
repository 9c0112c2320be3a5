#pragma once

#include "input/case.h"
#include "output/checkpoint/manifest.h"

namespace anechoic
{
/// A file that a key names stands there by its checksum, so it may move.
KeyValues key_values(Case settings);

/// Refuses a case that is not the checkpoint's, and gives it the choices that the first run made.
/// Only the keys that are declared changeable may differ.
void adopt_choices(Case &settings, const Manifest &manifest);
} // namespace anechoic
