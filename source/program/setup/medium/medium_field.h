#pragma once

#include "input/case.h"
#include "input/expression.h"
#include "setup/medium/potential_flow.h"

namespace anechoic
{
template <int dim>
struct MediumPoint
{
  double sound_speed;
  double density;
  SmallVector<dim> flow;

  double mach() const { return norm(flow) / sound_speed; }
};

/// The sound speed, the density and the mean flow of a case, in the cells of its region and of its
/// layers. A grown layer continues the sound speed and the density of the points that it stands on.
template <int dim>
class MediumField
{
public:
  /// Computes any potential flow. Throws an input error if the regions do not fit the mesh.
  MediumField(const CoarseMesh<dim> &region, const Case &settings);

  /// At the Gauss-Lobatto nodes of a cell. Where the medium jumps on a face, the nodes have the
  /// cell's own. Throws an input error for a value that no medium can have.
  std::vector<MediumPoint<dim>> at_nodes(const Geometry<dim> &geometry, const CellMap<dim> &cell,
                                         int degree) const;

  /// The formula of a flow goes on into the layers, but is held below this Mach number there.
  double largest_mach_in_layers = 0.99;

private:
  struct Formula
  {
    Expression expression;
    bool may_jump;
  };

  struct Material
  {
    Place place;
    double uniform;
    std::vector<Formula> formulas;
    /// If there are regions: the formula of each shape.
    std::map<int, std::size_t> of_shape;
  };

  static Formula parsed(const std::string &formula, const Place &place);
  static Material material(const CoarseMesh<dim> &region, double uniform,
                           const std::vector<RegionFormula> &parts, const Place &place);

  std::vector<double> values_in(const Formula &formula, const Geometry<dim> &geometry,
                                const CellMap<dim> &cell, int degree) const;
  std::vector<double> values_in(const Material &property, const Geometry<dim> &geometry,
                                const CellMap<dim> &cell, int degree) const;
  Points<dim> flow_in(const Geometry<dim> &geometry, const CellMap<dim> &cell, int degree) const;

  Material sound_speed;
  Material density;
  Place flow_place;
  SmallVector<dim> uniform_flow;
  std::vector<Formula> flow;
  std::optional<PotentialFlow<dim>> potential_flow;
  /// The least extent of a refined cell of the region, in the coordinates of its shape.
  double cell_extent = 1;
};
} // namespace anechoic
