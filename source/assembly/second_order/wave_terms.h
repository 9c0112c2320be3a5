#pragma once

#include "../../absorbers/second_order_pml.h"
#include "../dof_subset.h"
#include "../layer_region.h"

#include <anechoic/assembly/coefficient.h>

#include <deal.II/fe/mapping.h>

namespace anechoic
{
/// The equation m u_tt - div(k grad u) + r u = 0, as the user's solver has it.
template <int dim>
struct WaveEquation
{
  Coefficient<dim> mass;
  Coefficient<dim> stiffness;
  Coefficient<dim> reaction = 0;
  bool lumps_mass = false;
};

/// The force that the PML adds to M u'' + K u, tabulated on the layer's cells. It acts on nodal
/// fields that have a column for each cell.
template <int dim>
class WaveTerms
{
public:
  struct Memory
  {
    /// Moves each number on by @p factor times its change since the @p earlier memory.
    void extrapolate(const Memory &earlier, double factor);

    std::vector<typename StretchedInertia<dim>::Memory> inertia;
    std::vector<typename StretchedFlux<dim>::Memory> flux;
    std::vector<typename StretchedFriction<dim>::Memory> friction;
  };

  /// A field on the layer's cells, and at the mass points.
  struct Field
  {
    Eigen::MatrixXd nodal;
    Eigen::VectorXd at_mass_points;
  };

  WaveTerms(const LayerRegion<dim> &region, const DofSubset &subset,
            const dealii::Mapping<dim> &mapping, const dealii::Quadrature<dim> &quadrature,
            const WaveEquation<dim> &equation);

  bool is_lumped() const { return has_lumped_mass; }
  Memory zero_memory() const;
  Field field_of(const DofSubset::Values &values, DofSubset::Constrained reading) const;

  /// The force for this displacement and velocity. Moves the @p memory to the end of the step.
  DofSubset::Values force(const ThetaFilter &filter, const Field &displacement,
                          const Field &velocity, Memory &memory) const;

  /// The derivative of the force by an unknown that moves the displacement and the velocity by
  /// these factors.
  void add_to_matrix(const ThetaFilter &filter, double of_displacement, double of_velocity,
                     const OutputMatrix &matrix) const;
  DofSubset::Values diagonal(const ThetaFilter &filter, double of_displacement,
                             double of_velocity) const;

  /// Where each cell's points begin, and where the last end.
  std::vector<Eigen::Index> first_mass_points;
  std::vector<std::size_t> first_back_points{0};

private:
  struct FluxPoint
  {
    StretchedFlux<dim> flux;
    dealii::Tensor<2, dim> inverse_jacobian;
    double weight;
  };

  void lump_mass();
  void tabulate_friction(const LayerRegion<dim> &region, const dealii::Mapping<dim> &mapping,
                         const WaveEquation<dim> &equation, double speed);
  double instant_inertia(const ThetaFilter &filter, double of_displacement, double of_velocity,
                         Eigen::Index point) const;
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
  /// The shapes of each cell that lie on the back of the layer.
  std::vector<std::pair<Eigen::Index, StretchedFriction<dim>>> back_points;
};
} // namespace anechoic
