#pragma once

#include <anechoic/absorbers/absorber.h>
#include <anechoic/design/layer_goal.h>
#include <anechoic/equations/hyperbolic_system.h>

namespace anechoic
{
/// The range of the wave speeds in a layer: that of a varying medium, or from the shear waves to
/// the pressure waves of a solid.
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

/// An Absorber, and the largest reflection that is predicted for the waves it was designed for.
struct LayerDesign : Absorber
{
  double predicted_reflection = 0;
};

/// The thinnest PML that meets the goal, with a margin of two, on this discretisation, for a
/// first-order system. Its cells are as long as the region's, unless the goal sets the width. A
/// target that is out of reach draws a warning, and gets a layer that comes near the best. The
/// prediction is that of ReflectionModel for flat sides. SpaceScheme::collocation also serves for
/// other discontinuous elements. For a scheme that is not listed, give SpaceScheme::exact with the
/// degree and the cell size: the cells then follow a rule of thumb, and the prediction leaves them
/// out. So do those of degree 0.
template <int dim>
LayerDesign design_layer(const HyperbolicSystem<dim> &system,
                         const NormalDiscretization &discretization, const LayerGoal &goal);

/// The same for waves at rest that have these speeds: the second-order wave equation, and the
/// Helmholtz, elastic and curl-curl equations. A wall may stand behind the layer.
LayerDesign design_layer(const WaveSpeeds &speeds, const NormalDiscretization &discretization,
                         const LayerGoal &goal);

template <int dim>
LayerDesign design_layer(const HyperbolicSystem<dim> &system,
                         const NormalDiscretization &discretization, const FrequencyBand &band,
                         double target_reflection)
{
  return design_layer(system, discretization, LayerGoal{band, target_reflection});
}

inline LayerDesign design_layer(const WaveSpeeds &speeds,
                                const NormalDiscretization &discretization,
                                const FrequencyBand &band, double target_reflection)
{
  return design_layer(speeds, discretization, LayerGoal{band, target_reflection});
}

/// The same layer behind a buffer of whole cells, so long that a nonlinear flux fades over seven
/// times the radius at which a vortex is fastest. Give it to the side where vortices leave.
Absorber with_vortex_buffer(Absorber absorber, double vortex_radius);

/// The zone of an IncompressibleOutflow, for vortices of up to this radius: a buffer of four radii,
/// and four more over which a vortex spreads until the share @p remainder of its speed is left. The
/// region feels the damping through the pressure, so the default is mild. It was fitted to single
/// vortices in a plane channel, as the value that disturbs the region least.
Absorber design_vortex_zone(double vortex_radius, double cell_size, double remainder = 0.5);
} // namespace anechoic
