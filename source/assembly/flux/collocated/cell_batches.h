#pragma once

#include "trace_links.h"

namespace anechoic::collocated
{
/// A field at the nodes that a term multiplies. The index m names a field of the memory, and j is
/// an axis.
struct Factor
{
  enum class Kind
  {
    deviation,
    rate,            ///< of that field, without what the flow carries
    rate_along_flow, ///< A_U times that
    filter,          ///< the field itself
    filter_flux,     ///< A_j times it
    relative_flux,   ///< (A_U - U) times it
    faded_flux,      ///< (F_theta - F)_j
    /// These are no terms of the solver's equations, but coefficients for the carried form.
    sigma,
    carrying_flux,
    carrying_penalty
  };

  bool operator<(const Factor &other) const
  {
    return std::tie(kind, m, j) < std::tie(other.kind, other.m, other.j);
  }

  Kind kind;
  int m = 0;
  int j = 0;
};

/// The names of the carried form's memory. That of the plain form counts from Z_1.
constexpr int carried_filter(int m)
{
  return m;
}
constexpr int fixed_filter(int m)
{
  return m == 0 ? 0 : 2 + m;
}

/// What a term is added to: the residual, or the flux or the penalty along a reference axis.
constexpr unsigned int residual_target = 0;
constexpr unsigned int flux_target(unsigned int axis)
{
  return 1 + 2 * axis;
}
constexpr unsigned int penalty_target(unsigned int axis)
{
  return 2 + 2 * axis;
}

using Term = std::pair<Factor, unsigned int>;

/// What a face that set_sides() has named adds to the flux at one of its points.
struct SidePoint
{
  unsigned int lane;
  unsigned int face;
  unsigned int on_face;
  Eigen::MatrixXd correction;
  /// The correction acts on a sum over the memory: a field, a node and a weight for each part.
  std::vector<std::tuple<int, unsigned int, double>> parts{};
};

/// Cells that have the same terms, one in each lane.
struct CellBatch
{
  unsigned int n_cells = 0;
  /// How many of the filters the terms need: one along a side, and more in a corner.
  int n_filters = 0;
  /// Where each named field lies in the memory; the carried ones lie side by side.
  std::array<int, 5> places{0, 1, 2, 3, 4};
  int n_carried = 0;
  std::vector<Term> terms;
  /// At the nodes, for each term. They hold the metric and the quadrature weights.
  dealii::AlignedVector<Lanes> coefficients;
  dealii::AlignedVector<Lanes> fade; ///< theta and then its inverse; empty if nothing fades
  dealii::AlignedVector<Lanes> weights;
  dealii::AlignedVector<Lanes> inverse_weights;
  std::vector<SidePoint> side_points;
  /// Cell by cell, and in each by component and node.
  std::vector<dealii::types::global_dof_index> dofs;
};

/// The cells of a layer with an FE_DGQ element, tabulated at as many nodes as it has DoFs.
template <int dim>
struct CellBatches
{
  static bool suits(const FluxRegion<dim> &region);

  /// The nodes are those of the user's @p quadrature if it has so many, and otherwise Gauss's.
  CellBatches(const FluxRegion<dim> &region, const dealii::Mapping<dim> &mapping,
              const dealii::Quadrature<dim> &quadrature);

  unsigned int n_line_nodes;
  bool is_carried_form;
  LineMatrices line;
  std::vector<CellBatch> batches;
  std::vector<CellSeat<dim>> seats;
};
} // namespace anechoic::collocated
