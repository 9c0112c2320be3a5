#pragma once

#include <anechoic/absorbers/absorber.h>
#include <anechoic/equations/hyperbolic_system.h>

#include <complex>
#include <memory>
#include <vector>

namespace anechoic
{
/// Predicts, with no simulation, how much of a plane wave an Absorber returns: by the transfer
/// matrix of the continuous equations, or by that of a scheme's cells. The result is the ratio of
/// the amplitudes of the last unknown that waves of all directions carry. For the systems of
/// flow_systems.h that is the pressure or the depth. A system with no such unknown, such as that of
/// a solid, gets a ratio of norms, which has no phase. Diffusion is left out. The system may have
/// up to 12 unknowns. Misuse throws std::invalid_argument. A model keeps a cache, so each thread
/// needs its own.
template <int dim>
class ReflectionModel
{
public:
  /// @param normal, tangent the plane of the waves: a unit vector into the layer, and one along it.
  /// In 1D the tangent is zero.
  ReflectionModel(const HyperbolicSystem<dim> &system, const dealii::Tensor<1, dim> &normal,
                  const dealii::Tensor<1, dim> &tangent,
                  const NormalDiscretization &resolution = {});
  ReflectionModel(ReflectionModel &&) noexcept;
  ReflectionModel &operator=(ReflectionModel &&) noexcept;
  ~ReflectionModel();

  /// Whether a wave at this angle runs towards the layer. Against a flow, an oblique one does not.
  bool arrives(double angle) const;

  /// One for each of the @p waves, which must arrive. The model remembers how each wave travels
  /// before the layer, so a further absorber costs much less than the first.
  std::vector<double> reflections(const Absorber &absorber, const std::vector<PlaneWave> &waves);

  double reflection(const Absorber &absorber, const PlaneWave &wave)
  {
    return reflections(absorber, {wave})[0];
  }

  /// The same at the entrance of the layer, with its phase. A PML turns such waves rather than
  /// damping them, and their echoes cancel only if a scheme has the continuous layer's phases.
  std::vector<std::complex<double>>
  near_field_reflections(const Absorber &absorber, const std::vector<EvanescentWave> &waves);

private:
  struct Implementation;
  std::unique_ptr<Implementation> self;
};
} // namespace anechoic
