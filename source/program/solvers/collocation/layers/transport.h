#pragma once

#include "solvers/collocation/layers/layer_term.h"

namespace anechoic::collocation
{
/// Carries a PML's auxiliary states along the layer, upwind, in Cartesian cells.
template <int dim>
class Transport
{
public:
  virtual ~Transport() = default;

  /// Adds V.grad(psi) for the state of @p damped_axis, which begins at @p first_field.
  virtual void add(const BatchWork<dim> &work, int damped_axis, int first_field) const = 0;
};

template <int dim>
std::unique_ptr<Transport<dim>> make_transport(const TermSetup<dim> &setup);
} // namespace anechoic::collocation
