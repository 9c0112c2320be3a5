#pragma once

#include "exact_pulse.h"

#include <anechoic/assembly/open_boundary.h>
#include <anechoic/equations/flow_systems.h>

#include <memory>

namespace anechoic::testing
{
/// In the units of the pulse benchmark, except for the sound speed and density themselves.
struct FlowCase
{
  int velocity_degree = 3;
  bool equal_order = false;
  double cell_size = 0.25;
  double width = 0.5; ///< of the cells around [-1, 1]^dim
  /// So many of the last coordinates are positive only, with a slip wall at zero.
  int mirrored_axes = 2;
  double mach = 0;
  double viscosity = 0;
  bool layer_knows_viscosity = true;

  std::optional<LayerOptions> layer = LayerOptions{LayerModel::pml, 1e-4, 4.};
  ConditionOptions condition{ConditionForm::impedance};

  double time_step = 0.025;
  double theta = 0.5;
  bool bdf2 = false;

  double sound_speed = 1;
  double density = 1;
  PressureUnknown unknown = PressureUnknown::pressure;
  bool pressure_by_parts = false;
  bool multiplied_by_step = false;

  /// Of a point and a component: the deviation (u / c, p / (rho c^2)). The pulse if empty.
  std::function<double(const SmallVector<3> &, int)> initial{};
};

/// A user's solver for linearised low-Mach flow, with Taylor-Hood elements and a weak form of its
/// own. It knows the open boundary only through the public interface.
template <int dim>
class FlowSolver
{
public:
  struct Sample
  {
    SmallVector<3> point;
    double weight;
    double pressure;
  };

  explicit FlowSolver(const FlowCase &settings);
  ~FlowSolver();

  void advance_to(double time);

  /// At the quadrature points in [-1, 1]^dim.
  std::vector<Sample> samples() const;

  /// Of the deviation, layers included.
  double norm() const;

  /// Refines the cells whose centre is @p chosen, and coarsens the rest where it can.
  void adapt(const std::function<bool(const dealii::Point<dim> &)> &chosen);

  OpenBoundary<dim> &open_boundary();

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic::testing
