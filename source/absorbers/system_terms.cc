#include <anechoic/absorbers/system_terms.h>

#include <anechoic/absorbers/conditions.h>

#include <stdexcept>

namespace anechoic
{
namespace
{
using Matrix = dealii::FullMatrix<double>;

/// The penalty on entering sound is replaced by one with the same null space that acts on the
/// momentum alone, and is so scaled that it cancels the pressure's energy flux.
template <int dim>
Matrix impedance_matrix(const HyperbolicSystem<dim> &system, const dealii::Tensor<1, dim> &normal)
{
  if (system.n_components() != dim + 1 || system.jacobian(normal)(dim, dim) != 0)
    throw std::invalid_argument("The impedance form is for low_mach_system(), and for acoustics "
                                "where no flow crosses the face. Use the characteristic form.");
  const auto sound = system.modes(normal).front();
  const double velocity_share = 1 - sound.projector(dim, dim);
  Matrix matrix = system.function_of_speed(
      normal, [&](double speed)
      { return std::max(-speed, 0.) / (speed == sound.speed ? velocity_share : 1); });
  for (int column = 0; column <= dim; ++column)
    matrix(dim, column) = 0;
  return matrix;
}

/// Takes the flux of the velocity out of the mass balance, or that of the pressure out of the
/// momentum. Either leaves the energy as it is.
template <int dim>
Matrix reflecting_matrix(const HyperbolicSystem<dim> &system, const dealii::Tensor<1, dim> &normal,
                         ConditionForm form)
{
  if (system.n_components() != dim + 1)
    throw std::invalid_argument(
        "A wall or a fixed pressure needs a system whose unknowns are a vector and then a scalar.");
  const Matrix jacobian = system.jacobian(normal);
  Matrix matrix(dim + 1);
  for (int d = 0; d < dim; ++d)
    if (form == ConditionForm::wall)
      matrix(dim, d) = -jacobian(dim, d);
    else
      matrix(d, dim) = -jacobian(d, dim);
  return matrix;
}

/// Whether it is a low_mach_system(): the flow carries the total velocity, but not the gauge
/// pressure.
/// @param rates C^-1 A_n
template <int dim>
bool convects_velocity_alone(const HyperbolicSystem<dim> &system, const Matrix &rates,
                             const dealii::Tensor<1, dim> &normal)
{
  if (system.n_components() != dim + 1 || system.reference_state()[dim] != 0)
    return false;
  double flow = 0;
  for (int d = 0; d < dim; ++d)
    flow += system.reference_state()[d] * normal[d];
  double misfit = std::abs(rates(dim, dim));
  for (int d = 0; d < dim; ++d)
    for (int e = 0; e < dim; ++e)
      misfit += std::abs(rates(d, e) - (d == e ? flow : 0));
  return misfit < 1e-9 * std::abs(flow);
}

/// The published H does not depend on the flow. A low-Mach flow changes the modes, so there H is
/// taken from the coupling of the velocity and the pressure.
template <int dim>
Matrix slab_matrix(const HyperbolicSystem<dim> &system, const dealii::Tensor<1, dim> &normal)
{
  const Matrix identity{dealii::IdentityMatrix(system.n_components())};
  const Matrix rates = system.with_mass_matrix(identity).jacobian(normal);
  if (!convects_velocity_alone(system, rates, normal))
  {
    const double c = system.wave_speed(normal);
    const double flow = system.modes(normal).back().speed / c - 1;
    return system.function_of_speed(
        normal,
        [&](double speed) { return simple_layer_weight(LayerModel::slab, speed / c, flow); });
  }
  double c_squared = 0;
  for (int d = 0; d < dim; ++d)
    c_squared += rates(d, dim) * rates(dim, d);
  Matrix h = identity;
  for (int d = 0; d < dim; ++d)
  {
    h(d, dim) = -rates(d, dim) / std::sqrt(c_squared);
    h(dim, d) = -rates(dim, d) / std::sqrt(c_squared);
  }
  Matrix matrix(dim + 1);
  system.mass().mmult(matrix, h);
  return matrix;
}

template <int dim>
void require_unit_length(const dealii::Tensor<1, dim> &normal)
{
  if (!(std::abs(normal.norm() - 1) < 1e-6))
    throw std::invalid_argument("A normal must have unit length.");
}
} // namespace

template <int dim>
Matrix condition_matrix(const HyperbolicSystem<dim> &system, const dealii::Tensor<1, dim> &normal,
                        const ConditionOptions &options)
{
  require_unit_length(normal);
  if (!(options.penalty >= CharacteristicCondition::least_penalty) ||
      !(options.neutral_penalty >= 0))
    throw std::invalid_argument("The penalty must be 0.5 or more, and neutral_penalty 0 or more.");
  Matrix matrix;
  switch (options.form)
  {
    case ConditionForm::wall:
    case ConditionForm::fixed_pressure:
      return reflecting_matrix(system, normal, options.form);
    case ConditionForm::impedance:
      matrix = impedance_matrix(system, normal);
      break;
    case ConditionForm::penalized:
      if (system.modes(normal).back().speed < 0)
        throw std::invalid_argument(
            "The penalized form is unstable at a supersonic inflow. Use the characteristic form.");
      matrix = slab_matrix(system, normal);
      matrix *= options.penalty * system.wave_speed(normal);
      break;
    case ConditionForm::characteristic:
      matrix = system.function_of_speed(normal, [&](double speed)
                                        { return options.penalty * std::max(-speed, 0.); });
  }
  if (options.neutral_penalty > 0)
    matrix.add(options.neutral_penalty * system.wave_speed(normal),
               system.function_of_speed(normal, [](double speed) { return speed == 0 ? 1 : 0; }));
  return matrix;
}

template <int dim>
Matrix simple_layer_matrix(const HyperbolicSystem<dim> &system,
                           const dealii::Tensor<1, dim> &normal, LayerModel model)
{
  // These two need no normal.
  if (model == LayerModel::alhc || model == LayerModel::none)
    return model == LayerModel::alhc ? system.mass() : Matrix(system.n_components());
  if (model == LayerModel::slab)
    return slab_matrix(system, normal);
  return system.function_of_speed(
      normal, [&, c = system.wave_speed(normal)](double speed)
      { return simple_layer_weight(model, speed == 0 ? 0 : speed / c, 0.); });
}

template <int dim>
double pml_time_shift(const HyperbolicSystem<dim> &system, const dealii::Tensor<1, dim> &normal)
{
  require_unit_length(normal);
  const auto modes = system.modes(normal);
  const double backward = modes.front().speed;
  const double forward = modes.back().speed;
  if (backward >= 0 || forward <= 0)
    throw std::invalid_argument("All waves cross this side in the same direction, so the boundary "
                                "condition alone is exact there. Give it no PML.");
  return std::abs(forward + backward) < 1e-9 * forward ? 0 : -(1 / forward + 1 / backward) / 2;
}

template <int dim>
dealii::Tensor<1, dim> pml_time_shifts(const HyperbolicSystem<dim> &system)
{
  dealii::Tensor<1, dim> shifts;
  int moving_directions = 0;
  for (int d = 0; d < dim; ++d)
  {
    dealii::Tensor<1, dim> axis;
    axis[d] = 1;
    shifts[d] = pml_time_shift(system, axis);
    moving_directions += std::abs(shifts[d]) * system.wave_speed(axis) > 1e-6 ? 1 : 0;
  }
  if (moving_directions > 1)
    throw std::invalid_argument("The PML is unstable in a flow that is oblique to the axes. Align "
                                "the mesh with the flow, or use LayerModel::al2.");
  return shifts;
}

#define ANECHOIC_INSTANTIATE(dim)                                                                  \
  template Matrix condition_matrix(const HyperbolicSystem<dim> &, const dealii::Tensor<1, dim> &,  \
                                   const ConditionOptions &);                                      \
  template Matrix simple_layer_matrix(const HyperbolicSystem<dim> &,                               \
                                      const dealii::Tensor<1, dim> &, LayerModel);                 \
  template dealii::Tensor<1, dim> pml_time_shifts(const HyperbolicSystem<dim> &);                  \
  template double pml_time_shift(const HyperbolicSystem<dim> &, const dealii::Tensor<1, dim> &);
ANECHOIC_INSTANTIATE(1)
ANECHOIC_INSTANTIATE(2)
ANECHOIC_INSTANTIATE(3)
#undef ANECHOIC_INSTANTIATE
} // namespace anechoic
