#pragma once

namespace anechoic
{
enum class LayerModel
{
  none,
  /// The perfectly matched layer, which reflects nothing at any angle.
  pml,
  /// Storti's absorbing layer: damps all fields alike, and is matched only at normal incidence.
  alhc,
  /// Damps each mode in proportion to its speed along the normal.
  al2,
  /// Damps only the modes that run back into the domain.
  incoming,
  /// The published condition spread over a slab: `incoming`, and the modes of speed zero too. It
  /// reflects up to 2.6 times as much, so use it only to compare.
  incoming_and_neutral,
  /// The higher-order layers of perturbative.h.
  perturbative,
  /// AL2 of order 2 in a well-posed form, for a medium at rest; see perturbative.h.
  pade
};

enum class PerturbativeFamily
{
  al1,           ///< begins with ALHC; at rest, its order 1 with the corner term is the PML
  al2,           ///< begins with AL2
  exact_slowness ///< ends at order 1, for any flow
};

/// Whether the layer keeps integrals of the solution over time.
constexpr bool has_memory(LayerModel model)
{
  return model == LayerModel::pml || model == LayerModel::perturbative || model == LayerModel::pade;
}

/// The layer of order 0 that a perturbative one begins with.
constexpr LayerModel leading_model(PerturbativeFamily family)
{
  return family == PerturbativeFamily::al2 ? LayerModel::al2 : LayerModel::alhc;
}
} // namespace anechoic
