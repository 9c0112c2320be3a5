#pragma once

#include "physics/compressible/collocation/gas_model.h"
#include "solvers/collocation/layers/layer_term.h"

/// @file
/// Viscosity and heat conduction by the first scheme of Bassi and Rebay: the gradients and then the
/// fluxes take the mean of the two sides on each face.

namespace anechoic::compressible
{
using collocation::Pack;

/// For each coordinate direction, the viscous fluxes of the velocity and P. Each vector is laid out
/// like the solution, so that the same links find a neighbour's values.
template <int dim>
using StressVectors = std::array<std::vector<Pack>, std::size_t{dim}>;

/// The first pass, in the cells of one group.
template <int dim>
class StressOperator
{
public:
  virtual ~StressOperator() = default;

  /// Computes the fluxes of the batch that begins at Pack @p first of @p vector.
  virtual void compute(int batch, std::size_t first, const collocation::FaceLink *links,
                       const Pack *vector, StressVectors<dim> &stresses) const = 0;
};

template <int dim>
std::unique_ptr<StressOperator<dim>> make_stress_operator(const Gas<dim> &gas,
                                                          const collocation::Layout<dim> &layout,
                                                          const collocation::Group &group);

/// The second pass: adds the divergence of the @p stresses to the @p inviscid operator.
template <int dim>
std::unique_ptr<collocation::CellOperator>
with_viscosity(std::unique_ptr<collocation::CellOperator> inviscid,
               const StressVectors<dim> &stresses, const collocation::TermSetup<dim> &setup);
} // namespace anechoic::compressible
