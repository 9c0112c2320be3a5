#pragma once

#include <anechoic/absorbers/absorber.h>
#include <anechoic/equations/hyperbolic_system.h>

#include <complex>
#include <memory>
#include <vector>

namespace anechoic
{
/// Predicts the reflection coefficient of an Absorber for plane waves, without a simulation. The
/// prediction uses the transfer matrix of the continuous equations, or that of the cells of a
/// discretisation. Diffusion is ignored, and the system may have up to 12 unknowns.
///
/// The coefficient is the ratio of the reflected to the incident amplitude, measured in the last
/// unknown that is present in waves of every direction. For the systems of flow_systems.h, that
/// unknown is the pressure or the depth. If a system has no such unknown, as in a solid, the
/// coefficient is a ratio of norms and has no phase.
///
/// Invalid arguments cause a std::invalid_argument. A model keeps a cache, so each thread needs its
/// own.
template <int dim>
class ReflectionModel
{
public:
  /// The waves lie in the plane of the unit vectors @p normal, which points into the layer, and
  /// @p tangent, which points along it. In 1D the tangent is zero. By default, @p resolution
  /// selects the continuous equations.
  ReflectionModel(const HyperbolicSystem<dim> &system, const dealii::Tensor<1, dim> &normal,
                  const dealii::Tensor<1, dim> &tangent,
                  const NormalDiscretization &resolution = {});
  ReflectionModel(ReflectionModel &&) noexcept;
  ReflectionModel &operator=(ReflectionModel &&) noexcept;
  ~ReflectionModel();

  /// Returns whether a wave at this @p angle, in radians from the normal, travels towards the
  /// layer. Against a mean flow, a sufficiently oblique wave does not.
  bool arrives(double angle) const;

  /// Returns the magnitude of the reflection coefficient for each of the @p waves, all of which
  /// must satisfy arrives(). The model caches how each wave propagates in front of the layer, so
  /// further absorbers cost much less than the first.
  std::vector<double> reflections(const Absorber &absorber, const std::vector<PlaneWave> &waves);

  /// Returns the magnitude of the reflection coefficient for a single @p wave.
  double reflection(const Absorber &absorber, const PlaneWave &wave)
  {
    return reflections(absorber, {wave})[0];
  }

  /// Returns the complex reflection coefficient of each evanescent wave, measured at the entrance
  /// of the layer. A PML shifts the phase of such waves instead of damping them, and their
  /// reflections cancel only if the discretisation reproduces the phases of the continuous layer.
  std::vector<std::complex<double>>
  near_field_reflections(const Absorber &absorber, const std::vector<EvanescentWave> &waves);

private:
  struct Implementation;
  std::unique_ptr<Implementation> self;
};
} // namespace anechoic
