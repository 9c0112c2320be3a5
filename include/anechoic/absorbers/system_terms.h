#pragma once

#include <anechoic/absorbers/condition_options.h>
#include <anechoic/absorbers/layer_model.h>
#include <anechoic/equations/hyperbolic_system.h>

/// @file
/// Conditions and simple layers for any HyperbolicSystem, as matrices. Each multiplies the
/// deviation from the reference state, and goes on the left side of the equations. For acoustics
/// they equal conditions.h and simple_layers.h, which are faster in explicit codes.

namespace anechoic
{
/// The face term of the open-boundary condition, for the outward unit @p normal.
template <int dim>
dealii::FullMatrix<double> condition_matrix(const HyperbolicSystem<dim> &system,
                                            const dealii::Tensor<1, dim> &normal,
                                            const ConditionOptions &options = {});

/// C H, which a layer without a memory multiplies by its damping rate.
template <int dim>
dealii::FullMatrix<double> simple_layer_matrix(const HyperbolicSystem<dim> &system,
                                               const dealii::Tensor<1, dim> &normal,
                                               LayerModel model);

/// beta, the time shift per unit length that a PML needs along @p normal: minus the mean slowness
/// of the fastest wave each way. Throws std::invalid_argument if no wave runs one of the ways.
template <int dim>
double pml_time_shift(const HyperbolicSystem<dim> &system, const dealii::Tensor<1, dim> &normal);

/// beta for each axis. Throws std::invalid_argument for a flow that is oblique to them.
template <int dim>
dealii::Tensor<1, dim> pml_time_shifts(const HyperbolicSystem<dim> &system);
} // namespace anechoic
