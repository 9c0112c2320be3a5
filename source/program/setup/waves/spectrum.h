#pragma once

#include <anechoic/design/arriving_waves.h>

#include <array>
#include <functional>
#include <map>
#include <vector>

namespace anechoic
{
/// Energy in bins of frequency, each higher than the one before by a fixed ratio.
class Spectrum
{
public:
  /// Lower frequencies count as the @p lowest. The bins begin at @p origin.
  Spectrum(double lowest, double origin, double bin_ratio = 1.3)
      : floor(lowest), unit(origin), step(bin_ratio)
  {
  }

  void add(double frequency, double energy);

  /// Each bin at its rms frequency, with shares that sum to 1; none if there is no energy.
  std::vector<SpectralLine> lines() const;

  int bin_of(double frequency) const;

private:
  double floor;
  double unit;
  double step;
  std::map<int, std::array<double, 2>> bins; ///< the energy, and its second moment
};

/// The share of the energy of @p lines from @p frequency on.
double share_above(const std::vector<SpectralLine> &lines, double frequency);

/// The energy of each Fourier mode of @p values, which are one period, up to the Nyquist frequency.
std::vector<double> mode_energies(const std::vector<double> &values);

/// Calls @p add with the frequency and energy of each Fourier mode of @p signal, which begins at
/// time 0 and is faded out by the end of the @p window.
void analyse_signal(const std::function<double(double)> &signal, double window, double highest,
                    const std::function<void(double, double)> &add);

/// Replaces @p values on a grid of cell centres, x fastest, by their orthonormal cosine transform.
void cosine_transform(std::vector<double> &values, const std::array<int, 3> &counts);
} // namespace anechoic
