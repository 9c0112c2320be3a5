#pragma once

#include <anechoic/absorbers/conditions.h>

#include <complex>
#include <limits>
#include <vector>

/// @file
/// Walls that absorb: liners, soft ground and quays. Frequencies are in cycles per unit time, and
/// impedances are in units of rho c. A tone varies as exp(i omega t), so a spring has a negative
/// imaginary part. Invalid arguments cause a std::invalid_argument.

namespace anechoic
{
/// A locally reacting wall, whose pressure is its impedance times the normal velocity into it.
///
/// The wall is described by its reflection coefficient at normal incidence, which is a constant
/// plus a sum of poles. That coefficient is never larger than 1, so the wall cannot add energy.
/// Each pole needs a memory at each point of the wall, which starts as zero, and which the solver
/// advances with its own time scheme.
class WallImpedance
{
public:
  /// The term residue / (s - position) of the reflection coefficient. A pole that is not real also
  /// stands for its complex conjugate.
  struct Pole
  {
    std::complex<double> position;
    std::complex<double> residue;

    bool is_real() const { return position.imag() == 0; }
  };

  /// Creates a rigid wall.
  WallImpedance() = default;

  /// Creates the wall whose reflection coefficient is @p constant plus the @p terms. The poles must
  /// be stable, and the sum must be passive.
  explicit WallImpedance(double constant, std::vector<Pole> terms = {});

  /// Returns the wall with a real, positive @p impedance.
  static WallImpedance with_impedance(double impedance);

  /// Returns the wall that reflects this share of the amplitude at normal incidence, from -1 to 1.
  static WallImpedance with_reflection(double coefficient) { return WallImpedance(coefficient); }

  /// Returns the hard wall that absorbs this share of the energy at normal incidence.
  static WallImpedance with_absorption(double coefficient);

  /// Returns the reflection coefficient of a plane wave in a medium at rest.
  /// @param cosine of the angle between the wave's direction and the normal
  std::complex<double> reflection(double frequency, double cosine = 1) const;

  /// Returns the reflection coefficient at infinite frequency.
  double instant_reflection() const { return instant; }
  const std::vector<Pole> &poles() const { return all_poles; }

  /// Returns how many numbers the wall remembers at each point.
  int memory_size() const;

  /// Returns the largest modulus of a pole. An explicit time step must resolve this rate.
  double fastest_rate() const;

  /// Returns the wave P - u.n that comes back from the wall, for the wave P + u.n that is @p
  /// leaving the fluid. It also writes the @p rates of the point's @p memory.
  template <typename Number>
  Number reflect(const Number &leaving, const Number *memory, Number *rates) const
  {
    Number back = instant * leaving;
    for (const auto &[position, residue] : all_poles)
    {
      // The factor gives the memory the size of the wave.
      const double decay = -position.real();
      rates[0] = decay * (leaving - memory[0]);
      if (position.imag() == 0)
        back += (residue.real() / decay) * memory[0];
      else
      {
        rates[0] -= position.imag() * memory[1];
        rates[1] = position.imag() * memory[0] - decay * memory[1];
        back += (2 / decay) * (residue.real() * memory[0] - residue.imag() * memory[1]);
        ++memory;
        ++rates;
      }
      ++memory;
      ++rates;
    }
    return back;
  }

  /// Returns the outside state for the upwind flux, and writes the @p rates of the point's @p
  /// memory. The @p normal is the unit normal that points into the wall. A mean flow must be
  /// parallel to the wall, and is taken to vanish on it in a boundary layer that is thin.
  template <int dim, typename Number>
  AcousticState<dim, Number>
  outside_state(const AcousticState<dim, Number> &inside, const SmallVector<dim, Number> &normal,
                const Number *memory = nullptr, Number *rates = nullptr) const
  {
    if (!all_poles.empty() && (memory == nullptr || rates == nullptr))
      throw std::invalid_argument("A WallImpedance with poles needs its memory and their rates.");
    const Number leaving = inside[dim] + dot(normal, inside);
    return prescribed_velocity_state(inside, normal,
                                     Number(0.5 * (leaving - reflect(leaving, memory, rates))));
  }

private:
  double instant = 1;
  std::vector<Pole> all_poles;
};

/// A fibrous layer on a rigid back, or a ground, by the model of Miki (1990). That model is fitted
/// to measurements in air, so it needs SI units.
struct PorousLayer
{
  /// Returns the impedance of the surface at normal incidence.
  std::complex<double> impedance(double frequency) const;

  double flow_resistivity = 0;                                ///< In Pa s / m^2.
  double thickness = std::numeric_limits<double>::infinity(); ///< Infinite for a half-space.
  double sound_speed = 343;
};

/// A passive wall, and how well it fits its data.
struct ImpedanceFit
{
  WallImpedance wall;
  double error = 0;           ///< The largest error of the reflection coefficient.
  double worst_frequency = 0; ///< The frequency that has this error.
  double rms_error = 0;
};

/// Returns the passive wall with the fewest poles that meets the @p tolerance in the reflection
/// coefficient at the rising @p frequencies. Data that are noisy, or not passive, get the fewest
/// poles that do nearly as well as any more.
ImpedanceFit fit_impedance(const std::vector<double> &frequencies,
                           const std::vector<std::complex<double>> &impedances,
                           double tolerance = 5e-4);

/// Returns the fit to a porous @p layer between two frequencies.
ImpedanceFit fit_impedance(const PorousLayer &layer, double lowest_frequency,
                           double highest_frequency, double tolerance = 5e-4);
} // namespace anechoic
