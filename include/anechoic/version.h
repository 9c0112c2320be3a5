#pragma once

/// @file
/// The release of Anechoic. The build takes its version from here.

#define ANECHOIC_VERSION "0.2.0"

/// For the preprocessor: 10000 times the major number, plus 100 times the minor, plus the patch.
#define ANECHOIC_VERSION_NUMBER 200
