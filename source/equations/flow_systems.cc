#include <anechoic/equations/flow_systems.h>

#include <anechoic/equations/linear_acoustics.h>

#include <stdexcept>

namespace anechoic
{
namespace
{
using Matrix = dealii::FullMatrix<double>;

template <int dim>
Matrix diagonal(double for_vector, double for_scalar)
{
  Matrix matrix(dim + 1);
  for (int i = 0; i <= dim; ++i)
    matrix(i, i) = i < dim ? for_vector : for_scalar;
  return matrix;
}

/// The Jacobians of the symmetric system for (u, P), with C = I.
template <int dim>
std::array<Matrix, dim> symmetric_jacobians(double wave_speed, const dealii::Tensor<1, dim> &flow)
{
  SmallVector<dim> mean_flow;
  for (int d = 0; d < dim; ++d)
    mean_flow[d] = flow[d];
  const LinearAcoustics<dim> equations(wave_speed, 1, mean_flow);
  std::array<Matrix, dim> jacobians;
  for (int d = 0; d < dim; ++d)
  {
    const SmallMatrix<dim + 1> jacobian = matrix_of<dim + 1>(
        [&](const AcousticState<dim> &q) { return equations.flux(q, unit_vector<dim>(d)); });
    jacobians[d].reinit(dim + 1, dim + 1);
    for (int i = 0; i <= dim; ++i)
      for (int j = 0; j <= dim; ++j)
        jacobians[d](i, j) = jacobian[i][j];
  }
  return jacobians;
}

template <int dim>
std::vector<double> state_of(const dealii::Tensor<1, dim> &vector, double scalar)
{
  std::vector<double> state(dim + 1, scalar);
  for (int d = 0; d < dim; ++d)
    state[d] = vector[d];
  return state;
}

template <int dim>
HyperbolicSystem<dim> for_pressure(const Fluid<dim> &fluid,
                                   const std::array<Matrix, dim> &jacobians,
                                   const dealii::Tensor<1, dim> &velocity, PressureUnknown unknown)
{
  if (!(fluid.density > 0) || !(fluid.dynamic_viscosity >= 0))
    throw std::invalid_argument("A Fluid needs a positive density, and a viscosity of 0 or more.");
  const double c = fluid.sound_speed;
  const double rho = unknown == PressureUnknown::kinematic ? 1 : fluid.density;
  return HyperbolicSystem<dim>(diagonal<dim>(1, 1), jacobians, state_of(velocity, 0),
                               diagonal<dim>(fluid.dynamic_viscosity / fluid.density, 0))
      .with_unknowns(diagonal<dim>(1, rho * c))
      .with_mass_matrix(diagonal<dim>(rho, 1 / (rho * c * c)));
}
} // namespace

template <int dim>
HyperbolicSystem<dim> low_mach_system(const Fluid<dim> &fluid, PressureUnknown unknown)
{
  std::array<Matrix, dim> jacobians = symmetric_jacobians(fluid.sound_speed, fluid.mean_flow);
  for (Matrix &jacobian : jacobians)
    jacobian(dim, dim) = 0;
  return for_pressure<dim>(fluid, jacobians, fluid.mean_flow, unknown);
}

template <int dim>
HyperbolicSystem<dim> acoustic_system(const Fluid<dim> &fluid, PressureUnknown unknown)
{
  return for_pressure<dim>(fluid, symmetric_jacobians(fluid.sound_speed, fluid.mean_flow), {},
                           unknown);
}

template <int dim>
HyperbolicSystem<dim> shallow_water_system(double gravity, double depth,
                                           const dealii::Tensor<1, dim> &current,
                                           FlowUnknown unknown)
{
  if (!(gravity > 0) || !(depth > 0))
    throw std::invalid_argument("shallow_water_system needs a positive gravity and depth.");
  const double c = std::sqrt(gravity * depth);
  // The derivative of (h u, h) by (u, h).
  Matrix to_conserved = diagonal<dim>(depth, 1);
  for (int d = 0; d < dim; ++d)
    to_conserved(d, dim) = current[d];

  HyperbolicSystem<dim> system =
      HyperbolicSystem<dim>(diagonal<dim>(1, 1), symmetric_jacobians(c, current))
          .with_unknowns(diagonal<dim>(1, depth / c))
          .with_mass_matrix(to_conserved);
  const bool by_discharge = unknown == FlowUnknown::discharge;
  if (by_discharge)
    system = system.with_unknowns(to_conserved);
  std::array<Matrix, dim> jacobians;
  for (unsigned int d = 0; d < dim; ++d)
    jacobians[d] = system.jacobian(d);
  return {system.mass(), jacobians, state_of((by_discharge ? depth : 1) * current, depth)};
}

template HyperbolicSystem<1> low_mach_system(const Fluid<1> &, PressureUnknown);
template HyperbolicSystem<2> low_mach_system(const Fluid<2> &, PressureUnknown);
template HyperbolicSystem<3> low_mach_system(const Fluid<3> &, PressureUnknown);
template HyperbolicSystem<1> acoustic_system(const Fluid<1> &, PressureUnknown);
template HyperbolicSystem<2> acoustic_system(const Fluid<2> &, PressureUnknown);
template HyperbolicSystem<3> acoustic_system(const Fluid<3> &, PressureUnknown);
template HyperbolicSystem<1> shallow_water_system(double, double, const dealii::Tensor<1, 1> &,
                                                  FlowUnknown);
template HyperbolicSystem<2> shallow_water_system(double, double, const dealii::Tensor<1, 2> &,
                                                  FlowUnknown);
} // namespace anechoic
