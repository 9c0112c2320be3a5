#pragma once

#include "input/incoming_tones.h"

namespace anechoic
{
/// An incoming wave that is a sum of tones, with all that the walls outside the region reflect or
/// shade. Its velocity is in the units in which a plane wave's is as large as its P.
template <int dim>
class ToneField
{
public:
  /// For each field, the complex amplitude of each tone.
  using Amplitudes = std::array<std::vector<std::complex<double>>, dim + 1>;

  ToneField(const BoundarySettings &boundary, const Case &settings);

  std::vector<double> frequencies() const;

  /// @param normal, depth as in IncomingWave; they count only if the wave has no direction
  Amplitudes amplitudes_at(const SmallVector<dim> &x, const SmallVector<dim> &normal,
                           double depth) const;

  /// The factor by which the wave starts gently.
  double ramp(double time) const;

private:
  using State = SmallVector<dim + 1, std::complex<double>>;

  /// The wave amplitude exp(-i wave_number direction.x).
  struct Ray
  {
    State at(const SmallVector<3> &x) const;

    std::complex<double> amplitude;
    SmallVector<3> direction;
    double wave_number;
  };

  struct Tone
  {
    double frequency;
    std::vector<Ray> rays; ///< The incident one, and then its images.
  };

  static Ray reflected(const Ray &ray, double frequency, const OuterWall &wall,
                       const Case &settings);
  State beside_breakwater(const Tone &tone, const SmallVector<3> &x) const;
  State diffracted(const Ray &ray, const SmallVector<3> &x, bool is_lit) const;

  Surroundings outside;
  SmallVector<3> flow;
  bool has_direction;
  double period;
  std::vector<Tone> tones;
};
} // namespace anechoic
