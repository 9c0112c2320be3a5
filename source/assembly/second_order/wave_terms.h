#pragma once

#include "../../absorbers/second_order_pml.h"
#include "../dof_subset.h"
#include "../layer_region.h"

#include <anechoic/assembly/coefficient.h>

#include <deal.II/fe/mapping.h>

namespace anechoic
{
/// The force that the PML adds to M u'' + K u, tabulated on the layer's cells. It acts on nodal
/// fields that have a column for each cell.
template <int dim>
class WaveTerms
{
public:
  struct Memory
  {
    std::vector<typename StretchedInertia<dim>::Memory> inertia;
    std::vector<typename StretchedFlux<dim>::Memory> flux;
  };

  /// A field on the layer's cells, and at the mass points.
  struct Field
  {
    Eigen::MatrixXd nodal;
    Eigen::VectorXd at_mass_points;
  };

  WaveTerms(const LayerRegion<dim> &region, const DofSubset &subset,
            const dealii::Mapping<dim> &mapping, const dealii::Quadrature<dim> &quadrature,
            const Coefficient<dim> &mass, const Coefficient<dim> &stiffness, bool lumps_mass);

  bool is_lumped() const { return has_lumped_mass; }
  Memory zero_memory() const;
  Field field_of(const DofSubset::Values &values, DofSubset::Constrained reading) const;

  /// The force for this displacement and velocity. Moves the @p memory to the end of the step.
  DofSubset::Values force(const ThetaFilter &filter, const Eigen::MatrixXd &nodal_displacement,
                          const Eigen::VectorXd &velocity, Memory &memory) const;

  /// The derivative of the force by an unknown that moves the displacement and the velocity by
  /// these factors.
  void add_to_matrix(const ThetaFilter &filter, double of_displacement, double of_velocity,
                     const OutputMatrix &matrix) const;
  DofSubset::Values diagonal(const ThetaFilter &filter, double of_displacement,
                             double of_velocity) const;

  /// Where each cell's mass points begin, and where the last end.
  std::vector<Eigen::Index> first_mass_points;

private:
  struct FluxPoint
  {
    StretchedFlux<dim> flux;
    dealii::Tensor<2, dim> inverse_jacobian;
    double weight;
  };

  void lump_mass();
  double instant_inertia(const ThetaFilter &filter, Eigen::Index point) const;
  /// Without a lumped mass.
  Eigen::MatrixXd cell_matrix(const ThetaFilter &filter, double of_displacement, double of_velocity,
                              Eigen::Index cell) const;

  const DofSubset &dofs;
  Eigen::Index n_cells;
  Eigen::MatrixXd values;
  Eigen::MatrixXd slopes;
  bool has_lumped_mass;
  std::vector<FluxPoint> flux_points;
  /// At the quadrature points, or if the mass is lumped, at each of a cell's links.
  std::vector<StretchedInertia<dim>> mass_points;
};
} // namespace anechoic
