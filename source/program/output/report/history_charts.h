#pragma once

#include "input/case.h"
#include "output/report/chart.h"

namespace anechoic
{
/// Of the CSV files that the run has written, up to @p end_time.
std::vector<Chart> history_charts(const Case &settings, double end_time);
} // namespace anechoic
