#pragma once

#include <complex>
#include <vector>

/// @file
/// Measures a reflection: separates a regular wave from the one that returns, by least squares over
/// a line of gauges. Two gauges give the method of Goda and Suzuki, and three that of Mansard and
/// Funke. Data that do not suffice throw std::invalid_argument.

namespace anechoic
{
/// The A_n for which a record is closest to A_0 + Re sum_n A_n exp(-i n 2 pi t / period), for n up
/// to @p n_harmonics. The times need not be evenly spaced.
std::vector<std::complex<double>> fit_harmonics(const std::vector<double> &times,
                                                const std::vector<double> &values, double period,
                                                int n_harmonics);

/// False if the gauges are too close to each other, or to multiples of half a wavelength apart.
bool can_separate_waves(const std::vector<double> &positions, double incident_number,
                        double reflected_number);

/// Amplitudes at the mean of the gauges' positions.
struct SeparatedWaves
{
  std::complex<double> incident;
  std::complex<double> reflected;

  double reflection() const { return std::abs(reflected) / std::abs(incident); }
};

/// Fits incident exp(i k_i x) + reflected exp(-i k_r x) to each gauge's first harmonic. The wave
/// numbers differ only in a current. A small error in them would pass for a reflection, so with
/// four gauges or more a common complex factor on them is fitted too.
SeparatedWaves separate_waves(const std::vector<double> &positions,
                              const std::vector<std::complex<double>> &amplitudes,
                              double incident_number, double reflected_number);
} // namespace anechoic
