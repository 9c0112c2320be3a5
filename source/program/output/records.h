#pragma once

#include "output/observer.h"

#include <anechoic/analysis/spectra.h>

/// @file
/// What the analyses at the end of a run have in common.

namespace anechoic
{
/// Signals at the probe times, from the Analysis start on.
struct Records
{
  std::size_t n_samples() const { return signals.empty() ? 0 : signals[0].size(); }

  double first_time = 0;
  double interval = 0;
  std::vector<std::vector<double>> signals;
  std::vector<double> whole_first_signal{}; ///< From t = 0 on.
};

/// The number of the first probe time that counts.
std::size_t first_analysed_sample(const Case &settings);

/// Reads one column in every @p stride of a table of the run. The table itself holds all that a
/// resumed run needs.
Records read_records(const Case &settings, const std::string &table, std::size_t stride);

/// The analysis of these @p records, with the Window of the case or the one that suits them. It is
/// empty, with a warning, if they are too short.
std::optional<SpectralAnalysis> analysis_of(const Records &records, const Case &settings,
                                            Findings &findings);

/// Why a ratio to this @p driving signal, which is given from t = 0 on, would be wrong under the @p
/// analysis. It is empty if there is no such reason.
std::string fault_of_window(const std::vector<double> &driving, const SpectralAnalysis &analysis,
                            const Case &settings);

/// Refuses frequencies that the Probe interval cannot sample, and warns of those above the @p
/// highest that the run carries.
void check_analysis_times(const Case &settings, double highest, Warnings &warnings);

/// The rms level in dB of a tone with this complex @p amplitude.
inline double level_of(const std::complex<double> &amplitude)
{
  return level_in_decibels(std::norm(amplitude) / 2);
}

/// A row `frequency,index,real,imaginary,decibels`.
std::string spectrum_row(double frequency, std::size_t index, const std::complex<double> &value,
                         double decibels);
} // namespace anechoic
