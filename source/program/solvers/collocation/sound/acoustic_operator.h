#pragma once

#include "solvers/collocation/cells/cell_operator.h"
#include "solvers/collocation/cells/face_table.h"
#include "solvers/collocation/cells/line_derivative.h"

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

/// Returns the Operator that is compiled for this line size and this kind of medium.
template <template <int, int, AcousticMedium> class Operator, int dim, typename Metrics>
std::unique_ptr<CellOperator> make_compiled(int n_line_nodes, Metrics metrics,
                                            const LinearAcoustics<dim> &equations,
                                            AdmittanceTable admittances)
{
  return with_line_size(n_line_nodes,
                        [&](auto n) -> std::unique_ptr<CellOperator>
                        {
                          if (!admittances.empty())
                            return std::make_unique<Operator<dim, n, AcousticMedium::layered>>(
                                std::move(metrics), equations, std::move(admittances));
                          if (equations.is_at_rest())
                            return std::make_unique<Operator<dim, n, AcousticMedium::resting>>(
                                std::move(metrics), equations, AdmittanceTable());
                          return std::make_unique<Operator<dim, n, AcousticMedium::moving>>(
                              std::move(metrics), equations, AdmittanceTable());
                        });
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
