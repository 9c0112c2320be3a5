#pragma once

#include <anechoic/absorbers/absorber.h>
#include <anechoic/design/layer_goal.h>
#include <anechoic/equations/hyperbolic_system.h>

namespace anechoic
{
/// The range of wave speeds in a layer. In a varying medium it covers the local speeds, and in a
/// solid it runs from the speed of shear waves to that of pressure waves.
struct WaveSpeeds
{
  WaveSpeeds(double speed) : slowest(speed), fastest(speed) {}
  WaveSpeeds(double slowest_speed, double fastest_speed)
      : slowest(slowest_speed), fastest(fastest_speed)
  {
  }

  double slowest;
  double fastest;
};

/// An Absorber, together with the largest reflection coefficient that is predicted for the waves it
/// was designed for.
struct LayerDesign : Absorber
{
  double predicted_reflection = 0;
};

/// Returns the thinnest PML that meets the @p goal for a first-order @p system on the given
/// @p discretization, with a safety factor of two on the reflection. The layer's cells are as long
/// as those of the region, unless the goal fixes the width. If the target cannot be reached, the
/// function issues a warning and returns a layer that is close to the best possible. Invalid
/// arguments cause a std::invalid_argument.
///
/// The reflection is predicted by ReflectionModel, for flat sides. Use SpaceScheme::collocation for
/// any discontinuous elements. For a scheme that is not listed, pass SpaceScheme::exact with your
/// degree and cell size. The number of cells then follows a rule of thumb, and the prediction
/// ignores the discretisation error. Elements of degree 0 are treated in the same way.
template <int dim>
LayerDesign design_layer(const HyperbolicSystem<dim> &system,
                         const NormalDiscretization &discretization, const LayerGoal &goal);

/// Designs a PML for waves with the given @p speeds in a medium at rest, by the same rules as the
/// overload for a HyperbolicSystem. Use it for the second-order wave equation and for the
/// Helmholtz, elastic and curl-curl equations. The boundary behind the layer may be a wall.
LayerDesign design_layer(const WaveSpeeds &speeds, const NormalDiscretization &discretization,
                         const LayerGoal &goal);

/// Designs a PML for a first-order @p system, with a LayerGoal that sets only the @p band and the
/// @p target_reflection.
template <int dim>
LayerDesign design_layer(const HyperbolicSystem<dim> &system,
                         const NormalDiscretization &discretization, const FrequencyBand &band,
                         double target_reflection)
{
  return design_layer(system, discretization, LayerGoal{band, target_reflection});
}

/// Designs a PML for waves with the given @p speeds, with a LayerGoal that sets only the @p band
/// and the @p target_reflection.
inline LayerDesign design_layer(const WaveSpeeds &speeds,
                                const NormalDiscretization &discretization,
                                const FrequencyBand &band, double target_reflection)
{
  return design_layer(speeds, discretization, LayerGoal{band, target_reflection});
}

/// Returns @p absorber with an undamped buffer in front of it, for the side where vortices leave.
/// The buffer is a whole number of cells, and long enough for a nonlinear flux to fade out over
/// seven times @p vortex_radius. That is the radius at which the vortex's velocity is largest.
Absorber with_vortex_buffer(Absorber absorber, double vortex_radius);

/// Returns the damping zone of an IncompressibleOutflow, for vortices up to @p vortex_radius. The
/// zone has a buffer of four radii, followed by four more in which a vortex diffuses until the
/// fraction @p remainder of its velocity is left. Both lengths are rounded up to whole cells.
///
/// The damping affects the region upstream through the pressure, so the default remainder is mild.
/// It was fitted to single vortices in a plane channel, as the value that disturbs the region
/// least.
Absorber design_vortex_zone(double vortex_radius, double cell_size, double remainder = 0.5);
} // namespace anechoic
