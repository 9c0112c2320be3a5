#pragma once

#include <anechoic/equations/water_waves.h>

#include <array>
#include <complex>
#include <cstdint>
#include <memory>
#include <vector>

/// @file
/// Irregular long-crested water waves, from a spectrum or from the record of a gauge. Invalid
/// arguments cause a std::invalid_argument.

namespace anechoic
{
/// The elevation at one place as a Fourier series: the real part of the sum over j of amplitudes[j]
/// exp(-2 pi i j t / repeat_time).
struct WaveTrain
{
  double frequency(std::size_t j) const { return static_cast<double>(j) / repeat_time; }
  double elevation(double time) const;

  /// Returns four times the standard deviation of the elevation.
  double significant_height() const;

  double repeat_time = 0;
  std::vector<std::complex<double>> amplitudes;
};

/// The spectrum of a wind sea, after Hasselmann et al. (1973).
struct JonswapSpectrum
{
  /// Returns the variance of the elevation per unit frequency, at a @p frequency in cycles per unit
  /// time. The spectrum is zero outside the #band, and is scaled to the #significant_height.
  double density(double frequency) const;

  /// Returns waves with random phases, which repeat after @p repeat_time. Their amplitudes are not
  /// random, so over that time they have exactly the significant height. A @p seed gives the same
  /// phases on every machine.
  WaveTrain waves(double repeat_time, std::uint32_t seed = 1) const;

  double significant_height = 0;
  double peak_period = 0;
  double peak_enhancement =
      3.3; ///< Gamma. The value 1 gives the spectrum of Pierson and Moskowitz.
  std::array<double, 2> band{0.5, 2.5}; ///< In multiples of the peak frequency.
};

/// Returns the Fourier series of the @p elevations, which are sampled every @p interval from the
/// time @p start on, without the waves above the @p highest_frequency. The series repeats the
/// record, so the record should end as it begins, for example with still water.
WaveTrain waves_of_record(const std::vector<double> &elevations, double interval,
                          double highest_frequency, double start = 0);

/// The water that an IrregularWave runs in, and the theory that describes it.
struct IrregularWaveOptions
{
  double depth = 0;

  /// The range of x in which the wave will be evaluated. For a wave maker, this runs from minus the
  /// width of its layer to 0. A shorter range makes each evaluation cheaper.
  std::array<double, 2> range{};

  /// Whether to add the waves of second order, at the sums and differences of all frequencies, and
  /// the return current of a closed flume. Without them, a wave maker sends out spurious free waves
  /// at those frequencies. A measured record already holds its own.
  bool has_bound_waves = true;

  double current = 0; ///< In the waves' direction. Waves that it blocks are left out.
  double gravity = 9.81;
};

/// The motion under a WaveTrain that passes x = 0 towards positive x. The waves are gathered by
/// wave number once for each time, so an evaluation costs the same for any number of them. That
/// changes the values within the range by less than 0.1 %. The functions are thread-safe.
class IrregularWave
{
public:
  IrregularWave(const WaveTrain &waves, const IrregularWaveOptions &options);

  /// Returns the height of the surface above the still level.
  double elevation(double x, double time) const;

  /// Returns the head, and the velocity less the current, at the height @p z above the still level.
  /// Above that level, where short waves would grow without bound, the values continue with the
  /// slope that they have below it.
  LinearWaterWave::Motion motion(double x, double z, double time) const;

private:
  class Series;
  std::shared_ptr<const Series> series;
};
} // namespace anechoic
