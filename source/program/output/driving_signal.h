#pragma once

#include "input/case.h"

namespace anechoic
{
/// The one signal in time that makes all the waves of a case.
struct DrivingSignal
{
  std::string name; ///< "the Volume rate"
  std::function<double(double)> value;
};

/// It is empty if the case has an initial state, no signal, or several that are not multiples of
/// the first.
std::optional<DrivingSignal> driving_signal(const Case &settings);
} // namespace anechoic
