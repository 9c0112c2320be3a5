#pragma once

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
  /// The published characteristic condition, spread over a layer. It damps the modes that travel
  /// back into the domain and also those of speed zero. It reflects up to 2.6 times as much as
  /// `incoming`, so use it only for comparison.
  incoming_and_neutral,
  /// The higher-order layers of perturbative.h.
  perturbative,
  /// A well-posed form of the AL2 layer of order 2, for a medium at rest; see perturbative.h.
  pade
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
  return model == LayerModel::pml || model == LayerModel::perturbative || model == LayerModel::pade;
}

/// Returns the layer model that is the order 0 of a perturbative @p family.
constexpr LayerModel leading_model(PerturbativeFamily family)
{
  return family == PerturbativeFamily::al2 ? LayerModel::al2 : LayerModel::alhc;
}
} // namespace anechoic
