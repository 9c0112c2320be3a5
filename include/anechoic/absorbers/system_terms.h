#pragma once

#include <anechoic/absorbers/condition_options.h>
#include <anechoic/absorbers/layer_model.h>
#include <anechoic/equations/hyperbolic_system.h>

/// @file
/// The boundary conditions and the layers without memory variables for any HyperbolicSystem, as
/// matrices. Each matrix multiplies the deviation from the reference state, and the product goes on
/// the left side of the equations. For acoustics, conditions.h and simple_layers.h give the same
/// terms and are faster in explicit codes.

namespace anechoic
{
/// Returns the matrix of the boundary condition's face term, for the outward unit @p normal. Throws
/// std::invalid_argument if the @p options are invalid or do not suit the system.
template <int dim>
dealii::FullMatrix<double> condition_matrix(const HyperbolicSystem<dim> &system,
                                            const dealii::Tensor<1, dim> &normal,
                                            const ConditionOptions &options = {});

/// Returns the matrix C H, which a layer multiplies by its damping rate. Throws
/// std::invalid_argument for a @p model that has memory variables.
template <int dim>
dealii::FullMatrix<double> simple_layer_matrix(const HyperbolicSystem<dim> &system,
                                               const dealii::Tensor<1, dim> &normal,
                                               LayerModel model);

/// Returns beta, the time shift per unit length that a PML needs along the unit @p normal. It is
/// minus the mean of the signed slownesses of the fastest forward and backward waves. Throws
/// std::invalid_argument unless waves travel in both directions.
template <int dim>
double pml_time_shift(const HyperbolicSystem<dim> &system, const dealii::Tensor<1, dim> &normal);

/// Returns pml_time_shift() for each coordinate axis. Throws std::invalid_argument if the mean flow
/// is oblique to the axes.
template <int dim>
dealii::Tensor<1, dim> pml_time_shifts(const HyperbolicSystem<dim> &system);
} // namespace anechoic
