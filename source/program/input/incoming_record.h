#pragma once

#include "input/case.h"

#include <anechoic/equations/irregular_waves.h>

#include <functional>

namespace anechoic
{
/// The signal of a boundary's Incoming file, in the time of the run.
std::function<double(double)> incoming_record(const BoundarySettings &boundary,
                                              const Case &settings);

/// The Incoming spectrum, once its keys are complete.
inline JonswapSpectrum spectrum_of(const IncomingSettings &incoming)
{
  return {*incoming.height, *incoming.period, *incoming.peak_enhancement};
}

/// Refuses a record that does not cover the run, and warns of what had to be assumed.
void check_incoming_record(const BoundarySettings &boundary, const Case &settings,
                           Warnings &warnings);
} // namespace anechoic
