#pragma once

#include "input/case.h"

namespace anechoic
{
/// Throws an input error unless there is one component for each direction.
void require_length(const Case &settings, const Place &place, std::size_t length,
                    const std::string &separators);

/// The same for the directions of the mesh.
void require_point(const Case &settings, const Place &place, std::size_t length,
                   const std::string &separators);

/// Throws an input error for a broken expression, or a vector of the wrong length.
void check_fields(const Case &settings, const FieldExpressions &fields,
                  const std::string &pressure_path, const std::string &velocity_path);

/// Throws an input error if a factor in t alone is not finite somewhere in a sample of the run.
void require_finite_signals(const Case &settings, const FieldExpressions &fields,
                            const std::string &scalar_path, const std::string &velocity_path);
} // namespace anechoic
