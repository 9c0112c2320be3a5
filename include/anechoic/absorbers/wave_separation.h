#pragma once

#include <anechoic/equations/irregular_waves.h>

#include <complex>
#include <vector>

/// @file
/// Functions that measure a reflection. They separate an incident wave from its reflection
/// by a least-squares fit over a line of gauges. With two gauges this is the method of Goda and
/// Suzuki, and with three that of Mansard and Funke. Insufficient data cause a
/// std::invalid_argument.

namespace anechoic
{
/// Returns the complex amplitudes A_0 to A_N, with N = @p n_harmonics, for which A_0 + Re sum_n A_n
/// exp(-i n 2 pi t / period) best fits the @p values at the given @p times. The times need not be
/// evenly spaced.
std::vector<std::complex<double>> fit_harmonics(const std::vector<double> &times,
                                                const std::vector<double> &values, double period,
                                                int n_harmonics);

/// Returns whether gauges at these @p positions can distinguish an incident and a reflected wave
/// with these wave numbers. They cannot if they are too close together, or if their spacings are
/// too close to multiples of half a wavelength.
bool can_separate_waves(const std::vector<double> &positions, double incident_number,
                        double reflected_number);

/// The complex amplitudes of the incident and the reflected wave at the mean position of the
/// gauges.
struct SeparatedWaves
{
  std::complex<double> incident;
  std::complex<double> reflected;

  /// Returns the magnitude of the reflection coefficient.
  double reflection() const { return std::abs(reflected) / std::abs(incident); }
};

/// Fits incident exp(i k_i x) + reflected exp(-i k_r x) to the @p amplitudes, which are the first
/// harmonics at the gauges. The wave numbers k_i and k_r differ only in a current. A small error in
/// them would be mistaken for a reflection, so with four or more gauges the function also fits a
/// complex factor that multiplies both.
SeparatedWaves separate_waves(const std::vector<double> &positions,
                              const std::vector<std::complex<double>> &amplitudes,
                              double incident_number, double reflected_number);

/// The two water waves at one frequency of an irregular sea.
struct SeparatedComponent
{
  double frequency; ///< In cycles per unit time.
  SeparatedWaves waves;
};

/// Separates an irregular sea frequency by frequency, with the wave numbers of linear theory. The
/// @p records come from waves_of_record(), one for each gauge and all over the same times. The
/// result omits the frequencies at which the gauges cannot tell the two waves apart, and those that
/// the @p current blocks. The current is positive in the direction of the incident wave.
std::vector<SeparatedComponent> separate_sea(const std::vector<double> &positions,
                                             const std::vector<WaveTrain> &records, double depth,
                                             double current = 0, double gravity = 9.81);
} // namespace anechoic
