#pragma once

#include "solvers/collocation/cells/pack.h"

#include <array>

namespace anechoic::collocation
{
/// The base of a kernel type, which describes one equation to the collocation solver. The fields at
/// a node are the velocity or a multiple of it, then P, and then any others. They vanish in the
/// undisturbed medium. A coefficient is the ratio of a property of the medium at the node to its
/// value far away. A kernel is built from the case, and has these further members:
///
///     is_linear                  whether zero is the state outside an open face
///     couples_two_fields_at_rest whether an axis then couples only P and the velocity along it
///     make_work(setup)           the CellOperator of a group, and make_layer_terms()
///     coefficients_at(mesh, cell, x)      if there are any coefficients
///     weigh_modes(q, a, normal, weight)   the sum of q's characteristic modes, each times
///                                         weight(its speed, the normal flow), in wave speeds
///     flux_along(direction)      the function of (q, a) that is the flux along that vector
///     level(a)                   as in MediumAtFace
///     from_wave(deviation, a)    the fields in a wave that has this (u, P)
///     for_output(q, a)           the (u, P) that the output shows
///     outside_state(face, inside, given, normal, a)    the boundary conditions
template <int dimension, int fields, int coefficients>
struct KernelShape
{
  static constexpr int dim = dimension;
  static constexpr int n_fields = fields;
  static constexpr int n_coefficients = coefficients;
  static_assert(n_fields > dim);

  /// If a kernel sets this, its make_riemann_term(setup) returns that form of the PML.
  static constexpr bool has_riemann_pml = false;

  /// If a kernel sets this, its source_effect(field, q, a) returns the change of all fields for a
  /// unit source in one. Otherwise that field alone changes.
  static constexpr bool spreads_sources = false;

  /// If a kernel sets this, its coefficients_in(mesh, cell, degree) returns those of all nodes of a
  /// cell, in place of coefficients_at().
  static constexpr bool has_cellwise_coefficients = false;

  /// If a kernel sets this, its first fields are the fluxes (m, B) of the library's MovingMedium.
  /// It then takes no penalized condition, and has these members too:
  ///
  ///     impedance(a)              as in MediumAtFace
  ///     squares(q, a)             the energy density, over half the density far away
  ///     source_effect(field, a)   the change of all fields for a unit source in one
  static constexpr bool stores_fluxes = false;

  /// If a kernel sets this, the cells that take no sources may have other unknowns than those that
  /// do. If converts_at_entrance(plan) holds, into_layer(q, a) and into_region(q, a) convert a
  /// state, outside_layer(q, a) is the region's state as a layer's face sees it, and
  /// layer_outside_state() takes the place of outside_state() in the former cells.
  static constexpr bool may_convert_at_entrance = false;
};

template <typename Kernel, typename Number = double>
using StateOf = SmallVector<Kernel::n_fields, Number>;

template <typename Kernel, typename Number = double>
using CoefficientsOf = std::array<Number, Kernel::n_coefficients>;

/// A SmallMatrix times a state, at one node or at a Pack of them.
template <int size, std::size_t rows, typename Number>
SmallVector<size, Number> times(const std::array<SmallVector<size>, rows> &matrix,
                                const SmallVector<size, Number> &q)
{
  SmallVector<size, Number> product;
  for (int row = 0; row < size; ++row)
    product[row] = dot(matrix[row], q);
  return product;
}

/// The coefficients of one @p node of a batch, from the @p table of the batch's group.
template <typename Kernel>
CoefficientsOf<Kernel, Pack> load_coefficients(const Pack *table, int batch, int node, int n_nodes)
{
  CoefficientsOf<Kernel, Pack> values;
  for (int i = 0; i < Kernel::n_coefficients; ++i)
    values[i] =
        table[(static_cast<std::size_t>(batch) * Kernel::n_coefficients + i) * n_nodes + node];
  return values;
}
} // namespace anechoic::collocation
