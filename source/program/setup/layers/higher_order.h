#pragma once

#include "setup/layers/layer_plan.h"

namespace anechoic
{
/// The keys that the perturbative or Pade layers of @p plan share, with nothing left automatic.
template <int dim>
HigherOrder choose_higher_order(const LayerPlan<dim> &plan, double region_size,
                                const Case &settings);

/// PerturbativeLayer for the symmetric form of the equations, without deal.II's headers.
template <int dim>
struct Expansion
{
  SmallMatrix<dim + 1> zeroth;
  std::array<SmallMatrix<dim + 1>, dim> first;
  std::array<std::array<SmallMatrix<dim + 1>, dim>, dim> second;
};

template <int dim>
Expansion<dim> expansion_of(const Layer<dim> &layer, const HigherOrder &keys,
                            const LinearAcoustics<dim> &equations);

/// Warns of those layers in which a wave that the mesh holds would grow. Returns the
/// LayerPlan::instability.
template <int dim>
std::string warn_of_growth(const LayerPlan<dim> &plan, const Case &settings, Warnings &warnings);
} // namespace anechoic
