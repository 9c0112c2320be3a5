#pragma once

#include <complex>
#include <vector>

/// @file
/// Amplitudes and band levels of signals that are sampled at equal intervals. Frequencies are in
/// cycles per unit time. Invalid arguments cause a std::invalid_argument.

namespace anechoic
{
/// How the samples of a record are weighted.
enum class SpectralWindow
{
  /// For a signal that begins and dies away within the record. An amplitude is the Fourier
  /// transform times 2 over the record's length, so the ratio of two is a transfer function.
  transient,
  /// For a signal that goes on. The record is tapered by Hann's window, and an amplitude is that of
  /// the tone which fits best. The record need not hold a whole number of periods.
  steady
};

/// A band of frequencies in the base-ten series of IEC 61260.
struct FrequencyBand
{
  double nominal; ///< The rounded centre that names the band, such as 31.5 or 125.
  double lower;
  double upper;
};

/// Returns the bands that lie between two frequencies, with 1 or 3 bands in an octave.
std::vector<FrequencyBand> frequency_bands(int per_octave, double lowest, double highest);

/// Returns the level in decibels of a @p mean_square, relative to the square of @p reference.
double level_in_decibels(double mean_square, double reference = 2e-5);

/// Analyses records that share their times.
class SpectralAnalysis
{
public:
  /// Takes the time of the first sample, the @p interval, and the number of samples, which must be
  /// at least 4.
  SpectralAnalysis(double first_time, double interval, std::size_t n_samples,
                   SpectralWindow window);

  /// Returns the weights of the samples whose sum is the amplitude at @p frequency.
  std::vector<std::complex<double>> weights(double frequency) const;

  /// Returns for each record the complex amplitude A of its part Re(A exp(2 pi i frequency t)).
  std::vector<std::complex<double>> amplitudes(const std::vector<std::vector<double>> &records,
                                               double frequency) const;

  /// Returns the part of a record's mean square that lies in each of the @p bands.
  std::vector<double> mean_squares(const std::vector<double> &record,
                                   const std::vector<FrequencyBand> &bands) const;

  /// Returns the time from the first sample to the last.
  double duration() const { return step * static_cast<double>(size - 1); }

  SpectralWindow window() const { return kind; }

private:
  double taper(std::size_t sample, bool is_tapered) const;

  double start;
  double step;
  std::size_t size;
  SpectralWindow kind;
};

/// What some records show of their own course.
struct RecordTrend
{
  /// Whether their strength is about the same in each third of their length.
  bool is_steady = false;
  /// Their rms in the last twentieth, over that in the loudest twentieth.
  double remainder = 0;
};

/// Returns the trend of the @p records together. A constant in a record does not count.
RecordTrend trend_of(const std::vector<std::vector<double>> &records);
} // namespace anechoic
