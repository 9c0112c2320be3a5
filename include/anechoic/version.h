#pragma once

/// @file
/// The version of Anechoic. The build system reads the version from this file.

#define ANECHOIC_VERSION "0.2.0"

/// The version as a number for preprocessor tests: 10000 * major + 100 * minor + patch.
#define ANECHOIC_VERSION_NUMBER 200
