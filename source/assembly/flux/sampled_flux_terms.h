#pragma once

#include "../dof_subset.h"
#include "flux_region.h"

#include <deal.II/fe/fe_values.h>

#include <map>
#include <optional>

namespace anechoic
{
/// The terms of FluxPml for any primitive element on any mesh, tabulated at the quadrature points
/// of the layer's cells and faces. Fields have a column for each of those points.
///
/// The numerical flux is a sum of one part from each side. So a cell adds its part to its
/// neighbour's equations as well, and never reads the neighbour's memory.
template <int dim>
class SampledFluxTerms
{
public:
  SampledFluxTerms(const FluxRegion<dim> &flux_region, const dealii::Mapping<dim> &mapping,
                   const dealii::Quadrature<dim> &quadrature,
                   const dealii::AffineConstraints<double> &constraints);

  Eigen::Index n_points() const { return static_cast<Eigen::Index>(points.size()); }

  /// From the far state.
  Eigen::MatrixXd deviation(const InputVector &state, DofSubset::Constrained reading) const;

  /// Adds @p factor times the terms of the left side.
  /// @param filters Z_1 to Z_dim, one below the other
  /// @param as_rate multiplies by the inverse mass matrix of discontinuous elements
  void add(double factor, const Eigen::MatrixXd &q,
           const Eigen::Ref<const Eigen::MatrixXd> &filters, const OutputVector &vector,
           bool as_rate = false) const;

  /// Adds @p factor times their derivative, if Z_m changes by gain^m times the change of q.
  void add_jacobian(double factor, double gain, const Eigen::MatrixXd &q,
                    const OutputMatrix &matrix) const;

  /// Where the points of each cell and its faces begin, and where the last end.
  std::vector<Eigen::Index> first_points;

private:
  struct Sample
  {
    typename FluxPml<dim>::Coefficients coefficients;
    double weight;
    dealii::Tensor<2, dim> inverse_jacobian; ///< in a cell
    dealii::Tensor<1, dim> normal;           ///< on a face
    Eigen::MatrixXd side_correction{};
  };

  /// The points of a cell, or of a face with one cell beyond it.
  struct Piece
  {
    std::size_t cell;
    Eigen::Index first;
    std::optional<Beyond> beyond{};
    Eigen::MatrixXd values{}; ///< of the cell's shapes on a face
    std::size_t neighbor = 0;
    Eigen::MatrixXd neighbor_values{};
  };

  using CellNumbers = std::map<typename FluxRegion<dim>::AnyCell, std::size_t>;
  void sample_face(const dealii::Mapping<dim> &mapping, const dealii::FEValuesBase<dim> &on_face,
                   std::size_t cell, unsigned int face, CellNumbers &numbers);

  const Eigen::MatrixXd &values_on(const Piece &piece) const
  {
    return piece.beyond ? piece.values : values;
  }

  /// What multiplies a test function, and then its derivative along each reference axis. On a face,
  /// the first column is this side's part of the numerical flux.
  Eigen::MatrixXd tested(const Piece &piece, const Sample &point, const Eigen::VectorXd &q,
                         const Eigen::VectorXd &filters, const Eigen::MatrixXd &faded_flux) const;

  /// Adds the integrals of @p terms at one point against the shapes of the cell and its neighbour.
  void integrate(const Piece &piece, Eigen::Index q, const Eigen::MatrixXd &terms,
                 Eigen::Ref<Eigen::VectorXd> own, Eigen::Ref<Eigen::VectorXd> neighbors) const;

  const FluxRegion<dim> &region;
  Eigen::MatrixXd values;
  Eigen::MatrixXd slopes;
  std::vector<unsigned int> components; ///< of each shape
  std::vector<Sample> points;
  std::vector<Piece> pieces;
  std::size_t n_cells_with_neighbors = 0;
  std::optional<DofSubset> dofs;
  mutable std::vector<Eigen::MatrixXd> inverse_masses;
};
} // namespace anechoic
