#pragma once

#include <stdexcept>

namespace anechoic
{
/// The kind of absorbing layer.
enum class LayerModel
{
  none,
  /// The perfectly matched layer (PML), which reflects nothing at any angle.
  pml,
  /// Storti's absorbing layer (ALHC), which damps all fields at the same rate and is matched only
  /// at normal incidence.
  alhc,
  /// The AL2 layer, which damps each mode in proportion to its speed along the normal.
  al2,
  /// A layer that damps only the modes that travel back into the domain.
  incoming,
  /// A layer that damps the modes that travel back into the domain, and those of speed zero, at the
  /// same rate. It reflects up to 2.6 times as much as `incoming`, so use it only for comparison.
  incoming_and_neutral,
  /// The higher-order layers of perturbative.h.
  perturbative,
  /// A well-posed form of the AL2 layer of order 2, for a medium at rest; see perturbative.h.
  pade,
  /// Storti's penalised condition, spread over a layer as he published it. For the unknowns
  /// (u, p / rho), its matrix is H = [[I, -n / c], [-c n^T, 1]] in any mean flow. It damps entering
  /// sound at twice the rate, the tangential velocity at the rate, and leaving sound not at all.
  slab
};

/// The series expansion from which a perturbative layer is taken; see perturbative.h.
enum class PerturbativeFamily
{
  /// The expansion whose order 0 is ALHC. In a medium at rest, its order 1 with the corner term is
  /// the PML.
  al1,
  /// The expansion whose order 0 is AL2.
  al2,
  /// An expansion that terminates at order 1, in any mean flow.
  exact_slowness
};

/// Returns whether the layer has memory variables, that is, stores time integrals of the solution.
constexpr bool has_memory(LayerModel model)
{
  switch (model)
  {
    case LayerModel::pml:
    case LayerModel::perturbative:
    case LayerModel::pade:
      return true;
    case LayerModel::none:
    case LayerModel::alhc:
    case LayerModel::al2:
    case LayerModel::incoming:
    case LayerModel::incoming_and_neutral:
    case LayerModel::slab:
      break;
  }
  return false;
}

/// The share of the damping rate that a layer without a memory applies to one characteristic mode.
/// This function defines those layers: every solver, matrix and prediction takes them from here.
/// @param speed the mode's speed along the outward normal, over the wave speed. Number is a double
///        or a vector type of the compiler.
/// @param flow the mean flow along that normal, over the wave speed
template <typename Number>
Number simple_layer_weight(LayerModel model, const Number &speed, const Number &flow)
{
  const Number zero{};
  switch (model)
  {
    case LayerModel::none:
      return zero;
    case LayerModel::alhc:
      return zero + 1;
    case LayerModel::al2:
      return speed < 0 ? -speed : speed;
    case LayerModel::incoming:
      return speed < 0 ? zero + 1 : zero;
    case LayerModel::incoming_and_neutral:
      return speed <= 0 ? zero + 1 : zero;
    case LayerModel::slab:
      return 1 + flow - speed;
    case LayerModel::pml:
    case LayerModel::perturbative:
    case LayerModel::pade:
      break;
  }
  throw std::invalid_argument(
      "This layer model has memory variables, so no single matrix describes it. Use OpenBoundary.");
}

/// Returns the layer model that is the order 0 of a perturbative @p family.
constexpr LayerModel leading_model(PerturbativeFamily family)
{
  switch (family)
  {
    case PerturbativeFamily::al2:
      return LayerModel::al2;
    case PerturbativeFamily::al1:
    case PerturbativeFamily::exact_slowness:
      break;
  }
  return LayerModel::alhc;
}
} // namespace anechoic
