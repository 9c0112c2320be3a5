#pragma once

#include "solvers/collocation/cells/cell_operator.h"
#include "solvers/collocation/cells/face_table.h"

namespace anechoic::collocation
{
/// What an operator is compiled for.
enum class AcousticMedium
{
  resting,
  moving,
  /// The operator at rest, with the upwind flux between two impedances.
  layered
};

/// @param admittances if there are any, the @p equations must be at rest
template <int dim>
std::unique_ptr<CellOperator> make_cartesian_operator(const Layout<dim> &layout, const Group &group,
                                                      const LinearAcoustics<dim> &equations,
                                                      AdmittanceTable admittances);

template <int dim>
std::unique_ptr<CellOperator> make_curved_operator(const Layout<dim> &layout, const Group &group,
                                                   const LinearAcoustics<dim> &equations,
                                                   AdmittanceTable admittances);

template <int dim>
std::unique_ptr<CellOperator> make_acoustic_operator(const Layout<dim> &layout, const Group &group,
                                                     const LinearAcoustics<dim> &equations,
                                                     AdmittanceTable admittances = {})
{
  return (group.type.cartesian
              ? make_cartesian_operator<dim>
              : make_curved_operator<dim>)(layout, group, equations, std::move(admittances));
}

/// Calls @p make with the kind of medium as a compile-time constant.
template <int dim, typename Make>
std::unique_ptr<CellOperator> with_acoustic_medium(const LinearAcoustics<dim> &equations,
                                                   const AdmittanceTable &admittances,
                                                   const Make &make)
{
  if (!admittances.empty())
    return make(std::integral_constant<AcousticMedium, AcousticMedium::layered>());
  if (equations.is_at_rest())
    return make(std::integral_constant<AcousticMedium, AcousticMedium::resting>());
  return make(std::integral_constant<AcousticMedium, AcousticMedium::moving>());
}

/// The upwind flux less the flux inside, for a @p jump across a face with this unit @p normal.
/// @param admittances read only for a layered medium
template <AcousticMedium kind, int dim, typename Component>
AcousticState<dim, Pack> entering_flux(const LinearAcoustics<dim> &equations,
                                       const AcousticState<dim, Pack> &jump,
                                       const SmallVector<dim, Component> &normal,
                                       [[maybe_unused]] const Admittances<Pack> *admittances)
{
  if constexpr (kind == AcousticMedium::layered)
  {
    const FluxChange<Pack> change = upwind_change(dot(normal, jump), jump[dim], *admittances);
    AcousticState<dim, Pack> flux;
    for (int d = 0; d < dim; ++d)
      flux[d] = normal[d] * change.of_pressure;
    flux[dim] = change.of_normal_velocity;
    return equations.sound_speed() * flux;
  }
  else
    return equations.incoming_flux(jump, normal);
}
} // namespace anechoic::collocation
